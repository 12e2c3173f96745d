"""Bands from a method's own errors at earlier origins."""

from contextlib import suppress

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Spread
from forecasting.core.measures import mean
from forecasting.engine.central import Central, fitted
from forecasting.engine.task import Task

REACH = {1: 5, 4: 8, 12: 24}  # steps ahead at which errors are measured
_PRIOR = 0.1  # with no record, errors are taken to be this share of the level


def model_spread(task: Task, found: Central) -> Spread:
    covariance = found.fit.covariance
    assert covariance is not None
    scale = np.sqrt(np.diag(covariance))
    safe = np.where(scale > 0, scale, 1)
    correlation = covariance / np.outer(safe, safe)
    np.fill_diagonal(correlation, 1)
    return Spread(scale, correlation, found.fit.degrees, task.method.transform)


def spread(task: Task, found: Central) -> Spread:
    history = found.history
    season, outturns = history.season, np.where(history.known, history.values, np.nan)
    growth = np.sqrt(1 + np.arange(max(len(found.point), REACH[season])) / season)
    errors = [_PRIOR * np.mean(np.abs(history.values[-season:]))]
    for stop in range(len(history) - 1, 0, -max(season // 4, 1))[:12]:
        with suppress(FiscastError):
            past = fitted(task.method, history.part(0, stop), REACH[season]).mean
            later = outturns[stop : stop + len(past)]
            errors.append(mean(((later - past[: len(later)]) / growth[: len(later)]) ** 2) ** 0.5)
    errors, growth = [error for error in errors if error == error], growth[: len(found.point)]
    shared = 0.4 + 0.6 * np.eye(len(growth))
    return Spread(np.sqrt(np.mean(np.square(errors))) * growth, shared, degrees=4)
