"""Nothing dated after an origin changes what was forecast from it.

Two projects agree up to the origin. One then has other figures, and gains events, overrides,
assumptions, add factors and official forecasts. Both must have said the same at the origin.
"""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.monitor.year_so_far import monitor
from forecasting.core.periods import Calendar
from forecasting.engine.backtest import backtest
from forecasting.engine.forecast import forecast
from forecasting.views.tables import monitor_table
from tests.helpers import event, project, series, spec_for

QUARTERS = Calendar(4)
FIRST, LENGTH = QUARTERS.locate("2015-Q1"), 19  # to 2019-Q3, so that 2019 can be overridden
SIDES = {"VAT": "revenue", "Wages": "expenditure", "GDP": "driver"}
CHOICES = [
    {"method": "auto"},
    {"method": "seasonal-naive"},
    {"method": "growth"},
    {"method": "elasticity", "settings": {"driver": "GDP"}},
    {"method": "macro-model"},
]


def code(place):
    return QUARTERS.code(FIRST + place)


def month(place):
    return Calendar(12).code(QUARTERS.last_month(FIRST + place))


def official(name, period, made, value):
    return {"series": name, "period": period, "made": month(made), "value": value}


@st.composite
def two_futures(draw, choice):
    """The origin's place, a project, and one that differs from it only after the origin."""
    origin = draw(st.sampled_from([16, 14, 15, 13, 17]))
    later, sizes = st.integers(origin + 1, LENGTH - 1), st.integers(5, 40)
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    year = QUARTERS.fiscal_year(FIRST + origin + 1)

    lines, other_lines, events, other_events = [], [], [], []
    for name, side in SIDES.items():
        values = 200 + 3 * np.arange(LENGTH) + random.normal(0, 4, LENGTH)
        lines.append(series(values, code(0), name, side=side))
        factors = np.where(np.arange(LENGTH) > origin, random.uniform(-1, 3, LENGTH), 1)
        other_lines.append(series(values * factors, code(0), name, side=side))

        kind = draw(st.sampled_from(["step", "slope", "fading"]))
        under_way = event(code(origin - 1), kind, name, amount=3)
        events.append(under_way)
        other_events.append(under_way.but(end=code(draw(later))))
        kind = draw(st.sampled_from(["step", "one-off", "slope", "fading"]))
        known = month(draw(later)) if kind == "step" or draw(st.booleans()) else None
        other_events.append(event(code(draw(later)), kind, name, amount=draw(sizes), known=known))
        told_later = month(draw(later))
        other_events.append(event(code(origin - 3), "one-off", name, amount=9, known=told_later))

    rows = [official(name, code(origin + 1), origin, 250) for name in ("VAT", "Wages")]
    rows += [official("VAT", str(year), origin, 1000) | {"forecaster": "budget"}]
    shared = {"choices": {"VAT": choice, "Wages": {"method": "naive"}, "GDP": {"method": "naive"}}}
    macro = {"equations": "VAT ~ GDP + Wages\nWages ~ GDP + year", "estimator": "ols"}
    factor = {"variable": "VAT", "first_year": 2019, "last_year": 2020, "amount": draw(sizes)}
    level = {"name": "Level", "effect": "level", "series": list(SIDES), "period": code(LENGTH)}
    growth = {"name": "Growth", "effect": "growth", "series": list(SIDES)}
    other = project(
        *other_lines,
        **shared,
        events=other_events,
        overrides=[
            {"series": name, "year": 2019, "value": 100 * draw(sizes), "reason": "Decided later"}
            for name in SIDES
        ],
        assumptions=[item | {"value": draw(sizes)} for item in (level, growth)],
        macro=macro | {"add_factors": [factor]},
        official=[*rows, *(official(name, str(year), draw(later), 7) for name in SIDES)],
    )
    return origin, project(*lines, **shared, events=events, macro=macro, official=rows), other


def says_in_a_backtest(found, origin):
    today = spec_for(found, "VAT")
    tested = backtest(today, 2)
    row = tested.origins.index(FIRST + origin)
    low, high = forecast(today.until(FIRST + origin), 6).band(80)
    return pd.DataFrame(
        {"series": "VAT", "figure": [*tested.forecast[row], tested.yardstick[row], *low, *high]}
    )


def says_in_the_monitor(found, origin):
    return monitor_table(monitor(found, QUARTERS.last_month(FIRST + origin)))[0]


def says_in_the_review(found, origin):
    cases = evaluation(found, by_year=False).cases
    then = cases[cases["made"] == QUARTERS.last_month(FIRST + origin)]
    then = then[then["series"].isin(list(SIDES))]
    return then[["series", "period", "official", "model", "naive"]].reset_index(drop=True)


@pytest.mark.parametrize("says", [says_in_a_backtest, says_in_the_monitor, says_in_the_review])
@pytest.mark.parametrize("choice", CHOICES, ids=lambda choice: choice["method"])
@settings(max_examples=6, phases=[Phase.generate])  # shrinking would refit for minutes
@given(data=st.data())
def test_nothing_dated_after_an_origin_changes_what_was_forecast_from_it(says, choice, data):
    origin, one, other = data.draw(two_futures(choice))
    expected = says(one, origin)
    figures = expected.drop(columns="official", errors="ignore")
    assert "VAT" in set(figures["series"])
    assert figures.notna().all(axis=None)
    pd.testing.assert_frame_equal(says(other, origin), expected, rtol=1e-9)
