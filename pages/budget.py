"""Totals, the balance, their risks, and scenarios."""

import streamlit as st

from forecasting.api.workings.budget import BudgetOutlook, why_no_totals
from forecasting.api.workings.economy import has_gdp_level
from forecasting.api.workings.settings import Limits, typed_amount
from forecasting.core.words import exact
from forecasting.views import budget_views as views
from forecasting.views.words import without_flags
from pages.ui import assumptions, judgement, rounds, scenarios, shell, tree_editor, widgets
from pages.ui.desk import Desk

_SECTIONS = {
    "lines": "Lines",
    "ranges": "Ranges",
    "risks": "Risks and limits",
    "scenarios": "Scenarios",
    "assumptions": "Assumptions",
    "rounds": "Rounds",
}


def _limits(desk: Desk, near: float) -> None:
    limits = desk.document.limits
    given = {}
    for column, (name, field) in zip(
        st.columns(5, vertical_alignment="bottom"), Limits.model_fields.items(), strict=True
    ):
        typed = column.text_input(
            str(field.title), exact(getattr(limits, name)), key=desk.key(name)
        )
        value = typed_amount(typed, str(field.title), 0 if name == "confidence" else near)
        given[name] = field.default if value is None else value
    if Limits.of(**given) != limits:
        desk.save(desk.project.configure(limits=given), "Changed the fiscal limits")


def _risk(desk: Desk, outlook: BudgetOutlook, column: int) -> None:
    shown = outlook.shown
    charts = []
    if outlook.first_revenue is not None:
        with widgets.problems():
            _limits(desk, outlook.first_revenue)
        sentences, table = views.room_view(shown, desk.document.limits, column)
        for sentence in sentences:
            widgets.finding(sentence)
        widgets.table(table)
        charts = [*filter(None, [views.debt_chart(shown, desk.document.limits)])]
    sentence, chart = views.risk_view(shown.budget, column)
    widgets.finding(sentence)
    widgets.charts([chart, *charts], 340)


def show(desk: Desk) -> None:
    st.title("Budget", anchor=False)
    project = desk.project
    if not desk.has_series("A budget"):
        return
    if error := why_no_totals(project):
        widgets.needs(without_flags(error), "data", "Go to the Data page")
        return
    if name := st.session_state.pop("next-scenario", None):
        st.session_state["scenario"] = name
    first, second, third, fourth = st.columns([4, 3, 3, 4])
    with first:
        scenario = scenarios.choose(desk)
    with third:
        years = widgets.years_ahead()
    has = {
        "money": True,
        "gdp": has_gdp_level(desk.document),
        "prices": desk.document.driver("prices"),
    }
    possible = [view for view in views.VIEWS if has[view]]
    view = fourth.selectbox(
        "Show in",
        possible,
        format_func=views.VIEWS.__getitem__,
        help="For shares of GDP or constant prices, give the level of GDP or inflation under Economy on the Data page.",
    )
    with widgets.progress("Forecasting every line") as progress:
        outlook = BudgetOutlook.of(project, years, view, scenario, progress)
    shown = outlook.shown
    column = shown.labels.index(second.selectbox("Fiscal year", shown.labels))
    for name, reason in shown.budget.failed.items():
        widgets.problem(f"{name}: {reason}")
    if shown.budget.totals:
        widgets.answer(views.headline(shown, column))
        widgets.doubts(outlook.doubts)
        widgets.figures_row(views.headline_figures(shown, column))
        widgets.charts(views.totals_charts(shown), 300)
        for note in shown.divisors.notes:
            widgets.note(str(note))
        with st.expander("How the totals were made"):
            tree_editor.verdicts(project)
            for note in outlook.notes:
                widgets.note(str(note))
            widgets.note(
                "Each line is forecast, and every group and total is the sum of its lines."
            )
    section = widgets.sections("budget", _SECTIONS)
    if section == "assumptions":
        assumptions.manage(desk)
    elif section == "rounds":
        rounds.manage(desk, scenario, years)
    elif section == "scenarios":
        scenarios.manage(desk, outlook, column)
    elif section == "risks" and shown.budget.totals:
        _risk(desk, outlook, column)
    elif shown.budget.totals:
        table = views.lines_table(shown) if section == "lines" else views.totals_table(shown)
        widgets.table(table, height=min(36 * (len(table) + 1), 720))
        widgets.download_table("Download", lambda: table, f"{project.name} budget")
        with widgets.problems():
            judgement.new_line(desk)


shell.serve(show)
