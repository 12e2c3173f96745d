"""Estimate a model's equations by OLS, 2SLS or 3SLS."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError, unknown
from forecasting.core.phrases import say, say_counted
from forecasting.macro.equations import CLOCK, Equation, Model
from forecasting.macro.expressions import Expression, Variable, evaluate, variables

Estimator = Literal["3sls", "2sls", "ols"]
Data = Mapping[str, Floats]  # series over the same periods, NaN where unknown
_NEGLIGIBLE = 1e-9  # a singular value of scaled columns that counts as zero


def column(expression: Expression, data: Data) -> Floats:
    length = len(data[CLOCK])

    def look_up(variable: Variable) -> Floats:
        return np.concatenate([np.full(variable.lag, np.nan), data[variable.name]])[:length]

    values = evaluate(expression, look_up) * np.ones(length)
    return np.where(np.isfinite(values), values, np.nan)


def _no_series(equation: Equation, name: str, given: Data) -> UnsuitableError:
    reason = unknown("There is no series “{name}”.", name, given)
    return UnsuitableError(say("Line {line}: {reason}", line=equation.line, reason=reason))


def completed(model: Model, given: Data) -> dict[str, Floats]:
    """The data, with any variable that it lacks worked out from its identity."""
    data = dict(given)
    waiting = [e for e in model.equations if e.variable not in given]
    while ready := [
        e
        for e in waiting
        if not e.estimated
        and e.left == Variable(e.variable)
        and all(v.name in data for v in e.used[1:])
    ]:
        data |= {equation.variable: column(equation.terms[0][1], data) for equation in ready}
        waiting = [equation for equation in waiting if equation not in ready]
    for equation in model.equations:
        for name in (
            v.name for v in equation.used if v.name not in data and v.name not in model.endogenous
        ):
            raise _no_series(equation, name, given)
    for equation in waiting:
        raise _no_series(equation, equation.variable, given)
    return data


def _simultaneous(model: Model) -> set[str]:
    """Endogenous variables, less those whose identity rests on predetermined ones alone."""
    names = set(model.endogenous)
    while settled := {
        e.variable
        for e in model.equations
        if e.variable in names
        and not e.estimated
        and not any(v.name in names and not v.lag for v in variables(e.terms[0][1]))
    }:
        names -= settled
    return names


def _instruments(model: Model) -> list[Expression]:
    """Every predetermined term, and every exogenous or lagged variable of the other terms."""
    inside = _simultaneous(model)
    instruments = list[Expression]()
    for equation in model.equations:
        for _, term in equation.terms:
            given = [v for v in variables(term) if v.lag or v.name not in inside]
            instruments += (
                [term] if equation.estimated and given == list(variables(term)) else given
            )
    return list(dict.fromkeys(instruments))


def _basis(columns: Floats) -> Floats:
    """Orthonormal columns that span the given ones."""
    left, sizes, _ = np.linalg.svd(
        columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300), full_matrices=False
    )
    return left[:, sizes > _NEGLIGIBLE * sizes[0]]


@dataclass(frozen=True)
class Estimates:
    """Coefficients (the constant first), their errors and residuals, by explained variable."""

    coefficients: dict[str, Floats]
    errors: dict[str, Floats]
    residuals: dict[str, Floats]
    spare_instruments: dict[str, int]


def _check(equation: Equation, design: Floats, instruments: Floats | None) -> None:
    place = {"line": equation.line, "variable": equation.variable}
    rows, count = design.shape
    if rows <= count + 1:
        raise UnsuitableError(
            say_counted(
                "Line {line} (“{variable}”) has too many coefficients ({coefficients}) for only "
                "{count} usable period. "
                "Drop terms, or check for gaps and for logs of figures below zero.",
                "Line {line} (“{variable}”) has too many coefficients ({coefficients}) for only "
                "{count} usable periods. "
                "Drop terms, or check for gaps and for logs of figures below zero.",
                rows,
                coefficients=count,
                **place,
            )
        )
    if _basis(design).shape[1] < count:
        raise UnsuitableError(
            say(
                "Line {line} (“{variable}”) has a term that is constant or a combination of the "
                "others. Remove it.",
                **place,
            )
        )
    if instruments is None:
        return
    if instruments.shape[1] >= rows:
        raise UnsuitableError(
            say(
                "Line {line} (“{variable}”): there are as many instruments as periods "
                "({periods}). Use OLS, or a smaller model.",
                periods=rows,
                **place,
            )
        )
    if _basis(instruments.T @ design).shape[1] < count:
        raise UnsuitableError(
            say(
                "Line {line} (“{variable}”) is not identified: the rest of the model has too few "
                "exogenous or lagged variables to stand in for its endogenous terms. Add one "
                "elsewhere, drop a term, or use OLS.",
                **place,
            )
        )


def _least_squares(target: Floats, design: Floats) -> tuple[Floats, Floats]:
    """The coefficients, and their standard errors if the target's errors have a variance of 1."""
    inverse = np.linalg.pinv(design)
    return inverse @ target, np.linalg.norm(inverse, axis=1)


def _fit(
    system: dict[str, Floats], instruments: Floats | None, joint: bool
) -> dict[str, tuple[Floats, Floats]]:
    """Coefficients and their errors, from tables of a target and its terms.

    It is written out because backtests call it so often; the tests hold it to R and linearmodels.
    As the instruments are orthonormal, 2SLS is least squares on the tables' coordinates in them.
    """
    seen = [table if instruments is None else instruments.T @ table for table in system.values()]
    fits = {}
    residuals = []
    for (name, table), part in zip(system.items(), seen, strict=True):
        coefficients, errors = _least_squares(part[:, 0], part[:, 1:])
        residuals.append(table[:, 0] - table[:, 1:] @ coefficients)
        fits[name] = (
            coefficients,
            errors * np.linalg.norm(residuals[-1]) / np.sqrt(len(table) - len(coefficients)),
        )
    directions, sizes, _ = np.linalg.svd(np.array(residuals), full_matrices=False)
    if not joint or (sizes > _NEGLIGIBLE).sum() < len(fits):  # as when an equation fits exactly
        return fits
    # 3SLS: mix the equations so that their errors are uncorrelated, and fit them as one.
    mixing = directions / sizes * np.sqrt(len(residuals[0]))
    mixed = [np.kron(weights[:, None], part) for weights, part in zip(mixing, seen, strict=True)]
    together = _least_squares(
        np.sum([part[:, 0] for part in mixed], axis=0), np.hstack([part[:, 1:] for part in mixed])
    )
    ends = np.cumsum([part.shape[1] - 1 for part in seen])[:-1]
    by_equation = zip(*(np.split(values, ends) for values in together), strict=True)
    return dict(zip(system, by_equation, strict=True))


def estimate(model: Model, data: Data, estimator: Estimator) -> Estimates:
    """Estimate every equation, on the periods in which all terms and instruments are known."""
    equations = [e for e in model.equations if e.estimated]
    ones = np.ones(len(data[CLOCK]))
    if model.yearly and (np.diff(data[CLOCK]) < 1).any():
        raise UnsuitableError(say("The model works on years, and this series is not yearly."))
    if not equations:
        return Estimates({}, {}, {}, {})
    tables = {
        e.variable: np.column_stack(
            [column(e.left, data), ones, *(column(t, data) for _, t in e.terms)]
        )
        for e in equations
    }
    given = np.column_stack(
        [ones, *(column(term, data) for term in _instruments(model) if estimator != "ols")]
    )
    sample = ~np.isnan(np.hstack([given, *tables.values()])).any(axis=1)
    if model.last:
        sample[np.flatnonzero(sample)[: -model.last]] = False
    instruments = None if estimator == "ols" or not sample.any() else _basis(given[sample])
    system = {}
    scales = {}
    for equation in equations:
        table = tables[equation.variable][sample]
        _check(equation, table[:, 1:], instruments)
        scale = np.maximum(np.abs(table).max(axis=0), 1e-300)  # so that the unit cannot matter
        system[equation.variable] = table / scale
        scales[equation.variable] = scale[0] / scale[1:]
    fits = _fit(system, instruments, estimator == "3sls")
    coefficients = {name: fit[0] * scales[name] for name, fit in fits.items()}
    return Estimates(
        coefficients,
        {name: fit[1] * scales[name] for name, fit in fits.items()},
        {
            name: np.where(sample, table[:, 0] - table[:, 1:] @ coefficients[name], np.nan)
            for name, table in tables.items()
        },
        {}
        if instruments is None
        else {name: instruments.shape[1] - len(terms) for name, terms in coefficients.items()},
    )
