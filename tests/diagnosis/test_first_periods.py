"""Periods lost to differencing are not taken for events."""

from forecasting.analysis.diagnosis.suggestions import suggestions
from tests.helpers import seasonal, series


def test_a_differenced_models_first_periods_are_not_flagged():
    values = 1000 + seasonal()
    values[40] += 200
    suggested = suggestions(series(values, "2010-01"), (), 0.1)
    assert [item.period for item in suggested] == [2010 * 12 + 40]
