"""The first screen: the headline, what needs attention, and what is left to do."""

import streamlit as st

from forecasting.core.phrases import say, tr
from forecasting.core.words import joined, shown
from forecasting.model.checks import namesake_note
from forecasting.model.results import LONG_PAST
from forecasting.project.indicators import has_gdp_level
from forecasting.views import attention, findings, framework_views
from forecasting.views.briefing import Briefing
from forecasting.views.words import without_flags
from pages.ui import changes, choices, history, projects, recovery, shell, widgets
from pages.ui.session import Session

PURPOSE = say(
    "Fiscast forecasts revenue and spending from your own figures, with honest ranges, and shows how your past forecasts compare with a model's."
)


def _headline(briefing: Briefing) -> None:
    if briefing.totals:
        results, year = briefing.results, briefing.year_in_view
        widgets.answer(joined(findings.opening(results, year)))
        if results.scenario:
            widgets.note(tr("Scenario: {name}", name=results.scenario.name))
        widgets.figures_row(framework_views.headline_figures(results, year))
        widgets.note(namesake_note(results.ledger))
        widgets.charts(framework_views.totals_charts(results, "money", LONG_PAST), 240)
    else:
        view = briefing.line_view(briefing.main_lines[0])
        widgets.answer(view.sentence)
        widgets.chart(view.chart, 280)


def _attention(briefing: Briefing) -> None:
    items = attention.attention(briefing)
    st.subheader(tr("What needs attention"), anchor=False)
    for item in items:
        widgets.link(
            item.page,
            without_flags(item.text),
            "warning",
            **{"section": item.section} if item.section else {},
        )
    if not items:
        widgets.note(tr("Nothing at present."))


def _shortcuts(session: Session) -> None:
    with st.container(horizontal=True, gap="medium"):
        widgets.link("budget", tr("Freeze a round"), "ac_unit", section="rounds")
        widgets.link("data", tr("Group lines"), "account_tree", section="lines", action="group")
        if has_gdp_level(session.document):
            widgets.link("budget", tr("Shares of GDP"), "percent", section="table", view="gdp")
        else:
            widgets.link("data", tr("Add GDP, for shares of GDP"), "percent", section="economy")


def _steps(session: Session) -> None:
    st.subheader(tr("The seven steps"), anchor=False)
    places = [*st.columns(4), *st.columns(4)]
    for number, step in enumerate(attention.steps(session.document), 1):
        icon = "check_circle" if step.done else "radio_button_unchecked"
        with places[number - 1].container(border=True, gap="xsmall", height="stretch"):
            widgets.link(step.page, f"{number}. {shown(step.title)}", icon)
            widgets.note(step.state)


def show(session: Session) -> None:
    if session.saved is None:
        st.title(tr("Budget forecasts you can defend"), anchor=False)
        widgets.answer(PURPOSE)
        recovery.notices(session)
        projects.starters(session)
        recovery.show(session)
        return
    st.title(widgets.plain(session.document.name), anchor=False)
    recovery.notices(session)
    has_series = session.has_series(tr("This project needs figures to work from."))
    update = st.container()
    top = st.container()
    if has_series:
        _shortcuts(session)
    below = st.container(gap="xsmall")
    _steps(session)
    with st.expander(tr("History")), widgets.problems():
        history.show(session)
    with st.expander(tr("Rename, export, copy or delete this project")):
        projects.manage(session)
    if not session.store.read_only:
        with st.expander(tr("Start another project")):
            projects.starters(session)
    recovery.show(session)
    if has_series:  # last, as it takes longest
        with top, widgets.problems(), widgets.progress(tr("Forecasting every line")):
            briefing = choices.briefing(session)
            _headline(briefing)
        with update:
            changes.unasked(session)
        with below, st.spinner(tr("Checking…")):
            _attention(briefing)


shell.serve(show)
