"""Is a difference in errors more than chance?"""

from typing import NamedTuple

import numpy as np
import scipy

from forecasting.core.arrays import Floats

FEWEST = 5  # cases; with fewer, the record cannot tell
LEVEL = 0.05
_ROUNDING = 1e-24  # a variance this small beside the squared mean is rounding error


class Difference(NamedTuple):
    mean: float
    statistic: float
    p_value: float  # two-sided

    @property
    def clear(self) -> bool:
        return self.p_value < LEVEL


def diebold_mariano(gaps: Floats, overlap: int = 1) -> Difference:
    """Whether differences in loss, in order of time, average zero.

    Forecasts `overlap` steps ahead share errors, so the variance takes in that many
    autocovariances, with Bartlett's weights. It has Harvey, Leybourne and Newbold's small-sample
    correction, with which an overlap of 1 gives the paired t-test.
    """
    count = len(gaps)
    if count < FEWEST:
        return Difference(float(gaps.mean()) if count else np.nan, np.nan, np.nan)
    mean = float(gaps.mean())
    overlap = min(max(overlap, 1), count // 2)
    centred = gaps - mean
    terms = (2 * (1 - k / overlap) * centred[k:] @ centred[:-k] for k in range(1, overlap))
    variance = (centred @ centred + sum(terms)) / count**2
    if variance <= _ROUNDING * mean**2:
        return Difference(mean, np.nan, 0.0 if mean else 1.0)
    correction = (count + 1 - 2 * overlap + overlap * (overlap - 1) / count) / count
    statistic = mean * float(np.sqrt(correction / variance))
    return Difference(mean, statistic, float(2 * scipy.special.stdtr(count - 1, -abs(statistic))))


def paired(gaps: Floats) -> Difference:
    return diebold_mariano(gaps, 1)
