"""Rows among the items that are sums of other items."""

from bisect import bisect_left

import numpy as np
import pandas as pd

from forecasting.core.phrases import say, say_counted
from forecasting.reading import vocabulary as words
from forecasting.reading.line_items import wording
from forecasting.reading.line_items.columns import ItemColumns
from forecasting.reading.messages import some_quoted

_ROUNDING = 1e-3  # by which a printed sum may differ from its parts
_MOST_PATTERNS = 12  # of blank columns that are tried; a hierarchy has few levels
_AGREEING = 0.8  # share of rows of one pattern that must add up for it to mean a subtotal
_MOST_SO_CALLED = 20  # labels with “total” among other words; with more, that is how sums are named
_ROWS_TRIED = 5  # of each such label


def _sum_of_neighbours(amounts: np.ndarray, at: int) -> bool:
    """Whether a row equals some run of the rows just before or just after it."""
    sums = np.concatenate([amounts[:at][::-1].cumsum(), amounts[at + 1 :].cumsum()])
    return bool(np.isclose(sums, amounts[at], rtol=_ROUNDING).any())


def _only_so_called(
    items: pd.DataFrame, size: pd.Series, columns: ItemColumns, called: dict[str, list[str]]
) -> set[str]:
    """Labels such as "Total Oil Ltd", whose rows are described like any item and add nothing up."""
    known = {words.fold(v) for name in called for v in items[name].cat.categories}
    doubtful = [
        (name, value)
        for name, values in called.items()
        for value in values
        if (rest := wording.beside_total(value)) and rest not in known and not words.side_in(rest)
    ]
    if not doubtful or len(doubtful) > _MOST_SO_CALLED:
        return set()
    plain = ~np.any([items[name].isin(values) for name, values in called.items()], axis=0)
    always_filled = [name for name in called if not (items[name][plain] == "").any()]
    keys = [*columns.periods, *filter(None, [columns.kind])]
    periods = items.groupby(keys).ngroup().to_numpy() if keys else np.zeros(len(items))
    sizes = size.to_numpy()

    def adds_up(row: int) -> bool:
        beside = plain & (periods == periods[row])
        beside[row] = True
        return _sum_of_neighbours(sizes[beside], int(beside[:row].sum()))

    ordinary = set()
    for name, value in doubtful:
        rows = np.flatnonzero((items[name] == value) & (size != 0))[:_ROWS_TRIED]
        described = not (items.iloc[rows][always_filled] == "").any(axis=None)
        if described and 2 * sum(map(adds_up, rows)) < len(rows):
            ordinary.add(value)
    return ordinary


def _named(
    items: pd.DataFrame, size: pd.Series, columns: ItemColumns, names: list[str], notes: list[str]
) -> pd.Series:
    """Rows called a total, or named as another row's parent. Their labels are added to `names`."""
    found = pd.Series(False, items.index)
    meanings = {words.column_meaning(name): name for name in columns.describing}
    called = {
        name: [v for v in items[name].cat.categories if wording.TOTAL.fullmatch(words.fold(v))]
        for name in [*columns.describing, *columns.periods]
    }
    called = {n: [] if items[n].isin(values).all() else values for n, values in called.items()}
    if ordinary := _only_so_called(items, size, columns, called):
        notes.append(
            say(
                "Counted as items, since they are not sums of the rows beside them: {labels}. If "
                "they are totals, leave them out (--leave-out).",
                labels=some_quoted(sorted(ordinary)),
            )
        )
    for name, labels in called.items():
        values = items[name].cat.categories
        totals = [value for value in labels if value not in ordinary]
        if name == meanings.get("series") and "parent" in meanings:
            totals += list(values.intersection(items[meanings["parent"]].unique().astype(str)))
        if (
            totals
            and name != meanings.get("parent")
            and not (rows := items[name].isin(totals)).all()
        ):
            found |= rows
            names += list(items[name][rows].unique())
    return found


def _blank_below(items: pd.DataFrame, size: pd.Series, columns: ItemColumns) -> pd.Series:
    """Rows with blank inner columns, which equal the fuller rows that share their other columns."""
    found = pd.Series(False, items.index)
    gappy = [name for name in columns.describing if "" in items[name].cat.categories][:62]
    pattern = np.zeros(len(items), np.int64)
    for bit, name in enumerate(gappy):
        pattern |= (items[name] == "").to_numpy().astype(np.int64) << bit
    patterns = [int(p) for p in pd.Series(pattern).value_counts().index[:_MOST_PATTERNS] if p]
    for blanks in sorted(patterns, key=int.bit_count):
        own = pattern == blanks
        fuller = ((pattern | blanks) == blanks) & ~own & ~found
        if own.sum() > fuller.sum():
            continue
        blank = {name for bit, name in enumerate(gappy) if blanks >> bit & 1}
        keys = [
            n for n in [*columns.periods, *columns.describing, columns.kind] if n and n not in blank
        ]
        key = np.zeros(len(items), np.uint64)
        for name in keys:
            key = pd.util.hash_array(key + items[name].cat.codes.to_numpy().astype(np.uint64))
        parts = size[fuller].groupby(key[fuller]).sum().reindex(key[own]).to_numpy()
        compared = ~np.isnan(parts) & (parts != 0)
        equal = compared & np.isclose(size[own], parts, rtol=_ROUNDING)
        if equal.any() and equal.sum() >= _AGREEING * compared.sum():
            found[items.index[own][compared]] = True
    return found


def _outer_codes(codes: pd.Series, size: pd.Series) -> list[str]:
    """Codes such as 21 or 2100 whose amounts equal those of the codes that begin with them."""
    sums = size.groupby(codes, observed=True).sum().drop("", errors="ignore")
    ordered = sorted(sums.index)
    amounts = sums.reindex(ordered).to_numpy(copy=True)
    outer = []
    for at in reversed(range(len(ordered))):
        stem = ordered[at].rstrip("0.") or ordered[at]
        inner = amounts[at + 1 : bisect_left(ordered, stem + "\uffff")]
        if len(inner) and amounts[at] and abs(inner.sum() / amounts[at] - 1) < _ROUNDING:
            outer.append((ordered[at], len(inner)))
            amounts[at] = 0
    # Two codes may have equal amounts by chance, so at least one must be the sum of several.
    return [code for code, _ in outer] if any(parts > 1 for _, parts in outer) else []


def _left_out(count: int, labels: list[str]) -> str:
    if not labels:
        return say_counted(
            "Left out {count} row that is a total of other rows.",
            "Left out {count} rows that are totals of other rows.",
            count,
        )
    return say_counted(
        "Left out {count} row that is a total of other rows: {labels}.",
        "Left out {count} rows that are totals of other rows, among them {labels}.",
        count,
        labels=some_quoted(labels),
    )


def subtotal_rows(
    items: pd.DataFrame, columns: ItemColumns, amounts: list[str], notes: list[str]
) -> pd.Series:
    size = sum((items[name].fillna(0) for name in amounts), pd.Series(0.0, items.index))
    names: list[str] = []
    found = _named(items, size, columns, names, notes)
    found |= _blank_below(items, size.mask(found, 0), columns)
    for name in columns.codes:
        found |= items[name].isin(_outer_codes(items[name], size.mask(found, 0)))
    if found.any():
        notes.append(_left_out(int(found.sum()), names))
    return found
