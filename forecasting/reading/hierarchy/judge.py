"""Test the proposed tree against the file's own totals and balance, and take the best rival."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say
from forecasting.core.series import Side
from forecasting.reading.hierarchy import arithmetic
from forecasting.reading.hierarchy.arithmetic import adds_up, fits_in, sum_of, telling
from forecasting.reading.hierarchy.asking import question
from forecasting.reading.hierarchy.nodes import (
    BALANCE,
    BELOW_TOTAL,
    MEMO,
    Node,
    in_order,
    quoted,
    tops,
)
from forecasting.reading.questions import Question
from forecasting.reading.vocabulary import any_of

_MOST_RIVALS = 60  # rows among which every pair of changes is tried
_SIGNS: dict[Side | None, int] = {"revenue": 1, "expenditure": -1}
_PARTIAL_BALANCE = any_of(
    r"prima\w+|operating|current|courant|corr?i?ente|structur\w+|cyclical\w*|non|excl\w*|hors"
    "|ordinary|revenue|capital|domestic|opening|closing|cash|tresorerie|before|sin|sem"
)
Reweighting = tuple[Node, int]  # a row, and the weight that it would have in a sum: 1, -1 or 0


def _mending(
    total: Node, weights: dict[Node, int], rivals: list[Reweighting]
) -> Iterator[list[Reweighting]]:
    """The sets of one or two changes after which the weighted rows add up to the total."""
    summed = np.sum([weight * row.filled for row, weight in weights.items()], axis=0)
    at = int(np.abs(total.filled).argmax())
    slack = arithmetic.allowance(np.abs(total.filled), len(weights) + 1, total.rounding)
    effects = [(weight - weights.get(row, 0)) * row.filled for row, weight in rivals]
    live = total.filled != 0
    for count in (1, 2) if len(rivals) <= 2 * _MOST_RIVALS else (1,):
        for chosen in combinations(range(len(rivals)), count):
            if abs(total.filled[at] - summed[at] - sum(effects[i][at] for i in chosen)) > slack[at]:
                continue
            gaps = np.abs(total.filled - summed - sum(effects[i] for i in chosen))
            is_distinct = len({rivals[i][0] for i in chosen}) == count
            if is_distinct and (gaps <= slack)[live].mean() >= arithmetic.AGREEING:
                yield [rivals[i] for i in chosen]


def _may_join(row: Node, total: Node) -> bool:
    is_loose = row.left_out in ("", BELOW_TOTAL) and not row.stated_parent
    same_side = row.side in (None, total.side) or not total.side
    return row.is_amount and is_loose and same_side and not row.contains(total) and row.size > 0


def _release(row: Node, total: Node) -> None:
    """A row that is no part of its total is a detail of the row before, or stands beside the total."""
    before = [part for part in in_order(total.parts) if part.position < row.position][-1:]
    if before and not before[0].children and row.size < before[0].size:
        row.move_under(before[0])
    elif total.parent or not total.wording.grand:
        row.move_under(total.parent)
    else:
        row.leave_out(MEMO)


def mend_totals(nodes: list[Node], notes: list[str]) -> None:
    """Move, turn or take in a row or two where that makes a printed total add up. Inner ones first."""
    printed = [node for top in nodes if top.parent is None for node in top.family()]
    for total in reversed(printed):
        parts = total.parts
        if total.series is None or not (parts and telling(total)) or adds_up(total, parts):
            continue
        weights = {part: -1 if part.subtracted else 1 for part in parts}
        free = [part for part in parts if part.size and not part.stated_parent]
        beside = total.parent.children if total.parent else [n for n in nodes if not n.parent]
        beside = [row for row in beside if _may_join(row, total)]
        rivals = [(part, 0) for part in free if len(parts) > 1]
        rivals += [(part, -weights[part]) for part in free]
        rivals += [(row, 1) for row in beside[:_MOST_RIVALS]]
        changes = next(_mending(total, weights, rivals), [])
        for row, weight in changes:
            row.subtracted = weight < 0
            if not weight:
                _release(row, total)
            elif row not in weights:
                row.move_under(total)
                row.take_side(row.side or total.side)
                row.count_in()
        if changes:
            lines = quoted(row for row, _ in changes)
            notes.append(
                say("Placed so that “{total}” adds up: {lines}.", total=total.name, lines=lines)
            )


def ask_about_excess(nodes: list[Node], questions: list[Question]) -> None:
    """Lines that come to less than their total are a partial breakdown. More is a fault."""
    printed = [node for node in nodes if node.series and node.counts and node.positive]
    if exceeded := [total for total in printed if not fits_in(total, total.parts)]:
        text = say(
            "The lines under these totals come to more than is printed, so one may be counted "
            "twice or belong elsewhere. The printed figures were kept: {lines}.",
            lines=quoted(exceeded),
        )
        questions.append(question(text, exceeded))


def _weight(row: Node) -> int:
    """How a row at the top of its side enters the balance."""
    turned = row.subtracted != (row.printing == "negative")
    return _SIGNS.get(row.side, 0) * (-1 if turned else 1) if row.counts else 0


def _budget(nodes: list[Node]) -> dict[Node, int]:
    """The balance as weighted rows. Financing is taken out of the totals that print it."""
    weights = {row: _weight(row) for row in tops(nodes) if _weight(row)}
    for top, weight in list(weights.items()):
        for row in top.family()[1:]:
            if (
                row.side == "financing"
                and row.counts
                and row.parent
                and row.parent.side == top.side
            ):
                weights[row] = weight if row.subtracted else -weight
    return weights


def _reproduces(balance: Node, weights: dict[Node, int]) -> bool:
    made: Floats = np.sum([weight * row.filled for row, weight in weights.items()], axis=0)
    slack = 0.5 * balance.rounding * (len(weights) + 1) + arithmetic.HAIR * np.abs(balance.filled)
    live = balance.filled != 0
    return any(  # a deficit may be printed as a positive number
        (np.abs(balance.filled - sign * made) <= slack)[live].mean() >= arithmetic.AGREEING
        for sign in (1, -1)
    )


def _rivals_for_balance(nodes: list[Node], balance: Node) -> list[Reweighting]:
    """Borrowing never joins the budget, and a balance says nothing of the rows below it."""
    rivals = []
    for row in [n for n in nodes if n.parent is None and n.is_amount and n.size][:_MOST_RIVALS]:
        if row.left_out not in ("", BELOW_TOTAL) or row.stated_side or row.wording.financing:
            continue
        if not _weight(row):
            rivals += [(row, 1), (row, -1)]
        elif row.position < balance.position and not (row.firm_side or row.wording.grants):
            rivals += [(row, 0), (row, -_weight(row))]
    return rivals


def reconcile_balance(
    nodes: list[Node], notes: list[str], questions: list[Question]
) -> Node | None:
    """Make revenue less spending the printed overall balance, if a change or two will. Returns it."""
    balances = [
        row
        for row in reversed(nodes)
        if row.left_out == BALANCE and row.size and row.wording.balance
        if not _PARTIAL_BALANCE.search(row.wording.core)
    ]
    weights = _budget(nodes)
    if not balances or not weights:
        return None
    as_printed = {row: weight for row, weight in weights.items() if row.parent is None}
    for balance in balances:
        if _reproduces(balance, weights):
            return balance
    if any(_reproduces(balance, as_printed) for balance in balances):
        return None  # it counts borrowing, and so is not the overall balance
    for balance in filter(telling, balances):
        if changes := next(_mending(balance, weights, _rivals_for_balance(nodes, balance)), []):
            for row, weight in changes:
                if weight:
                    row.take_side("revenue" if weight > 0 else "expenditure")
                    row.count_in()
                    row.printing = "as-printed" if row.positive else row.printing
                else:
                    row.leave_out(MEMO)
            lines = quoted(row for row, _ in changes)
            notes.append(
                say("Placed so that “{total}” adds up: {lines}.", total=balance.name, lines=lines)
            )
            return balance
    if {row.side for row in weights} >= _SIGNS.keys():
        text = say(
            "Revenue less expenditure does not come to the printed “{balance}”. A line may be "
            "missing, counted twice or on the wrong side.",
            balance=balances[0].name,
        )
        questions.append(question(text, balances[:1]))
    return balances[0]


def turn_negative_sides(nodes: list[Node], questions: list[Question]) -> None:
    """Accounts may print all spending, or all revenue, with a minus."""
    for side in _SIGNS:
        rows = [row for row in tops(nodes) if row.side == side and row.size]
        if rows and not any(row.subtracted for row in rows) and (sum_of(rows) <= 0).all():
            is_alone = len(tops(nodes)) == 1 and not rows[0].children
            if is_alone or all(row.wording.refund or row.wording.net for row in rows):
                continue
            for member in (member for row in rows for member in row.family()):
                member.printing = "negative"
            text = say(
                "A whole side of the budget is printed negative, so its sign was turned: {lines}.",
                lines=quoted(rows),
            )
            questions.append(question(text, rows, "negative", "as-printed"))
