"""A tax law as data. Rates are in per cent."""

import re
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_as
from forecasting.core.validated import Record, labelled
from forecasting.reading.vocabulary import fold

Money = Annotated[float, Field(ge=0, lt=1e30)]
TaxRate = Annotated[float, Field(ge=0, le=100)]
Condition = tuple[str, str]  # a column, and the value that it must have

# The fields, in any part of a law, that name a column of the records.
COLUMN_FIELDS = ("column", "on", "per", "when")

_When = Annotated[str | None, Field(title=say("Only where (column)"))]
_Equals = Annotated[str | None, Field(title=say("Has the value"))]
_Option = Annotated[
    str | None,
    Field(
        title=say_as("in a tax law", "Option"),
        description=say(
            "Rows of one option are added up, and a taxpayer takes the greatest option."
        ),
    ),
]

# The words other than English are machine translations.
_LOSSES = re.compile(
    r"(?<![a-z])(loss(es)?|nols?|pertes?|deficits?|perdidas?|prejuizos?|perdas?)(?![a-z])"
)
_LOSSES_OF_THE_YEAR = re.compile(r"casualty|theft|gambling|disaster|current|provision")


class Provision(Record):
    """A row of a law. One with `when` and `equals` applies only to the records that match."""

    @property
    def condition(self) -> Condition | None:
        when, equals = getattr(self, "when", None), getattr(self, "equals", None)
        return (when, equals) if when and equals else None

    @model_validator(mode="after")
    def _condition_is_whole(self) -> Self:
        if bool(getattr(self, "when", None)) != bool(getattr(self, "equals", None)):
            raise FiscastError(
                say(
                    "“Only where (column)” and “Has the value” go together. Fill in both or "
                    "neither."
                )
            )
        return self


class Bracket(Provision):
    """A band of income and its rate.

    Without an upper end, it runs to the next bracket with the same `on` and condition.
    """

    lower: Money = Field(title=say_as("lower end of a bracket", "From"))
    upper: Money | None = Field(None, title=say_as("upper end of a bracket", "Up to"))
    rate: TaxRate = Field(title=say_as("of a tax", "Rate, %"))
    on: str | None = Field(
        None,
        title=say("Taxed apart (column)"),
        description=say("This income leaves taxable income and pays only these rates."),
    )
    when: _When = None
    equals: _Equals = None


class Allowance(Provision):
    amount: Money = Field(title=say_as("in a tax law", "Allowance"))
    per: str | None = Field(None, title=say("For each (column)"))
    share: TaxRate = Field(0, title=say("Plus, % of income"))
    cap: Money | None = Field(None, title=say("At most"))
    withdrawn_from: Money = Field(0, title=say("Withdrawn from income of"))
    withdrawal: TaxRate = Field(0, title=say_as("a rate of withdrawal", "At, %"))
    option: _Option = None
    when: _When = None
    equals: _Equals = None


class Deduction(Provision):
    column: str = Field(title=say("Deducted (column)"))
    share: TaxRate = Field(100, title=say("Share allowed, %"))
    cap: Money | None = Field(None, title=say("At most"))
    kind: Literal["auto", "yearly", "losses"] = Field(
        "auto",
        title=say("Kind"),
        description=say("yearly: recurs; losses: brought forward and used up; auto: by its name."),
        json_schema_extra=labelled(
            {
                "auto": say_as("kind of deduction", "Auto"),
                "yearly": say_as("kind of deduction", "Yearly"),
                "losses": say_as("kind of deduction", "Losses"),
            }
        ),
    )
    option: _Option = None
    when: _When = None
    equals: _Equals = None

    @property
    def is_losses(self) -> bool:
        if self.kind != "auto":
            return self.kind == "losses"
        name = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.column))
        return bool(_LOSSES.search(name)) and not _LOSSES_OF_THE_YEAR.search(name)


class Credit(Provision):
    amount: Money = Field(title=say_as("in a tax law", "Credit"))
    per: str | None = Field(None, title=say("For each (column)"))
    refundable: bool = Field(False, title=say("Paid out if over the tax"))
    withdrawn_from: Money = Field(0, title=say("Withdrawn from income of"))
    withdrawal: TaxRate = Field(0, title=say_as("a rate of withdrawal", "At, %"))
    phase_in: TaxRate | None = Field(None, title=say("Builds up at, %"))
    on: str | None = Field(None, title=say("Of (column; blank is all income)"))
    phase_in_from: Money = Field(0, title=say_as("an income", "Above"))
    when: _When = None
    equals: _Equals = None


class Contribution(Provision):
    on: str | None = Field(None, title=say("On (column; blank is all income)"))
    rate: TaxRate = Field(0, title=say_as("of a tax", "Rate, %"))
    ceiling: Money | None = Field(None, title=say("On income up to"))
    flat: Money = Field(0, title=say("Plus, per payer"))
    deductible: bool = Field(False, title=say("Deductible"))
    floor: Money = Field(0, title=say("On income above"))
    when: _When = None
    equals: _Equals = None


_SPECIAL_TAXES = {
    "minimum": say_as("kind of tax", "Minimum"),
    "presumptive": say_as("kind of tax", "Presumptive"),
    "surcharge": say_as("kind of tax", "Surcharge"),
}


class SpecialTax(Provision):
    kind: Literal["minimum", "presumptive", "surcharge"] = Field(
        "minimum",
        title=say("Kind"),
        json_schema_extra=labelled(_SPECIAL_TAXES),
        description=say(
            "minimum: paid if greater; presumptive: paid instead; surcharge: % of the tax."
        ),
    )
    on: str | None = Field(None, title=say("Base (column; blank is all income)"))
    rate: TaxRate = Field(0, title=say_as("of a tax", "Rate, %"))
    flat: Money = Field(0, title=say("Plus, per payer"))
    lower: Money | None = Field(None, title=say("If the base is over"))
    upper: Money | None = Field(None, title=say("And at most"))
    when: _When = None
    equals: _Equals = None

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.lower is not None and self.upper is not None and self.upper <= self.lower:
            raise FiscastError(
                say(
                    "A tax of the kind “{kind}” ends before it begins. Correct its limits.",
                    kind=_SPECIAL_TAXES[self.kind],
                )
            )
        return self


class Quotient(Provision):
    """Income is split into parts, each taxed on the schedule. The taxpayer's own is a row too."""

    parts: float = Field(1, gt=0, le=100, title=say("Parts (give the taxpayer's own a row)"))
    per: str | None = Field(None, title=say("For each (column)"))
    cap: Money | None = Field(None, title=say("Most tax saved by each"))
    when: _When = None
    equals: _Equals = None


class Item(Provision):
    """Something that households buy. Its column is what they spent, today's taxes included."""

    column: str = Field(title=say("Spending (column)"))
    rate: TaxRate | None = Field(None, title=say("VAT, % (if not standard)"))
    exempt: bool = Field(False, title=say("Exempt"))
    taxed_inputs: TaxRate = Field(0, title=say("If exempt: inputs that bear VAT, % of price"))
    excise: float = Field(0, ge=0, le=10_000, title=say("Excise, % of price before tax"))
    duty: Money = Field(0, title=say("Excise per unit"))
    per: str | None = Field(None, title=say("Units bought (column)"))
    informal: TaxRate = Field(
        0, title=say("Informal, %"), description=say("The share bought where no tax is charged.")
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.duty and not self.per:
            raise FiscastError(
                say(
                    "The excise per unit on “{column}” needs the units bought. Choose the column.",
                    column=self.column,
                )
            )
        if self.exempt and self.rate:
            raise FiscastError(
                say(
                    "“{column}” is exempt and has a VAT rate. Remove one of them.",
                    column=self.column,
                )
            )
        return self


class Law(Record):
    """A tax law. Its amounts are those of the records' year, and rise yearly by `indexation`."""

    brackets: tuple[Bracket, ...] = Field((), title=say("Brackets of taxable income"))
    allowances: tuple[Allowance, ...] = Field((), title=say_as("in a tax law", "Allowances"))
    deductions: tuple[Deduction, ...] = Field((), title=say("Deductions"))
    credits: tuple[Credit, ...] = Field((), title=say_as("in a tax law", "Credits"))
    contributions: tuple[Contribution, ...] = Field(
        (), title=say_as("in a tax law", "Contributions")
    )
    special_taxes: tuple[SpecialTax, ...] = Field(
        (), title=say("Minimum taxes, presumptive taxes and surcharges")
    )
    quotients: tuple[Quotient, ...] = Field((), title=say("Family quotient"))
    items: tuple[Item, ...] = Field((), title=say("VAT and excises by item"))
    vat: TaxRate = Field(0, title=say("Standard rate of VAT, %"))
    carry_losses: bool = Field(
        False,
        title=say("Carry new losses forward"),
        description=say("Always done where the law deducts losses brought forward."),
    )
    loss_limit: TaxRate = Field(100, title=say("Losses offset at most, % of taxable income"))
    loss_years: int | None = Field(None, ge=1, le=100, title=say("Losses lapse after, years"))
    indexation: float = Field(0, gt=-100, le=1000, title=say("Amounts rise each year by, %"))

    @model_validator(mode="after")
    def _brackets_do_not_overlap(self) -> Self:
        for number, bracket in enumerate(self.brackets, 1):
            if bracket.upper is not None and bracket.upper <= bracket.lower:
                raise FiscastError(
                    say(
                        "Bracket {number} ends before it begins. Correct its limits.", number=number
                    )
                )
        for schedule in self.schedules.values():
            for (number, one), (other_number, other) in pairwise(schedule.items()):
                if one.lower == other.lower or (one.upper or 0) > other.lower:
                    raise FiscastError(
                        say(
                            "Bracket {other} overlaps bracket {number}. Correct their limits.",
                            other=other_number,
                            number=number,
                        )
                    )
        return self

    @model_validator(mode="after")
    def _items_are_listed_once(self) -> Self:
        listed = [item.column for item in self.items]
        for column in listed:
            if listed.count(column) > 1:
                raise FiscastError(
                    say(
                        "“{column}” is listed twice. Put its VAT and excise in one row.",
                        column=column,
                    )
                )
        return self

    @property
    def schedules(self) -> dict[tuple[str | None, Condition | None], dict[int, Bracket]]:
        """The brackets in rising order, by row, for each separately taxed income and condition."""
        schedules: dict[tuple[str | None, Condition | None], dict[int, Bracket]] = {
            (bracket.on or None, bracket.condition): {} for bracket in self.brackets
        }
        for number, bracket in sorted(enumerate(self.brackets, 1), key=lambda row: row[1].lower):
            schedules[bracket.on or None, bracket.condition][number] = bracket
        return schedules

    @property
    def parts(self) -> list[Provision]:
        return [part for _, table in self if isinstance(table, tuple) for part in table]

    @property
    def taxes_income(self) -> bool:
        return not self.items or len(self.parts) > len(self.items)

    def named(self, *fields: str) -> set[str]:
        """The columns that any part names in these fields."""
        return {
            name for part in self.parts for field in fields if (name := getattr(part, field, None))
        }

    @property
    def columns(self) -> set[str]:
        """The columns of numbers that the law reads."""
        return self.named("column", "on", "per")

    def index(self, ahead: int) -> float:
        """The factor on the law's amounts, this many years after the records' year."""
        return (1 + self.indexation / 100) ** ahead
