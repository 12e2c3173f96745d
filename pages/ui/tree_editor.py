"""The tree of a project, or of a file under review, and the ways to change it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from forecasting import Project
from forecasting.api.dashboard.settings import stated
from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError
from forecasting.core.periods import MONTH_NAMES, month_name
from forecasting.core.phrases import say, say_as, template, tr, tr_as, tr_counted
from forecasting.core.roles import ROLE_TITLES, Role
from forecasting.core.series import Nature, Side
from forecasting.core.words import capital, joined, listed, number, shown
from forecasting.project.document import Document
from forecasting.project.printed_totals import comparisons
from forecasting.views import data_views, tree_views
from forecasting.views.tree_views import possible_parents
from pages.ui import widgets

SIDES: dict[Side | None, str] = {
    "revenue": say("Revenue"),
    "expenditure": say("Expenditure"),
    "financing": say("Financing"),
    "driver": say("Economy"),
    None: say("Not set"),
}
ROLES: dict[Role | None, str] = {None: "–"} | ROLE_TITLES
_NATURES: dict[Nature, str] = {
    "flow": say_as("measured as", "Flow"),
    "stock": say_as("measured as", "Stock"),
    "rate": say_as("measured as", "Rate"),
}
_MONTHS = dict(enumerate(MONTH_NAMES, 1))
_KINDS = {
    "total": say("Total"),
    "printed total": say("Printed total"),
    "group": say("Group"),
    "line": say("Line"),
    "remainder": say("Remainder"),
}
_TOP = say("The top of its side")
_ROW_HEIGHT = 30
_MOST_ROWS_IN_VIEW = 13
_FIXED = ["line", "value", "year", "figures", "kind"]


class Change(NamedTuple):
    project: Project
    summary: str


def side_name(side: Side | None) -> str:
    return shown(SIDES[side])


def _month(month: int) -> str:
    return capital(month_name(month))


def _key_of(labels: dict[Any, str], text: object) -> Any:
    return next((key for key, label in labels.items() if label == text), None)


def _columns() -> dict[str, Any]:
    """The cells of a choice hold its English, and only their display is translated."""
    config = st.column_config
    choice = partial(config.SelectboxColumn, format_func=shown)
    return {
        "line": config.TextColumn(tr("Line"), width=360),
        "value": config.TextColumn(tr("Last full year"), alignment="right"),
        "year": config.TextColumn(tr("Year")),
        "unit": config.TextColumn(tr("Unit")),
        "figures": config.LineChartColumn(tr("Figures"), width=70, color="#1482C8"),
        "kind": config.TextColumn(tr_as("heading: line, group or total", "What")),
        "side": choice(
            tr("Side"),
            options=list(SIDES.values()),
            help=tr(
                "Borrowing and repayments are financing. GDP, prices and the like are the economy."
            ),
        ),
        "role": choice(tr("Role"), options=list(ROLES.values())),
        "counted": config.CheckboxColumn(
            tr("In totals"), help=tr("Untick a line to take it out of every total.")
        ),
        "nature": choice(
            tr("Measured as"),
            options=list(_NATURES.values()),
            help=tr(
                "A year is the sum of a flow, the closing figure of a stock, or the mean of a rate."
            ),
        ),
        "start": config.SelectboxColumn(
            tr("Year starts"),
            options=MONTH_NAMES,
            format_func=lambda name: _month(_key_of(_MONTHS, name)),
        ),
    }


def _row(document: Document, node: Any) -> dict[str, Any]:
    line = document.tree.lines.get(node.series)
    series = document.series(node.series) if node.series in document.calendars else None
    # A remainder stands under its total, so it needs no more of a name.
    name = tr("Remainder") if node.kind == "remainder" else shown(node.series)
    has_year = series is not None and not pd.isna(node.year)
    return {
        "line": tree_views.INDENT * node.depth
        + (tr_as("subtracted", "less {line}", line=name) if node.subtracted else name),
        "value": number(node.value) if has_year else "",
        "year": series.calendar.yearly.label(node.year) if series and has_year else "",
        "unit": shown(unit_name(line.unit if line else node.unit)),
        "kind": shown(_KINDS[node.kind]),
        "side": SIDES[document.ledger.side(node.series)],
        "role": ROLES[line.role if line else None],
        "counted": bool(node.counted),
        "figures": data_views.sparkline(series) if series else [],
        "nature": _NATURES[line.nature] if line else None,
        "start": _MONTHS[line.fiscal_start] if line else None,
    }


def _cell_edit(project: Project, name: str, column: str, value: Any) -> Project:
    if column == "unit":
        return project.set_unit(name, widgets.text_cell(value))
    if column == "start":
        return project.set_unit(name, fiscal_year_start=_key_of(_MONTHS, value) or 1)
    if column == "side":
        return project.set_side(name, _key_of(SIDES, value))
    if column == "role":
        return project.set_role(name, _key_of(ROLES, value))
    if column == "counted":
        return project.include(name) if value else project.exclude(name)
    return project.set_unit(name, nature=_key_of(_NATURES, value) or "flow")


def _table(project: Project, key: str) -> Change | None:
    nodes = list(project.tree().itertuples())
    rows = [_row(stated(project), node) for node in nodes]
    edited = widgets.editor(
        pd.DataFrame(rows),
        key,
        knock_on=True,
        column_config=_columns(),
        disabled=_FIXED,
        row_height=_ROW_HEIGHT,
        height=_ROW_HEIGHT * min(len(rows), _MOST_ROWS_IN_VIEW) + 38,
    )
    changed = project
    names = []
    for node, old, new in zip(nodes, rows, edited.to_dict("records"), strict=True):
        for column in old.keys() - set(_FIXED):
            if new[column] != old[column] and not (pd.isna(new[column]) and not old[column]):
                changed = _cell_edit(changed, str(node.series), column, new[column])
                names.append(str(node.series))
    return (
        Change(changed, tr("Described {lines}", lines=listed(names, 2)))
        if changed != project
        else None
    )


class _Asking(NamedTuple):
    """Where a bulk action asks for whatever more it needs."""

    project: Project
    names: list[str]
    key: str

    def parent(self) -> tuple[str | None, bool]:
        """The new parent, and whether its own figures hold the lines already."""
        places = [name for name in possible_parents(stated(self.project)) if name not in self.names]
        place = st.selectbox(
            tr_as("the group above a line", "Parent"),
            [_TOP, *places],
            format_func=shown,
            key=f"{self.key}-parent",
        )
        included = place in stated(self.project).tree.lines and st.checkbox(
            tr("Its figures already include these lines"),
            key=f"{self.key}-included-{place}",
            help=tr("They are then no longer counted beside it, so the total may fall."),
        )
        return place if place in places else None, included

    def group(self) -> str:
        return st.text_input(tr("Name of the group"), key=f"{self.key}-group")

    def new_names(self) -> tuple[str, str]:
        """The text to replace, if there are several lines, and the new text."""
        many = len(self.names) > 1
        old = st.text_input(tr("Replace this text"), key=f"{self.key}-old") if many else ""
        return old, st.text_input(
            tr_as("replace this text…", "With") if many else tr("New name"), key=f"{self.key}-new"
        )

    def side(self) -> Side | None:
        return st.selectbox(tr("Side"), SIDES, format_func=side_name, key=f"{self.key}-side")

    def unit(self) -> str:
        return st.text_input(
            tr("New unit"), key=f"{self.key}-unit", placeholder=unit_name("USD million")
        ).strip()

    def month(self) -> int:
        key = f"{self.key}-month"
        return st.selectbox(tr("Month"), _MONTHS, format_func=_month, key=key)


class _Action(NamedTuple):
    """`apply` takes the project, the lines and, if the action has an `ask`, its answer."""

    label: str
    summary: str
    apply: Callable[..., Project]
    ask: Callable[[_Asking], Any] | None = None


def _move(project: Project, names: list[str], place: tuple[str | None, bool]) -> Project:
    return project.move(names, *place)


def _rename(project: Project, names: list[str], texts: tuple[str, str]) -> Project:
    old, new = texts
    if len(names) > 1 and not old:
        raise FiscastError(say("Give the text to replace in these names."))
    for name in names:
        project = project.rename(name, name.replace(old, new) if old else new)
    return project


def _keep_only(project: Project, names: list[str]) -> Project:
    """With whatever stands under them."""
    tree = stated(project).tree
    kept = {node for name in names for node in (name, *tree.descendants(name))}
    return project.remove([name for name in tree.nodes if name not in kept])


def _set_year(project: Project, names: list[str], month: int) -> Project:
    return project.set_unit(names, fiscal_year_start=month)


def _set_sign(project: Project, names: list[str], subtracted: bool) -> Project:
    lines = [name for name in names if name in stated(project).tree.lines]
    return project.set_sign(lines, subtracted=subtracted)


_ACTIONS = {
    "move": _Action(say("Move under"), template("Moved {lines}"), _move, _Asking.parent),
    "group": _Action(
        say("Put in a new group"),
        template("Grouped {lines} as {group}"),
        Project.group,
        _Asking.group,
    ),
    "rename": _Action(say("Rename"), template("Renamed {lines}"), _rename, _Asking.new_names),
    "side": _Action(
        say("Set the side"), template("Set the side of {lines}"), Project.set_side, _Asking.side
    ),
    "exclude": _Action(
        say("Keep out of totals"), template("Kept {lines} out of totals"), Project.exclude
    ),
    "memo": _Action(
        say("Mark as a memo item"),
        template("Marked {lines} as memo items"),
        partial(Project.exclude, memo=True),
    ),
    "include": _Action(
        say("Count in totals"), template("Counted {lines} in totals"), Project.include
    ),
    "subtract": _Action(
        say("Subtract from its parent"),
        template("Set the sign of {lines}"),
        partial(_set_sign, subtracted=True),
    ),
    "add": _Action(
        say("Add to its parent"),
        template("Set the sign of {lines}"),
        partial(_set_sign, subtracted=False),
    ),
    "unit": _Action(
        say("Set the unit"), template("Set the unit of {lines}"), Project.set_unit, _Asking.unit
    ),
    "year": _Action(
        say("Set the fiscal year's start"),
        template("Set the year of {lines}"),
        _set_year,
        _Asking.month,
    ),
    "remove": _Action(say("Remove, with its tags"), template("Removed {lines}"), Project.remove),
    "keep": _Action(say("Keep only these"), template("Removed all but {lines}"), _keep_only),
}


def _in_bulk(project: Project, key: str, is_open: bool) -> Change | None:
    with st.expander(tr("Move, group, rename or exclude lines"), is_open, key=f"{key}-bulk"):
        nodes = [
            name for name in possible_parents(stated(project)) if name in stated(project).tree.nodes
        ]
        first, second = st.columns(2)
        memory = f"{key}-lines"
        st.session_state[memory] = [n for n in st.session_state.get(memory, ()) if n in nodes]
        picked = first.multiselect(
            tr("Lines"), nodes, format_func=shown, key=memory, placeholder=tr("Choose")
        )
        part = second.text_input(tr("And those whose name contains"), key=f"{key}-part").casefold()
        names = [
            name for name in nodes if name in picked or (part and part in shown(name).casefold())
        ]
        first, second = st.columns(2)
        chosen = first.selectbox(
            tr("Action"),
            _ACTIONS,
            format_func=lambda name: shown(_ACTIONS[name].label),
            key=f"{key}-action",
        )
        action = _ACTIONS[chosen]
        with second:
            answers = [action.ask(_Asking(project, names, key))] if action.ask else []
        label = tr_counted("Apply to {count} line", "Apply to {count} lines", len(names))
        if not st.button(label, disabled=not names, key=f"{key}-apply"):
            return None
        changed = action.apply(project, names, *answers)
        if changed == project:
            widgets.note(tr("That changes nothing: the lines are like that already."))
            return None
        group = answers[0] if chosen == "group" else ""
        return Change(changed, tr(action.summary, lines=listed(names, 2), group=group))


def verdicts(project: Project) -> None:
    """How the lines stand against the totals that their source prints."""
    for holds, phrases in tree_views.verdicts(stated(project)):
        said = joined(phrases)
        if holds:
            st.markdown(f":green[:material/check_circle:] {widgets.plain(said)}")
        else:
            widgets.warning(said)


def edit(project: Project, key: str) -> Change | None:
    """Show the tree, and return the change that the user made to it, if any."""
    if (action := st.query_params.pop("action", None)) in _ACTIONS:
        st.session_state.update({f"{key}-action": action, f"{key}-linked": True})
    is_linked = st.session_state.get(f"{key}-linked", False)  # the action then comes first
    above = st.container() if is_linked else None
    change = None
    with widgets.problems():
        change = _table(project, key)
    with above or st.container(), widgets.problems():
        change = change or _in_bulk(project, key, is_linked)
    if compared := comparisons(stated(project).ledger):
        with st.expander(tr("Every printed total against its lines")):
            widgets.table(tree_views.summary_of_checks(compared))
    return change
