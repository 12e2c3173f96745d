"""The whole budget: its totals, the checks on them, and frozen rounds. Not promised."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.analysis.rounds import freeze
from forecasting.api.base import Base, P, changed, document_in
from forecasting.api.dashboard.framework import check_years
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import FigureWarning, Phrase, say
from forecasting.engine.batch import Progress
from forecasting.model import checks
from forecasting.model.economy import Terms
from forecasting.model.terms import Shown
from forecasting.model.totals import budget_by_year
from forecasting.project.printed_totals import Comparison, comparisons
from forecasting.project.rounds import Round
from forecasting.project.structure import structure_of
from forecasting.project.tree import BALANCE, ROOTS
from forecasting.views.briefing import Briefing
from forecasting.views.tables import LEVELS, band_columns
from forecasting.views.tree_views import outline


def check_ahead(project: Base, years: int) -> None:
    if not document_in(project).lines:
        raise FiscastError(say("The project holds no outturns to work from. Add figures first."))
    check_years(years)


def why_no_totals(project: Base) -> FiscastError | None:
    try:
        structure_of(document_in(project))
    except FiscastError as error:
        return error
    return None


def printed_totals(project: Base) -> list[Comparison]:
    return comparisons(document_in(project).ledger)


def possible_parents(project: Base) -> list[str]:
    """What a line can be moved under, in the order of the tree."""
    document = document_in(project)
    stored = {*document.tree.nodes, *ROOTS.values()}
    return [name for name, _ in outline(document) if name in stored]


def briefing(
    project: Base, years: int, scenario: str | None = None, progress: Progress | None = None
) -> Briefing:
    check_ahead(project, years)
    document = document_in(project)
    return Briefing(document, years, document.scenario(scenario), progress)


@dataclass(frozen=True)
class BudgetOutlook:
    """The budget by year under one scenario. `shown` is what the views take."""

    project: Base
    years: int
    terms: Terms
    scenario: str | None
    shown: Shown

    @classmethod
    def of(
        cls,
        project: Base,
        years: int,
        terms: Terms = "money",
        scenario: str | None = None,
        progress: Progress | None = None,
    ) -> "BudgetOutlook":
        check_ahead(project, years)
        document = document_in(project)
        changes = document.scenario(scenario)
        budget = budget_by_year(document, years, changes, progress)
        return cls(project, years, terms, scenario, Shown.of(document, budget, terms, changes))

    @property
    def warnings(self) -> list[FigureWarning]:
        return checks.warnings(document_in(self.project), self.shown.budget)

    @property
    def notes(self) -> list[Phrase]:
        return checks.notes(self.shown.budget)

    def _rows(self, name: str) -> Iterator[tuple[object, ...]]:
        shown = self.shown
        past = zip(shown.past_years, shown.past(name), shown.past_estimated, strict=True)
        for year, value, estimated in past:
            if not np.isnan(value):
                no_bands = np.full(2 * len(LEVELS), np.nan)
                yield str(year), "estimate" if estimated else "outturn", value, *no_bands
        if name in shown.budget.figures:
            edges = [edge for level in LEVELS for edge in shown.band(name, level)]
            ahead = zip(shown.budget.targets, shown.points(name), *edges, strict=True)
            yield from ((str(year), "forecast", *figures) for year, *figures in ahead)

    def table(self) -> pd.DataFrame:
        structure = self.shown.budget.structure
        ledger = structure.ledger
        names = [name for root in structure.roots for name, _ in ledger.walk(root)]
        names += [name for name in structure.totals if name == BALANCE]
        rows = [
            (name, next(iter(ledger.ancestors(name)), None), *row, self.shown.unit)
            for name in names
            for row in self._rows(name)
        ]
        columns = ["series", "parent", "period", "status", "value", *band_columns(LEVELS), "unit"]
        return pd.DataFrame(rows, columns=columns)


def frozen(
    project: P, name: str, years: int, scenario: str | None, progress: Progress | None = None
) -> tuple[P, list[str]]:
    """The project with a new round, and the series that could not be forecast for it."""
    check_ahead(project, years)
    document = document_in(project)
    changes = document.scenario(scenario)
    document, failed = freeze(document, name, years, changes, project.revision, progress)
    return changed(project, document), failed


def round_named(project: Base, name: str) -> Round:
    known = {each.name: each for each in document_in(project).rounds}
    if name not in known:
        raise unknown("There is no round “{name}”.", name, known)
    return known[name]
