"""One row of the budget through time: its outturns, and the formula that carries it on."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import PATHS
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.model.formulas import Edges, Formula, Value

Status = Literal["outturn", "estimate", "forecast"]
RowKind = Literal["total", "line", "memo", "stock", "level", "rate"]


@dataclass(frozen=True, eq=False)
class Figure(Formula):
    """Nothing is worked out until it is asked for, and then only once.

    `ahead` are the periods that are forecast. The formula fills those that have no outturn, and
    for a figure with no `outturns` at all, such as a share of GDP, the past too.
    """

    name: str
    calendar: Calendar
    unit: str
    ahead: range
    define: Callable[[], Formula]
    outturns: Series | None = None
    estimated: frozenset[int] = frozenset()  # past periods that are not outturns
    kind: RowKind = "line"
    depth: int = 0
    _values: dict[tuple[int, bool], Value] = field(default_factory=dict, init=False)

    @cached_property
    def formula(self) -> Formula:
        return self.define()

    def is_given(self, period: int) -> bool:
        """Whether the period is past, so that the formula does not apply."""
        if self.outturns is None:
            return False
        return period < self.ahead.start or not math.isnan(self.outturns.at(period))

    def evaluate(self, period: int, paths: bool) -> Value:
        if self.outturns is not None and self.is_given(period):
            return self.outturns.at(period)
        if (period, paths) not in self._values:
            if self.kind == "stock":  # in order, as fifty years of a recurrence would nest too deep
                for earlier in range(self.ahead.start, period):
                    self.evaluate(earlier, paths)
            self._values[period, paths] = self.formula.evaluate(period, paths)
        return self._values[period, paths]

    def over(self, periods: Iterable[int]) -> Floats:
        return np.array([self.at(period) for period in periods], float)

    @property
    def point(self) -> Floats:
        return self.over(self.ahead)

    def during(self, ahead: range) -> "Figure":
        """The same figure, with other periods as those ahead."""
        return replace(self, ahead=ahead, define=lambda: self.formula)

    def paths(self, period: int) -> Floats:
        return np.broadcast_to(self.evaluate(period, True), PATHS)

    def edges(self, periods: list[int], level: float) -> Edges:
        return self.band(level, periods)

    def band(self, level: float = 80, periods: Iterable[int] | None = None) -> Edges:
        """By default over the periods ahead. It holds the point, and an outturn's is the outturn."""
        wanted = list(self.ahead if periods is None else periods)
        low, high = np.tile(self.over(wanted), (2, 1))
        if places := [at for at, period in enumerate(wanted) if not self.is_given(period)]:
            below, above = self.formula.edges([wanted[at] for at in places], level)
            low[places], high[places] = (
                np.minimum(below, low[places]),
                np.maximum(above, high[places]),
            )
        return low, high

    def range_at(self, period: int, level: float = 80) -> tuple[float, float]:
        (low,), (high,) = self.band(level, [period])
        return float(low), float(high)
