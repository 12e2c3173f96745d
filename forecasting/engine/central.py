"""The central forecast of one task, before any band."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import Effect
from forecasting.engine.prepare import Prepared, prepare
from forecasting.engine.task import Task
from forecasting.methods.contract import Fit, History, Method


@dataclass(frozen=True)
class Central:
    prepared: Prepared
    fit: Fit
    effects: tuple[Effect, ...]
    point: Floats


@lru_cache(maxsize=16384)
def fitted(method: Method, history: History, horizon: int) -> Fit:
    """Remembered, because the bands at neighbouring origins need the same earlier fits."""
    return method.run(history, horizon)


def central(task: Task, horizon: int) -> Central:
    series = task.series
    prepared = prepare(series, task.events)
    fit = fitted(task.method, prepared.history, horizon)
    ahead = range(series.end + 1, series.end + 1 + horizon)
    effects = tuple(
        Effect(impact.event.name(series.calendar), impact.amount * shape)
        for impact in prepared.impacts
        if (shape := impact.event.shape(series.calendar, ahead)).any()
    )
    point = sum((effect.values for effect in effects), fit.mean)
    return Central(prepared, fit, effects, np.maximum(point, 0) if series.never_negative else point)
