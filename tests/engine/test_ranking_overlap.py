"""Neighbouring origins share outturns, so the ranking does not count them as separate evidence."""

import numpy as np
from scipy import stats
from statsmodels.api import OLS

from forecasting.engine import ranking
from forecasting.methods.simple import Average, SeasonalNaive
from tests.helpers import spec


def test_a_lead_that_rests_on_shared_errors_is_not_clear(monkeypatch):
    monkeypatch.setattr(ranking, "METHODS", {m.name: m for m in (SeasonalNaive, Average)})
    values = 100 + np.random.default_rng(11).normal(0, 3, 30).cumsum()
    gaps = []
    for known in range(10, 30):
        outturns = values[known : known + 3]
        misses = np.abs(outturns - values[:known].mean()) - np.abs(outturns - values[known - 1])
        gaps.append(misses.mean())
    fit = OLS(gaps, np.ones(20)).fit(cov_type="HAC", cov_kwds={"maxlags": 2})
    overlapping = fit.tvalues[0] * np.sqrt(17 * 18) / 20  # Harvey, Leybourne and Newbold
    assert overlapping < stats.t.ppf(0.975, 19) < stats.ttest_1samp(gaps, 0).statistic

    found = ranking.rank(spec(values, "average", start="1990"))
    assert found.origins == 20
    verdicts = [(standing.method.name, standing.worse_than_best) for standing in found.placings]
    assert verdicts == [("seasonal-naive", False), ("average", False)]
