"""What a series is like, and the evidence."""

import streamlit as st

from forecasting.engine.prepare import prepare
from forecasting.engine.task import Task
from forecasting.methods.contract import History
from forecasting.views import diagnostic_views as views
from pages.ui import shell, widgets
from pages.ui.desk import Desk


def _stationarity(history: History) -> None:
    sentence, parts = views.split_sample_view(history)
    widgets.finding(sentence)
    if not parts.empty:
        widgets.table(parts)
    tests = views.unit_root_table(history)
    if tests.empty:
        widgets.note("The unit-root tests need at least ten figures that vary.")
    else:
        widgets.table(tests, decimals=3)


def _residuals(task: Task) -> None:
    charts, tests = views.residual_views(task)
    verdict = "; ".join(tests["Finding at 5%"]).capitalize() or "There are too few to test"
    widgets.finding(f"The one-step errors of “{task.method.title}”: {verdict.lower()}.")
    widgets.charts(charts)
    if not tests.empty:
        widgets.table(tests, decimals=3)


def _evidence(task: Task, history: History) -> None:
    series, season = task.series, history.season
    names = [
        "Decomposition",
        "Seasons",
        "Moving averages",
        "Statistics",
        "Stationarity",
        "Correlations",
        "Residuals",
    ]
    section = widgets.sections(
        "diagnostics", [name for name in names if season > 1 or name != "Seasons"]
    )
    if section == "Decomposition":
        for chart in views.decomposition_charts(series, history):
            widgets.chart(chart, 280)
    elif section == "Seasons":
        widgets.charts([views.overlay_chart(series), views.indices_chart(series, history)])
    elif section == "Moving averages":
        windows = st.multiselect(
            "Periods averaged", range(2, 25), [3, max(season, 5)], max_selections=5
        )
        widgets.chart(views.averages_chart(series, history, windows))
    elif section == "Statistics":
        shape = dict.fromkeys(
            ("Skewness", "Kurtosis"), st.column_config.NumberColumn(format="%.2f")
        )
        widgets.table(views.statistics_by_year(series), column_config=shape)
    elif section == "Stationarity":
        _stationarity(history)
    elif section == "Correlations":
        stages = views.stages(history)
        charts = views.correlogram_charts(
            stages[st.radio("Of", stages, 1, horizontal=True)], season
        )
        widgets.charts(charts)
        widgets.note(
            "Bars outside the grey band show a real link."
            if charts
            else "This needs ten figures that vary."
        )
    else:
        _residuals(task)


def show(desk: Desk) -> None:
    st.title("Diagnostics", anchor=False)
    if not desk.has_series("A diagnosis"):
        return
    with st.columns(2)[0]:
        task = desk.task(desk.choose_series())
    history = prepare(task.series, task.events).history
    with widgets.progress("Examining the series"):
        findings = views.findings(task, history, desk.project.threshold)
    widgets.answer(findings.pop("Trend"))
    st.markdown(
        "\n".join(f"- **{topic}.** {widgets.plain(text)}" for topic, text in findings.items())
    )
    if task.events:
        widgets.note("Tagged events were taken out first.")
    with widgets.progress("Testing"):
        _evidence(task, history)


shell.serve(show)
