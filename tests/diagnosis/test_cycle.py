import numpy as np
from pytest import approx

from forecasting.analysis.diagnosis.patterns import cycle
from forecasting.engine.prepare import prepare
from tests.helpers import series


def test_the_cycle_is_told_from_the_trend_and_the_season():
    months = np.arange(288)
    swing = 0.05 * np.sin(2 * np.pi * months / 60)
    trend = 100 * 1.004**months
    values = trend * np.exp(swing) * (1 + 0.2 * np.cos(2 * np.pi * months / 12))
    found = cycle(prepare(series(values, "2000-01"), ()).history)
    middle = slice(72, 216)
    assert (found / trend)[middle] == approx(swing[middle], abs=0.012)
    assert cycle(prepare(series(values[:80], "2000-01"), ()).history) is None
