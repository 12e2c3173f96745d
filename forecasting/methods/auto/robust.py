"""Simple forecasts that a few wild figures cannot throw: the automatic method's own members."""

from itertools import product

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.auto.constants import GROWTH_SPREAD, SETTLED_GROWTH, USUAL_GROWTH

_YEARS = 25  # of yearly totals that growth is judged on
_SPIKE = 5  # times the error that nine figures in ten stay within
_ALPHAS, _GAMMAS = (0.03, 0.1, 0.25, 0.5, 0.8), (0.15, 0.3, 0.6)


class LastingGrowth:
    """The lasting growth of yearly totals, from their latest unbroken run above zero."""

    def __init__(self, totals: Floats, decay: float = 0.9, usual: float = USUAL_GROWTH) -> None:
        from forecasting.methods.auto.robust_loops import lasting_growth

        self.last = float(totals[-1])
        self.usual = usual
        recent = totals[-_YEARS:]
        recent = recent[max(np.flatnonzero(recent <= 0), default=-1) + 1 :]
        self.changes = np.log(recent[1:] / recent[:-1])
        self.rate = self.spread = 0.0
        if len(self.changes):
            self.rate, self.spread = lasting_growth(self.changes, decay, usual, GROWTH_SPREAD)

    def path(self, years: Floats) -> Floats:
        """Log growth after so many years. Unless it is very regular, it settles toward the usual."""
        settled = (
            min(max(self.rate, 0), SETTLED_GROWTH) if self.usual == USUAL_GROWTH else self.usual
        )
        keep = 1 - 0.17 * (self.spread + 1e-9) / (self.spread + 0.005)
        return settled * years + (self.rate - settled) * (1 - keep**years) / (1 - keep)

    def forecast(self, years: int, reversion: float = 0.3) -> Floats:
        """A noisy line gives back part of its last surprise; a smooth one carries some of it on."""
        ahead = np.arange(1.0, years + 1)
        gap = 0.0
        if not self.spread:
            return self.last * np.exp(self.path(ahead))
        pull = reversion * self.spread / (self.spread + 0.1)
        for change in self.changes.tolist():
            gap = pull * (gap + self.rate - change)
        surprise = min(max(self.changes[-1] - self.rate, -2 * self.spread), 2 * self.spread)
        momentum = 0.03 / (self.spread + 0.05) * surprise * (1 - 0.5**ahead)
        return self.last * np.exp(gap + self.path(ahead) + momentum)


def whole_years(values: Floats, season: int) -> Floats:
    """One row per twelve months, counted back from the latest figure."""
    return values[len(values) % season :].reshape(-1, season)


def without_spikes(values: Floats, season: int) -> Floats:
    """Pull in lone figures that lie far outside both the line's noise and their month's other years.

    A spike beside an opposite one is left alone, as it is probably money that was only moved.
    """
    years = whole_years(values, season)[-8:]
    sizes = np.median(np.abs(years), axis=1, keepdims=True)
    if len(years) < 3 or not sizes.all():
        return values
    expected = np.median(years / sizes, axis=0) * sizes
    scales = 0.7 * np.abs(expected) + 0.3 * np.abs(expected).mean(axis=1, keepdims=True)
    errors = ((years - expected) / scales).ravel()
    reach = max(_SPIKE * np.quantile(np.abs(errors), 0.9), 0.25)
    excess = (errors - np.clip(errors, -reach, reach)) * scales.ravel()
    nearby = np.convolve(np.abs(years - expected).ravel(), [1, 1, 0, 1, 1], "same")
    lone = np.abs(years - expected).ravel() > 2 * nearby
    return np.concatenate([values[: -years.size], years.ravel() - excess * lone])


def last_year_grown(years: Floats, growth: LastingGrowth, horizon: int) -> Floats:
    ahead = np.arange(horizon) // years.shape[1] + 1.0
    return np.resize(years[-1], horizon) * np.exp(0.7 * growth.path(ahead))


def spread_by_shares(years: Floats, growth: LastingGrowth, horizon: int) -> Floats:
    """The yearly total, spread by the months' median shares; for a balance, the median months."""
    from forecasting.methods.auto.robust_loops import weighted_median

    years = years[-8:]
    sizes = np.abs(years).sum(axis=1)
    balance = years[-1].sum() <= 0.5 * sizes[-1]
    rows = years if balance else years[sizes > 0] / sizes[sizes > 0, None]
    typical = np.array([weighted_median(month, 0.65) for month in rows.T.copy()])
    if balance:
        return np.resize(typical, horizon)
    weights = 0.65 ** np.arange(len(rows))[::-1]
    shares = 0.85 * typical + 0.15 * weights @ rows / weights.sum()
    totals = growth.forecast(-(-horizon // years.shape[1]))
    return np.outer(totals, shares / max(shares.sum(), 0.3)).ravel()[:horizon]


def clipped_smoothing(
    values: Floats, season: int, growth: LastingGrowth, horizon: int
) -> tuple[Floats, Floats]:
    """Two forecasts: the mean of the three best pairs of weights, and one with fixed weights."""
    from forecasting.methods.auto.robust_loops import typical_year

    values = np.array(values[-10 * season :])
    first = values[: min(3, len(values) // season) * season].reshape(-1, season)
    sizes = np.abs(first).sum(axis=1, keepdims=True)
    start = (
        np.median(first / np.where(sizes > 0, sizes, 1), axis=0)
        * sizes[0]
        * np.exp(-growth.rate / 2)
    )
    pairs = [*product(_ALPHAS, _GAMMAS), (0.15 * (12 / season) ** 0.8, 0.45)]
    years = np.tile(start, (len(pairs), 1))
    losses = np.array(
        [
            typical_year(values, year, growth.rate, *pair)
            for year, pair in zip(years, pairs, strict=True)
        ]
    )
    best = np.argsort(np.round(losses[:-1] / (np.abs(values).sum() or 1), 10), kind="stable")[:3]
    months = (len(values) + np.arange(horizon)) % season
    grown = np.exp(growth.path(np.arange(1, horizon + 1) / season))
    return years[best].mean(axis=0)[months] * grown, years[-1][months] * grown
