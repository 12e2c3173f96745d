"""The fiscal framework: the table, the debt, rules, shocks, scenarios and what changed."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from forecasting.core.phrases import say, tr
from forecasting.model.results import Results, evaluate
from forecasting.views import framework_views
from forecasting.views.explanation_views import on_the_budget
from forecasting.views.words import without_flags
from pages.ui import (
    assumptions,
    changes,
    choices,
    debt,
    framework_table,
    limits,
    rounds,
    scenarios,
    shell,
    shocks,
    why,
    widgets,
)
from pages.ui.session import Session

_SECTIONS = {
    "table": say("Table"),
    "why": say("Why this number?"),
    "debt": say("Debt"),
    "rules": say("Rules"),
    "risks": say("Risks and limits"),
    "scenarios": say("Scenarios"),
    "changes": say("What changed"),
    "rounds": say("Rounds"),
    "assumptions": say("Assumptions"),
}


def _of_the_totals(session: Session, results: Results, year: int, section: str) -> None:
    if section == "table":
        framework_table.show(session, results)
    elif section == "why":
        why.show(results, on_the_budget(results), results.years, year, "why-budget", True)
    elif section == "debt":
        debt.show(session, results)
    elif section == "rules":
        limits.rules(session, results)
    else:
        limits.risks(session, results, year)


def _page(session: Session, controls: DeltaGenerator) -> None:
    with controls.container(width=300):
        scenario = choices.scenario(session)
    with controls.container(width=230):
        years = choices.years_ahead()
    opening = st.container(gap="xsmall")
    with opening, widgets.progress(tr("Forecasting every line")):
        saved = choices.briefing(session).results
        _ = saved.warnings  # the slow part; Streamlit would print a bare expression
    with controls.container(width=230):
        year = choices.year(saved)
    results, keeping = shocks.choose(session, saved)
    with opening:
        widgets.answer(framework_views.headline(results, year))
        for name, reason in results.failed.items():
            widgets.problem(tr("{name}: {reason}", name=name, reason=reason))
        widgets.warnings(results.warnings)
    shocks.effects(session, results, keeping)
    section = widgets.sections("budget", _SECTIONS)
    with st.container(gap="xsmall" if section == "table" else "small"):
        if section == "assumptions":
            assumptions.manage(session)
        elif section == "rounds":
            rounds.manage(session, scenario, years)
        elif section == "changes":
            changes.show(session, saved, years, year)
        elif section == "scenarios":
            scenarios.manage(session, results, year)
        elif results.totals:
            _of_the_totals(session, results, year, section)


def show(session: Session) -> None:
    with st.container(gap="xsmall"):
        top = st.container(horizontal=True, vertical_alignment="bottom", key="budget-top")
        top.title(tr("Budget"), anchor=False)
        if not session.has_series(tr("A budget needs figures to work from.")):
            return
        if error := evaluate(session.document).no_budget:
            widgets.needs(without_flags(error), "data", tr("Go to the Data page"))
            return
        _page(session, top)


shell.serve(show)
