"""Lines that the usual members get wrong: new, corrected, paid in a lump, or due only some years."""

from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.auto import robust
from forecasting.methods.contract import Fit, History

_LUMP = 0.6  # of a year's amount in one month
_STEADY = (
    0.25  # its smallest year over its largest; below this the years are as erratic as the months
)
_LUMPY_YEARS = 8
_NEARBY = 3  # months within which a correction follows its mistake


def since_it_began(history: History) -> History:
    """Zeros before a line starts are not its history. A single payment may be a yearly one, so it
    keeps the year before it."""
    active = np.flatnonzero(history.values)
    season = history.season
    if not len(active) or not active[0]:
        return history
    if len(active) == len(history) - active[0] > 1 and active[0] >= min(season, _NEARBY):
        return history.part(int(active[0]), len(history))
    if active[0] < season:
        return history
    return history.part(int(max(min(active[0], len(history) - season), 0)), len(history))


def without_corrections(history: History) -> History:
    """A large negative month in a line that is otherwise positive takes back an earlier mistake,
    or is made up later. The two are shared evenly between their months."""
    values = history.values
    negative = np.flatnonzero(values < 0)
    if history.season == 1 or not 0 < len(negative) <= 0.15 * len(values):
        return history
    values = values.copy()
    for at in negative.tolist():
        around = values[max(at - history.season, 0) : at + history.season + 1]
        usual = np.median(around)
        near = np.arange(max(at - _NEARBY, 0), min(at + _NEARBY + 1, len(values)))
        partner = near[values[near].argmax()]
        if usual > 0 and values[at] < -0.25 * usual and values[partner] - usual > -values[at]:
            values[[at, partner]] = (values[at] + values[partner]) / 2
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


def occasional(history: History, horizon: int) -> Fit | None:
    """For a yearly line that is nil in most years: on its cycle if it has one, else its average."""
    values = history.values
    active = np.flatnonzero(values)
    if len(active) < 2 or np.median(np.diff(active)) < 2 or values.min() < 0:
        return None
    gaps = np.diff(active)[-3:]
    cycle = int(gaps[-1])
    since = np.arange(len(values), len(values) + horizon) - active[-1]
    if cycle > 1 and (gaps == cycle).all() and since[0] <= cycle:
        per_cycle = np.log(values[active[-1]] / values[active[0]]) / (len(active) - 1)
        growth = np.clip(per_cycle, 0, 0.1 * cycle) * since / cycle
        mean = np.where(since % cycle == 0, values[active[-1]] * np.exp(growth), 0)
        return Fit(mean, notes=(f"It comes every {cycle} years, and is forecast to go on so.",))
    average = values[active[0] :][-10:].sum() / min(len(values) - active[0] + 1, 10)
    return Fit(
        np.full(horizon, average), notes=("It comes in some years only, so this is its average.",)
    )


def fiscal_years(history: History) -> tuple[History, Floats, Floats]:
    """The complete fiscal years as a yearly history, their periods as rows, and the year so far."""
    calendar = history.calendar
    season = history.season
    done = calendar.position(history.periods.stop)
    whole = history.values[: len(history) - done]
    rows = robust.whole_years(whole, season)
    start = calendar.fiscal_year(history.periods.stop) - len(rows)
    yearly = History(rows.sum(axis=1), np.ones(len(rows), bool), calendar.yearly, start)
    if history.economy:
        places = range(len(whole) - rows.size, len(history.economy.index))
        yearly = replace(yearly, economy=history.economy.by_year(places, season))
    return yearly, rows, history.values[len(whole) :]


def is_lumpy(history: History) -> bool:
    """Most of each year comes in one period, and it is seldom the same one."""
    season = history.season
    if season == 1 or len(history) < 3 * season or history.values.min() < 0:
        return False
    done = history.calendar.position(history.periods.stop)
    rows = robust.whole_years(history.values[: len(history) - done], season)[-5:]
    totals = rows.sum(axis=1)
    if (
        len(rows) < 3
        or not totals.min() > _STEADY * totals.max()
        or np.median(rows.max(axis=1) / totals) < _LUMP
    ):
        return False
    return bool(np.bincount(rows.argmax(axis=1)).max() <= len(rows) / 2)


def spread_lumps(totals: Floats, rows: Floats, so_far: Floats, horizon: int) -> Fit:
    """Yearly `totals` over the periods in which the money has come, less what this year has had."""
    rows = rows[-_LUMPY_YEARS:]
    patterns = rows[rows.sum(axis=1) > 0]
    patterns = patterns / patterns.sum(axis=1, keepdims=True)
    timings = np.hstack([total * patterns for total in totals])[:, len(so_far) :]
    left = patterns[:, len(so_far) :]
    paid = so_far.sum() > totals[0] / 2
    if len(so_far):
        still_due = max(totals[0] - so_far.sum(), 0)
        if paid:  # only the small amounts around the lump are left
            still_due = totals[0] * np.median(left.sum(axis=1) - left.max(axis=1))
        shares = np.where(left.sum(axis=1, keepdims=True) > 0, left, 1.0)
        timings[:, : left.shape[1]] = still_due * shares / shares.sum(axis=1, keepdims=True)
    note = (
        "It comes in a lump, in a month that varies, so it is forecast by the year and then spread."
    )
    return Fit(timings.mean(axis=0)[:horizon], notes=(note,), timings=timings[:, :horizon])
