"""A line explained by its drivers: a regression, or a rate times a base (the PER annex 3.2.1.14–16, Lee II)."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from forecasting.core.arrays import Flags, Floats
from forecasting.core.phrases import say, say_as, say_counted
from forecasting.methods.contract import Fit, History, Method, lagged, needs_positive
from forecasting.methods.trend import ModelBands, exponentiated, least_squares, seasonal_dummies

NEEDS_DRIVER = say("It needs a driver, such as GDP or the tax's base.")
DRIVER = Field(
    None, title=say_as("of a tax", "Base"), description=say("The driver that the line follows.")
)
INTERCEPT = say_as("term of a regression", "Constant")
_TREND = say("Trend")


@dataclass(frozen=True)
class Design:
    """A regression laid out: `columns` run on through the forecast, and `usable` marks the rows fitted."""

    target: Floats
    usable: Flags
    columns: dict[str, Floats]

    @property
    def matrix(self) -> Floats:
        return np.column_stack(list(self.columns.values()))

    @classmethod
    def of(cls, target: Floats, known: Flags, columns: dict[str, Floats]) -> "Design":
        missing = np.isnan(
            np.column_stack([target, *(column[: len(target)] for column in columns.values())])
        )
        return cls(target, known & ~missing.any(axis=1), columns)

    def objection(self) -> str | None:
        past = self.matrix[: len(self.target)][self.usable]
        count = len(self.columns)
        if len(past) <= count:
            return say_counted(
                "It needs over {count} period in which the line and its drivers all have figures, and has {number}.",
                "It needs over {count} periods in which the line and its drivers all have figures, and has {number}.",
                count,
                number=len(past),
            )
        if (
            np.linalg.matrix_rank(past / np.maximum(np.abs(past).max(axis=0), 1e-300), tol=1e-9)
            < count
        ):
            return say(
                "It cannot tell its terms apart: a driver is constant, or follows from the others."
            )
        return None

    def fit(self) -> Fit:
        scale = np.nanmax(np.abs(self.matrix), axis=0)  # so that the drivers' units cannot matter
        fit = least_squares(self.target, self.usable, self.matrix / scale, list(self.columns))
        return replace(
            fit,
            parameters={k: v / s for (k, v), s in zip(fit.parameters.items(), scale, strict=True)},
        )

    def residuals(self, fit: Fit) -> Floats:
        """The fit's residuals, with NaN in the rows that were not fitted."""
        assert fit.fitted is not None
        return np.where(self.usable, self.target - fit.fitted, np.nan)


def season_columns(history: History, length: int) -> dict[str, Floats]:
    dummies = seasonal_dummies(history.start, length, history.season).T
    return {history.calendar.part_name(part): dummy for part, dummy in enumerate(dummies, 1)}


def positive_drivers(history: History, names: tuple[str, ...]) -> str | None:
    for name in names:
        if (history.drivers[name] <= 0).any():
            return say("It needs “{driver}” to be above zero.", driver=name)
    return None


@lru_cache(maxsize=1024)
def _term(driver: str, lag: int) -> str:
    if lag:
        return say("“{driver}”, lag {lag}", driver=driver, lag=lag)
    return say("“{name}”", name=driver)


class Regression(ModelBands):
    name = "regression"
    title = say("Regression on drivers")
    when = say("For a line that several drivers explain together, such as GDP and population.")

    drivers: Annotated[
        tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)
    ] = Field((), title=say("Drivers"))
    lags: int = Field(
        0,
        ge=0,
        le=24,
        title=say("Lags"),
        description=say("Earlier periods of each driver to include too."),
    )
    logs: bool = Field(
        False,
        title=say("In logarithms"),
        description=say("The coefficients are then elasticities."),
    )
    trend: bool = Field(False, title=say("Time trend"))
    seasonal: bool = Field(True, title=say("Seasonal terms"))

    @model_validator(mode="before")
    @classmethod
    def _takes_one_driver_too(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {"drivers" if key == "driver" else key: value for key, value in given.items()}

    @property
    def driver_names(self) -> tuple[str, ...]:
        return self.drivers

    def design(self, history: History, horizon: int) -> Design:
        length = len(history) + horizon
        columns = {INTERCEPT: np.ones(length)} | (
            {_TREND: np.arange(1.0, length + 1)} if self.trend else {}
        )
        for name in self.drivers:
            values = history.driver(name, horizon)
            values = np.log(values) if self.logs else values
            columns[_term(name, 0)] = values
            columns |= {_term(name, k): lagged(values, k) for k in range(1, self.lags + 1)}
        columns |= season_columns(history, length) if self.seasonal else {}
        return Design.of(
            np.log(history.values) if self.logs else history.values, history.known, columns
        )

    def objection(self, history: History) -> str | None:
        if not self.drivers:
            return NEEDS_DRIVER
        in_logs = self.logs and (needs_positive(history) or positive_drivers(history, self.drivers))
        return in_logs or self.design(history, 0).objection()

    def fit(self, history: History, horizon: int) -> Fit:
        fit = self.design(history, horizon).fit()
        return exponentiated(fit) if self.logs else fit


class RateBase(Method):
    """Receipts = levy × collection factor × change in market value, the levy being base × assessment ratio × rate, paid over two years."""

    name = "rate-base"
    title = say("Rate times base")
    when = say(
        "For a tax with a known rate and base, such as a property tax, or one paid partly in arrears."
    )
    # The rate and the latest collections already reflect these.
    absorbs = ("step", "slope", "steady-state")

    driver: str | None = DRIVER
    rate: float | None = Field(
        None,
        ge=0,
        title=say("Rate, %"),
        description=say("Blank uses the effective rate of recent years."),
    )
    assessment_ratio: float = Field(
        100,
        gt=0,
        title=say("Assessment ratio, %"),
        description=say("The share of market value that is taxed."),
    )
    collection: float | None = Field(
        None,
        ge=0,
        title=say("Collection factor, %"),
        description=say("Receipts as a share of the levy. Blank uses that of recent years."),
    )
    value_change: float = Field(
        0,
        gt=-100,
        title=say("Change in market value, %"),
        description=say(
            "During a year, from new buildings, sales and appeals. It goes with a collection factor."
        ),
    )
    past_rate: float | None = Field(
        None,
        gt=0,
        title=say("Rate until now, %"),
        description=say("Give it if the rate is changing."),
    )
    paid_same_year: float = Field(
        100,
        ge=0,
        le=100,
        title=say("Paid in the same year, %"),
        description=say("The rest is paid the next year."),
    )
    years: int = Field(3, ge=1, title=say("Recent years averaged"))

    @property
    def driver_names(self) -> tuple[str, ...]:
        return (self.driver,) if self.driver else ()

    def in_the_past(self) -> "RateBase":
        changing = self.past_rate and self.rate is not None
        return self.but(rate=self.past_rate, past_rate=None) if changing else self

    def _due(self, history: History, horizon: int) -> Floats:
        """The levy that falls due in cash each period."""
        rates = np.full(len(history) + horizon, 100.0 if self.rate is None else self.rate)
        rates[: len(history)] = (
            self.past_rate if self.past_rate and self.rate is not None else rates[0]
        )
        name = str(self.driver)
        base = history.driver(name, horizon) * dict(history.driver_scales).get(name, 1.0)
        levy = base * self.assessment_ratio / 100 * rates / 100
        now = self.paid_same_year / 100
        return now * levy + (1 - now) * lagged(levy, history.season) if now < 1 else levy

    def _factors(self, history: History) -> Floats:
        """Receipts over the levy in each month or quarter, averaged over the recent years that have both."""
        due = self._due(history, 0)
        season = history.season
        ratios = np.where(
            history.known & (due > 0), history.values / np.where(due > 0, due, 1), np.nan
        )
        recent = [
            part[~np.isnan(part)][-self.years :]
            for part in (ratios[at::season] for at in range(season))
        ]
        return np.array([part.mean() if len(part) else np.nan for part in recent])

    def shortest(self, season: int) -> int:
        return season

    def objection(self, history: History) -> str | None:
        if self.driver is None:
            return NEEDS_DRIVER
        if self.transform != "none" or (self.rate is None and self.collection is not None):
            return say("It takes no transform, and a collection factor only together with a rate.")
        if self.value_change and self.collection is None:
            return say(
                "It takes a change in market value only with a collection factor, as recent years' has it already."
            )
        if self.collection is None and np.isnan(self._factors(history)).any():
            return say(
                "It needs a full year in which both the line and its base are known, the base above zero."
            )
        return None

    def fit(self, history: History, horizon: int) -> Fit:
        factors = (
            self._factors(history) if self.collection is None else np.array([self.collection / 100])
        )
        receipts = self._due(history, horizon) * np.resize(factors, len(history) + horizon)
        receipts *= 1 + self.value_change / 100
        parameters = {"rate" if self.rate is None else "collection": 100 * float(factors.mean())}
        return Fit(receipts[len(history) :], receipts[: len(history)], parameters)
