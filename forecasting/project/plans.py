"""What the user decides about the future: overrides, assumptions, scenarios and fiscal limits."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.overrides import Override
from forecasting.core.periods import parse_code
from forecasting.core.phrases import say, say_as
from forecasting.core.validated import Amount, Name, Record, labelled

BASELINE = "Baseline"


class Assumption(Record):
    """A figure that forecasts rest on. Its `effect` on each of `series` uses value × factor:

    `growth` is the series' growth in per cent a year; `level` moves it by that percentage from
    `period` on; `setting` is the method's setting of that name.
    """

    name: Name
    category: Literal["economic", "population", "policy", "administrative"] = Field(
        "economic",
        title=say("Kind"),
        json_schema_extra=labelled(
            {
                "economic": say_as("kind of assumption", "Economic"),
                "population": say_as("kind of assumption", "Population"),
                "policy": say_as("kind of assumption", "Policy"),
                "administrative": say_as("kind of assumption", "Administrative"),
            }
        ),
    )
    value: Amount
    unit: str = ""
    source: str = ""
    effect: Literal["none", "growth", "level", "setting"] = "none"
    series: tuple[str, ...] = ()
    factor: Amount = 1
    period: str | None = None
    setting: str = ""

    @model_validator(mode="after")
    def _says_where_it_applies(self) -> Self:
        if self.effect != "none" and not self.series:
            raise FiscastError(say("Choose the series that depend on “{name}”.", name=self.name))
        if self.effect == "level":
            parse_code(self.period or "")
        if self.effect == "setting" and not self.setting:
            raise FiscastError(say("Choose the setting that “{name}” gives.", name=self.name))
        return self


ShockKind = Literal["growth", "inflation", "interest", "depreciation", "liability"]


class Shock(NamedTuple):
    title: str
    size: float  # the one that a click gives
    unit: str


SHOCKS: dict[ShockKind, Shock] = {
    "growth": Shock(say("Lower growth"), -2, say("points of GDP growth, for one year")),
    "inflation": Shock(say("Higher inflation"), 3, say("points of inflation, for one year")),
    "interest": Shock(
        say("Higher interest rates"), 2, say("points on the effective rate, for good")
    ),
    "depreciation": Shock(say("A depreciation"), 30, say("% dearer foreign currency")),
    "liability": Shock(say("A contingent liability"), 5, say("% of GDP added to the debt")),
}


# Whether automatic forecasts of spending move with real growth. They always move with prices.
SpendingFollows = Literal["outlook", "always", "never"]


class Scenario(Record):
    """Changes laid over the baseline, which they never alter.

    `shocks` begin in the first forecast year. `spending_follows` is an exception to the
    project's setting of whether spending follows growth.
    """

    name: Name
    measures: tuple[Event, ...] = ()
    assumptions: dict[str, Amount] = Field(default_factory=dict)
    paths: tuple[Override, ...] = ()
    shocks: dict[ShockKind, Annotated[float, Field(gt=-100, le=10_000)]] = Field(
        default_factory=dict
    )
    spending_follows: bool | None = None

    @model_validator(mode="after")
    def _has_sized_measures(self) -> Self:
        if any(measure.amount is None for measure in self.measures):
            raise FiscastError(say("A scenario's measure or shock needs an amount."))
        return self


class Limits(Record):
    """Amounts are in the budget's unit, and a deficit is a positive number."""

    deficit_ceiling: Amount = Field(0, title=say("Deficit ceiling"))
    deficit_target: Amount = Field(0, title=say("Deficit target"))
    confidence: float = Field(80, ge=1, le=99, title=say("Confidence, %"))
    opening_debt: Amount | None = Field(None, title=say("Debt at the last year-end"))
    opening_debt_year: int | None = Field(
        None, ge=1600, le=2300, title=say("The year of that debt")
    )
    repayments: Amount = Field(0, title=say("Debt falling due each year"))


Rate = Annotated[float, Field(gt=-100, le=10_000)]


class DebtAssumption(Record):
    """What the user sets for one fiscal year. A rate holds until another is set."""

    year: int = Field(ge=1600, le=2300)
    domestic_rate: Rate | None = Field(None, title=say("Interest on domestic debt, %"))
    foreign_rate: Rate | None = Field(None, title=say("Interest on foreign debt, %"))
    depreciation: Rate | None = Field(None, title=say("Depreciation, %"))
    other_flows: Amount | None = Field(None, title=say("Other flows that add to the debt"))
    foreign_share: float | None = Field(
        None, ge=0, le=100, title=say("Foreign share at the year's end, %")
    )


RuleKind = Literal["deficit", "primary-deficit", "debt", "spending-growth"]


class Rule(Record):
    """A ceiling: in per cent of GDP or in the budget's unit, and for growth in per cent a year."""

    kind: RuleKind
    limit: Amount
    of_gdp: bool = True
    from_year: int | None = Field(None, ge=1600, le=2300)
