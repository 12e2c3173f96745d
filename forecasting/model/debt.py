"""The debt as formulas: interest follows last year's stock, and the balance feeds the next."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import independent_shocks
from forecasting.core.phrases import FigureWarning, Phrase, say
from forecasting.core.series import Series
from forecasting.core.units import unit_of
from forecasting.core.words import percent
from forecasting.model.debt_terms import (
    PastDebt,
    has_two_rates,
    interest_lines,
    is_foreign,
    latest_rates,
    past_debt,
    terms,
)
from forecasting.model.figure import Figure, RowKind
from forecasting.model.formulas import Assumed, Formula, Lag, NotBelowZero, Ratio, Sum, Value, Where
from forecasting.project.document import Document
from forecasting.project.tree import BALANCE, EXPENDITURE

if TYPE_CHECKING:
    from forecasting.model.results import Results

# Standard errors a year, where the past has too few figures to tell.
_USUAL_DEPRECIATION_ERROR = 0.07
_USUAL_OTHER_FLOWS = 0.015  # of the debt
_USUAL_RATE_ERROR = 0.08  # of the effective rate of interest
_FEWEST = 4  # figures, for their own spread to be used
_TO_STANDARD_ERROR = 1.25  # from a mean absolute deviation, as for a normal distribution
_ABSURD_RATE = 1.0  # a year's interest as large as the debt points to a slip of units


def follows_the_debt(project: Document, name: str) -> bool:
    """Interest and the debt's own series do, unless the user chose a method or assumed a growth."""
    ledger, lines = project.ledger, project.tree.lines
    reached = [name, *ledger.ancestors(name)]
    roles = {lines[each].role for each in reached if each in lines}
    if roles.isdisjoint(("interest", "debt", "foreign-debt")) or ledger.is_parent(name):
        return False
    assumed = any(
        a.effect == "growth" and set(reached) & set(a.series) for a in project.assumptions
    )
    chosen = project.choice(ledger.totals_of_remainders.get(name, name))
    is_automatic = chosen.method == "auto" and chosen.settings.get("economy", True)
    return is_automatic and not assumed and not ("interest" in roles and ledger.has_ended(name))


@dataclass(frozen=True)
class Debt:
    """In the budget's unit. `following` has the formulas of the series that follow the debt."""

    past: PastDebt
    stock: Figure
    foreign: Figure
    revaluation: Figure
    other_flows: Figure
    interest: Figure
    foreign_interest: Figure
    following: dict[str, Formula]

    def notes(self, years: range) -> list[Phrase]:
        stock = self.stock
        paid_off = (year for year in years if stock.at(year) < 0 < stock.at(year - 1))
        if (year := next(paid_off, None)) is None:
            return list(self.past.notes)
        phrase = say(
            "The debt is paid off in {year}. A figure below zero stands for assets.",
            year=stock.calendar.label(year),
        )
        return [*self.past.notes, phrase]

    @property
    def warnings(self) -> list[FigureWarning]:
        if not (rate := max(latest_rates(self.past))) > _ABSURD_RATE:
            return []
        phrase = say(
            "Last year's interest was {rate} of the debt. Check the debt's unit, and which lines "
            "are interest.",
            rate=percent(100 * rate, 0),
        )
        return [FigureWarning("jump", self.stock.name, phrase)]


def _spread(values: Floats, usual: float) -> float:
    known = values[np.isfinite(values)]
    if len(known) < _FEWEST or not known.any():
        return usual
    return float(_TO_STANDARD_ERROR * np.abs(known - np.median(known)).mean())


def _before(values: Floats) -> Floats:
    return np.append(np.nan, values[:-1])


def _over_opening_debt(past: PastDebt, values: Floats) -> Floats:
    opening = _before(past.debt)
    return np.where(past.estimated | ~(opening > 0), np.nan, values) / np.where(
        opening > 0, opening, 1
    )


class _Accounts:
    """Builds the debt's figures. They refer to each other, so each formula is made on first use."""

    def __init__(self, results: "Results", past: PastDebt) -> None:
        project = results.document
        self.results = results
        self.past = past
        leaves = project.leaves_with_role("interest", EXPENDITURE)
        following = [name for name in leaves if follows_the_debt(project, name)]
        self.lines = interest_lines(project, past, results.spec, following)
        self.terms = terms(project, past, self.lines, results.scenario)
        revaluation = _before(past.foreign) * past.depreciation
        self.past_flows = past.debt - _before(past.debt) + past.balance - revaluation

        name = project.driver("debt") or say("Debt")
        self.stock = self.figure(name, past.debt, self.closing_stock, "stock")
        self.foreign = self.figure(say("Foreign debt"), past.foreign, self.closing_foreign, "stock")
        self.revaluation = self.figure(say("Exchange rate"), revaluation, self.revalued)
        self.other_flows = self.figure(say("Other flows"), self.past_flows, self.assumed_flows)
        self.interest = self.figure(say("Interest"), past.interest, partial(self.paid_on, leaves))
        self.owed_abroad = Lag(self.foreign) + self.revaluation
        self.on_domestic = (Lag(self.stock) - Lag(self.foreign)) * self.rate("domestic_rate")
        self.on_foreign = self.owed_abroad * self.rate("foreign_rate")

    def figure(
        self, name: str, past: Floats, define: Callable[[], Formula], kind: RowKind = "memo"
    ) -> Figure:
        results, years = self.results, self.past.years
        outturns = Series(name, results.calendar, years.start, past)
        estimated = frozenset(np.array(years)[self.past.estimated].tolist())
        return Figure(
            name, results.calendar, results.unit, results.targets, define, outturns, estimated, kind
        )

    def shocks(self, name: str, year: int) -> Floats:
        """A standard normal for each path and each year ahead, up to this one."""
        return independent_shocks(name, year + 1 - self.past.years.stop)

    def rate(self, kind: str) -> Assumed:
        """It wanders as the effective rate has, until the user states it."""
        stated = [
            each.year for each in self.results.document.debt if getattr(each, kind) is not None
        ]
        rates = _over_opening_debt(self.past, self.past.interest)
        error = _spread(np.diff(np.log(np.where(rates > 0, rates, np.nan))), _USUAL_RATE_ERROR)

        def varied(year: int, rate: float) -> Value:
            if any(self.past.years.stop <= first <= year for first in stated):
                return rate
            return rate * np.exp(error * self.shocks("the interest rate", year).sum(axis=1))

        return Assumed(lambda year: getattr(self.terms[year], kind), varied)

    def revalued(self) -> Formula:
        error = _spread(np.log1p(self.past.depreciation), _USUAL_DEPRECIATION_ERROR)

        def varied(year: int, depreciation: float) -> Value:
            return depreciation + np.expm1(error * self.shocks("the exchange rate", year)[:, -1])

        return Lag(self.foreign) * Assumed(lambda year: self.terms[year].depreciation, varied)

    def assumed_flows(self) -> Formula:
        error = _spread(_over_opening_debt(self.past, self.past_flows), _USUAL_OTHER_FLOWS)

        def varied(year: int, flows: float) -> Value:
            return (
                flows
                + abs(self.stock.at(year - 1)) * error * self.shocks("other flows", year)[:, -1]
            )

        return Assumed(lambda year: self.terms[year].other_flows, varied)

    def paid_on(self, leaves: dict[str, float]) -> Formula:
        return Sum.of((weight, self.results.figure(name)) for name, weight in leaves.items())

    def closing_stock(self) -> Formula:
        balance = self.results.figure(BALANCE)
        return Sum(
            ((1, Lag(self.stock)), (-1, balance), (1, self.revaluation), (1, self.other_flows))
        )

    def closing_foreign(self) -> Formula:
        stated = {y: t.foreign_share for y, t in self.terms.items() if t.foreign_share is not None}
        as_before = Ratio(self.owed_abroad, Lag(self.stock) + self.revaluation, otherwise=0.0)
        return NotBelowZero(self.stock) * Where(stated, Assumed(stated.__getitem__), as_before)

    def foreign_interest(self) -> Figure:
        """That of the lines marked as foreign, or else the foreign debt's share of all interest."""
        past, project = self.past, self.results.document
        if has_two_rates(past):
            weights = project.leaves_with_role("interest", EXPENDITURE)
            abroad = {name: w for name, w in weights.items() if is_foreign(project, name)}
            return self.figure(
                self.interest.name, past.foreign_interest, partial(self.paid_on, abroad)
            )
        owed = _before(past.foreign) * (1 + past.depreciation)
        whole = _before(past.debt - past.foreign) + owed
        share = self.on_foreign / (self.on_domestic + self.on_foreign)
        paid = past.interest * owed / np.where(whole > 0, whole, np.nan)
        return self.figure(self.interest.name, paid, lambda: self.interest * share)

    def as_recorded(self, name: str, stock: Figure) -> Formula | None:
        """The stock in the unit of the user's own series of it."""
        series, results = self.results.document.series(name), self.results
        if series.calendar.fiscal_start != results.calendar.fiscal_start:
            return None
        if unit_of(series.unit).kind == "per cent":
            return results.in_terms(stock, "gdp")
        shared = [
            (v, stock.at(y)) for y, v in series.by_year().figures.items() if y in self.past.years
        ]
        scales = [value / ours for value, ours in shared if ours > 0]
        return scales[-1] * stock if scales else None

    def following(self) -> dict[str, Formula]:
        project, own = self.results.document, self.results.family(BALANCE).lines
        negative = {y for y, t in self.terms.items() if min(t.domestic_rate, t.foreign_rate) < 0}
        formulas = {
            name: line.formula(own[name], self.on_domestic, self.on_foreign, negative)
            for line in self.lines
            if line.follows_debt
            for name in [line.spec.series.name]
        }
        stocks = {project.driver("debt"): self.stock, project.driver("foreign-debt"): self.foreign}
        for series, stock in stocks.items():
            if series and (formula := self.as_recorded(series, stock)):
                formulas[series] = formula
        return formulas


def debt_of(results: "Results") -> Debt | None:
    """None if the project has no debt, or no balance to carry it forward with."""
    past = past_debt(results.document, results.structure.first_open_year - 1)
    if past is None:
        return None
    if reason := results.failed.get(BALANCE):
        raise FiscastError(say("It needs the balance. {reason}", reason=reason))
    accounts = _Accounts(results, past)
    return Debt(
        past,
        accounts.stock,
        accounts.foreign,
        accounts.revaluation,
        accounts.other_flows,
        accounts.interest,
        accounts.foreign_interest(),
        accounts.following(),
    )
