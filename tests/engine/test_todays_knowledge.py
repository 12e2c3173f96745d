"""What is known today shapes today's forecast and band, and no past one."""

import numpy as np
import pandas as pd
import pytest

import forecasting
from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.registry import make_method
from tests.helpers import by_year, event, project, series, spec, spec_for


def table(values, name="VAT"):
    return pd.DataFrame(
        {"series": name, "period": range(2010, 2010 + len(values)), "value": values}
    )


def test_a_percentage_step_scales_the_band_with_the_line():
    ordinary = np.random.default_rng(1).normal(100, 5, 16)
    stepped = ordinary * np.where(np.arange(16) >= 3, 3, 1)
    tag = event("2013", "step", amount=200, percent=True)
    plain, tagged = (
        forecast(spec(ordinary, "average"), 2),
        forecast(spec(stepped, "average", [tag]), 2),
    )
    assert np.array(tagged.band(80)) == pytest.approx(3 * np.array(plain.band(80)))


def test_a_new_tax_rate_is_not_tested_on_the_years_of_the_old_one():
    base = 100 * 1.03 ** np.arange(13)
    settings = {"driver": "Base", "rate": 1.5, "past_rate": 1}
    given = {"method": "rate-base", "settings": settings, "drivers": table(base, "Base")}
    scores = forecasting.backtest(table(base[:12] / 100), 1, true_drivers=True, **given)
    assert scores["mae"].tolist() == pytest.approx([0], abs=1e-9)


@pytest.mark.parametrize(
    "choice", [{"method": "naive"}, {"method": "elasticity", "settings": {"driver": "GDP"}}]
)
def test_an_assumed_growth_rate_is_unknown_at_earlier_origins(choice):
    assumption = {"name": "Growth", "value": 50, "effect": "growth", "series": ["VAT"]}
    lines = series([100, 100, 100, 100]), series([5, 6, 7, 8], name="GDP")
    found = project(*lines, assumptions=[assumption], choices={"VAT": choice})
    today = spec_for(found, "VAT")
    assert point_forecast(today, 1).point.tolist() == [150]
    assert point_forecast(today.until(2012), 1).point == pytest.approx([100])


@pytest.mark.parametrize("hindsight", [False, True])
def test_a_measure_that_is_both_tagged_and_stated_counts_once(hindsight):
    given = {"series": ["VAT"], "period": [2017]}
    scores = forecasting.review_accuracy(
        table([100, 110, 120, 130, 140, 150, 160, 220, 230]),
        pd.DataFrame(given | {"made": "2016-12", "value": 170, "later_measures": 50}),
        method="average-difference",
        events=pd.DataFrame(given | {"kind": "step", "amount": 50, "policy": "yes"}),
        rules={"hindsight": hindsight},
    )
    assert scores["me"].tolist() == pytest.approx([0, 0])


@pytest.mark.parametrize("nature", ["flow", "stock", "rate"])
def test_a_judged_year_comes_to_the_figure_given(nature):
    line = series(np.full(30, 80.0), "2020-01", nature=nature)
    method = make_method("judgement", {"likely": [1100], "low": [1050], "high": [1150]})
    years = by_year(LineSpec(line, method), 18)
    assert years.over([2022, 2023]) == pytest.approx([1100, 1100])
