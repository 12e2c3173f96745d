"""Making scenarios, and setting them beside the baseline."""

from collections.abc import Callable

import streamlit as st

from forecasting.budget.terms import Shown
from forecasting.budget.totals import Budget
from forecasting.core.errors import FiscastError
from forecasting.core.events import KINDS, Event
from forecasting.core.overrides import Override
from forecasting.project import edits
from forecasting.project.plans import BASELINE, Scenario
from forecasting.reading.tables.amounts import typed_amount
from forecasting.views import scenario_views
from pages.ui import widgets
from pages.ui.desk import Desk


def choose(desk: Desk) -> Scenario | None:
    names = [BASELINE, *(scenario.name for scenario in desk.project.scenarios)]
    if st.session_state.get("scenario") not in names:
        st.session_state["scenario"] = BASELINE
    name = st.selectbox("Scenario", names, key="scenario", persist_state="session")
    return None if name == BASELINE else desk.project.scenario(name)


def _save(desk: Desk, old: Scenario, new: Scenario | None, summary: str) -> None:
    desk.save(edits.with_named(desk.project, "scenarios", old.name, new), summary)


def _required(text: str, near: float = 0) -> float:
    value = typed_amount(text, "Amount", near)
    if value is None:
        raise FiscastError("Give an amount.")
    return value


def _add_change(desk: Desk, scenario: Scenario) -> None:
    project = desk.project
    kinds = [
        "A measure or shock",
        "A path for a driver or line",
        *["Another value for an assumption"] * bool(project.assumptions),
    ]
    kind = st.radio("Add a change", kinds, horizontal=True)
    first, second, third, fourth = st.columns([4, 3, 3, 3])
    if kind == kinds[-1] and len(kinds) == 3:
        name = first.selectbox("Assumption", [item.name for item in project.assumptions])
        typed = second.text_input("Value")
        if st.button("Add the change"):
            _save(
                desk,
                scenario,
                scenario.but(assumptions=scenario.assumptions | {name: _required(typed)}),
                f"Changed {name} in “{scenario.name}”",
            )
        return
    series = project.series(first.selectbox("Line", desk.subjects()))
    calendar = series.calendar
    if kind == kinds[1]:
        year = calendar.fiscal_year(series.end + 1)
        year = second.selectbox(
            "From fiscal year", range(year, year + 21), format_func=calendar.yearly.label
        )
        typed = third.text_input(
            "Figures", help="One for each year from then on, such as 510; 525; 540."
        )
        if st.button("Add the change"):
            values = [
                _required(part, series.typical * calendar.per_year) for part in typed.split(";")
            ]
            path = [
                Override.of(series=series.name, year=year + n, value=v, reason=scenario.name)
                for n, v in enumerate(values)
            ]
            _save(
                desk,
                scenario,
                scenario.but(paths=(*scenario.paths, *path)),
                f"Set a path for {series.name} in “{scenario.name}”",
            )
        return
    period = second.selectbox(
        "From",
        range(series.end + 1, series.end + 1 + 21 * calendar.per_year),
        format_func=calendar.label,
    )
    shape = third.selectbox(
        "Shape", ["step", "one-off", "fading", "slope"], format_func=lambda k: KINDS[k][0]
    )
    typed = fourth.text_input("Amount", help=f"Per {calendar.noun}, or a share such as -5%.")
    label = st.text_input("Label", max_chars=200, width=400)
    if st.button("Add the change"):
        size = _required(typed, 0 if "%" in typed else series.typical)
        measure = Event.of(
            series=series.name,
            period=calendar.code(period),
            kind=shape,
            amount=size,
            percent="%" in typed,
            label=label,
            policy=True,
        )
        _save(
            desk,
            scenario,
            scenario.but(measures=(*scenario.measures, measure)),
            f"Added “{measure.name(calendar)}” to “{scenario.name}”",
        )


def _edit(desk: Desk, scenario: Scenario) -> None:
    with st.container(border=True), widgets.problems():
        st.subheader(widgets.plain(scenario.name), anchor=False)
        for number, (text, without) in enumerate(scenario_views.changes(desk.project, scenario)):
            left, right = st.columns([5, 1], vertical_alignment="center")
            left.text(text)
            if right.button("Remove", key=f"change-{number}"):
                _save(desk, scenario, without, f"Removed a change from “{scenario.name}”")
        _add_change(desk, scenario)
    if st.button("Delete this scenario"):
        _save(desk, scenario, None, f"Deleted “{scenario.name}”")


def manage(
    desk: Desk, chosen: Scenario | None, shown_for: Callable[[Scenario | None], Shown], column: int
) -> None:
    project = desk.project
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
                edits.with_named(project, "scenarios", None, Scenario.of(name=name)),
                f"Created “{name}”",
                lambda: st.session_state.update({"next-scenario": name}),
            )
    if chosen:
        _edit(desk, chosen)
    if not project.scenarios:
        widgets.note(
            "A scenario is a named set of changes over the baseline, which it never alters."
        )
        return
    shown = {BASELINE: shown_for(None)} | {
        scenario.name: shown_for(scenario) for scenario in project.scenarios
    }
    table, chart = scenario_views.scenarios_view(shown)
    other = (chosen or project.scenarios[0]).name
    budgets: list[Budget] = [shown[BASELINE].budget, shown[other].budget]
    if budgets[0].totals and budgets[0].totals == budgets[1].totals:
        sentence, waterfall = scenario_views.difference_view(budgets[0], budgets[1], other, column)
        widgets.finding(sentence)
        widgets.charts([chart, waterfall])
    widgets.table(table)
