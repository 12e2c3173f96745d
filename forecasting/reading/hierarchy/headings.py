"""Turn the labels that rows stand under into headings, where the figures allow it."""

from collections import Counter, defaultdict

from forecasting.core.series import Side
from forecasting.reading.hierarchy.nodes import Node, heading_over
from forecasting.reading.hierarchy.wording import wording_of


def _outermost(members: list[Node]) -> list[Node]:
    """The highest members that hold nothing from outside the heading."""
    inside = set(members)
    whole = {node for node in members if inside.issuperset(node.family())}
    return [node for node in members if node in whole and node.parent not in whole and node.counts]


def _has_own_total(label: str, members: list[Node]) -> bool:
    """A printed total of the heading shows what belongs to it; the other rows only stand there."""
    subject = wording_of(label).subject
    return any(
        node.series and node.parts and (node.wording.subject == subject or node.wording.all_members)
        for node in members
    )


def make_headings(nodes: list[Node]) -> list[Node]:
    """The new headings, innermost first. None has one child, or all the children of its parent."""
    members: dict[tuple[str, ...], list[Node]] = defaultdict(list)
    for node in nodes:
        for depth in range(len(node.above)):
            members[node.above[: depth + 1]].append(node)
    printed = {(*node.above, node.label) for node in nodes if node.children}
    siblings = Counter((node.parent, node.side) for node in nodes if node.counts)
    headings = []
    for path in sorted(members, key=len, reverse=True):
        if path in printed or wording_of(path[-1]).whole_side:
            continue
        outermost = [node for node in _outermost(members[path]) if not node.stated_parent]
        if _has_own_total(path[-1], outermost):
            continue
        families: dict[tuple[Node | None, Side | None], list[Node]] = defaultdict(list)
        for node in outermost:
            families[node.parent, node.side].append(node)
        for (parent, side), children in families.items():
            rivals = siblings[parent, side]
            if side is None:  # then no side's total stands in for the heading
                rivals += siblings[parent, "revenue"] + siblings[parent, "expenditure"]
            if not 1 < len(children) < rivals:
                continue
            heading = heading_over(children, path[-1], path[:-1])
            heading.side = side
            heading.move_under(parent)
            siblings[parent, side] -= len(children) - 1
            siblings[heading, side] = len(children)
            for depth in range(1, len(path)):
                members[path[:depth]].append(heading)
            headings.append(heading)
    return headings


def _possible_names(heading: Node) -> list[str]:
    """From the bare label to the label with all its outer labels, then with its side."""
    path = (*heading.above, heading.label)
    names = [" | ".join(path[-count:]) for count in range(1, len(path) + 1)]
    return [*names, f"{heading.label} ({heading.side or 'group'})"]


def name_headings(headings: list[Node], series_names: set[str]) -> None:
    """Give each heading the shortest name that no series has and no other heading could have."""
    taken = set(series_names)
    possible = {heading: _possible_names(heading) for heading in headings}
    claims = Counter(name for names in possible.values() for name in names)
    numbers: Counter[str] = Counter()
    for heading, names in possible.items():
        free = (name for name in names if claims[name] == 1 and name not in taken)
        heading.name = stem = next(free, names[-2])
        while heading.name in taken:
            numbers[stem] += 1
            heading.name = f"{stem} ({numbers[stem] + 1})"
        taken.add(heading.name)
