"""Lines added up to their parents, the totals and the balance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from forecasting.core.errors import FiscastError, message_of
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.engine.batch import Job, Progress, each, one
from forecasting.engine.forecast import line_draws
from forecasting.engine.joint import Draws, added, joined
from forecasting.engine.points import point_forecast
from forecasting.engine.sanity import warnings_about
from forecasting.engine.spec import LineSpec
from forecasting.model.points import line_points
from forecasting.model.specs import spec_for
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.structure import Structure, structure_of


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


def _joined_lines(structure: Structure, lines: Mapping[str, Draws]) -> dict[str, Draws]:
    sides = {name: str(line.side) for name, line in structure.leaves.items() if name in lines}
    if not sides:
        return dict(lines)
    return {**lines, **joined({name: lines[name] for name in sides}, sides, structure.weights)}


def add_up(
    structure: Structure,
    calendar: Calendar,
    targets: range,
    lines: Mapping[str, Draws | FiscastError],
    are_joined: bool = False,
) -> Budget:
    """A parent is left out, and does not fail, if some of its lines were not asked for."""
    failed = {
        name: message_of(draws) for name, draws in lines.items() if isinstance(draws, FiscastError)
    }
    figures = {name: draws for name, draws in lines.items() if isinstance(draws, Draws)}
    if not are_joined:
        figures = _joined_lines(structure, figures)
    _held_to_printed(structure, calendar, targets, figures)
    for parent, weights in structure.members.items():
        if missing := [name for name in weights if name in failed]:
            failed[parent] = say(
                "Its line “{name}” cannot be forecast. Give that line another method, or keep it "
                "out of totals.",
                name=missing[0],
            )
        elif weights.keys() <= figures.keys():
            figures[parent] = added((weight, figures[name]) for name, weight in weights.items())
    return Budget(structure, calendar, targets, figures, failed)


@dataclass(frozen=True)
class _Joined:
    lines: dict[str, Draws]

    @property
    def nbytes(self) -> int:
        return sum(draws.nbytes for draws in self.lines.values())


def _joined_draws(jobs: tuple[Job, ...], places: tuple[tuple[str, str, float], ...]) -> _Joined:
    """`places` has each line's name, side and multiplier."""
    results = zip(places, each(line_draws, jobs), strict=True)
    lines = {name: draws for (name, _, _), draws in results if isinstance(draws, Draws)}
    sides = {name: side for name, side, _ in places if name in lines}
    return _Joined(
        joined(lines, sides, {name: weight for name, _, weight in places}) if lines else {}
    )


def _only_moves(spec: LineSpec, baseline: LineSpec) -> bool:
    """Whether a scenario shifts the line without adding to its uncertainty."""
    is_certain = all(measure.low is None and measure.high is None for measure in spec.measures)
    return is_certain and type(spec.method) is type(baseline.method)


def _moved(draws: Draws, spec: LineSpec, ended: bool, calendar: Calendar, targets: range) -> Draws:
    """The baseline's paths around the scenario's own figures."""
    points = one(line_points, spec, ended, calendar, targets)
    paths = draws.paths + (points - draws.points)
    series = spec.series
    if series.never_negative:
        paths = np.maximum(paths, draws.to_date)
    steps = series.calendar.within(calendar, targets)[-1] - series.end
    warnings = draws.warnings
    if spec.measures and steps > 0 and not ended:  # a shock is meant to be out of line
        warnings = tuple(
            dict.fromkeys(warnings + warnings_about(series, point_forecast(spec, steps).point))
        )
    return replace(draws, points=points, paths=paths, warnings=warnings)


def budget_over(
    project: Document,
    calendar: Calendar,
    targets: range,
    scenario: Scenario | None = None,
    progress: Progress | None = None,
) -> Budget:
    """A scenario keeps the baseline's paths where it can, so that the two differ only by its changes."""
    structure = structure_of(project)
    own = {name: spec_for(project, name, scenario) for name in structure.leaves}
    drawn = own
    if scenario:
        baseline = {name: spec_for(project, name) for name in own}
        drawn = {
            n: baseline[n] if _only_moves(spec, baseline[n]) else spec for n, spec in own.items()
        }
    ended = project.ledger.has_ended
    jobs = tuple((spec, ended(name), calendar, targets) for name, spec in drawn.items())
    lines = dict(zip(drawn, each(line_draws, jobs, progress), strict=True))
    sides = tuple(
        (name, str(line.side), structure.weights[name]) for name, line in structure.leaves.items()
    )
    for name, draws in one(_joined_draws, jobs, sides).lines.items():
        try:
            lines[name] = (
                draws
                if own[name] == drawn[name]
                else _moved(draws, own[name], ended(name), calendar, targets)
            )
        except FiscastError as error:
            lines[name] = error
    return add_up(structure, calendar, targets, lines, are_joined=True)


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
