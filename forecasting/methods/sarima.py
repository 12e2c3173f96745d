"""A regression with seasonal ARIMA errors, fitted by exact maximum likelihood.

The `arima` method, the sizing of events and the search for outliers all use this one model.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say_as

TYPICAL_AIRLINE = np.array([-0.7, -0.6])  # for when there are too many regressors to fit it quickly
_FIRST_GUESS = (0.1, 0.4, 0.1, 0.4)  # unconstrained, for each ar, ma, sar and sma term


class Orders(NamedTuple):
    p: int
    d: int
    q: int
    seasonal_p: int = 0
    seasonal_d: int = 0
    seasonal_q: int = 0
    season: int = 1
    constant: bool = False  # the mean of the differenced series: a drift, if it is differenced

    def __str__(self) -> str:
        return str(self.label)

    @property
    def label(self) -> str:
        """What follows “ARIMA”, such as `(0,1,1) with drift`."""
        text = "({},{},{})".format(*self[:3])
        if any(self[3:6]):
            text += "({},{},{})".format(*self[3:6])
        if not self.constant:
            return text
        if self.lost:
            return say_as("ARIMA model", "{orders} with drift", orders=text)
        return say_as("ARIMA model", "{orders} with mean", orders=text)

    @property
    def lost(self) -> int:
        """The number of periods used up by differencing."""
        return self.d + self.seasonal_d * self.season

    @property
    def shape(self) -> np.ndarray:
        return np.array([self.p, self.q, self.seasonal_p, self.seasonal_q, self.season], np.int64)

    @property
    def terms(self) -> list[str]:
        blocks = zip(("ar", "ma", "sar", "sma"), self.shape.tolist(), strict=False)
        return [f"{name}{lag + 1}" for name, count in blocks for lag in range(count)]

    @property
    def lags(self) -> list[int]:
        return [1] * self.d + [self.season] * self.seasonal_d

    def difference(self, rows: Floats) -> Floats:
        for lag in self.lags:
            rows = rows[..., lag:] - rows[..., :-lag]
        return np.ascontiguousarray(rows)

    def integrate(self, past: Floats, changes: Floats) -> Floats:
        """Undo the differencing of `changes`, which follow on from `past`."""
        stages = [past]
        for lag in self.lags:
            stages.append(stages[-1][lag:] - stages[-1][:-lag])
        for lag, stage in zip(reversed(self.lags), reversed(stages[:-1]), strict=True):
            blocks = np.concatenate([stage[-lag:], changes, np.zeros(-len(changes) % lag)])
            changes = blocks.reshape(-1, lag).cumsum(axis=0).ravel()[lag : lag + len(changes)]
        return changes


@dataclass(frozen=True)
class Sarima:
    """A fitted model. `effects` holds the regressors' coefficients, then the constant, if any."""

    orders: Orders
    values: Floats
    coefficients: Floats
    ar: Floats
    ma: Floats
    effects: Floats
    white_regressors: Floats
    residuals: Floats  # standardised innovations of the differenced series
    variances: Floats
    state: Floats

    @property
    def constant(self) -> float:
        return float(self.effects[-1]) if self.orders.constant else 0.0

    @cached_property
    def variance(self) -> float:
        """The shock variance, corrected for the number of coefficients."""
        spare = len(self.residuals) - len(self.coefficients) - len(self.effects)
        return float(self.residuals @ self.residuals) / max(spare, 1)

    @property
    def effect_covariance(self) -> Floats:
        gram = self.white_regressors @ self.white_regressors.T
        return np.linalg.pinv(gram, hermitian=True) * self.variance

    @cached_property
    def log_likelihood(self) -> float:
        count = len(self.residuals)
        floor = 1e-20 * float(np.mean(self.values**2)) + 1e-300
        variance = max(float(self.residuals @ self.residuals) / count, floor)
        return float(
            -0.5 * (count * (np.log(2 * np.pi * variance) + 1) + np.log(self.variances).sum())
        )

    def criteria(self) -> dict[str, float]:
        count = len(self.residuals)
        fitted = len(self.coefficients) + len(self.effects) + 1
        aic = 2 * fitted - 2 * self.log_likelihood
        small_sample = 2 * fitted * (fitted + 1) / max(count - fitted - 1, 0.01)
        return {"aic": aic, "aicc": aic + small_sample, "bic": aic + fitted * (np.log(count) - 2)}

    def one_step(self) -> Floats:
        """Predictions one period ahead; the periods used up by differencing have none."""
        errors = np.concatenate([np.full(self.orders.lost, np.nan), self.residuals])
        errors[self.orders.lost :] *= np.sqrt(self.variances)
        return self.values - errors

    def forecast(self, horizon: int) -> Floats:
        """The forecast of a model that has no regressors but the constant."""
        ahead = np.concatenate([self.state, np.zeros(horizon)])
        order = len(self.ar)
        if order:
            for t in range(len(self.state), horizon):
                ahead[t] = self.ar[::-1] @ ahead[t - order : t]
        return self.orders.integrate(self.values, ahead[:horizon] + self.constant)

    def covariance(self, horizon: int) -> Floats:
        """The covariance of the forecast errors, taking the coefficients as known."""
        psi = np.concatenate([[1.0], self.ma, np.zeros(horizon)])[:horizon]
        for t in range(1, horizon if len(self.ar) else 0):
            recent = psi[:t][::-1][: len(self.ar)]
            psi[t] += self.ar[: len(recent)] @ recent
        psi = self.orders.integrate(np.zeros(self.orders.lost + 1), psi)
        gaps = np.subtract.outer(np.arange(horizon), np.arange(horizon))
        response = np.where(gaps >= 0, psi[np.abs(gaps)], 0.0)
        return self.variance * response @ response.T

    def whiten(self, rows: Floats) -> Floats:
        """What the model's filter makes of other series, such as the shape of an event."""
        from forecasting.methods.arma_loops import whiten

        return whiten(self.orders.difference(rows), self.ar, self.ma)[0]


def _maximise(rows: Floats, orders: Orders, tolerance: float) -> Floats:
    from scipy.optimize import leastsq

    from forecasting.methods.arma_loops import coefficients, scaled_residuals

    shape = orders.shape
    free = np.repeat(_FIRST_GUESS, shape[:4])
    size = np.abs(rows[0]).max()
    if len(free) and size > 0 and rows.shape[1] > len(free):
        # Rescaled and rounded, so that the currency unit cannot steer the search.
        rows = np.vstack([np.round(rows[0] / size, 9), rows[1:]])
        if np.abs(scaled_residuals(free, rows, shape)).max() > 1e-8:
            free = leastsq(
                scaled_residuals, free, (rows, shape), full_output=True, ftol=tolerance, factor=1
            )[0]
    return coefficients(free, shape)


def fit_sarima(
    values: Floats,
    orders: Orders,
    regressors: Floats | None = None,
    given: Floats | None = None,
    tolerance: float = 1e-9,
) -> Sarima:
    """Fit the model; `regressors` are rows. With `given` coefficients only the regression is."""
    from forecasting.methods.arma_loops import expand, whiten

    rows = orders.difference(np.vstack([values] if regressors is None else [values, regressors]))
    rows[0, np.abs(rows[0]) < 1e-13 * np.abs(values).max()] = 0
    if orders.constant:
        rows = np.vstack([rows, np.ones(rows.shape[1])])
    coefficients = _maximise(rows, orders, tolerance) if given is None else given
    ar, ma = expand(coefficients, orders.shape, 0), expand(coefficients, orders.shape, 1)
    white, variances, states = whiten(rows, ar, ma)
    effects = np.linalg.lstsq(white[1:].T, white[0])[0] if len(white) > 1 else np.zeros(0)
    residuals = white[0] - effects @ white[1:]
    state = states[0] - effects @ states[1:]
    return Sarima(
        orders, values, coefficients, ar, ma, effects, white[1:], residuals, variances, state[:-1]
    )
