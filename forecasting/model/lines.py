"""The lines' own forecasts, from the engine. Every other figure is a formula of these."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Forecast
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning
from forecasting.engine.batch import Job, each, one
from forecasting.engine.forecast import checked_points, forecast, line_draws
from forecasting.engine.joint import Draws, joined
from forecasting.engine.points import point_forecast
from forecasting.engine.sanity import warnings_about
from forecasting.engine.spec import LineSpec
from forecasting.model.formulas import Edges, Formula, Value, band_of


@dataclass(frozen=True, eq=False)
class Fitted(Formula):
    """One line's forecast over the `targets` of a calendar.

    Its range is that of `drawn`, moved to its own point forecast. Under a scenario that is the
    baseline's specification, so that the two differ only by the scenario's changes. `settle`
    moves months or quarters to yearly figures that the model has set.
    """

    spec: LineSpec
    drawn: LineSpec
    ended: bool
    calendar: Calendar
    targets: range
    family: "Family | None" = None
    settle: Callable[[Floats], Floats] | None = None
    done: dict[Callable[..., Any], Any] = field(default_factory=dict)

    @property
    def is_by_period(self) -> bool:
        """Whether the targets are the line's own months or quarters ahead, which need no paths."""
        series = self.spec.series
        is_own = self.calendar == series.calendar and self.targets.start == series.end + 1
        return is_own and self.calendar.per_year > 1 and not self.ended

    def job(self, work: Callable[..., Any]) -> Job:
        if work is forecast:
            return self.drawn, len(self.targets)
        spec = self.spec if work is checked_points else self.drawn
        return spec, self.ended, self.calendar, self.targets

    def _result(self, work: Callable[..., Any]) -> Any:
        load([self], work)
        if isinstance(result := self.done[work], FiscastError):
            raise type(result)(*result.args)
        return result

    @cached_property
    def points(self) -> Floats:
        points: Floats = self._result(checked_points)
        return self.settle(points) if self.settle else points

    @property
    def _distribution(self) -> Forecast | Draws:
        result: Forecast | Draws = self._result(forecast if self.is_by_period else line_draws)
        return result

    @property
    def notes(self) -> tuple[str, ...]:
        return self._distribution.notes

    @cached_property
    def warnings(self) -> tuple[FigureWarning, ...]:
        """A scenario's measures are checked too. Its shocks are meant to be out of line."""
        series, warnings = self.spec.series, self._distribution.warnings
        steps = series.calendar.within(self.calendar, self.targets)[-1] - series.end
        if self.spec.measures and steps > 0 and not self.ended:
            warnings += warnings_about(series, point_forecast(self.spec, steps).point)
        return tuple(dict.fromkeys(warnings))

    def _moved(self, values: Floats, points: Floats, to_date: Floats, at: Any) -> Floats:
        if not np.any(shift := (self.points - points)[at]):
            return values
        lowest = to_date[at] if self.spec.series.never_negative else -np.inf
        return np.maximum(values + shift, np.minimum(lowest, self.points[at]))

    def evaluate(self, period: int, paths: bool) -> Value:
        at = self.targets.index(period)
        if not paths:
            return float(self.points[at])
        name = self.spec.series.name
        draws = self.family.joined.get(name) if self.family else None
        draws = draws or self._result(line_draws)
        return self._moved(draws.paths[:, at], draws.points, draws.to_date, at)

    def edges(self, periods: list[int], level: float) -> Edges:
        """Joining only reorders a line's paths, so its own range needs no other line."""
        at = [self.targets.index(period) for period in periods]
        own = self._distribution
        if isinstance(own, Draws):
            low, high = (
                self._moved(e, own.points, own.to_date, at)
                for e in band_of(own.paths[:, at], level)
            )
        else:
            nothing = np.zeros(len(self.targets))
            low, high = (self._moved(e[at], own.point, nothing, at) for e in own.band(level))
        return low, high


def load(lines: Iterable[Fitted], work: Callable[..., Any]) -> None:
    """Do one kind of work for many lines at once: on all cores where that pays, and with progress."""
    if wanted := [line for line in lines if work not in line.done]:
        for line, result in zip(wanted, each(work, [n.job(work) for n in wanted]), strict=True):
            line.done[work] = result


def load_ranges(lines: list[Fitted]) -> None:
    load((line for line in lines if line.is_by_period), forecast)
    load((line for line in lines if not line.is_by_period), line_draws)


@dataclass(frozen=True)
class _Joined:
    lines: dict[str, Draws]

    @property
    def nbytes(self) -> int:
        return sum(draws.nbytes for draws in self.lines.values())


def _joined(jobs: tuple[Job, ...], places: tuple[tuple[str, str, float], ...]) -> _Joined:
    """`places` has each line's name, side and multiplier."""
    results = zip(places, each(line_draws, jobs), strict=True)
    lines = {name: draws for (name, _, _), draws in results if isinstance(draws, Draws)}
    sides = {name: side for name, side, _ in places if name in lines}
    weights = {name: weight for name, _, weight in places}
    return _Joined(joined(lines, sides, weights) if lines else {})


class Family:
    """Lines that are added up, and whose paths are therefore drawn together."""

    def __init__(self, weights: Mapping[str, float], targets: range) -> None:
        self.weights = weights
        self.targets = targets
        self.lines: dict[str, Fitted] = {}

    @cached_property
    def errors(self) -> dict[str, FiscastError]:
        """Of the lines that cannot be forecast."""
        load(self.lines.values(), checked_points)
        results = {name: line.done[checked_points] for name, line in self.lines.items()}
        return {name: error for name, error in results.items() if isinstance(error, FiscastError)}

    @cached_property
    def joined(self) -> dict[str, Draws]:
        load(self.lines.values(), line_draws)
        jobs = tuple(line.job(line_draws) for line in self.lines.values())
        places = tuple(
            (name, str(line.spec.series.side), self.weights[name])
            for name, line in self.lines.items()
        )
        return one(_joined, jobs, places).lines
