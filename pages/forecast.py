"""One series' forecast."""

import streamlit as st

from forecasting.engine.batch import one
from forecasting.engine.forecast import forecast, horizon_for
from forecasting.output import forecast_views as views
from forecasting.output.tables import forecast_table
from pages.ui import method_form, shell, widgets
from pages.ui.desk import Desk


def show(desk: Desk) -> None:
    st.title("Forecast", anchor=False)
    if not desk.has_series("A forecast"):
        return
    first, second, third = st.columns([5, 4, 2])
    with first:
        name = desk.choose_series()
    with second:
        method_form.choose_method(desk, name)
    years = third.number_input("Years ahead", 1, 20, 2, key="years", persist_state="session")
    task, official = desk.task(name), desk.project.official_of(name)
    with widgets.problems():
        with widgets.progress("Forecasting"):
            found = one(forecast, task, horizon_for(task, years))
        widgets.answer(views.headline(found))
        noun = task.series.calendar.noun
        by_year = noun != "year" and st.toggle("By fiscal year")
        widgets.chart(views.forecast_chart(found, task.events, official, by_year))
        widgets.note(" ".join(found.notes))
        widgets.table(views.readable_table(found, official, True))
        if noun != "year":
            widgets.table(views.readable_table(found, official, False))
        widgets.download_table("Download CSV", lambda: forecast_table([found], by_year), name)
    with st.expander("Settings of the method"):
        method_form.settings(desk, name, task.method)


shell.serve(show)
