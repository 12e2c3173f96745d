"""The monitor's aggregation, for a line whose yearly model can be worked out on paper.

If each month is the same month of last year plus a drift c and noise of variance s², then each
year's total is the last one plus 12c and noise of variance 12s².
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import norm

import forecasting
from forecasting.engine.aggregation import YearlyModel
from tests.helpers import SEASON

YEARS = 1000 + SEASON + np.random.default_rng(0).normal(30, 8, (6, 12)).cumsum(axis=0)
MONTHS = YEARS.ravel()[:-8]
CHANGES = MONTHS[12:] - MONTHS[:-12]


@pytest.fixture
def aggregation():
    periods = pd.period_range("2015-01", periods=len(MONTHS), freq="M").astype(str)
    found = forecasting.monitor(
        pd.DataFrame({"series": "VAT", "period": periods, "value": MONTHS}),
        method="arima",
        settings={"order": (0, 0, 0), "seasonal": (0, 1, 0), "drift": True},
    )
    return found.set_index(["series", "approach"]).loc["VAT", "aggregation"]


def test_the_year_is_last_years_total_plus_twelve_drifts(aggregation):
    assert aggregation["forecast"] == approx(YEARS[-2].sum() + 12 * CHANGES.mean())


@pytest.mark.parametrize("level", [80, 95])
def test_the_band_holds_twelve_months_of_noise(aggregation, level):
    reach = norm.ppf(0.5 + level / 200) * np.sqrt(12 * CHANGES.var(ddof=1))
    assert aggregation[f"hi{level}"] - aggregation["forecast"] == approx(reach, rel=0.02)
    assert aggregation["forecast"] - aggregation[f"lo{level}"] == approx(reach, rel=0.02)


@pytest.mark.parametrize(("d", "expected"), [(0, 6 + 0.5 * 130), (1, 130 + 6 + 0.5 * (130 - 112))])
def test_the_constant_is_the_intercept_of_the_yearly_equation(d, expected):
    model = YearlyModel(constant=6, ar=np.array([0.5]), d=d, ma=np.zeros(0), variance=1)
    assert model.next_year(np.array([100.0, 107, 112, 130])) == approx(expected)
