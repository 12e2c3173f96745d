"""Put a driver on the calendar of the line that it explains."""

from dataclasses import replace

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.periods import Calendar
from forecasting.core.series import Series


def periods_needed(driver: Series, calendar: Calendar, last: int) -> int:
    """How far the driver must be forecast to cover the line's period `last`."""
    if driver.calendar.per_year < calendar.per_year:
        raise UnsuitableError(
            f"The driver “{driver.name}” is {driver.calendar.frequency}, but the line is {calendar.frequency}. "
            "Use a driver that is at least as frequent."
        )
    own = Calendar(driver.calendar.per_year, calendar.fiscal_start)
    return own.containing(calendar.last_month(last)) - driver.end


def aligned(driver: Series, calendar: Calendar, periods: range) -> Floats:
    """Months and quarters are combined by the line's fiscal year; years are matched by their label."""
    periods_needed(driver, calendar, periods[-1])
    relabelled = replace(driver, calendar=Calendar(driver.calendar.per_year, calendar.fiscal_start))
    return relabelled.coarsened(calendar.per_year).over(periods)
