"""The waterfall from the model's forecast to the final one."""

from pytest import approx

from forecasting.engine.forecast import forecast
from forecasting.views.event_views import build_up_chart
from tests.helpers import event, spec


def test_the_waterfall_of_an_abolished_tax_ends_at_nil():
    ended = spec([100] * 3, "naive", [event("2013", "step", amount=-100, percent=True)])
    bars = build_up_chart(forecast(ended, 1), "2013").traces
    assert [bar.y[0] for bar in bars] == approx([100, -100, 0])
