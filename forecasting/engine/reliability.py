"""The annex's step 5: how far the forecast moves when the parameters and the sample are varied."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.measures import ratio
from forecasting.core.phrases import say
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec


@dataclass(frozen=True)
class Reliability:
    point: Floats
    variants: dict[str, Floats]
    shifts: dict[str, float]  # of the whole horizon, in per cent

    @property
    def largest(self) -> float:
        return max(
            (abs(shift) for shift in self.shifts.values() if not np.isnan(shift)), default=np.nan
        )


def reliability(spec: LineSpec, horizon: int) -> Reliability:
    chosen = point_forecast(spec, horizon)
    label = spec.series.calendar.label
    history = chosen.history
    count = len(chosen.history)
    runs = {
        name: (method, history)
        for name, method in spec.method.variations(history, chosen.fit).items()
    }
    for first in dict.fromkeys([count // 4, count // 2]):
        if first:
            name = say("Only the figures from {period}", period=label(history.start + first))
            runs[name] = spec.method, history.part(first, count)
    if count > 1:
        runs[say("Without the latest figure")] = spec.method, history.part(0, count - 1)
    means = {say("Only “{method}”", method=name): mean for name, mean in chosen.fit.members.items()}
    for name, (method, sample) in runs.items():
        behind = history.start + count - sample.start - len(sample)
        with suppress(UnsuitableError):
            means[name] = method.run(sample, horizon + behind).mean[behind:]
    lowest = 0 if spec.series.never_negative else -np.inf
    added = sum((effect.values for effect in chosen.effects), chosen.baseline - chosen.fit.mean)
    variants = {name: np.maximum(mean + added, lowest) for name, mean in means.items()}
    size = float(np.abs(chosen.point).sum())
    shifts = {
        name: 100 * ratio(float((point - chosen.point).sum()), size)
        for name, point in variants.items()
    }
    return Reliability(chosen.point, variants, shifts)
