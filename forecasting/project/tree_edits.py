"""Changes to the shape of a budget. Each returns a new project, or raises and changes nothing."""

import re
from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.core.roles import DRIVER_ROLES, Role
from forecasting.core.series import Side
from forecasting.project.document import Choice, Document
from forecasting.project.ledger import Ledger
from forecasting.project.lines import Group, Line
from forecasting.project.plans import Assumption
from forecasting.project.tree import RESERVED, ROOTS, Tree, remainder_name

TreeNode = Line | Group
_SETTINGS_THAT_NAME_SERIES = ("driver", "drivers", "deflator", "price", "volume")
_CLEARLY_BETTER = 0.5  # of the difference between a printed total and its lines


def _node(project: Document, name: str) -> TreeNode:
    if name not in project.tree.nodes:
        raise unknown("There is no line or group “{name}”.", name, project.tree.nodes)
    return project.tree.nodes[name]


def _choice_following(choice: Choice, follow: Callable[[str], str | None]) -> Choice:
    settings = dict(choice.settings)
    for key in settings.keys() & set(_SETTINGS_THAT_NAME_SERIES):
        named = settings[key]
        if isinstance(named, str):
            settings[key] = follow(named) or named
        elif named:
            settings[key] = [follow(name) or name for name in named]
    return choice if settings == choice.settings else choice.but(settings=settings)


def _references(project: Document, follow: Callable[[str], str | None]) -> dict[str, Any]:
    """The project's fields with each series' name followed, and dropped if that gives None."""

    def followed(items: Iterable[Any]) -> tuple[Any, ...]:
        pairs = ((item, follow(item.series)) for item in items)
        return tuple(item.model_copy(update={"series": name}) for item, name in pairs if name)

    def relinked(assumption: Assumption) -> Assumption:
        names = tuple(filter(None, map(follow, assumption.series)))
        return assumption.but(series=names, effect=assumption.effect if names else "none")

    lists = ("official", "overrides", "dismissed")
    return {field: followed(getattr(project, field)) for field in lists} | {
        "events": tuple(
            event.model_copy(update={"other": event.other and follow(event.other)})
            for event in followed(project.events)
            if not event.other or follow(event.other)
        ),
        "choices": {
            new: _choice_following(choice, follow)
            for name, choice in project.choices.items()
            if (new := follow(name))
        },
        "pefa_left_out": project.pefa_left_out
        and tuple(filter(None, map(follow, project.pefa_left_out))),
        "assumptions": tuple(map(relinked, project.assumptions)),
        "rounds": tuple(each.but(figures=followed(each.figures)) for each in project.rounds),
        "scenarios": tuple(
            each.but(measures=followed(each.measures), paths=followed(each.paths))
            for each in project.scenarios
        ),
    }


def with_nodes(project: Document, nodes: Iterable[TreeNode]) -> Document:
    """The project with these lines and groups. What was saved for any other goes with it."""
    given = list(nodes)
    lines = tuple(node for node in given if isinstance(node, Line))
    groups = tuple(node for node in given if isinstance(node, Group))
    ledger = Ledger(Tree(lines, groups))
    before = {*project.tree.nodes, *project.ledger.totals_of_remainders}
    gone = before - {*ledger.tree.nodes, *ledger.totals_of_remainders, *ROOTS.values()}
    references = _references(project, lambda name: None if name in gone else name) if gone else {}
    return project.but(lines=lines, groups=groups, **references)


def described(project: Document, changes: dict[str, dict[str, Any]]) -> Document:
    """Change fields such as the unit, by line or group."""
    changed = {name: _node(project, name).but(**fields) for name, fields in changes.items()}
    return with_nodes(project, (project.tree.nodes | changed).values())


def with_side(project: Document, names: Iterable[str], side: Side | None) -> Document:
    """All that stands under them changes side too. Spending that becomes financing is a repayment."""
    tree = project.tree
    moved = [node for name in names for node in (name, *tree.descendants(name))]
    changes: dict[str, dict[str, Any]] = {name: {"side": side} for name in moved}
    for node in (_node(project, name) for name in moved):
        if not isinstance(node, Line):
            continue
        if node.role and (node.role in DRIVER_ROLES) != (side == "driver"):
            changes[node.name]["role"] = None
        if {node.side, side} == {"expenditure", "financing"} and not tree.printed_above(node.name):
            changes[node.name]["subtracted"] = side == "financing"
    return described(project, changes)


def with_role(project: Document, name: str, role: Role | None) -> Document:
    """Only one series stands for GDP, prices and so on, and it is a driver."""
    changes: dict[str, dict[str, Any]] = {project.line(name).name: {"role": role}}
    if role in DRIVER_ROLES:
        changes = {other: {"role": None} for other in project.with_role(role)} | changes
        changes[name]["side"] = "driver"
        if role in ("debt", "foreign-debt"):
            changes[name]["nature"] = "stock"
    return described(project, changes)


def _misfit(project: Document, totals: Iterable[str]) -> float:
    """How far these printed totals are from their lines, over their last years."""
    ledger = project.ledger
    differences = (
        ledger.difference(total) if total in ledger.tree.printed else ledger.recorded(total)
        for total in totals
    )
    return sum(float(np.nansum(np.abs(d.values[-5 * d.calendar.per_year :]))) for d in differences)


def _corrected(project: Document, name: str, included: bool) -> Document:
    """A moved line may have been misread, or just regrouped. It was misread if the user says that
    its parent includes it, or if the printed totals fit clearly better with it in its new place."""
    tree = project.tree
    line = tree.lines[name]
    total = next((above for above in tree.ancestors(name) if above in tree.printed), None)
    if not line.counted or total == line.within or name in tree.printed_above(total or ""):
        return project
    other = described(project, {name: {"within": total}})
    if total and included:
        return other
    # A plain line has room for any smaller one, so its own fit is no evidence.
    involved = [each for each in (total, line.within) if each and tree.printed.get(each)]
    try:
        size = _misfit(project, involved) - _misfit(other, involved)
    except FiscastError:
        return project
    own = float(np.nansum(np.abs(line.series.values[-5 * line.series.calendar.per_year :])))
    return other if size > _CLEARLY_BETTER * own else project


def moved(
    project: Document, names: Collection[str], parent: str | None, included: bool = False
) -> Document:
    """Put lines or groups under a parent, whose side they take; None is the top of their side.

    `included` says that the parent's own figures hold them already.
    """
    tree = project.tree
    if parent is not None:
        if parent not in ROOTS.values():
            _node(project, parent)
        project = with_side(project, names, tree.side(parent))
    stored = None if parent in ROOTS.values() else parent
    project = described(project, {name: {"parent": stored} for name in names})
    for name in names:
        for line in project.tree.highest_lines(name) if name in tree.groups else [name]:
            project = _corrected(project, line, included)
    return project


def grouped(project: Document, names: Collection[str], group: str) -> Document:
    """Put them in a group. A new one stands under the nearest parent that they share."""
    group = group.strip()
    if not names:
        raise FiscastError(say("Choose the lines to put in the group."))
    if group in project.tree.nodes or group in ROOTS.values():
        return moved(project, names, group)
    if len(sides := {_node(project, name).side for name in names}) > 1:
        raise FiscastError(
            say("The lines of a group must be on one side. Change their sides first.")
        )
    tree = project.tree
    chains = [
        [tree.parents[n], *tree.ancestors(tree.parents[n])] for n in names if n in tree.parents
    ]
    shared = [a for a in next(iter(chains), []) if all(a in chain for chain in chains)]
    parent = next((above for above in shared if above not in RESERVED), None)
    new = Group.of(name=group, side=sides.pop(), parent=parent)
    return moved(with_nodes(project, [*tree.nodes.values(), new]), names, group)


def counted(project: Document, names: Iterable[str], count: bool) -> Document:
    """A line that is kept out of totals is also taken off any printed total that includes it."""
    return described(project, {name: {"counted": count} for name in names})


def as_memo(project: Document, names: Iterable[str]) -> Document:
    """A memo item is not counted, and no printed total is taken to include it."""
    changes = {name: {"counted": False, "within": None} for name in names}
    return described(project, {project.line(name).name: f for name, f in changes.items()})


def without(project: Document, names: Iterable[str]) -> Document:
    """Remove lines or groups with their tags. What stood under them moves up."""
    nodes = project.tree.nodes
    gone = {_node(project, name).name for name in names}

    def surviving(name: str | None, field: str) -> str | None:
        while name in gone:
            name = getattr(nodes[name], field)
        return name

    def lifted(node: TreeNode) -> TreeNode:
        fields = ("parent", "within") if isinstance(node, Line) else ("parent",)
        return node.model_copy(update={f: surviving(getattr(node, f), f) for f in fields})

    return with_nodes(project, (lifted(node) for name, node in nodes.items() if name not in gone))


def _equations_following(equations: str, old: str, new: str) -> str:
    written = new if new.isidentifier() else f'"{new}"'

    def swap(match: re.Match[str]) -> str:
        return written if match[0].strip('"') == old else match[0]

    return re.sub(r'#.*|"[^"\n]*"|\w+', swap, equations)


def renamed(project: Document, old: str, new: str) -> Document:
    """All that refers to the line follows it, and a later file with its old name still updates it."""
    node = _node(project, old)
    new = new.strip()
    if new == old:
        return project
    if new in RESERVED or project.can_refer_to(new):
        raise FiscastError(say("The name “{name}” is taken. Choose another.", name=new))
    names = {old: new, remainder_name(old): remainder_name(new)}
    changes: dict[str, Any] = {"name": new, "former_names": (*node.former_names, old)}
    if isinstance(node, Line):
        changes["role"] = next((r for r in DRIVER_ROLES if project.driver(r) == old), node.role)

    def relinked(other: TreeNode) -> TreeNode:
        links = {f: new for f in ("parent", "within") if getattr(other, f, None) == old}
        return other.but(**changes) if other is node else other.model_copy(update=links)

    factors = (f.but(variable=names.get(f.variable, f.variable)) for f in project.macro.add_factors)
    return project.but(
        lines=tuple(map(relinked, project.lines)),
        groups=tuple(map(relinked, project.groups)),
        macro=project.macro.but(
            equations=_equations_following(project.macro.equations, old, new),
            add_factors=tuple(factors),
        ),
        **_references(project, lambda name: names.get(name, name)),
    )
