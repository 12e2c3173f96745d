"""Make parents of the rows that are sums of their siblings, on the strongest evidence first."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from forecasting.core.phrases import say
from forecasting.reading.hierarchy import arithmetic, runs
from forecasting.reading.hierarchy.arithmetic import HAIR, adds_up, varied
from forecasting.reading.hierarchy.asking import question
from forecasting.reading.hierarchy.nodes import (
    CROSS_CUTTING,
    DUPLICATE,
    MARKED,
    SECOND_BREAKDOWN,
    Node,
    in_order,
)
from forecasting.reading.hierarchy.precedence import far_end, innermost
from forecasting.reading.hierarchy.runs import Match
from forecasting.reading.questions import Question

_SHORT_LIST = 40  # rows; among more, some come within a hair of a run by chance
_MANY_PERIODS = 8  # unless they do so in this many periods
_UNNAMED_GAP = 0.04  # the most by which a row with no telling name may miss all the others
_DOMINANT = 0.95  # of a row: a neighbour so large makes the two alike, not one a sum
_MOST_TRIALS = 12  # near sums tried one by one for whether they make another total exact


def _disjoint(matches: list[Match]) -> list[Match]:
    chosen = []
    used: set[Node] = set()
    for match in matches:
        if used.isdisjoint([match.total, *match.parts]):
            chosen.append(match)
            used.update([match.total, *match.parts])
    return chosen


def _detail(nodes: list[Node]) -> int:
    return sum(len(node.family()) for node in nodes)


class Siblings:
    """The rows at one level of one parent, among which sums are looked for."""

    def __init__(
        self, members: list[Node], parents_stated: bool, questions: list[Question]
    ) -> None:
        self.members = members
        self.parent = members[0].parent
        self.parents_stated = parents_stated
        self.questions = questions
        self.released: dict[Node, Node] = {}  # rows indented under a total that they are not in

    def rows(self) -> list[Node]:
        """A row marked as not counted is among them only if it may be a sum."""
        return in_order(
            row
            for row in self.members
            if row.parent is self.parent and row.left_out in ("", MARKED)
        )

    def resolve(self) -> None:
        searches = (
            self._exact,
            self._named_twins,
            self._confirmed,
            self._signed,
            self._named,
            self._unnamed,
        )
        while len(rows := self.rows()) > 1 and not self._complete(rows):
            matches = next(filter(None, (search(rows) for search in searches)), [])
            for match in _disjoint(innermost(matches, rows, self._open)):
                self._adopt(match, rows)
            if not (matches or self._drop_second_breakdowns(rows) or self._drop_crossing(rows)):
                break
        for row, total in self.released.items():
            if row.parent is self.parent and not (row.children or row.firm_side):
                row.move_under(total)
                row.leave_out(SECOND_BREAKDOWN)

    def _complete(self, rows: list[Node]) -> bool:
        parent = self.parent
        return parent is not None and parent.series is not None and adds_up(parent, rows)

    def _open(self, row: Node) -> bool:
        """Whether the row may still become the total of its neighbours."""
        if row.explained or row.must_count or row.series is None:
            return False
        return not self.parents_stated or row.wording.total or row.left_out == MARKED

    def _exact(self, rows: list[Node]) -> list[Match]:
        matches = runs.exact_matches(rows, self._open)
        counted = [row for row in rows if not row.left_out]
        for marked in rows:
            if marked.left_out and counted and self._open(marked):
                others = in_order([*counted, marked])
                matches += runs.exact_matches(others, {marked}.__contains__)
        matches = [match for match in matches if not any(part.left_out for part in match.parts)]
        # In a balanced budget a run equals the totals on both its sides. It belongs to the later
        # one, unless the table begins with the earlier one and so prints its totals first.
        closed = {
            tuple(match.parts): match.total
            for match in matches
            if match.total.position > match.parts[-1].position
        }
        opened = {tuple(match.parts) for match in matches if match.total is rows[0]}
        return [
            match
            for match in matches
            if match.total is rows[0]
            or (
                tuple(match.parts) not in opened
                and closed.get(tuple(match.parts), match.total) is match.total
            )
        ]

    def _named_twins(self, rows: list[Node]) -> list[Match]:
        """A total of a single line, or of a stated group."""
        matches = []
        for before, after in pairwise(rows):
            for total, part in ((after, before), (before, after)):
                named = total.wording.total or total.left_out or part.series is None
                if not named or not self._open(total) or part.left_out or part.wording.total:
                    continue
                if runs.believable(total, [part]) and adds_up(total, [part]):
                    matches.append(Match(total, [part]))
        return matches

    def _confirmed(self, rows: list[Node]) -> list[Match]:
        """Near sums that, once their parts are out of the way, let another total add up exactly."""
        if len(rows) > runs.LONG_LIST:
            return []
        near = [match for _, match in runs.near_matches(rows, self._open)]
        near.sort(key=lambda match: len(match.parts) == 1 and match.parts[0].explained)
        for trial in [_disjoint(near), *([match] for match in near[:_MOST_TRIALS])]:
            inside = {part for match in trial for part in match.parts}
            rest = [row for row in rows if row not in inside]
            if not trial or len(rest) < 2:
                continue
            if self._complete(rest):
                return trial
            outer = runs.exact_matches(rest, self._open)
            summed = {part for match in outer for part in match.parts}
            if confirmed := [match for match in trial if match.total in summed]:
                return confirmed
        return []

    def _signed(self, rows: list[Node]) -> list[Match]:
        if any(row.fact("subtracted") for row in rows):
            return []
        return runs.signed_matches(rows, self._open)

    def _named(self, rows: list[Node]) -> list[Match]:
        """The smallest totals first, as a larger one may need them among its parts."""
        matches = runs.named_matches(rows, self._open)
        inner = [match for match in matches if not match.total.wording.whole_side]
        return inner or matches

    def _unnamed(self, rows: list[Node]) -> list[Match]:
        if len(rows) > runs.LONG_LIST:
            return []
        matches = []
        for gap, match in runs.near_matches(rows, self._open):
            total = match.total
            parts = match.parts
            if len(parts) < 2 or total.parts or not varied(total):
                continue
            if max(part.size for part in parts) > _DOMINANT * total.size:
                continue
            telling = len(rows) <= _SHORT_LIST or np.count_nonzero(total.filled) >= _MANY_PERIODS
            sums_all = len(parts) == len(rows) - 1 and total in (rows[0], rows[-1])
            if gap <= HAIR and (telling or sums_all):
                matches.append(match)
            elif gap <= _UNNAMED_GAP and sums_all and len(parts) > 2:
                named_like_a_line = total.wording.likely_side is not None
                if self.parent is None and not named_like_a_line:
                    matches.append(match._replace(doubtful=True))
        return matches

    def _adopt(self, match: Match, rows: list[Node]) -> None:
        total = match.total
        indented = total.parts
        for child in indented:
            if child.of_which:
                child.leave_out(SECOND_BREAKDOWN)
            else:
                child.move_under(self.parent)
                self.members.append(child)
                self.released[child] = total
        for part in [*match.parts, *self._idle_beyond(match, rows)]:
            part.move_under(total)
        for part in match.flipped:
            part.subtracted = True
        # A row that the total leaves out, and that is printed again below it, counts there.
        for part in match.parts if indented else ():
            rest = [other for other in match.parts if other is not part]
            if any(adds_up(part, [child]) for child in indented) and adds_up(total, rest):
                part.leave_out(DUPLICATE)
        total.explained = True
        total.left_out = ""
        if match.doubtful:
            self.questions.append(
                question(
                    say(
                        "“{total}” was taken for the total of the other rows, which come within a few "
                        "per cent of it. If it is a line of its own, say so (--sums ignore).",
                        total=total.name,
                    ),
                    [total],
                )
            )

    def _idle_beyond(self, match: Match, rows: list[Node]) -> list[Node]:
        """Rows at a run's far end that have no recent figures, and so could not show in the sum."""
        at, step = far_end(match, rows)
        end = rows[at]
        at += step
        idle = []
        while 0 <= at < len(rows) and not rows[at].size and rows[at].above == end.above:
            if rows[at].parent is not self.parent or rows[at].wording.collective:
                break
            idle.append(rows[at])
            at += step
        return idle

    def _drop_second_breakdowns(self, rows: list[Node]) -> bool:
        """Of two breakdowns of one total, the more detailed counts."""
        if self.parents_stated or not any(row.explained for row in rows):
            return False
        counted = [row for row in rows if not row.left_out]
        matches = runs.exact_matches(counted or rows, lambda row: row.explained)
        matches = [match for match in _disjoint(matches) if _may_be_second(match)]
        for match in matches:
            first = match.total.parts
            stated = any(part.stated_parent for part in first)
            finer = _detail(match.parts) > _detail(first) or all(part.of_which for part in first)
            for part in first if finer and not stated else match.parts:
                part.leave_out(SECOND_BREAKDOWN)
            for part in match.parts:
                part.move_under(match.total)
        return bool(matches)

    def _drop_crossing(self, rows: list[Node]) -> bool:
        """Leave out a named total that repeats a row, or adds up rows from here and there."""
        if len(rows) > runs.LONG_LIST:
            return False
        for total in reversed(rows):
            if total.wording.total and self._open(total) and not (total.parts or total.left_out):
                others = [row for row in rows if row is not total and not row.left_out]
                if reason := _counted_elsewhere(total, others):
                    total.leave_out(reason)
                    return True
        return False


def _counted_elsewhere(total: Node, others: list[Node]) -> str:
    """The reason to leave the total out, if rows among or under the others make it up."""
    side = total.firm_side
    alike = [row for row in others if side is None or row.firm_side in (None, side)]
    summed = arithmetic.subset_making(total, [node for row in alike for node in row.family()])
    if len(summed) == 1:
        same_side = summed[0].wording.likely_side == total.wording.likely_side
        return DUPLICATE if same_side or total.wording.bare_total else ""
    return CROSS_CUTTING if summed and not total.wording.grand else ""


def _may_be_second(match: Match) -> bool:
    """Not so if the run is the other side of a balanced budget."""
    side = match.total.firm_side
    sides = {part.stated_side or part.wording.likely_side for part in match.parts} - {None}
    if match.total.series is None or any(part.must_count for part in match.parts):
        return False
    return side is None or not sides or side in sides


def _explain(parent: Node) -> None:
    """Note whether a parent's children add up to it, if need be with some taken off."""
    parts = in_order(parent.parts)
    if parent.series is None:
        parent.values = arithmetic.sum_of(parts) if parts else np.zeros_like(parent.values)
    elif adds_up(parent, parts):
        parent.explained = True
    elif not any(part.fact("subtracted") for part in parts):
        for part in arithmetic.taken_off(parent, parts):
            part.subtracted = True
            parent.explained = True


def _comparable(nodes: list[Node], scopes: dict[Node, str]) -> list[list[Node]]:
    """The nodes in lists of one calendar, one country and, if all state theirs, one side."""
    by_side = all(node.stated_side not in (None, "financing") for node in nodes)
    lists = defaultdict(list)
    for node in nodes:
        series = next(member.series for member in node.family() if member.series is not None)
        side = node.stated_side if by_side else None
        lists[series.calendar, scopes.get(node), side].append(node)
    return list(lists.values())


def link_sums(
    nodes: list[Node], scopes: dict[Node, str], parents_stated: bool, questions: list[Question]
) -> None:
    """Work from the deepest level up. `scopes` keeps the countries of a panel apart."""
    roots = [node for node in nodes if node.parent is None and node.is_amount]
    parents = [node for root in roots for node in root.family() if node.children]
    for parent in reversed(parents):
        if parent.series is not None:
            _explain(parent)
        if not parents_stated:
            children = [child for child in parent.children if child.is_amount]
            for members in _comparable(children, scopes):
                Siblings(members, parents_stated, questions).resolve()
        _explain(parent)
    for members in _comparable(roots, scopes):
        Siblings(members, parents_stated, questions).resolve()
