"""Apply what a plan says of lines, and write a tree down as a plan. Nothing here guesses."""

from forecasting.core.errors import FiscastError, nearest
from forecasting.core.phrases import say
from forecasting.core.roles import DRIVER_ROLES
from forecasting.core.words import joined
from forecasting.reading.hierarchy.nodes import MARKED, Node, heading_over
from forecasting.reading.line_plans import LinePlan
from forecasting.reading.messages import some_quoted
from forecasting.reading.questions import Question


def is_complete(plan: LinePlan | None) -> bool:
    return plan is not None and plan.stated.keys() >= LinePlan.model_fields.keys() - {
        "name",
        "kept",
    }


def _place(node: Node, parent: str, nodes: dict[str, Node]) -> None:
    if parent and parent not in nodes:
        nodes[parent] = heading_over([node], parent)
        nodes[parent].side = node.side
    elif parent and node.contains(nodes[parent]):
        circle = joined([node.name, parent, node.name], " → ")
        raise FiscastError(say("A line cannot stand under itself: {circle}.", circle=circle))
    node.move_under(nodes.get(parent))


def _describe(node: Node, plan: LinePlan, nodes: dict[str, Node]) -> None:
    if plan.side:
        node.take_side(None if plan.side == "none" else plan.side)
        parent_side = node.parent.side if node.parent else node.side
        if plan.parent is None and node.side not in (parent_side, "financing"):
            node.move_under(None)
    if plan.counted:
        node.count_in()
    elif plan.counted is False:
        node.left_out = MARKED
    if plan.role in DRIVER_ROLES:
        for other in (each for each in nodes.values() if each.budget_role == plan.role):
            other.budget_role = None
    if plan.role:
        node.budget_role = None if plan.role == "none" else plan.role
    node.subtracted = node.subtracted if plan.subtracted is None else plan.subtracted
    node.nature = plan.nature or node.nature
    for member in node.family() if plan.printing else ():
        member.printing = plan.printing or member.printing


def apply_plans(known: list[Node], plans: dict[str, LinePlan]) -> list[Node]:
    """Returns the headings that the plans add. What is said of a line outranks its parent's."""
    nodes = {node.name: node for node in known}
    pending = dict(plans)
    while ready := [plan for name, plan in pending.items() if name in nodes]:
        for plan in ready:
            del pending[plan.name]
            if plan.parent is not None:
                _place(nodes[plan.name], plan.parent, nodes)
    for node in sorted(nodes.values(), key=lambda node: len(list(node.ancestors()))):
        if node.name in plans:
            _describe(node, plans[node.name], nodes)
    return list(nodes.values())[len(known) :]


def unmatched(plans: dict[str, LinePlan], names: list[str]) -> list[Question]:
    known = set(names)
    if not (lacking := [name for name in plans if name not in known]):
        return []
    said = [say("The file has no line named {names}.", names=some_quoted(lacking))]
    if close := nearest(lacking[0], names):
        said.append(say("Did you mean “{name}”?", name=close))
    return [Question(joined(said))]


def is_answered(question: Question, plans: dict[str, LinePlan]) -> bool:
    """Whether the plans settle the point for every line that one of the answers is about."""
    answers = [answer.options.get("line", ()) for answer in question.answers]
    fields = {field for said in answers for each in said for field in each.stated}
    return any(
        all(each.name in plans and fields & plans[each.name].stated.keys() for each in said)
        for said in answers
        if said
    )


def plan_of(node: Node) -> LinePlan:
    return LinePlan.model_construct(
        name=node.name,
        parent=node.parent.name if node.parent else "",
        side=node.side or "none",
        role=node.budget_role or "none",
        nature=node.kept_nature,
        counted=not node.left_out,
        subtracted=node.subtracted,
        printing=node.printing,
    )
