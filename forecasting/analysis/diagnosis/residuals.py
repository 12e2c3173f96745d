"""What a method leaves unexplained, and whether that looks like noise."""

from dataclasses import dataclass

import numpy as np

from forecasting.analysis.diagnosis import significance
from forecasting.core.arrays import Floats
from forecasting.engine.one_step import one_step_errors
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec

_ARMA_TERMS = ("ar", "ma", "sar", "sma")
_KOLMOGOROV_95 = 1.358  # the 95th percentile of Kolmogorov's distribution


@dataclass(frozen=True)
class Periodogram:
    """The share of the variance up to each frequency, and the 95% limits for white noise."""

    frequencies: Floats
    shares: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class ResidualCheck:
    periods: range
    errors: Floats  # one period ahead; NaN where there is no prediction
    tests: list[significance.Outcome]
    periodogram: Periodogram | None  # None where the errors cannot be tested


def _periodogram(residuals: Floats) -> Periodogram:
    frequencies, shares = significance.cumulative_periodogram(residuals)
    even = np.linspace(1 / len(shares), 1, len(shares))
    edge = _KOLMOGOROV_95 / np.sqrt(len(residuals) / 2)
    return Periodogram(frequencies, shares, np.maximum(even - edge, 0), np.minimum(even + edge, 1))


def check_residuals(spec: LineSpec) -> ResidualCheck:
    result = point_forecast(spec, 1)
    errors = one_step_errors(spec)
    residuals = errors[~np.isnan(errors)]
    terms = sum(name.rstrip("0123456789") in _ARMA_TERMS for name in result.fit.parameters)
    tests = significance.white_noise_tests(residuals, result.history.season, terms)
    periodogram = _periodogram(residuals) if tests else None
    return ResidualCheck(result.history.periods, errors, tests, periodogram)


def stationarity_tests(residuals: Floats) -> list[significance.Outcome]:
    """For an equation's residuals, which are NaN outside its sample."""
    return significance.unit_root_tests(residuals[~np.isnan(residuals)], trend=False)
