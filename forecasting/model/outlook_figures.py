"""The economy by year as the forecasts use it, with where each figure comes from."""

from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from forecasting.core.errors import UnsuitableError
from forecasting.core.periods import Calendar
from forecasting.core.roles import DriverRole
from forecasting.model.debt import follows_the_debt
from forecasting.model.economy import Driver
from forecasting.model.results import evaluate
from forecasting.project.document import Document
from forecasting.project.indicators import (
    KINDS,
    MEASURES,
    Measure,
    growth_of,
    last_past_year,
    line_of,
)
from forecasting.project.plans import Scenario

# An estimate fills a gap, a projection is the user's, and a forecast is ours.
IndicatorStatus = Literal["outturn", "estimate", "projection", "forecast"]
_BY_CERTAINTY: tuple[IndicatorStatus, ...] = ("outturn", "projection", "estimate", "forecast")


class IndicatorValue(NamedTuple):
    value: float
    status: IndicatorStatus


Indicators = dict[Measure, dict[int, IndicatorValue]]


def _levels(
    project: Document, role: DriverRole, calendar: Calendar, last: int, scenario: Scenario | None
) -> dict[int, IndicatorValue]:
    if (line := line_of(project, role)) is None:
        return {}
    series = line.series
    own = series.calendar.yearly
    recorded = series.by_year().figures
    paths = {path.year for path in scenario.paths if path.series == line.name} if scenario else ()
    stated = {item.year for item in project.overrides if item.series == line.name}
    past = last_past_year(project, own)

    def status(year: int) -> IndicatorStatus:
        if year in recorded:
            return "outturn" if year <= past and year not in paths else "projection"
        if year < max(recorded, default=0):
            return "estimate"
        return "projection" if year in stated or year in paths else "forecast"

    years = range(calendar.containing(series.calendar.first_month(series.start)), last + 1)
    if not years:
        return {}
    driver = Driver(project, line.name, calendar)
    values = driver.outturns.over(years)
    with suppress(UnsuitableError):
        values = driver.path(years, scenario)
        if follows_the_debt(project, line.name) and own == calendar:
            debt = evaluate(project, scenario).through(own.last_month(last)).figure(line.name)
            values = np.array(
                [
                    debt.at(y) if y > max(recorded, default=0) else v
                    for y, v in zip(years, values, strict=True)
                ]
            )
    figures = {}
    for year, value in zip(years, values.tolist(), strict=True):
        ends = (calendar.first_month(year), calendar.last_month(year))
        if not np.isnan(value):
            statuses = [status(own.containing(month)) for month in ends]
            figures[year] = IndicatorValue(value, max(statuses, key=_BY_CERTAINTY.index))
    return figures


def _growth(levels: dict[int, IndicatorValue]) -> dict[int, IndicatorValue]:
    rates = growth_of({year: figure.value for year, figure in levels.items()})
    return {year: IndicatorValue(rate, levels[year].status) for year, rate in rates.items()}


def last_stated_year(project: Document, calendar: Calendar) -> int:
    """The last year that any series of the economy has a figure or a projection for."""
    months = []
    for line in filter(None, (line_of(project, role) for role in KINDS)):
        own = line.series.calendar
        months.append(own.last_month(line.series.end))
        stated = (item.year for item in project.overrides if item.series == line.name)
        months += map(own.yearly.last_month, stated)
    return calendar.last_complete(max(months, default=0))


def economy_figures(
    project: Document, calendar: Calendar, years: int, scenario: Scenario | None = None
) -> Indicators:
    """Each measure that the project has, to `years` after the budget's last or as far as stated."""
    last = max(last_past_year(project, calendar) + years, last_stated_year(project, calendar))
    found: Indicators = {
        kind.level: _levels(project, role, calendar, last, scenario) for role, kind in KINDS.items()
    }
    nominal = found["gdp_growth"] = _growth(found["gdp"])
    inflation = found["inflation"] = _growth(found["prices"])
    found["real_growth"] = {
        year: IndicatorValue(
            100 * ((100 + nominal[year].value) / (100 + inflation[year].value) - 1),
            max(nominal[year].status, inflation[year].status, key=_BY_CERTAINTY.index),
        )
        for year in nominal
        if year in inflation
    }
    return {measure: found[measure] for measure in MEASURES if found[measure]}
