"""The compiled loops against R and statsmodels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.statespace.sarimax import SARIMAX

from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.registry import make_method
from forecasting.methods.sarima import Orders, fit_sarima
from tests.helpers import wage_tax


@pytest.mark.parametrize("form", ["additive", "multiplicative"])
def test_holt_winters_agrees_with_r(form, r_values):
    expected, wages = r_values[f"holt_winters_{form}"], wage_tax()
    weights = {name: expected[name] for name in ("alpha", "beta", "gamma")}
    given_fit = point_forecast(
        LineSpec(wages, make_method(f"holt-winters-{form}", weights)), 12
    ).fit
    assert given_fit.mean == pytest.approx(expected["forecast"], rel=1e-6)
    assert np.nansum((wages.values - given_fit.fitted) ** 2) == pytest.approx(expected["sse"])
    best_fit = point_forecast(LineSpec(wages, make_method(f"holt-winters-{form}")), 12).fit
    assert np.nansum((wages.values - best_fit.fitted) ** 2) < expected["sse"]


@pytest.mark.parametrize("number", range(3))
def test_sarima_agrees_with_r(number, r_values):
    expected = r_values["sarima"][number]
    settings = {key: expected[key] for key in ("order", "seasonal")}
    method = make_method(
        "arima", settings | {"drift": "drift" in expected["coef"], "bands": "model"}
    )
    found = forecast(LineSpec(wage_tax(), method), 12)
    low, high = found.band(95)
    assert found.point == pytest.approx(expected["forecast"], rel=1e-4)
    assert high - low == pytest.approx(np.subtract(expected["hi95"], expected["lo95"]), rel=1e-3)
    criteria = fit_sarima(wage_tax().values, method.orders(12)).criteria()
    assert [criteria["aic"], criteria["bic"]] == pytest.approx([expected["aic"], expected["bic"]])


@given(st.tuples(*[st.integers(0, 2)] * 4), st.integers(0, 1000))
def test_the_likelihood_and_forecast_agree_with_statsmodels(shape, seed):
    p, q, seasonal_p, seasonal_q = shape
    random = np.random.default_rng(seed)
    values, coefficients = random.normal(size=50), random.uniform(-0.45, 0.45, sum(shape))
    ours = fit_sarima(values, Orders(p, 0, q, seasonal_p, 0, seasonal_q, 4), given=coefficients)
    model = SARIMAX(values, order=(p, 0, q), seasonal_order=(seasonal_p, 0, seasonal_q, 4))
    theirs = model.filter([*coefficients, np.mean(ours.residuals**2)])
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    assert ours.forecast(20) == pytest.approx(theirs.forecast(20), abs=1e-6)


def test_a_differenced_model_has_no_first_fitted_values():
    fitted = fit_sarima(wage_tax().values, Orders(0, 1, 1, 0, 1, 1, 12)).one_step()
    assert np.isnan(fitted).tolist() == [True] * 13 + [False] * 143
