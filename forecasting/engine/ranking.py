"""Which methods suit a series, and which did best from rolling origins."""

from dataclasses import dataclass, replace

import numpy as np

from forecasting.core import measures
from forecasting.core.arrays import Floats
from forecasting.core.comparison import FEWEST, diebold_mariano
from forecasting.core.errors import FiscastError, UnsuitableError, message_of
from forecasting.core.phrases import say
from forecasting.engine.backtest import DEFAULT_HORIZON, origins_of
from forecasting.engine.points import point_forecast
from forecasting.engine.rebasing import Rebasing
from forecasting.engine.spec import LineSpec
from forecasting.methods.contract import Method
from forecasting.methods.registry import METHODS

_ORIGINS = 20  # at most
_LONG_MONTHLY = 60  # months; a longer series is tested once a quarter


@dataclass(frozen=True)
class Placing:
    """Errors are relative to those of "same as last year" on the same cases."""

    method: Method
    by_step: Floats
    overall: float
    worse_than_best: bool


@dataclass(frozen=True)
class Ranking:
    placings: list[Placing]  # the best first
    unsuitable: dict[str, str]  # reasons, by title
    origins: int

    @property
    def recommended(self) -> Placing | None:
        """The automatic method, unless another is clearly better: a short record's winner is often lucky."""
        automatic = next((s for s in self.placings if s.method.name == "auto"), None)
        return (
            automatic
            if automatic and not automatic.worse_than_best
            else next(iter(self.placings), None)
        )


def _errors(spec: LineSpec, origins: list[int], horizon: int) -> Floats:
    errors = np.full((len(origins), horizon), np.nan)
    base = Rebasing.of(spec)
    outturns = base.figures(spec.series)
    for row, origin in enumerate(origins):
        try:
            then = spec.until(origin)
            point = point_forecast(then, horizon).point * base.scale(then, horizon)
        except UnsuitableError:
            continue
        errors[row] = np.abs(outturns.over(range(origin + 1, origin + 1 + horizon)) - point)
    return errors


def rank(spec: LineSpec) -> Ranking:
    """The series' own method is tried with its settings, and the others with their defaults."""
    spec = replace(spec, overrides=())
    season = spec.series.calendar.per_year
    horizon = DEFAULT_HORIZON[season]
    stride = 3 if season == 12 and len(spec.series) > _LONG_MONTHLY else 1
    origins = origins_of(spec.series, _ORIGINS * stride // 2)[::-stride][:_ORIGINS][::-1]
    tried = {}
    unsuitable = {}
    for name, kind in METHODS.items():
        method = spec.method if name == spec.method.name else kind()
        try:
            point_forecast(spec.using(method), horizon)
        except FiscastError as error:
            unsuitable[kind.title] = message_of(error)
            continue
        errors = _errors(spec.using(method), origins, horizon)
        if 2 * np.isnan(errors).all(axis=1).sum() >= len(origins):
            unsuitable[kind.title] = say(
                "It can forecast this series, but there is too little history to test it."
            )
        else:
            tried[method] = errors
    common = ~np.isnan(sum(tried.values(), np.zeros((len(origins), horizon))))
    naive = next((e for m, e in tried.items() if m.name == "seasonal-naive"), None)
    if naive is None or not common.any():
        return Ranking([], unsuitable, 0)
    rows = common.any(axis=1)
    floor = 1e-9 * spec.series.typical + 1e-300
    tried = {method: np.where(common, errors, 0)[rows] for method, errors in tried.items()}
    naive = np.where(common, naive, 0)[rows]
    cases = common[rows].sum(axis=1)
    losses = {method: errors.sum(axis=1) / cases for method, errors in tried.items()}
    best = min(losses.values(), key=np.mean)
    placings = []
    for method, errors in tried.items():
        gaps = losses[method] - best
        clear = gaps.mean() > floor and diebold_mariano(gaps, horizon // stride).clear
        by_step = np.where(
            common.any(axis=0), (errors.sum(axis=0) + floor) / (naive.sum(axis=0) + floor), np.nan
        )
        overall = measures.ratio(
            losses[method].mean() + floor, (naive.sum(axis=1) / cases).mean() + floor
        )
        placings.append(Placing(method, by_step, overall, clear and rows.sum() >= FEWEST))
    return Ranking(
        sorted(placings, key=lambda placing: placing.overall), unsuitable, int(rows.sum())
    )
