"""Figures that accumulate through the fiscal year."""

from collections import Counter
from dataclasses import replace

import numpy as np

from forecasting.core.series import Series


def _reset_month(series: Series) -> int | None:
    """The month in which the figures fall back each year, if they only climb in between."""
    season = series.calendar.per_year
    size = np.abs(series.values)
    pairs = np.flatnonzero((size[1:] > 0) & (size[:-1] > 0))
    growth = size[pairs + 1] / size[pairs]
    parts = (series.start + pairs + 1) % season
    falls = Counter(parts[growth < (0.35 if season == 12 else 0.5)].tolist())
    if season == 1 or not falls:
        return None
    part, count = falls.most_common(1)[0]
    others = growth[parts != part]
    if (
        count < 0.8 * (parts == part).sum()
        or len(others) < season - 1
        or (others >= 1).mean() < 0.9
    ):
        return None
    # A line with one yearly peak also falls back, but does not double in the second period.
    second = growth[parts == (part + 1) % season]
    climbing = (others > 1).mean() > 0.6 and (not len(second) or np.median(second) > 1.3)
    return part * series.calendar.months + 1 if climbing else None


def reset_month(series: list[Series]) -> int | None:
    """The fiscal year's first month, if most of the series are year-to-date figures."""
    within_year = [
        item for item in series[:500] if item.calendar.per_year > 1 and item.nature == "flow"
    ]
    votes = Counter(filter(None, map(_reset_month, within_year))).most_common(1)
    return votes[0][0] if votes and votes[0][1] >= len(within_year) / 2 else None


def differenced(series: Series) -> Series:
    """Each period's own flow. After a gap it is unknown, not the sum of two periods."""
    if series.calendar.per_year == 1 or series.nature != "flow":
        return series
    before = np.concatenate([[np.nan], series.values[:-1]])
    first = (
        series.calendar.position(series.start) + np.arange(len(series))
    ) % series.calendar.per_year == 0
    flows = series.values - np.where(first, 0, before)
    digits = 14 - int(np.log10(max(np.nanmax(np.abs(series.values)), 1)))  # drops rounding noise
    return replace(series, values=np.round(flows, digits)).trimmed()
