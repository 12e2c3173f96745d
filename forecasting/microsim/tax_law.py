"""A tax law as data, and the tax that it puts on each record. Rates are in per cent."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.validated import Record

Columns = Mapping[str, Floats]
Money = Annotated[float, Field(ge=0, lt=1e30)]
Rate = Annotated[float, Field(ge=0, le=100)]


class Bracket(Record):
    """Without an upper end, it runs to the next bracket."""

    lower: Money = Field(title="From")
    upper: Money | None = Field(None, title="Up to")
    rate: Rate = Field(title="Rate, %")


class Allowance(Record):
    amount: Money = Field(title="Allowance")
    per: str | None = Field(None, title="For each (column)")


class Deduction(Record):
    column: str = Field(title="Deducted (column)")
    share: Rate = Field(100, title="Share allowed, %")
    cap: Money | None = Field(None, title="At most")


class Credit(Record):
    amount: Money = Field(title="Credit")
    per: str | None = Field(None, title="For each (column)")
    refundable: bool = Field(False, title="Paid out if over the tax")
    withdrawn_from: Money = Field(0, title="Withdrawn from income of")
    withdrawal: Rate = Field(0, title="At, %")


class Contribution(Record):
    on: str | None = Field(None, title="On (column; blank is all income)")
    rate: Rate = Field(0, title="Rate, %")
    ceiling: Money | None = Field(None, title="On income up to")
    flat: Money = Field(0, title="Plus, per payer")
    deductible: bool = Field(False, title="Deductible")


class Law(Record):
    """Its amounts are those of the records' year, and rise by `indexation` each year after."""

    brackets: tuple[Bracket, ...] = Field((), title="Brackets of taxable income")
    allowances: tuple[Allowance, ...] = Field((), title="Allowances")
    deductions: tuple[Deduction, ...] = Field((), title="Deductions")
    credits: tuple[Credit, ...] = Field((), title="Credits")
    contributions: tuple[Contribution, ...] = Field((), title="Contributions")
    indexation: float = Field(0, gt=-100, le=1000, title="Amounts rise each year by, %")

    @model_validator(mode="after")
    def _brackets_do_not_overlap(self) -> Self:
        for number, bracket in enumerate(self.brackets, 1):
            if bracket.upper is not None and bracket.upper <= bracket.lower:
                raise FiscastError(f"Bracket {number} ends before it begins. Correct its limits.")
        ordered = sorted(enumerate(self.brackets, 1), key=lambda item: item[1].lower)
        for (number, one), (other_number, other) in pairwise(ordered):
            if one.lower == other.lower or (one.upper or 0) > other.lower:
                raise FiscastError(
                    f"Bracket {other_number} overlaps bracket {number}. Correct their limits."
                )
        return self

    @property
    def columns(self) -> set[str]:
        named = [item.per for item in self.allowances] + [item.per for item in self.credits]
        return set(
            filter(
                None,
                named + [d.column for d in self.deductions] + [c.on for c in self.contributions],
            )
        )

    def _schedule(self, taxable: Floats, index: float) -> Floats:
        ordered = sorted(self.brackets, key=lambda bracket: bracket.lower)
        tax = np.zeros(len(taxable))
        for bracket, following in zip(
            ordered, [*(b.lower for b in ordered[1:]), np.inf], strict=False
        ):
            lower, upper = bracket.lower * index, (bracket.upper or following) * index
            tax += bracket.rate / 100 * (np.clip(taxable, lower, upper) - lower)
        return tax

    def tax(self, income: Floats, columns: Columns, years: int = 0) -> Floats:
        """Income tax after credits, plus contributions. A loss is taxed as nothing."""
        index = (1 + self.indexation / 100) ** years
        reliefs = np.zeros(len(income))
        paid = np.zeros(len(income))
        for part in self.contributions:
            base = columns[part.on] if part.on else income
            due = (
                part.rate
                / 100
                * np.clip(base, 0, np.inf if part.ceiling is None else part.ceiling * index)
            )
            if part.flat:
                due = due + np.where(base > 0, part.flat * index, 0)
            paid += due
            if part.deductible:
                reliefs += due
        for allowance in self.allowances:
            reliefs += allowance.amount * index * (columns[allowance.per] if allowance.per else 1)
        for deduction in self.deductions:
            cap = np.inf if deduction.cap is None else deduction.cap * index
            reliefs += np.clip(deduction.share / 100 * columns[deduction.column], 0, cap)
        tax = self._schedule(income - reliefs, index)
        for credit in sorted(self.credits, key=lambda credit: credit.refundable):
            withdrawn = (
                credit.withdrawal / 100 * np.maximum(income - credit.withdrawn_from * index, 0)
                if credit.withdrawal
                else 0
            )
            worth = np.maximum(
                credit.amount * index * (columns[credit.per] if credit.per else 1) - withdrawn, 0
            )
            tax -= worth if credit.refundable else np.minimum(worth, tax)
        return tax + paid
