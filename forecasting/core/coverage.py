"""When a line that has no figure counts as nil, and when the figure is just not known."""

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.series import Series

# Months without a figure after which a line is discontinued. A yearly figure may be a year late.
_SILENCE = {1: 24, 4: 12, 12: 12}


def has_ended(series: Series, last_month: int) -> bool:
    """Whether the line is discontinued, and not merely late, when others run to `last_month`."""
    calendar = series.calendar
    return calendar.last_month(series.end) <= last_month - _SILENCE[calendar.per_year]


def nil_filled(series: Series, periods: range, ended: bool) -> Floats:
    """The line's figures, and nil before it starts, after it has ended and through whole fiscal
    years without a figure. A gap inside a year, or a figure that is not in yet, stays NaN."""
    values = series.over(periods)
    places = np.arange(periods.start, periods.stop)
    values[places < series.start] = 0
    if ended:
        values[places > series.end] = 0
    calendar = series.calendar
    gaps = places[np.isnan(values) & (places <= series.end)]
    for year in {calendar.fiscal_year(period) for period in gaps.tolist()}:
        whole = calendar.periods_of(year)
        if np.isnan(series.over(whole)).all():
            values[(places >= whole.start) & (places < whole.stop)] = 0
    return values
