"""The method of a group or total where another forecast takes it as a driver. Nobody chooses it."""

import numpy as np

from forecasting.core.phrases import say
from forecasting.methods.auto.method import Auto
from forecasting.methods.contract import Fit, History, Method


class SumOfLines(Auto):
    """Its lines are its drivers. In past tests it has none, and is forecast from its own past."""

    name = "sum"
    title = say("Sum of its lines")
    when = say("For a group or total: each line under it is forecast, and they are added up.")

    weights: tuple[tuple[str, float], ...] = ()

    @property
    def driver_names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.weights)

    def in_the_past(self) -> Method:
        return SumOfLines()

    def fit(self, history: History, horizon: int) -> Fit:
        if not self.weights:
            return super().fit(history, horizon)
        lines = [history.driver(name, horizon)[-horizon:] for name in self.driver_names]
        return Fit(np.array([weight for _, weight in self.weights]) @ np.nan_to_num(lines))
