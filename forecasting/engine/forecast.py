"""A task's forecast, with its bands and its explanation."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.events import MOST_YEARS
from forecasting.core.forecast import PATHS, Effect, Forecast, band_edges
from forecasting.core.periods import Calendar
from forecasting.engine import bands
from forecasting.engine.central import Central, central, driver_path, fitted
from forecasting.engine.drivers import periods_needed
from forecasting.engine.steady_states import shortness, steady_states
from forecasting.engine.task import Task
from forecasting.methods.registry import make_method

_OFFERS = ("holt-winters-additive", "auto")


def check_horizon(calendar: Calendar, horizon: int) -> None:
    if not 1 <= horizon <= MOST_YEARS * calendar.per_year:
        most = calendar.count(MOST_YEARS * calendar.per_year)
        raise FiscastError(f"The horizon must be from 1 to {most}, not {horizon}.")


def _offer(task: Task) -> str:
    """A sentence naming a method that does suit the series, if there is one."""
    for name in _OFFERS[task.method.name != "holt-winters-multiplicative" :]:
        other = make_method(name)
        with suppress(UnsuitableError):
            central(task.using(other), 1)
            return f" “{other.title}” ({name}) suits this series."
    return ""


def driver_paths(driver: Task, calendar: Calendar, periods: range, count: int) -> Floats | None:
    """Sample paths of a driver on a line's calendar; None if its figures cover the periods.

    Years that the user has set are taken as certain.
    """
    series, needed = driver.series, periods_needed(driver.series, calendar, periods[-1])
    if needed <= 0:
        return None
    found, set_years = forecast(driver, needed), {override.year for override in driver.overrides}
    free = np.array(
        [series.calendar.fiscal_year(period) not in set_years for period in found.periods]
    )
    surprises = (found.paths()[:count] - found.point) * free
    parts = series.calendar.per_year // calendar.per_year
    padded = np.zeros((count, max(len(periods) * parts, needed)))
    padded[:, -needed:] = surprises
    by_period = series.combine(
        padded[:, -len(periods) * parts :].reshape(count, len(periods), parts)
    )
    return driver_path(driver, calendar, periods) + by_period


def _driver_doubts(task: Task, found: Central) -> tuple[Effect, ...]:
    """How far the forecast moves with each driver at the ends of its own likely range."""
    history, horizon, doubts = found.history, len(found.point), []
    periods = range(history.start, history.start + len(history) + horizon)
    for driver in (d for d in task.drivers if d.series.name in task.method.driver_names):
        if (paths := driver_paths(driver, history.calendar, periods, PATHS)) is not None:
            name, ahead = driver.series.name, slice(len(history), None)
            moves = []
            for edge in np.quantile(paths[:, ahead], band_edges(80), axis=0):
                path = history.drivers[name].copy()
                path[ahead] = (
                    np.maximum(edge, 0.05 * path[ahead]) if (path[ahead] > 0).all() else edge
                )
                moves.append(
                    fitted(
                        task.method,
                        replace(history, drivers=history.drivers | {name: path}),
                        horizon,
                    ).mean
                    - found.fit.mean
                )
            doubts.append(Effect("", np.zeros(horizon), *moves))
    return tuple(doubts)


def forecast(task: Task, horizon: int) -> Forecast:
    """Forecast the `horizon` periods after the series' last figure."""
    check_horizon(task.series.calendar, horizon)
    try:
        found = central(task, horizon)
    except UnsuitableError as error:
        raise UnsuitableError(f"{error}{_offer(task)}") from None
    spread = (bands.model_spread if task.method.model_bands else bands.spread)(task, found)
    notes = found.prepared.notes + found.fit.notes
    if found.prepared.history.breaks and (warning := shortness(task, steady_states(task)[-1])):
        notes += (warning,)
    return Forecast(
        task.series,
        task.method.name,
        found.baseline,
        spread,
        found.effects + _driver_doubts(task, found),
        notes,
    )


def horizon_for(task: Task, years: int) -> int:
    """The periods needed to finish the current fiscal year, if begun, and `years` more."""
    calendar, end = task.series.calendar, task.series.end
    return calendar.periods_of(calendar.fiscal_year(end) + years)[-1] - end


def horizon_past_events(task: Task) -> int:
    """Two more fiscal years, or as far as the year in which the last event begins."""
    calendar = task.series.calendar
    latest = max((event.onset(calendar) for event in task.events), default=task.series.end)
    years = calendar.fiscal_year(latest) - calendar.fiscal_year(task.series.end)
    return horizon_for(task, min(max(years, 3 if calendar.per_year == 1 else 2), MOST_YEARS - 1))
