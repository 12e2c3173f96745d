"""The economy's table on the Data page: what it shows, and what its edits come to. Not promised."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from forecasting.api.base import changed, document_in
from forecasting.api.project import Project
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning
from forecasting.core.units import SCALES, unit_of
from forecasting.core.words import exact, shown
from forecasting.model.economy import gdp_for
from forecasting.model.outlook_figures import Indicators, economy_figures, last_stated_year
from forecasting.project import outlook
from forecasting.project.document import Document
from forecasting.project.indicators import (
    KINDS,
    MEASURES,
    MONEY,
    RATES,
    Measure,
    has_gdp_level,
    last_past_year,
    line_of,
    money_unit,
    usual_calendar,
)
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.views import economy_views

_YEARS_BACK, _YEARS_AHEAD = 3, 6
_IN_THE_TABLE: tuple[Measure, ...] = (
    "real_growth", "inflation", "gdp_growth", "gdp", "prices",
    "population", "exchange_rate", "debt", "foreign_debt",
)  # fmt: skip


def usual_year_start(project: Project) -> int:
    return usual_calendar(document_in(project)).fiscal_start


def money_units(project: Project) -> list[str]:
    """The project's unit for GDP and debt, then its other scales."""
    usual = money_unit(document_in(project))
    unit = unit_of(usual)
    others = (scale for scale in SCALES if unit_of(scale).power != unit.power)
    return [usual, *(f"{unit.name} {scale}".strip() or "LCU" for scale in others)]


def with_economy(
    project: Project,
    given: outlook.EconomicOutlook,
    units: Mapping[Measure, str],
    year_start: int,
    file: str = "",
) -> tuple[Project, list[str]]:
    """`Project.set_economy`, with its notes."""
    document, notes = outlook.with_outlook(document_in(project), given, units, year_start, file)
    return changed(project, document), list(notes)


def _cell(measure: Measure, value: float) -> str:
    places = 2 if measure in RATES else 0 if value >= 10_000 else 2 if value >= 10 else 4
    return exact(round(value, places) + 0.0)


@dataclass(frozen=True)
class EconomyTable:
    """`unit` is that of the amounts of money that the project does not have yet."""

    project: Project
    year_start: int
    unit: str

    @property
    def document(self) -> Document:
        return document_in(self.project)

    @property
    def calendar(self) -> Calendar:
        return Calendar(1, self.year_start)

    @cached_property
    def figures(self) -> Indicators:
        return economy_figures(self.document, self.calendar, _YEARS_AHEAD)

    @cached_property
    def last_past(self) -> int:
        return last_past_year(self.document, self.calendar)

    @cached_property
    def years(self) -> range:
        last = max(self.last_past + _YEARS_AHEAD, last_stated_year(self.document, self.calendar))
        return range(self.last_past - _YEARS_BACK + 1, last + 1)

    @cached_property
    def new_units(self) -> dict[Measure, str]:
        new = [m for m in MONEY if m not in self.figures]
        if not has_gdp_level(self.document):
            new.append("gdp")
        return dict.fromkeys(new, self.unit)

    @property
    def in_other_years(self) -> list[str]:
        """The series that are kept by years that start in another month."""
        lines = filter(None, (line_of(self.document, role) for role in KINDS))
        return [line.name for line in lines if line.fiscal_start != self.year_start]

    @property
    def warnings(self) -> tuple[FigureWarning, ...]:
        document = self.document
        with suppress(FiscastError):
            return gdp_for(document, self.calendar, document.ledger.budget_unit).warnings
        return ()

    @cached_property
    def frame(self) -> pd.DataFrame:
        """Outturns and the user's projections, as text. Years that are left to us are blank."""
        rows = []
        for measure in _IN_THE_TABLE:
            known = {} if measure in self.new_units else self.figures.get(measure, {})
            cells = {
                year: _cell(measure, figure.value)
                for year, figure in known.items()
                if figure.status in ("outturn", "projection")
            }
            title = economy_views.title_of(measure, self._unit(measure))
            rows.append([shown(title), *(cells.get(year, "") for year in self.years)])
        headings = [shown(self.calendar.label(year)) for year in self.years]
        return pd.DataFrame(rows, columns=["Measure", *headings])

    def edited(self, texts: pd.DataFrame) -> tuple[Project, list[str]]:
        """The project with the cells that differ from `frame`, and notes."""
        given: dict[Measure, dict[int, float | None]] = {measure: {} for measure in MEASURES}
        replaced = set()
        for row, measure in enumerate(_IN_THE_TABLE):
            title, *before = self.frame.iloc[row]
            for year, old, new in zip(self.years, before, texts.iloc[row, 1:], strict=True):
                if new != old:
                    place = f"{title}, {self.calendar.label(year)}"
                    unit = None if measure in RATES else self._unit(measure)
                    given[measure][year] = typed_amount(new, place, self._typical(measure), unit)
                    if old and measure in KINDS["gdp"].rates and year <= self.last_past:
                        replaced.add(year)
        if has_gdp_level(self.document):  # growth typed over an outturn's growth corrects it
            given["gdp"] = dict.fromkeys(replaced) | given["gdp"]
        return with_economy(self.project, given, self.new_units, self.year_start)

    def _unit(self, measure: Measure) -> str:
        return self.new_units.get(measure, economy_views.unit_for(self.document, measure))

    def _typical(self, measure: Measure) -> float:
        """A usual size, which settles a figure such as 1,250."""
        known = self.figures.get(measure, {})
        if measure in RATES or measure in self.new_units or not known:
            return float("nan")
        return known[max(known)].value
