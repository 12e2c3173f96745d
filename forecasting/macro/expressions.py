"""Arithmetic over series, as a tree that is only ever walked by the code here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats

OPERATIONS: dict[str, Callable[..., Floats]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power,
    "negate": np.negative, "log": np.log, "exp": np.exp,
}  # fmt: skip


@dataclass(frozen=True)
class Variable:
    name: str
    lag: int = 0


@dataclass(frozen=True)
class Operation:
    symbol: str
    parts: tuple["Expression", ...]


Expression = float | Variable | Operation


def lagged(expression: Expression, lag: int) -> Expression:
    if isinstance(expression, Variable):
        return Variable(expression.name, expression.lag + lag)
    if isinstance(expression, Operation):
        return Operation(expression.symbol, tuple(lagged(part, lag) for part in expression.parts))
    return expression


def variables(expression: Expression) -> Iterator[Variable]:
    if isinstance(expression, Variable):
        yield expression
    elif isinstance(expression, Operation):
        for part in expression.parts:
            yield from variables(part)


def size(expression: Expression) -> int:
    return 1 + sum(map(size, expression.parts)) if isinstance(expression, Operation) else 1


def evaluate(expression: Expression, look_up: Callable[[Variable], Floats]) -> Floats:
    """Evaluate an expression. An impossible step, such as log(-1), gives NaN or infinity."""

    def value(part: Expression) -> Floats:
        if isinstance(part, Operation):
            return OPERATIONS[part.symbol](*map(value, part.parts))
        return look_up(part) if isinstance(part, Variable) else np.array(part)

    with np.errstate(all="ignore"):
        return value(expression)
