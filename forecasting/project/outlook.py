"""The economy's past and outlook, taken as people have them: levels, growth rates or both."""

import math
from collections.abc import Mapping
from typing import Literal, get_args

from forecasting.core.errors import FiscastError
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.roles import DriverRole
from forecasting.core.series import Nature, Series
from forecasting.project.document import Document
from forecasting.project.lines import Line

Measure = Literal[
    "gdp", "gdp_growth", "real_growth", "inflation", "prices",
    "population", "exchange_rate", "debt", "foreign_debt",
]  # fmt: skip
MEASURES: tuple[Measure, ...] = get_args(Measure)
Outlook = Mapping[Measure, Mapping[int, float]]

_LEVELS: dict[DriverRole, Measure] = {
    "gdp": "gdp",
    "prices": "prices",
    "population": "population",
    "exchange-rate": "exchange_rate",
    "debt": "debt",
    "foreign-debt": "foreign_debt",
}
_NEW: dict[
    DriverRole, tuple[str, str | None, Nature]
] = {  # name, unit (None: the budget's), nature
    "gdp": ("GDP", None, "flow"),
    "prices": ("Prices", "index", "rate"),
    "population": ("Population", "persons", "rate"),
    "exchange-rate": ("Exchange rate", "", "rate"),
    "debt": ("Debt", None, "stock"),
    "foreign-debt": ("Foreign debt", None, "stock"),
}
_REASON = "The economic outlook"
_INDEX_BASE = 100.0
_AGREES = 0.005  # between a stated level and the one that a stated growth rate gives


def last_past_year(project: Document) -> int:
    """The last fiscal year that the budget's lines have completed."""
    lines = [line.series for line in project.lines if line.side != "driver"]
    lines = lines or [line.series for line in project.lines]
    return max(series.calendar.fiscal_year(series.end + 1) - 1 for series in lines)


def _growth_rates(project: Document, given: Outlook) -> dict[DriverRole, dict[int, float]]:
    """Nominal growth is real growth compounded with the inflation given, or else the project's."""
    for measure in ("gdp_growth", "real_growth", "inflation"):
        for year, rate in given.get(measure, {}).items():
            if rate <= -100:
                raise FiscastError(f"Growth of {rate:g}% in {year} leaves nothing. Correct it.")
    inflation = dict(given.get("inflation", {}))
    known = growth_of(stated_levels(project, "prices") | dict(given.get("prices", {}))) | inflation
    nominal = dict(given.get("gdp_growth", {}))
    for year, real in given.get("real_growth", {}).items():
        if year in nominal or year in given.get("gdp", {}):
            continue
        if year not in known:
            raise FiscastError(
                f"Real growth for {year} needs that year's inflation (the GDP deflator) too, "
                "as budgets are in current prices."
            )
        nominal[year] = 100 * ((1 + real / 100) * (1 + known[year] / 100) - 1)
    return {"gdp": nominal, "prices": inflation}


def growth_of(levels: Mapping[int, float]) -> dict[int, float]:
    """In per cent, for each year that has one before it."""
    return {
        year: 100 * (level / levels[year - 1] - 1)
        for year, level in levels.items()
        if levels.get(year - 1)
    }


def stated_levels(project: Document, role: DriverRole) -> dict[int, float]:
    """A driver's yearly outturns, and the levels that its outlook states or implies."""
    if (name := project.driver(role)) is None:
        return {}
    levels = project.series(name).by_year().figures
    for override in sorted(project.overrides, key=lambda item: item.year):
        if override.series == name and override.year not in levels:
            if not override.growth:
                levels[override.year] = override.value
            elif override.year - 1 in levels:
                levels[override.year] = levels[override.year - 1] * (1 + override.value / 100)
    return levels


def _chained(
    levels: dict[int, float], fixed: set[int], rates: Mapping[int, float], name: str
) -> dict[int, float]:
    """The levels with those that follow from the rates, forwards and backwards. `fixed` ones stay."""
    chained = dict(levels)
    for year in sorted(rates):
        if year - 1 not in chained:
            continue
        implied = chained[year - 1] * (1 + rates[year] / 100)
        if year not in fixed:
            chained[year] = implied
        elif not math.isclose(implied, chained[year], rel_tol=_AGREES):
            raise FiscastError(
                f"“{name}” for {year} is given as {chained[year]:,.6g}, but its growth gives "
                f"{implied:,.6g}. Keep one of the two."
            )
    for year in sorted(rates, reverse=True):
        if year in chained and year - 1 not in chained:
            chained[year - 1] = chained[year] / (1 + rates[year] / 100)
    return chained


def _new_line(project: Document, role: DriverRole, figures: dict[int, float]) -> Line:
    name, unit, nature = _NEW[role]
    if project.can_refer_to(name):
        name = f"{name} (economy)"
    series = Series.of(name, Calendar(1, project.fiscal_start), figures)
    unit = project.ledger.budget_unit if unit is None else unit
    return Line.holding(series, role=role).but(side="driver", unit=unit, nature=nature)


def _with_driver(
    project: Document, role: DriverRole, levels: Mapping[int, float], rates: Mapping[int, float]
) -> Document:
    """Years that the budget has completed become figures, and later ones the driver's outlook."""
    name = project.driver(role)
    old = project.line(name) if name else None
    recorded = old.series.by_year().figures if old else {}
    last = last_past_year(project)
    figures = recorded | dict(levels)
    if not figures and role == "prices":
        figures = {min(min(rates) - 1, last): _INDEX_BASE}
    figures = _chained(figures, set(levels), rates, name or _NEW[role][0])
    past = {year: value for year, value in figures.items() if year <= last}
    if not past:
        raise FiscastError(
            f"Give the level of {_NEW[role][0]} for {last} or an earlier year, for the outlook to start from."
        )
    given = {*levels, *rates}
    if lost := sorted(year for year in given if year <= last and year not in past):
        raise FiscastError(
            f"The growth for {lost[0]} has no level to start from. Fill in the years before it."
        )
    if old is None:
        line = _new_line(project, role, past)
    elif old.series.calendar.per_year == 1:
        first_ahead = min((year for year in given if year > last), default=math.inf)
        kept = past | {year: value for year, value in recorded.items() if last < year < first_ahead}
        line = old.but(**Line.figures_of(Series.of(old.name, old.series.calendar, kept)))
    elif any(year in recorded for year in given):
        raise FiscastError(
            f"“{old.name}” is {old.series.calendar.frequency}. Correct its past figures there."
        )
    else:
        line = old
    end = line.series.calendar.fiscal_year(line.series.end + 1) - 1
    # Projections that were stored as figures become part of the outlook, growing as they did.
    ahead = {y: (rate, True) for y, rate in growth_of(recorded).items() if y > end}
    ahead |= {year: (rate, True) for year, rate in rates.items() if year > end}
    ahead |= {year: (level, False) for year, level in levels.items() if year > end}
    overrides = [
        item for item in project.overrides if item.series != line.name or item.year not in ahead
    ]
    overrides += [
        Override.of(
            series=line.name, year=year, value=value, growth=growth, lasting=True, reason=_REASON
        )
        for year, (value, growth) in sorted(ahead.items())
    ]
    lines = [line if other.name == line.name else other for other in project.lines]
    return project.but(lines=lines if old else [*lines, line], overrides=overrides)


def with_outlook(project: Document, given: Outlook) -> Document:
    """Set the economy's figures by fiscal year. Rates are in per cent. What is not given stays."""
    if not project.lines:
        raise FiscastError("Add the budget's figures before the economy's.")
    rates = _growth_rates(project, given)
    for role, measure in _LEVELS.items():
        levels = given.get(measure, {})
        for year, level in levels.items():
            if level < 0 or (level == 0 and "debt" not in role):
                raise FiscastError(f"{_NEW[role][0]} for {year} must be above zero, not {level:g}.")
        if levels or rates.get(role):
            project = _with_driver(project, role, levels, rates.get(role, {}))
    return project


def without_outlook(project: Document, role: DriverRole, years: set[int]) -> Document:
    """Leave these years of a driver to our own forecast."""
    name = project.driver(role)
    kept = [item for item in project.overrides if item.series != name or item.year not in years]
    return project.but(overrides=kept)
