"""Which side of the budget each node is on."""

from collections import Counter

from forecasting.core.phrases import say, template
from forecasting.core.series import Side
from forecasting.reading.hierarchy.arithmetic import adds_up
from forecasting.reading.hierarchy.asking import question
from forecasting.reading.hierarchy.nodes import BALANCE, CROSS_CUTTING, Node, quoted, tops
from forecasting.reading.hierarchy.wording import wording_of
from forecasting.reading.questions import Question

_BUDGET_SIDES: tuple[Side, ...] = ("revenue", "expenditure")
_CLEAR_MAJORITY = 2 / 3  # of the lines, whose names then give their side to the rest


def block_side(node: Node) -> Side | None:
    """The side named by the nearest heading that says nothing else, such as "Expenditure"."""
    sides = (wording_of(label).plain_side for label in reversed(node.above))
    return next(filter(None, sides), None)


def table_side(node: Node) -> Side | None:
    """The side named by the headings of the label columns, or by the title."""
    context = node.raw.context if node.raw else ()
    sides = (wording_of(text).said_side or wording_of(text).plain_side for text in context)
    return next(filter(None, sides), None)


def _agreed(sides: list[Side | None]) -> Side | None:
    distinct = set(sides) - {None}
    if len(distinct) > 1:
        distinct -= {"financing"}
    return distinct.pop() if len(distinct) == 1 else None


def _is_financing(node: Node) -> bool:
    if node.stated_side:
        return node.stated_side == "financing"
    if node.wording.financing:
        return True
    parts = node.parts
    if not parts or node.firm_side or not all(map(_is_financing, parts)):
        return False
    return node.series is None or adds_up(node, parts)


def _shown_side(top: Node) -> Side | None:
    """The side that the layout leaves little doubt about."""
    family = top.family()
    printed = [node for node in family if node.series is not None]
    return (
        top.wording.plain_side
        or block_side(top)
        or _agreed([node.wording.plain_side for node in family if not _is_financing(node)])
        or table_side(printed[0])
    )


def _likely_side(top: Node) -> Side | None:
    """The side that the names suggest: its own, its headings', or most of its descendants'."""
    labels = [wording_of(label) for label in (top.label, *top.above)]
    said = next(filter(None, (label.said_side for label in labels)), None)
    if said or not top.children:
        return said or next(filter(None, (label.likely_side for label in labels)), None)
    votes = Counter(filter(None, (node.wording.likely_side for node in top.family())))
    side, count = votes.most_common(1)[0] if votes else (None, 0)
    return side if count >= _CLEAR_MAJORITY * votes.total() else None


def _title_suggests_revenue(top: Node) -> bool:
    context = top.raw.context if top.raw else ()
    return any(wording_of(text).likely_side == "revenue" for text in context)


def _guess_from_names(
    unsided: list[Node], shown: set[Side | None], questions: list[Question]
) -> None:
    """A side guessed for only a few lines would make a total of just those, so it is not kept."""
    guesses = {top: _likely_side(top) for top in unsided}
    sides = (shown | set(guesses.values())) & set(_BUDGET_SIDES)
    weights = {top: len(top.family()) for top in unsided}
    named = sum(weights[top] for top in unsided if guesses[top]) / sum(weights.values())
    if "expenditure" not in sides and all(map(_title_suggests_revenue, unsided)):
        for top in unsided:
            top.side = "revenue"
        return
    if named < 0.5 and not shown & set(_BUDGET_SIDES):
        return
    for top in unsided:
        top.side = guesses[top]
    rest = [top for top in unsided if top.side is None]
    if rest and len(sides) == 1 and named >= _CLEAR_MAJORITY:
        (side,) = sides
        for top in rest:
            top.side = side
        if side == "revenue":
            text = template("Taken for revenue, as most of the other lines are: {lines}.")
        else:
            text = template("Taken for expenditure, as most of the other lines are: {lines}.")
        other = "expenditure" if side == "revenue" else "revenue"
        questions.append(question(say(text, lines=quoted(rest)), rest, str(side), other, "memo"))


def _split_mixed_totals(nodes: list[Node]) -> None:
    """A row that adds revenue to spending, or takes one from the other, is on neither side."""
    for node in nodes:
        parts = node.parts
        if node.series is None or node.firm_side or any(part.stated_parent for part in parts):
            continue
        if {part.firm_side or block_side(part) for part in parts} >= set(_BUDGET_SIDES):
            node.leave_out(BALANCE if any(part.subtracted for part in parts) else CROSS_CUTTING)
            for part in parts:
                part.move_under(node.parent)
                part.subtracted = False


def _hand_down(top: Node) -> None:
    for node in top.family()[1:]:
        inherited = node.parent.side if node.parent else None
        if inherited in _BUDGET_SIDES and _is_financing(node) and node.is_amount:
            node.side = "financing"
        else:
            node.side = node.stated_side or inherited


def assign_sides(
    nodes: list[Node], chosen: Side | None, panel: bool, questions: list[Question]
) -> None:
    """`chosen` is the user's side for lines that state none. A panel's sides are not guessed."""
    _split_mixed_totals(nodes)
    roots = [node for node in nodes if node.parent is None]
    guessing = not panel and not any(node.fact("side") for node in nodes)
    for top in roots:
        if top.side or not top.is_amount or top.left_out in (BALANCE, CROSS_CUTTING):
            continue
        stated = _agreed([node.stated_side for node in top.family()])
        if (guessing or chosen) and chosen != "driver" and _is_financing(top):
            top.side = "financing"
        elif stated == "financing" and not _is_financing(top):
            top.side = chosen or _shown_side(top)
        else:
            top.side = stated or chosen or (_shown_side(top) if guessing else None)
    counted = tops(nodes)
    unsided = [top for top in counted if top.side is None]
    if guessing and unsided:
        _guess_from_names(unsided, {top.side for top in counted}, questions)
    for top in roots:
        _hand_down(top)


def subtract_repayments(nodes: list[Node]) -> None:
    """Repayments printed positive reduce financing, unless the figures show them added."""
    if any(node.fact("subtracted") for node in nodes):
        return
    for node in nodes:
        if node.side != "financing" or node.subtracted or not node.positive:
            continue
        if not node.wording.refund or node.wording.net:
            continue
        above = list(node.ancestors())
        if any(other.side != "financing" or other.wording.refund for other in above):
            continue
        parent = node.parent
        shown_added = parent and parent.series and node.size and adds_up(parent, parent.parts)
        node.subtracted = not shown_added


def note_unsided(nodes: list[Node], questions: list[Question]) -> None:
    counted = tops(nodes)
    unsided = [top for top in counted if top.side is None]
    if unsided and any(top.side in _BUDGET_SIDES and not top.stated_side for top in counted):
        text = say("In no total, as nothing tells their side: {lines}.", lines=quoted(unsided))
        questions.append(question(text, unsided, "memo", "revenue", "expenditure", "financing"))
