"""The structure that the layout and the labels show, before any sums are looked for."""

import re
from collections import defaultdict

from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.arithmetic import adds_up, fits_in
from forecasting.reading.hierarchy.codes import link_codes
from forecasting.reading.hierarchy.nodes import BALANCE, CROSS_CUTTING, MEMO, Node
from forecasting.reading.hierarchy.wording import wording_of

_QUALIFIED = re.compile(r"(.+)(: | \| | [-–] |, (?=of which|dont))\S.*")
_EVERY = "\0"  # stands for "Total" in a row's key, however the file writes it


def _link(row: Node, parent: Node | None) -> None:
    if parent is not None and not row.stated_parent and not row.contains(parent):
        row.move_under(parent)


def _link_indents(rows: list[Node]) -> None:
    """An indented row, or one whose outer label is a row of its own, stands under that row."""
    by_series = {row.raw: row for row in rows}
    by_path = {(*row.above, row.label): row for row in rows}
    for row in rows:
        parent = by_series.get(row.raw.parent) if row.raw else None
        if parent is None and row.raw and row.raw.keep > 1:
            parent = by_path.get(row.above)
        # A total is often indented further than the rows that it adds up.
        while parent is not None and row.wording.total and not fits_in(parent, [row]):
            parent = parent.parent
        _link(row, parent)


def _link_of_which(rows: list[Node]) -> None:
    """An "of which" row that is not indented under its whole belongs to the row before it."""
    latest: dict[Node | None, Node] = {}
    for row in rows:
        level = row.parent
        whole = latest.get(level)
        if row.of_which and whole is not None:
            # A heading "of which:" does not show where its rows end, but their size does.
            own_label = words.OF_WHICH.match(row.wording.text)
            if (own_label and (level is None or fits_in(whole, [row]))) or (
                not row.wording.total and fits_in(whole, [*whole.parts, row])
            ):
                _link(row, whole)
        if row.parent is level and (whole is not None or not row.of_which):
            latest[level] = row


def _link_dimensions(rows: list[Node]) -> None:
    """With several label columns, "Excise | Total" is the parent of "Excise | Beer"."""
    keyed = {}
    for row in rows:
        if row.raw and row.raw.keep > 1:
            labels = (*row.above, row.label)
            keyed[tuple(_EVERY if wording_of(part).all_members else part for part in labels)] = row
    if not any(_EVERY in key for key in keyed):
        return
    margins = set()
    for key, row in keyed.items():
        wider = [(*key[:at], _EVERY, *key[at + 1 :]) for at in reversed(range(len(key)))]
        wider += [key[:at] + (_EVERY,) * (len(key) - at) for at in reversed(range(len(key)))]
        totals = [keyed[other] for other in wider if other != key and other in keyed]
        if len(key) > 1 and key[-1] != _EVERY:
            totals += [keyed[(_EVERY,)]] if (_EVERY,) in keyed else []
        if totals and row.parent is None:
            _link(row, totals[0])
        margins.update(totals)
    for row in keyed.values():
        if row in margins and not row.children:
            row.leave_out(CROSS_CUTTING)
    for row in reversed(keyed.values()):
        if row.children and all(child.left_out == CROSS_CUTTING for child in row.children):
            row.leave_out(CROSS_CUTTING)


def _link_qualified_names(rows: list[Node]) -> None:
    """A name such as "Excise: beer" stands under "Excise" or "Total excise"."""
    matches = {row: match for row in rows if (match := _QUALIFIED.fullmatch(row.label))}
    if not matches:
        return
    wholes = {(row.above, row.wording.subject): row for row in rows}
    families = defaultdict(list)
    for row, match in matches.items():
        whole = wholes.get((row.above, wording_of(match[1]).subject))
        if whole is None or whole is row or whole.must_count or whole.parent is not row.parent:
            continue
        if whole.stated_side == row.stated_side and wording_of(match[1]).subject:
            families[whole].append(row)
    for whole, parts in families.items():
        dashed = any(matches[part][2].strip() in "-–" for part in parts)
        believed = whole.wording.total or not dashed
        if adds_up(whole, parts) or (believed and whole.size and fits_in(whole, parts)):
            for part in parts:
                _link(part, whole)


def _set_aside(row: Node) -> None:
    """Leave out a memo item or a balance."""
    if row.fact("memo") or words.MEMO.match(row.wording.text):
        row.leave_out(MEMO)
    elif row.wording.balance and row.stated_side is None and not row.stated_parent:
        parent = row.parent
        if parent and (parent.wording.financing or adds_up(parent, parent.parts)):
            return
        row.leave_out(BALANCE)
        row.move_under(None)
        for child in list(row.children):
            if not child.stated_parent and (child.firm_side or child.wording.financing):
                child.move_under(None)


def link_outline(rows: list[Node], parents_stated: bool) -> None:
    amounts = [row for row in rows if row.is_amount]
    if not any(row.fact("subtracted") for row in rows):
        for row in amounts:
            row.subtracted = row.wording.less and row.positive
    if not parents_stated:
        _link_indents(amounts)
        link_codes(amounts)
        _link_of_which(amounts)
        _link_dimensions(amounts)
        _link_qualified_names(amounts)
    for row in amounts:
        _set_aside(row)
