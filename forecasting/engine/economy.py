"""Put the economy on a line's calendar, and say how uncertain it is."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning, say
from forecasting.core.series import Series
from forecasting.core.words import percent
from forecasting.engine.drivers import aligned
from forecasting.methods.auto.constants import BALANCE_MEMORY, LARGEST_GAP, PULL_KEPT
from forecasting.methods.auto.inflation import recent_mean

_LEAST_JUMP = 0.18  # a year's growth this far from that on both sides of it is a new base
_NOISE_MEMORY = 0.85
# The standard error of the economy's level a year ahead: a floor, and shares of the recent
# swings in its growth and of that growth itself. It widens with this power of the horizon.
_ERROR_FLOOR, _ERROR_OF_SWINGS, _ERROR_OF_GROWTH, _WIDENING = 0.008, 0.42, 0.08, 0.75
_WITH_AN_OUTLOOK = 0.45


def _jumps(changes: Floats, season: int) -> dict[int, float]:
    """The places at which the series moves to another base, each with the change to be expected."""
    jumps = {}
    for at in np.flatnonzero(np.abs(changes) > _LEAST_JUMP).tolist():
        before = changes[max(at - 3 * season, 0) : at]
        after = changes[at + 1 : at + 1 + season]
        if len(before) < 2:  # at the very start, what follows shows the usual change
            before = changes[at + 1 : at + 1 + 3 * season]
        if len(before) >= 2:
            sides = [np.median(before), *([np.median(after)] if len(after) else [])]
            limit = max(_LEAST_JUMP, 1.5 * np.abs(sides).max(), 3 * np.abs(before - sides[0]).max())
            if all(abs(changes[at] - side) > limit for side in sides):
                jumps[at] = float(np.mean(sides))
    return jumps


def _changes(series: Series) -> Floats:
    return np.diff(np.log(series.values)) if (series.values > 0).all() else np.zeros(0)


def _new_bases(path: Series, line: Series) -> dict[int, float]:
    """The driver's jumps that the line did not share, or has no figures for."""
    changes = _changes(path)
    if not (jumps := _jumps(changes, path.calendar.per_year)):
        return {}
    own = line.on(path.calendar)
    bases = {}
    for at, usual in jumps.items():
        before, after = own.at(path.start + at), own.at(path.start + at + 1)
        growth = np.log(after / before) if before * after > 0 else usual
        if abs(growth - usual) < abs(growth - changes[at]):
            bases[at] = usual
    return bases


def rebasings(path: Series, line: Series, after: int) -> list[FigureWarning]:
    """A driver's new bases that begin later than the line's period `after`."""
    changes = _changes(path)
    warnings = []
    for at, usual in _new_bases(path, line).items():
        if path.calendar.last_month(path.start + at + 1) > line.calendar.last_month(after):
            phrase = say(
                "“{name}” jumps by {jump} in {period}, out of line with the {usual} around it. "
                "If it was rebased, put its past and its outlook on one base.",
                name=path.name,
                jump=percent(100 * np.expm1(changes[at]), 0, signed=True),
                period=path.calendar.label(path.start + at + 1),
                usual=percent(100 * np.expm1(usual), 0, signed=True),
            )
            warnings.append(FigureWarning("jump", path.name, phrase))
    return warnings


def spliced(path: Series, line: Series) -> Series:
    """The driver on its latest base throughout."""
    if not (bases := _new_bases(path, line)):
        return path
    changes = _changes(path)
    changes[list(bases)] = list(bases.values())
    levels = np.concatenate([[0], changes.cumsum()])
    return replace(path, values=path.values[-1] * np.exp(levels - levels[-1]))


@lru_cache(maxsize=256)
def log_index(path: Series, calendar: Calendar, periods: range) -> Floats:
    """A driver that is monthly or quarterly goes in by its moving year, without its seasons."""
    season = path.calendar.per_year
    if season > 1:
        count = len(path) // season
        if count < 2:
            return np.full(len(periods), np.nan)
        first = path.calendar.first_month(path.end + 1 - count * season)
        years = Calendar(1, first % 12 + 1)
        means = path.values[-count * season :].reshape(count, season).mean(axis=1)
        path = Series(path.name, years, years.containing(first), means)
    values = aligned(replace(path, nature="rate"), calendar, periods)
    return np.log(np.where(values > 0, values, np.nan))


@lru_cache(maxsize=256)
def balance_gaps(balance: Series | None, calendar: Calendar, periods: range) -> Floats:
    """At the end of each period: how far the last complete year's balance lay below its average,
    less the part of that pull which the time since has spent."""
    gaps = np.zeros(len(periods))
    if balance is None or not len(balance):
        return gaps
    by_year = {}
    for at, year in enumerate(balance.periods):
        known = balance.values[: at + 1][~np.isnan(balance.values[: at + 1])]
        if not np.isnan(balance.values[at]):
            by_year[year] = recent_mean(known, BALANCE_MEMORY) - known[-1]
    for at, period in enumerate(periods):
        month = calendar.last_month(period)
        year = balance.calendar.last_complete(month)
        since = (month - balance.calendar.last_month(year)) / 12
        gaps[at] = by_year.get(year, 0.0) * PULL_KEPT**since
    return np.clip(gaps, -LARGEST_GAP, LARGEST_GAP)


def uncertainty(past: Floats, season: int, horizon: int, has_outlook: bool) -> Floats:
    """The standard error of the economy's level in each period ahead, from its index so far.

    An outlook that the user states misses too, though by less than our own.
    """
    yearly = past[::-season][::-1]
    changes = np.diff(yearly[~np.isnan(yearly)])
    swings, growth = 0.03, 0.06
    if len(changes) > 2:
        growth = recent_mean(changes, _NOISE_MEMORY)
        swings = recent_mean(np.abs(changes - growth), _NOISE_MEMORY)
    error = _ERROR_FLOOR + _ERROR_OF_SWINGS * swings + _ERROR_OF_GROWTH * abs(growth)
    years = (np.arange(1, horizon + 1) + (season - 1) / 2) / season
    return (_WITH_AN_OUTLOOK if has_outlook else 1) * error * years**_WIDENING
