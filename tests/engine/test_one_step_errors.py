"""Errors one period ahead."""

import numpy as np

from forecasting.engine.one_step import one_step_errors
from forecasting.views.diagnostic_views import residual_views
from tests.helpers import seasonal, spec

AIRLINE = {"order": "0,1,1", "seasonal": "0,1,1"}


def test_a_differenced_models_first_periods_are_not_scored_or_charted():
    job, lost = spec(1000 + seasonal(), "arima", start="2010-01", **AIRLINE), 1 + 12
    for errors in (one_step_errors(job), residual_views(job)[0][0].traces[0].y):
        assert np.isnan(errors).tolist() == [True] * lost + [False] * (72 - lost)
        assert (
            np.nanmax(np.abs(errors)) < 20
        )  # the noise is 2; a start from zero would miss by 1,100
