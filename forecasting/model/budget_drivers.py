"""What the automatic method learns from beyond a line: GDP, prices, or else the whole budget."""

from contextlib import suppress

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.project.ledger import Ledger
from forecasting.project.tree import EXPENDITURE, REVENUE

BUDGET = say("the budget as a whole")
# Both are rounded, so that correcting one line's figure seldom changes another line's specification.
_GROWTH_STEP = 0.005
_BALANCE_STEP = 0.01
_WILDEST = 0.5  # from the lines' middle growth; beyond it a change is that line's own
_WORST_YEAR = -0.4  # a fall of the whole budget beyond this is a new currency


def _years(ledger: Ledger, root: str) -> dict[str, Series]:
    if not ledger.is_parent(root):
        return {}
    return {name: ledger.series(name).by_year() for name in ledger.members(root)}


def _middle(values: np.ndarray, weights: np.ndarray) -> float:
    order = values.argsort()
    return float(values[order][np.searchsorted(weights[order].cumsum(), weights.sum() / 2)])


def budget_growth(ledger: Ledger) -> Series | None:
    """An index of revenue and spending together, chained over the lines that have both years."""
    lines: list[tuple[Series, float]] = []
    with suppress(FiscastError):  # lines that cannot be added
        for root in (REVENUE, EXPENDITURE):
            own = _years(ledger, root)
            lines += [(series, ledger.members(root)[name]) for name, series in own.items()]
    unsided = [line for line in ledger.tree.lines.values() if line.side is None and line.counted]
    if len(lines) < max(2, 2 * len(unsided)) or len({series.calendar for series, _ in lines}) > 1:
        return None
    years = range(min(s.start for s, _ in lines), max(s.end for s, _ in lines) + 1)
    table = np.array([weight * series.over(years) for series, weight in lines])
    changes = np.full(len(years) - 1, np.nan)
    for at in range(len(changes)):
        before, after = table[:, at], table[:, at + 1]
        both = (before > 0) & (after > 0)
        if both.any() and before[both].sum() > 0.5 * np.nansum(before[before > 0]):
            growth = np.log(after[both] / before[both])
            middle = _middle(growth, before[both])
            growth = np.clip(growth, middle - _WILDEST, middle + _WILDEST)
            changes[at] = np.log(np.average(np.exp(growth), weights=before[both]))
    known = np.flatnonzero(~np.isnan(changes))
    if len(known) < 2:
        return None
    changes = changes[known[0] : known[-1] + 1]
    for at in np.flatnonzero(~(changes > _WORST_YEAR)).tolist():
        changes[at] = changes[at - 1] if at else 0.0
    levels = np.concatenate([[0], (np.round(changes / _GROWTH_STEP) * _GROWTH_STEP).cumsum()])
    calendar: Calendar = lines[0][0].calendar
    return Series(BUDGET, calendar, years.start + int(known[0]), np.exp(levels), side="driver")


def balance_ratio(ledger: Ledger) -> Series | None:
    """The logarithm of revenue over expenditure, by fiscal year."""
    if not ledger.has_balance:
        return None
    try:
        revenue, spending = (ledger.series(root) for root in (REVENUE, EXPENDITURE))
    except FiscastError:
        return None
    if not len(revenue) or not len(spending):
        return None
    revenue = revenue.by_year()
    spent = spending.by_year().over(revenue.periods)
    ratios = np.where((revenue.values > 0) & (spent > 0), revenue.values, np.nan) / np.where(
        spent > 0, spent, 1
    )
    rounded = np.round(np.log(ratios) / _BALANCE_STEP) * _BALANCE_STEP
    return Series("Balance", revenue.calendar, revenue.start, rounded)
