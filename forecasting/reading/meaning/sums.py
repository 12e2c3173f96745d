"""Notice rows that are sums of other rows, or parts of them, so that nothing counts twice."""

from collections import defaultdict

import numpy as np

from forecasting.core.arrays import Flags, Floats
from forecasting.core.series import Series
from forecasting.reading import vocabulary as words

_PERIODS = 36  # the latest periods compared
_LONGEST_RUN = 120
_PART = "is part of another row"


def _resolution(values: Floats) -> float:
    """The last digit to which the figures were rounded."""
    rounded = (d for d in range(4) if np.allclose(values, np.round(values, d), rtol=1e-12, atol=0))
    return 10.0 ** -next(rounded, 6)


def _agree(
    totals: Floats, sums: Floats, parts: int, resolution: float, fewest: Flags | int
) -> Flags:
    """For each row: equal but for rounding, in nearly all periods in which the total is not nil."""
    size = np.abs(totals)
    allowed = np.minimum(0.5 * resolution * (parts + 1), 0.02 * size) + 2e-5 * size
    equal = ((np.abs(totals - sums) <= allowed) & (size > 0)).sum(axis=-1)
    return (equal >= 0.8 * (size > 0).sum(axis=-1)) & (equal >= fewest)


def _runs(
    table: Floats, active: list[int], needed: np.ndarray, resolution: float
) -> dict[int, list[int]]:
    """Rows that equal the run of active rows just above or below them; short runs first."""
    rows = table[active]
    running = np.vstack([np.zeros(rows.shape[1]), rows.cumsum(axis=0)])
    alive = np.concatenate([[0], rows.any(axis=1).cumsum()])
    found, used = {}, set[int]()
    for length in range(2, min(len(active), _LONGEST_RUN)):
        sums, real = running[length:] - running[:-length], alive[length:] - alive[:-length] > 1
        above = _agree(rows[length:], sums[:-1], length, resolution, needed[active][length:])
        below = _agree(rows[:-length], sums[1:], length, resolution, needed[active][:-length])
        matches = [(i + length, i) for i in np.flatnonzero(above & real[:-1])]
        for total, first in matches + [(i, i + 1) for i in np.flatnonzero(below & real[1:])]:
            parts = active[first : first + length]
            if used.isdisjoint([active[total], *parts]):
                found[active[total]] = parts
                used.update([active[total], *parts])
    return found


def find_sums(
    series: list[Series], parents: dict[int, int], parts_of: set[int], sided: set[int]
) -> tuple[dict[int, str], dict[int, int]]:
    """Why each series should stay out of totals, and the total that each belongs to, by position.

    `parents` comes from the indentation, and `parts_of` from labels such as "of which". A row whose
    side the user stated (`sided`) is not a total by its name alone, unless it is that side's largest.
    """
    reasons = dict.fromkeys(parts_of, _PART)
    within: dict[int, int] = {}
    by_calendar = defaultdict(list)
    for i, item in enumerate(series):
        if item.nature == "flow" and item.side != "driver":
            by_calendar[item.calendar].append(i)
    leaves = [words.fold(item.name.rpartition(" | ")[2]) for item in series]
    hinted = np.array([bool(words.TOTAL.search(leaf)) for leaf in leaves])
    for members in by_calendar.values():
        end = int(np.median([series[i].end for i in members]))
        table = np.zeros((len(series), _PERIODS))
        table[members] = np.nan_to_num(
            [series[i].over(range(end - _PERIODS + 1, end + 1)) for i in members]
        )
        table = table[:, table.any(axis=0)]
        resolution = _resolution(table)
        # Without a name that says so, only a varied row is believed to be a sum.
        varied = (np.diff(np.sort(np.abs(table)), axis=1) != 0).sum(axis=1) >= 2
        needed = np.where(hinted, 1, np.where(varied, 3, _PERIODS + 1))
        children = defaultdict(list)
        for i in members:
            if i in parents:
                children[parents[i]].append(i)
        for parent, own in children.items():
            signs = [-1 if leaves[i].startswith(("less", "moins", "menos")) else 1 for i in own]
            total = np.dot(signs, table[own])
            close = np.abs(total - table[parent]).sum() <= 0.002 * np.abs(table[parent]).sum()
            if close or _agree(table[parent], total, len(own), resolution, 1).all():
                reasons[parent] = "is the sum of the rows under it"
                within |= dict.fromkeys(own, parent)
                if min(signs) < 0:
                    reasons |= dict.fromkeys(own, _PART)
                    del reasons[parent]
                elif parent not in parts_of:
                    reasons = {
                        i: why for i, why in reasons.items() if i not in own or i in children
                    }
            elif not hinted[parent]:
                reasons |= dict.fromkeys(own, _PART)
        active = [i for i in members if i not in within and reasons.get(i) != _PART]
        active = [i for i in active if not words.BALANCE.search(leaves[i])]
        while found := {
            total: parts
            for total, parts in _runs(table, active, needed, resolution).items()
            if len({series[i].side for i in (total, *parts)} - {None}) < 2
        }:
            for total, parts in found.items():
                if reasons.get(total, "").startswith("is the sum"):  # it is broken down in two ways
                    parts = [i for i in parts if i not in within]
                    earlier = [i for i, whole in within.items() if whole == total]
                    reasons |= dict.fromkeys(
                        earlier if len(earlier) <= len(parts) else parts, _PART
                    )
                reasons[total] = "is the sum of other rows"
                within |= dict.fromkeys(parts, total)
            active = [i for i in active if i not in within]
        for i in members:
            if hinted[i] and len(members) > 2 and words.TOTAL.match(leaves[i]):
                rivals = (
                    np.abs(table[j]).sum() for j in members if series[j].side == series[i].side
                )
                if i not in sided or all(size <= np.abs(table[i]).sum() for size in rivals):
                    reasons.setdefault(i, "is named as a total")
            elif words.BALANCE.search(leaves[i]) and series[i].side is None:
                reasons.setdefault(i, "is a balance or its financing")
    for i in range(len(series)):
        ancestor = parents.get(i)
        while ancestor is not None and ancestor < i and i not in reasons:
            if reasons.get(ancestor) == _PART:
                reasons[i] = reasons[ancestor]
            ancestor = parents[ancestor] if parents.get(ancestor, ancestor) < ancestor else None
    return reasons, within


def below_the_total(
    series: list[Series], left_out: set[int], within: dict[int, int]
) -> dict[int, list[int]]:
    """For each side's last total, the rows under it that belong to no sum but are counted.

    Grants are often printed there, and so are memo items; the figures cannot tell which.
    """
    last_part = {total: part for part, total in sorted(within.items()) if total not in within}
    totals = {series[total].side: total for total in sorted(last_part)}
    found = defaultdict(list)
    for i, item in enumerate(series):
        total = totals.get(item.side) if item.side and item.nature == "flow" else None
        if (
            total is not None
            and last_part[total] < total < i
            and i not in left_out
            and i not in within
        ):
            found[total].append(i)
    return found
