"""Rolling-origin backtests: forecast from each earlier period, using only what was known then."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from forecasting.core import measures
from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.events import OPEN_ENDED
from forecasting.core.forecast import check_horizon
from forecasting.core.phrases import say, say_counted
from forecasting.core.series import Series
from forecasting.engine.forecast import forecast
from forecasting.engine.rebasing import Rebasing
from forecasting.engine.spec import LineSpec
from forecasting.methods.sum import SumOfLines

DEFAULT_HORIZON = {1: 3, 4: 4, 12: 12}
_ORIGINS = {1: 20, 4: 20, 12: 36}  # the latest origins tried, at least twice the horizon


@dataclass(frozen=True)
class Backtest:
    """One row per origin and one column per step. Outturns that are not known are NaN."""

    origins: tuple[int, ...]
    outturn: Floats
    forecast: Floats
    yardstick: Floats  # the mean year-on-year change before each origin
    held: dict[float, Floats]  # by level: 1 where the band held the outturn, else 0 or NaN

    is_balance: bool

    @property
    def errors(self) -> Floats:
        return self.outturn - self.forecast

    def lean(self) -> tuple[int, int] | None:
        """First-step outturns above and below the forecast, if a sign test at 5% finds them uneven."""
        misses, rounding = self.errors[:, 0], 1e-6 * np.abs(self.outturn[:, 0])
        above, below = int((misses > rounding).sum()), int((misses < -rounding).sum())
        ways = sum(math.comb(above + below, rare) for rare in range(min(above, below) + 1))
        return (above, below) if 2 * ways < 0.05 * 2 ** (above + below) else None

    def by_step(self) -> list[dict[str, float]]:
        absolute = np.abs(self.errors)
        percent = measures.percentages(absolute, self.outturn * (not self.is_balance))
        scaled = measures.percentages(absolute, self.yardstick[:, None]) / 100
        return [
            {
                "step": step + 1,
                "n": count,
                "mae": measures.mean(absolute[:, step]),
                "mape": measures.mean(percent[:, step]),
                "mase": measures.mean(scaled[:, step]),
                **{
                    f"in{level:g}": measures.mean(held[:, step])
                    for level, held in self.held.items()
                },
            }
            for step, count in enumerate((~np.isnan(absolute)).sum(axis=0).tolist())
            if count
        ]


def drivers_note(spec: LineSpec) -> str:
    if not spec.method.driver_names or isinstance(spec.method, SumOfLines):
        return ""
    if spec.true_drivers:
        return say(
            "The past tests used the drivers' true later values, so real forecasts will miss by more."
        )
    return say(
        "The past tests did not use the drivers' true later values: each driver was forecast from the same date."
    )


def hindsight_note(specs: Iterable[LineSpec]) -> str:
    """What past tests of these specifications know that was not known at the time."""
    undated = {
        event.name(line.series.calendar): None
        for spec in specs
        for line in spec.lines
        for event in line.events
        if not event.known and event.kind not in OPEN_ENDED
        if event.onset(line.series.calendar) <= line.series.end
    }
    if not undated:
        return ""
    return say_counted(
        "Some hindsight remains: {names} has no date of announcement, so past tests know of it as "
        "soon as it began, and the ranges leave it out. Give the date on the Events page.",
        "Some hindsight remains: {names} have no date of announcement, so past tests know of them "
        "as soon as they began, and the ranges leave them out. Give the dates on the Events page.",
        len(undated),
        names=[say("“{name}”", name=name) for name in undated],
    )


def origins_of(series: Series, horizon: int) -> list[int]:
    """The latest origins with a figure, leaving a year (or two yearly figures) to start from."""
    season = series.calendar.per_year
    first = min(series.start + max(season, 2) - 1, series.end - 1)
    candidates = range(max(first, series.start), series.end)[-max(_ORIGINS[season], 2 * horizon) :]
    return [origin for origin in candidates if not np.isnan(series.at(origin))]


def _yardstick(series: Series) -> float:
    lag = series.calendar.per_year if len(series) > series.calendar.per_year else 1
    return measures.mean(np.abs(series.values[lag:] - series.values[:-lag]))


class PastForecast(Protocol):
    @property
    def point(self) -> Floats: ...

    def band(self, level: float) -> tuple[Floats, Floats]: ...


def backtest(
    spec: LineSpec,
    horizon: int,
    levels: tuple[float, ...] = (80, 95),
    forecaster: Callable[[LineSpec, int], PastForecast] = forecast,
) -> Backtest:
    """`forecaster` is given the specification as it stood at each origin."""
    series, made, reason = spec.series, {}, say("A backtest needs at least two figures.")
    check_horizon(series.calendar, horizon)
    base, scales, yardsticks = Rebasing.of(spec), [], []
    series = base.figures(series)
    for origin in origins_of(series, horizon):
        try:
            then = spec.until(origin)
            made[origin] = forecaster(then, horizon)
            scales.append(base.scale(then, horizon))
            yardsticks.append(_yardstick(base.figures(then.series)))
        except UnsuitableError as error:
            reason = say(
                "There is too little history to backtest. Before the last figure: {reason}",
                reason=error,
            )
    if not made:
        raise UnsuitableError(reason)
    outturn = np.array([series.over(range(at + 1, at + 1 + horizon)) for at in made])
    held = {}
    for level in levels:
        low, high = np.array([past.band(level) for past in made.values()]).swapaxes(0, 1) * scales
        held[level] = np.where(np.isnan(outturn), np.nan, (low <= outturn) & (outturn <= high))
    points = np.array([past.point for past in made.values()]) * scales
    return Backtest(tuple(made), outturn, points, np.array(yardsticks), held, series.is_balance)
