"""The project's series: describing them, singly or in bulk, and correcting their figures."""

from typing import Any

import pandas as pd
import streamlit as st

from forecasting.core.periods import MONTH_NAMES
from forecasting.core.series import Side
from forecasting.project import edits
from forecasting.project.document import Line
from forecasting.project.updates import with_figures
from forecasting.reading.tables.amounts import typed_amount
from forecasting.views import data_views
from forecasting.views.forecast_views import history_chart
from forecasting.views.words import counted, exact, listed
from pages.ui import widgets
from pages.ui.desk import Desk

SIDES: dict[Side | None, str] = {
    "revenue": "Revenue",
    "expenditure": "Expenditure",
    "driver": "Driver",
    None: "Not set",
}
ACTIONS: dict[str, tuple[str, Any]] = {
    **{f"Mark as {side}": ("Side", name) for side, name in SIDES.items() if side},
    "Count in totals": ("In totals", True),
    "Keep out of totals": ("In totals", False),
}
_config = st.column_config
COLUMNS = {
    "Series": _config.TextColumn(width=190),
    "Side": _config.SelectboxColumn(
        options=list(SIDES.values()),
        required=True,
        help="A driver, such as GDP, explains other series.",
    ),
    "In totals": _config.CheckboxColumn(
        help="Untick a sum of other lines, so that nothing counts twice."
    ),
    "Figures": _config.LineChartColumn(width=90, color="#1482C8"),
    "Kind": _config.SelectboxColumn(
        options=["Flow", "Stock", "Rate"],
        required=True,
        help="A year is the sum of a flow, the closing figure of a stock, or the mean of a rate.",
    ),
    "Year starts": _config.SelectboxColumn(options=MONTH_NAMES, required=True),
}


def side_of(name: str) -> Side | None:
    return next((side for side, shown in SIDES.items() if shown == name), None)


def in_bulk(table: pd.DataFrame, actions: dict[str, tuple[str, Any]], key: str) -> pd.DataFrame:
    """The table after a bulk action, or the same object if there was none. `...` asks for a text."""
    with st.popover("Change many at once"):
        part = st.text_input(
            "Series whose name contains", key=f"{key}-part", placeholder="All series"
        )
        column, value = actions[st.selectbox("Action", actions, key=f"{key}-action")]
        value = st.text_input(column, key=f"{key}-text") if value is ... else value
        matching = table["Series"].str.contains(part, case=False, regex=False)
        if not st.button(
            f"Apply to {counted(int(matching.sum()), 'series', 'series')}", key=f"{key}-apply"
        ):
            return table
    return table.assign(**{column: table[column].mask(matching, value)})


def _fields(row: dict[str, Any]) -> dict[str, Any]:
    return {
        "side": side_of(row["Side"]),
        "counted": bool(row["In totals"]),
        "group": widgets.text_cell(row["Group"]),
        "unit": widgets.text_cell(row["Unit"]),
        "nature": row["Kind"].lower(),
        "fiscal_start": MONTH_NAMES.index(row["Year starts"]) + 1,
    }


def _row(line: Line) -> dict[str, Any]:
    return {
        "Series": line.name,
        "Figures": data_views.sparkline(line.series),
        "Side": SIDES[line.side],
        "Group": line.group,
        "In totals": line.counted,
        "Unit": line.unit,
        "Kind": line.nature.title(),
        "Year starts": MONTH_NAMES[line.fiscal_start - 1],
        "Span": line.series.span,
    }


def describe(desk: Desk) -> None:
    project = desk.project
    rows = list(map(_row, project.lines))
    fixed = ["Series", "Figures", "Span"]
    table = widgets.editor(
        pd.DataFrame(rows), f"lines-{desk.id}", column_config=COLUMNS, disabled=fixed
    )
    actions = ACTIONS | {"Put in a group": ("Group", ...), "Set the unit": ("Unit", ...)}
    actions |= {
        f"Start the fiscal year in {month}": ("Year starts", month) for month in MONTH_NAMES
    }
    with st.container(horizontal=True), widgets.problems():
        table = in_bulk(table, actions, "lines")
        pairs = zip(rows, table.to_dict("records"), strict=True)
        if changes := {
            old["Series"]: _fields(new) for old, new in pairs if _fields(old) != _fields(new)
        }:
            desk.save(edits.describe_lines(project, changes), f"Described {listed(changes, 2)}")
        with st.popover("Remove series"):
            gone = st.multiselect(
                "Series to remove, with their tags", project.names, key=desk.key("gone")
            )
            if st.button("Remove", disabled=not gone):
                desk.save(edits.without_series(project, gone), f"Removed {listed(gone, 2)}")


def correct(desk: Desk) -> None:
    left, right = st.columns([2, 3])
    with left:
        series = desk.project.line(desk.choose_series()).series
        periods = range(series.end + 1, series.start - 1, -1)
        shown = [exact(series.at(period)) for period in periods]
        frame = pd.DataFrame({"Period": map(series.calendar.label, periods), "Figure": shown})
        edited = widgets.editor(
            frame, f"figures-{desk.id}-{series.name}", disabled=["Period"], height=320
        )
    with right:
        widgets.chart(history_chart(series), 340)
        widgets.note(
            "Type over a figure, or clear it to mark it missing. Each change can be undone."
        )
    with widgets.problems():
        corrections = {}
        for period, old, typed in zip(
            periods, shown, map(widgets.text_cell, edited["Figure"]), strict=True
        ):
            if typed != old:
                value = typed_amount(typed, series.calendar.label(period), series.typical)
                if exact(value) != old:
                    corrections[period] = value
        if corrections:
            said = (
                f"{series.calendar.label(p)} to {exact(v) or 'missing'}"
                for p, v in corrections.items()
            )
            desk.save(
                with_figures(desk.project, series.name, corrections),
                f"Set {series.name}, {listed(said, 2)}",
            )
