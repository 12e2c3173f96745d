import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import binomtest

from forecasting.engine.backtest import backtest
from forecasting.engine.forecast import forecast
from forecasting.views.method_views import band_record
from tests.helpers import by_year, event, seasonal, spec


def test_a_backtest_by_arithmetic():
    one, two = backtest(spec([10, 12, 15, 20], "naive"), 2).by_step()
    assert (one["n"], one["mae"], two["n"], two["mae"]) == (2, 4, 1, 8)
    assert one["mape"] == approx((3 / 15 + 5 / 20) / 2 * 100)
    assert one["mase"] == approx((3 / 2 + 5 / 2.5) / 2)


def test_a_one_off_is_still_scored():
    found = backtest(spec([10, 10, 50, 10], "naive", [event("2012", "one-off")]), 1)
    assert found.errors.ravel().tolist() == [40, 0]


def test_no_backtest_forecast_sees_later_figures():
    values, tags = seasonal(48), [event("2012-06", "step")]
    values[20] = np.nan
    changed = np.concatenate([values[:36], values[36:] * 3])
    first, second = (backtest(spec(v, "auto", tags, "2010-01"), 3) for v in (values, changed))
    early = np.array(first.origins) < 2013 * 12
    assert early.any()
    assert (first.forecast[early] == second.forecast[early]).all()
    assert (first.forecast[~early] != second.forecast[~early]).all()


def test_paths_give_the_same_bands():
    found = forecast(spec(seasonal(), start="2010-01"), 12)
    assert np.quantile(found.paths(), [0.1, 0.9], axis=0) == approx(np.array(found.band(80)), 1e-3)


def test_a_fiscal_year_is_outturns_plus_paths_not_added_bounds():
    values = seasonal(64)
    found = forecast(spec(values, start="2010-01"), 14)
    years = by_year(spec(values, start="2010-01"), 14)
    assert list(years.ahead) == [2015]
    assert years.at(2015) == approx(values[60:].sum() + found.point[:8].sum())
    widths = np.diff(found.band(80), axis=0).ravel()[:8]
    assert widths.max() < np.diff(years.range_at(2015))[0] < widths.sum()


def test_a_random_walks_yearly_band_follows_from_its_formula():
    values = 1000 + np.random.default_rng(1).normal(size=120).cumsum()
    found = by_year(spec(values, "arima", start="2010-01", order="0,1,0", bands="model"), 12)
    spread = np.sqrt(np.mean(np.diff(values) ** 2) * sum(k * k for k in range(1, 13)))
    assert np.diff(found.range_at(2020))[0] == approx(2 * 1.2816 * spread, rel=0.03)


@given(st.lists(st.sampled_from([-1, 0, 1, 1, 1]), min_size=2, max_size=18))
def test_a_lean_is_reported_when_scipys_sign_test_finds_one(changes):
    """The naive forecast misses by each change; the first change has no test."""
    above, below = changes.count(1), changes.count(-1)
    leans = bool(above + below) and binomtest(above, above + below).pvalue < 0.05
    record = backtest(spec(100 + np.cumsum([0, 0, *changes]), "naive"), 1)
    assert record.lean() == ((above, below) if leans else None)
    words = f"{'above' if above > below else 'below'} its forecast {max(above, below)} times"
    assert (words in band_record(record, 80)) == leans
