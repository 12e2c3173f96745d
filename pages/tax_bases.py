"""Forecast a line from its base, in the PER annex's eight steps."""

from contextlib import suppress
from typing import Any

import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.analysis.tax_bases import MODELS, Relation, all_taxes, starting_model
from forecasting.api.dashboard.settings import stated, using
from forecasting.api.project import Project
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr, tr_as, tr_counted
from forecasting.core.words import joined, number, percent, shown
from forecasting.methods.contract import Method
from forecasting.methods.registry import METHODS, make_method
from forecasting.model.forecasts import SeriesForecast
from forecasting.views import forecast_views, method_views, model_views, tax_views
from forecasting.views.diagnostic_views import outcomes_table
from forecasting.views.downloads import with_units
from forecasting.views.scales import Scale
from pages.ui import choices, forms, judgement, projects, shell, widgets
from pages.ui.session import Session

_STEPS = {
    say("2. Its base"): ("driver", "drivers"),
    say("3. Constant prices"): ("deflator",),
    say("4 and 5. Policy"): ("measures",),
}


def _form(session: Session, name: str, method: Method) -> Method:
    """Steps 2 to 6, from the method's own fields."""
    fields = type(method).model_fields
    others = [other for other in session.document.names if other != name]
    steps = {title: [f for f in names if f in fields] for title, names in _STEPS.items()}
    placed = {"transform", *(field for names in steps.values() for field in names)}
    rest = [field for field in fields if field not in placed]
    steps[say("6. Estimate")] = sorted(rest, key=lambda field: "band" in field)
    given: dict[str, Any] = {}
    for title, names in steps.items():
        if names:
            left, *columns = st.columns([2, 3, 3, 3], vertical_alignment="center")
            left.markdown(f"**{shown(title)}**")
            for at, field in enumerate(names):
                with columns[at % 3]:
                    given[field] = forms.setting_widget(
                        method, field, session.key(name, method.name, field), others
                    )
            if "measures" in names:
                with columns[1]:
                    count = sum(event.policy for event in session.document.events_of(name))
                    label = tr_counted(
                        "{count} policy measure tagged", "{count} policy measures tagged", count
                    )
                    widgets.link("events", label)
    return make_method(method.name, given)


def _elasticity(relation: Relation) -> None:
    if method := relation.elasticity:
        series = relation.line.series
        figures = model_views.elasticity_figures(method, relation.history, series)
        if within_a_year := relation.short_run():
            figures[tr("Elasticity in the same year")] = tax_views.worded(within_a_year)
        widgets.figures_row(figures)
    if relation.may_be_spurious():
        widgets.warning(
            tr(
                "This relation may be spurious: two lines that both grow can look linked when they are not. Try the elasticity from growth rates."
            )
        )


def _evidence(relation: Relation) -> None:
    if tests := relation.spuriousness_tests():
        widgets.table(outcomes_table(tests), decimals=2)
    if regression := relation.regression():
        table, explained, seasonal = regression
        readable = table.assign(Term=table["Term"].map(shown)).rename(columns=shown)
        widgets.table(readable, decimals=4)
        share = percent(100 * explained, 0)
        said = [tr("The regression explains {percent} of the variation.", percent=share)]
        if seasonal:
            test = {
                "statistic": number(seasonal.statistic, 2),
                "p_value": number(seasonal.p_value, 3),
            }
            said.append(
                tr(
                    "{finding} (joint F = {statistic}, p = {p_value}).",
                    finding=seasonal.verdict,
                    **test,
                )
            )
        widgets.note(joined(said))
    else:
        widgets.note(method_views.parameters_line(relation.line))


def _all_taxes(session: Session) -> None:
    with widgets.progress(tr("Setting every tax against its base")):
        records = all_taxes(session.document)
    widgets.finding(tax_views.sentence(records))
    shares = st.column_config.LineChartColumn(tr("Over time"), width="small")
    widgets.table(tax_views.table(records), column_config={shown(tax_views.SHARES): shares})
    for note in (*tax_views.gdp_notes(records), tax_views.KEY):
        widgets.note(note)
    title = tr_as("file name", "{project} tax bases", project=session.project.name)
    project, document = session.project, session.document
    widgets.download_table(tr("Download"), lambda: with_units(project.tax_bases(), document), title)


def _past_tests(session: Session, line: SeriesStudy) -> None:
    spec = line.spec
    name = line.name
    true = st.toggle(
        tr("Give the tests the drivers' true later values"),
        spec.true_drivers,
        key=session.key("true", name),
    )
    if true != spec.true_drivers:
        session.save(
            session.project.set_fitting(name, true_drivers=true),
            tr("Changed the past tests of {series}", series=name),
        )
    widgets.finding(line.drivers_note)
    with widgets.progress(tr("Testing on the past")):
        record = line.backtest()
    widgets.amounts(method_views.backtest_table(record, 80), Scale.of_series(line.series))


def _base_path(session: Session, line: SeriesStudy, years: int) -> None:
    name = st.selectbox(tr("Driver"), line.spec.method.driver_names, format_func=shown, width=320)
    driver = session.study(name)
    widgets.note(
        tr(
            "{driver} is forecast by “{method}”, and its uncertainty widens the range. A year that you set is taken as certain.",
            driver=name,
            method=driver.spec.method.title,
        )
    )
    judgement.overrides(session, driver, years)


def _offer(
    session: Session, trial: Project, forecast: SeriesForecast, method: Method, years: int
) -> None:
    """Say what the model in view would change, and save it only when asked."""
    name = forecast.series.name
    said = [tr("This is a preview. The budget has not changed.")]
    with suppress(FiscastError):  # the saved method may no longer suit the line
        said += tax_views.preview_changes(session.study(name).forecast(years), forecast)
    widgets.note(joined(said))
    if st.button(tr("Use this forecast in the budget"), type="primary"):
        session.save(trial, tr("Chose “{method}” for {series}", method=method.title, series=name))


def show(session: Session) -> None:
    st.title(tr("Tax bases"), anchor=False)
    document = session.document
    drivers = [line.name for line in document.lines if line.side == "driver"]
    is_sum = document.ledger.is_parent
    lines = [name for name in document.names if name not in drivers and not is_sum(name)]
    lines.sort(key=lambda name: document.line(name).side != "revenue")
    if not drivers or not lines:
        widgets.needs(
            tr("This needs a line and a driver that it follows, such as GDP."),
            "data",
            tr("Upload a driver, and mark it as one"),
        )
        projects.demo_offer(session, "us_receipts", "tax_bases")
        with st.expander(tr("Which base suits which line")):
            widgets.table(model_views.categories_table())
        return
    first, second, third = st.columns([5, 4, 2])
    with first:
        name = session.choose_series(lines, tr("1. The line"))
    saved = document.choice(name).build()
    in_use = saved.name in MODELS
    kind = second.selectbox(
        tr("Model"),
        MODELS,
        MODELS.index(saved.name) if in_use else 0,
        lambda k: shown(METHODS[k].title),
        session.key("kind", name),
    )
    with third:
        years = choices.years_ahead()
    result = st.container()
    with st.expander(
        tr("Steps 2 to 6: the base, prices, policy and the estimate"), expanded=not in_use
    ):
        widgets.note(model_views.advice(document.line(name).series))
        method = _form(session, name, starting_model(session.document, name, kind))
    trial = using(session.project, [name], method)
    study = SeriesStudy.of(stated(trial), name)
    relation = Relation(study)
    try:
        forecast = study.forecast(years)
    except FiscastError as error:
        with result:
            widgets.problem(error)
        _all_taxes(session)
        return
    with result:
        widgets.answer(forecast_views.headline(forecast))
        _elasticity(relation)
        widgets.chart(
            forecast_views.forecast_chart(forecast, study.spec.events, years_back=25), 300
        )
        if method != saved:
            _offer(session, trial, forecast, method, years)
    sections = {
        say("Evidence"): lambda: _evidence(relation),
        say("7. The base's future"): lambda: _base_path(session, study, years),
        say("8. The line, in current prices"): lambda: widgets.amounts(
            forecast_views.readable_table(forecast, (), True), Scale.of_series(forecast.series)
        ),
        say("All taxes"): lambda: _all_taxes(session),
        say("Past tests"): lambda: _past_tests(session, study),
        say("Which base?"): lambda: widgets.table(model_views.categories_table()),
    }
    widgets.show_section("bases", sections)


shell.serve(show)
