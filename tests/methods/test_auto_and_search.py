import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx

from forecasting.engine.forecast import forecast
from forecasting.engine.points import fitting_history
from forecasting.methods.arima import Arima
from forecasting.views.method_views import arima_coefficients
from tests.helpers import SEASON, points, seasonal, spec


def monthly(values, horizon=12):
    return points(values, "auto", horizon, start="2010-01")


def test_regular_patterns_are_carried_on():
    assert points([7] * 6, "auto", 3) == approx([7] * 3)
    assert points(100 * 1.2 ** np.arange(8), "auto", 3) == approx(100 * 1.2 ** np.arange(8, 11))
    assert points(100 + 10 * np.arange(10), "auto") == approx([200], rel=0.02)
    assert monthly(np.resize(SEASON + 50, 60)) == approx(SEASON + 50, rel=1e-3)
    assert monthly(seasonal(96, noise=0)) == approx(seasonal(108, noise=0)[96:], rel=0.02)


def test_three_points():
    assert 110 < points([100, 104, 110], "auto")[0] < 118


def test_a_tax_paid_in_two_months():
    year = np.array([0, 0, 0, 60, 0, 0, 0, 0, 0, 40, 0, 0.0])
    found = monthly(np.concatenate([year * 1.04**n for n in range(6)]))
    assert found == approx(year * 1.04**6, rel=0.03, abs=0.1)


def test_lines_that_start_or_end():
    assert monthly([*seasonal(48), *[0] * 18]) == [0] * 12
    assert points([5, 6, 7, 0, 0], "auto") == [0]
    assert monthly([0] * 36 + list(SEASON + 50) * 2) == approx(SEASON + 50, rel=0.05)


def test_negative_months_stay_negative():
    assert monthly(np.resize(SEASON, 60)) == approx(SEASON, abs=0.1)


def test_one_wild_month_hardly_moves_it():
    spiked = seasonal(84)
    spiked[78] *= 10
    assert sum(monthly(spiked)) == approx(sum(monthly(seasonal(84))), rel=0.15)


@pytest.mark.parametrize("level", [80, 95])
def test_bands_hold_at_least_their_share_of_random_walks(level):
    walks = 500 + np.random.default_rng(level).normal(10, 25, (150, 17)).cumsum(axis=1)
    bands = np.array([forecast(spec(walk[:15]), 2).band(level) for walk in walks])
    held = (bands[:, 0] <= walks[:, 15:]) & (walks[:, 15:] <= bands[:, 1])
    assert level / 100 - 0.03 < held.mean() < level / 100 + 0.12


def test_the_search_finds_a_known_model_and_statsmodels_errors():
    shocks = np.random.default_rng(3).normal(size=400)
    values = 50 + sm.tsa.arma_generate_sample([1, -0.6], [1], 400, distrvs=lambda size: shocks)
    models = Arima().candidates(fitting_history(spec(values, start="1700")))
    assert str(min(models, key=lambda model: model.criteria()["bic"]).orders) == "(1,0,0) with mean"
    model = Arima(order=(1, 0, 0)).candidates(fitting_history(spec(values, start="1700")))[0]
    theirs = sm.tsa.ARIMA(values, order=(1, 0, 0)).fit(cov_type="approx")
    table = arima_coefficients(model)
    assert table["Estimate"].tolist() == approx(theirs.params[:2], rel=1e-3)
    assert table["Standard error"].tolist() == approx(theirs.bse[:2], rel=1e-2)


def test_arima_warns_under_fifty_observations():
    assert "unreliable under 50" in forecast(spec(seasonal(30), "arima"), 1).notes[-1]
