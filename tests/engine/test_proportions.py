"""Steps that multiply a line, end it, or put a driver on a new base. All figures are made up."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import forecasting
from forecasting.core.events import Event
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec

YEARS = np.arange(2015, 2025)
GROWING = 100 * 1.08 ** (YEARS - 2015)


def yearly(values):
    return Series("VAT", Calendar(1), 2015, np.array(values, dtype=float))


def monthly(values):
    return Series("VAT", Calendar(12), 2020 * 12, np.array(values, dtype=float))


def tag(period, kind="step", **more):
    return (Event(series="VAT", period=str(period), kind=kind, **more),)


@given(st.sampled_from([1e-6, 1e-3, 0.5, 3]), st.integers(2018, 2023))
def test_a_step_on_a_growing_line_is_a_proportion(factor, year):
    series = yearly(GROWING * np.where(year <= YEARS, factor, 1))
    (impact,) = prepare(series, tag(year)).impacts
    assert impact.relative and 1 + impact.amount / 100 == approx(factor)
    ordinary = point_forecast(LineSpec(yearly(GROWING)), 1).point
    assert point_forecast(LineSpec(series, events=tag(year)), 1).point == approx(
        ordinary * factor, rel=1e-3
    )


def test_a_step_on_a_straight_line_is_an_amount_and_the_user_can_overrule():
    straight = yearly(100 + 10 * (YEARS - 2015) + 50 * (YEARS >= 2021))
    (impact,) = prepare(straight, tag(2021)).impacts
    assert (impact.relative, impact.amount) == (False, approx(50))
    assert prepare(straight, tag(2021, sized_as="proportion")).impacts[0].relative
    halved = yearly(GROWING * np.where(YEARS >= 2021, 0.5, 1))
    assert not prepare(halved, tag(2021, sized_as="amount")).impacts[0].relative


@pytest.mark.parametrize("size", [{}, {"amount": -100, "percent": True}])
def test_an_abolished_tax_stays_at_nil(size):
    spec = LineSpec(yearly(GROWING * (YEARS < 2023)), events=tag(2023, **size))
    assert forecast(spec, 3).paths() == approx(0, abs=1e-9)


def test_a_delay_larger_than_its_month_keeps_the_years_total():
    spec = LineSpec(monthly([100] * 48), events=tag("2024-06", "delay", end="2024-07", amount=250))
    assert point_forecast(spec, 12).point == approx([100] * 5 + [0, 200] + [100] * 5, abs=1e-6)


def test_one_month_after_a_steady_state_is_no_new_level():
    spec = LineSpec(
        monthly([100] * 48 + [20]), events=tag("2021-01", "steady-state", end="2023-12")
    )
    result = forecast(spec, 12)
    assert result.point == approx(100, rel=1e-3)
    assert any("too short to show a new level" in note for note in result.notes)


def test_a_step_on_a_driver_links_its_bases():
    years = np.arange(2015, 2027)
    gdp = 1000 * np.cumprod(np.resize([1.07, 1.09], len(years)))
    found = forecasting.forecast(
        pd.DataFrame({"period": years[:10], "Tax": 0.15 * gdp[:10]}),
        2,
        method="elasticity",
        settings={"driver": "GDP"},
        drivers=pd.DataFrame({"period": years, "GDP": gdp * np.where(years >= 2021, 1.6, 1)}),
        events=pd.DataFrame([{"series": "GDP", "period": "2021", "kind": "step"}]),
    )
    assert list(found["forecast"]) == approx(0.15 * gdp[10:], rel=0.01)
