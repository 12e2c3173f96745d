"""The classical decomposition: a centred average, and seasonal indices measured against it."""

from collections.abc import Callable

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.contract import Fit, History


def centred_average(values: Floats, window: int) -> Floats:
    """A smoother, not a forecast: it uses later figures, so it is NaN at both ends."""
    weights = np.ones(window) if window % 2 else np.array([0.5, *np.ones(window - 1), 0.5])
    smooth = np.full(len(values), np.nan)
    edge = len(weights) // 2
    if len(values) >= len(weights):
        smooth[edge : len(values) - edge] = np.convolve(values, weights / window, "valid")
    return smooth


def seasonal_indices(values: Floats, season: int, multiplicative: bool) -> Floats:
    """By position modulo the season: ratios that average 1, or differences that average 0.

    It needs two full years.
    """
    trend = centred_average(values, season)
    departures = np.append(
        values / trend if multiplicative else values - trend, [np.nan] * (-len(values) % season)
    )
    indices = np.nanmean(departures.reshape(-1, season), axis=0)
    return indices / indices.mean() if multiplicative else indices - indices.mean()


def seasonally_adjusted(
    fit: Callable[[History], Fit], history: History, horizon: int, multiplicative: bool
) -> Fit:
    """Take the season out, fit what is left, and put the season back."""
    values = history.values
    count = len(history)
    terms = np.resize(seasonal_indices(values, history.season, multiplicative), count + horizon)
    remove, restore = (np.divide, np.multiply) if multiplicative else (np.subtract, np.add)
    adjusted = fit(history.with_values(remove(values, terms[:count])))
    assert adjusted.fitted is not None
    return Fit(
        restore(adjusted.mean, terms[count:]),
        restore(adjusted.fitted, terms[:count]),
        adjusted.parameters,
    )
