"""What a method is given, what it returns, and what it must declare."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.events import Kind
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, say_as
from forecasting.core.series import Nature, Side
from forecasting.core.transforms import Transform, back, forward
from forecasting.core.validated import Record, labelled
from forecasting.core.words import short_number


def _listed(value: Any) -> Any:
    return value.strip("()[] ").replace(",", " ").split() if isinstance(value, str) else value


FROM_TEXT = BeforeValidator(_listed)  # lets a list setting be typed as "0,1,1"
Weight = Annotated[float | None, Field(ge=0, le=1)]

# Parameters that several methods report. One that is not a setting is named by a phrase.
CHANGE = say_as("fitted parameter", "change")
CONSTANT = say_as("fitted parameter", "constant")
DRIFT = say_as("fitted parameter", "drift")
SLOPE = say_as("fitted parameter", "slope")


@dataclass(frozen=True, eq=False)
class Economy:
    """What a line may follow. Both arrays begin with its history.

    `index` is the logarithm of the economy's level, NaN where it is not known, and runs on past the
    history. `balance_gaps` is how far the budget's balance stood below its own average.
    """

    followed: Literal["gdp", "prices", "budget"]
    index: Floats
    balance_gaps: Floats
    side: Side | None = None
    has_outlook: bool = False  # whether somebody has stated any of its path past the history
    is_one_of_many: bool = False  # whether the line follows a budget of which it is a small part

    @cached_property
    def identity(self) -> tuple[object, ...]:
        return (
            self.followed,
            self.side,
            self.has_outlook,
            self.is_one_of_many,
            self.index.tobytes(),
            self.balance_gaps.tobytes(),
        )

    def since(self, first: int) -> "Economy":
        return replace(self, index=self.index[first:], balance_gaps=self.balance_gaps[first:])

    def by_year(self, places: range, season: int) -> "Economy":
        """The economy by year, for the whole years among these positions."""
        stop = places.start + len(places) // season * season
        index = self.index[places.start : stop].reshape(-1, season).mean(axis=1)
        gaps = self.balance_gaps[places.start + season - 1 :: season]
        return replace(self, index=index, balance_gaps=gaps)

    def covers(self, count: int) -> bool:
        """Whether the index is known at the end of a history of `count` periods, and after it."""
        return len(self.index) > count and not np.isnan(self.index[count - 1 : count + 1]).any()

    def ahead(self, count: int, horizon: int) -> Floats:
        """The index after a history of `count` periods. Past its end, it keeps its last pace."""
        known = self.index[count - 1 :]
        known = known[~np.isnan(known)]
        extra = np.arange(1, max(horizon + 1 - len(known), 0) + 1)
        return np.concatenate([known[1:], known[-1] + (known[-1] - known[-2]) * extra])[:horizon]

    def filled(self, length: int, season: int) -> Floats:
        """The first `length` levels, carried back before the first known one at its early pace."""
        first = int(np.isnan(self.index).argmin())
        known = np.concatenate(
            [self.index[first : first + 1], self.ahead(first + 1, length + season)]
        )
        pace = (known[season] - known[0]) / season
        return np.concatenate([known[0] - pace * np.arange(first, 0, -1), known])[:length]


@dataclass(frozen=True, eq=False)
class History:
    """A series made ready for fitting: events are taken out and no figure is missing.

    `known` is false where the engine filled a figure in; a method leaves those out where it can.
    `jumps` are positions whose change from the period before says nothing about the slope.
    `breaks` are the positions at which a new steady state begins.
    `settled` are those inside a tagged steady state, where no other is to be looked for.
    `drivers` begin with the history and run on past it. `policy` lists the policy steps that were
    taken out, as positions and amounts. `is_economy` marks GDP, prices and the like themselves.
    `driver_scales` turn each driver's figures into the line's scale, such as billions into millions.
    """

    values: Floats
    known: Flags
    calendar: Calendar
    start: int
    jumps: tuple[int, ...] = ()
    breaks: tuple[int, ...] = ()
    drivers: dict[str, Floats] = field(default_factory=dict)
    policy: tuple[tuple[int, float], ...] = ()
    nature: Nature = "flow"
    economy: Economy | None = None
    is_economy: bool = False
    settled: tuple[int, ...] = ()
    driver_scales: tuple[tuple[str, float], ...] = ()

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        figures = self.values.tobytes(), self.known.tobytes()
        drivers = tuple((name, values.tobytes()) for name, values in self.drivers.items())
        kind = self.calendar, self.nature, self.is_economy, self.economy and self.economy.identity
        return (
            *figures,
            *kind,
            self.start,
            self.jumps,
            self.breaks,
            self.settled,
            drivers,
            self.policy,
            self.driver_scales,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, History) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __len__(self) -> int:
        return len(self.values)

    def part(self, first: int, stop: int) -> "History":
        """The positions from `first` up to, but not including, `stop`."""
        jumps, breaks, settled = (
            tuple(at - first for at in places if first < at < stop)
            for places in (self.jumps, self.breaks, self.settled)
        )
        values = self.values[first:stop]
        known = self.known[first:stop]
        drivers = {name: path[first:] for name, path in self.drivers.items()}
        policy = tuple((max(at - first, 0), amount) for at, amount in self.policy if at < stop)
        return History(
            values,
            known,
            self.calendar,
            self.start + first,
            jumps,
            breaks,
            drivers,
            policy,
            self.nature,
            self.economy and self.economy.since(first),
            self.is_economy,
            settled,
            self.driver_scales,
        )

    def driver(self, name: str, horizon: int) -> Floats:
        """A driver over the history and `horizon` more periods; past its path it stays level."""
        path = self.drivers[name][: len(self) + horizon]
        return np.pad(path, (0, len(self) + horizon - len(path)), mode="edge")

    def policy_effect(self) -> Floats:
        effect = np.zeros(len(self))
        for position, amount in self.policy:
            effect[position:] += amount
        return effect

    @property
    def periods(self) -> range:
        return range(self.start, self.start + len(self))

    @property
    def season(self) -> int:
        return self.calendar.per_year

    def with_values(self, values: Floats) -> "History":
        return replace(self, values=values)


@dataclass(frozen=True)
class Fit:
    """A method's result.

    `fitted` holds one-step predictions of the history, NaN where there is none. `covariance`
    is that of the forecast errors, on the transformed scale, if the model has one, and
    `degrees` its degrees of freedom. With `in_logs` the errors are normal in logarithms, and the
    covariance is theirs times the means.
    """

    mean: Floats
    fitted: Floats | None = None
    parameters: dict[str, float] = field(default_factory=dict)
    covariance: Floats | None = None
    degrees: float = np.inf
    sides: Floats | None = None  # two rows that stretch the errors below and above the mean
    notes: tuple[str, ...] = ()
    members: dict[str, Floats] = field(default_factory=dict)  # the forecasts that were blended
    timings: Floats | None = None  # rows: the ways in which a lump may fall among the periods
    in_logs: bool = False


class Method(Record):
    """A method with its settings. Forms and `--set` options are made from the fields."""

    name: ClassVar[str]
    title: ClassVar[str]
    when: ClassVar[str]
    absorbs: ClassVar[tuple[Kind, ...]] = ()  # past events that its own figures already allow for
    adds_steps: ClassVar[bool] = False  # its definition takes a step for an amount

    transform: Transform = Field(
        "none",
        title=say_as("noun", "Transform"),
        description=say("Helps when the swings grow with the level."),
        json_schema_extra=labelled(
            {
                "none": say_as("transform", "None"),
                "log": say_as("transform", "Log"),
                "square-root": say("Square root"),
                "cube-root": say("Cube root"),
            }
        ),
    )

    def shortest(self, season: int) -> int:
        """The fewest figures that the method can work with."""
        return 1

    def objection(self, history: History) -> str | None:
        """Why the method cannot run on this history, as a sentence beginning “It”; else None."""
        return None

    @abstractmethod
    def fit(self, history: History, horizon: int) -> Fit: ...

    @property
    def model_bands(self) -> bool:
        """Whether bands should come from `Fit.covariance` and not from past errors."""
        return False

    def run(self, history: History, horizon: int) -> Fit:
        """Check that the history suits the method, then transform, fit and transform back."""
        have = int(history.known.sum())
        needed = self.shortest(history.season)
        if len(history) < needed or have < min(needed, 3):
            have = len(history) if len(history) < needed else have
            length = history.calendar.count(needed)
            raise self.refusal(
                say("It needs at least {length}, and has {number}.", length=length, number=have)
            )
        lowest = history.values.min()
        if self.transform == "log" and lowest <= 0:
            raise self.refusal(say("It needs every figure above zero for the log transform."))
        if self.transform == "square-root" and lowest < 0:
            raise self.refusal(
                say("It needs figures that are not negative for the square-root transform.")
            )
        history = self.transformed(history)
        if objection := self.objection(history):
            raise self.refusal(objection)
        fit = self.fit(history, horizon)
        if not np.abs(fit.mean).max() < 1e60:
            raise self.refusal(say("It gives no finite forecast for these figures."))
        if self.transform == "none":
            return fit
        fitted = None if fit.fitted is None else back(fit.fitted, self.transform)
        members = {name: back(mean, self.transform) for name, mean in fit.members.items()}
        return replace(fit, mean=back(fit.mean, self.transform), fitted=fitted, members=members)

    @property
    def driver_names(self) -> tuple[str, ...]:
        """The series whose past and future it needs."""
        return ()

    @property
    def companion_names(self) -> tuple[str, ...]:
        """The series whose past alone it can use."""
        return ()

    @property
    def follows_economy(self) -> bool:
        """Whether it is given `History.economy`, where the project has one."""
        return False

    def ordinary(self, history: History) -> History:
        """The history as the method adjusts it, both for fitting and for measuring its errors."""
        return history

    def in_the_past(self) -> "Method":
        """The method without whatever it has been told about today, for use at an earlier origin."""
        return self

    def transformed(self, history: History) -> History:
        if self.transform == "none":
            return history
        return history.with_values(forward(history.values, self.transform))

    def variations(self, history: History, fit: Fit) -> dict[str, "Method"]:
        """The method with each numeric setting nudged down and up, for the reliability check."""
        nudged = {}
        for name, declared in type(self).model_fields.items():
            value = fit.parameters.get(name, getattr(self, name))
            if isinstance(value, int | float) and not isinstance(value, bool):
                if isinstance(value, int) or "%" in (declared.title or ""):
                    nudge = 1.0
                else:
                    nudge = value / 2 if name == "threshold" else 0.1
                for moved in (value - nudge, value + nudge):
                    rounded = short_number(float(f"{moved:.3g}"))
                    label = say("{setting} at {value}", setting=declared.title, value=rounded)
                    with suppress(FiscastError):
                        nudged[label] = self.but(**{name: moved})
        return nudged

    def refusal(self, reason: str) -> UnsuitableError:
        return UnsuitableError(say("{method}: {reason}", method=self.title, reason=reason))


def needs_season(history: History) -> str | None:
    return say("It needs monthly or quarterly figures.") if history.season == 1 else None


def needs_positive(history: History) -> str | None:
    return say("It needs every figure above zero.") if history.values.min() <= 0 else None


def steps(horizon: int) -> Floats:
    return np.arange(1.0, horizon + 1)


def lagged(values: Floats, lag: int = 1) -> Floats:
    return np.concatenate([np.full(min(lag, len(values)), np.nan), values[:-lag]])
