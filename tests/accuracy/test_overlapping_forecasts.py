"""Forecasts made several years ahead share errors, and the review's tests allow for it."""

import numpy as np
import pytest
from pytest import approx
from statsmodels.api import OLS

from forecasting.analysis.accuracy import scores
from forecasting.analysis.accuracy.cases import evaluation
from tests.helpers import project, series

VALUES = 200 + np.random.default_rng(0).normal(4, 6, 20).cumsum()
OUTTURN = VALUES[4:]
OFFICIAL = OUTTURN - 5 - 9 * np.sin(np.arange(16) / 2)
OFFICIAL_ERRORS = 100 * (OUTTURN - OFFICIAL) / OUTTURN


def cases(ahead):
    rows = [
        {"series": "VAT", "period": str(year), "value": value, "made": f"{year - ahead}-12"}
        for year, value in enumerate(OFFICIAL, 2004)
    ]
    naive = {"VAT": {"method": "naive"}}
    return evaluation(project(series(VALUES, "2000"), official=rows, choices=naive)).cases


def statistic(gaps, overlap):
    """Newey and West's t, with Harvey, Leybourne and Newbold's correction."""
    count = len(gaps)
    fit = OLS(gaps, np.ones(count)).fit(cov_type="HAC", cov_kwds={"maxlags": overlap - 1})
    return fit.tvalues[0] * np.sqrt((count - overlap) * (count - overlap + 1)) / count


@pytest.mark.parametrize("ahead", [1, 3])
def test_the_test_of_bias_overlaps_by_the_years_ahead(ahead):
    assert scores.bias(cases(ahead)).test.statistic == approx(statistic(OFFICIAL_ERRORS, ahead))


@pytest.mark.parametrize("ahead", [1, 3])
def test_the_duel_with_the_model_overlaps_by_the_years_ahead(ahead):
    model_errors = 100 * (OUTTURN - VALUES[4 - ahead : -ahead]) / OUTTURN
    found = scores.head_to_head(cases(ahead)).paired_tests["model"].diebold_mariano
    assert found.statistic == approx(statistic(OFFICIAL_ERRORS**2 - model_errors**2, ahead))
