"""A driver's path: how it goes on when it has hardly any past."""

import numpy as np

from forecasting.engine.spec import LineSpec
from forecasting.methods.auto.method import Auto
from forecasting.methods.registry import make_method

_FEWEST_YEARS = 3  # for a driver's own past to give its pace


def at_the_outlooks_pace(spec: LineSpec) -> LineSpec:
    """With next to no past, years that the outlook leaves out grow at its average rate."""
    series = spec.series
    is_short = len(series) < _FEWEST_YEARS * series.calendar.per_year
    if not (is_short and spec.overrides and isinstance(spec.method, Auto)):
        return spec
    levels = series.by_year().figures
    changes = []
    for item in spec.overrides:
        if item.growth:
            changes.append(np.log1p(item.value / 100))
            levels[item.year] = levels.get(item.year - 1, np.nan) * (1 + item.value / 100)
            continue
        known = [year for year, level in levels.items() if level > 0]
        if known and item.value > 0:
            changes.append(np.log(item.value / levels[max(known)]) / (item.year - max(known)))
        levels[item.year] = item.value
    if not changes or not np.isfinite(changes).all():
        return spec
    return spec.using(make_method("growth", {"rate": 100 * float(np.expm1(np.mean(changes)))}))
