"""Tests for unit roots and for white noise. Each says in words what it concludes."""

from dataclasses import dataclass

import numpy as np
import scipy

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say, say_counted
from forecasting.core.quiet import quiet

FEWEST = 10  # figures; with fewer, nothing is tested
LEVEL = 0.05
Z_95 = 1.96  # standard errors on either side that hold 95% of a normal variable
_ROUNDING = 1e-9  # a variation this small beside the figures is the arithmetic's own
_KPSS_TERMS, _KPSS_STEPS = 40, 1000  # enough for four decimals of a p-value
_KPSS_CERTAIN = 3.0  # beyond this statistic the p-value is under one in a million


@dataclass(frozen=True)
class Outcome:
    name: str
    statistic: float
    p_value: float
    if_rejected: str
    otherwise: str

    @property
    def rejects(self) -> bool:
        return self.p_value < LEVEL

    @property
    def verdict(self) -> str:
        return self.if_rejected if self.rejects else self.otherwise


def _testable(values: Floats) -> bool:
    return len(values) >= FEWEST and np.diff(values).std() > _ROUNDING * np.abs(values).max()


def _phillips_perron(values: Floats, lags: int, trend: bool) -> float:
    """Z-tau: the Dickey-Fuller t ratio, corrected with Newey and West's long-run variance."""
    count = len(values) - 1
    terms = np.column_stack([values[:-1], np.vander(np.arange(count) / count, 1 + trend)])
    solver = np.linalg.pinv(terms)
    slopes = solver @ values[1:]
    errors = values[1:] - terms @ slopes
    covariances = np.array([errors[k:] @ errors[: count - k] for k in range(lags + 1)]) / count
    long_run = 2 * covariances @ (1 - np.arange(lags + 1) / (lags + 1)) - covariances[0]
    spread = np.linalg.norm(solver[0])  # the slope's standard error, for errors of variance 1
    ratio = (slopes[0] - 1) / (spread * np.sqrt(errors @ errors / (count - len(slopes))))
    correction = (long_run - covariances[0]) * count * spread / 2
    return float((np.sqrt(covariances[0]) * ratio - correction) / np.sqrt(long_run))


def kpss_p_value(statistic: float, trend: bool) -> float:
    """From the statistic's limit, a weighted sum of squared normals, by Imhof's integral.

    statsmodels reads a table that ends at 1% and 10%, and gives those ends for all beyond them.
    """
    multiples = np.pi * np.arange(1, _KPSS_TERMS + 1)
    if trend:
        poles = multiples + np.pi / 2  # each root of tan x = x lies just below one
        weights = 1 / (2 * np.r_[multiples, poles - 1 / poles - 2 / (3 * poles**3)]) ** 2
    else:
        weights = 1 / multiples**2
    left_out = (1 / 15 if trend else 1 / 6) - weights.sum()  # the mean of the later terms
    steps = np.arange(_KPSS_STEPS) + 0.5
    scaled = 2 * np.outer(steps, weights)
    angles = np.arctan(scaled).sum(1) / 2 - (min(statistic, _KPSS_CERTAIN) - left_out) * steps
    heights = np.sin(angles) / steps * np.exp(-np.log1p(scaled**2).sum(1) / 4)
    return float(np.clip(0.5 + heights.sum() / np.pi, 0, 1))


def _has_noise(values: Floats, lags: int, trend: bool) -> bool:
    """False if the last `lags` figures repeat the other terms, or give the next figure exactly."""
    windows = np.lib.stride_tricks.sliding_window_view(values - values.mean(), lags + 1)
    terms = np.column_stack([windows, np.vander(np.linspace(0, 1, len(windows)), 1 + trend)])
    return bool(np.linalg.matrix_rank(terms, rtol=_ROUNDING) == terms.shape[1])


def unit_root_tests(values: Floats, trend: bool = True) -> list[Outcome]:
    """ADF with one lagged difference; Phillips-Perron's Z-tau and KPSS with ⌊4(n/100)^¼⌋ lags."""
    if not _testable(values):
        return []
    from statsmodels.tsa.adfvalues import mackinnonp
    from statsmodels.tsa.stattools import adfuller, kpss

    values = values / values.std()
    lags = int(4 * (len(values) / 100) ** 0.25)
    terms = "ct" if trend else "c"
    steady = say("Stationary around a trend") if trend else say("Stationary")
    verdicts = (steady, say("Not shown to be stationary"))
    outcomes = []
    with quiet():
        if _has_noise(values, 2, trend):
            adf = adfuller(values, 1, terms, autolag=None, result_object=True)
            outcomes.append(
                Outcome(
                    say("Augmented Dickey-Fuller"),
                    float(adf.statistic),
                    float(adf.pvalue),
                    *verdicts,
                )
            )
        if _has_noise(values, 1, trend):
            z_tau = _phillips_perron(values, lags, trend)
            outcomes.append(
                Outcome("Phillips-Perron", z_tau, float(mackinnonp(z_tau, terms)), *verdicts)
            )
        level = float(kpss(values, terms, lags, result_object=True).statistic)
    verdicts = (say("Not stationary"), say("May be stationary"))
    return [*outcomes, Outcome("KPSS", level, kpss_p_value(level, trend), *verdicts)]


def correlogram(values: Floats, lags: int) -> tuple[Floats, Floats]:
    """Autocorrelations and partial autocorrelations from lag 1; empty if there are too few figures."""
    if not _testable(values):
        return np.zeros(0), np.zeros(0)
    from statsmodels.tsa.stattools import acf, pacf

    lags = min(lags, len(values) // 2 - 1)
    return acf(values, nlags=lags)[1:], pacf(values, lags, method="ldb")[1:]


def chance_correlation(count: int) -> float:
    """The autocorrelation that white noise of this length stays within, 95% of the time."""
    return Z_95 / np.sqrt(max(count, 1))


def ljung_box(residuals: Floats, lags: int, fitted: int = 0) -> Outcome:
    count = len(residuals)
    centred = residuals - residuals.mean()
    steps = np.arange(1, lags + 1)
    correlations = np.array([centred[k:] @ centred[:-k] for k in steps]) / (centred @ centred)
    statistic = count * (count + 2) * float(np.sum(correlations**2 / (count - steps)))
    p_value = float(scipy.special.chdtrc(max(lags - fitted, 1), statistic))
    return Outcome(
        say_counted("Ljung-Box, {count} lag", "Ljung-Box, {count} lags", lags),
        statistic,
        p_value,
        say("A pattern is left"),
        say("No pattern is left"),
    )


def cumulative_periodogram(residuals: Floats) -> tuple[Floats, Floats]:
    """Frequencies from 0 to ½, and the share of the variance up to each."""
    power = np.abs(np.fft.rfft(residuals - residuals.mean())) ** 2
    return np.arange(len(power)) / len(residuals), power.cumsum() / power.sum()


def bartlett(residuals: Floats) -> Outcome:
    """B = √(n/2) · max|Fₖ − k/q| with q = ⌊n/2⌋ + 1, against Kolmogorov's distribution."""
    shares = cumulative_periodogram(residuals)[1]
    even = np.arange(1, len(shares) + 1) / len(shares)
    statistic = float(np.sqrt(len(residuals) / 2) * np.abs(shares - even).max())
    p_value = float(scipy.special.kolmogorov(statistic))
    return Outcome(
        say("Bartlett's periodogram"),
        statistic,
        p_value,
        say("A cycle is left"),
        say("No cycle is left"),
    )


def white_noise_tests(residuals: Floats, season: int, fitted: int = 0) -> list[Outcome]:
    if not _testable(residuals):
        return []
    lags = min(2 * season if season > 1 else 10, len(residuals) // 3)
    return [ljung_box(residuals, lags, fitted), bartlett(residuals)]
