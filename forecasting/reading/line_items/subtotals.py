"""Rows among the items that are sums of other items."""

from bisect import bisect_left

import numpy as np
import pandas as pd

from forecasting.reading import vocabulary as words
from forecasting.reading.line_items import wording
from forecasting.reading.line_items.columns import Columns
from forecasting.reading.tables.tracks import some

_ROUNDING = 1e-3  # by which a printed sum may differ from its parts
_MOST_PATTERNS = 12  # of blank columns that are tried; a hierarchy has few levels
_AGREEING = 0.8  # share of rows of one pattern that must add up for it to mean a subtotal


def _named(items: pd.DataFrame, columns: Columns, names: list[str]) -> pd.Series:
    """Rows called a total, or named as another row's parent. Their labels are added to `names`."""
    found = pd.Series(False, items.index)
    meanings = {words.column_meaning(name): name for name in columns.describing}
    for name in [*columns.describing, *columns.periods]:
        values = items[name].cat.categories
        totals = [value for value in values if wording.TOTAL.fullmatch(words.fold(value))]
        if name == meanings.get("series") and "parent" in meanings:
            totals += list(values.intersection(items[meanings["parent"]].unique().astype(str)))
        if (
            totals
            and name != meanings.get("parent")
            and not (rows := items[name].isin(totals)).all()
        ):
            found |= rows
            names += [f"“{value}”" for value in items[name][rows].unique()]
    return found


def _blank_below(items: pd.DataFrame, size: pd.Series, columns: Columns) -> pd.Series:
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


def subtotal_rows(
    items: pd.DataFrame, columns: Columns, amounts: list[str], notes: list[str]
) -> pd.Series:
    size = sum((items[name].fillna(0) for name in amounts), pd.Series(0.0, items.index))
    names: list[str] = []
    found = _named(items, columns, names)
    found |= _blank_below(items, size.mask(found, 0), columns)
    for name in columns.codes:
        found |= items[name].isin(_outer_codes(items[name], size.mask(found, 0)))
    if found.any():
        examples = f", among them {some(names)}" if names else ""
        notes.append(f"Left out {found.sum():,} rows that are totals of other rows{examples}.")
    return found
