"""One series' forecast, and the choice of its method."""

from contextlib import suppress
from functools import partial

import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr
from forecasting.core.words import joined, percent, shown
from forecasting.model.checks import namesake_note
from forecasting.model.forecasts import SeriesForecast, forecasts, horizon_for
from forecasting.model.results import LONG_PAST
from forecasting.views import forecast_views as views
from forecasting.views import method_views
from forecasting.views.downloads import with_units
from forecasting.views.scales import Scale
from forecasting.views.tables import forecasts_table
from forecasting.views.tree_views import INDENT, forecastable
from pages.ui import choices, judgement, method_form, method_sections, shell, why, widgets
from pages.ui.session import Session

_LEVELS = (50, 70, 80, 90, 95, 99)

_SECTIONS = {
    "figures": say("Figures"),
    "why": say("Why this number?"),
    "compare": say("Compare methods"),
    "settings": say("Settings"),
    "override": say("Override"),
    "reliability": say("Reliability"),
    "tests": say("Past tests"),
    "all": say("All series"),
}
_OF_SUMS = ("figures", "why", "override", "tests", "all")


def _picture(session: Session, line: SeriesStudy, forecast: SeriesForecast, level: float) -> None:
    series = line.series
    slot = st.container()
    with st.container(horizontal=True):
        by_year = series.calendar.per_year > 1 and st.toggle(
            tr("By fiscal year"), key="by-year", persist_state="session"
        )
        long = len(series) > (60 if series.calendar.per_year > 1 else 30)
        everything = not long or st.toggle(
            tr("All history"), key="all-history", persist_state="session"
        )
    years_back = None if everything else 30 if by_year or series.calendar.per_year == 1 else 5
    chart = views.forecast_chart(
        forecast,
        line.spec.events,
        session.document.official_of(series.name),
        by_year,
        level,
        years_back,
    )
    for name in st.session_state.get(f"overlay-{series.name}", ()):
        with suppress(FiscastError):
            other = line.by_method(name)
            views.overlay(
                chart, other.forecast_over(len(forecast.by_period.ahead)), other.spec.method.title
            )
    with slot:
        widgets.chart(chart, 360)
    widgets.note(joined(forecast.notes))


def _tables(session: Session, forecast: SeriesForecast, level: float) -> None:
    name = forecast.series.name
    official = session.document.official_of(name)
    is_yearly = forecast.series.calendar.per_year == 1
    for by_year in (True,) if is_yearly else (True, False):
        table = views.readable_table(forecast, official, by_year, level)
        widgets.amounts(table, Scale.of_series(forecast.series))
        noun = forecast.series.calendar.noun
        label = (
            tr("Download by fiscal year") if by_year else tr("Download by {period}", period=noun)
        )
        figures = forecasts_table([forecast], by_year, views.levels(level))
        widgets.download_table(label, partial(with_units, figures, session.document), name)


def _why(forecast: SeriesForecast) -> None:
    """The series and all that is under it, in its latest outturns and the years ahead."""
    results, ahead = forecast.results, forecast.by_year.ahead
    names = {
        name: INDENT * depth + shown(name) for name, depth in results.ledger.walk(forecast.name)
    }
    first = max(
        forecast.series.calendar.fiscal_year(forecast.series.start), ahead.start - LONG_PAST
    )
    why.show(results, names, range(first, ahead.stop), ahead.start, f"why-{forecast.name}", False)


def _all_series(session: Session, line: SeriesStudy, years: int, level: float) -> None:
    with widgets.progress(tr("Forecasting every series")):
        leaves = [
            n for n in forecastable(session.document) if not session.document.ledger.is_parent(n)
        ]
        series = list(map(session.document.series, leaves))
        made = forecasts(line.results, [(each.name, horizon_for(each, years)) for each in series])
        table = views.all_series_table(line.results, made, level)
        widgets.amounts(table, Scale.beside(line.series, series))
    done = [each for each in made.values() if isinstance(each, SeriesForecast)]
    widgets.download_table(
        tr("Download all forecasts"),
        lambda: with_units(forecasts_table(done), session.document),
        session.document.name,
    )


def show(session: Session) -> None:
    st.title(tr("Forecast"), anchor=False)
    if not session.has_series(tr("A forecast needs figures to work from.")):
        return
    has_scenarios = bool(session.document.scenarios)
    first, second, *middle, third, fourth = st.columns([5, 4, *[3] * has_scenarios, 2, 2])
    scenario = None
    for column in middle:
        with column:
            scenario = choices.scenario(session)
    with first:
        line = session.study(session.choose_from_the_tree(), scenario)
    with second:
        if line.is_sum:
            method = line.spec.method
            st.selectbox(
                tr("Method"), [shown(method.title)], disabled=True, help=shown(method.when)
            )
        else:
            method_form.choose_method(session, line.name)
    with third:
        years = choices.years_ahead()
    about = tr(
        "The chance that the outturn falls inside the likely range (the prediction interval)."
    )
    level = fourth.selectbox(
        tr("Range"),
        _LEVELS,
        2,
        lambda chance: shown(percent(chance, 0)),
        "level",
        about,
        persist_state="session",
    )
    forecast = None
    with widgets.problems():
        with widgets.progress(tr("Forecasting")):
            forecast = line.forecast(years)
        widgets.answer(views.headline(forecast, level))
        widgets.warnings(forecast.warnings)
        widgets.note(namesake_note(session.document.ledger, forecast.name))
        method_form.economy_link(session, line)
        _picture(session, line, forecast, level)
    record = st.empty()
    offered = {
        name: label for name, label in _SECTIONS.items() if name in _OF_SUMS or not line.is_sum
    }
    if line.uses_arima:
        offered["arima"] = say("ARIMA details")
    section = widgets.sections("forecast", offered)
    with widgets.problems():
        if section == "compare":
            method_sections.compare(session, line)
        elif section == "all":
            _all_series(session, line, years, level)
        elif section == "settings" or forecast is None:
            if not line.is_sum:
                method_form.settings(session, line)
        elif section == "figures":
            _tables(session, forecast, level)
        elif section == "why":
            _why(forecast)
        elif section == "override":
            judgement.overrides(session, line, years)
        elif section == "reliability":
            method_sections.sensitivity(line)
        elif section == "tests":
            tests = method_views.backtest_table(line.backtest(level), level)
            widgets.amounts(tests, Scale.of_series(line.series))
            widgets.note(joined([tr("Percentages leave out outturns of zero."), line.drivers_note]))
        else:
            method_sections.arima_details(line)
    with suppress(FiscastError):  # last, as it takes longest
        record.caption(
            widgets.plain(
                joined([method_views.band_record(line.backtest(level), level), line.hindsight_note])
            )
            if forecast and not line.is_sum and not line.results.debt_behind(line.name)
            else ""
        )


shell.serve(show)
