"""Cells that do not mean what they say: blanks that are nil, and zeros that are not in yet."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from forecasting.core.series import Series

_YEARS_WITHOUT_A_ZERO = 3
_STEADY = 0.25  # of its median figure: a line that never goes below this does not just miss a month


def with_idle_periods(series: Series) -> Series:
    """Months that are blank in every year hold nothing, as for a tax that is due twice a year."""
    season = series.calendar.per_year
    blank = np.isnan(series.values)
    if season == 1 or series.nature != "flow" or not blank.any() or len(series) <= season:
        return series
    places = np.arange(len(series)) % season
    idle = np.bincount(places, ~blank, season) == 0
    if idle.sum() < season / 4 or len(series) < 2 * season - idle.sum():
        return series
    values = np.where(idle[places], 0, series.values)
    year = series.calendar.periods_of(series.calendar.fiscal_year(series.start))
    before = series.start - year.start
    if before and idle[np.arange(-before, 0) % season].all():
        return replace(series, start=year.start, values=np.pad(values, (before, 0)))
    return replace(series, values=values)


def _closing_zeros(series: Series) -> int:
    """How many zeros fill out the last year of a line that has not had one lately."""
    calendar = series.calendar
    season = calendar.per_year
    if season == 1 or series.nature != "flow" or series.values[-1] != 0:
        return 0
    active = np.flatnonzero(series.values)
    count = len(series) - 1 - int(active[-1]) if len(active) else season
    ends_a_year = calendar.position(series.end) == season - 1 or series.end % season == season - 1
    before = series.values[:-count][-_YEARS_WITHOUT_A_ZERO * season :]
    return count if ends_a_year and count < season <= len(before) and before.all() else 0


def _is_steady(series: Series, last: int) -> bool:
    recent = series.until(last).values[-_YEARS_WITHOUT_A_ZERO * series.calendar.per_year :]
    sizes = np.abs(recent[~np.isnan(recent)])
    return len(sizes) > 0 and bool(sizes.min() > _STEADY * np.median(sizes))


def zeros_not_in_yet(lines: Iterable[Series]) -> dict[str, int]:
    """For each line that ends in such zeros, its last real period.

    They are real zeros if the books have moved on: to a later year, or for an erratic line to
    the end of this one.
    """
    flows = [series for series in lines if series.calendar.per_year > 1 and series.side != "driver"]
    closing = [(series, count) for series in flows if (count := _closing_zeros(series))]
    if not closing:
        return {}
    latest = max(
        series.calendar.last_month(series.start + int(np.flatnonzero(series.values)[-1]))
        for series in flows
        if series.values.any()
    )
    ends = {}
    for series, count in closing:
        year_end = series.calendar.last_month(series.end)
        if latest < year_end or (latest == year_end and _is_steady(series, series.end - count)):
            ends[series.name] = series.end - count
    return ends
