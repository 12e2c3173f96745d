"""Exponential smoothing, from a level alone to Holt-Winters."""

from typing import ClassVar

import numpy as np
from pydantic import Field

from forecasting.core.arrays import Floats
from forecasting.methods.contract import (
    Fit,
    History,
    Method,
    Weight,
    needs_positive,
    needs_season,
    steps,
)

Bounds = dict[str, tuple[float, float]]
_UNUSED = {"alpha": (1.0, 1.0), "beta": (0.0, 0.0), "gamma": (0.0, 0.0), "phi": (1.0, 1.0)}
_BLANK = "Leave it blank to have it fitted."
ALPHA = Field(None, title="Level weight", description=f"Alpha: higher follows faster. {_BLANK}")
BETA = Field(None, title="Slope weight", description=f"Beta: higher follows faster. {_BLANK}")
GAMMA = Field(None, title="Season weight", description=f"Gamma: higher follows faster. {_BLANK}")


def within(given: float | None, low: float = 0.0, high: float = 1.0) -> tuple[float, float]:
    return (low, high) if given is None else (given, given)


def run_smoothing(
    history: History,
    horizon: int,
    start: Floats,
    first: int,
    bounds: Bounds,
    multiplicative: bool = False,
    precision: float = 1e-4,
) -> Fit:
    """Fit the weights named in `bounds`, from the state `start` just before position `first`."""
    from forecasting.methods.smoothing_loops import best_weights, smooth

    low, high = np.array(list((_UNUSED | bounds).values()), dtype=float).T.copy()
    values, known, state = np.array(history.values), np.array(history.known), start.copy()
    weights = best_weights(values, known, first, state, low, high, multiplicative, precision)
    fitted = np.full(len(values), np.nan)
    error = smooth(values, known, first, state, weights, multiplicative, fitted)
    trend = state[0] + state[1] * np.cumsum(weights[3] ** steps(horizon))
    terms = state[2:][(len(values) + np.arange(horizon)) % (len(state) - 2)]
    mean = trend * terms if multiplicative else trend + terms
    chosen = {k: w for k, w in zip(_UNUSED, weights.tolist(), strict=True) if k in bounds}
    return Fit(mean if np.isfinite(error) else mean * np.nan, fitted, chosen)


class _HoltWinters(Method):
    multiplicative: ClassVar[bool]

    alpha: Weight = ALPHA
    beta: Weight = BETA
    gamma: Weight = GAMMA

    def shortest(self, season: int) -> int:
        return 2 * season

    def objection(self, history: History) -> str | None:
        return needs_season(history) or (needs_positive(history) if self.multiplicative else None)

    def fit(self, history: History, horizon: int) -> Fit:
        year = history.values[: history.season]
        level = year.mean()
        start = np.array([level, 0.0, *(year / level if self.multiplicative else year - level)])
        bounds = {name: within(getattr(self, name)) for name in ("alpha", "beta", "gamma")}
        return run_smoothing(history, horizon, start, history.season, bounds, self.multiplicative)


class HoltWintersAdditive(_HoltWinters):
    name = "holt-winters-additive"
    title = "Holt-Winters, additive"
    when = "For monthly or quarterly lines whose seasonal swings stay the same size."
    multiplicative = False


class HoltWintersMultiplicative(_HoltWinters):
    name = "holt-winters-multiplicative"
    title = "Holt-Winters, multiplicative"
    when = "For monthly or quarterly lines whose seasonal swings grow with the level."
    multiplicative = True
