"""Choose or write a system of equations, and solve it."""

from dataclasses import replace
from typing import Literal

import pandas as pd
import streamlit as st
from pydantic import Field

from forecasting.analysis.changes import moved_spending
from forecasting.api.dashboard.macro import MacroRun, with_draft
from forecasting.api.dashboard.settings import stated
from forecasting.core.amounts import amount
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_as, tr, tr_as
from forecasting.core.validated import Record
from forecasting.core.worded import verbatim
from forecasting.core.words import exact, joined, listed, shown
from forecasting.macro.solution import AddFactor
from forecasting.model.macro_matching import MacroDraft, missing_series
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.views import macro_views as views
from forecasting.views.words import without_flags
from pages.ui import choices, forms, judgement, macro_template, projects, shell, widgets
from pages.ui.session import Session

_GRAMMAR = say(
    "One equation a line. `y ~ a + L.a + L2.b` is estimated, with a constant; `y = a + b - c` is an identity. You can use `D.`, `log`, `exp`, `*`, `/`, `^` and `year`. Put a name with spaces in double quotes."
)
_ESTIMATORS: tuple[Literal["3sls", "2sls", "ols"], ...] = ("3sls", "2sls", "ols")
_ESTIMATOR_NAMES = {
    "3sls": say_as("three-stage least squares", "3SLS"),
    "2sls": say_as("two-stage least squares", "2SLS"),
    "ols": say_as("ordinary least squares", "OLS"),
}

_SECTIONS = {
    "solution": say("Solution"),
    "coefficients": say("Coefficients"),
    "residuals": say("Residuals"),
    "shocks": say("Shocks"),
    "paths": say("Paths and add factors"),
    "ceiling": say("Spending ceiling"),
}


def _equations(session: Session) -> None:
    spec = session.document.macro
    text = st.text_area(
        tr("Equations"),
        spec.equations,
        240,
        key=session.entry_key("macro", "equations"),
        placeholder=tr_as("an equation: translate only tax and gdp", "tax ~ gdp + L.tax"),
    )
    st.caption(shown(_GRAMMAR))
    widgets.note(
        tr("Your series: {names}.", names=listed(map(verbatim, session.document.names), 30))
    )
    with st.container(horizontal=True, vertical_alignment="bottom"), widgets.problems():
        estimator = st.selectbox(
            tr("Estimator"),
            _ESTIMATORS,
            _ESTIMATORS.index(spec.estimator),
            lambda name: shown(_ESTIMATOR_NAMES[name]),
            session.key("estimator"),
            width=160,
        )
        if spec.but(equations=text, estimator=estimator) != spec:
            session.save(
                session.project.set_macro(text, estimator=estimator), tr("Changed the macro model")
            )


class _TypedFactor(Record):
    """An add factor as a row of the table, where its size may end in a per cent sign."""

    variable: str = Field(title=say("Equation of"))
    first_year: int = Field(title=say("From year"))
    last_year: int = Field(title=say("To year"))
    amount: str = Field(title=say_as("amount to add to an equation", "Add"))

    @classmethod
    def showing(cls, factor: AddFactor) -> "_TypedFactor":
        size = _size_text(factor.amount, factor.percent)
        return cls.of(**factor.model_dump(exclude={"amount", "percent"}), amount=size)

    def read(self) -> AddFactor:
        size, percent = _size(self.amount, tr("The add factor"))
        return AddFactor.of(**self.model_dump(exclude={"amount"}), amount=size, percent=percent)


def _size(typed: str, place: str, unit: str | None = None) -> tuple[float, bool]:
    """A typed figure, and whether it is a percentage."""
    percent = "%" in typed
    figure = typed.replace("%", "").strip()
    return typed_amount(figure, place, unit=None if percent else unit) or 0.0, percent


def _size_text(size: float, percent: bool) -> str:
    return exact(size) + ("%" if percent else "")


def _unit(session: Session, name: str) -> str:
    return session.document.series(name).unit if name in session.document.calendars else ""


def _shocks(session: Session, run: MacroRun, name: str, unit: str, years: int) -> None:
    first, second, third = st.columns(3)
    document, calendar = session.document, run.system.calendar
    if run.exogenous:
        variable = first.selectbox(tr("Exogenous variable"), run.exogenous, format_func=shown)
    else:
        names = sorted(run.system.model.endogenous, key=lambda n: n != document.driver("gdp"))
        variable = first.selectbox(tr("Shock to"), names, format_func=shown)
    typed = second.text_input(tr("Moves by"), "10%", help=tr("An amount, or a share such as 10%."))
    if not (periods := run.open_to_shock(variable, years)):
        widgets.note(
            tr("{variable} has figures for all these years. Look further ahead.", variable=variable)
        )
        return
    start = third.selectbox(tr_as("period", "From"), periods, format_func=calendar.label)
    own_unit = _unit(session, variable)
    size, percent = _size(typed, tr("The shock"), own_unit or None)
    base, shocked = run.shocked(variable, size, percent, start, years)
    sentence, chart = views.shock_view(run.system, base, shocked, name, unit)
    widgets.finding(sentence)
    read = _size_text(size, True) if percent else amount(size, own_unit, True)
    if run.exogenous:
        understood = say(
            "{variable} moves by {size} in {period} and in every period after.",
            variable=variable,
            size=read,
            period=calendar.label(start),
        )
    else:
        understood = say(
            "{variable} moves by {size} in {period}, and the equations carry that on.",
            variable=variable,
            size=read,
            period=calendar.label(start),
        )
    widgets.note(understood)
    widgets.chart(chart, 300)
    drivers = [line.name for line in document.lines if line.side == "driver"]
    if variable not in (*run.exogenous, *drivers):
        return
    shock = run.shock_measure(variable, size, percent, start)
    if shock and not run.exogenous:
        widgets.note(
            tr(
                "In a scenario, {variable} moves by that much for good, and each line follows by its own method.",
                variable=variable,
            )
        )
    if shock and st.button(tr("Keep it as a scenario")):
        project = run.with_scenario(f"{variable} {typed}"[:100], shock)
        session.save(project, tr("Kept the shock as a scenario"))


def _judgement(session: Session, run: MacroRun, years: int) -> None:
    saved = session.document.macro.add_factors
    widgets.note(
        tr(
            "A percentage, such as -2%, is a share of the variable. A plain figure is added to the right side of its equation, in that equation's own terms."
        )
    )
    before = {_TypedFactor.showing(factor): factor for factor in saved}
    typed = forms.records_table(
        _TypedFactor,
        [_TypedFactor.showing(factor) for factor in saved],
        f"factors-{session.id}",
        {"variable": run.system.model.endogenous},
    )
    factors = tuple(before.get(row) or row.read() for row in typed)
    if factors != saved:
        rows = [factor.model_dump() for factor in factors]
        session.save(session.project.set_macro(add_factors=rows), tr("Changed the add factors"))
    if saved:
        periods = run.ahead(years)
        without, judged = run.unjudged(years), run.system.solved(periods[0], periods[-1])
        for factor in saved:
            unit = _unit(session, factor.variable)
            widgets.note(views.add_factor_sentence(run.system, factor, without, judged, unit))
    if run.exogenous:
        name = st.selectbox(tr("The path of"), run.exogenous, format_func=shown, width=320)
        judgement.overrides(session, session.study(name), years)


def _ceiling(session: Session, run: MacroRun, years: int) -> None:
    system = run.system
    document = session.document
    forms_of = {
        "log": tr("Logarithm of the share"),
        "ratio": tr("Share, such as 0.25"),
        "percent": tr("Per cent"),
    }
    first, second, third = st.columns(3)
    share = first.selectbox(
        tr("Spending as a share of GDP"),
        system.model.endogenous,
        None,
        shown,
        placeholder=tr("Choose a variable"),
    )
    form = second.selectbox(
        tr_as("the variable is a logarithm, a share or a per cent", "Which is a"),
        forms_of,
        format_func=forms_of.__getitem__,
    )
    names = list(
        dict.fromkeys(
            [*filter(None, [document.driver("gdp")]), *system.model.endogenous, *document.names]
        )
    )
    gdp = third.selectbox(tr("GDP"), names, format_func=shown)
    if share is None:
        widgets.note(
            tr(
                "Give the model an equation for the spending share. The ceiling is that share times forecast GDP."
            )
        )
        return
    level, ceiling = run.ceiling(share, form, gdp, years)
    widgets.table(
        pd.DataFrame(
            {
                tr("Period"): map(system.calendar.label, run.ahead(years)),
                tr("GDP"): level,
                tr("Spending ceiling"): ceiling,
            }
        )
    )


def _use_in_budget(session: Session, run: MacroRun) -> None:
    names = run.can_follow
    if not names:
        return
    using = run.followers
    about = tr(
        "They then follow the model on the Forecast, Budget and Accuracy pages, and in scenarios."
    )
    chosen = st.multiselect(
        tr("Series forecast by this model"),
        names,
        using,
        shown,
        session.key("macro-use"),
        help=about,
        placeholder=tr("Choose"),
    )
    if set(chosen) != set(using):
        session.save(
            run.with_followers(chosen), tr("Chose the series that the macro model forecasts")
        )


def _outlook(session: Session, run: MacroRun) -> None:
    if not (outlook := run.outlook):
        return
    widgets.table(views.outlook_table(outlook), decimals=1)
    project = run.with_outlook()
    with st.container(horizontal=True, vertical_alignment="center"):
        if project == session.project:
            widgets.note(tr("This is the project's economic outlook."))
            widgets.link("budget", tr("See the budget"))
            return
        if st.button(tr("Make this the economic outlook"), type="primary"):
            session.save(project, tr("Made the macro model's solution the economic outlook"))
        widgets.note(tr("Forecasts will follow it. It replaces any outlook given for these years."))
    for said in moved_spending(session.document, stated(project)):
        widgets.note(without_flags(said))


def _results(session: Session) -> None:
    first, second, third, fourth = st.columns([4, 3, 4, 2])
    run, scenario = MacroRun.of(session.project, None), None
    if run.exogenous:  # a scenario reaches the model only through these
        with second:
            scenario = choices.scenario(session)
            run = MacroRun.of(session.project, scenario)
    draft = MacroDraft.in_use(session.document)
    system = run.system
    with first:
        name = session.choose_series(system.model.endogenous, tr("Variable"))
    with fourth:
        years = choices.years_ahead()
    label = system.calendar.label
    end = system.past[-1]
    starts = [end + 1, *range(system.earliest, end + 1)]
    start = third.selectbox(
        tr("Solve from"),
        starts,
        format_func=lambda p: (
            tr("{period}, after the data", period=label(p)) if p > end else label(p)
        ),
    )
    static = start <= end and st.toggle(tr("Static: use the actual figures for the lags"))
    with widgets.progress(tr("Estimating and solving")):
        solution, simulated = run.solved(start, years, static)
    unit = _unit(session, name)
    widgets.answer(views.solution_sentence(system, solution, name, unit))
    if draft:
        widgets.note(views.source_sentence(draft))
    if warnings := run.warnings:  # in one box, so that the outlook stays in sight
        widgets.warning(joined(warnings))
    widgets.chart(views.solution_chart(system, solution, simulated, name, unit), 240)
    if session.document.scenario(scenario) is None:
        with widgets.problems():
            _outlook(session, run)
    is_idle = {"ceiling": bool(draft)}  # templates solve for spending
    offered = {key: title for key, title in _SECTIONS.items() if not is_idle.get(key)}
    section = widgets.sections("macro", offered)
    if section == "solution":
        widgets.table(views.solution_table(system, solution))
        _use_in_budget(session, run)
    elif section == "coefficients":
        widgets.finding(views.identification(system))
        widgets.table(views.estimates_table(system), decimals=3)
    elif section == "residuals":
        for sentence, chart in (
            views.residual_view(system, each) for each in system.estimates.residuals
        ):
            widgets.finding(sentence)
            widgets.chart(chart, 220)
    elif section == "shocks":
        _shocks(session, run, name, unit, years)
    elif section == "paths":
        _judgement(session, run, years)
    else:
        _ceiling(session, run, years)


def _with_small_model(session: Session) -> tuple[Session, str]:
    """The small model is shown unsaved. Where it cannot run, the text says what it needs."""
    draft = MacroDraft.guessed(session.document, "small")
    if "gdp" not in draft.matches:
        return session, tr("The small model needs GDP, and can use prices, revenue and spending.")
    try:
        return replace(session, project=with_draft(session.project, draft)), ""
    except FiscastError as error:
        return session, str(error)


def show(session: Session) -> None:
    st.title(tr("Macro model"), anchor=False)
    need = ""
    missing: list[str] = []
    is_saved = bool(session.document.macro.equations)
    if not is_saved:
        session, need = _with_small_model(session)
    elif missing := missing_series(session.document):
        need = tr(
            "The saved equations need series that this project lacks. Choose a template below."
        )
    if need:
        widgets.answer(need)
        if session.has_series(tr("A model needs figures to work from.")):
            widgets.needs(
                tr("Match the model's variables to your series below, or add the series."),
                "data",
                tr("Add series of the economy"),
            )
    else:
        with widgets.problems():
            _results(session)
    if session.document.lines:
        st.subheader(tr("The model and its series"), anchor=False)
        macro_template.choose(session)
        is_own = is_saved and not missing and not MacroDraft.in_use(session.document)
        with st.expander(tr("The equations"), expanded=is_own):
            if missing:
                widgets.note(
                    tr("No series is named {names}.", names=listed(map(verbatim, missing), 30))
                )
            _equations(session)
    if not is_saved:
        projects.demo_offer(session, "klein", "macro_model")


shell.serve(show)
