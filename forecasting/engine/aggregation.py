"""Temporal aggregation (Moulin, section 5): the yearly ARIMA model that a monthly one implies."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.sarima import Orders, Sarima, fit_sarima


@dataclass(frozen=True)
class YearlyModel:
    """(1 − ar₁B − …)(1 − B)^d y = constant + (1 + ma₁B + …) e."""

    constant: float
    ar: Floats
    d: int
    ma: Floats
    variance: float

    def next_year(self, totals: Floats) -> float:
        drift = np.full(len(totals) + 1, self.constant / (1 - self.ar.sum()))
        for _ in range(self.d):
            drift = drift.cumsum()
        orders = Orders(len(self.ar), self.d, len(self.ma))
        given = np.concatenate([self.ar, self.ma])
        return float(
            fit_sarima(totals - drift[:-1], orders, given=given).forecast(1)[0] + drift[-1]
        )


def _moving_average(covariances: Floats) -> tuple[Floats, float]:
    """The invertible moving average with these autocovariances, and its shock variance."""
    covariances = covariances[
        : np.flatnonzero(np.abs(covariances) > 1e-13 * covariances[0])[-1] + 1
    ]
    roots = np.roots(np.concatenate([covariances[:0:-1], covariances]))
    inside = roots[np.argsort(np.abs(roots))[: len(covariances) - 1]]
    polynomial = np.atleast_1d(np.poly(inside).real)
    return polynomial[1:], float(covariances[0] / (polynomial @ polynomial))


def aggregate(
    orders: Orders, ar: Floats, seasonal_ar: Floats, ma: Floats, constant: float, variance: float
) -> YearlyModel:
    """`ma` is the whole moving-average side multiplied out, and `constant` the equation's intercept.

    Both sides are multiplied by the polynomial that leaves only yearly lags on the left. The
    right side, read once a year, is then a moving average with known autocovariances.
    """
    season = orders.season
    roots = np.roots([1, *-ar])
    factors = [root ** np.arange(season) for root in roots] + [np.ones(season)] * (orders.d + 1)
    multiplier = reduce(np.convolve, factors).real
    shocks = np.convolve(multiplier, [1, *ma])
    covariances = np.correlate(shocks, shocks, "full")[len(shocks) - 1 :: season]
    yearly_ma, relative = _moving_average(covariances)
    yearly_ar = -np.convolve(np.atleast_1d(np.poly(roots**season).real), [1, *-seasonal_ar])[1:]
    d = orders.d + orders.seasonal_d
    return YearlyModel(
        constant * float(multiplier.sum()), yearly_ar, d, yearly_ma, relative * variance
    )


def yearly_model(model: Sarima) -> YearlyModel:
    orders = model.orders
    ar = model.coefficients[: orders.p]
    seasonal_ar = model.coefficients[orders.p + orders.q :][: orders.seasonal_p]
    intercept = model.constant * (1 - model.ar.sum())
    return aggregate(orders, ar, seasonal_ar, model.ma, intercept, model.variance)
