"""Forecast a line from its base, in the PER annex's eight steps."""

from typing import Any

import streamlit as st

from forecasting.core.words import counted
from forecasting.diagnosis import relation
from forecasting.engine.backtest import drivers_note, usual_backtest
from forecasting.engine.batch import one
from forecasting.engine.central import fitting_history
from forecasting.engine.forecast import forecast, horizon_for
from forecasting.engine.task import Task
from forecasting.methods.causal import RateBase, Regression
from forecasting.methods.contract import Method
from forecasting.methods.elasticity import Elasticity
from forecasting.methods.registry import METHODS, make_method
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tasks import task_for
from forecasting.views import forecast_views, method_views, model_views
from forecasting.views.diagnostic_views import outcomes_table
from pages.ui import forms, judgement, projects, shell, widgets
from pages.ui.desk import Desk

_KINDS = (Elasticity.name, Regression.name, RateBase.name)
_STEPS = {
    "2. Its base": ("driver", "drivers"),
    "3. Constant prices": ("deflator",),
    "4 and 5. Policy": ("measures",),
}


def _form(desk: Desk, name: str, method: Method) -> Method:
    """Steps 2 to 6, from the method's own fields."""
    fields, others = (
        type(method).model_fields,
        [other for other in desk.project.names if other != name],
    )
    steps = {title: [f for f in names if f in fields] for title, names in _STEPS.items()}
    steps["6. Estimate"] = [
        f for f in fields if f != "transform" and not any(f in names for names in steps.values())
    ]
    steps["6. Estimate"].sort(key=lambda field: "band" in str(fields[field].title).lower())
    given: dict[str, Any] = {}
    for title, names in steps.items():
        if names:
            left, *columns = st.columns([2, 3, 3, 3], vertical_alignment="center")
            left.markdown(f"**{title}**")
            for at, field in enumerate(names):
                with columns[at % 3]:
                    given[field] = forms.setting_widget(
                        method, field, desk.key(name, method.name, field), others
                    )
            if "measures" in names:
                with columns[1]:
                    count = sum(event.policy for event in desk.project.events_of(name))
                    widgets.link("events", f"{counted(count, 'policy measure')} tagged")
    return make_method(method.name, given)


def _elasticity(task: Task, method: Elasticity) -> None:
    history, estimated = fitting_history(task), method.form == "levels" and method.assumed is None
    widgets.figures_row(model_views.elasticity_figures(method, history, task.series))
    if estimated and relation.spuriousness(method, history).possible:
        widgets.warning(
            "This relation may be spurious: two lines that both grow can look linked when they are not. Try the elasticity from growth rates."
        )


def _evidence(task: Task) -> None:
    method, history = task.method, fitting_history(task)
    if isinstance(method, Elasticity):
        found = relation.spuriousness(method, history)
        if found.tests:
            widgets.table(outcomes_table(found.tests), decimals=2)
    if isinstance(method, Regression) or (
        isinstance(method, Elasticity) and method.assumed is None
    ):
        table, explained, seasonal = relation.coefficients(method.design(history, 0), history)
        widgets.table(table, decimals=4)
        joint = (
            f" {seasonal.verdict} (joint F = {seasonal.statistic:.2f}, p = {seasonal.p_value:.3f})."
            if seasonal
            else ""
        )
        widgets.note(f"The regression explains {explained:.0%} of the variation.{joint}")
    else:
        widgets.note(method_views.parameters_line(task))


def _past_tests(desk: Desk, project: Document, task: Task) -> None:
    name = task.series.name
    true = st.toggle(
        "Give the tests the drivers' true later values",
        task.true_drivers,
        key=desk.key("true", name),
    )
    if true != task.true_drivers:
        desk.save(
            edits.with_choice(project, name, true_drivers=true), f"Changed the past tests of {name}"
        )
    widgets.finding(drivers_note(task))
    with widgets.progress("Testing on the past"):
        record = usual_backtest(task)
    widgets.table(method_views.backtest_table(record, 80))


def _base_path(desk: Desk, task: Task, years: int) -> None:
    name = st.selectbox("Driver", task.method.driver_names, width=320)
    driver = desk.task(name)
    widgets.note(
        f"{name} is forecast by “{driver.method.title}”, and its uncertainty widens the range. A year that you set is taken as certain."
    )
    judgement.overrides(desk, driver, years)


def show(desk: Desk) -> None:
    st.title("Tax bases", anchor=False)
    project = desk.project
    drivers = [line.name for line in project.lines if line.side == "driver"]
    lines = [name for name in project.names if name not in drivers]
    if not drivers or not lines:
        widgets.needs(
            "This needs a line and a driver that it follows, such as GDP.",
            "data",
            "Upload a driver, and mark it as one",
        )
        projects.demo_offer(desk, "us_receipts", "tax_bases")
        with st.expander("Which base suits which line"):
            widgets.table(model_views.categories_table())
        return
    first, second, third = st.columns([5, 4, 2])
    with first:
        name = desk.choose_series(lines, "1. The line")
    saved = project.choice(name).build()
    in_use = saved.name in _KINDS
    kind = second.selectbox(
        "Model",
        _KINDS,
        _KINDS.index(saved.name) if in_use else 0,
        lambda k: METHODS[k].title,
        desk.key("kind", name),
    )
    with third:
        years = widgets.years_ahead()
    result = st.container()
    with st.expander(
        "Steps 2 to 6: the base, prices, policy and the estimate", expanded=not in_use
    ):
        widgets.note(model_views.advice(project.line(name).series))
        free = [each for each in drivers if not desk.task(each).drivers] or drivers
        gdp = project.driver("gdp")
        base = next(iter(saved.driver_names), gdp if gdp in free else free[0])
        start = saved if saved.name == kind else make_method(kind, {"driver": base})
        method = _form(desk, name, start)
    trial = edits.with_method(project, [name], method)
    task = task_for(trial, name)
    with result:
        found = one(forecast, task, horizon_for(task, years))
        if in_use and method != saved:
            desk.save(trial, f"Changed the model of {name}")
        widgets.answer(forecast_views.headline(found))
        if isinstance(task.method, Elasticity):
            _elasticity(task, task.method)
        widgets.chart(forecast_views.forecast_chart(found, task.events, years_back=25), 300)
        if not in_use and st.button("Use this forecast in the budget", type="primary"):
            desk.save(trial, f"Chose “{method.title}” for {name}")
    sections = {
        "Evidence": lambda: _evidence(task),
        "7. The base's future": lambda: _base_path(desk, task, years),
        "8. The line, in current prices": lambda: widgets.table(
            forecast_views.readable_table(found, (), True)
        ),
        "Past tests": lambda: _past_tests(desk, project, task),
        "Which base?": lambda: widgets.table(model_views.categories_table()),
    }
    sections[widgets.sections("bases", list(sections))]()


shell.serve(show)
