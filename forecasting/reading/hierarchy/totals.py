"""Rows that are totals by their name, whether or not they add up, and the rows below them."""

from collections import Counter

import numpy as np

from forecasting.core.phrases import say
from forecasting.core.series import Side
from forecasting.reading.hierarchy.arithmetic import adds_up, fits_in, share_of
from forecasting.reading.hierarchy.asking import question
from forecasting.reading.hierarchy.nodes import (
    BELOW_TOTAL,
    DUPLICATE,
    SECOND_BREAKDOWN,
    Node,
    quoted,
    tops,
)
from forecasting.reading.hierarchy.sides import block_side
from forecasting.reading.hierarchy.wording import wording_of
from forecasting.reading.questions import Question
from forecasting.reading.vocabulary import any_of

# What is often printed after a side's total, as an addition to it.
_ADDITIONS = {
    "revenue": any_of(
        "other (?:revenues?|receipts)|autres recettes|otros ingresos|outras receitas"
    ),
    "expenditure": any_of(
        "net lending|prets nets|other (?:expenditures?|spending|expenses)|autres depenses"
        "|otros gastos|outras despesas"
    ),
}
_FAIR_SHARE = (0.75, 1.25)  # of a total that its likely parts make up, where the name is unsure


def _speaks_for_heading(row: Node) -> bool:
    if not row.above or not row.wording.total:
        return False
    return row.wording.bare_total or row.wording.subject == wording_of(row.above[-1]).subject


def _ends_block(total: Node, row: Node, confined: bool) -> bool:
    """Whether a row lies beyond what the total can cover."""
    if confined and row.above[: len(total.above)] != total.above:
        return True
    if block_side(row) != block_side(total) and block_side(row) not in (None, total.firm_side):
        return True
    side = total.firm_side or block_side(total)
    if side and row.firm_side not in (None, side):
        return row.firm_side != "financing" or row.wording.whole_side
    if not total.wording.grand and not confined:
        return row.wording.total or row.explained
    if row.wording.bare_total and total.wording.bare_total:
        return row.wording.core == total.wording.core and row.above == total.above
    return row.wording.grand and row.size > total.size


def _block(total: Node, rows: list[Node], at: int, step: int, confined: bool) -> list[Node]:
    """The rows still without a parent on one side of the total, nearest first."""
    block: list[Node] = []
    for place in range(at + step, len(rows) if step > 0 else -1, step):
        row = rows[place]
        if row.parent is not None or row.left_out:
            continue
        if row.stated_side and total.stated_side and row.stated_side != total.stated_side:
            continue
        if _ends_block(total, row, confined):
            # Grants after the revenue total are not the first lines of the expenditure block.
            while block and row.firm_side == "revenue" and step < 0 and _adds_to(row, block[-1]):
                block.pop()
            break
        if step > 0 and row.wording.grand:
            break
        block.append(row)
    return block


def _adds_to(total: Node, row: Node) -> bool:
    """Whether the row is named like something that comes on top of this total."""
    side = total.side or total.firm_side or ""
    if side == "revenue" and row.wording.grants:
        included = any(part.wording.grants for part in total.family()[1:])
        return not included and not row.wording.said_side
    return side in _ADDITIONS and bool(_ADDITIONS[side].search(row.wording.text))


def _is_fair_share(total: Node, block: list[Node]) -> bool:
    least, most = _FAIR_SHARE
    return least <= share_of(total, block) <= most


def _parts_by_name(total: Node, rows: list[Node], at: int, confined: bool) -> list[Node]:
    before = _block(total, rows, at, -1, confined)
    if total.parts:
        follows_parts = total.parts[0].position < total.position
        if not (total.wording.total and total.wording.whole_side and follows_parts):
            return []
        return [row for row in before if not _adds_to(total, row) and not row.wording.financing]
    after = _block(total, rows, at, 1, confined)
    if confined and _speaks_for_heading(total):
        return before or after
    if total.wording.total and total.wording.grand:
        if total.stated_side and not fits_in(total, before):
            return [] if any(row.size > total.size for row in before) else before
        if before and after and _is_fair_share(total, before + after):
            return before if _is_fair_share(total, before) else before + after
        return before or after
    for block in (before, after) if total.wording.total else (after, before):
        alike = all(row.wording.likely_side == total.firm_side for row in block)
        if len(block) > 1 and _is_fair_share(total, block):
            return block
        if block and total.wording.whole_side and alike and fits_in(total, block):
            return block
    return []


def link_named_totals(nodes: list[Node], questions: list[Question]) -> None:
    """Give the totals that no arithmetic explained the rows that their name and place imply."""
    rows = tops(nodes)
    labels = Counter(node.wording.core for node in nodes)
    places = {
        row: at
        for at, row in enumerate(rows)
        if (row.wording.total or row.wording.whole_side) and row.series and not row.must_count
    }
    confined = {
        row: bool(row.above)
        and (
            labels[row.wording.core] > 1
            or (_speaks_for_heading(row) and not (row.wording.grand and row is rows[-1]))
        )
        for row in places
    }
    for total in sorted(places, key=lambda row: row.wording.grand and not confined[row]):
        if total.parent is not None or (total.stated_side and not total.wording.grand):
            continue
        parts = _parts_by_name(total, rows, places[total], confined[total])
        for part in parts:
            part.move_under(total)
        if parts and not total.wording.grand and not _speaks_for_heading(total):
            questions.append(
                question(
                    say(
                        "“{total}” was taken for the total of {lines}, although they do not add up to "
                        "it.",
                        total=total.name,
                        lines=quoted(parts),
                    ),
                    [total],
                )
            )
    unexplained = [
        row
        for row in places
        if row.parent is None and not row.children and not row.stated_side and not row.wording.grand
        if row.wording.total and not confined[row]
    ]
    if unexplained and len(rows) > len(places):
        questions.append(
            question(
                say(
                    "Named as totals, but counted as lines, since no rows add up to them: {lines}. "
                    "Leave out any whose parts are in the file.",
                    lines=quoted(unexplained),
                ),
                unexplained,
                "counted",
                "memo",
            )
        )


def _covers_side(total: Node) -> bool:
    """Whether it is named as the whole side, or as the table itself is."""
    if total.series is None or not total.parts:
        return False
    titles = [*total.above[:1], *(total.raw.context if total.raw else ())]
    subjects = {wording_of(title).subject for title in titles if wording_of(title).said_side}
    return total.wording.grand or total.wording.subject in subjects


def _drop_repeated_totals(rows: list[Node]) -> None:
    """The same total printed twice, as after each of two classifications, counts once."""
    seen: dict[tuple[Side | None, str], Node] = {}
    for row in rows:
        if row.series is None or not row.parts or not row.wording.collective:
            continue
        first = seen.setdefault((row.side, f"{np.abs(row.filled).max():.3g}"), row)
        if first is not row and adds_up(first, [row]) and not row.must_count:
            row.leave_out(DUPLICATE)
            for child in row.children:
                child.leave_out(SECOND_BREAKDOWN)


def _is_local(total: Node) -> bool:
    """Whether a bare "Total" is only a subtotal, or that of one heading."""
    if total.wording.core.startswith("sub"):
        return True
    if not total.wording.bare_total or not total.above or wording_of(total.above[-1]).said_side:
        return False
    return all(part.above[: len(total.above)] == total.above for part in total.parts)


def _rows_below(total: Node, rows: list[Node]) -> list[Node]:
    """The later rows of its side, and those of no side until the other side begins."""
    below = []
    sides = {None, total.side}
    for row in rows[rows.index(total) + 1 :]:
        if row.side in sides:
            below.append(row)
        elif row.side != "financing":
            sides = {total.side}
    return below


def leave_out_below_totals(nodes: list[Node]) -> None:
    """Below a grand total, only what is named like an addition to it is counted."""
    _drop_repeated_totals(tops(nodes))
    rows = tops(nodes)
    grand = [row for row in rows if _covers_side(row) and not _is_local(row)]
    per_side = Counter(row.side for row in grand)
    # Several on one side are the totals of regions or funds, and none of them is the grand total.
    for total in (row for row in grand if per_side[row.side] == 1):
        for row in _rows_below(total, rows):
            if row.left_out or row.must_count or row.series is None or row in grand:
                continue
            for member in row.family():
                member.side = member.side or total.side
            if not _adds_to(total, row):
                row.leave_out(BELOW_TOTAL)


def ask_about_memos(nodes: list[Node], questions: list[Question]) -> None:
    memos = [row for row in nodes if row.left_out == BELOW_TOTAL and row.parent is None]
    for side in dict.fromkeys(row.side for row in memos):
        own = [row for row in memos if row.side == side]
        above = [row for row in tops(nodes) if row.side == side and _covers_side(row)]
        text = say(
            "Left out as memo items, since they stand below “{total}”: {lines}. Count any "
            "of them that comes on top of that total.",
            total=above[0].name if above else "",
            lines=quoted(own),
        )
        questions += [question(text, own, "memo", "counted")] if above else []
