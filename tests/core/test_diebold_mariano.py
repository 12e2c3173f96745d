"""The Diebold-Mariano test against statsmodels' Newey-West errors and scipy's t-test."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.api import OLS

from forecasting.core.comparison import diebold_mariano

GAPS = 1 + np.convolve(np.random.default_rng(0).normal(0, 1, 26), np.ones(3), "valid")


@pytest.mark.parametrize("overlap", [2, 3, 5])
def test_overlapping_forecasts_get_newey_west_errors_and_the_small_sample_correction(overlap):
    count = len(GAPS)
    fit = OLS(GAPS, np.ones(count)).fit(cov_type="HAC", cov_kwds={"maxlags": overlap - 1})
    statistic = fit.tvalues[0] * np.sqrt((count - overlap) * (count - overlap + 1)) / count
    found = diebold_mariano(GAPS, overlap)
    assert found[:2] == approx((GAPS.mean(), statistic))
    assert found.p_value > 2 * stats.t.sf(abs(statistic), count - 1)


def test_without_overlap_it_is_the_t_test():
    expected = stats.ttest_1samp(GAPS, 0)
    assert diebold_mariano(GAPS, 1) == approx((GAPS.mean(), expected.statistic, expected.pvalue))


def overlapping(random, years, ahead, runs=2000):
    """Errors of forecasts `ahead` years out, each the sum of that many years' surprises."""
    surprises = random.normal(size=(runs, years + ahead - 1))
    return sum(surprises[:, k : k + years] for k in range(ahead))


@pytest.mark.parametrize(("years", "ahead"), [(10, 2), (10, 3), (6, 3), (20, 5)])
def test_true_nulls_are_rejected_no_more_than_one_time_in_twenty(years, ahead):
    random = np.random.default_rng(years * ahead)
    one, other = overlapping(random, years, ahead), overlapping(random, years, ahead)
    noise = 3 * np.sqrt(0.05 * 0.95 / len(one))
    bias, loss = (
        np.mean([diebold_mariano(row, ahead).clear for row in gaps])
        for gaps in (one, one**2 - other**2)
    )
    assert bias == approx(0.05, abs=noise)
    assert loss <= 0.05


def test_a_large_bias_is_still_found():
    errors = overlapping(np.random.default_rng(1), 10, 2, 200) + 3
    assert np.mean([diebold_mariano(row, 2).clear for row in errors]) > 0.9
