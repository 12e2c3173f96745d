"""A driver's path: what a scenario makes of it, and how it goes on when it has hardly any past."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from forecasting.core.events import MOST_YEARS
from forecasting.core.overrides import Override
from forecasting.engine.central import central
from forecasting.engine.prepare import bridged
from forecasting.engine.task import Task
from forecasting.methods.auto.method import Auto
from forecasting.methods.registry import make_method

_FEWEST_YEARS = 3  # for a driver's own past to give its pace


def at_the_outlooks_pace(task: Task) -> Task:
    """With next to no past, years that the outlook leaves out grow at its average rate."""
    series = task.series
    is_short = len(series) < _FEWEST_YEARS * series.calendar.per_year
    if not (is_short and task.overrides and isinstance(task.method, Auto)):
        return task
    levels = series.by_year().figures
    changes = []
    for item in task.overrides:
        if item.growth:
            changes.append(np.log1p(item.value / 100))
            levels[item.year] = levels.get(item.year - 1, np.nan) * (1 + item.value / 100)
            continue
        known = [year for year, level in levels.items() if level > 0]
        if known and item.value > 0:
            changes.append(np.log(item.value / levels[max(known)]) / (item.year - max(known)))
        levels[item.year] = item.value
    if not changes or not np.isfinite(changes).all():
        return task
    return task.using(make_method("growth", {"rate": 100 * float(np.expm1(np.mean(changes)))}))


def under_paths(task: Task, baseline: Task, paths: Iterable[Override]) -> Task:
    """The driver in a scenario whose lasting `paths` change some years.

    The later years that the baseline states keep their growth, so that they do not fall back.
    Projections that are stored as figures move likewise.
    """
    own = {path.year: path for path in paths}
    series = task.series
    calendar = series.calendar
    for year, path in sorted(own.items()):
        years = series.by_year()
        wanted = years.at(year - 1) * (1 + path.value / 100) if path.growth else path.value
        if years.at(year) > 0 and not np.isnan(wanted):
            later = np.array(series.periods) >= calendar.periods_of(year)[0]
            factors = np.where(later, wanted / years.at(year), 1)
            series = replace(series, values=series.values * factors)
    following = {item.year for item in task.overrides if item.year > min(own) and not item.growth}
    if series != task.series:  # the changed figures would otherwise change its own forecast
        first = calendar.fiscal_year(series.end + 1)
        following |= set(range(first, first + MOST_YEARS))
    following -= own.keys()
    overrides = {item.year: item for item in task.overrides}
    if following:
        point = central(baseline, calendar.periods_of(max(following))[-1] - series.end).point
        years = bridged(baseline.series).extended(point).by_year()
        for year in (year for year in following if years.at(year - 1) > 0):
            rate = 100 * (years.at(year) / years.at(year - 1) - 1)
            overrides[year] = own[min(own)].but(year=year, value=rate, growth=True)
    ordered = tuple(overrides[year] for year in sorted(overrides))
    method = baseline.method if isinstance(task.method, Auto) else task.method
    return replace(task, series=series, method=method, overrides=ordered)
