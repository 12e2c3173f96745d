"""The sheet as it is, where the user says which rows are headings and what each column is."""

from typing import Any

import streamlit as st

from forecasting.api.dashboard.uploads import Staged
from forecasting.core.phrases import say, tr
from forecasting.core.words import shown
from forecasting.reading.grids.grid import column_letters
from forecasting.reading.options import by_column
from forecasting.views import data_views
from pages.ui import widgets

OPTIONS = ("heading_rows", "column")
_USES = {
    "period": (say("Periods"), say("Years, months or dates")),
    "label": (say("Labels"), say("The names or codes of the lines")),
    "amount": (say("Amounts"), say("The figures")),
    "kind": (say("Kinds"), say("Says whether a row is an outturn, a budget or a forecast")),
    "ignore": (say("Ignore"), say("Columns that are not to be read")),
}


def stated(staged: Staged, key: str) -> dict[str, Any]:
    """The options on the layout, once the user has applied them. A half-made statement is not read."""
    if (grid := staged.cells) is None:
        widgets.note(tr("No cells can be made out in this file."))
        return {}
    if reading := staged.reading:
        sheet = grid.name or staged.upload.name
        if reading.across:
            widgets.note(tr("{sheet}, with the periods running across", sheet=sheet))
        else:
            widgets.note(tr("{sheet}, with the periods running down", sheet=sheet))
    st.dataframe(data_views.raw_table(grid), height=250)
    before = {column: uses[-1] for column, uses in by_column(staged.options.column).items()}
    letters = map(column_letters, range(len(grid.rows[0]) if grid.rows else 0))
    offered = list(dict.fromkeys([*letters, *before]))
    with st.form(key, border=False):
        widgets.note(
            tr("Say only what was misread, by row number and column letter. The rest is guessed.")
        )
        first, *places = st.columns(1 + len(_USES))
        rows = first.text_input(
            tr("Rows of headings"),
            staged.options.heading_rows or "",
            placeholder=tr("Such as 4 or 3-5"),
        )
        columns: list[str] = []
        for place, (use, (title, about)) in zip(places, _USES.items(), strict=True):
            now = [column for column in before if before[column] == use]
            chosen = place.multiselect(
                shown(title), offered, now, help=shown(about), placeholder=tr("Columns")
            )
            columns += [f"{column}={use}" for column in chosen]
        if not st.form_submit_button(tr("Read it this way")):
            return {}
    if twice := [column for column, uses in by_column(columns).items() if len(uses) > 1]:
        widgets.warning(
            tr("Column {letter} was given two uses. Take it out of one.", letter=twice[0])
        )
        return {}
    return {"heading_rows": rows.strip() or None, "column": tuple(columns)}
