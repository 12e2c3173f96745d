"""What lies under the Forecast page's chart, about the method."""

import streamlit as st

from forecasting.engine.batch import one
from forecasting.engine.central import fitting_history
from forecasting.engine.ranking import rank
from forecasting.engine.reliability import reliability
from forecasting.engine.task import Task
from forecasting.methods.arima import Arima
from forecasting.project import edits
from forecasting.views import method_views as views
from pages.ui import widgets
from pages.ui.desk import Desk


def compare(desk: Desk, task: Task) -> None:
    with widgets.progress("Testing every method on the past"):
        ranking = one(rank, task)
    widgets.finding(views.recommendation(ranking))
    best, name = ranking.recommended, task.series.name
    if best and best.method != task.method and st.button(f"Use “{best.method.title}”"):
        desk.save(
            edits.with_method(desk.project, [name], best.method),
            f"Chose “{best.method.title}” for {name}",
        )
    if ranking.placings:
        titles = {standing.method.name: standing.method.title for standing in ranking.placings}
        st.multiselect(
            "Overlay on the chart", titles, format_func=titles.__getitem__, key=f"overlay-{name}"
        )
        widgets.note(
            "Average miss by steps ahead, where “Same as last year” is 1. Lower is better."
        )
        widgets.table(views.ranking_table(ranking), decimals=2)
    if ranking.unsuitable:
        with st.expander(f"Methods not ranked ({len(ranking.unsuitable)})"):
            for title, reason in ranking.unsuitable.items():
                st.text(reason if reason.startswith(title) else f"{title}: {reason}")


def sensitivity(task: Task) -> None:
    season = task.series.calendar.per_year
    found = one(reliability, task, season if season > 1 else 3)
    widgets.finding(views.reliability_sentence(found))
    left, right = st.columns([3, 2])
    with left:
        widgets.chart(views.reliability_chart(task, found), 320)
    with right:
        widgets.table(views.shifts_table(found))


def arima_details(task: Task, method: Arima) -> None:
    history = fitting_history(task)
    models = method.candidates(method.transformed(history))
    widgets.note(
        "Models tried, the best first. A p-value under 0.05 means that the errors still have a pattern."
    )
    widgets.table(views.arima_candidates(models), decimals=2)
    with widgets.progress("Working out the coefficients' errors"):
        coefficients = views.arima_coefficients(models[0])
    if not coefficients.empty:
        widgets.table(coefficients, decimals=3)
    starts = range(history.start + models[0].orders.lost + 2, history.start + len(history))[::-1]
    if starts:
        default = min(max(history.season, 3), len(starts)) - 1
        start = st.selectbox(
            "Dynamic predictions from", starts, default, history.calendar.label, width=240
        )
        widgets.chart(views.arima_predictions(task, method, models[0], start), 320)
