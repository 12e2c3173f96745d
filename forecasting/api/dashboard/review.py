"""Official forecasts and the review of their accuracy. Not promised."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from forecasting.analysis.accuracy import (
    assumptions,
    causes,
    execution,
    experiment,
    matching,
    pefa,
    scores,
)
from forecasting.analysis.accuracy.cases import Evaluation, evaluation, usual_horizon
from forecasting.analysis.accuracy.standings import Standings, standings
from forecasting.api.base import Base, P, changed, document_in
from forecasting.core.errors import unknown
from forecasting.core.official import ForecastKind
from forecasting.core.series import Series
from forecasting.engine.backtest import hindsight_note
from forecasting.engine.batch import Progress
from forecasting.model.specs import spec_for
from forecasting.project.document import Document
from forecasting.project.structure import Structure, structure_of


class OfficialSet(NamedTuple):
    """The forecasts that one forecaster made on one date for one fiscal year."""

    year: int
    made: str | None
    forecaster: str
    kind: ForecastKind


def official_sets(project: Base) -> Counter[OfficialSet]:
    """With the number of figures in each."""
    document = document_in(project)
    start = document.fiscal_start
    return Counter(
        OfficialSet(row.year(start), row.made, row.forecaster, row.kind or "projection")
        for row in document.official
    )


def mismatches(project: Base) -> list[matching.Mismatch]:
    """Official forecasts that seem to have the wrong name or scale."""
    return matching.mismatches(document_in(project))


def mended(project: P, mismatch: matching.Mismatch) -> P:
    return changed(project, matching.mended(document_in(project), mismatch))


def pefa_lines(project: Base) -> list[str]:
    """Those that can be left out of the composition scores."""
    structure = structure_of(document_in(project))
    return [n for root in structure.roots for n, depth in structure.ledger.walk(root) if depth]


def pefa_left_out(project: Base) -> list[str]:
    known = pefa_lines(project)
    return [name for name in pefa.left_out(document_in(project)) if name in known]


def known_lines(project: Base, names: list[str]) -> list[str]:
    known = pefa_lines(project)
    for name in set(names) - set(known):
        raise unknown("There is no line of the budget “{name}”.", name, known)
    return names


def budget_execution(project: Base) -> tuple[pd.DataFrame, pd.DataFrame, Structure]:
    """By node and year, and the lines that are always on one side."""
    document = document_in(project)
    structure = structure_of(document)
    table = execution.execution(structure, document.official)
    return table, execution.habits(table), structure


def pefa_indicators(project: Base, excluded: list[str]) -> list[pefa.Indicator]:
    document = document_in(project)
    return pefa.indicators(
        structure_of(document), document.official, known_lines(project, excluded)
    )


@dataclass(frozen=True)
class AccuracyReview:
    document: Document
    evaluation: Evaluation

    @classmethod
    def of(cls, project: Base, by_year: bool, progress: Progress | None = None) -> "AccuracyReview":
        document = document_in(project)
        return cls(document, evaluation(document, by_year, progress))

    @property
    def names(self) -> list[str]:
        return list(self.evaluation.cases["series"].unique())

    def cases_of(self, name: str, forecaster: str | None = None) -> pd.DataFrame:
        own = self.evaluation.cases[self.evaluation.cases["series"] == name]
        return own if forecaster is None else own[own["forecaster"] == forecaster]

    def forecasters(self, name: str) -> list[str]:
        return list(self.cases_of(name)["forecaster"].unique())

    def horizons(self, name: str, forecaster: str) -> tuple[list[int], int]:
        """The years ahead at which the forecaster has a record, and the usual one."""
        own = self.cases_of(name, forecaster)
        return sorted(set(own["years_ahead"])), usual_horizon(own)

    def usual_record(
        self, name: str, forecaster: str | None, years_ahead: int | None
    ) -> "TrackRecord":
        """What is left out is the first forecaster, and the usual horizon."""
        if name not in self.names:
            raise unknown("There is no series with scored forecasts “{name}”.", name, self.names)
        forecasters = self.forecasters(name)
        if forecaster is not None and forecaster not in forecasters:
            raise unknown("There is no forecaster “{name}”.", forecaster, forecasters)
        forecaster = forecaster or forecasters[0]
        horizons, usual = self.horizons(name, forecaster)
        if years_ahead is not None and years_ahead not in horizons:
            raise unknown(
                "There is no number of years ahead “{name}”.", str(years_ahead), map(str, horizons)
            )
        return self.record(name, forecaster, usual if years_ahead is None else years_ahead)

    def hindsight_note(self, name: str) -> str:
        if self.document.review.hindsight or name not in self.document.calendars:
            return ""
        return hindsight_note([spec_for(self.document, name)])

    def measures(self) -> pd.DataFrame:
        return scores.records(self.evaluation.cases)

    def record(self, name: str, forecaster: str, years_ahead: int) -> "TrackRecord":
        cases = self.evaluation.cases
        chosen = cases[(cases["forecaster"] == forecaster) & (cases["years_ahead"] == years_ahead)]
        return TrackRecord(self, self.evaluation.series[name], forecaster, chosen)


@dataclass(frozen=True)
class TrackRecord:
    """`chosen` holds the cases of one forecaster and horizon; `own`, those of one series."""

    review: AccuracyReview
    series: Series
    forecaster: str
    chosen: pd.DataFrame

    @property
    def own(self) -> pd.DataFrame:
        return self.chosen[self.chosen["series"] == self.series.name]

    @property
    def lines(self) -> pd.DataFrame:
        return self.chosen[~self.chosen["series"].isin(self.review.evaluation.summed)]

    @property
    def structure(self) -> Structure:
        return structure_of(self.review.document)

    def state_changed(self, cases: pd.DataFrame) -> pd.Series:
        return causes.state_changed(cases, self.review.evaluation.series, self.review.document)

    def error_grid(self, name_part: str) -> pd.DataFrame:
        matches = self.lines["series"].str.contains(name_part, case=False, regex=False)
        return scores.error_grid(self.lines[matches])

    def summed_totals(self) -> list[str]:
        """The totals whose misses can be split among their lines."""
        scored = self.review.evaluation.summed & set(self.chosen["series"])
        return [name for name in self.structure.totals if name in scored]

    def contributions(self, total: str) -> pd.DataFrame:
        parts = causes.parts_of(self.structure, total, self.lines)
        return causes.contributions(self.chosen[self.chosen["series"] == total], self.lines, parts)

    def standings(self) -> Standings:
        cases = self.review.cases_of(self.series.name)
        same_horizon = cases["years_ahead"].isin(self.own["years_ahead"])
        return standings(cases[same_horizon], self.forecaster)

    def drivers_with_an_outlook(self) -> list[str]:
        """Those that this forecaster made assumptions about, GDP first."""
        document = self.review.document
        assumed = {row.series for row in document.official if row.forecaster == self.forecaster}
        drivers = [n.name for n in document.lines if n.side == "driver" and n.name in assumed]
        names = [name for name in drivers if name != self.series.name]
        return sorted(names, key=lambda name: name != document.driver("gdp"))

    def split_misses(self, driver: str, elasticity: float) -> pd.DataFrame:
        document = self.review.document
        return assumptions.split_misses(
            self.own, document.series(driver), document.official, elasticity
        )

    def economic_links(self) -> list[causes.ErrorRegression]:
        lines = self.review.document.lines
        drivers = [n.name for n in lines if n.side == "driver" and n.name != self.series.name]
        return causes.economic_links(self.own, self.review.evaluation.cases, drivers)


@dataclass(frozen=True)
class Experiment:
    """Lee's trial of simple methods on every steady state."""

    trials: pd.DataFrame
    methods = experiment.METHODS

    @classmethod
    def on(cls, project: Base, progress: Progress | None = None) -> "Experiment":
        return cls(experiment.trials(document_in(project), progress))

    def groups(self) -> pd.DataFrame:
        return experiment.groups(self.trials)

    def error_model(self, method: str) -> pd.DataFrame:
        return experiment.error_model(self.trials, method)
