"""What lies under the Forecast page's chart, about the method."""

import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard.settings import using
from forecasting.core.phrases import tr
from forecasting.core.words import shown
from forecasting.views import method_views as views
from forecasting.views.words import labelled
from pages.ui import widgets
from pages.ui.session import Session


def compare(session: Session, line: SeriesStudy) -> None:
    with widgets.progress(tr("Testing every method on the past")):
        ranking = line.ranking()
    widgets.finding(views.recommendation(ranking))
    best = ranking.recommended
    name = line.name
    if (
        best
        and best.method != line.spec.method
        and st.button(tr("Use “{method}”", method=best.method.title))
    ):
        session.save(
            using(session.project, [name], best.method),
            tr("Chose “{method}” for {series}", method=best.method.title, series=name),
        )
    if ranking.placings:
        titles = {placing.method.name: shown(placing.method.title) for placing in ranking.placings}
        st.multiselect(
            tr("Overlay on the chart"),
            titles,
            format_func=titles.__getitem__,
            key=f"overlay-{name}",
            placeholder=tr("Choose"),
        )
        widgets.note(
            tr("Average miss by steps ahead, where “Same as last year” is 1. Lower is better.")
        )
        widgets.table(views.ranking_table(ranking), decimals=2)
    if ranking.unsuitable:
        with st.expander(tr("Methods not ranked ({count})", count=len(ranking.unsuitable))):
            for title, reason in ranking.unsuitable.items():
                is_named = reason.startswith(title)
                st.text(shown(reason if is_named else labelled(title, reason)))


def sensitivity(line: SeriesStudy) -> None:
    reliability = line.reliability()
    widgets.finding(views.reliability_sentence(reliability))
    left, right = st.columns([3, 2])
    with left:
        widgets.chart(views.reliability_chart(line.spec, reliability), 320)
    with right:
        widgets.table(views.shifts_table(reliability))


def arima_details(line: SeriesStudy) -> None:
    method, models, starts = line.arima_search()
    widgets.note(
        tr(
            "Models tried, the best first. A p-value under 0.05 means that the errors still have a pattern."
        )
    )
    widgets.table(views.arima_candidates(models), decimals=2)
    with widgets.progress(tr("Working out the coefficients' errors")):
        coefficients = views.arima_coefficients(models[0])
    if not coefficients.empty:
        widgets.table(coefficients, decimals=3)
    calendar = line.series.calendar
    if starts:
        default = min(max(line.history.season, 3), len(starts)) - 1
        start = st.selectbox(
            tr("Dynamic predictions from"), starts, default, calendar.label, width=240
        )
        widgets.chart(views.arima_predictions(line, method, models[0], start), 320)
