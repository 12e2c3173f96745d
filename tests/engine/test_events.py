import numpy as np
import pytest
from pytest import approx

from forecasting import FiscastError
from forecasting.engine.forecast import forecast
from forecasting.engine.prepare import prepare
from tests.helpers import event, points, seasonal, series, task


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
    found = forecast(task([10, 10, 10], "naive", tags), 4)
    assert found.point.tolist() == [10, 15, 13, 15]
    assert [name for name, _ in found.explanation()] == ["Baseline", "Rate rise", "One-off, 2015"]
    assert sum(part for _, part in found.explanation()) == approx(found.point)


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
        forecast(task([1, 2, 3], "naive", [tag]), 1)
