import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

from forecasting import FiscastError
from forecasting.engine.forecast import forecast
from tests.helpers import points, seasonal, spec


def test_the_simplest_methods():
    assert points([3, 9, 6], "naive", 2) == [6, 6]
    assert points([3, 9, 6], "average", 2) == [6, 6]
    assert points([1, 2, 3, 4, 5], "seasonal-naive", 5, start="2020-Q1") == [2, 3, 4, 5, 2]
    assert points([100, 104, 112], "average-difference", 2) == [118, 124]


def test_trend_agrees_with_statsmodels():
    values, times = seasonal(40), np.arange(46)
    design = np.column_stack([times, times**2, np.eye(12)[times % 12]])
    expected = sm.OLS(values, design[:40]).fit().get_prediction(design[40:])
    found = forecast(spec(values, "trend", start="2010-01", shape="quadratic", bands="model"), 6)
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
        forecast(spec(values, "holt-winters-multiplicative", start="2010-01"), 3)


def test_growth():
    assert points([100, 110, 132], "growth", 2) == approx([132 * 1.15, 132 * 1.15**2])
    assert points([100, 110, 132], "growth", years=1) == approx([158.4])
    assert points([100], "growth", rate=5) == approx([105])
    assert points([1, 2, 3, 4, 2, 4, 6, 8], "growth", 2, start="2020-Q1") == approx([4, 8])


def test_drift_with_a_trend():
    assert points([0, 1, 3, 6, 10], "drift-trend", 2) == approx([15, 21])


def test_moving_averages_use_only_the_past():
    assert points([50, 3, 6, 12], "moving-average") == approx([7])
    assert points([50, 3, 6, 12], "moving-average", weights="1,3,2") == approx([(3 + 18 + 24) / 6])


def test_decomposition_recovers_a_level_times_a_season():
    assert points([80, 120, 90, 110] * 3, "decomposition", 4, start="2020-Q1") == approx(
        [80, 120, 90, 110]
    )


def test_simple_smoothing_and_holt_agree_with_statsmodels():
    values = seasonal(30)
    simple = sm.tsa.SimpleExpSmoothing(
        values, initialization_method="known", initial_level=values[0]
    )
    assert points(values, "simple-smoothing", alpha=0.3) == approx(
        simple.fit(0.3, optimized=False).forecast(1)
    )
    assert points(values, "simple-smoothing") == approx(simple.fit().forecast(1), rel=1e-4)
    start = {"initial_level": values[1], "initial_trend": values[1] - values[0]}
    holt = sm.tsa.Holt(values[2:], damped_trend=True, initialization_method="known", **start)
    expected = holt.fit(0.4, 0.2, damping_trend=0.9, optimized=False).forecast(5)
    assert points(values, "holt", 5, alpha=0.4, beta=0.2, phi=0.9) == approx(expected)


def test_double_smoothing_is_browns():
    """The annex's equations 29–31; over 80 figures the starting values no longer matter."""
    values, alpha = seasonal(80), 0.35
    once = twice = values[0]
    for value in values:
        once += alpha * (value - once)
        twice += alpha * (once - twice)
    expected = [2 * once - twice + step * alpha / (1 - alpha) * (once - twice) for step in (1, 2)]
    assert points(values, "double-smoothing", 2, alpha=alpha) == approx(expected)


def test_theta_carries_on_half_the_trend():
    assert points([10, 14, 18, 22], "theta", 2, alpha=1) == approx([24, 26])


def test_a_combination_takes_the_users_weights():
    assert points([2, 4, 12], "combination", methods="naive,average", weights="3,1") == approx(
        [10.5]
    )
    with pytest.raises(FiscastError, match="Give 2 weights"):
        points([2, 4, 12], "combination", methods="naive,average", weights="3")


@pytest.mark.parametrize(
    ("transform", "expected"), [("log", 4096), ("square-root", 196), ("cube-root", 343)]
)
def test_transforms(transform, expected):
    assert points(
        [1, 64] if transform != "square-root" else [4, 64],
        "average-difference",
        transform=transform,
    ) == approx([expected])
