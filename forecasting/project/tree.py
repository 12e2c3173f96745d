"""The shape of a budget: what stands under what. `ledger.py` has its figures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.core.series import Side
from forecasting.core.words import REMAINDER, joined
from forecasting.project.lines import Group, Line

REVENUE = "Total revenue"
EXPENDITURE = "Total expenditure"
FINANCING = "Total financing"
BALANCE = "Balance"
ROOTS: dict[Side | None, str] = {
    "revenue": REVENUE,
    "expenditure": EXPENDITURE,
    "financing": FINANCING,
}
_SIDES = {root: side for side, root in ROOTS.items()}
RESERVED = (*ROOTS.values(), BALANCE)
MOST_LEVELS = 40


def remainder_name(total: str) -> str:
    """The name of what a printed total has beyond its lines. Events and choices are saved by it."""
    return total + REMAINDER


class Tree:
    """Each side has a root. A line named as its root is that root's printed figure.

    `children` has the counted nodes under each parent, and `printed` has, for each total that a
    source prints, the lines that it includes there.
    """

    def __init__(self, lines: Iterable[Line], groups: Iterable[Group]) -> None:
        self.lines = {line.name: line for line in lines}
        self.groups = {group.name: group for group in groups}
        self.nodes: dict[str, Line | Group] = {**self.lines, **self.groups}
        self._check()
        self.parents = {
            name: parent for name, node in self.nodes.items() if (parent := self._placed(node))
        }
        self.children = self._children()
        self.printed = self._printed()
        self._printed_in = {n: total for total, names in self.printed.items() for n in names}

    def _check(self) -> None:
        for name in self.groups.keys() & {*self.lines, *RESERVED}:
            raise FiscastError(
                say("A group cannot be named “{name}”: that name is taken.", name=name)
            )
        for field, known in (("parent", self.nodes), ("within", self.lines)):
            for name, node in self.nodes.items():
                chain = [name]
                while above := getattr(node, field, None):
                    if above not in known:
                        raise FiscastError(
                            say(
                                "“{name}” stands under “{parent}”, which is gone.",
                                name=node.name,
                                parent=above,
                            )
                        )
                    if above in chain:
                        circle = joined([*chain, above], " → ")
                        raise FiscastError(
                            say("A line cannot stand under itself: {circle}.", circle=circle)
                        )
                    chain.append(above)
                    node = known[above]
                if len(chain) > MOST_LEVELS:
                    raise FiscastError(
                        say(
                            "“{name}” is over {most} levels deep. Move it up.",
                            name=name,
                            most=MOST_LEVELS,
                        )
                    )

    def _can_be_added(self, name: str) -> bool:
        node = self.nodes[name]
        return node.can_be_added if isinstance(node, Line) else node.side != "driver"

    def _placed(self, node: Line | Group) -> str | None:
        """A node whose parent is on another side stands at the top of its own."""
        if node.name in RESERVED or not self._can_be_added(node.name):
            return None
        parent = node.parent
        if parent and parent not in RESERVED and self._can_be_added(parent):
            return parent if self.nodes[parent].side == node.side else ROOTS.get(node.side)
        return ROOTS.get(node.side)

    def _children(self) -> dict[str, list[str]]:
        """In the order of the lines; a group comes where its first line does."""
        children: dict[str, dict[str, None]] = defaultdict(dict)
        for name in self.lines:
            while name in self.parents and self.nodes[name].counted:
                children[self.parents[name]][name] = None
                name = self.parents[name]
        return {parent: list(names) for parent, names in children.items()}

    def _printed(self) -> dict[str, list[str]]:
        printed: dict[str, list[str]] = defaultdict(list)
        for line in self.lines.values():
            if line.within and line.can_be_added and self.lines[line.within].can_be_added:
                printed[line.within].append(line.name)
        for root, side in _SIDES.items():
            own = self.lines.get(root)
            if not (own and own.counted and own.can_be_added and own.side == side):
                printed.pop(root, None)
            elif root not in printed:
                printed[root] = [n for n in self._lines_below(root) if not self.lines[n].within]
        for name in self.children.keys() & self.lines.keys() - set(RESERVED):
            printed.setdefault(name, [])
        return dict(printed)

    def _lines_below(self, name: str) -> Iterator[str]:
        for line in self.highest_lines(name):
            yield line
            yield from self._lines_below(line)

    def highest_lines(self, name: str) -> Iterator[str]:
        """The lines under a parent, with only groups between."""
        for child in self.children.get(name, ()):
            if child in self.groups:
                yield from self.highest_lines(child)
            else:
                yield child

    def printed_above(self, name: str) -> list[str]:
        """The printed totals that include a line in its source, the nearest first."""
        totals: list[str] = []
        while (name := self._printed_in.get(name, "")) and name not in totals:
            totals.append(name)
        return totals

    def side(self, name: str) -> Side | None:
        return _SIDES[name] if name in _SIDES else self.nodes[name].side

    def printed_sign(self, name: str) -> int:
        """How a line enters the total that prints it."""
        return -1 if name in self.lines and self.lines[name].subtracted else 1

    def sign(self, name: str) -> int:
        """How a node enters its parent. A repayment that is printed as spending takes from financing."""
        totals = self.printed_above(name)
        repaid = totals and self.side(name) == "financing" and self.side(totals[0]) == "expenditure"
        return -self.printed_sign(name) if repaid else self.printed_sign(name)

    def ancestors(self, name: str) -> list[str]:
        """The parents that count the node, the nearest first."""
        above = []
        while name in self.parents and self.nodes[name].counted:
            name = self.parents[name]
            above.append(name)
        return above

    def descendants(self, name: str) -> list[str]:
        """Every node placed under this one, counted or not."""
        below = []
        for other in self.parents:
            above = other
            while above != name and above in self.parents:
                above = self.parents[above]
            if above == name and other != name:
                below.append(other)
        return below
