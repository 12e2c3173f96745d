"""Whether a table's decimal mark is a point or a comma, by its own sums or by its other cells."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from forecasting.core.arrays import Floats
from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.arithmetic import allowance
from forecasting.reading.tables.amounts import written

CellRows = Sequence[Sequence[object]]
MAJORITY = 0.85  # of the evidence for one number style; a few cells are always mistyped
JUDGED = 400  # rows, and columns, in which sums are looked for
_MOST_PARTS = 40


def _most(votes: Counter[str]) -> str:
    return next((mark for mark in ".," if 0 < votes[mark] >= MAJORITY * votes.total()), "")


def _both_ways(cell: object) -> tuple[float, float]:
    if isinstance(cell, float):
        return cell, cell
    amount = written(cell) if isinstance(cell, str) else None
    if amount is None:
        return 0, 0
    return amount.point or amount.comma or 0, amount.comma or amount.point or 0


def _are_sums(values: Floats, named: NDArray[np.bool_], rounding: float) -> NDArray[np.bool_]:
    """The cells that equal the rows just above them, in at least half of their row's columns.

    Where a row is not `named` a total, one column could be chance.
    """
    found = np.zeros(values.shape, bool)
    sums, parts = values[:-1], (values[:-1] != 0).astype(int)
    for count in range(2, min(len(values), _MOST_PARTS + 1)):
        sums, parts = sums[:-1] + values[count - 1 : -1], parts[:-1] + (values[count - 1 : -1] != 0)
        totals = values[count:]
        equal = (np.abs(totals - sums) <= allowance(totals, count, rounding)) & (totals != 0)
        equal &= parts > 1
        needed = np.maximum((totals != 0).sum(axis=1) / 2, np.where(named[count:], 1, 2))
        found[count:] |= equal & (equal.sum(axis=1) >= needed)[:, None]
    return found


def mark_by_sums(*tables: CellRows) -> str:
    """The mark under which totals add up, down or across, that do not under the other; or ""."""
    votes: Counter[str] = Counter()
    for table in filter(None, tables):
        rows = [row[:JUDGED] for row in table[:JUDGED]]
        read = {cell: _both_ways(cell) for cell in {cell for row in rows for cell in row}}
        if all(point == comma for point, comma in read.values()):
            continue
        totals = {c for c in read if isinstance(c, str) and words.TOTAL.search(words.fold(c))}
        called = np.array([[cell in totals for cell in row] for row in rows])
        both = np.nan_to_num(np.array([[read[cell] for cell in row] for row in rows], float))
        for values, labels in ((both, called), (both.swapaxes(0, 1), called.T)):
            named = np.asarray(labels.any(axis=1))
            doubtful = values[..., 0] != values[..., 1]
            explained = []
            for way in (values[..., 0], values[..., 1]):
                rounding = 1 if np.abs(way[doubtful]).min() >= 1000 else 0.001
                figures = way[:, doubtful.any(axis=0)]
                under = _are_sums(figures, named, rounding)
                explained.append(under | _are_sums(figures[::-1], named[::-1], rounding)[::-1])
            point, comma = explained
            votes.update({".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())})
    return _most(votes)


def decimal_mark(rows: CellRows, others: Iterable[object] = ()) -> str:
    """By the sums; else by the cells, of `rows` and `others`, that read one way only; else ""."""
    votes: Counter[str] = Counter()
    for cell, count in Counter([*others, *(cell for row in rows for cell in row)]).items():
        if isinstance(cell, str) and (amount := written(cell)) and None in amount[:2]:
            votes["," if amount.point is None else "."] += count
    return mark_by_sums(rows) or _most(votes)
