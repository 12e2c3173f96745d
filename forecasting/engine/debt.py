"""The arithmetic of debt: interest follows last year's stock, and the balance feeds the next."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from forecasting.core.arrays import Flags, Floats


class DebtYear(NamedTuple):
    """Rates and the depreciation are fractions. With no `foreign_share` at the year's end, new
    borrowing is split as the revalued stock is."""

    domestic_rate: float
    foreign_rate: float
    depreciation: float = 0.0
    other_flows: float = 0.0
    foreign_share: float | None = None


@dataclass(frozen=True)
class DebtTerms:
    """The stock at the end of `last_year`, and the terms of each year after it."""

    last_year: int
    stock: float
    foreign: float
    years: tuple[DebtYear, ...]


@dataclass(frozen=True)
class InterestLine:
    """By year, in the budget's unit. The line takes these shares of the interest on each debt.

    `paid` is already in, and `still_due` is the part of a year that is left to model. Its own coming
    events multiply that by `factors` and add `extras`. In the years that are `fixed`, it is just `own`.
    """

    of_domestic: float
    of_foreign: float
    own: Floats
    paid: Floats
    still_due: Floats
    factors: Floats
    extras: Floats
    fixed: Flags
    never_negative: bool

    def figure(self, at: int, on_domestic: float, on_foreign: float) -> float:
        if self.fixed[at]:
            return float(self.own[at])
        modelled = self.of_domestic * on_domestic + self.of_foreign * on_foreign
        due = self.still_due[at] * self.factors[at] * modelled + self.extras[at]
        return float(self.paid[at] + (max(due, 0) if self.never_negative else due))


@dataclass(frozen=True)
class DebtPath:
    """By year. `lines` has a row for each interest line."""

    debt: Floats
    foreign: Floats
    lines: Floats
    foreign_interest: Floats
    revaluation: Floats
    other_flows: Floats

    @property
    def interest(self) -> Floats:
        return np.asarray(self.lines.sum(axis=0), float)


def roll_forward(terms: DebtTerms, primary_balance: Floats, lines: list[InterestLine]) -> DebtPath:
    count = len(primary_balance)
    debt, foreign, foreign_interest, revaluation, other_flows = np.zeros((5, count))
    paid = np.zeros((len(lines), count))
    stock = terms.stock
    abroad = terms.foreign
    for at, year in enumerate(terms.years[:count]):
        revaluation[at] = abroad * year.depreciation
        on_domestic = (stock - abroad) * year.domestic_rate
        on_foreign = (abroad + revaluation[at]) * year.foreign_rate
        paid[:, at] = [line.figure(at, on_domestic, on_foreign) for line in lines]
        for line, figure in zip(lines, paid[:, at], strict=True):
            due = line.of_domestic * on_domestic + line.of_foreign * on_foreign
            foreign_interest[at] += figure * line.of_foreign * on_foreign / due if due else 0
        revalued = stock + revaluation[at]
        share = (abroad + revaluation[at]) / revalued if revalued > 0 else 0.0
        other_flows[at] = year.other_flows
        stock = revalued + paid[:, at].sum() - primary_balance[at] + year.other_flows
        abroad = max(stock, 0) * (share if year.foreign_share is None else year.foreign_share)
        debt[at] = stock
        foreign[at] = abroad
    return DebtPath(debt, foreign, paid, foreign_interest, revaluation, other_flows)
