"""The review's model hears of an event when it was announced, and no sooner."""

import pandas as pd
import pytest

import forecasting


def model_error(values, **tag):
    """The error of "same as last period" for 2014, forecast at the end of June 2013."""
    scores = forecasting.review_accuracy(
        pd.DataFrame({"series": "VAT", "period": range(2010, 2015), "value": values}),
        pd.DataFrame([{"series": "VAT", "period": 2014, "made": "2013-06", "value": 1}]),
        method="naive",
        events=pd.DataFrame([{"series": "VAT"} | tag]),
    )
    return scores.set_index("forecaster").loc["model", "me"]


@pytest.mark.parametrize(
    ("known", "forecast"), [("2013-05", 135), ("2013-06", 135), ("2013-07", 100), (None, 100)]
)
def test_a_coming_step_counts_from_the_month_of_its_announcement(known, forecast):
    error = model_error([100, 100, 100, 100, 150], period=2014, kind="step", amount=35, known=known)
    assert error == pytest.approx(150 - forecast)


@pytest.mark.parametrize(("known", "forecast"), [("2013-06", 100), ("2013-07", 160)])
def test_a_past_windfall_is_taken_out_only_once_it_is_known_to_be_one(known, forecast):
    values = [100, 100, 160, 100, 100]
    error = model_error(values, period=2012, kind="one-off", amount=60, known=known)
    assert error == pytest.approx(100 - forecast)
