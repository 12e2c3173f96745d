"""Lee's ten rules, each worked by hand. The states have slopes 3, 6, 12 and 30, oldest first."""

import numpy as np
import pytest
from pytest import approx

from forecasting.engine.forecast import forecast
from forecasting.engine.points import point_forecast
from tests.helpers import event, points, spec


@pytest.mark.parametrize(
    ("rule", "lengths", "slope"),
    [
        (1, [2, 4], 30),
        (2, [2, 3], 2 * 30 / 3 + 12 / 3),
        (3, [3, 2], 30 / 3 + 2 * 12 / 3),
        (4, [2, 2, 2], (30 + 12 + 6) / 3),
        (5, [4, 1], 12),
        (6, [2, 3, 1], 2 * 12 / 3 + 6 / 3),
        (7, [3, 2, 1], 12 / 3 + 2 * 6 / 3),
        (8, [2, 2, 2, 1], (12 + 6 + 3) / 3),
        (9, [5, 1, 1, 1, 1], 0),
        (10, [2, 2], 0),
    ],
)
def test_each_rule(rule, lengths, slope):
    values, tags = [], []
    for length, step in zip(lengths, [1, 3, 6, 12, 30][-len(lengths) :], strict=True):
        tags += [event(str(2010 + len(values)), "step")] if values else []
        values += list(1000 * 2 ** len(tags) + step * np.arange(length))
    for given in (tags, []):  # the jumps are large, so the threshold finds the same states
        found = point_forecast(spec(values, "rule-based", given), 2)
        assert found.fit.parameters["rule"] == rule
        assert found.point == approx([values[-1] + slope, values[-1] + 2 * slope])


def test_the_threshold_is_a_setting():
    values = [100, 102, 104, 106, 126]
    assert points(values, "rule-based") == approx([128])
    assert points(values, "rule-based", threshold=0.2) == approx([132.5])


def test_last_and_smoothed_differences():
    assert points([100, 110, 130, 136], "last-difference") == [142]
    assert points([100, 110, 130, 136], "smoothed-difference", alpha=0.5) == [136 + 10.5]
    assert points(
        [100, 110, 130, 400], "last-difference", events=[event("2013", "step")]
    ) == approx([420])


def test_a_short_steady_state_is_warned_about():
    found = forecast(spec([1, 2, 3, 4, 5, 6, 20, 21], "trend", [event("2016", "step")]), 1)
    assert "has 2 years; Lee found that an accurate forecast needs 6" in found.notes[-1]
