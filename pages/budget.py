"""Totals, the balance, their risks, and scenarios."""

import streamlit as st

from forecasting.budget.structure import REVENUE, structure_of
from forecasting.budget.totals import budget_by_year
from forecasting.core.errors import FiscastError
from forecasting.project.plans import Limits, Scenario
from forecasting.reading.tables.amounts import typed_amount
from forecasting.views import budget_views as views
from forecasting.views.words import exact, without_flags
from pages.ui import assumptions, judgement, scenarios, shell, widgets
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


def _risk(desk: Desk, shown: views.Shown, column: int) -> None:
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


def _settings(desk: Desk) -> None:
    project = desk.project
    drivers = [line.name for line in project.lines if line.side == "driver"]
    for column, field, title in zip(
        st.columns(2), ("gdp", "prices"), ("GDP at current prices", "Price index"), strict=True
    ):
        old = getattr(project, field)
        new = column.selectbox(
            title,
            drivers,
            drivers.index(old) if old in drivers else None,
            key=desk.key(field),
            placeholder="Choose a driver",
        )
        if new and new != old:
            desk.save(project.but(**{field: new}), f"Chose {new} for {title}")
    if not drivers:
        widgets.link("data", "Upload GDP and prices, and mark them as drivers")
    judgement.new_line(desk)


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
    possible = [view for view in views.VIEWS if view == "money" or getattr(project, view)]
    view = fourth.selectbox(
        "Show in",
        possible,
        format_func=views.VIEWS.__getitem__,
        help="Choose GDP and prices under Settings.",
    )

    def shown_for(which: Scenario | None) -> views.Shown:
        with widgets.progress("Forecasting every line") as progress:
            return views.Shown.of(
                project, budget_by_year(project, years, which, progress), view, which
            )

    shown = shown_for(scenario)
    column = shown.labels.index(second.selectbox("Fiscal year", shown.labels))
    for name, reason in shown.budget.failed.items():
        widgets.problem(f"{name}: {reason}")
    cautions = views.cautions(project, shown.budget)
    if shown.budget.totals:
        widgets.answer(views.headline(shown, column))
        widgets.figures_row(views.headline_figures(shown, column))
        widgets.charts(views.totals_charts(shown), 300)
        long = len(" ".join(cautions)) > 300
        with st.expander("How the totals were made") if long else st.container():
            for caution in cautions:
                widgets.note(caution)
    section = widgets.sections(
        "budget", ["Lines", "Ranges", "Risks and limits", "Scenarios", "Assumptions", "Settings"]
    )
    if section == "Assumptions":
        assumptions.manage(desk)
    elif section == "Settings":
        _settings(desk)
    elif section == "Scenarios":
        scenarios.manage(desk, scenario, lambda s: shown if s == scenario else shown_for(s), column)
    elif section == "Risks and limits" and shown.budget.totals:
        _risk(desk, shown, column)
    elif shown.budget.totals:
        table = views.lines_table(shown) if section == "Lines" else views.totals_table(shown)
        widgets.table(table, height=min(36 * (len(table) + 1), 720))
        widgets.download_table("Download", lambda: table, f"{project.name} budget")


shell.serve(show)
