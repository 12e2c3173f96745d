"""Picking from a large file: countries and indicators, or how line items are added up."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from forecasting.api.dashboard.uploads import Staged
from forecasting.core.phrases import tr
from forecasting.core.words import capital, listed
from forecasting.reading.options import by_column
from pages.ui import widgets

OPTIONS = ("keep", "leave_out", "group_by")


def _several(
    label: str, offered: Sequence[str], now: Sequence[str], key: str, **how: Any
) -> list[str]:
    """What is in force is always on offer, as a remembered value may be spelt otherwise here."""
    values = list(dict.fromkeys([*offered, *now]))
    return st.multiselect(widgets.plain(label), values, list(now), key=key, **how)


def _in_force(pairs: Sequence[str], columns: Sequence[str]) -> dict[str, list[str]]:
    """The values under their columns, named as the file names them."""
    spelt = {column.casefold(): column for column in columns}
    return {spelt.get(name.casefold(), name): values for name, values in by_column(pairs).items()}


def _pairs(before: tuple[str, ...], values: dict[str, list[str]]) -> tuple[str, ...]:
    """The same picks in another order are no change, so the file is not read again for them."""
    pairs = tuple(f"{column}={value}" for column, each in values.items() for value in each)
    return before if set(pairs) == set(before) else pairs


def _grouping(staged: Staged, key: str) -> tuple[str, ...]:
    choices = staged.choices
    now = staged.options.group_by or choices.grouping
    columns = _several(
        tr("Add the rows up by these columns, the outermost first"),
        [*choices.values, *choices.grouping],
        now,
        f"{key}-group-{now}",
        placeholder=tr("As suggested: {columns}", columns=listed(choices.grouping)),
    )
    return staged.options.group_by if tuple(columns) == now else tuple(columns)


def _filters(
    staged: Staged, keep: dict[str, list[str]], leave_out: dict[str, list[str]], key: str
) -> None:
    """Changes `keep` and `leave_out` to what the user has ticked and chosen."""
    choices = staged.choices
    if not (choices.values or keep or leave_out):
        return
    advised = by_column(choices.advised_out)
    boxes = st.container()
    for column, values in advised.items():
        for value in values:
            out = leave_out.setdefault(column, [])
            label = widgets.plain(
                tr(
                    "Leave out “{value}” ({column}): it may swell the totals",
                    value=value,
                    column=column,
                )
            )
            ticked = boxes.checkbox(label, value in out, key=f"{key}-advised-{column}-{value}")
            leave_out[column] = [each for each in out if each != value] + [value] * ticked
    others = [
        name
        for name in dict.fromkeys([*choices.values, *keep, *leave_out])
        if name not in choices.to_pick
    ]
    if not others:
        return
    ticks = {c: [v for v in values if v in advised.get(c, ())] for c, values in leave_out.items()}
    chosen = {c: [v for v in values if v not in ticks[c]] for c, values in leave_out.items()}
    filtered = [name for name in others if keep.get(name) or chosen.get(name)]
    with st.expander(tr("Keep or leave out rows"), expanded=bool(filtered)):
        shown = st.multiselect(
            tr("Filter by these columns"),
            others,
            filtered,
            key=f"{key}-filters",
            placeholder=tr("Choose"),
        )
        for column in others:
            kept: list[str] = []
            left: list[str] = []
            if column in shown:
                offered = choices.values.get(column, ())
                unadvised = [value for value in offered if value not in advised.get(column, ())]
                first, second = st.columns(2)
                with first:
                    kept = _several(
                        tr("{column}: keep only", column=column),
                        offered,
                        keep.get(column, []),
                        f"{key}-keep-{column}",
                        placeholder=tr("All"),
                    )
                with second:
                    left = _several(
                        tr("{column}: leave out", column=column),
                        unadvised,
                        chosen.get(column, []),
                        f"{key}-out-{column}",
                        placeholder=tr("None"),
                    )
            keep[column] = kept
            leave_out[column] = ticks.get(column, []) + left


def picked(staged: Staged, key: str) -> dict[str, Any]:
    """The options that narrow and group the file. A simple file offers none, and shows nothing."""
    choices = staged.choices
    options = staged.options
    keep = _in_force(options.keep, list(choices.values))
    leave_out = _in_force(options.leave_out, list(choices.values))
    if choices.to_pick:
        for column, place in zip(choices.to_pick, st.columns(len(choices.to_pick)), strict=True):
            with place:
                keep[column] = _several(
                    capital(column),
                    choices.values.get(column, ()),
                    keep.get(column, []),
                    f"{key}-keep-{column}",
                    placeholder=tr("Type to search"),
                )
    group_by = _grouping(staged, key) if choices.can_group or options.group_by else ()
    _filters(staged, keep, leave_out, key)
    return {
        "keep": _pairs(options.keep, keep),
        "leave_out": _pairs(options.leave_out, leave_out),
        "group_by": group_by,
    }
