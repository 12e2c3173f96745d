"""The tree of a project, or of a file under review, and the ways to change it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from forecasting.budget.printed_totals import comparisons
from forecasting.core.errors import FiscastError
from forecasting.core.periods import MONTH_NAMES
from forecasting.core.roles import Role
from forecasting.core.series import Side
from forecasting.core.words import counted, listed, number
from forecasting.project import tree_edits
from forecasting.project.document import Document
from forecasting.project.tree import ROOTS
from forecasting.views import data_views, tree_views
from pages.ui import widgets

SIDES: dict[Side | None, str] = {
    "revenue": "Revenue",
    "expenditure": "Expenditure",
    "financing": "Financing",
    "driver": "Economy",
    None: "Not set",
}
ROLES: dict[Role | None, str] = {
    None: "–",
    "interest": "Interest",
    "wages": "Wages",
    "capital": "Capital spending",
    "grants": "Grants",
    "contingency": "Contingency",
    "gdp": "GDP",
    "prices": "Prices",
    "population": "Population",
    "exchange-rate": "Exchange rate",
    "debt": "Debt",
    "foreign-debt": "Foreign debt",
}
_NATURES = {"flow": "Flow", "stock": "Stock", "rate": "Rate"}
_MONTHS = dict(enumerate(MONTH_NAMES, 1))
_TOP = "The top of its side"
_ROW_HEIGHT, _MOST_ROWS_IN_VIEW = 30, 13
_config = st.column_config
_COLUMNS = {
    "Line": _config.TextColumn(width=290, pinned=True),
    "Last full year": _config.TextColumn(alignment="right"),
    "Figures": _config.LineChartColumn(width=70, color="#1482C8"),
    "Side": _config.SelectboxColumn(
        options=list(SIDES.values()),
        help="Borrowing and repayments are financing. GDP, prices and the like are the economy.",
    ),
    "Role": _config.SelectboxColumn(options=list(ROLES.values())),
    "In totals": _config.CheckboxColumn(help="Untick a line to take it out of every total."),
    "Measured as": _config.SelectboxColumn(
        options=list(_NATURES.values()),
        help="A year is the sum of a flow, the closing figure of a stock, or the mean of a rate.",
    ),
    "Year starts": _config.SelectboxColumn(options=MONTH_NAMES),
}


class Change(NamedTuple):
    project: Document
    summary: str


def _key_of(shown: dict[Any, str], text: object) -> Any:
    return next((key for key, label in shown.items() if label == text), None)


def _row(project: Document, node: Any) -> dict[str, Any]:
    line = project.tree.lines.get(node.series)
    series = project.series(node.series) if node.series in project.calendars else None
    has_year = series is not None and not pd.isna(node.year)
    return {
        "Line": tree_views.INDENT * node.depth + ("less " if node.subtracted else "") + node.series,
        "Last full year": number(node.value) if has_year else "",
        "Year": series.calendar.yearly.label(node.year) if series and has_year else "",
        "Unit": line.unit if line else node.unit,
        "Figures": data_views.sparkline(series) if series else [],
        "What": node.kind.capitalize(),
        "Side": SIDES[project.ledger.side(node.series)],
        "Role": ROLES[line.role if line else None],
        "In totals": bool(node.counted),
        "Measured as": _NATURES[line.nature] if line else None,
        "Year starts": _MONTHS[line.fiscal_start] if line else None,
    }


def _described(project: Document, names: list[str], **fields: Any) -> Document:
    """On a parent, a unit or a fiscal year is set for all the lines under it."""
    below = [node for name in names for node in (name, *project.tree.descendants(name))]
    lines = [name for name in below if name in project.tree.lines]
    return tree_edits.described(project, dict.fromkeys(lines, fields))


def _cell_edit(project: Document, name: str, column: str, value: Any) -> Document:
    if column == "Unit":
        return _described(project, [name], unit=widgets.text_cell(value))
    if column == "Year starts":
        return _described(project, [name], fiscal_start=_key_of(_MONTHS, value) or 1)
    if name not in project.tree.nodes:
        raise FiscastError(f"“{name}” is worked out from other lines. Change those instead.")
    if column == "Side":
        return tree_edits.with_side(project, [name], _key_of(SIDES, value))
    if column == "Role":
        return tree_edits.with_role(project, name, _key_of(ROLES, value))
    if column == "In totals":
        return tree_edits.counted(project, [name], bool(value))
    return _described(project, [name], nature=_key_of(_NATURES, value) or "flow")


def _table(project: Document, key: str) -> Change | None:
    nodes = list(tree_views.tree_table(project).itertuples())
    rows = [_row(project, node) for node in nodes]
    fixed = ["Line", "Last full year", "Year", "Figures", "What"]
    edited = widgets.editor(
        pd.DataFrame(rows),
        key,
        column_config=_COLUMNS,
        disabled=fixed,
        row_height=_ROW_HEIGHT,
        height=_ROW_HEIGHT * min(len(rows), _MOST_ROWS_IN_VIEW) + 38,
    )
    changed = project
    names = []
    for node, old, new in zip(nodes, rows, edited.to_dict("records"), strict=True):
        for column in old.keys() - set(fixed):
            if new[column] != old[column] and not (pd.isna(new[column]) and not old[column]):
                changed = _cell_edit(changed, str(node.series), column, new[column])
                names.append(str(node.series))
    return Change(changed, f"Described {listed(names, 2)}") if changed != project else None


def _action(project: Document, names: list[str], key: str) -> tuple[Callable[[], Document], str]:
    """The chosen change, with whatever more it needs asked for, and its summary."""
    actions = {
        "move": "Move under",
        "group": "Put in a new group",
        "rename": "Rename",
        "side": "Set the side",
        "exclude": "Keep out of totals",
        "memo": "Mark as a memo item",
        "include": "Count in totals",
        "subtract": "Subtract from its parent",
        "add": "Add to its parent",
        "unit": "Set the unit",
        "year": "Set the fiscal year's start",
        "remove": "Remove, with its tags",
    }
    first, second = st.columns(2)
    action = first.selectbox(
        "Action", actions, format_func=actions.__getitem__, key=f"{key}-action"
    )
    what = listed(names, 2)
    if action == "move":
        places = [
            _TOP,
            *(
                n
                for n, _ in tree_views.outline(project)
                if n in project.tree.nodes or n in ROOTS.values()
            ),
        ]
        parent = second.selectbox(
            "Parent", [n for n in places if n not in names], key=f"{key}-parent"
        )
        target = None if parent == _TOP else parent
        return lambda: tree_edits.moved(project, names, target), f"Moved {what}"
    if action == "group":
        group = second.text_input("Name of the group", key=f"{key}-group")
        return lambda: tree_edits.grouped(project, names, group), f"Grouped {what} as {group}"
    if action == "rename":
        many = len(names) > 1
        old = second.text_input("Replace this text", key=f"{key}-old") if many else ""
        new = second.text_input("With" if many else "New name", key=f"{key}-new")
        return lambda: _renamed(project, names, old, new), f"Renamed {what}"
    if action == "side":
        side = second.selectbox("Side", SIDES, format_func=SIDES.__getitem__, key=f"{key}-side")
        return lambda: tree_edits.with_side(project, names, side), f"Set the side of {what}"
    if action == "unit":
        unit = second.text_input("New unit", key=f"{key}-unit", placeholder="USD million").strip()
        return lambda: _described(project, names, unit=unit), f"Set the unit of {what}"
    if action == "year":
        month = second.selectbox(
            "Month", _MONTHS, format_func=_MONTHS.__getitem__, key=f"{key}-month"
        )
        return lambda: _described(project, names, fiscal_start=month), f"Set the year of {what}"
    signs = {
        name: {"subtracted": action == "subtract"} for name in names if name in project.tree.lines
    }
    plain: dict[str, tuple[Callable[[], Document], str]] = {
        "exclude": (
            lambda: tree_edits.counted(project, names, False),
            f"Kept {what} out of totals",
        ),
        "include": (lambda: tree_edits.counted(project, names, True), f"Counted {what} in totals"),
        "memo": (lambda: tree_edits.as_memo(project, names), f"Marked {what} as memo items"),
        "remove": (lambda: tree_edits.without(project, names), f"Removed {what}"),
    }
    return plain.get(
        action, (lambda: tree_edits.described(project, signs), f"Set the sign of {what}")
    )


def _renamed(project: Document, names: list[str], old: str, new: str) -> Document:
    if len(names) > 1 and not old:
        raise FiscastError("Give the text to replace in these names.")
    for name in names:
        project = tree_edits.renamed(project, name, name.replace(old, new) if old else new)
    return project


def _in_bulk(project: Document, key: str) -> Change | None:
    with st.expander("Move, group, rename or exclude lines", key=f"{key}-bulk"):
        nodes = [name for name, _ in tree_views.outline(project) if name in project.tree.nodes]
        first, second = st.columns(2)
        memory = f"{key}-lines"
        st.session_state[memory] = [n for n in st.session_state.get(memory, ()) if n in nodes]
        picked = first.multiselect("Lines", nodes, key=memory)
        part = second.text_input("And those whose name contains", key=f"{key}-part").casefold()
        names = [name for name in nodes if name in picked or (part and part in name.casefold())]
        change, summary = _action(project, names, key)
        if not st.button(
            f"Apply to {counted(len(names), 'line')}", disabled=not names, key=f"{key}-apply"
        ):
            return None
        changed = change()
        if changed == project:
            widgets.note("That changes nothing: the lines are like that already.")
            return None
        return Change(changed, summary)


def verdicts(project: Document) -> None:
    """How the lines stand against the totals that their source prints."""
    for holds, phrases in tree_views.verdicts(project):
        said = " ".join(map(str, phrases))
        if holds:
            st.markdown(f":green[:material/check_circle:] {widgets.plain(said)}")
        else:
            widgets.warning(said)


def edit(project: Document, key: str) -> Change | None:
    """Show the tree, and return the change that the user made to it, if any."""
    change = None
    with widgets.problems():
        change = _table(project, key)
    with widgets.problems():
        change = change or _in_bulk(project, key)
    if compared := comparisons(project.ledger):
        with st.expander("Every printed total against its lines"):
            widgets.table(tree_views.summary_of_checks(compared))
    return change
