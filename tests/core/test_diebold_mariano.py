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
    p_value = 2 * stats.t.sf(abs(statistic), count - 1)
    assert diebold_mariano(GAPS, overlap) == approx((GAPS.mean(), statistic, p_value))


def test_without_overlap_it_is_the_t_test():
    expected = stats.ttest_1samp(GAPS, 0)
    assert diebold_mariano(GAPS, 1) == approx((GAPS.mean(), expected.statistic, expected.pvalue))
