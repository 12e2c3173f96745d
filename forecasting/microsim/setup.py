"""All that is saved of a microsimulation: the column mapping, the laws and the totals, never a record."""

from typing import Literal, Self

from pydantic import Field, model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, say_as
from forecasting.core.validated import Record, labelled
from forecasting.microsim.amending import amended
from forecasting.microsim.tax_law import Law, TaxRate

# The fields of `Microsim` that name a column which most records lack.
RARE_ROLES = ("stratum", "filer", "status", "earlier_status", "spending", "household_size")


class Income(Record):
    column: str = Field(title=say("Income (column)"))
    growth: float | None = Field(
        None, gt=-100, le=1000, title=say("Growth a year, % (blank follows the economy)")
    )


class ColumnGrowth(Record):
    """The growth rate of a column that is not an income."""

    column: str = Field(title=say("Column"))
    growth: float = Field(gt=-100, le=1000, title=say("Growth a year, %"))


class Target(Record):
    """The number of taxpayers in a year, in all or with one status. Later years keep its proportions."""

    year: int = Field(title=say("Year"))
    status: str | None = Field(None, title=say("Status (blank is everyone)"))
    count: float = Field(gt=0, title=say_as("of people, households or companies", "Number"))


class Transition(Record):
    """The yearly chance of moving. Whoever does not move stays."""

    origin: str = Field(title=say("From status"))
    destination: str = Field(title=say("To status"))
    chance: TaxRate = Field(title=say("Chance a year, %"))


class YearResult(Record):
    year: int = Field(title=say("Year"))
    baseline: float = Field(title=say("Current law"))
    reform: float = Field(title=say("Reform"))
    baseline_error: float = Field(title=say("Standard error, current law"))
    reform_error: float = Field(title=say("Standard error, reform"))
    change_error: float = Field(title=say("Standard error of the change"))

    @property
    def change(self) -> float:
        return self.reform - self.baseline


class Microsim(Record):
    made_up: bool = Field(False, title=say("Made-up records"))
    weight: str | None = Field(
        None,
        title=say_as("of a record in a sample", "Weight"),
        description=say("How many people, households or companies a record stands for."),
    )
    stratum: str | None = Field(None, title=say("Sampling stratum"))
    filer: str | None = Field(
        None, title=say("Files a return"), description=say("1 or yes; the others are non-filers.")
    )
    status: str | None = Field(
        None, title=say("Status"), description=say("Such as employed or retired.")
    )
    earlier_status: str | None = Field(
        None,
        title=say("Status a year before"),
        description=say("From a panel, to estimate transitions."),
    )
    incomes: tuple[Income, ...] = Field((), title=say("Incomes"))
    growths: tuple[ColumnGrowth, ...] = Field((), title=say("Other columns with their own growth"))
    spending: str | None = Field(
        None, title=say("Total spending"), description=say("Blank adds up the items in the laws.")
    )
    household_size: str | None = Field(
        None,
        title=say("People in the household"),
        description=say("Deciles then rank by amount per head."),
    )
    rank_by: Literal["income", "spending"] = Field(
        "income",
        title=say("Deciles and rates by"),
        json_schema_extra=labelled({"income": say("Income"), "spending": say("Spending")}),
        description=say("Spending, where no income is listed."),
    )
    year: int = Field(2024, ge=1900, le=2200, title=say("Fiscal year of the records"))
    years: int = Field(3, ge=0, le=20, title=say("Years ahead"))
    taxpayer_growth: float = Field(0, gt=-100, le=100, title=say("Growth in numbers a year, %"))
    collections: float | None = Field(
        None,
        gt=0,
        title=say("Actual collections in that year, in whole currency units"),
        description=say("Results are scaled to match."),
    )
    targets: tuple[Target, ...] = Field((), title=say("Target counts"))
    transitions: tuple[Transition, ...] = Field((), title=say("Yearly moves between statuses"))
    baseline: Law = Field(Law(), title=say("Current law"))
    reform: Law = Field(Law(), title=say("Reform"))
    template: Law | None = Field(None, title=say("Made-up law that the current law started from"))
    drawn_in: TaxRate = Field(0, title=say("Non-filers that the reform draws in, %"))
    elasticity: float = Field(
        0,
        ge=0,
        le=5,
        title=say("Taxable-income elasticity"),
        description=say("0 leaves behaviour out; 0.25 is a common figure."),
    )
    fixed_budgets: bool = Field(
        False,
        title=say("Households spend the same after a reform"),
        description=say("Otherwise they buy the same quantities, and pay the whole change in tax."),
    )
    results: tuple[YearResult, ...] = Field((), title=say("Revenue by year"))

    @property
    def sources(self) -> tuple[str, ...]:
        """The columns that add up to income, each once."""
        return tuple(dict.fromkeys(income.column for income in self.incomes))

    @property
    def counted(self) -> Phrase:
        """What the records stand for, as a heading."""
        of_households = self.household_size or self.baseline.items or self.reform.items
        return say("Households") if of_households else say("Taxpayers")

    @property
    def can_run(self) -> bool:
        """Whether there is anything to tax."""
        return bool(self.incomes or self.baseline.items or self.reform.items)

    @property
    def has_law(self) -> bool:
        return not self.baseline == self.reform == Law()

    def under_law(self, law: Law) -> Self:
        """Replace the current law. The reform follows it in each figure that it has not changed."""
        return self.but(baseline=law, reform=amended(self.reform, self.baseline, law))

    @model_validator(mode="after")
    def _chances_add_up(self) -> Self:
        for origin in {move.origin for move in self.transitions}:
            if (
                sum(m.chance for m in self.transitions if m.origin == origin != m.destination)
                > 100 + 1e-9
            ):
                raise FiscastError(
                    say(
                        "The chances of leaving “{status}” add up to over 100%. Lower them.",
                        status=origin,
                    )
                )
        if self.status is None and (
            self.transitions or any(target.status for target in self.targets)
        ):
            raise FiscastError(
                say("Transitions and targets by status need the status column. Choose it first.")
            )
        return self
