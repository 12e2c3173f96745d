"""Lines that the usual members get wrong: new, corrected, paid in a lump, or due only some years."""

from dataclasses import replace
from functools import cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say, say_counted
from forecasting.methods.auto import robust
from forecasting.methods.contract import Fit, History

_LUMP = 0.6  # of a year's amount in one period, for a line whose period is seldom the same
_SINGLE_PAYMENT = 0.85  # the same, for a line whose period has moved only now and then
_STEADY = 0.25  # the smallest year over the largest; below it, years are as erratic as months
_YEARS_JUDGED = 5  # for whether a line is lumpy
_LUMPY_YEARS = 8  # whose timing may come again
_NEARBY = 3  # periods within which a correction follows its mistake
_MOST_CORRECTIONS = 0.15  # of the periods; a line with more negative ones is a net figure
_LARGE_CORRECTION = 0.25  # of a usual figure, below zero
_QUIET_YEARS = 3  # on each side without another negative figure, for one to be a one-off
_PART_PERIOD = 0.5  # of every later figure: a first one below this covers part of its period
_PART_OF_TWO = 0.8  # the same, of the only later figure: one steep step is no rate of growth
_PEAK = 3  # times an ordinary year, as an election is for the office that runs it
_FASTEST_CYCLE = 0.1  # the yearly growth that a few peaks can be trusted to show
_OCCASIONAL_YEARS = 12  # enough to hold two or three occurrences
_SOME_YEARS = say("It comes in some years only, so this is its average.")
_IN_LUMPS = say("It comes in lumps, so it is forecast by the year and then spread.")


def since_it_began(history: History) -> History:
    """Zeros before a line starts are not its history. A single payment may be a yearly one, so it
    keeps the year before it, and rare payments keep the whole of their first fiscal year."""
    values = history.values
    if values[0] or not values.any():
        return history
    active = np.flatnonzero(values)
    season = history.season
    first = int(active[0])
    if len(active) == len(history) - first > 1 and first >= min(season, _NEARBY):
        sizes = np.abs(values[first:])
        part = _PART_PERIOD if len(sizes) > 2 else _PART_OF_TWO
        if sizes[0] < part * sizes[1:].min():
            first += 1
        return history.part(first, len(history))
    if first < season:
        return history
    if len(active) > 1 and np.diff(active).max() >= season - _NEARBY:
        first -= history.calendar.position(history.start + first)
    return history.part(max(min(first, len(history) - season), 0), len(history))


def _correct(values: Floats, at: int, season: int) -> None:
    """Level a negative figure with the fewest high ones nearby that explain it."""
    usual = np.median(values[max(at - season, 0) : at + season + 1])
    other_years = np.delete(values[at % season :: season], at // season)
    is_seasonal = len(other_years) > 0 and np.median(other_years) < 0
    if usual <= 0 or values[at] >= -_LARGE_CORRECTION * usual or is_seasonal:
        return
    near = np.arange(max(at - _NEARBY, 0), min(at + _NEARBY + 1, len(values)))
    highest = near[np.argsort(-values[near], kind="stable")]
    surplus = (values[highest] - usual).cumsum() + values[at]
    explains = surplus > (usual / 2 if surplus.max() > usual / 2 else 0)
    quiet = _QUIET_YEARS * season
    if explains.any():
        shared = [at, *highest[: explains.argmax() + 1]]
        values[shared] = values[shared].mean()
    elif (values[max(at - quiet, 0) : at + quiet + 1] < 0).sum() == 1:
        values[at] = usual


def without_corrections(history: History) -> History:
    """A large negative month in a line that is otherwise positive takes back an earlier mistake,
    or is made up later. It is no part of the season, unless most years have it."""
    negative = np.flatnonzero(history.values < 0)
    if history.season == 1 or not 0 < len(negative) <= _MOST_CORRECTIONS * len(history):
        return history
    values = history.values.copy()
    for at in negative.tolist():
        _correct(values, at, history.season)
    return history.with_values(values)


def has_stopped(history: History) -> bool:
    """Silent for longer than it has ever been before, and for at least two years or 18 months."""
    active = np.flatnonzero(history.values)
    if not len(active):
        return True
    silence = len(history) - 1 - active[-1]
    least = 2 if history.season == 1 else 1.5 * history.season
    gaps = np.diff(active)
    recurs = len(gaps) > 0 and np.median(gaps) > history.season
    return bool(silence >= max(least, 1.5 * gaps.max() if recurs else 0))


def _peaks(years: Floats) -> list[int]:
    """The years that stand above both their neighbours, and far above one.

    A last year far below the peak before it only leads up to the next one.
    """
    figures = years.tolist()
    before = [figures[1], *figures[:-1]]
    after = [*figures[1:], figures[-2]]
    peaks = [
        at
        for at, (left, own, right) in enumerate(zip(before, figures, after, strict=True))
        if left <= own > right and own > _PEAK * min(left, right)
    ]
    if len(peaks) > 1 and peaks[-1] == len(years) - 1 and _PEAK * years[-1] < years[peaks[-2]]:
        return peaks[:-1]
    return peaks


def _cycle(years: Floats) -> list[int]:
    """The latest peaks, if they are evenly spaced and the next is not overdue.

    Two are enough where the years between are nil.
    """
    peaks = _peaks(years)[-4:] if len(years) > 2 else []
    if len(peaks) < 2 or years.min() < 0:
        return []
    gaps = np.diff(peaks)
    if (gaps != gaps[0]).any() or len(years) - peaks[-1] > gaps[0]:
        return []
    between = np.delete(years, peaks)[peaks[0] :]
    if len(peaks) == 2:
        return [] if between.any() else peaks
    return peaks if years[peaks].min() > _PEAK * np.median(between) else []


def _is_mostly_nil(years: Floats) -> bool:
    active = np.flatnonzero(years)
    if not 2 <= len(active) < len(years):
        return False
    return bool(np.median(np.diff(active)) >= 2 and years.min() >= 0)


@cache
def _every(years: int) -> str:
    return say_counted(
        "It comes every {count} year, and is forecast to go on so.",
        "It comes every {count} years, and is forecast to go on so.",
        years,
    )


def occasional(history: History, horizon: int) -> Fit | None:
    """For a yearly line that comes only in some years: on its cycle if it has one, else its average."""
    values = history.values
    if peaks := _cycle(values):
        cycle = peaks[1] - peaks[0]
        per_cycle = np.log(values[peaks[-1]] / values[peaks[0]]) / (len(peaks) - 1)
        growth = np.clip(per_cycle, 0, _FASTEST_CYCLE * cycle) * (np.arange(horizon) // cycle + 1)
        mean = np.resize(values[-cycle:], horizon) * np.exp(growth)
        return Fit(mean, notes=(_every(cycle),))
    if not _is_mostly_nil(values) or has_stopped(history):
        return None
    active = np.flatnonzero(values)
    first = min(max(active[0], len(values) - _OCCASIONAL_YEARS), active[-2])
    recent = np.append(values[first:], 0)  # a record that opens with a payment overstates them
    timings = np.array([np.resize(np.roll(recent, -at), horizon) for at in range(len(recent))])
    return Fit(timings.mean(axis=0), notes=(_SOME_YEARS,), timings=timings)


def _by_fiscal_year(history: History) -> tuple[Floats, Floats]:
    """The complete fiscal years as rows, and the year so far."""
    stop = len(history) - history.calendar.position(history.periods.stop)
    return robust.whole_years(history.values[:stop], history.season), history.values[stop:]


def fiscal_years(history: History) -> tuple[History, Floats, Floats]:
    """The complete fiscal years as a yearly history, their periods as rows, and the year so far."""
    calendar = history.calendar
    season = history.season
    rows, so_far = _by_fiscal_year(history)
    start = calendar.fiscal_year(history.periods.stop) - len(rows)
    yearly = History(rows.sum(axis=1), np.ones(len(rows), bool), calendar.yearly, start)
    if history.economy:
        places = range(len(history) - len(so_far) - rows.size, len(history.economy.index))
        yearly = replace(yearly, economy=history.economy.by_year(places, season))
    return yearly, rows, so_far


def _moves_about(rows: Floats, so_far: Floats) -> bool:
    """Most of each year comes in one period, and not always in the same one."""
    recent = rows[-_YEARS_JUDGED:]
    totals = recent.sum(axis=1)
    if not totals.min() > _STEADY * totals.max():
        return False
    shares = recent.max(axis=1) / totals
    if shares.max() < _LUMP:
        return False
    share = np.median(shares)
    if len(recent) > 2 and np.bincount(recent.argmax(axis=1)).max() <= len(recent) / 2:
        return bool(share >= _LUMP)
    periods = set(rows[-_LUMPY_YEARS:].argmax(axis=1).tolist())
    if so_far.max(initial=0) > totals[-1] / 2:
        periods.add(int(so_far.argmax()))
    is_overdue = max(periods) < len(so_far) and so_far.sum() < _STEADY * totals[-1]
    return bool(share >= _SINGLE_PAYMENT and (len(periods) > 1 or is_overdue))


def is_lumpy(history: History) -> bool:
    """Whether months or quarters are better forecast by the year: they hold a payment whose
    period varies, or come only in some years."""
    season = history.season
    if season == 1 or len(history) < 2 * season or history.values.min() < 0:
        return False
    rows, so_far = _by_fiscal_year(history)
    if len(rows) < 2:
        return False
    totals = rows.sum(axis=1)
    if _cycle(totals):
        return True
    if _is_mostly_nil(totals):
        return not has_stopped(fiscal_years(history)[0])
    return _moves_about(rows, so_far)


def spread_lumps(totals: Floats, rows: Floats, so_far: Floats, horizon: int) -> Fit:
    """Yearly `totals` over the periods in which the money has come, less what this year has had."""
    patterns = rows[rows.sum(axis=1) > 0][-_LUMPY_YEARS:]
    patterns = patterns / patterns.sum(axis=1, keepdims=True)
    timings = np.hstack([total * patterns for total in totals])[:, len(so_far) :]
    left = patterns[:, len(so_far) :]
    paid = so_far.sum() > totals[0] / 2
    if len(so_far):
        still_due = max(totals[0] - so_far.sum(), 0)
        if paid:  # only the small amounts around the lump are left
            is_lump = patterns >= np.maximum(patterns.max(axis=1, keepdims=True), _LUMP)
            left = np.where(is_lump, 0, patterns)[:, len(so_far) :]
            still_due = totals[0] * np.median(left.sum(axis=1))
        shares = np.where(left.sum(axis=1, keepdims=True) > 0, left, 1.0)
        timings[:, : left.shape[1]] = still_due * shares / shares.sum(axis=1, keepdims=True)
    return Fit(timings.mean(axis=0)[:horizon], notes=(_IN_LUMPS,), timings=timings[:, :horizon])
