"""The Accuracy page's findings, each a sentence over its evidence."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from forecasting.accuracy import causes, experiment, pefa, scores
from forecasting.accuracy.cases import Contest
from forecasting.budget.structure import structure_of
from forecasting.core.series import Series
from forecasting.methods.registry import METHODS
from forecasting.project.document import Document
from forecasting.views import accuracy_views as views
from forecasting.views import plotly_charts
from pages.ui import widgets


@dataclass(frozen=True)
class Findings:
    """`chosen` holds the cases of the chosen forecaster and horizon; `own`, those of one series."""

    project: Document
    contest: Contest
    series: Series
    forecaster: str
    chosen: pd.DataFrame

    @property
    def own(self) -> pd.DataFrame:
        return self.chosen[self.chosen["series"] == self.series.name]

    @property
    def lines(self) -> pd.DataFrame:
        return self.chosen[~self.chosen["series"].isin(self.contest.summed)]

    def who_won(self) -> None:
        widgets.finding(views.winner_sentence(self.own, self.series))
        widgets.table(views.contenders_table(self.own))
        widgets.note(
            "The tests compare each contender with the official forecast. Under 0.05, the gap is more than chance."
        )
        widgets.finding(views.bias_sentence(self.own, self.series))

    def measures(self) -> None:
        cases = self.contest.cases
        every = st.toggle("Every series")
        table = views.measures_table(cases if every else cases[cases["series"] == self.series.name])
        widgets.table(table if every else table.drop(columns="Series"))
        widgets.note(views.MEASURES_KEY)
        widgets.download_table(
            "Download the measures", lambda: scores.records(cases), f"{self.project.name} accuracy"
        )

    def steady_or_changed(self) -> None:
        cases = self.lines if st.toggle("Pool all lines") else self.own
        sentence, table = views.held_and_changed(
            cases, causes.state_changed(cases, self.contest.series, self.project)
        )
        widgets.finding(sentence)
        widgets.table(table, decimals=1)
        widgets.note(
            "Misses are in per cent. A year counts as changed if it is tagged or, on an untagged line, breaks Lee's threshold."
        )

    def across_lines(self) -> None:
        part = st.text_input("Only series whose name contains", width=320)
        grid = scores.error_grid(
            self.lines[self.lines["series"].str.contains(part, case=False, regex=False)]
        )
        if grid.empty:
            widgets.note("No series with percentage errors matches.")
            return
        grid = views.with_year_labels(grid, self.series.calendar)
        widgets.finding(views.grid_sentence(grid))
        st.plotly_chart(
            plotly_charts.heat_map(grid.iloc[:60, :-3].iloc[:, -15:]), config=plotly_charts.CONFIG
        )
        ranks = grid[["Rank", "MPE", "MAPE"]].rename(
            columns={"MPE": "Average error, %", "MAPE": "Average miss, %"}
        )
        widgets.table(ranks.rename_axis(index="Series", columns=None).reset_index())

    def the_totals_miss(self) -> None:
        structure = structure_of(self.project)
        totals = [
            name
            for name in structure.totals
            if name in self.contest.summed and (self.chosen["series"] == name).any()
        ]
        if not totals:
            widgets.note("This needs forecasts of lines that cover at least 90% of a total.")
            return
        left, right = st.columns(2)
        total = left.selectbox(
            "Total", totals, totals.index(self.series.name) if self.series.name in totals else 0
        )
        parts = causes.contributions(
            self.chosen[self.chosen["series"] == total],
            self.lines,
            causes.parts_of(structure, total, self.lines),
        )
        year = right.selectbox(
            "Fiscal year", parts.columns[::-1], format_func=structure.calendar.yearly.label
        )
        sentence, chart = views.contributions_view(parts, self.contest.series[total], year)
        widgets.finding(sentence)
        widgets.chart(chart, 340)
        widgets.table(
            views.with_year_labels(parts, structure.calendar)
            .rename_axis(index="Line", columns=None)
            .reset_index()
        )

    def economy(self) -> None:
        drivers = [
            line.name
            for line in self.project.lines
            if line.side == "driver" and line.name != self.series.name
        ]
        links = causes.economic_links(self.own, self.contest.cases, drivers)
        if not links:
            message = "This needs a driver, such as growth or prices, with official forecasts for five of the same years."
            widgets.needs(message, "data", "Add them on the Data page")
        for sentence, chart in map(views.link_view, links):
            widgets.finding(sentence)
            widgets.chart(chart, 300)

    def pefa(self) -> None:
        structure, slot = structure_of(self.project), st.container()
        about = "PEFA leaves out contingencies, and for PI-2.1 interest on debt too."
        excluded = st.multiselect(
            "Lines left out of the composition scores",
            [
                name
                for root in structure.roots
                for name, depth in structure.ledger.walk(root)
                if depth
            ],
            help=about,
        )
        found = pefa.indicators(structure, self.project.official, excluded)
        sentence, table = views.pefa_view(found, structure.calendar)
        with slot:
            widgets.finding(sentence)
            widgets.table(table)
            widgets.note(views.PEFA_KEY)
        for indicator in found:
            with st.expander(f"The working for {indicator.code}"):
                working = indicator.working.assign(
                    year=indicator.working["year"].map(structure.calendar.yearly.label)
                )
                widgets.table(working.rename(columns={"year": "Fiscal year"}))


def lees_experiment(project: Document) -> None:
    with widgets.progress("Running six simple methods on every series") as progress:
        found = experiment.trials(project, progress)
    if found.empty:
        widgets.note("This needs series with a steady state of at least four years.")
        return
    sentence, table = views.experiment_view(experiment.groups(found))
    widgets.finding(sentence)
    left, right = st.columns(2)
    with left:
        widgets.table(table)
        widgets.note("Methods that share a letter do not differ.")
    with right:
        method = st.selectbox(
            "What explains the misses of", experiment.METHODS, 3, lambda name: METHODS[name].title
        )
        model = experiment.error_model(found, method)
        if model.empty:
            widgets.note("There are too few tests for a regression.")
        else:
            widgets.table(model, decimals=2)
            widgets.note("Points added to the percentage miss, against the longest samples.")
