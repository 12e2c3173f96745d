"""Lines that begin, end, change base, split, merge or change their calendar. Worked by arithmetic."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from forecasting import FiscastError, Project
from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from forecasting.engine.restating import on_new_calendar
from forecasting.views.event_views import describe
from tests.helpers import event, points, project, series, spec, spec_for

OLD = np.array([1, 1, 4, 1, 1, 4, 1, 1, 4, 1, 1, 4.0])
NEW = np.roll(OLD, 1)


def budget(method="trend", **lines):
    rows = [
        (name, 2010 + at, value, "revenue")
        for name, values in lines.items()
        for at, value in enumerate(values)
        if value is not None
    ]
    table = pd.DataFrame(rows, columns=["series", "period", "value", "side"])
    return Project.read(table).set_method(method)


def next_year(each):
    return each.forecast(1).set_index("series")["forecast"].to_dict()


def test_a_line_is_fitted_from_when_it_began():
    values = [0, 0, 1, 0, 50, 55, 60, 65]
    assert points(values, "trend", events=[event("2014", "begins")]) == approx([70])


def test_a_line_that_is_to_begin_adds_its_amount():
    tag = event("2014", "begins", amount=40)
    assert points([0, 0, 0], "naive", 3, events=[tag]) == approx([0, 40, 40])


@pytest.mark.parametrize(("period", "expected"), [("2014", [0, 0]), ("2017", [3, 0])])
def test_a_line_that_ends_is_nil_whatever_arrears_came_in(period, expected):
    found = forecast(spec([50, 55, 60, 65, 9, 3], "naive", [event(period, "ends")]), 2)
    assert found.point == approx(expected)
    assert found.band(95)[1][-1] == 0
    assert not found.warnings


@pytest.mark.parametrize("size", [{}, {"amount": 1000}, {"amount": -99.9, "percent": True}])
def test_a_new_currency_links_the_old_figures_to_the_new(size):
    values = 100 * 1.1 ** np.arange(10) * np.where(np.arange(10) < 6, 1000, 1)
    tags = [event("2016", "rebasing", **size)]
    own = spec(values, "trend", tags, transform="log")
    found = forecast(own, 1)
    assert found.point == approx([100 * 1.1**10])
    assert not found.effects
    assert not found.warnings
    assert "1,000 old to one new" in describe(tags[0], own)


def test_amounts_are_in_the_money_of_their_time():
    values = [100_000, 100_000, 130_000, 130_000, 130, 150, 150]
    tags = [
        event("2012", "step", amount=30_000),
        event("2014", "rebasing", amount=1000),
        event("2015", "step", amount=20),
    ]
    assert point_forecast(spec(values, "average", tags), 1).baseline == approx([100])
    assert points(values, "average", events=tags) == approx([150])


def test_a_drivers_new_base_is_not_growth():
    gdp = 1000 * 1.05 ** np.arange(12) * np.where(np.arange(12) < 7, 1, 1.3)
    lines = series(100 * 1.05 ** np.arange(10)), series(gdp, name="GDP", side="driver")
    choices = {"VAT": {"method": "elasticity", "settings": {"driver": "GDP"}}}
    for period, size in (("2017", {}), ("2017", {"amount": 30, "percent": True})):
        tagged = project(*lines, choices=choices, events=[event(period, "rebasing", "GDP", **size)])
        assert point_forecast(spec_for(tagged, "VAT"), 2).point == approx(
            100 * 1.05 ** np.array([10, 11])
        )


WHOLE = [100, 110, 120, 130, 140, 150]


def test_a_split_gives_both_lines_a_past():
    both = budget(Tax=[*WHOLE[:5], 120], Levy=[0] * 5 + [30])
    split = both.add_event("Tax", "2015", "split", other="Levy")
    assert next_year(split) == approx({"Tax": 128, "Levy": 32})


@pytest.mark.parametrize("at", [3, 5])
def test_a_line_that_is_split_off_inherits_an_earlier_new_currency(at):
    old = [value * (1000 if year < at else 1) for year, value in enumerate([*WHOLE[:5], 120])]
    both = budget(Tax=old, Levy=[None] * 5 + [30]).add_event("Tax", "2015", "split", other="Levy")
    tagged = both.add_event("Tax", str(2010 + at), "rebasing", amount=1000)
    assert next_year(tagged) == approx({"Tax": 128, "Levy": 32})


@pytest.mark.parametrize("known", [None, "2014"])
@pytest.mark.parametrize("name", ["Tax", "Total revenue"])
def test_a_new_currency_is_no_miss_in_past_tests(name, known):
    values = np.array([100, 112, 119, 133, 138, 151, 163, 168, 181, 190.0])
    old = values * np.where(np.arange(10) < 6, 1000, 1)
    tagged = budget(Tax=old, Levy=old / 2).add_event(
        ["Tax", "Levy"], "2016", "rebasing", amount=1000, known=known
    )
    plain = budget(Tax=values, Levy=values / 2)
    found, expected = (each.backtest(2, series=name) for each in (tagged, plain))
    for measure in ("mae", "mape", "mase"):
        assert found[measure].tolist() == approx(expected[measure].tolist())


def test_a_new_currency_that_is_to_come_is_told_in_old_units():
    tag = event("2020", "rebasing", amount=1000)
    assert describe(tag, spec(WHOLE, "trend", [tag])).endswith("2020 · 1,000 old to one new")


def test_a_line_that_splits_in_three_keeps_its_total():
    late = [None] * 4
    three = budget("naive", A=[*WHOLE[:4], 70, 75], B=[*late, 42, 45], C=[*late, 28, 30])
    for other in "BC":
        three = three.add_event("A", "2014", "split", other=other)
    assert next_year(three.set_method("trend")) == approx({"A": 80, "B": 48, "C": 32})


@pytest.mark.parametrize("after", [[], [0, 0]])
def test_a_merger_joins_the_pasts_and_ends_one_line(after):
    both = budget(Tax=[80, 88, 96, 104, 140, 150], Levy=[20, 22, 24, 26, *after])
    merged = both.add_event("Levy", "2014", "merge", other="Tax")
    assert next_year(merged) == approx({"Tax": 160, "Levy": 0})
    assert next_year(merged.rename("Tax", "Duty"))["Duty"] == approx(160)
    assert merged.remove("Tax").events().empty


def test_past_tests_do_not_know_of_a_later_split():
    lines = series([*WHOLE[:5], 120], name="Tax"), series([30], "2015", "Levy")
    split = project(*lines, events=[event("2015", "split", "Tax", other="Levy")])
    assert not spec_for(split, "Tax").until(2014).events


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"kind": "split"}, "needs the other line"),
        ({"kind": "merge", "other": "Toll"}, "no line “Toll”"),
        ({"kind": "merge", "other": "Levy", "period": "2018"}, "once the figures show it"),
        ({"kind": "ends", "end": "2015"}, "has no end"),
        ({"kind": "calendar"}, "monthly or quarterly"),
        ({"kind": "rebasing", "amount": -3}, "old units in a new one"),
    ],
)
def test_what_cannot_be_meant_is_refused(fields, message):
    with pytest.raises(FiscastError, match=message):
        budget(Tax=WHOLE, Levy=WHOLE).add_event("Tax", **{"period": "2013"} | fields)


@pytest.mark.parametrize("months", [12, 17, 30])
def test_a_new_calendar_moves_the_peaks_for_good(months):
    values = 10 * np.concatenate([np.tile(OLD, 5), np.resize(NEW, months)])
    found = points(values, "auto", 12, start="2010-01", events=[event("2015-01", "calendar")])
    assert found == approx(10 * np.roll(NEW, -months), rel=0.06)


def test_money_that_came_early_is_not_expected_again():
    values = 10 * np.concatenate([np.tile(OLD, 5), [7]])  # the year still comes to 240
    found = points(values, "auto", 11, start="2010-01", events=[event("2015-01", "calendar")])
    assert 70 + sum(found) == approx(240, rel=0.06)


@given(st.integers(0, 999), st.integers(12, 40), st.integers(1, 30))
def test_a_new_calendar_changes_no_years_total(seed, at, after):
    values = np.random.default_rng(seed).gamma(2, 50, at + after)
    spread = on_new_calendar(values, at, 12)
    assert spread[at:].tolist() == values[at:].tolist()
    assert spread.min() >= 0
    years = slice(at % 12, at)
    assert spread[years].reshape(-1, 12).sum(1) == approx(values[years].reshape(-1, 12).sum(1))


def test_one_tag_leaves_lees_search_on():
    values = [100, 102, 104, 106, 158, 160, 162, 164, 266, 268]
    assert points(values, "rule-based", events=[event("2014", "step", amount=50)]) == approx([270])


def test_a_tagged_steady_state_is_not_searched():
    values = [100, 102, 104, 106, 126]
    state = event("2010", "steady-state", end="2014")
    assert points(values, "rule-based", events=[state]) == approx([126 + 26 / 4])


def test_a_range_counts_an_event_as_a_miss_until_it_was_known():
    values = 100 + 5 * np.arange(14) + 60 * (np.arange(14) >= 10)

    def width(**known):
        tag = event("2020", "step", amount=60, **known)
        return np.ptp(forecast(spec(values, "trend", [tag]), 1).band(80))

    assert width(known="2010") == approx(width())
    assert width(known="2021") > 3 * width()


def test_past_totals_are_whole_once_a_large_new_line_is_tagged():
    lines = series([100] * 6, side="revenue"), series([80] * 2, "2014", "Levy", side="revenue")
    assert project(*lines).series("Total revenue").start == 2014
    tagged = project(*lines, events=[event("2014", "begins", "Levy")])
    assert tagged.series("Total revenue").values.tolist() == [100] * 4 + [180] * 2
