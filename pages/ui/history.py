"""Who changed what and when, and the way back to any revision."""

import streamlit as st

from forecasting.core.phrases import tr, tr_as
from forecasting.views.data_views import history_table
from pages.ui import widgets
from pages.ui.session import Session


def show(session: Session) -> None:
    assert session.saved is not None
    revisions = session.store.history(session.id)
    widgets.table(history_table(revisions), height=min(36 * (len(revisions) + 1), 330))
    if session.store.read_only:
        return
    earlier = {each.number: f"{each.number}. {each.summary}" for each in revisions[1:]}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = st.selectbox(
            tr_as("saved version of a project", "Revision"),
            earlier,
            format_func=earlier.__getitem__,
            placeholder=tr("None"),
            width=460,
        )
        about = tr(
            "The project goes back to how it was then, as a new revision. Nothing is erased."
        )
        if st.button(tr("Restore"), disabled=number is None, help=about) and number:
            with widgets.problems():
                session.go_back(number)
        if not widgets.guarded():
            name = st.text_input(
                tr("Record my changes as"), session.store.author, max_chars=60, width=220
            )
            st.session_state["author"] = name.strip()
