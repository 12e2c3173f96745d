"""A task cut back to an origin forgets today's judgement, and how events turned out."""

import numpy as np
import pytest
from pytest import approx

from forecasting.engine.backtest import backtest
from forecasting.engine.points import point_forecast
from tests.helpers import event, project, series, spec, spec_for


def test_an_override_of_this_year_is_not_scored_against_its_earlier_months():
    found = project(
        series([10] * 30, "2020-01"),
        choices={"VAT": {"method": "naive"}},
        overrides=[{"series": "VAT", "year": 2022, "value": 600, "reason": "A new rate"}],
    )
    today = spec_for(found, "VAT")
    assert point_forecast(today, 1).point == approx([(600 - 6 * 10) / 6])
    assert backtest(today, 1).forecast == approx(10)


def test_an_add_factor_is_unknown_at_earlier_origins():
    gdp = np.array([100.0, 104, 111, 113, 120, 128, 131, 140, 143, 150, 160, 163])
    vat = 5 + 0.2 * gdp[:11] + np.resize([0.3, -0.1, -0.2], 11)
    factor = {"variable": "VAT", "first_year": 2019, "last_year": 2021, "amount": 50}
    found = project(
        series(vat),
        series(gdp, name="GDP", side="driver"),
        choices={"VAT": {"method": "macro-model", "true_drivers": True}},
        macro={"equations": "VAT ~ GDP", "estimator": "ols", "add_factors": [factor]},
    )

    def by_least_squares(known):
        return np.polyval(np.polyfit(gdp[:known], vat[:known], 1), gdp[known])

    today = spec_for(found, "VAT")
    assert point_forecast(today, 1).point == approx([by_least_squares(11) + 50])
    assert backtest(today, 1).forecast[-2:, 0] == approx([by_least_squares(n) for n in (9, 10)])


@pytest.mark.parametrize(
    ("kind", "end", "expected"),
    [
        ("step", "2015", [140, 140, 140]),  # as far as anyone knew, it would last
        ("slope", "2015", [180, 220, 260]),
        ("fading", "2015", [120, 110, 105]),
        ("one-off", "2016", [100, 100, 100]),  # as far as anyone knew, it was over
    ],
)
def test_an_event_under_way_has_no_known_end(kind, end, expected):
    tag = event("2014", kind, end=end, amount=40, decay=0.5)
    today = spec([100, 100, 100, 100, 140, 140, 100, 100], "naive", [tag])
    assert point_forecast(today.until(2014), 3).point == approx(expected)


def test_money_that_is_late_is_not_known_to_be_coming():
    tag = event("2014", "delay", end="2015", amount=40)
    today = spec([100, 100, 100, 100, 60, 140, 100], "naive", [tag])
    assert point_forecast(today.until(2014), 1).point == approx([100])


def test_an_end_that_has_passed_is_kept():
    tag = event("2013", "step", end="2014", amount=40)
    today = spec([100, 100, 100, 140, 140, 100, 100], "naive", [tag])
    assert point_forecast(today.until(2014), 1).point == approx([100])
