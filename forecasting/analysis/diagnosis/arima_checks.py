"""The evidence on a fitted ARIMA model: its residuals, coefficients and predictions."""

from typing import NamedTuple

import numpy as np

from forecasting.analysis.diagnosis.significance import white_noise_tests
from forecasting.core.arrays import Floats
from forecasting.core.quiet import quiet
from forecasting.core.transforms import Transform, back
from forecasting.methods.sarima import Sarima, fit_sarima


class Coefficients(NamedTuple):
    """The constant first, if there is one, and then the terms of the model's orders."""

    estimates: Floats
    errors: Floats
    p_values: Floats


def noise_p_values(model: Sarima) -> tuple[float, float]:
    """Ljung-Box's and Bartlett's, or NaN where the residuals cannot be tested."""
    tests = white_noise_tests(model.residuals, model.orders.season, len(model.coefficients))
    if not tests:
        return np.nan, np.nan
    ljung_box, bartlett = tests
    return ljung_box.p_value, bartlett.p_value


def coefficients(model: Sarima) -> Coefficients:
    """Our estimates, with statsmodels' standard errors at those estimates."""
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    orders = model.orders
    scale = np.sqrt(model.variance) or 1
    changes = orders.difference(model.values) / scale
    season = orders.season if orders.season > 1 else 0
    seasonal = (orders.seasonal_p, 0, orders.seasonal_q, season)
    parameters = [*model.coefficients, np.mean((model.residuals / scale) ** 2)]
    ones = None
    if orders.constant:
        ones = np.ones(len(changes))
        parameters.insert(0, model.constant / scale)
    with quiet():
        peer = SARIMAX(changes, ones, (orders.p, 0, orders.q), seasonal)
        result = peer.filter(parameters, cov_type="approx")
        # The last parameter is the variance.
        estimates, errors, p_values = np.array([result.params, result.bse, result.pvalues])[:, :-1]
    if orders.constant:
        estimates[0] *= scale
        errors[0] *= scale
    return Coefficients(estimates, errors, p_values)


def predictions(model: Sarima, transform: Transform, cut: int) -> tuple[Floats, Floats]:
    """One step ahead throughout, and dynamic from position `cut`, in the series' own unit."""
    earlier = fit_sarima(model.values[:cut], model.orders, given=model.coefficients)
    dynamic = earlier.forecast(len(model.values) - cut)
    return back(model.one_step(), transform), back(dynamic, transform)
