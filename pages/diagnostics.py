"""What a series is like, and the evidence."""

import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.words import in_series, shown
from forecasting.views import diagnostic_views as views
from forecasting.views.scales import Scale
from pages.ui import shell, widgets
from pages.ui.session import Session

_SECTIONS = {
    "decomposition": say("Decomposition"),
    "seasons": say("Seasons"),
    "averages": say("Moving averages"),
    "statistics": say("Statistics"),
    "stationarity": say("Stationarity"),
    "correlations": say("Correlations"),
    "residuals": say("Residuals"),
}


def _stationarity(line: SeriesStudy) -> None:
    history = line.history
    sentence, parts = views.split_sample_view(history)
    widgets.finding(sentence)
    if not parts.empty:
        widgets.amounts(parts, Scale.of_series(line.series))
    tests = views.unit_root_table(history)
    if tests.empty:
        widgets.note(tr("The unit-root tests need at least ten figures that vary."))
    else:
        widgets.table(tests, decimals=3)


def _residuals(line: SeriesStudy) -> None:
    spec = line.spec
    charts, tests = views.residual_views(spec)
    verdicts = [verdict[:1].lower() + verdict[1:] for verdict in tests.iloc[:, -1].map(shown)]
    found = in_series(verdicts) or tr("there are too few to test")
    widgets.finding(
        tr(
            "The one-step errors of “{method}”: {findings}.",
            method=spec.method.title,
            findings=found,
        )
    )
    widgets.charts(charts)
    if not tests.empty:
        widgets.table(tests, decimals=3)


def _evidence(line: SeriesStudy) -> None:
    series = line.series
    history = line.history
    season = history.season
    offered = {name: label for name, label in _SECTIONS.items() if season > 1 or name != "seasons"}
    section = widgets.sections("diagnostics", offered)
    if section == "decomposition":
        for chart in views.decomposition_charts(series, history):
            widgets.chart(chart, 280)
    elif section == "seasons":
        widgets.charts([views.overlay_chart(series), views.indices_chart(series, history)])
    elif section == "averages":
        windows = st.multiselect(
            tr("Periods averaged"),
            range(2, 25),
            [3, max(season, 5)],
            max_selections=5,
            placeholder=tr("Choose"),
        )
        widgets.chart(views.averages_chart(series, history, windows))
    elif section == "statistics":
        widgets.amounts(views.statistics_by_year(series), Scale.of_series(series))
    elif section == "stationarity":
        _stationarity(line)
    elif section == "correlations":
        stages = views.stages(history)
        stage = st.radio(tr_as("correlations of…", "Of"), stages, 1, shown, horizontal=True)
        charts = views.correlogram_charts(stages[stage], season)
        widgets.charts(charts)
        widgets.note(
            tr("Bars outside the grey band show a real link.")
            if charts
            else tr("This needs ten figures that vary.")
        )
    else:
        _residuals(line)


def show(session: Session) -> None:
    st.title(tr("Diagnostics"), anchor=False)
    if not session.has_series(tr("A diagnosis needs figures to work from.")):
        return
    with st.columns(2)[0]:
        line = session.study(session.choose_series())
    with widgets.progress(tr("Examining the series")):
        (_, trend), *findings = views.findings(line).items()
    widgets.answer(trend)
    st.markdown(
        "\n".join(f"- **{shown(topic)}.** {widgets.plain(text)}" for topic, text in findings)
    )
    if line.spec.events:
        widgets.note(tr("Tagged events were taken out first."))
    with widgets.progress(tr("Testing")):
        _evidence(line)


shell.serve(show)
