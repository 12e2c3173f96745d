"""Theil's U2 sets a forecast against the outturn of one year before."""

import numpy as np
import pandas as pd
from pytest import approx

import forecasting


def u2(outturns, official):
    def table(figures):
        return pd.DataFrame({"series": "VAT", "period": figures.keys(), "value": figures.values()})

    scores = forecasting.review_accuracy(table(outturns), table(official), method="naive")
    return scores.set_index("forecaster")["u2"]


def test_a_year_is_set_against_the_year_before():
    found = u2({2010: 80, 2011: 100, 2012: 120, 2013: 150}, {2012: 110, 2013: 156})
    own, no_change = np.hypot(10 / 100, 6 / 120), np.hypot(20 / 100, 30 / 120)
    assert found["official"] == approx(own / no_change)
    assert found["model"] == approx(1)


def test_a_month_is_set_against_the_same_month_of_the_year_before():
    months = pd.period_range("2010-01", "2012-01", freq="M").astype(str)
    outturns = dict.fromkeys(months, 50) | {"2010-01": 80, "2011-01": 100, "2012-01": 120}
    assert u2(outturns, {"2012-01": 115})["official"] == approx(5 / 20)
