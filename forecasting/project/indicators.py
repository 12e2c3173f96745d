"""The measures of the economy, and what a project states of each."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.roles import DriverRole
from forecasting.core.series import Nature
from forecasting.core.units import unit_of
from forecasting.project.document import Document
from forecasting.project.lines import Line

Measure = Literal[
    "gdp", "gdp_growth", "real_growth", "inflation", "prices",
    "population", "exchange_rate", "debt", "foreign_debt",
]  # fmt: skip
MEASURES: tuple[Measure, ...] = get_args(Measure)
RATES: tuple[Measure, ...] = ("gdp_growth", "real_growth", "inflation")
MONEY: tuple[Measure, ...] = ("gdp", "debt", "foreign_debt")


class IndicatorKind(NamedTuple):
    """What a new series of the economy is like. Money has no `unit` of its own."""

    level: Measure
    name: str
    unit: str | None
    nature: Nature
    rates: tuple[Measure, ...] = ()


KINDS: dict[DriverRole, IndicatorKind] = {  # prices come first, as real growth needs them
    "prices": IndicatorKind("prices", say("Prices"), "index", "rate", ("inflation",)),
    "gdp": IndicatorKind("gdp", say("GDP"), None, "flow", ("gdp_growth", "real_growth")),
    "population": IndicatorKind("population", say("Population"), "persons", "rate"),
    "exchange-rate": IndicatorKind("exchange_rate", say("Exchange rate"), "", "rate"),
    "debt": IndicatorKind("debt", say("Debt"), None, "stock"),
    "foreign-debt": IndicatorKind("foreign_debt", say("Foreign debt"), None, "stock"),
}


def line_of(project: Document, role: DriverRole) -> Line | None:
    """The series that has the role, unless it is GDP or prices as a percentage."""
    if (name := project.driver(role)) is None:
        return None
    line = project.line(name)
    return None if KINDS[role].rates and unit_of(line.unit).kind == "per cent" else line


def has_gdp_level(project: Document) -> bool:
    """Whether shares of GDP can be made. Growth rates alone give only an index."""
    line = line_of(project, "gdp")
    return line is not None and unit_of(line.unit).kind == "money"


def usual_calendar(project: Document) -> Calendar:
    """The years of GDP, or else of prices, or else of the budget."""
    line = line_of(project, "gdp") or line_of(project, "prices")
    return Calendar(1, line.fiscal_start if line else project.fiscal_start)


def money_unit(project: Document) -> str:
    """That of GDP, or else of the budget."""
    line = line_of(project, "gdp")
    return line.unit if line and has_gdp_level(project) else project.ledger.budget_unit


def last_past_year(project: Document, calendar: Calendar) -> int:
    """The last of these years that the budget's figures have completed."""
    names = [line.name for line in project.lines if line.side != "driver"] or project.names
    months = (series.calendar.last_month(series.end) for series in map(project.series, names))
    return calendar.yearly.last_complete(max(months))


def first_path_year(project: Document, name: str) -> int:
    """The first year that a scenario can change. A driver's figures past the budget's are open."""
    series = project.series(name)
    first = series.calendar.fiscal_year(series.end + 1)
    if series.side != "driver":
        return first
    return min(first, last_past_year(project, series.calendar) + 1)


def growth_of(levels: Mapping[int, float]) -> dict[int, float]:
    """In per cent, for each year that has one before it."""
    return {
        year: 100 * (level / levels[year - 1] - 1)
        for year, level in levels.items()
        if levels.get(year - 1)
    }


def open_overrides(project: Document, line: Line | None) -> dict[int, Override]:
    """Those that no figure has overtaken, the earliest first."""
    if line is None:
        return {}
    end = line.series.calendar.fiscal_year(line.series.end + 1)
    own = (item for item in project.overrides if item.series == line.name and item.year >= end)
    return {item.year: item for item in sorted(own, key=lambda item: item.year)}


def stated_levels(project: Document, role: DriverRole) -> dict[int, float]:
    """A driver's yearly outturns, and the levels that its outlook states or implies."""
    line = line_of(project, role)
    levels = line.series.by_year().figures if line else {}
    for year, override in open_overrides(project, line).items():
        if not override.growth:
            levels[year] = override.value
        elif year - 1 in levels:
            levels[year] = levels[year - 1] * (1 + override.value / 100)
    return levels


def rates_on(rates: Mapping[int, float], given: Calendar, own: Calendar) -> dict[int, float]:
    """Each of the `own` years that the rates cover half of or more grows as those months do."""
    if given == own:
        return dict(rates)
    moved = {}
    for year in {year + step for year in rates for step in (-1, 0, 1)}:
        years = map(given.containing, range(own.first_month(year), own.first_month(year + 1)))
        logs = [math.log1p(rates[other] / 100) for other in years if other in rates]
        if len(logs) >= 6:
            moved[year] = 100 * math.expm1(sum(logs) / len(logs))
    return moved


def stated_inflation(project: Document, calendar: Calendar) -> dict[int, float]:
    if (line := line_of(project, "prices")) is None:
        return {}
    rates = growth_of(stated_levels(project, "prices"))
    rates |= {
        year: item.value for year, item in open_overrides(project, line).items() if item.growth
    }
    return rates_on(rates, line.series.calendar.yearly, calendar)
