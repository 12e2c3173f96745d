"""The tree while it is being worked out: a node for each outturn series and each heading."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.roles import Role
from forecasting.core.series import Nature, Series, Side
from forecasting.reading import vocabulary as words
from forecasting.reading.hierarchy.wording import Wording, wording_of
from forecasting.reading.line_plans import Printing
from forecasting.reading.meaning.assembly import STOCK_ROLES, FileSeries
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.messages import some_quoted
from forecasting.reading.tables.raw_series import RawSeries

_PERIODS = 36  # the latest periods compared: older ones often follow another classification
_MOST_DECIMALS = 4  # figures with more were not rounded for printing

# Why a row is not counted. These are compared, and never shown.
MARKED = "is marked so"
MEMO = "is a memo item"
BALANCE = "is a balance"
SECOND_BREAKDOWN = "belongs to a second breakdown of a total"
DUPLICATE = "repeats another row"
CROSS_CUTTING = "is a total of rows that are counted elsewhere"
BELOW_TOTAL = "stands below the total, as a memo item does"


@dataclass(eq=False)
class Node:
    name: str
    label: str  # its own label, without those of its headings
    above: tuple[str, ...]  # the labels that it stands under, outermost first
    position: int
    values: Floats  # over the periods compared; NaN where there is no figure
    rounding: float = 0.0  # the last digit printed
    series: Series | None = None  # None for a heading
    raw: RawSeries | None = None
    parent: "Node | None" = field(default=None, repr=False)
    children: list["Node"] = field(default_factory=list, repr=False)
    subtracted: bool = False
    left_out: str = ""
    stated_side: Side | None = None
    side: Side | None = None
    budget_role: Role | None = None
    nature: Nature | None = None  # where it is not the series' own
    printing: Printing = "as-printed"
    stated_parent: bool = False
    explained: bool = False  # its children are known to be its breakdown

    @cached_property
    def wording(self) -> Wording:
        return wording_of(self.label)

    @cached_property
    def filled(self) -> Floats:
        return np.where(np.isnan(self.values), 0.0, self.values)

    @cached_property
    def size(self) -> float:
        return float(np.abs(self.filled).sum())

    @property
    def signed(self) -> Floats:
        return -self.filled if self.subtracted else self.filled

    @property
    def positive(self) -> bool:
        """Whether it is printed positive on the whole, in all its years."""
        return self.series is not None and bool(np.nansum(self.series.values) >= 0)

    @property
    def is_amount(self) -> bool:
        """Whether it could be added to the lines of a budget."""
        return self.side != "driver" and (self.series is None or self.series.nature == "flow")

    @property
    def counts(self) -> bool:
        return self.is_amount and not self.left_out

    @property
    def parts(self) -> list["Node"]:
        return [child for child in self.children if child.counts]

    @property
    def firm_side(self) -> Side | None:
        return self.stated_side or self.wording.plain_side

    @property
    def must_count(self) -> bool:
        return self.fact("counted") == "yes"

    @property
    def of_which(self) -> bool:
        return bool(self.fact("part_of") or words.OF_WHICH.match(self.wording.text))

    @property
    def kept_nature(self) -> Nature:
        is_debt = self.budget_role in STOCK_ROLES and not self.fact("nature")
        own = self.series.nature if self.series else "flow"
        return self.nature or ("stock" if is_debt else own)

    def fact(self, name: str) -> str:
        return self.raw.facts.get(name, "") if self.raw else ""

    def move_under(self, parent: "Node | None") -> None:
        if self.parent is not None:
            self.parent.children.remove(self)
        self.parent = parent
        if parent is not None:
            parent.children.append(self)

    def leave_out(self, reason: str) -> None:
        if not self.must_count:
            self.left_out = self.left_out or reason

    def count_in(self) -> None:
        """With the rows that were left out only for standing under it."""
        reason = self.left_out
        for member in self.family():
            member.left_out = "" if member.left_out == reason else member.left_out

    def take_side(self, side: Side | None) -> None:
        """With the rows under it that were on its side."""
        before = self.side
        for member in self.family():
            member.side = side if member.side in (before, None) else member.side

    def ancestors(self) -> Iterator["Node"]:
        node = self.parent
        while node is not None:
            yield node
            node = node.parent

    def family(self) -> list["Node"]:
        """This node and all below it, parents before their children."""
        members = [self]
        for member in members:
            members.extend(member.children)
        return members

    def contains(self, other: "Node") -> bool:
        return other is self or self in other.ancestors()


def tops(nodes: Iterable[Node]) -> list[Node]:
    """The counted nodes that have no parent, in the file's order."""
    return in_order(node for node in nodes if node.parent is None and node.counts)


def in_order(nodes: Iterable[Node]) -> list[Node]:
    return sorted(nodes, key=lambda node: node.position)


def quoted(nodes: Iterable[Node]) -> str:
    return some_quoted(node.name for node in nodes)


def heading_over(children: list[Node], label: str, above: tuple[str, ...] = ()) -> Node:
    """A new heading, which takes its place where its first child stood."""
    first = min(children, key=lambda child: child.position)
    heading = Node(label, label, above, first.position, first.values, first.rounding)
    for child in children:
        child.move_under(heading)
    return heading


def _labels(raw: RawSeries) -> tuple[str, ...]:
    """The raw series' labels, without units and words such as "of which" or "Actual"."""
    path = raw.path
    if raw.outline:
        outline = [words.unmarked(part).rstrip(": ") for part in raw.outline if not is_role(part)]
        path = (*outline[:-1], path[-1])
    above = [
        part
        for part in path[:-1]
        if not words.only_unit(part) and not words.OF_WHICH.fullmatch(words.fold(part))
    ]
    return (*above, path[-1])


def _rounding(table: Floats) -> float:
    """The last digit to which most rows were rounded."""
    for decimals in range(_MOST_DECIMALS):
        rounded = np.isclose(table, table.round(decimals), rtol=1e-12, atol=0, equal_nan=True)
        if rounded.all(axis=1).mean() > 0.5:
            return 10.0**-decimals
    return 10.0**-_MOST_DECIMALS


def _compared(series: list[Series]) -> Floats:
    """A row for each series. Each calendar has columns of its own."""
    by_calendar: dict[Calendar, list[int]] = defaultdict(list)
    for at, item in enumerate(series):
        by_calendar[item.calendar].append(at)
    blocks = []
    for members in by_calendar.values():
        end = int(np.median([series[at].end for at in members]))
        block = np.full((len(series), _PERIODS), np.nan)
        block[members] = [series[at].over(range(end - _PERIODS + 1, end + 1)) for at in members]
        blocks.append(block[:, ~np.isnan(block).all(axis=0)])
    return np.hstack(blocks)


def _grouped_order(nodes: list[Node]) -> list[Node]:
    """The file's order, but with the rows of each outer label brought together."""
    first_seen: dict[tuple[str, ...], int] = {}
    keys = {}
    for node in nodes:
        path = (*node.above, node.label)
        depths = range(1, len(path))
        places = [first_seen.setdefault(path[:depth], node.position) for depth in depths]
        keys[node] = (*places, node.position)
    return sorted(nodes, key=keys.__getitem__)


def nodes_of(outturns: list[tuple[FileSeries, RawSeries]]) -> list[Node]:
    table = _compared([item.series for item, _ in outturns])
    rounding = _rounding(table)
    nodes = []
    for at, (item, raw) in enumerate(outturns):
        labels = _labels(raw)
        node = Node(item.series.name, labels[-1], labels[:-1], at, table[at], rounding)
        node.series = item.series
        node.raw = raw
        node.side = node.stated_side = item.series.side
        node.budget_role = item.budget_role
        nodes.append(node)
    if any(raw.keep > 1 for _, raw in outturns):
        nodes = _grouped_order(nodes)
    for position, node in enumerate(nodes):
        node.position = position
    return nodes
