"""How closely a model solved over the past follows what happened."""

import numpy as np

from forecasting.core.arrays import Floats


def mean_miss(actual: Floats, solved: Floats) -> float:
    """The mean absolute error, over the periods that have an outturn."""
    return float(np.nanmean(np.abs(actual - solved)))
