"""Put a driver on the calendar of the line that it explains."""

from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.series import Series


def periods_needed(driver: Series, calendar: Calendar, last: int) -> int:
    """How far the driver must be forecast to cover the line's period `last`."""
    return driver.calendar.containing(calendar.last_month(last)) - driver.end


def _smoothly(driver: Series, calendar: Calendar) -> Series:
    """Each long period spread over its months at the pace by which it grew, keeping its figure.

    The pace is never taken from the period after, or next year's slump would begin this year.
    """
    own = driver.calendar
    if driver.nature == "stock" or len(driver) < 2 or np.isnan(driver.values).any():
        return driver.on(calendar)
    positive = bool((driver.values > 0).all())
    levels = np.log(driver.values) if positive else driver.values
    pace = np.diff(levels, prepend=2 * levels[0] - levels[1])
    from_middle = (np.arange(own.months) + 0.5) / own.months - 0.5
    trend = levels[:, None] + pace[:, None] * from_middle
    if positive:
        months = np.exp(trend) * (driver.values / np.exp(trend).mean(axis=1))[:, None]
    else:
        months = trend + (driver.values - trend.mean(axis=1))[:, None]
    values = months.ravel() / (own.months if driver.nature == "flow" else 1)
    monthly = Calendar(12, calendar.fiscal_start)
    spread = replace(driver, calendar=monthly, start=own.first_month(driver.start), values=values)
    return spread.coarsened(calendar.per_year)


def aligned(driver: Series, calendar: Calendar, periods: range) -> Floats:
    """Shorter periods are combined, longer ones are spread smoothly, and a year that starts in
    another month takes its share of two."""
    if not len(driver):
        return np.full(len(periods), np.nan)
    if driver.calendar.per_year < calendar.per_year:
        return _smoothly(driver, calendar).over(periods)
    return driver.on(calendar).over(periods)


def stepwise(changed: Series, baseline: Floats, calendar: Calendar, periods: range) -> Floats:
    """A driver over its baseline, the same in every month of a year.

    Spreading the changed driver smoothly would turn a change of level into a slope within its year.
    """
    ratios = replace(changed, values=changed.values / baseline, nature="rate")
    return np.nan_to_num(ratios.on(calendar).over(periods), nan=1.0)
