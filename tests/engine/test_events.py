from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from forecasting import FiscastError
from forecasting.analysis.diagnosis import precedents
from forecasting.core.periods import Calendar
from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import prepare
from forecasting.engine.steady_states import steady_states
from forecasting.methods.registry import METHODS
from forecasting.model.tags import checked
from forecasting.project import edits
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.event_files import read_events
from forecasting.reading.options import Options
from forecasting.views.downloads import csv_bytes
from forecasting.views.event_views import build_up, events_table
from tests.helpers import alone, event, points, project, seasonal, series, spec


def test_a_step_moves_the_level_and_no_difference_crosses_it():
    tags = [event("2013", "step")]
    values = [100, 108, 120, 200, 213, 220]
    assert points(values, "average-difference", 2, events=tags) == approx([230, 240])
    assert prepare(series(values), tuple(tags)).impacts[0].amount == approx(80 - 10)


def test_a_one_off_is_left_out():
    assert points([10, 12, 90, 14], "average", events=[event("2012", "one-off")]) == approx([12])
    assert points([10, 12, 14, 90], "naive", events=[event("2013", "one-off")]) == approx([14])


def test_a_monthly_step_is_sized_within_its_uncertainty():
    values = seasonal(96) + 40 * (np.arange(96) >= 60)
    (impact,) = prepare(series(values, "2010-01"), (event("2015-01", "step"),)).impacts
    assert 0 < impact.error < 3
    assert impact.amount == approx(40, abs=3 * impact.error)


def test_future_events_are_added_on_top_and_explained():
    tags = [event("2014", "step", amount=5, label="Rate rise"), event("2015", "one-off", amount=-2)]
    found = forecast(spec([10, 10, 10], "naive", tags), 4)
    assert found.point.tolist() == [10, 15, 13, 15]
    assert [effect.label for effect in found.effects] == ["Rate rise", "One-off, 2015"]
    assert found.baseline + sum(effect.values for effect in found.effects) == approx(found.point)


@pytest.mark.parametrize(
    ("tag", "words"),
    [
        (event("2005", "step"), "before the series"),
        (event("2020", "step"), "give its amount"),
        (event("2010", "one-off", end="2012"), "too few"),
    ],
)
def test_senseless_tags_are_refused(tag, words):
    with pytest.raises(FiscastError, match=words):
        forecast(spec([1, 2, 3], "naive", [tag]), 1)


LINE = 100 + 2.0 * np.arange(14)
T = np.arange(14)
SHAPES = {
    "one-off": ({"end": "2016"}, (T >= 5) & (T <= 6)),
    "step": ({}, T >= 5),
    "slope": ({}, np.maximum(T - 4, 0)),
    "fading": ({"decay": 0.5}, (T >= 5) * 0.5 ** (T - 5.0)),
    "delay": ({"end": "2017"}, (T == 7) - 1.0 * (T == 5)),
}


@pytest.mark.parametrize("amount", [None, 30])
@pytest.mark.parametrize("kind", SHAPES)
def test_each_kind_is_sized_taken_out_and_carried_on(kind, amount):
    fields, shape = SHAPES[kind]
    values, tags = LINE + 30 * shape, [event("2015", kind, amount=amount, **fields)]
    assert prepare(series(values[:11]), tuple(tags)).impacts[0].amount == approx(30)
    assert points(values[:11], "trend", 3, events=tags) == approx(values[11:])


@given(
    st.sampled_from(
        [
            name
            for name, kind in METHODS.items()
            if not kind.absorbs and not {"driver", "drivers", "model"} & set(kind.model_fields)
        ]
    ),
    st.integers(1, 50),
    st.integers(30, 70),
)
def test_every_method_honours_a_step_of_known_size(method, size, at):
    tag = event(Calendar(12).code(2010 * 12 + at), "step", amount=size)
    stepped = points(
        seasonal() + size * (np.arange(72) >= at), method, 3, events=[tag], start="2010-01"
    )
    assert stepped == approx(np.add(points(seasonal(), method, 3, start="2010-01"), size), rel=1e-5)


def test_money_delayed_past_the_last_figure_arrives_in_the_forecast():
    tag = event("2014", "delay", end="2016")
    assert points([100, 100, 100, 100, 70], "naive", 3, events=[tag]) == approx([100, 130, 100])


def test_percentages_and_ranges_of_future_events():
    def found(**fields):
        return forecast(
            spec(LINE, "average-difference", [event("2025", "step", percent=True, **fields)]), 2
        )

    sure, unsure = found(amount=10), found(amount=10, low=-20, high=50)
    assert unsure.point == approx([128, 130 * 1.1])
    assert unsure.band(80)[0][0] == approx(sure.band(80)[0][0], 1e-3)
    assert unsure.band(80)[0][1] < 130 * 0.81 < 130 * 1.49 < unsure.band(80)[1][1]


def test_a_past_percentage_is_taken_out_and_carried_on():
    tag = event("2012", "step", amount=50, percent=True)
    assert points([100, 110, 180, 195], "average-difference", events=[tag]) == approx([210])


def test_steady_states_with_a_transition_and_fitting_on_the_current_one():
    values, tags = [10, 11, 12, 13, 30, 50, 55, 60, 65], (event("2014", "transition"),)
    whole = spec(values, "average-difference", tags)
    assert [(s.first, s.last, s.slope) for s in steady_states(whole)] == [
        (2010, 2013, 1),
        (2015, 2018, approx(5)),
    ]
    assert point_forecast(replace(whole, current_only=True), 1).point == approx([70])
    marked = spec(values, "average", [event("2015", "steady-state", end="2018")])
    assert point_forecast(replace(marked, current_only=True), 1).point == approx([57.5])


@pytest.mark.parametrize(
    "tags",
    [
        [event("2012", "one-off", end="2014"), event("2013", "one-off")],
        [event("2012", "step"), event("2012", "step", label="Again")],
        [event("2011", "steady-state", end="2016"), event("2013", "step")],
    ],
)
def test_overlaps_that_make_no_sense_are_refused(tags):
    with pytest.raises(FiscastError, match="overlap"):
        project(series(LINE), events=tags)


def test_tags_that_leave_too_little_are_refused():
    tags = [event("2011", "one-off", end="2012")]
    with pytest.raises(FiscastError, match="fewer than two ordinary figures"):
        checked(project(series([1, 2, 3]), events=tags), tags)


def test_a_pandemic_goes_on_every_series_that_covers_it():
    lines = [
        series(seasonal(), "2010-01"),
        series(LINE, name="Fees"),
        series([1, 2], "2020", "Late"),
    ]
    tag = event("2013-04", "one-off", amount=-9)
    copies = edits.copies_of(project(*lines), tag, edits.covering(project(*lines), tag))
    assert [(copy.series, copy.amount) for copy in copies] == [("VAT", -9), ("Fees", None)]


def test_the_library_sizes_a_coming_event_from_similar_ones():
    def town(level, lost, jobs):
        tag = event("2013", "step", units=jobs, unit_name="jobs lost")
        return project(series([level] * 3 + [level - lost] * 3), events=[tag])

    found = precedents.precedents([town(100, 10, 200), town(200, 40, 400), town(100, 10, 200)])
    assert precedents.size_from(found, "percent", series([1])) == approx((-20, -15, -10))
    assert precedents.size_from(found, "per unit", series([1]), 1000) == approx((-100, -75, -50))


def test_exported_tags_read_back():
    tags = (
        event(
            "2024", "fading", amount=-2.125, low=-3, high=1, percent=True, label="=1+1", policy=True
        ),
    )
    assert read_events(Upload("e.csv", csv_bytes(events_table(tags))), Options(), {}) == tags


def test_the_build_up_adds_to_each_years_forecast():
    tags = [event("2015-09", "step", amount=5, label="Rate")]
    table = build_up(alone(spec([10] * 64, "naive", tags, "2010-01"), 20))
    assert table.to_numpy().tolist() == [
        ["Outturn to date", 40, 0], ["Baseline", 80, 120], ["Rate", 20, 60], ["Forecast", 140, 180],
    ]  # fmt: skip
