"""Methods without a trend: the last figure, last year's, and averages."""

from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say, say_as
from forecasting.methods.contract import FROM_TEXT, Fit, History, Method, lagged

_AVERAGE = say_as("fitted parameter", "average")


def latest_known(history: History, lag: int) -> np.ndarray:
    """The last `lag` figures, each going back whole lags until it finds a real one."""
    latest = history.values[-lag:].copy()
    for place in np.flatnonzero(~history.known[-lag:]):
        earlier = np.arange(len(history) - lag + place, -1, -lag)
        real = earlier[history.known[earlier]]
        if len(real):
            latest[place] = history.values[real[0]]
    return latest


class Naive(Method):
    name = "naive"
    title = say("Same as last period")
    when = say("For small, erratic lines with no direction; the yardstick for yearly series.")

    def fit(self, history: History, horizon: int) -> Fit:
        return Fit(np.resize(latest_known(history, 1), horizon), lagged(history.values))


class SeasonalNaive(Method):
    name = "seasonal-naive"
    title = say("Same as last year")
    when = say("For lines that repeat their pattern each year; the yardstick for monthly series.")

    def shortest(self, season: int) -> int:
        return season

    def fit(self, history: History, horizon: int) -> Fit:
        season = history.season
        return Fit(
            np.resize(latest_known(history, season), horizon), lagged(history.values, season)
        )


class Average(Method):
    name = "average"
    title = say("Average")
    when = say("For lines that move around a steady level, such as a collection rate.")

    def fit(self, history: History, horizon: int) -> Fit:
        counts = np.cumsum(history.known)
        running = np.cumsum(history.values * history.known) / np.where(counts, counts, np.nan)
        return Fit(np.full(horizon, running[-1]), lagged(running), {_AVERAGE: running[-1]})


class MovingAverage(Method):
    name = "moving-average"
    title = say("Moving average")
    when = say("For lines whose level drifts slowly: the average of the latest few figures.")

    window: int | None = Field(
        None,
        ge=1,
        le=600,
        title=say("Figures averaged"),
        description=say("Blank is three years, or twelve months."),
    )
    weights: Annotated[tuple[NonNegativeFloat, ...] | None, FROM_TEXT] = Field(
        None,
        min_length=1,
        title=say("Weights"),
        description=say("Oldest first, such as 1, 3, 2. They replace the count."),
    )

    def _weights(self, season: int) -> Floats:
        return np.array(self.weights or [1.0] * (self.window or max(season, 3)))

    def shortest(self, season: int) -> int:
        return len(self._weights(season))

    def objection(self, history: History) -> str | None:
        return None if self._weights(history.season).any() else say("It needs a weight above zero.")

    def fit(self, history: History, horizon: int) -> Fit:
        """Average the latest figures. In a yearly series, those that were filled in are skipped."""
        weights = self._weights(history.season)
        values = history.values
        averages = np.correlate(values, weights / weights.sum())
        real = values[history.known]
        passed_over = history.season == 1 and len(real) >= len(weights)
        latest = np.average(real[-len(weights) :], weights=weights) if passed_over else averages[-1]
        fitted = np.concatenate([np.full(len(weights), np.nan), averages[:-1]])
        return Fit(
            np.full(horizon, latest), fitted, {} if self.weights else {"window": len(weights)}
        )
