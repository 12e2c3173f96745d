"""Write, estimate and solve a system of equations."""

import pandas as pd
import streamlit as st

from forecasting.budget.reforms import with_measures
from forecasting.core.events import Event
from forecasting.core.words import listed
from forecasting.engine.batch import one
from forecasting.engine.central import driver_path
from forecasting.macro.solution import AddFactor
from forecasting.macro.templates import PER_ANNEX
from forecasting.methods.macro import Macro
from forecasting.project import edits
from forecasting.project.macro_system import Solution, System, spending_ceiling
from forecasting.reading.tables.amounts import typed_amount
from forecasting.views import model_views as views
from pages.ui import forms, judgement, projects, scenarios, shell, widgets
from pages.ui.desk import Desk

_GRAMMAR = (
    "One equation a line. `y ~ a + L.a + L2.b` is estimated, with a constant; `y = a + b - c` is an identity. "
    "You can use `D.`, `log`, `exp`, `*`, `/`, `^` and `year`. Put a name with spaces in double quotes."
)
_ESTIMATORS = ("3sls", "2sls", "ols")


def _equations(desk: Desk) -> None:
    spec = desk.project.macro
    text = st.text_area(
        "Equations", spec.equations, 240, key=desk.key("equations"), placeholder="tax ~ gdp + L.tax"
    )
    st.caption(_GRAMMAR)
    widgets.note(f"Your series: {listed(desk.project.names, 30)}.")
    with st.container(horizontal=True, vertical_alignment="bottom"), widgets.problems():
        estimator = st.selectbox(
            "Estimator",
            _ESTIMATORS,
            _ESTIMATORS.index(spec.estimator),
            str.upper,
            desk.key("estimator"),
            width=160,
        )
        if st.button("Start from the PER annex's model"):
            desk.save(
                desk.project.but(macro=spec.of(equations=PER_ANNEX)), "Loaded the PER annex's model"
            )
        if (changed := spec.but(equations=text, estimator=estimator)) != spec:
            desk.save(desk.project.but(macro=changed), "Changed the macro model")


def _shocks(desk: Desk, system: System, name: str, unit: str, last: int) -> None:
    if not system.given:
        widgets.note("The model has no exogenous variable to shock.")
        return
    first, second, third = st.columns(3)
    variable = first.selectbox("Exogenous variable", [task.series.name for task in system.given])
    typed = second.text_input("Moves by", "10%", help="An amount, or a share such as 10%.")
    start = third.selectbox(
        "From", range(system.past.stop, last + 1), format_func=system.calendar.label
    )
    size = typed_amount(typed, "The shock") or 0.0
    shocked = system.shocked(variable, size, "%" in typed, start, last).solved(
        system.past.stop, last
    )
    sentence, chart = views.shock_view(
        system, system.solved(system.past.stop, last), shocked, name, unit
    )
    widgets.finding(sentence)
    widgets.chart(chart, 300)
    series = desk.project.series(variable)
    begins = series.calendar.containing(system.calendar.first_month(start))
    if begins > series.end and st.button("Keep it as a scenario"):
        parts = (
            series.calendar.per_year // system.calendar.per_year
            if series.nature == "flow" and "%" not in typed
            else 1
        )
        shock = Event.of(
            series=variable,
            period=series.calendar.code(begins),
            kind="step",
            amount=size / parts,
            percent="%" in typed,
            label="Shock",
        )
        desk.save(
            with_measures(desk.project, f"{variable} {typed}"[:100], [shock]),
            "Kept the shock as a scenario",
        )


def _judgement(desk: Desk, system: System, years: int) -> None:
    spec = desk.project.macro
    widgets.note(
        "An add factor is added to the right side of an equation, in that equation's own terms."
    )
    factors = forms.records_table(
        AddFactor, spec.add_factors, f"factors-{desk.id}", {"variable": system.model.endogenous}
    )
    if factors != spec.add_factors:
        desk.save(desk.project.but(macro=spec.but(add_factors=factors)), "Changed the add factors")
    if system.given:
        name = st.selectbox("The path of", [task.series.name for task in system.given], width=320)
        judgement.overrides(desk, desk.task(name), years)


def _ceiling(desk: Desk, system: System, ahead: Solution) -> None:
    project, forms_of = (
        desk.project,
        {"log": "Logarithm of the share", "ratio": "Share, such as 0.25", "percent": "Per cent"},
    )
    first, second, third = st.columns(3)
    share = first.selectbox(
        "Spending as a share of GDP", system.model.endogenous, None, placeholder="Choose a variable"
    )
    form = second.selectbox("Which is a", forms_of, format_func=forms_of.__getitem__)
    names = list(
        dict.fromkeys(
            [*filter(None, [project.driver("gdp")]), *system.model.endogenous, *project.names]
        )
    )
    gdp = third.selectbox("GDP", names)
    if share is None:
        widgets.note(
            "Give the model an equation for the spending share. The ceiling is that share times forecast GDP."
        )
        return
    level = (
        ahead.values[gdp][0]
        if gdp in ahead.values
        else driver_path(desk.task(gdp), system.calendar, ahead.periods)
    )
    ceiling = spending_ceiling(ahead.values[share][0], level, form)
    widgets.table(
        pd.DataFrame(
            {
                "Period": map(system.calendar.label, ahead.periods),
                "GDP": level,
                "Spending ceiling": ceiling,
            }
        )
    )


def _use_in_budget(desk: Desk, system: System) -> None:
    project = desk.project
    names = [series.name for series in system.explained]
    using = [name for name in names if project.choice(name).method == Macro.name]
    about = (
        "They then follow the model on the Forecast, Budget and Accuracy pages, and in scenarios."
    )
    chosen = st.multiselect(
        "Series forecast by this model", names, using, key=desk.key("macro-use"), help=about
    )
    if set(chosen) != set(using):
        project = edits.with_method(project, chosen, Macro())
        for name in set(using) - set(chosen):
            project = edits.with_choice(project, name, method="auto")
        desk.save(project, "Chose the series that the macro model forecasts")


def _results(desk: Desk) -> None:
    first, second, third, fourth = st.columns([4, 3, 4, 2])
    with second:
        system = System.of(desk.project, scenarios.choose(desk))
    with first:
        name = desk.choose_series(system.model.endogenous, "Variable")
    with fourth:
        years = widgets.years_ahead()
    label, end = system.calendar.label, system.past[-1]
    starts = [end + 1, *range(system.earliest, end + 1)]
    start = third.selectbox(
        "Solve from", starts, format_func=lambda p: label(p) + ", after the data" * (p > end)
    )
    static = start <= end and st.toggle("Static: use the actual figures for the lags")
    last = end + years * system.calendar.per_year
    with widgets.progress("Estimating and solving"):
        solution, simulated = (
            one(System.solved, system, start, last if start > end else end, not static, noisy)
            for noisy in (False, True)
        )
    unit = desk.project.series(name).unit if name in desk.project.calendars else ""
    widgets.answer(views.solution_sentence(system, solution, name, unit))
    widgets.chart(views.solution_chart(system, solution, simulated, name, unit), 320)
    section = widgets.sections(
        "macro",
        [
            "Solution",
            "Coefficients",
            "Residuals",
            "Shocks",
            "Paths and add factors",
            "Spending ceiling",
        ],
    )
    if section == "Solution":
        widgets.table(views.solution_table(system, solution))
        _use_in_budget(desk, system)
    elif section == "Coefficients":
        widgets.finding(views.identification(system))
        widgets.table(views.estimates_table(system), decimals=3)
    elif section == "Residuals":
        for sentence, chart in (
            views.residual_view(system, each) for each in system.estimates.residuals
        ):
            widgets.finding(sentence)
            widgets.chart(chart, 220)
    elif section == "Shocks":
        _shocks(desk, system, name, unit, last)
    elif section == "Paths and add factors":
        _judgement(desk, system, years)
    else:
        _ceiling(desk, system, system.solved(end + 1, last))


def show(desk: Desk) -> None:
    st.title("Macro model", anchor=False)
    written = bool(desk.project.macro.equations)
    if not written:
        widgets.answer(
            "Describe the economy in a few equations, then ask what a shock would do to the budget."
        )
        projects.demo_offer(desk, "klein", "macro_model")
    if not desk.has_series("A model"):
        return
    if written:
        with widgets.problems():
            _results(desk)
    with st.expander("The equations", expanded=True):
        _equations(desk)


shell.serve(show)
