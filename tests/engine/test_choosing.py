import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.tsa.stattools import diebold_mariano_test

from forecasting.core.comparison import diebold_mariano, paired
from forecasting.engine import batch
from forecasting.engine.forecast import forecast
from forecasting.engine.ranking import rank
from forecasting.engine.reliability import reliability
from tests.helpers import seasonal, spec


@pytest.mark.parametrize("horizon", [1, 3])
def test_comparisons_agree_with_scipy_and_statsmodels(horizon):
    actual, one, other = np.random.default_rng(0).normal(size=(3, 15))
    gaps = (actual - one) ** 2 - (actual - other) ** 2
    assert paired(gaps).p_value == approx(stats.ttest_1samp(gaps, 0).pvalue)
    theirs = diebold_mariano_test(
        actual, one, other, lags=horizon - 1, horizon=horizon, harvey_adj=True
    )
    assert diebold_mariano(gaps, horizon).statistic == approx(theirs.statistic)


def test_the_ranking_of_a_straight_line():
    ranking = rank(spec(100 + 10.0 * np.arange(20)))
    placings = {standing.method.name: standing for standing in ranking.placings}
    assert placings["naive"].by_step == approx([1, 1, 1])
    assert placings["theta"].overall == approx(0.5, abs=1e-3)
    assert placings["trend"].overall == approx(0, abs=1e-6)
    assert (placings["average"].worse_than_best, placings["trend"].worse_than_best) == (
        True,
        False,
    )
    assert "needs monthly or quarterly" in ranking.unsuitable["Holt-Winters, additive"]


def test_with_a_short_record_the_default_is_recommended():
    assert rank(spec([10, 20, 30, 40, 50])).recommended.method.name == "auto"


def test_reliability_by_arithmetic():
    found = reliability(spec([10, 20, 30, 40], "moving-average"), 1)
    assert found.shifts["Figures averaged at 2"] == approx(100 * 5 / 30)
    assert found.shifts["Without the latest figure"] == approx(-100 * 10 / 30)


def test_only_a_changed_series_is_recomputed():
    done = []

    def job(each):
        done.append(each.series.values[0])

    batch.each(job, [(spec([1]),), (spec([2]),)])
    batch.each(job, [(spec([1]),), (spec([3]),)])
    assert done == [1, 2, 3]


def test_workers_give_the_same_forecasts(monkeypatch):
    monkeypatch.setattr(batch, "_WORTH_WORKERS", 0)
    jobs, reported = [(spec(seasonal(12, seed=seed)), 2) for seed in range(8)], []
    with batch.showing_progress(lambda done, total: reported.append((done, total))):
        found = batch.each(forecast, jobs)
    assert [f.band(80)[0].tolist() for f in found] == [
        forecast(*job).band(80)[0].tolist() for job in jobs
    ]
    assert reported[-1] == (8, 8)


def test_people_who_ask_for_one_job_at_once_share_it():
    calls = []

    def slow(number):
        calls.append(number)
        time.sleep(0.05)
        return 2 * number

    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda _: batch.each(slow, [(1,), (2,)]), range(6)))
    assert (results, calls) == ([[2, 4]] * 6, [1, 2])
