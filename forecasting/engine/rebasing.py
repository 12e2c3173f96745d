"""Past tests in today's money: a new currency or base is no miss of the forecasts before it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.series import Series
from forecasting.engine.prepare import prepare
from forecasting.engine.restating import on_new_base
from forecasting.engine.spec import LineSpec


def _factors(line: LineSpec) -> dict[int, float]:
    """By the first month of each new base."""
    if not any(event.kind == "rebasing" for event in line.events):
        return {}
    calendar = line.series.calendar
    return {
        calendar.first_month(link.event.onset(calendar)): 1 + link.amount / 100
        for link in prepare(line.series, line.events).links
        if link.event.kind == "rebasing"
    }


@dataclass(frozen=True)
class Rebasing:
    """`factors` has, by the first period of each new base, what earlier figures are multiplied by."""

    factors: dict[int, float]

    @classmethod
    def of(cls, spec: LineSpec) -> Self:
        """A sum has the new bases that all its lines of the time share."""
        calendar = spec.series.calendar
        lines = [(line.series, _factors(line)) for line in spec.lines]
        factors = {}
        for month in {month for _, own in lines for month in own}:
            running = [
                own.get(month, np.nan)
                for series, own in lines
                if month in own or series.start < series.calendar.containing(month) <= series.end
            ]
            if not np.isnan(running).any():
                factors[calendar.containing(month)] = float(np.median(running))
        return cls(factors)

    def figures(self, series: Series) -> Series:
        for onset, factor in self.factors.items():
            series = on_new_base(series, onset, factor)
        return series

    def scale(self, then: LineSpec, horizon: int) -> Floats:
        """What the forecast of an earlier specification is multiplied by. It may have had notice."""
        calendar = then.series.calendar
        announced = {
            calendar.containing(own.first_month(event.onset(own)))
            for line in then.lines
            for own in [line.series.calendar]
            for event in line.events
            if event.kind == "rebasing"
        }
        periods = then.series.end + 1 + np.arange(horizon)
        scale = np.ones(horizon)
        for onset, factor in self.factors.items():
            if onset > then.series.end:
                scale[(periods < onset) | (onset not in announced)] *= factor
        return scale
