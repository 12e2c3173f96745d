"""Lines added up to groups, totals and the balance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from forecasting.budget.structure import Structure, structure_of
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import PATHS
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.batch import Progress, each
from forecasting.engine.forecast import forecast
from forecasting.engine.joint import Draws, joined
from forecasting.engine.prepare import bridged
from forecasting.engine.task import Task
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tasks import task_for


def line_draws(
    task: Task, filled: Series, ended: bool, calendar: Calendar, targets: range
) -> Draws:
    """One line over the target years or periods: outturns where there are any, then its forecast."""
    series, cover = task.series, task.series.calendar.within(calendar, targets)
    first, stop = cover.start, cover.stop
    known = range(first, max(min(series.end + 1, stop), first))
    past, notes = np.where(np.array(known) < filled.start, 0, filled.over(known)), []
    if np.isnan(past).any():
        past = np.where(np.isnan(past), bridged(series).over(known), past)
        notes.append("has a gap in the current year, which was filled with an estimate")
    points, paths, errors = np.zeros(stop - known.stop), np.zeros((PATHS, stop - known.stop)), {}
    if len(points) and not ended:
        found = forecast(task, stop - 1 - series.end)
        points, paths, errors = (
            found.point[-len(points) :],
            found.paths()[:, -len(points) :],
            found.spread.past,
        )

    def combined(values: Floats) -> Floats:
        return series.combine(values.reshape(*values.shape[:-1], len(targets), -1))

    whole = np.hstack([np.tile(past, (PATHS, 1)), paths])
    to_date = np.concatenate([past, 0 * points]).reshape(len(targets), -1).sum(axis=1)
    return Draws(
        combined(np.concatenate([past, points])), combined(whole), to_date, errors, tuple(notes)
    )


@dataclass(frozen=True)
class Budget:
    """`figures` holds lines and totals, with paths that add up row by row.

    A total that has a line in `failed` is itself in `failed`, never a smaller sum.
    """

    structure: Structure
    calendar: Calendar
    targets: range
    figures: dict[str, Draws]
    failed: dict[str, str]

    def sum_of(self, signs: Mapping[str, int]) -> Draws:
        parts = [(sign, self.figures[name]) for name, sign in signs.items()]
        fields = ("points", "paths", "to_date")
        sums: list[Any] = [
            sum(sign * getattr(part, field) for sign, part in parts) for field in fields
        ]
        return Draws(sums[0], sums[1], sums[2], {})

    @property
    def totals(self) -> list[str]:
        return [name for name in self.structure.members if name in self.figures]


def add_up(
    structure: Structure,
    calendar: Calendar,
    targets: range,
    lines: Mapping[str, Draws | FiscastError],
) -> Budget:
    failed = {name: str(found) for name, found in lines.items() if isinstance(found, FiscastError)}
    figures = {name: found for name, found in lines.items() if isinstance(found, Draws)}
    sides = {line.name: str(line.side) for line in structure.lines if line.name in figures}
    if sides:
        paths = joined({name: figures[name] for name in sides}, sides)
        figures |= {name: replace(figures[name], paths=paths[name]) for name in sides}
    budget = Budget(structure, calendar, targets, figures, failed)
    for total, signs in structure.members.items():
        if missing := [name for name in signs if name in failed]:
            failed[total] = (
                f"Its line “{missing[0]}” cannot be forecast. Give that line another method, or keep it out of totals."
            )
        else:
            figures[total] = budget.sum_of(signs)
    return budget


def budget_over(
    project: Document,
    calendar: Calendar,
    targets: range,
    scenario: Scenario | None = None,
    progress: Progress | None = None,
) -> Budget:
    structure = structure_of(project)
    jobs = [
        (
            task_for(project, line.name, scenario),
            structure.filled(line.series),
            structure.has_ended(line.series),
            calendar,
            targets,
        )
        for line in structure.lines
    ]
    names = [line.name for line in structure.lines]
    return add_up(
        structure,
        calendar,
        targets,
        dict(zip(names, each(line_draws, jobs, progress), strict=True)),
    )


def budget_by_year(
    project: Document,
    years: int,
    scenario: Scenario | None = None,
    progress: Progress | None = None,
) -> Budget:
    """The unfinished fiscal year, if there is one, and `years` more."""
    structure = structure_of(project)
    calendar = structure.calendar.yearly
    targets = range(
        structure.first_open_year, calendar.containing(structure.last_month) + years + 1
    )
    return budget_over(project, calendar, targets, scenario, progress)
