import numpy as np
import pandas as pd
import statsmodels.api as sm
from pytest import approx
from scipy.linalg import block_diag, toeplitz

from forecasting.analysis.accuracy.experiment import error_model


def test_lees_error_model_is_generalised_least_squares_when_misses_follow_each_other():
    random = np.random.default_rng(0)
    noise = np.zeros((10, 20))
    for at in range(1, 20):
        noise[:, at] = 0.7 * noise[:, at - 1] + random.normal(size=10)
    lmape = random.uniform(1, 9, 200)
    trials = pd.DataFrame({"series": np.arange(200) // 20, "origin": np.arange(200) % 20})
    trials = trials.assign(
        step=1, size=12, lmape=lmape, outlier=False, naive=9 + lmape + noise.ravel()
    )
    *terms, serial = error_model(trials, "naive").itertuples()
    assert serial.Estimate == approx(0.7, abs=0.1)
    sigma = block_diag(*[toeplitz(serial.Estimate ** np.arange(20))] * 10)
    expected = sm.GLS(trials["naive"], sm.add_constant(lmape), sigma).fit()
    assert [term.Estimate for term in terms] == approx(expected.params.tolist())
    assert [term.t for term in terms] == approx(expected.tvalues.tolist())
