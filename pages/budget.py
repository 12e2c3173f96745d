"""Totals, the balance, their risks, and scenarios."""

import streamlit as st

from forecasting.budget import cautions
from forecasting.budget.structure import structure_of
from forecasting.budget.terms import Shown
from forecasting.budget.totals import budget_by_year
from forecasting.core.errors import FiscastError
from forecasting.core.words import exact
from forecasting.project.plans import Limits, Scenario
from forecasting.project.tree import REVENUE
from forecasting.reading.tables.amounts import typed_amount
from forecasting.views import budget_views as views
from forecasting.views.words import without_flags
from pages.ui import assumptions, judgement, rounds, scenarios, shell, tree_editor, widgets
from pages.ui.desk import Desk


def _limits(desk: Desk, near: float) -> None:
    limits, given = desk.project.limits, {}
    for column, (name, field) in zip(
        st.columns(5, vertical_alignment="bottom"), Limits.model_fields.items(), strict=True
    ):
        typed = column.text_input(
            str(field.title), exact(getattr(limits, name)), key=desk.key(name)
        )
        value = typed_amount(typed, str(field.title), 0 if name == "confidence" else near)
        given[name] = field.default if value is None else value
    if (changed := Limits.of(**given)) != limits:
        desk.save(desk.project.but(limits=changed), "Changed the fiscal limits")


def _risk(desk: Desk, shown: Shown, column: int) -> None:
    budget, charts = shown.budget, []
    if REVENUE in budget.totals:
        with widgets.problems():
            _limits(desk, budget.figures[REVENUE].points[0])
        sentences, table = views.room_view(shown, desk.project.limits, column)
        for sentence in sentences:
            widgets.finding(sentence)
        widgets.table(table)
        charts = [*filter(None, [views.debt_chart(shown, desk.project.limits)])]
    sentence, chart = views.risk_view(budget, column)
    widgets.finding(sentence)
    widgets.charts([chart, *charts], 340)


def show(desk: Desk) -> None:
    st.title("Budget", anchor=False)
    project = desk.project
    if not desk.has_series("A budget"):
        return
    try:
        structure_of(project)
    except FiscastError as error:
        widgets.needs(without_flags(error), "data", "Go to the Data page")
        return
    if name := st.session_state.pop("next-scenario", None):
        st.session_state["scenario"] = name
    first, second, third, fourth = st.columns([4, 3, 3, 4])
    with first:
        scenario = scenarios.choose(desk)
    with third:
        years = widgets.years_ahead()
    possible = [view for view in views.VIEWS if view == "money" or project.driver(view)]
    view = fourth.selectbox(
        "Show in",
        possible,
        format_func=views.VIEWS.__getitem__,
        help="For shares of GDP or constant prices, give a series that role on the Data page.",
    )

    def shown_for(which: Scenario | None) -> Shown:
        with widgets.progress("Forecasting every line") as progress:
            return Shown.of(project, budget_by_year(project, years, which, progress), view, which)

    shown = shown_for(scenario)
    column = shown.labels.index(second.selectbox("Fiscal year", shown.labels))
    for name, reason in shown.budget.failed.items():
        widgets.problem(f"{name}: {reason}")
    if shown.budget.totals:
        widgets.answer(views.headline(shown, column))
        widgets.doubts(cautions.doubts(project, shown.budget))
        widgets.figures_row(views.headline_figures(shown, column))
        widgets.charts(views.totals_charts(shown), 300)
        for note in shown.divisors.notes:
            widgets.note(str(note))
        with st.expander("How the totals were made"):
            tree_editor.verdicts(project)
            for note in cautions.notes(shown.budget):
                widgets.note(str(note))
            widgets.note(
                "Each line is forecast, and every group and total is the sum of its lines."
            )
    section = widgets.sections(
        "budget", ["Lines", "Ranges", "Risks and limits", "Scenarios", "Assumptions", "Rounds"]
    )
    if section == "Assumptions":
        assumptions.manage(desk)
    elif section == "Rounds":
        rounds.manage(desk, scenario, years)
    elif section == "Scenarios":
        scenarios.manage(desk, scenario, lambda s: shown if s == scenario else shown_for(s), column)
    elif section == "Risks and limits" and shown.budget.totals:
        _risk(desk, shown, column)
    elif shown.budget.totals:
        table = views.lines_table(shown) if section == "Lines" else views.totals_table(shown)
        widgets.table(table, height=min(36 * (len(table) + 1), 720))
        widgets.download_table("Download", lambda: table, f"{project.name} budget")
        with widgets.problems():
            judgement.new_line(desk)


shell.serve(show)
