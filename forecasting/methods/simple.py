"""Methods without a trend: the last figure, last year's, and averages."""

import numpy as np

from forecasting.methods.contract import Fit, History, Method, lagged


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
    title = "Same as last period"
    when = "For small, erratic lines with no direction; the yardstick for yearly series."

    def fit(self, history: History, horizon: int) -> Fit:
        return Fit(np.resize(latest_known(history, 1), horizon), lagged(history.values))


class SeasonalNaive(Method):
    name = "seasonal-naive"
    title = "Same as last year"
    when = "For lines that repeat their pattern each year; the yardstick for monthly series."

    def shortest(self, season: int) -> int:
        return season

    def fit(self, history: History, horizon: int) -> Fit:
        season = history.season
        return Fit(
            np.resize(latest_known(history, season), horizon), lagged(history.values, season)
        )


class Average(Method):
    name = "average"
    title = "Average"
    when = "For lines that move around a steady level, such as a collection rate."

    def fit(self, history: History, horizon: int) -> Fit:
        counts = np.cumsum(history.known)
        running = np.cumsum(history.values * history.known) / np.where(counts, counts, np.nan)
        return Fit(np.full(horizon, running[-1]), lagged(running), {"average": running[-1]})
