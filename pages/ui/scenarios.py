"""Making scenarios, and setting them beside the baseline."""

from typing import Literal

import streamlit as st

from forecasting.api.workings.budget import BudgetOutlook
from forecasting.api.workings.lines import subject_names
from forecasting.api.workings.settings import (
    BASELINE,
    Scenario,
    first_path_year,
    typed_amount,
    typed_figure,
)
from forecasting.core.errors import FiscastError
from forecasting.core.events import KINDS
from forecasting.views import scenario_views
from pages.ui import widgets
from pages.ui.desk import Desk

_WIDTHS = (4, 3, 3, 3)
_SHAPES: tuple[Literal["step", "one-off", "fading", "slope"], ...] = (
    "step",
    "one-off",
    "fading",
    "slope",
)


def choose(desk: Desk) -> str | None:
    """A scenario's name, or None for the baseline."""
    names = [BASELINE, *(scenario.name for scenario in desk.document.scenarios)]
    if st.session_state.get("scenario") not in names:
        st.session_state["scenario"] = BASELINE
    name = st.selectbox("Scenario", names, key="scenario", persist_state="session")
    return None if name == BASELINE else name


def _required(text: str, near: float = 0) -> float:
    value = typed_amount(text, "Amount", near)
    if value is None:
        raise FiscastError("Give an amount.")
    return value


def _vary_assumption(desk: Desk, scenario: str) -> None:
    first, second, _, _ = st.columns(_WIDTHS)
    name = first.selectbox("Assumption", [item.name for item in desk.document.assumptions])
    typed = second.text_input("Value")
    if st.button("Add the change"):
        project = desk.project.vary_assumption(scenario, name, _required(typed))
        desk.save(project, f"Changed {name} in “{scenario}”")


def _set_path(desk: Desk, scenario: str) -> None:
    first, second, third, _ = st.columns(_WIDTHS)
    series = desk.document.series(first.selectbox("Line", subject_names(desk.project)))
    calendar = series.calendar
    year = first_path_year(desk.document, series.name)
    year = second.selectbox(
        "From fiscal year", range(year, year + 21), format_func=calendar.yearly.label
    )
    typed = third.text_input(
        "Figures",
        placeholder=f"{series.unit or 'Amounts'}, or growth such as 2%; 3%",
        help="One for each year from then on, such as 510; 525; 540, or growth such as -2%; 3%.",
    )
    if st.button("Add the change"):
        project = desk.project
        for each, text in enumerate(typed.split(";"), year):
            value, growth = typed_figure(text, "Amount", series, series.typical * calendar.per_year)
            if value is None:
                raise FiscastError("Give an amount.")
            project = project.set_path(scenario, series.name, {each: value}, growth=growth)
        desk.save(project, f"Set a path for {series.name} in “{scenario}”")


def _add_measure(desk: Desk, scenario: str) -> None:
    first, second, third, fourth = st.columns(_WIDTHS)
    series = desk.document.series(first.selectbox("Line", subject_names(desk.project)))
    calendar = series.calendar
    period = second.selectbox(
        "From",
        range(series.end + 1, series.end + 1 + 21 * calendar.per_year),
        format_func=calendar.label,
    )
    shape = third.selectbox("Shape", _SHAPES, format_func=lambda kind: KINDS[kind][0])
    typed = fourth.text_input("Amount", help=f"Per {calendar.noun}, or a share such as -5%.")
    label = st.text_input("Label", max_chars=200, width=400)
    if st.button("Add the change"):
        percent = "%" in typed
        size = _required(typed, 0 if percent else series.typical)
        code = calendar.code(period)
        project = desk.project.add_measure(
            scenario, series.name, code, size, kind=shape, percent=percent, label=label
        )
        name = label or f"{KINDS[shape][0]}, {calendar.label(period)}"
        desk.save(project, f"Added “{name}” to “{scenario}”")


def _add_change(desk: Desk, scenario: str) -> None:
    forms = {"A measure or shock": _add_measure, "A path for a driver or line": _set_path}
    if desk.document.assumptions:
        forms["Another value for an assumption"] = _vary_assumption
    forms[st.radio("Add a change", forms, horizontal=True)](desk, scenario)


def _edit(desk: Desk, scenario: Scenario) -> None:
    with st.container(border=True), widgets.problems():
        st.subheader(widgets.plain(scenario.name), anchor=False)
        for number, (text, _) in enumerate(scenario_views.changes(desk.document, scenario), 1):
            left, right = st.columns([5, 1], vertical_alignment="center")
            left.text(text)
            if right.button("Remove", key=f"change-{number}"):
                project = desk.project.remove_change(scenario.name, number)
                desk.save(project, f"Removed a change from “{scenario.name}”")
        _add_change(desk, scenario.name)
    if st.button("Delete this scenario"):
        desk.save(desk.project.remove_scenario(scenario.name), f"Deleted “{scenario.name}”")


def manage(desk: Desk, outlook: BudgetOutlook, column: int) -> None:
    known = desk.document.scenarios
    chosen = desk.document.scenario(outlook.scenario)
    with (
        st.form("new-scenario", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
        widgets.problems(),
    ):
        name = st.text_input(
            "Name of a new scenario", max_chars=100, placeholder="Recession", width=320
        ).strip()
        if st.form_submit_button("Create") and name:
            desk.save(
                desk.project.add_scenario(name),
                f"Created “{name}”",
                lambda: st.session_state.update({"next-scenario": name}),
            )
    if chosen:
        _edit(desk, chosen)
    if not known:
        widgets.note(
            "A scenario is a named set of changes over the baseline, which it never alters."
        )
        return
    with widgets.progress("Forecasting every line") as progress:
        shown = outlook.under_each_scenario(progress)
    table, chart = scenario_views.scenarios_view(shown)
    other = (chosen or known[0]).name
    budgets = [shown[BASELINE].budget, shown[other].budget]
    if budgets[0].totals and budgets[0].totals == budgets[1].totals:
        sentence, waterfall = scenario_views.difference_view(budgets[0], budgets[1], other, column)
        widgets.finding(sentence)
        widgets.charts([chart, waterfall])
    widgets.table(table)
