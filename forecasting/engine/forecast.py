"""A task's forecast, with its bands and its explanation."""

from contextlib import suppress

from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.events import MOST_YEARS
from forecasting.core.forecast import Forecast
from forecasting.core.periods import Calendar
from forecasting.engine import bands
from forecasting.engine.central import central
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
    return Forecast(task.series, task.method.name, found.baseline, spread, found.effects, notes)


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
