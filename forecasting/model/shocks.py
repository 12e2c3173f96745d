"""A scenario's shocks as changes to the economy's drivers."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.events import MOST_YEARS, Event
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.roles import DriverRole
from forecasting.core.series import Series
from forecasting.engine.points import driver_path, line_points
from forecasting.engine.spec import LineSpec
from forecasting.methods.simple import SeasonalNaive
from forecasting.project.document import Document
from forecasting.project.plans import SHOCKS, Scenario

_THE_ECONOMY = say("The economy")
_REACH = MOST_YEARS + 2  # the longest horizon, the year in progress and one for smoothing


def level_ratios(
    project: Document, scenario: Scenario, baseline: Callable[[str], LineSpec]
) -> dict[DriverRole, float]:
    """What the shocks multiply GDP, prices and the exchange rate by, from their first year on.

    Points of growth are real ones where prices are known, so that they mean the same under any inflation.
    """
    shocks = {kind: size / 100 for kind, size in scenario.shocks.items()}
    if not shocks.keys() & {"growth", "inflation", "depreciation"}:
        return {}
    year = project.first_forecast_year

    def growth(role: DriverRole) -> float | None:
        if (name := project.driver(role)) is None:
            return None
        before, after = driver_path(
            baseline(name), Calendar(1, project.fiscal_start), range(year - 1, year + 1)
        )
        return float(after / before) if before > 0 < after else None

    prices = growth("prices") or 1.0
    real = (growth("gdp") or prices) / prices
    dearer = 1 + shocks.get("inflation", 0) / prices
    ratios: dict[DriverRole, float] = {
        "gdp": (1 + shocks.get("growth", 0) / real) * dearer,
        "prices": dearer,
        "exchange-rate": 1 + shocks.get("depreciation", 0),
    }
    if min(ratios.values()) <= 0:
        raise FiscastError(
            say(
                "The shocks of “{scenario}” leave nothing of the economy. Make them smaller.",
                scenario=scenario.name,
            )
        )
    return {role: ratio for role, ratio in ratios.items() if ratio != 1}


def as_outlook(driver: LineSpec, project: Document) -> LineSpec:
    """The driver with all that lies after the budget's outturns as overrides, on the budget's
    fiscal year, so that a scenario can change projections that are stored as figures."""
    series = driver.series
    calendar = Calendar(1, project.fiscal_start)
    known = calendar.last_complete(project.last_month)
    is_ahead = series.calendar.last_month(series.end) > project.last_month
    if series.calendar.fiscal_start == project.fiscal_start and not is_ahead:
        return driver
    years = range(calendar.containing(series.calendar.first_month(series.start)), known + _REACH)
    path = replace(
        series, calendar=calendar, start=years.start, values=driver_path(driver, calendar, years)
    )
    past = path.until(known).trimmed()
    if not len(past):
        return driver
    overrides = (
        Override(series=series.name, year=year, value=value, reason="The baseline")
        for year, value in path.since(past.end + 1).figures.items()
    )
    return LineSpec(past, SeasonalNaive(), overrides=tuple(overrides))


def with_paths(driver: LineSpec, paths: list[Override], baseline: LineSpec) -> LineSpec:
    """The driver with a scenario's own figures. After a lasting one it grows as the baseline does."""
    calendar = driver.series.calendar.yearly
    by_year = {override.year: override for override in driver.overrides}
    lasting = [path.year for path in paths if path.lasting]
    if later := [year for year in by_year if lasting and year > min(lasting)]:
        years = range(min(later) - 1, max(later) + 1)
        levels = driver_path(baseline, calendar, years)
        for year in later:
            rate = 100 * (levels[year - years.start] / levels[year - years.start - 1] - 1)
            by_year[year] = by_year[year].but(
                value=float(np.nan_to_num(rate)), growth=True, lasting=True
            )
    by_year |= {path.year: path for path in paths}
    ahead = (
        o
        for year, o in sorted(by_year.items())
        if calendar.last_month(year) > driver.series.calendar.last_month(driver.series.end)
    )
    return replace(driver, overrides=tuple(ahead))


def step(series: Series, year: int, ratio: float, role: DriverRole) -> Event:
    label = {"prices": SHOCKS["inflation"], "exchange-rate": SHOCKS["depreciation"]}
    return Event(
        series=series.name,
        period=series.calendar.code(series.calendar.periods_of(year)[0]),
        kind="step",
        amount=100 * (ratio - 1),
        percent=True,
        label=label[role].title if role in label else "The shock",
    )


def relative_level(
    project: Document, base: LineSpec | None, own: LineSpec | None, ratio: float
) -> Series | None:
    """By fiscal year, a driver under the scenario over the baseline's; None if they are the same.

    Without the driver, it is the shocks' own `ratio`.
    """
    calendar = Calendar(1, project.fiscal_start)
    first = project.first_forecast_year
    years = range(first - 2, first + _REACH)
    if base is None or own is None:
        values = np.where(np.array(years) >= first, ratio, 1.0)
    elif base == own:
        return None
    else:
        values = np.nan_to_num(
            driver_path(own, calendar, years) / driver_path(base, calendar, years), nan=1.0
        )
    return (
        None
        if np.allclose(values, 1, rtol=1e-12)
        else Series(_THE_ECONOMY, calendar, years.start, np.maximum(values, 0))
    )


def at_trend_growth(
    project: Document, gdp: LineSpec, prices: LineSpec | None, dearer: Series | None
) -> Series | None:
    """What turns the outlook's GDP into one whose real growth keeps to its own past pace.

    Spending that never follows growth follows this. `dearer` is a scenario's change in prices.
    """
    calendar = Calendar(1, project.fiscal_start)
    years = range(project.first_forecast_year - 2, project.first_forecast_year + _REACH)

    def outlook_over_trend(driver: LineSpec | None) -> Floats:
        past = driver and driver.until(driver.series.calendar.last_complete(project.last_month))
        if not (driver and past and len(past.series)):
            return np.ones(len(years))
        outlook, trend = (driver_path(each, calendar, years) for each in (driver, past))
        return np.nan_to_num(outlook / trend, nan=1.0)

    values = outlook_over_trend(prices) / outlook_over_trend(gdp)
    values *= dearer.over(years) if dearer else 1
    return None if np.allclose(values, 1) else Series(_THE_ECONOMY, calendar, years.start, values)


def on_top_of_the_outlook(driver: LineSpec, baseline: LineSpec, scenario: Scenario) -> LineSpec:
    """A driver whose outlook is stated still moves as far as the scenario moves its own model."""
    calendar = driver.series.calendar.yearly
    years = range(driver.overrides[0].year, driver.overrides[-1].year + 1)
    moved, unmoved = (
        line_points(replace(each, overrides=(), measures=()), False, calendar, years)
        for each in (driver, baseline)
    )
    stated = line_points(baseline, False, calendar, years)
    levels = stated * np.divide(moved, unmoved, out=np.ones(len(years)), where=unmoved != 0)
    overrides = (
        each
        if each in scenario.paths
        else each.but(value=levels[each.year - years.start], growth=False)
        for each in driver.overrides
    )
    return replace(driver, overrides=tuple(overrides))
