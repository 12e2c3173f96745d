"""The methods of `Project` for the economy's past and outlook."""

import math
from collections.abc import Mapping
from typing import Any, Self

import pandas as pd

from forecasting.analysis.changes import moved_spending
from forecasting.api import inputs
from forecasting.api.arguments import Source, validated
from forecasting.api.base import Base
from forecasting.api.outlook_sheets import read_sheet
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.model.outlook_figures import economy_figures
from forecasting.model.results import check_years
from forecasting.project import outlook
from forecasting.project.indicators import MEASURES, MONEY, RATES, Measure, usual_calendar
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.views.economy_views import unit_for


def _measure(name: object) -> Measure:
    for measure in MEASURES:
        if str(name).casefold().replace("-", "_").replace(" ", "_") == measure:
            return measure
    raise unknown("There is no measure “{name}”.", str(name), MEASURES)


def _year(key: object) -> int:
    for stamp in readings(str(key)).values():
        if stamp.year and stamp.per_year == 1:
            return stamp.year
    raise FiscastError(say("“{text}” is not a year. Write it as 2025 or 2024/25.", text=str(key)))


def _by_year(measure: Measure, figures: Any) -> dict[int, float | None]:
    if not isinstance(figures, Mapping | pd.Series):
        raise FiscastError(
            say(
                "Give “{measure}” by year, such as {example}.",
                measure=measure,
                example="{2025: 6.5}",
            )
        )
    found: dict[int, float | None] = {}
    for key, value in figures.items():
        if isinstance(value, float) and math.isnan(value):
            continue
        if value is not None and not isinstance(value, float):
            value = typed_amount(str(value), f"{measure}, {key}", 0 if measure in RATES else 1e9)
        found[_year(key)] = value
    return found


class EconomyMethods(Base):
    @validated
    def set_economy(
        self,
        figures: Mapping[str, Any] | Source,
        *,
        unit: str | Mapping[str, str] | None = None,
        year_start: int | None = None,
    ) -> Self:
        """Give the economy's past and outlook, which automatic forecasts follow.

        Parameters
        ----------
        figures : dict, DataFrame or path
            By measure and year. The measures are `gdp`, `gdp_growth` (nominal), `real_growth`,
            `inflation`, `prices`, `population`, `exchange_rate`, `debt` and `foreign_debt`. Rates
            are in per cent. In a dict, None returns a year to our forecast. A table's years may
            run down or across, and its names may be everyday ones. What is not given stays.
        unit : str or dict, optional
            Of GDP and debt, or by measure. By default the series' own, GDP's or the budget's.
        year_start : int, optional
            The month in which the years start: 1 for calendar years. By default the series' own,
            GDP's or the budget's.

        Examples
        --------
        >>> project = project.set_economy({"real_growth": {2025: 2}, "inflation": {2025: 5}})
        """
        units: dict[Measure, str] = {}
        given: outlook.EconomicOutlook
        file = ""
        if isinstance(figures, Mapping):
            named = {_measure(name): values for name, values in figures.items()}
            given = {measure: _by_year(measure, values) for measure, values in named.items()}
        else:
            upload = inputs.upload_of(figures)
            sheet, file = read_sheet(upload), upload.name
            measures = sheet.guesses()
            if not any(measures):
                raise unknown("There is no measure “{name}”.", sheet.rows[0].label, MEASURES)
            if unused := [row.label for row, m in zip(sheet.rows, measures, strict=True) if not m]:
                inputs.warn_of([say("These were not used: {names}.", names=unused)])
            given = sheet.matched(measures, not isinstance(figures, pd.DataFrame | pd.Series))
            units = sheet.units(measures)
            if sheet.split_years:
                year_start = year_start or self._document.fiscal_start
        if isinstance(unit, str):
            units |= dict.fromkeys(MONEY, unit)
        elif unit:
            units |= {_measure(name): text for name, text in unit.items()}
        document, notes = outlook.with_outlook(self._document, given, units, year_start, file)
        inputs.warn_of([*notes, *moved_spending(self._document, document)])
        return self._with(document)

    @validated
    def economy(
        self, years: int = 5, *, scenario: str | None = None, year_start: int | None = None
    ) -> pd.DataFrame:
        """The economy by year, as the forecasts use it.

        Parameters
        ----------
        years : int
            How far past the budget's last complete year. All that you stated is listed.
        year_start : int, optional
            The month in which the years start; by default GDP's, or else the budget's.

        Returns
        -------
        DataFrame
            `measure`, `year`, `value`, `unit`, `status`. `status` is "outturn"; "estimate", in a
            gap; "projection", which is yours; or "forecast", which is ours.

        Examples
        --------
        >>> outlook = project.set_economy({"gdp_growth": {2025: 6}}).economy()
        >>> outlook.query("measure == 'gdp' and year == 2025")[["value", "status"]].values.tolist()
        [[5300.0, 'projection']]
        """
        document = self._document
        check_years(years, least=0)
        calendar = Calendar(1, year_start) if year_start else usual_calendar(document)
        changes = document.scenario(scenario)
        found = economy_figures(document, calendar, years, changes) if document.lines else {}
        rows = [
            (measure, year, figure.value, unit_for(document, measure), figure.status)
            for measure, figures in found.items()
            for year, figure in figures.items()
        ]
        return pd.DataFrame(rows, columns=["measure", "year", "value", "unit", "status"])
