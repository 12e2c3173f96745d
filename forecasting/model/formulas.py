"""The closed set of formulas from which every figure is made.

A formula gives a number for a period, or with `paths` a value for each simulated path. Path
number n is the same future in every formula, so sums and ratios keep their correlation.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import PATHS, band_edges

Value: TypeAlias = float | Floats
Edges: TypeAlias = tuple[Floats, Floats]


def band_of(paths: Floats, level: float) -> Edges:
    low, high = np.quantile(paths, band_edges(level), axis=0, method="hazen")
    return low, high


class Formula(ABC):
    @abstractmethod
    def evaluate(self, period: int, paths: bool) -> Value: ...

    def at(self, period: int) -> float:
        """The outturn or the point forecast; NaN if there is neither."""
        return float(self.evaluate(period, False))

    def edges(self, periods: list[int], level: float) -> Edges:
        """The ends of its range in each period."""
        columns = [np.broadcast_to(self.evaluate(period, True), PATHS) for period in periods]
        return band_of(np.column_stack(columns), level)

    def __add__(self, other: "Formula") -> "Sum":
        return Sum(((1.0, self), (1.0, other)))

    def __sub__(self, other: "Formula") -> "Sum":
        return Sum(((1.0, self), (-1.0, other)))

    def __rmul__(self, weight: float) -> "Sum":
        return Sum(((weight, self),))

    def __mul__(self, other: "Formula") -> "Product":
        return Product(self, other)

    def __truediv__(self, other: "Formula") -> "Ratio":
        return Ratio(self, other)


@dataclass(frozen=True, eq=False)
class Assumed(Formula):
    """A figure that the budget takes as given. `varied` turns it into its paths, if it has a range."""

    value: Callable[[int], float]
    varied: Callable[[int, float], Value] | None = None

    def evaluate(self, period: int, paths: bool) -> Value:
        value = self.value(period)
        return self.varied(period, value) if paths and self.varied else value


def constant(value: float) -> Assumed:
    return Assumed(lambda _: value)


@dataclass(frozen=True, eq=False)
class Sum(Formula):
    """Each term has a weight, for its sign and its scale."""

    terms: tuple[tuple[float, Formula], ...]

    @classmethod
    def of(cls, terms: Iterable[tuple[float, Formula]]) -> "Sum":
        return cls(tuple(terms))

    def evaluate(self, period: int, paths: bool) -> Value:
        total: Value = 0.0
        for weight, term in self.terms:
            total = total + weight * term.evaluate(period, paths)
        return total


@dataclass(frozen=True, eq=False)
class Product(Formula):
    one: Formula
    other: Formula

    def evaluate(self, period: int, paths: bool) -> Value:
        return self.one.evaluate(period, paths) * self.other.evaluate(period, paths)


@dataclass(frozen=True, eq=False)
class Ratio(Formula):
    """It is `otherwise` where the denominator is not above zero."""

    numerator: Formula
    denominator: Formula
    otherwise: float = np.nan

    def evaluate(self, period: int, paths: bool) -> Value:
        below = self.denominator.evaluate(period, paths)
        above = self.numerator.evaluate(period, paths)
        return np.where(below > 0, above / np.where(below > 0, below, 1), self.otherwise)


@dataclass(frozen=True, eq=False)
class Lag(Formula):
    """Its figure for the period before."""

    of: Formula

    def evaluate(self, period: int, paths: bool) -> Value:
        return self.of.evaluate(period - 1, paths)


@dataclass(frozen=True, eq=False)
class NotBelowZero(Formula):
    of: Formula

    def evaluate(self, period: int, paths: bool) -> Value:
        return np.maximum(self.of.evaluate(period, paths), 0.0)


@dataclass(frozen=True, eq=False)
class Where(Formula):
    """One formula in the given periods, and another in the rest."""

    periods: Container[int]
    then: Formula
    otherwise: Formula

    def evaluate(self, period: int, paths: bool) -> Value:
        return (self.then if period in self.periods else self.otherwise).evaluate(period, paths)
