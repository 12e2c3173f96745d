"""Figures that accumulate through the fiscal year."""

from collections import Counter
from dataclasses import replace

import numpy as np

from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.reading.figure_sources import Sources, derived

_ONE_PERIOD = 1.5  # times the usual flow, up to which a first figure is one period's own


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


def _from_zero(series: Series, covered: set[int]) -> Series:
    """The line with zeros before its first figure, if it plainly began in the middle of a year.

    The file must cover those earlier periods, and the first figure must be one period's worth.
    """
    calendar = series.calendar
    earlier = range(series.start - calendar.position(series.start), series.start)
    later = np.abs(np.diff(series.values[: calendar.per_year - len(earlier)]))
    later = later[later > 0]
    if not (earlier and len(later) and covered.issuperset(earlier)):
        return series
    if abs(series.values[0]) > _ONE_PERIOD * np.median(later):
        return series
    values = np.concatenate([np.zeros(len(earlier)), series.values])
    return replace(series, start=earlier.start, values=values)


def own_flows(lines: list[Series], notes: list[str]) -> list[Series]:
    """Difference the lines of one file, and say which figures were assumed or lost."""
    covered: dict[int, set[int]] = {}
    for line in lines:
        covered.setdefault(line.calendar.per_year, set()).update(line.figures)
    flows, begun = [], []
    lost: dict[tuple[Calendar, int], None] = {}
    for line in lines:
        accumulates = line.nature == "flow" and line.calendar.per_year > 1
        whole = _from_zero(line, covered[line.calendar.per_year]) if accumulates else line
        flows.append(differenced(whole))
        if whole is not line:
            begun.append(
                say(
                    "“{series}” ({period})",
                    series=line.name,
                    period=line.calendar.label(line.start),
                )
            )
        unknown = sorted(line.figures.keys() - flows[-1].figures.keys())
        lost |= dict.fromkeys((line.calendar, period) for period in unknown)
    if begun:
        notes.append(
            say(
                "These begin during a year, whose earlier blanks were taken as zero: {lines}.",
                lines=begun,
            )
        )
    if lost:
        notes.append(
            say(
                "A year-to-date figure that follows a blank does not tell its own period's "
                "amount, so some lines have no figure for {periods}, and no total for those "
                "years.",
                periods=[calendar.label(period) for calendar, period in lost],
            )
        )
    return flows


def differenced_sources(printed: Series, flows: Series, sources: Sources) -> Sources:
    """A flow comes from its own cell and the one before. An assumed zero has no cell."""
    if printed.calendar.per_year == 1 or printed.nature != "flow":
        return sources
    position = printed.calendar.position
    parts = {p: (p, p - 1) if position(p) else (p,) for p in flows.figures}
    zeros = sources[0].over(range(flows.start, printed.start))
    both = (*zeros, *derived(sources, printed.periods, parts))
    return tuple(source.but(worked_from="year-to-date") for source in both)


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
