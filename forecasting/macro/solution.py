"""Solve a model period by period with Newton's method, for many paths at once."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, say_as
from forecasting.core.validated import Record
from forecasting.macro.equations import CLOCK, Model, parse
from forecasting.macro.estimation import Data, Estimates, Estimator
from forecasting.macro.expressions import Variable, evaluate

_ROUNDS = 60  # of Newton's method, at most
_CLOSE = 1e-11  # a path has settled once its step is this small a share of its size
_NUDGE = 1e-6  # the share by which a variable is moved to measure a slope
_SINGULAR = 1e8  # the condition number above which equations contradict or repeat each other
_HALVINGS = 12  # of one step, at most
_MOST_UNSOLVED = 0.05  # the share of paths that may fail before the model is refused


class AddFactor(Record):
    """Judgement added to the right side of one equation, over a run of fiscal years.

    With `percent`, the variable is instead that many per cent above what its equation gives.
    """

    variable: str = Field(title=say("Equation of"))
    first_year: int = Field(title=say("From year"))
    last_year: int = Field(title=say("To year"))
    amount: float = Field(title=say_as("amount to add to an equation", "Add"))
    percent: bool = False

    @model_validator(mode="after")
    def _leaves_something(self) -> Self:
        if self.percent:
            multiplier(self.amount)
        return self

    def covers(self, calendar: Calendar, periods: range) -> Flags:
        years = np.array([calendar.fiscal_year(period) for period in periods])
        return (self.first_year <= years) & (years <= self.last_year)


def multiplier(percent: float) -> float:
    if percent <= -100:
        raise FiscastError(say("A variable cannot fall by 100% or more. Give a smaller fall."))
    return 1 + percent / 100


class MacroModel(Record):
    equations: str = ""
    estimator: Estimator = "3sls"
    add_factors: tuple[AddFactor, ...] = ()
    template: str = ""  # that the equations were last written from
    matches: tuple[tuple[str, str], ...] = ()  # its variables, each with its series

    @model_validator(mode="after")
    def _parses(self) -> Self:
        explained = parse(self.equations).endogenous if self.equations else []
        for factor in self.add_factors:
            if factor.variable not in explained:
                raise FiscastError(
                    say(
                        "“{variable}” has an add factor but no equation. Remove the add factor "
                        "first.",
                        variable=factor.variable,
                    )
                )
        return self

    def additions(self, calendar: Calendar, periods: range) -> dict[str, Floats]:
        added = dict[str, Floats]()
        for factor in (each for each in self.add_factors if not each.percent):
            inside = factor.covers(calendar, periods)
            added[factor.variable] = added.get(factor.variable, 0.0) + factor.amount * inside
        return added

    def multipliers(self, calendar: Calendar, periods: range) -> dict[str, Floats]:
        times = dict[str, Floats]()
        for factor in (each for each in self.add_factors if each.percent):
            own = np.where(factor.covers(calendar, periods), multiplier(factor.amount), 1.0)
            times[factor.variable] = times.get(factor.variable, 1.0) * own
        return times


def clock(calendar: Calendar, periods: range) -> dict[str, Floats]:
    return {CLOCK: np.array(periods) / calendar.per_year}


def _newton(gaps: Callable[[Floats], Floats], guess: Floats) -> Floats:
    """Rows are paths, and `gaps` takes a stack of guesses too. An unsettled path comes back as NaN."""
    count = guess.shape[1]
    scale = np.maximum(np.abs(guess), 1e-6 * np.abs(guess).max(initial=0) + 1e-12)
    with np.errstate(all="ignore"):
        for _ in range(_ROUNDS):
            tried = gaps(guess + _NUDGE * scale * np.eye(count + 1, count)[:, None])
            gap = tried[-1]  # the only one not nudged
            slopes = np.moveaxis((tried[:-1] - gap) * (1 / _NUDGE), 0, 2)
            sizes = np.abs(slopes).max(axis=2)
            slopes = slopes / sizes[..., None]
            gap = gap / sizes
            broken = ~np.isfinite(slopes).all(axis=(1, 2))
            slopes[broken] = np.eye(count)
            broken |= np.linalg.cond(slopes) > _SINGULAR
            slopes[broken] = np.eye(count)
            move = np.linalg.solve(slopes, gap[..., None])[..., 0] * scale
            for _ in range(_HALVINGS):  # shorten a step that leaves the domain of a log or a power
                if not (outside := ~np.isfinite(gaps(guess - move)).all(axis=1) & ~broken).any():
                    break
                move[outside] /= 2
            guess = np.where(broken[:, None], np.nan, guess - move)
            scale = np.maximum(scale, np.abs(guess))
            if not (unsettled := (np.abs(move) > _CLOSE * scale).any(axis=1) & ~broken).any():
                break
    return np.where(unsettled[:, None], np.nan, guess)


def _check_known(model: Model, data: Data, at: int, label: Callable[[int], str]) -> None:
    for variable in model.predetermined:
        if at < variable.lag or np.isnan(data[variable.name][:, at - variable.lag]).all():
            raise UnsuitableError(
                say(
                    "The model needs “{variable}” for {period}. Give it, or start later.",
                    variable=variable.name,
                    period=label(at - variable.lag),
                )
            )


def solve(
    model: Model,
    estimates: Estimates,
    data: Data,
    first: int,
    label: Callable[[int], str],
    additions: Mapping[str, Floats],
    dynamic: bool = True,
    held: Data | None = None,
    multipliers: Mapping[str, Floats] | None = None,
) -> dict[str, Floats]:
    """Solve from position `first` to the data's end; the result has one row per path.

    A dynamic solution feeds its own results into the lags, and a static one uses the actual
    figures. `data` and `additions` may have a row per path. Where `held` has a figure for a
    variable, that takes the place of its equation. `multipliers` scale what an equation gives.
    """
    length = len(data[CLOCK])
    names = model.endogenous
    paths = max(len(np.atleast_2d(values)) for values in (*data.values(), *additions.values()))
    solved = {
        name: np.array(np.broadcast_to(values, (paths, length))) for name, values in data.items()
    }
    lags = solved if dynamic else {name: values.copy() for name, values in solved.items()}
    for at in range(first, length):
        _check_known(model, lags, at, label)

        def gaps(guess: Floats, at: int = at) -> Floats:
            def look_up(variable: Variable, explained: str = "") -> Floats:
                if not variable.lag and variable.name in names:
                    value = guess[..., names.index(variable.name)]
                    if multipliers and variable.name == explained and explained in multipliers:
                        return value / float(multipliers[explained][at])
                    return value
                return lags[variable.name][:, at - variable.lag]

            misses = np.empty_like(guess)
            for row, equation in enumerate(model.equations):
                constant, *weights = estimates.coefficients.get(equation.variable, (0.0, 1.0))
                right = sum(
                    (
                        w * evaluate(t, look_up)
                        for w, (_, t) in zip(weights, equation.terms, strict=True)
                    ),
                    np.array(constant),
                )
                added = (
                    additions[equation.variable][..., at] if equation.variable in additions else 0
                )
                left = evaluate(equation.left, partial(look_up, explained=equation.variable))
                misses[..., row] = left - right - added
                if held and not np.isnan(figure := held[equation.variable][at]):
                    misses[..., row] = guess[..., row] - figure
            return misses

        before = np.column_stack([solved[name][:, max(at - 1, 0)] for name in names])
        settled = _newton(gaps, np.where(np.isnan(before) | (before == 0), 1.0, before))
        if np.isnan(settled).any(axis=1).mean() > _MOST_UNSOLVED:
            raise UnsuitableError(
                say(
                    "The model does not solve for {period}: its equations contradict or repeat "
                    "each other, or lead to the log of a negative figure. Check the identities "
                    "and any shocks.",
                    period=label(at),
                )
            )
        for row, name in enumerate(names):
            solved[name][:, at] = settled[:, row]
    return {name: solved[name][:, first:] for name in names}
