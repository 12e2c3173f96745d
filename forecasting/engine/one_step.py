"""How far a method missed each period of its own history."""

from contextlib import suppress

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import fitted
from forecasting.engine.spec import LineSpec


def one_step_errors(spec: LineSpec) -> Floats:
    """The model's residuals; for one without fitted values, its errors when refitted each period."""
    result = point_forecast(spec, 1)
    history = result.history
    predicted = result.fit.fitted
    if predicted is None:
        predicted = np.full(len(history), np.nan)
        for stop in range(max(history.season, 2), len(history))[-72:]:
            with suppress(UnsuitableError):
                predicted[stop] = fitted(spec.method, history.part(0, stop), 1).mean[0]
    return np.where(history.known, history.values - predicted, np.nan)
