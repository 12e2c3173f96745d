"""A series described: its moments, and how much differencing makes it stationary."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from forecasting.analysis.diagnosis.significance import Outcome, unit_root_tests
from forecasting.core.arrays import Floats
from forecasting.methods.contract import History

_NORMAL_KURTOSIS = 3  # pandas gives the excess over this


def moments(values: Floats, groups: Sequence[str]) -> pd.DataFrame:
    """A row for each group: count, mean, std, min, max, skewness and kurtosis."""
    grouped = pd.Series(values).groupby(list(groups))
    table = grouped.agg(["count", "mean", "std", "min", "max"])
    return table.assign(skewness=grouped.skew(), kurtosis=grouped.kurt() + _NORMAL_KURTOSIS)


def differenced(history: History) -> list[Floats]:
    """The levels, their changes and, for months and quarters, those changes year on year."""
    changes = np.diff(history.values)
    stages = [history.values, changes]
    if history.season > 1:
        stages.append(changes[history.season :] - changes[: -history.season])
    return stages


def unit_roots_by_stage(history: History) -> list[list[Outcome]]:
    """The tests of each stage of `differenced`. Only the levels are allowed a trend."""
    return [
        unit_root_tests(values, trend=at == 0) for at, values in enumerate(differenced(history))
    ]
