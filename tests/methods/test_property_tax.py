from pytest import approx

from forecasting.engine.points import point_forecast
from tests.helpers import project, series, spec_for


def test_the_property_tax_allows_for_the_change_in_market_value():
    settings = {
        "driver": "Value",
        "rate": 2,
        "assessment_ratio": 25,
        "collection": 95,
        "value_change": 2,
    }
    lines = series([47] * 4), series([10_000] * 5, name="Value", side="driver")
    whole = project(*lines, choices={"VAT": {"method": "rate-base", "settings": settings}})
    assert point_forecast(spec_for(whole, "VAT"), 1).point == approx(
        [10_000 * 0.25 * 0.02 * 0.95 * 1.02]
    )
