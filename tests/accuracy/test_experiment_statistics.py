"""The groups and the error model of Lee's experiment, on trials with known properties."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import ttest_rel
from statsmodels.stats.multitest import multipletests

from forecasting.analysis.accuracy.experiment import METHODS, error_model, groups


@pytest.mark.parametrize(("t", "differ"), [(2.5, False), (2.9, True)])
def test_methods_share_a_letter_unless_they_differ_after_holms_correction(t, differ):
    """Three close pairs, far apart. Holm asks p < 0.05/3 of them, and Bonferroni p < 0.05/15."""
    noise = np.resize([1.0, -1.0], 20)
    gap = t * noise.std(ddof=1) / np.sqrt(20) + noise
    shared = np.random.default_rng(0).normal(0, 1, (3, 20)) + np.array([[10], [30], [50]])
    errors = dict(zip(METHODS, (row + k * gap for row in shared for k in (0, 1)), strict=True))
    pairs = list(combinations(METHODS, 2))
    p_values = [ttest_rel(errors[a], errors[b]).pvalue for a, b in pairs]
    expected = multipletests(p_values, method="holm")[0].tolist()
    assert 0.05 / 15 < max(p_values) < 0.05
    assert all(expected) == differ

    letters = groups(pd.DataFrame(errors).assign(step=1)).set_index("method")["group"]
    assert [set(letters[a]).isdisjoint(letters[b]) for a, b in pairs] == expected


def test_the_error_model_recovers_the_cost_of_short_samples_randomness_and_outliers():
    random = np.random.default_rng(0)
    size, lmape = np.resize([3, 4, 11, 15], 60), random.uniform(1, 10, 60)
    outlier = np.arange(60) % 7 == 0
    errors = 2 + 5 * (size == 3) + 3 * (size == 4) + 0.8 * lmape + 25 * outlier
    trials = pd.DataFrame({"step": 1, "size": size, "lmape": lmape, "outlier": outlier})
    trials = trials.assign(series=range(60), origin=0)
    found = error_model(trials.assign(naive=errors + random.normal(0, 0.001, 60)), "naive")
    assert found.set_index("Term")["Estimate"].to_dict() == approx(
        {
            "Constant": 2,
            "3 years of figures": 5,
            "4 years of figures": 3,
            "LMAPE": 0.8,
            "The outturn is an outlier": 25,
        },
        abs=0.01,
    )
