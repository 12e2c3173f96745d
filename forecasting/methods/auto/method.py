"""The default: the median of robust simple forecasts and of standard time-series models."""

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.auto import robust
from forecasting.methods.contract import Fit, History, Method, steps
from forecasting.methods.sarima import Orders, fit_sarima
from forecasting.methods.seasonality import seasonal_indices
from forecasting.methods.smoothing import run_smoothing
from forecasting.methods.theta import theta

_YEARS = 12  # of months or quarters that the models are fitted on
_ROUGHLY = 0.02  # the precision of smoothing weights; finer changes nothing that matters


def _yearly(history: History, horizon: int) -> dict[str, Floats]:
    values = history.values
    if len(values) == 1:
        return {"The last figure": np.full(horizon, values[-1])}
    recent = history.part(max(len(values) - 40, 0), len(values))
    slope = (values[-1] - recent.values[0]) / (len(recent) - 1)
    return {
        "Long-run growth": robust.Growth(values, 1.0).forecast(horizon),
        "Medium-run growth": robust.Growth(values).forecast(horizon, reversion=0),
        "Recent growth": robust.Growth(values, 0.75).forecast(horizon),
        "Average change": values[-1] + slope * steps(horizon),
        "Theta": theta(recent, horizon, False, precision=_ROUGHLY).mean,
    }


def _under_two_years(values: Floats, season: int, horizon: int) -> dict[str, Floats]:
    if len(values) < season:
        return {
            "The median figure": np.full(horizon, np.median(values)),
            "The latest figures": np.full(horizon, values[-3:].mean()),
        }
    now, before, growth = values[season:].sum(), values[:-season].sum(), 1.0
    if now > 0 and before > 0:  # believed in proportion to the months that show it
        growth = np.clip(now / before, 0.5, 2) ** ((len(values) - season) / season * 0.7)
    years = np.minimum(np.arange(horizon) // season + 1, 3)
    return {"Last year, grown": np.resize(values[-season:], horizon) * growth**years}


def _models(history: History, horizon: int) -> dict[str, Floats]:
    values, season = history.values, history.season
    positive = bool(values.min() > 0.02 * values.mean() > 0)
    start = np.array(
        [values[:season].mean(), 0, *seasonal_indices(values[: 4 * season], season, positive)]
    )
    bounds = {"alpha": (0.02, 0.9), "beta": (0, 0.1), "gamma": (0.05, 0.6), "phi": (0.98, 0.98)}
    found = {
        "Theta": theta(history, horizon, True, precision=_ROUGHLY).mean,
        "Damped Holt-Winters": run_smoothing(
            history, horizon, start, 0, bounds, positive, _ROUGHLY
        ).mean,
    }
    if len(values) >= 3 * season:
        scaled = np.log(values / values.mean()) if positive else values
        ahead = fit_sarima(scaled, Orders(0, 1, 1, 0, 1, 1, season), tolerance=1e-4).forecast(
            horizon
        )
        found["Seasonal ARIMA"] = (
            values.mean() * np.exp(np.minimum(ahead, 50)) if positive else ahead
        )
    return {name: mean for name, mean in found.items() if np.isfinite(mean).all()}


def _seasonal(history: History, horizon: int) -> dict[str, Floats]:
    values, season = history.values, history.season
    if len(values) < 2 * season:
        return _under_two_years(values, season, horizon)
    history = history.with_values(values := robust.without_spikes(values, season))
    years = robust.whole_years(values, season)
    growth = robust.Growth(years.sum(axis=1))
    fitted, fixed = robust.clipped_smoothing(values, season, growth, horizon)
    return {
        "Yearly total by usual shares": robust.spread_by_shares(years, growth, horizon),
        "Last year, grown": robust.last_year_grown(years, growth, horizon),
        "Clipped smoothing, fitted": fitted,
        "Clipped smoothing, fixed": fixed,
        **_models(history.part(max(len(values) - _YEARS * season, 0), len(values)), horizon),
    }


class Auto(Method):
    name = "auto"
    title = "Automatic"
    when = (
        "For any line: it takes the middle of several robust methods, and is the best first choice."
    )

    def fit(self, history: History, horizon: int) -> Fit:
        season, active = history.season, np.flatnonzero(history.values)
        if not len(active) or len(history) - 1 - active[-1] >= max(season, 2) * (
            1 + (season > 1) / 2
        ):
            return Fit(
                np.zeros(horizon), notes=("The line has stopped, so it is forecast as nil.",)
            )
        if active[0] >= season:  # a line that starts: the zeros before it are not its history
            history = history.part(max(min(active[0], len(history) - season), 0), len(history))
        members = (_yearly if season == 1 else _seasonal)(history, horizon)
        ordered = np.sort(list(members.values()), axis=0)
        return Fit(
            (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2, members=members
        )
