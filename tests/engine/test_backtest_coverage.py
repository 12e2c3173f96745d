"""A backtest counts how often its bands held the outturn."""

import numpy as np
import pandas as pd
from pytest import approx

import forecasting
from forecasting.engine.forecast import forecast
from tests.helpers import spec


def test_coverage_is_the_share_of_outturns_inside_the_band_given_at_the_time():
    values = 1000 + np.random.default_rng(3).normal(0, 5, 30).cumsum()
    values[20:] += 300  # no band could hold this rise,
    values[26:] -= 600  # nor this fall
    table = pd.DataFrame({"series": "VAT", "period": range(1990, 2020), "value": values})
    scores = forecasting.backtest(table, 2, method="naive")

    then = {known: forecast(spec(values[:known], "naive"), 2) for known in range(10, 30)}
    for level in (80, 95):
        held = [[], []]
        for known, past in then.items():
            low, high = past.band(level)
            for step, outturn in enumerate(values[known : known + 2]):
                held[step].append(low[step] <= outturn <= high[step])
        assert scores[f"in{level}"].tolist() == approx([sum(held[0]) / 20, sum(held[1]) / 19])
        assert 0.5 < scores[f"in{level}"][0] <= 18 / 20
    assert scores["n"].tolist() == [20, 19]
