import numpy as np
import pytest
from pytest import approx

from forecasting.analysis.diagnosis.significance import kpss_p_value, unit_root_tests

VALUES = np.array(
    [100, 104, 103, 109, 115, 113, 121, 130, 128, 131, 142, 139, 151, 149, 160, 171.0]
)


@pytest.mark.parametrize(
    ("trend", "statistics", "p_values"),
    [
        (True, [-2.094059785, -2.918688425, 0.165660577], [0.5487, 0.1565, 0.0330]),
        (False, [1.508141721, 2.144455719, 0.642830005], [0.9995, 1.0, 0.0177]),
    ],
)
def test_the_three_tests_agree_with_arch(trend, statistics, p_values):
    """The expected figures are those of arch 9.0, whose p-values come from other tables."""
    outcomes = unit_root_tests(VALUES, trend)
    assert [each.statistic for each in outcomes] == approx(statistics)
    assert [each.p_value for each in outcomes] == approx(p_values, abs=0.003)


def test_kpss_p_values_hold_beyond_the_usual_table():
    """Without a trend the limit is Cramér and von Mises's, which SciPy has."""
    from scipy.stats import cramervonmises

    for power in (1.0, 1.03, 1.06, 2.0):
        known = cramervonmises(np.random.default_rng(0).uniform(size=5000) ** power, "uniform")
        assert kpss_p_value(known.statistic, trend=False) == approx(known.pvalue, abs=5e-4)


@pytest.mark.parametrize("values", [1.05 ** np.arange(20), np.resize([1.0, 2], 20), np.eye(16)[-1]])
def test_a_regression_with_no_noise_gives_no_verdict(values):
    assert [each.name for each in unit_root_tests(values)] == ["KPSS"]
