"""The tax that a law puts on each record's income, in the order of docs/tax-law.md."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from forecasting.core.arrays import Flags, Floats
from forecasting.microsim.losses import Losses, brought_forward, offset
from forecasting.microsim.tax_law import Allowance, Bracket, Credit, Law, SpecialTax
from forecasting.microsim.taxpayers import Taxpayers

_LITTLE_MORE = 1e-5  # the share of income added to measure a marginal rate
_JUMP = 3.0  # tax that moves this many times as much as income has crossed a cliff, not a rate


def _through(brackets: Iterable[Bracket], amounts: Floats, index: float) -> Floats:
    ordered = list(brackets)
    tax = np.zeros(len(amounts))
    for bracket, following in zip(ordered, [*(b.lower for b in ordered[1:]), np.inf], strict=True):
        lower, upper = bracket.lower * index, (bracket.upper or following) * index
        inside = np.clip(amounts, lower, upper)
        inside -= lower
        inside *= bracket.rate / 100
        tax += inside
    return tax


@dataclass(frozen=True, eq=False)
class _Assessment:
    law: Law
    payers: Taxpayers

    @property
    def index(self) -> float:
        return self.law.index(self.payers.ahead)

    def limit(self, amount: float | None) -> float:
        return np.inf if amount is None else amount * self.index

    def scheduled(self, on: str | None, amounts: Floats) -> tuple[Floats, Flags]:
        """The tax on one kind of income, and which records a schedule covers.

        A record takes the first schedule whose condition it meets, or else the one without any.
        """
        schedules = {when: rows for (kind, when), rows in self.law.schedules.items() if kind == on}
        usual = schedules.get(None)
        tax = _through(usual.values(), amounts, self.index) if usual else self.payers.zeros()
        covered = np.full(len(amounts), bool(usual))
        for condition, rows in reversed(schedules.items()):
            if condition:
                meets = self.payers.matches[condition]
                tax[meets] = _through(rows.values(), amounts[meets], self.index)
                covered |= meets
        return tax, covered

    def taxed_apart(self) -> tuple[Floats, Floats]:
        """The final tax on incomes that have their own schedule, and the income that remains."""
        tax, pooled = self.payers.zeros(), self.payers.income
        for column in dict.fromkeys(bracket.on for bracket in self.law.brackets):
            if column:
                amounts = self.payers.columns[column]
                due, covered = self.scheduled(column, amounts)
                tax += due
                if column in self.payers.sources:
                    pooled = pooled - amounts * covered
        return tax, pooled

    def contributions(self) -> tuple[Floats, Floats]:
        """The social contributions paid, and the part of them that is deductible."""
        paid, deductible = self.payers.zeros(), self.payers.zeros()
        for part in self.law.contributions:
            base, floor = self.payers.base(part.on), part.floor * self.index
            due = np.clip(base, floor, max(self.limit(part.ceiling), floor))
            due -= floor
            due *= part.rate / 100
            if part.flat:
                due += (base > floor) * (part.flat * self.index)
            due = self.payers.only(part, due)
            paid += due
            if part.deductible:
                deductible += due
        return paid, deductible

    def tapered(self, part: Allowance | Credit, worth: Floats | float) -> Floats:
        if part.withdrawal:
            over = np.maximum(self.payers.income - part.withdrawn_from * self.index, 0)
            worth = worth - part.withdrawal / 100 * over
        return self.payers.only(part, np.maximum(worth, 0))

    def reliefs(self) -> Floats:
        """Allowances and yearly deductions: all those outside an option, and the best option."""
        payers = self.payers
        options: dict[str | None, Floats] = {None: payers.zeros()}

        def add(option: str | None, worth: Floats) -> None:
            name = (option or "").strip().casefold() or None
            options[name] = options.get(name, 0) + worth

        for allowance in self.law.allowances:
            worth = allowance.amount * self.index * payers.count(allowance.per)
            if allowance.share:
                worth = worth + allowance.share / 100 * np.maximum(payers.income, 0)
            worth = np.minimum(worth, self.limit(allowance.cap))
            add(allowance.option, self.tapered(allowance, worth))
        for deduction in self.law.deductions:
            if not deduction.is_losses:
                spent = deduction.share / 100 * payers.columns[deduction.column]
                allowed = np.clip(spent, 0, self.limit(deduction.cap))
                add(deduction.option, payers.only(deduction, allowed))
        always = options.pop(None)
        return always + reduce(np.maximum, options.values()) if options else always

    def on_taxable(self, taxable: Floats) -> Floats:
        """The schedule's tax, with the family quotient."""
        if not self.law.quotients:
            return self.scheduled(None, taxable)[0]
        payers = self.payers
        free, capped, most_saved = payers.zeros(), payers.zeros(), payers.zeros()
        for row in self.law.quotients:
            parts = payers.only(row, row.parts * payers.count(row.per))
            if row.cap is None:
                free += parts
            else:
                capped += parts
                most_saved += parts / row.parts * row.cap * self.index

        def split(parts: Floats) -> Floats:
            return parts * self.scheduled(None, taxable / parts)[0]

        free = np.maximum(free, 1)
        tax = split(free + capped)
        return np.maximum(tax, split(free) - most_saved) if capped.any() else tax

    def credits(self, refundable: bool) -> Floats | float:
        payers = self.payers
        total: Floats | float = 0.0
        for credit in self.law.credits:
            if credit.refundable == refundable:
                worth = credit.amount * self.index * payers.count(credit.per)
                if credit.phase_in is not None:
                    earned = payers.base(credit.on) - credit.phase_in_from * self.index
                    worth = np.minimum(worth, credit.phase_in / 100 * earned)
                total = total + self.tapered(credit, worth)
        return total

    def liable(self, part: SpecialTax) -> Flags:
        """Which records pay a special tax. A presumptive one needs an amount in its column."""
        base = self.payers.base(part.on)
        lower = 0 if part.on and part.kind == "presumptive" else -np.inf
        lower = lower if part.lower is None else part.lower * self.index
        liable: Flags = (base > lower) & (base <= self.limit(part.upper))
        return liable & self.payers.matches[part.condition] if part.condition else liable

    def after_special_taxes(self, tax: Floats) -> Floats:
        def charge(part: SpecialTax, base: Floats) -> Floats:
            due = part.rate / 100 * np.maximum(base, 0) + part.flat * self.index
            return due * self.liable(part)

        minimums, surcharges, presumptive = (
            [part for part in self.law.special_taxes if part.kind == kind]
            for kind in ("minimum", "surcharge", "presumptive")
        )
        for part in minimums:
            tax = np.maximum(tax, charge(part, self.payers.base(part.on)))
        if surcharges:
            tax = tax + sum(charge(part, tax) for part in surcharges)
        if presumptive:
            instead = [charge(part, self.payers.base(part.on)) for part in presumptive]
            liable = np.any([self.liable(part) for part in presumptive], axis=0)
            tax = np.where(liable, np.max(instead, axis=0), tax)
        return tax


def assess(law: Law, payers: Taxpayers, losses: Losses | None = None) -> tuple[Floats, Losses]:
    """Tax and contributions, and the losses carried on. By default losses come from the records."""
    steps = _Assessment(law, payers)
    final, pooled = steps.taxed_apart()
    contributions, deductible = steps.contributions()
    losses = brought_forward(law, payers) if losses is None else losses
    taxable = pooled - deductible - steps.reliefs()
    taxable, carried = offset(law, losses, taxable, pooled, payers.ahead)
    tax = np.maximum(steps.on_taxable(taxable) - steps.credits(refundable=False), 0)
    tax = steps.after_special_taxes(tax)
    return tax - steps.credits(refundable=True) + final + contributions, carried


def marginal_rates(tax_at: Callable[[float], Floats], income: Floats, due: Floats) -> Floats:
    """The tax on a little more income, as a fraction. At a cliff, the rate just below it.

    `tax_at` gives the tax when income is multiplied by its argument.
    """
    extra = np.where(income > 0, income * _LITTLE_MORE, np.inf)
    rates = (tax_at(1 + _LITTLE_MORE) - due) / extra
    if (jumps := np.abs(rates) > _JUMP).any():
        return np.where(jumps, (due - tax_at(1 - _LITTLE_MORE)) / extra, rates)
    return rates
