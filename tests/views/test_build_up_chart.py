"""The waterfall from the model's forecast to the final one."""

from pytest import approx

from forecasting.analysis.series import SeriesStudy
from forecasting.views.event_views import build_up_chart
from tests.helpers import event, project, series


def test_the_waterfall_of_an_abolished_tax_ends_at_nil():
    abolition = event("2013", "step", amount=-100, percent=True)
    ended = project(series([100] * 3), choices={"VAT": {"method": "naive"}}, events=[abolition])
    bars = build_up_chart(SeriesStudy.of(ended, "VAT").forecast(1), "2013").traces
    assert [bar.y[0] for bar in bars] == approx([100, -100, 0])
