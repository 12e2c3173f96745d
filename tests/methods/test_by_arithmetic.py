import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

from forecasting import FiscastError
from forecasting.engine.forecast import forecast
from tests.helpers import points, seasonal, task


def test_the_simplest_methods():
    assert points([3, 9, 6], "naive", 2) == [6, 6]
    assert points([3, 9, 6], "average", 2) == [6, 6]
    assert points([1, 2, 3, 4, 5], "seasonal-naive", 5, start="2020-Q1") == [2, 3, 4, 5, 2]
    assert points([100, 104, 112], "average-difference", 2) == [118, 124]


def test_trend_agrees_with_statsmodels():
    values, times = seasonal(40), np.arange(46)
    design = np.column_stack([times, times**2, np.eye(12)[times % 12]])
    expected = sm.OLS(values, design[:40]).fit().get_prediction(design[40:])
    found = forecast(task(values, "trend", start="2010-01", shape="quadratic", bands="model"), 6)
    assert found.point == approx(expected.predicted_mean)
    assert np.column_stack(found.band(95)) == approx(expected.conf_int(obs=True))


def test_an_exponential_trend_compounds():
    assert points([100, 110, 121], "trend", 2, shape="exponential") == approx([133.1, 146.41])


def test_receipts_do_not_go_negative_unless_they_have_been():
    assert points([100, 82, 61, 43, 22], "trend", 3) == approx([3.1, 0, 0])
    assert points([78, 60, 39, 21, -1], "average-difference") == approx([-20.75])


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (seasonal(14), "needs at least 24 months, and has 14.*Automatic"),
        ([0, *seasonal(40)], "needs every figure above zero.*Holt-Winters, additive"),
    ],
)
def test_a_refusal_says_what_is_needed_and_offers_another_method(values, words):
    with pytest.raises(FiscastError, match=words):
        forecast(task(values, "holt-winters-multiplicative", start="2010-01"), 3)
