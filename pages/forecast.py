"""One series' forecast, and the choice of its method."""

from contextlib import suppress
from functools import partial

import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Forecast
from forecasting.engine.backtest import drivers_note, usual_backtest
from forecasting.engine.batch import each, one
from forecasting.engine.forecast import forecast, horizon_for
from forecasting.engine.task import Task
from forecasting.methods.arima import Arima
from forecasting.methods.registry import METHODS
from forecasting.views import forecast_views as views
from forecasting.views import method_views
from forecasting.views.tables import forecast_table
from pages.ui import judgement, method_form, method_sections, shell, widgets
from pages.ui.desk import Desk

_LEVELS = (50, 70, 80, 90, 95, 99)


def _picture(desk: Desk, task: Task, found: Forecast, level: float) -> None:
    series, slot = task.series, st.container()
    with st.container(horizontal=True):
        by_year = series.calendar.per_year > 1 and st.toggle(
            "By fiscal year", key="by-year", persist_state="session"
        )
        long = len(series) > (60 if series.calendar.per_year > 1 else 30)
        everything = not long or st.toggle(
            "All history", key="all-history", persist_state="session"
        )
    years_back = None if everything else 30 if by_year or series.calendar.per_year == 1 else 5
    chart = views.forecast_chart(
        found, task.events, desk.project.official_of(series.name), by_year, level, years_back
    )
    for name in st.session_state.get(f"overlay-{series.name}", ()):
        with suppress(FiscastError):
            other = task if name == task.method.name else task.using(METHODS[name]())
            views.overlay(chart, one(forecast, other, len(found.periods)), other.method.title)
    with slot:
        widgets.chart(chart, 360)
    widgets.note(" ".join(found.notes))


def _tables(desk: Desk, found: Forecast, level: float) -> None:
    name = found.series.name
    official = desk.project.official_of(name)
    for by_year in (True, False)[: 1 + (found.series.calendar.per_year > 1)]:
        widgets.table(views.readable_table(found, official, by_year, level))
        label = (
            "Download by fiscal year" if by_year else f"Download by {found.series.calendar.noun}"
        )
        widgets.download_table(
            label, partial(forecast_table, [found], by_year, views.levels(level)), name
        )


def _all_series(desk: Desk, years: int, level: float) -> None:
    tasks = [desk.task(name) for name in desk.subjects() if not desk.project.ledger.is_parent(name)]
    with widgets.progress("Forecasting every series") as progress:
        results = each(forecast, [(task, horizon_for(task, years)) for task in tasks], progress)
        widgets.table(views.all_series_table(tasks, results, level))
    done = [found for found in results if isinstance(found, Forecast)]
    widgets.download_table(
        "Download all forecasts", lambda: forecast_table(done), desk.project.name
    )


def show(desk: Desk) -> None:
    st.title("Forecast", anchor=False)
    if not desk.has_series("A forecast"):
        return
    first, second, third, fourth = st.columns([5, 4, 2, 2])
    with first:
        task = desk.task(desk.choose_subject())
    with second:
        if task.parts:
            st.selectbox("Method", [task.method.title], disabled=True, help=task.method.when)
        else:
            method_form.choose_method(desk, task.series.name)
    with third:
        years = widgets.years_ahead()
    about = "The chance that the outturn falls inside the likely range (the prediction interval)."
    level = fourth.selectbox(
        "Range", _LEVELS, 2, "{}%".format, "level", about, persist_state="session"
    )
    found = None
    with widgets.problems():
        with widgets.progress("Forecasting"):
            found = one(forecast, task, horizon_for(task, years))
        widgets.answer(views.headline(found, level))
        widgets.doubts(found.doubts)
        _picture(desk, task, found, level)
    record = st.empty()
    names = [
        "Figures",
        "Compare methods",
        "Settings",
        "Override",
        "Reliability",
        "Past tests",
        "All series",
    ]
    if task.parts:
        names = ["Figures", "Override", "Past tests", "All series"]
    elif isinstance(task.method, Arima):
        names.append("ARIMA details")
    section = widgets.sections("forecast", names)
    with widgets.problems():
        if section == "Compare methods":
            method_sections.compare(desk, task)
        elif section == "All series":
            _all_series(desk, years, level)
        elif section == "Settings" or found is None:
            if not task.parts:
                method_form.settings(desk, task)
        elif section == "Figures":
            _tables(desk, found, level)
        elif section == "Override":
            judgement.overrides(desk, task, years)
        elif section == "Reliability":
            method_sections.sensitivity(task)
        elif section == "Past tests":
            widgets.table(method_views.backtest_table(usual_backtest(task, level), level))
            widgets.note(f"Percentages leave out outturns of zero. {drivers_note(task)}")
        elif isinstance(task.method, Arima):
            method_sections.arima_details(task, task.method)
    with suppress(FiscastError):  # last, as it takes longest
        record.caption(
            method_views.band_record(usual_backtest(task, level), level)
            if found and not task.parts
            else ""
        )


shell.serve(show)
