"""Know a file that has a project's money under another grouping, so that it is not counted twice."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.units import comparable, conversion
from forecasting.project.document import Document
from forecasting.project.ledger import Ledger
from forecasting.project.lines import Group, Line
from forecasting.project.tree import RESERVED, ROOTS
from forecasting.project.tree_edits import renamed, with_nodes

_ROUNDING = 5e-4
_APART = "{name} (2)"  # for a line of the other grouping whose name is taken, such as "Other"


def _sum(ledger: Ledger, weights: Mapping[str, float], per_year: int) -> dict[int, float]:
    sums: dict[int, float] = {}
    for name, weight in weights.items():
        series = ledger.series(name)
        for period, value in series.coarsened(per_year).figures.items() if len(series) else ():
            sums[period] = sums.get(period, 0) + weight * value
    return sums


def _is_same_money(
    ours: Ledger, own: Mapping[str, float], theirs: Ledger, other: Mapping[str, float], root: str
) -> bool:
    """In most of the periods that both have, as the latest may have been revised."""
    per_year = min(ours.calendar(root).per_year, theirs.calendar(root).per_year)
    old, new = _sum(ours, own, per_year), _sum(theirs, other, per_year)
    scale = conversion(theirs.unit(root), ours.unit(root))
    same = [
        math.isclose(v, scale * new[p], rel_tol=_ROUNDING) for p, v in old.items() if new.get(p)
    ]
    return bool(same) and bool(np.mean(same) >= 0.5)


def _leaves(ledger: Ledger, root: str) -> dict[str, float]:
    return {n: weight for n, weight in ledger.members(root).items() if n in ledger.tree.lines}


def _clashes(ours: Ledger, theirs: Ledger, names: Mapping[str, str], root: str) -> list[str] | None:
    """The file's lines that share only a name with the project's. None if it is no regrouping."""
    if not (ours.is_parent(root) and theirs.is_parent(root)):
        return None
    counted = {name for name, _ in ours.walk(root)}
    if all(names.get(name, name) in counted for name in theirs.lines_under(root)):
        return None
    old, new = _leaves(ours, root), _leaves(theirs, root)
    added = {name: weight for name, weight in new.items() if names[name] not in counted}
    in_file = set(names.values())
    absent = {name: weight for name, weight in old.items() if name not in in_file}
    if not (added and absent and comparable(ours.unit(root), theirs.unit(root))):
        return None
    if _is_same_money(ours, absent, theirs, added, root):
        return []
    if not _is_same_money(ours, {root: 1}, theirs, {root: 1}, root):
        return None
    return [
        name
        for name, weight in new.items()
        if names[name] in old
        and not _is_same_money(ours, {names[name]: old[names[name]]}, theirs, {name: weight}, root)
    ]


def _placed(node: Line | Group, outside: set[str]) -> Line | Group:
    """Lines of the other grouping keep their own tree, whose tops are not counted."""
    is_outside = node.name in outside
    inner = outside - set(RESERVED) if is_outside else set()
    links = {f: None for f in ("parent", "within") if getattr(node, f, None) not in {*inner, None}}
    return node.but(**links, counted=not is_outside or node.parent in inner)


def kept_apart(
    project: Document, incoming: Document, names: Mapping[str, str]
) -> tuple[Document, dict[str, list[str]]]:
    """The file with regrouped lines kept out of totals, and their names by their side's total.

    `names` has the project's name for each of the file's lines and groups.
    """
    regrouped = {}
    for root in ROOTS.values():
        clashes = None
        with suppress(FiscastError):  # a side that cannot be added up cannot be compared
            clashes = _clashes(project.ledger, incoming.ledger, names, root)
        if clashes is None:
            continue
        for name in clashes:
            apart = _APART.format(name=name)
            incoming = renamed(incoming, name, apart)
            forgetting = {apart: incoming.line(apart).but(former_names=())}
            incoming = with_nodes(incoming, (incoming.tree.nodes | forgetting).values())
        tree = incoming.tree
        counted = {name for name, _ in project.ledger.walk(root) if name in project.tree.nodes}
        side = [name for name, _ in incoming.ledger.walk(root) if name in tree.nodes]
        outside = {name for name in side if names.get(name, name) not in counted}
        placed = {name: _placed(tree.nodes[name], outside) for name in side}
        regrouped[root] = [name for name in side if name in outside and name in tree.lines]
        incoming = with_nodes(incoming, (tree.nodes | placed).values())
    return incoming, regrouped
