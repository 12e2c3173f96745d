"""The Accuracy page's findings, each a sentence over its evidence."""

import streamlit as st

from forecasting.analysis.accuracy import assumptions, causes, execution, experiment, pefa, scores
from forecasting.analysis.accuracy.standings import standings
from forecasting.analysis.accuracy.track_record import TrackRecord
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import joined, shown
from forecasting.methods.registry import METHODS
from forecasting.project.document import Document
from forecasting.views import accuracy_views as views
from forecasting.views import budget_error_views, plotly_charts, review_views
from forecasting.views.downloads import with_units
from forecasting.views.scales import Scale
from pages.ui import amounts, widgets
from pages.ui.session import Session


def who_won(record: TrackRecord) -> None:
    scale = Scale.of_series(record.series)
    ranked = standings(record.all_forecasters, record.forecaster)
    if len(ranked.table) + len(ranked.left_out) > 2:
        said, table = review_views.standings_view(ranked, record.own)
        widgets.finding(joined(said))
        widgets.amounts(table, scale)
    widgets.finding(views.winner_sentence(record.own, record.series))
    widgets.amounts(views.contenders_table(record.own), scale)
    widgets.note(
        tr(
            "The tests compare each contender with the first. Under 0.05, the gap is more than chance."
        )
    )
    widgets.finding(views.bias_sentence(record.own, record.series))


def measures(record: TrackRecord) -> None:
    cases = record.evaluation.cases
    every = st.toggle(tr("Every series"))
    table = views.measures_table(cases if every else cases[cases["series"] == record.series.name])
    lines = record.evaluation.series
    by_label = {shown(name): series for name, series in lines.items()} | dict(lines)
    scales = Scale.beside(record.series, (by_label[name] for name in table.iloc[:, 0]))
    widgets.amounts(table if every else table.iloc[:, 1:], scales)
    widgets.note(views.MEASURES_KEY)
    title = tr_as("file name", "{project} accuracy", project=record.project.name)
    widgets.download_table(
        tr("Download the measures"),
        lambda: with_units(scores.records(cases), record.project),
        title,
    )


def steady_or_changed(record: TrackRecord) -> None:
    cases = record.lines if st.toggle(tr("Pool all lines")) else record.own
    changed = causes.state_changed(cases, record.evaluation.series, record.project)
    sentence, table = views.held_and_changed(cases, changed)
    widgets.finding(sentence)
    widgets.table(table, decimals=1)
    widgets.note(
        tr(
            "Misses are in per cent. A year counts as changed if it is tagged or breaks Lee's threshold."
        )
    )


def across_lines(record: TrackRecord) -> None:
    part = st.text_input(tr("Only series whose name contains"), width=320)
    matches = record.lines["series"].str.contains(part, case=False, regex=False)
    grid = scores.error_grid(record.lines[matches])
    if grid.empty:
        widgets.note(tr("No series with percentage errors matches."))
        return
    grid = budget_error_views.with_year_labels(grid, record.series.calendar)
    widgets.finding(budget_error_views.grid_sentence(grid))
    st.plotly_chart(
        plotly_charts.heat_map(grid.iloc[:60, :-3].iloc[:, -15:]), config=plotly_charts.CONFIG
    )
    headings = {
        "Rank": tr("Rank"),
        "MPE": tr("Average error, %"),
        "MAPE": tr("Average miss, %"),
    }
    ranks = grid[list(headings)].rename(index=shown, columns=headings)
    widgets.table(ranks.rename_axis(index=tr("Series"), columns=None).reset_index())


def the_totals_miss(record: TrackRecord) -> None:
    structure = record.project.structure
    cases = record.all_series
    summed = record.evaluation.summed & set(cases["series"])
    totals = [name for name in structure.totals if name in summed]
    if not totals:
        widgets.note(tr("This needs forecasts of lines that cover at least 90% of a total."))
        return
    left, right = st.columns(2)
    first = totals.index(record.series.name) if record.series.name in totals else 0
    total = left.selectbox(tr("Total"), totals, first, shown)
    signs = causes.parts_of(structure, total, record.lines)
    parts = causes.contributions(cases[cases["series"] == total], record.lines, signs)
    year = right.selectbox(
        tr("Fiscal year"), parts.columns[::-1], format_func=structure.calendar.yearly.label
    )
    series = record.evaluation.series[total]
    sentence, chart = budget_error_views.contributions_view(parts, series, year)
    widgets.finding(sentence)
    widgets.chart(chart, 340)
    widgets.amounts(
        budget_error_views.with_year_labels(parts, structure.calendar)
        .rename(index=shown)
        .rename_axis(index=tr("Line"), columns=None)
        .reset_index(),
        Scale.of_series(series),
    )


def _split(record: TrackRecord, drivers: list[str]) -> None:
    with st.container(horizontal=True):
        driver = st.selectbox(tr("Outlook for"), drivers, format_func=shown, width=240)
        about = tr(
            "The elasticity: how many per cent the line moves with one per cent of the driver."
        )
        elasticity = amounts.setting(
            tr("The line's response"), amounts.PLAIN, 1.0, (-10, 10), help=about
        )
    outturns = record.project.series(driver)
    parts = assumptions.split_misses(record.own, outturns, record.project.official, elasticity)
    if parts.empty:
        widgets.note(
            tr(
                "No forecast of {driver} has the date and the year of one of these.",
                driver=driver,
            )
        )
        return
    sentence, chart = review_views.split_view(parts, record.series, driver)
    widgets.finding(sentence)
    widgets.chart(chart, 300)


def budget_execution(session: Session) -> None:
    structure = session.document.structure
    table = execution.execution(structure, session.document.official)
    habits = execution.habits(table)
    if not (sentence := review_views.execution_sentence(table, structure)):
        widgets.needs(
            tr("This needs the approved budgets of finished years."),
            "data",
            tr_as("approved budgets", "Add them"),
        )
        return
    widgets.finding(joined([sentence, *review_views.habits_sentences(habits, structure)]))
    budget = "approved"
    if table["of_revised"].notna().any():
        kinds = {
            "approved": tr_as("the budget as…", "approved"),
            "revised": tr_as("the budget as…", "revised"),
        }
        budget = st.radio(
            tr("Against the budget as"), kinds, format_func=kinds.__getitem__, horizontal=True
        )
    rates = review_views.execution_table(table, structure, budget, int(table["depth"].max()))
    widgets.year_table(rates)
    title = tr_as("file name", "{project} execution", project=session.project.name)
    widgets.download_table(
        tr("Download"), lambda: with_units(session.project.execution(), session.document), title
    )
    if len(habits):
        with st.expander(tr("Lines that are always on one side")):
            widgets.table(review_views.habits_table(habits, structure.unit))


def economy(record: TrackRecord) -> None:
    links = causes.economic_links(record.own, record.evaluation.cases, record.drivers)
    if drivers := record.drivers_with_an_outlook:
        _split(record, drivers)
    elif not links:
        message = tr(
            "This needs the outlook of the time: official forecasts of a driver such as GDP, with the same dates."
        )
        widgets.needs(message, "data", tr_as("official forecasts", "Add them on the Data page"))
    for sentence, chart in map(views.link_view, links):
        widgets.finding(sentence)
        widgets.chart(chart, 300)


def pefa_scores(session: Session) -> None:
    structure = session.document.structure
    slot = st.container()
    about = tr(
        "At first, those with the role interest or contingency. The report follows your choice."
    )
    saved = pefa.left_out(session.document)
    excluded = st.multiselect(
        tr("Lines left out of the composition scores"),
        pefa.excludable(session.document),
        saved,
        shown,
        placeholder=tr("Choose"),
        key=session.key("pefa"),
        help=about,
    )
    if excluded != saved:
        session.save(
            session.project.configure(pefa_left_out=excluded),
            tr("Chose the lines that PEFA leaves out"),
        )
    indicators = pefa.indicators(structure, session.document.official, excluded)
    sentence, table = views.pefa_view(indicators, structure.calendar)
    with slot:
        widgets.finding(sentence)
        widgets.table(table)
        widgets.note(budget_error_views.PEFA_KEY)
    for indicator in indicators:
        with st.expander(tr("The working for {indicator}", indicator=indicator.code)):
            scale = Scale.of(structure.unit, indicator.working["Outturn"].abs().max())
            working = budget_error_views.pefa_working(indicator.working, structure.calendar)
            widgets.amounts(working, scale)


def lees_experiment(project: Document) -> None:
    with widgets.progress(tr("Running six simple methods on every series")):
        trials = experiment.trials(project)
    if trials.empty:
        widgets.note(tr("This needs series with a steady state of at least four years."))
        return
    sentence, table = budget_error_views.experiment_view(experiment.groups(trials))
    widgets.finding(sentence)
    left, right = st.columns(2)
    with left:
        widgets.table(table)
        widgets.note(tr("Methods that share a letter do not differ."))
    with right:
        method = st.selectbox(
            tr("What explains the misses of"),
            experiment.METHODS,
            3,
            lambda name: shown(METHODS[name].title),
        )
        model = experiment.error_model(trials, method)
        if model.empty:
            widgets.note(tr("There are too few tests for a regression."))
        else:
            widgets.table(budget_error_views.error_model_table(model), decimals=2)
            widgets.note(tr("Points added to the percentage miss, against the longest samples."))
