"""Freezing today's forecast as a round, and the rounds so far."""

import streamlit as st

from forecasting.analysis import rounds
from forecasting.api.base import changed
from forecasting.core.phrases import tr, tr_as, tr_counted
from forecasting.project.plans import BASELINE
from forecasting.views.scenario_views import rounds_scale, rounds_table
from pages.ui import widgets
from pages.ui.session import Session


def freeze(session: Session, scenario: str | None, years: int) -> None:
    widgets.note(
        tr_counted(
            "A round keeps today's forecasts ({scenario}, {count} year ahead) with their totals and ranges. It is scored as outturns arrive, and never stands in for the budget.",
            "A round keeps today's forecasts ({scenario}, {count} years ahead) with their totals and ranges. It is scored as outturns arrive, and never stands in for the budget.",
            years,
            scenario=scenario or BASELINE,
        )
    )
    with (
        st.form("freeze", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            tr("Name of the round"), placeholder=tr("Spring 2026"), max_chars=100, width=320
        )
        if st.form_submit_button(tr("Freeze today's forecast"), type="primary"):
            with widgets.progress(tr("Forecasting every series")):
                document = session.document
                document, failed = rounds.freeze(
                    document, name, years, document.scenario(scenario), session.revision
                )
            if failed:
                summary = tr("Froze “{name}”, without {lines}", name=name, lines=failed)
            else:
                summary = tr("Froze “{name}”", name=name)
            session.save(changed(session.project, document), summary)


def manage(session: Session, scenario: str | None, years: int) -> None:
    freeze(session, scenario, years)
    if not session.document.rounds:
        return
    widgets.amounts(rounds_table(session.document), rounds_scale(session.document))
    with st.popover(tr("Remove a round")):
        gone = st.selectbox(
            tr_as("forecasting round", "Round"), [each.name for each in session.document.rounds]
        )
        if st.button(tr_as("a forecasting round", "Remove it")):
            session.save(
                session.project.remove_round(gone), tr("Removed the round “{name}”", name=gone)
            )
