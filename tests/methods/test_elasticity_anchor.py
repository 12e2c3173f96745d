"""An elasticity in levels starts from the latest outturn, or else from the regression line."""

import numpy as np
import pandas as pd
from pytest import approx

import forecasting

GDP = np.array([100.0, 104, 111, 113, 120, 128, 131, 140, 147, 155])
VAT = 0.1 * GDP[:8] ** 1.2 * np.array([1, 1.02, 0.99, 1.01, 0.98, 1, 0.97, 1.08])
ELASTICITY, CONSTANT = np.polyfit(np.log(GDP[:8]), np.log(VAT), 1)


def forecast(**settings):
    return forecasting.forecast(
        pd.DataFrame({"series": "VAT", "period": range(2010, 2018), "value": VAT}),
        2,
        method="elasticity",
        settings={"driver": "GDP"} | settings,
        drivers=pd.DataFrame({"series": "GDP", "period": range(2010, 2020), "value": GDP}),
    )["forecast"].to_numpy()


def test_by_default_the_latest_outturn_grows_with_the_base():
    assert forecast() == approx(VAT[-1] * (GDP[8:] / GDP[7]) ** ELASTICITY)


def test_without_the_anchor_the_forecast_lies_on_the_regression_line():
    assert forecast(anchor=False) == approx(np.exp(CONSTANT) * GDP[8:] ** ELASTICITY)
