"""The Accuracy page's findings, each a sentence over its evidence."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from forecasting import Project
from forecasting.api.dashboard import review
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.worded import unworded
from forecasting.core.words import joined, shown
from forecasting.methods.registry import METHODS
from forecasting.views import accuracy_views as views
from forecasting.views import plotly_charts, review_views
from forecasting.views.scales import Scale
from pages.ui import widgets
from pages.ui.session import Session

_OTHER_HEADS = say("All other heads")


@dataclass(frozen=True)
class Findings:
    session: Session
    record: review.TrackRecord

    @property
    def project(self) -> Project:
        return self.session.project

    @property
    def scale(self) -> Scale:
        return Scale.of_series(self.record.series)

    def who_won(self) -> None:
        standings = self.record.standings()
        if len(standings.table) + len(standings.left_out) > 2:
            said, table = review_views.standings_view(standings, self.record.own)
            widgets.finding(joined(said))
            widgets.amounts(table, self.scale)
        widgets.finding(views.winner_sentence(self.record.own, self.record.series))
        widgets.amounts(views.contenders_table(self.record.own), self.scale)
        widgets.note(
            tr(
                "The tests compare each contender with the first. Under 0.05, the gap is more than chance."
            )
        )
        widgets.finding(views.bias_sentence(self.record.own, self.record.series))

    def measures(self) -> None:
        cases = self.record.review.evaluation.cases
        every = st.toggle(tr("Every series"))
        table = views.measures_table(
            cases if every else self.record.review.cases_of(self.record.series.name)
        )
        lines = self.record.review.evaluation.series
        by_label = {shown(name): series for name, series in lines.items()} | dict(lines)
        scales = Scale.beside(self.record.series, (by_label[name] for name in table.iloc[:, 0]))
        widgets.amounts(table if every else table.iloc[:, 1:], scales)
        widgets.note(views.MEASURES_KEY)
        title = tr_as("file name", "{project} accuracy", project=self.project.name)
        widgets.download_table(tr("Download the measures"), self.record.review.measures, title)

    def steady_or_changed(self) -> None:
        cases = self.record.lines if st.toggle(tr("Pool all lines")) else self.record.own
        sentence, table = views.held_and_changed(cases, self.record.state_changed(cases))
        widgets.finding(sentence)
        widgets.table(table, decimals=1)
        widgets.note(
            tr(
                "Misses are in per cent. A year counts as changed if it is tagged or breaks Lee's threshold."
            )
        )

    def across_lines(self) -> None:
        part = st.text_input(tr("Only series whose name contains"), width=320)
        grid = self.record.error_grid(part)
        if grid.empty:
            widgets.note(tr("No series with percentage errors matches."))
            return
        grid = views.with_year_labels(grid, self.record.series.calendar)
        widgets.finding(views.grid_sentence(grid))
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

    def the_totals_miss(self) -> None:
        structure = self.record.structure
        totals = self.record.summed_totals()
        if not totals:
            widgets.note(tr("This needs forecasts of lines that cover at least 90% of a total."))
            return
        left, right = st.columns(2)
        total = left.selectbox(
            tr("Total"),
            totals,
            totals.index(self.record.series.name) if self.record.series.name in totals else 0,
            shown,
        )
        parts = self.record.contributions(total)
        year = right.selectbox(
            tr("Fiscal year"), parts.columns[::-1], format_func=structure.calendar.yearly.label
        )
        series = self.record.review.evaluation.series[total]
        sentence, chart = views.contributions_view(parts, series, year)
        widgets.finding(sentence)
        widgets.chart(chart, 340)
        widgets.amounts(
            views.with_year_labels(parts, structure.calendar)
            .rename(index=shown)
            .rename_axis(index=tr("Line"), columns=None)
            .reset_index(),
            Scale.of_series(series),
        )

    def _split(self, drivers: list[str]) -> None:
        with st.container(horizontal=True):
            driver = st.selectbox(tr("Outlook for"), drivers, format_func=shown, width=240)
            about = tr(
                "The elasticity: how many per cent the line moves with one per cent of the driver."
            )
            elasticity = st.number_input(
                tr("The line's response"), -10.0, 10.0, 1.0, 0.1, help=about, width=200
            )
        parts = self.record.split_misses(driver, elasticity)
        if parts.empty:
            widgets.note(
                tr(
                    "No forecast of {driver} has the date and the year of one of these.",
                    driver=driver,
                )
            )
            return
        sentence, chart = review_views.split_view(parts, self.record.series, driver)
        widgets.finding(sentence)
        widgets.chart(chart, 300)

    def execution(self) -> None:
        table, habits, structure = review.budget_execution(self.project)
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
        title = tr_as("file name", "{project} execution", project=self.project.name)
        widgets.download_table(tr("Download"), self.project.execution, title)
        if len(habits):
            with st.expander(tr("Lines that are always on one side")):
                widgets.table(review_views.habits_table(habits, structure.unit))

    def economy(self) -> None:
        links = self.record.economic_links()
        if drivers := self.record.drivers_with_an_outlook():
            self._split(drivers)
        elif not links:
            message = tr(
                "This needs the outlook of the time: official forecasts of a driver such as GDP, with the same dates."
            )
            widgets.needs(message, "data", tr_as("official forecasts", "Add them on the Data page"))
        for sentence, chart in map(views.link_view, links):
            widgets.finding(sentence)
            widgets.chart(chart, 300)

    def pefa(self) -> None:
        structure = self.record.structure
        slot = st.container()
        about = tr(
            "At first, those with the role interest or contingency. The report follows your choice."
        )
        saved = review.pefa_left_out(self.project)
        excluded = st.multiselect(
            tr("Lines left out of the composition scores"),
            review.pefa_lines(self.project),
            saved,
            shown,
            placeholder=tr("Choose"),
            key=self.session.key("pefa"),
            help=about,
        )
        if excluded != saved:
            self.session.save(
                self.project.configure(pefa_left_out=excluded),
                tr("Chose the lines that PEFA leaves out"),
            )
        indicators = review.pefa_indicators(self.project, excluded)
        sentence, table = views.pefa_view(indicators, structure.calendar)
        with slot:
            widgets.finding(sentence)
            widgets.table(table)
            widgets.note(views.PEFA_KEY)
        for indicator in indicators:
            with st.expander(tr("The working for {indicator}", indicator=indicator.code)):
                scale = Scale.of(structure.unit, indicator.working["Outturn"].abs().max())
                widgets.amounts(_readable(indicator.working, structure.calendar), scale)


def _readable(working: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    """The working of a PEFA indicator, in the reader's words."""
    table = working.assign(year=working["year"].map(calendar.yearly.label))
    if "Line" in table:
        table["Line"] = (
            table["Line"].map(shown).replace(unworded(_OTHER_HEADS), shown(_OTHER_HEADS))
        )
    headings = {
        "year": tr("Fiscal year"),
        "Line": tr("Line"),
        "Budget": tr("Budget"),
        "Outturn": tr("Outturn"),
        "Scaled budget": tr("Scaled budget"),
        "Deviation": tr("Deviation"),
    }
    return table.rename(columns=headings)


def lees_experiment(project: Project) -> None:
    with widgets.progress(tr("Running six simple methods on every series")) as progress:
        experiment = review.Experiment.on(project, progress)
    if experiment.trials.empty:
        widgets.note(tr("This needs series with a steady state of at least four years."))
        return
    sentence, table = views.experiment_view(experiment.groups())
    widgets.finding(sentence)
    left, right = st.columns(2)
    with left:
        widgets.table(table)
        widgets.note(tr("Methods that share a letter do not differ."))
    with right:
        method = st.selectbox(
            tr("What explains the misses of"),
            experiment.methods,
            3,
            lambda name: shown(METHODS[name].title),
        )
        model = experiment.error_model(method)
        if model.empty:
            widgets.note(tr("There are too few tests for a regression."))
        else:
            widgets.table(views.error_model_table(model), decimals=2)
            widgets.note(tr("Points added to the percentage miss, against the longest samples."))
