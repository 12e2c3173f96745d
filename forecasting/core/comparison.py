"""Is a difference in errors more than chance?"""

from typing import NamedTuple

import numpy as np
import scipy

from forecasting.core.arrays import Floats

FEWEST = 5  # cases; with fewer, the record cannot tell
LEVEL = 0.05
_ROUNDING = 1e-24  # a variance this small beside the squared mean is rounding error
_ANGLES = 200  # points of a smooth integral


class Difference(NamedTuple):
    mean: float
    statistic: float
    p_value: float  # two-sided

    @property
    def clear(self) -> bool:
        return self.p_value < LEVEL


def _chance_by_overlap(statistic: float, count: int, overlap: int, correction: float) -> float:
    """The exact chance of so large a statistic, if each gap sums `overlap` normal surprises.

    The event is that a quadratic form with one positive root is above zero, and Craig's formula
    for the normal tail makes that a single integral.
    """
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    shared = np.maximum(1 - lags / overlap, 0)  # the gaps' correlation, and Bartlett's weights
    centring = np.eye(count) - 1 / count
    form = correction - statistic**2 * centring @ shared @ centring
    root = np.linalg.cholesky(shared)
    roots = np.linalg.eigvalsh(root.T @ form @ root)
    others = np.maximum(-roots[:-1] / roots[-1], 0)
    sines = np.sin((np.arange(_ANGLES) + 0.5) * np.pi / (2 * _ANGLES)) ** 2
    return float(np.exp(-np.log1p(others / sines[:, None]).sum(axis=1) / 2).mean())


def diebold_mariano(gaps: Floats, overlap: int = 1) -> Difference:
    """Whether differences in loss, in order of time, average zero.

    Forecasts `overlap` steps ahead share errors, so the variance takes in that many
    autocovariances, with Bartlett's weights. It has Harvey, Leybourne and Newbold's small-sample
    correction, with which an overlap of 1 gives the paired t-test. With more, Student's t would
    still reject twice too often on short records, so the p-value is that of the overlap itself.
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
    p_value = float(2 * scipy.special.stdtr(count - 1, -abs(statistic)))
    if overlap > 1:
        p_value = max(p_value, _chance_by_overlap(statistic, count, overlap, correction))
    return Difference(mean, statistic, p_value)


def paired(gaps: Floats) -> Difference:
    return diebold_mariano(gaps, 1)
