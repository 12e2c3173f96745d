"""Error measures. An error is the outturn minus the forecast.

A measure that cannot be formed is NaN. Percentage measures leave out cases whose base is zero.
"""

import numpy as np

from forecasting.core.arrays import Floats


def mean(values: Floats) -> float:
    """The mean of the values that are known."""
    known = values[~np.isnan(values)]
    return float(known.mean()) if len(known) else np.nan


def ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom > 0 else np.nan


def percentages(errors: Floats, base: Floats) -> Floats:
    """Errors as percentages of the size of their base, so that they keep their sign."""
    return 100 * errors / np.where(base == 0, np.nan, np.abs(base))


def theil_u1(outturn: Floats, forecast: Floats) -> float:
    """From 0 (perfect) to 1: √Σe² / (√Σa² + √Σf²)."""
    sizes = np.linalg.norm(outturn) + np.linalg.norm(forecast)
    return ratio(float(np.linalg.norm(outturn - forecast)), float(sizes))


def theil_u2(outturn: Floats, forecast: Floats, year_before: Floats) -> float:
    """Below 1 beats "same as last year". Both errors are relative to last year's outturn."""
    own = mean(percentages(outturn - forecast, year_before) ** 2)
    return ratio(own, mean(percentages(outturn - year_before, year_before) ** 2)) ** 0.5


def summarise(
    outturn: Floats, forecast: Floats, year_before: Floats, base: Floats
) -> dict[str, float]:
    errors = outturn - forecast
    relative = percentages(errors, base)
    return {
        "n": len(errors),
        "me": mean(errors),
        "mae": mean(np.abs(errors)),
        "mse": mean(errors**2),
        "rmse": mean(errors**2) ** 0.5,
        "mpe": mean(relative),
        "mape": mean(np.abs(relative)),
        "u1": theil_u1(outturn, forecast),
        "u2": theil_u2(outturn, forecast, year_before),
    }
