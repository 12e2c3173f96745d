"""The simple and the standard forecasts whose middle the automatic method takes."""

from functools import lru_cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say
from forecasting.methods.auto import inflation, robust
from forecasting.methods.auto.constants import SMOOTHING_PRECISION, USUAL_GROWTH, YEARS_FITTED
from forecasting.methods.contract import History, steps
from forecasting.methods.sarima import Orders, fit_sarima
from forecasting.methods.seasonality import seasonal_indices
from forecasting.methods.smoothing import run_smoothing
from forecasting.methods.theta import theta

Members = dict[str, Floats]
_YEARS_OF_SLOPE = 40
_RUNNING = 0.7  # the weight of the latest months' growth, against the whole year's


# The members' names, made once because backtests fit them so often.
_LAST = say("The last figure")
_LONG_RUN = say("Long-run growth")
_MEDIUM_RUN = say("Medium-run growth")
_RECENT = say("Recent growth")
_AVERAGE_CHANGE = say("Average change")
_THETA = say("Theta")
_MEDIAN = say("The median figure")
_LATEST = say("The latest figures")
_GROWN = say("Last year, grown")
_HOLT_WINTERS = say("Damped Holt-Winters")
_ARIMA = say("Seasonal ARIMA")
_BY_SHARES = say("Yearly total by usual shares")
_CLIPPED_FITTED = say("Clipped smoothing, fitted")
_CLIPPED_FIXED = say("Clipped smoothing, fixed")


def middle(members: Members) -> Floats:
    ordered = np.sort(list(members.values()), axis=0)
    return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def yearly(history: History, horizon: int) -> Members:
    values = history.values
    if len(values) == 1:
        return {_LAST: np.full(horizon, values[-1])}
    recent = history.part(max(len(values) - _YEARS_OF_SLOPE, 0), len(values))
    slope = (values[-1] - recent.values[0]) / (len(recent) - 1)
    return {
        _LONG_RUN: robust.LastingGrowth(values, 1.0).forecast(horizon),
        _MEDIUM_RUN: robust.LastingGrowth(values).forecast(horizon, reversion=0),
        _RECENT: robust.LastingGrowth(values, 0.75).forecast(horizon),
        _AVERAGE_CHANGE: values[-1] + slope * steps(horizon),
        _THETA: theta(recent, horizon, False, precision=SMOOTHING_PRECISION).mean,
    }


def _under_two_years(values: Floats, season: int, horizon: int) -> Members:
    if len(values) < season:
        return {
            _MEDIAN: np.full(horizon, np.median(values)),
            _LATEST: np.full(horizon, values[-3:].mean()),
        }
    now = values[season:].sum()
    before = values[:-season].sum()
    growth = 1.0
    if now > 0 and before > 0:  # believed in proportion to the months that show it
        growth = np.clip(now / before, 0.5, 2) ** ((len(values) - season) / season * 0.7)
    years = np.minimum(np.arange(horizon) // season + 1, 3)
    return {_GROWN: np.resize(values[-season:], horizon) * growth**years}


def _models(history: History, horizon: int) -> Members:
    values = history.values
    season = history.season
    positive = bool(values.min() > 0.02 * values.mean() > 0)
    indices = seasonal_indices(values[: 4 * season], season, positive)
    start = np.array([values[:season].mean(), 0, *indices])
    bounds = {"alpha": (0.02, 0.9), "beta": (0, 0.1), "gamma": (0.05, 0.6), "phi": (0.98, 0.98)}
    smoothed = run_smoothing(history, horizon, start, 0, bounds, positive, SMOOTHING_PRECISION)
    members = {
        _THETA: theta(history, horizon, True, precision=SMOOTHING_PRECISION).mean,
        _HOLT_WINTERS: smoothed.mean,
    }
    if len(values) >= 3 * season:
        scaled = np.log(values / values.mean()) if positive else values
        model = fit_sarima(scaled, Orders(0, 1, 1, 0, 1, 1, season), tolerance=1e-4)
        ahead = model.forecast(horizon)
        members[_ARIMA] = values.mean() * np.exp(np.minimum(ahead, 50)) if positive else ahead
    return {name: mean for name, mean in members.items() if np.isfinite(mean).all()}


@lru_cache(maxsize=16384)
def seasonal(history: History, horizon: int, usual_growth: float = USUAL_GROWTH) -> Members:
    """Remembered apart from the economy's outlook, so that a new outlook refits nothing."""
    season = history.season
    if len(history) < 2 * season:
        return _under_two_years(history.values, season, horizon)
    values = robust.without_spikes(history.values, season)
    history = history.with_values(values)
    years = robust.whole_years(values, season)
    growth = robust.LastingGrowth(years.sum(axis=1), usual=usual_growth)
    fitted, fixed = robust.clipped_smoothing(values, season, growth, horizon)
    return {
        _BY_SHARES: robust.spread_by_shares(years, growth, horizon),
        _GROWN: robust.last_year_grown(years, growth, horizon),
        _CLIPPED_FITTED: fitted,
        _CLIPPED_FIXED: fixed,
        **_models(history.part(max(len(values) - YEARS_FITTED * season, 0), len(values)), horizon),
    }


def at_the_running_rate(history: History, changes: Floats, horizon: int) -> Floats:
    """Last year's pattern, grown at the rate of its latest third, which then fades as inflation does."""
    values = history.values
    season = history.season
    last_year = values[-season:]
    latest = max(season // 3, 1)
    now = values[-latest:].sum()
    before = values[-season - latest : -season].sum()
    running = np.log(now / before) if now > 0 < before else changes[-1]
    running = np.clip(running, changes[-1] / 2, 2 * changes[-1])
    coming = inflation.coming_growth(changes, -(-horizon // season))
    first_year = _RUNNING * running + (1 - _RUNNING) * changes[-1]
    coming += (first_year - coming[0]) * 0.5 ** np.arange(len(coming))
    return np.outer(np.exp(coming.cumsum()), last_year).ravel()[:horizon]
