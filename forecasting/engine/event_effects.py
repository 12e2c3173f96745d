"""What events do to a line's past and to its forecast."""

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec

_UNCHANGED = 1e-4  # a figure that the events move by a smaller share counts as the same


def without_events(spec: LineSpec) -> Floats:
    """The counterfactual where it departs from the figures, and a period either side; else NaN."""
    ordinary = prepare(spec.series, spec.events).counterfactual
    differs = ~np.isclose(ordinary, spec.series.values, rtol=_UNCHANGED)
    near = np.convolve(differs, np.ones(3))[1:-1] > 0
    return np.where(near, ordinary, np.nan)
