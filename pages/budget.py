"""The fiscal framework: the table, the debt, rules, shocks, scenarios and what changed."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from forecasting.api.dashboard.budget import why_no_totals
from forecasting.api.dashboard.outlook import FiscalOutlook
from forecasting.core.phrases import say, tr
from forecasting.views import framework_views
from forecasting.views.words import without_flags
from pages.ui import (
    assumptions,
    changes,
    debt,
    framework_table,
    limits,
    rounds,
    scenarios,
    shell,
    shocks,
    widgets,
)
from pages.ui.session import Session

_SECTIONS = {
    "table": say("Table"),
    "debt": say("Debt"),
    "rules": say("Rules"),
    "risks": say("Risks and limits"),
    "scenarios": say("Scenarios"),
    "changes": say("What changed"),
    "rounds": say("Rounds"),
    "assumptions": say("Assumptions"),
}
_OF_THE_TOTALS = {
    "table": framework_table.show,
    "debt": debt.show,
    "rules": limits.rules,
    "risks": limits.risks,
    "scenarios": scenarios.manage,
}


def _opening(session: Session, outlook: FiscalOutlook) -> None:
    widgets.answer(framework_views.headline(outlook.framework))
    for name, reason in outlook.framework.budget.failed.items():
        widgets.problem(tr("{name}: {reason}", name=name, reason=reason))
    widgets.warnings(outlook.framework.warnings)


def _page(session: Session, controls: DeltaGenerator) -> None:
    if name := st.session_state.pop("next-scenario", None):
        st.session_state["scenario"] = name
    with controls:
        with st.container(width=340):
            scenario = scenarios.choose(session)
        years = st.number_input(
            tr("Years ahead"), 1, 20, 3, key="framework-years", width=220, persist_state="session"
        )
    opening = st.container(gap="xsmall")
    trial = shocks.choose(session, scenario)
    with opening:
        with widgets.progress(tr("Forecasting every line")) as progress:
            outlook = FiscalOutlook.of(
                session.project, years, scenario, trial.sizes, trial.spending_follows, progress
            )
        _opening(session, outlook)
    shocks.effects(session, outlook, trial)
    section = widgets.sections("budget", _SECTIONS)
    with st.container(gap="xsmall" if section == "table" else "small"):
        if section == "assumptions":
            assumptions.manage(session)
        elif section == "rounds":
            rounds.manage(session, scenario, years)
        elif section == "changes":
            changes.show(session, outlook)
        elif outlook.framework.budget.totals or section == "scenarios":
            _OF_THE_TOTALS[section](session, outlook)


def show(session: Session) -> None:
    with st.container(gap="xsmall"):
        top = st.container(horizontal=True, vertical_alignment="bottom", key="budget-top")
        top.title(tr("Budget"), anchor=False)
        if not session.has_series(tr("A budget needs figures to work from.")):
            return
        if error := why_no_totals(session.project):
            widgets.needs(without_flags(error), "data", tr("Go to the Data page"))
            return
        _page(session, top)


shell.serve(show)
