"""Lines added up to their parents, the totals and the balance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from forecasting.budget.structure import Structure, structure_of
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.engine.batch import Progress, each
from forecasting.engine.forecast import line_draws
from forecasting.engine.joint import Draws, added, joined
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tasks import task_for


@dataclass(frozen=True)
class Budget:
    """`figures` holds lines and parents, each in its own unit, with paths that add up row by row.

    A parent that has a line in `failed` is itself in `failed`, never a smaller sum.
    """

    structure: Structure
    calendar: Calendar
    targets: range
    figures: dict[str, Draws]
    failed: dict[str, str]

    @property
    def totals(self) -> list[str]:
        return [name for name in self.structure.totals if name in self.figures]

    @property
    def parents(self) -> list[str]:
        """The totals last."""
        others = [name for name in self.structure.members if name not in self.structure.totals]
        return [name for name in others if name in self.figures] + self.totals


def _held_to_printed(
    structure: Structure, calendar: Calendar, targets: range, figures: dict[str, Draws]
) -> None:
    """Where a total is already printed for a period, its late lines make up the difference."""
    ledger = structure.ledger
    for name in structure.from_the_bottom:
        weights = structure.members[name]
        if name not in ledger.tree.printed or not weights.keys() <= figures.keys():
            continue
        outturns = ledger.series(name).coarsened(calendar.per_year).over(targets)
        for column in np.flatnonzero(~np.isnan(outturns)):
            gap = outturns[column] - sum(
                w * figures[n].paths[:, column] for n, w in weights.items()
            )
            miss = outturns[column] - sum(w * figures[n].points[column] for n, w in weights.items())
            spreads = {n: abs(w) * figures[n].paths[:, column].std() for n, w in weights.items()}
            for late in (
                n for n, spread in spreads.items() if spread > 1e-9 * abs(outturns[column])
            ):
                share = spreads[late] / sum(spreads.values()) / weights[late]
                points, paths = figures[late].points.copy(), figures[late].paths.copy()
                points[column] += share * miss
                paths[:, column] += share * gap
                figures[late] = replace(figures[late], points=points, paths=paths)


def add_up(
    structure: Structure,
    calendar: Calendar,
    targets: range,
    lines: Mapping[str, Draws | FiscastError],
) -> Budget:
    """A parent is left out, and does not fail, if some of its lines were not asked for."""
    failed = {name: str(draws) for name, draws in lines.items() if isinstance(draws, FiscastError)}
    figures = {name: draws for name, draws in lines.items() if isinstance(draws, Draws)}
    sides = {name: str(line.side) for name, line in structure.leaves.items() if name in figures}
    if sides:
        figures |= joined({name: figures[name] for name in sides}, sides, structure.weights)
    _held_to_printed(structure, calendar, targets, figures)
    for parent, weights in structure.members.items():
        if missing := [name for name in weights if name in failed]:
            failed[parent] = (
                f"Its line “{missing[0]}” cannot be forecast. Give that line another method, or keep it out of totals."
            )
        elif weights.keys() <= figures.keys():
            figures[parent] = added((weight, figures[name]) for name, weight in weights.items())
    return Budget(structure, calendar, targets, figures, failed)


def budget_over(
    project: Document,
    calendar: Calendar,
    targets: range,
    scenario: Scenario | None = None,
    progress: Progress | None = None,
) -> Budget:
    structure = structure_of(project)
    jobs = [
        (task_for(project, name, scenario), project.ledger.has_ended(name), calendar, targets)
        for name in structure.leaves
    ]
    lines = dict(zip(structure.leaves, each(line_draws, jobs, progress), strict=True))
    return add_up(structure, calendar, targets, lines)


def budget_by_year(
    project: Document,
    years: int,
    scenario: Scenario | None = None,
    progress: Progress | None = None,
) -> Budget:
    """The unfinished fiscal year, if there is one, and `years` more."""
    structure = structure_of(project)
    calendar = structure.calendar.yearly
    last = calendar.containing(structure.last_month) + years
    return budget_over(
        project, calendar, range(structure.first_open_year, last + 1), scenario, progress
    )
