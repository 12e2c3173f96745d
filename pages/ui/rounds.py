"""Freezing today's forecast as a round, and the rounds so far."""

import streamlit as st

from forecasting.budget.rounds import freeze
from forecasting.core.words import counted, listed
from forecasting.project.plans import BASELINE, Scenario
from forecasting.views.scenario_views import rounds_table
from pages.ui import widgets
from pages.ui.desk import Desk


def manage(desk: Desk, scenario: Scenario | None, years: int) -> None:
    project = desk.project
    widgets.note(
        f"A round keeps today's forecasts ({scenario.name if scenario else BASELINE}, "
        f"{counted(years, 'year')} ahead) with their totals and ranges. It is scored as outturns "
        "arrive, and never stands in for the budget."
    )
    with (
        st.form("freeze", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            "Name of the round", placeholder="Spring 2026", max_chars=100, width=320
        )
        if st.form_submit_button("Freeze today's forecast", type="primary"):
            with widgets.progress("Forecasting every series") as progress:
                frozen, failed = freeze(project, name, years, scenario, desk.revision, progress)
            left_out = f", without {listed(failed)}" if failed else ""
            desk.save(frozen, f"Froze “{name}”{left_out}")
    if not project.rounds:
        return
    widgets.table(rounds_table(project))
    with st.popover("Remove a round"):
        gone = st.selectbox("Round", [each.name for each in project.rounds])
        if st.button("Remove it"):
            kept = tuple(each for each in project.rounds if each.name != gone)
            desk.save(project.but(rounds=kept), f"Removed the round “{gone}”")
