"""The baseline law against a reform, record by record (the PER annex, 3.2.1.17)."""

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
import pandas as pd

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, say_as
from forecasting.microsim.income_tax import assess, marginal_rates
from forecasting.microsim.losses import Losses, carries_losses
from forecasting.microsim.population import Population
from forecasting.microsim.setup import YearResult
from forecasting.microsim.spending_tax import spending_taxes
from forecasting.microsim.tax_law import Law
from forecasting.microsim.taxpayers import Taxpayers

FEWEST = 5  # records in a group before anything is shown of it
_MOST_GROUPS = 200
_LEAST_KEPT = 0.05  # of extra income, so that a marginal rate of 100% does not divide by zero
_HALF_A_CENT = 0.005  # a smaller change in tax makes nobody a winner or a loser


def sampling_error(weighted: Floats, strata: np.ndarray) -> float:
    """The standard error of a weighted total under stratified sampling with replacement.

    A stratum with one record adds nothing, as if it had been taken with certainty.
    """
    counts = np.bincount(strata)
    squares = np.bincount(
        strata, (weighted - (np.bincount(strata, weighted) / counts)[strata]) ** 2
    )
    return float(np.sqrt(np.sum(squares * counts / np.maximum(counts - 1, 1))))


@dataclass(frozen=True, eq=False)
class Year:
    """Every record's tax in one year, before calibration.

    `brought` are the losses under each law, which are otherwise worked out from the years before.
    """

    population: Population
    ahead: int
    brought: tuple[Losses, ...] | None = field(default=None, repr=False)

    @cached_property
    def weights(self) -> Floats:
        return self.population.weights(self.ahead)

    @cached_property
    def _payers(self) -> Taxpayers:
        return self.population.taxpayers(self.ahead)

    @property
    def _laws(self) -> tuple[Law, Law]:
        return self.population.setup.baseline, self.population.setup.reform

    @cached_property
    def _losses(self) -> tuple[Losses | None, ...]:
        if self.brought is not None:
            return self.brought
        if not self.ahead or not any(map(carries_losses, self._laws)):
            return None, None
        year = Year(self.population, 0)
        for _ in range(self.ahead):
            year = year.following()
        return year._losses

    def following(self) -> "Year":
        return Year(self.population, self.ahead + 1, tuple(left for _, left in self._assessed))

    def _assess(self, which: int, payers: Taxpayers) -> tuple[Floats, Losses]:
        return assess(self._laws[which], payers, self._losses[which])

    @cached_property
    def _due(self) -> list[tuple[Floats, Losses]]:
        return [self._assess(which, self._payers) for which in (0, 1)]

    @cached_property
    def marginal(self) -> list[Floats]:
        """Under each law, the tax on a little more income, spread over its sources as the income is."""
        earning = cache(self._payers.earning)

        def under(which: int) -> Floats:
            return marginal_rates(
                lambda factor: self._assess(which, earning(factor))[0],
                self._payers.income,
                self._due[which][0],
            )

        return [under(0), under(1)]

    @cached_property
    def paying(self) -> list[Floats]:
        """The share of each record's weight that pays, under each law."""
        filers = self.population.filers.astype(float)
        return [filers, filers + (1 - filers) * self.population.setup.drawn_in / 100]

    @cached_property
    def _assessed(self) -> list[tuple[Floats, Losses]]:
        """With an elasticity e, income responds to the reform by the ratio of net-of-tax rates to the power e."""
        elasticity = self.population.setup.elasticity
        if not elasticity:
            return self._due
        before, after = (np.maximum(1 - rate, _LEAST_KEPT) for rate in self.marginal)
        return [self._due[0], self._assess(1, self._payers.earning((after / before) ** elasticity))]

    @cached_property
    def _on_spending(self) -> tuple[Floats, Floats]:
        return spending_taxes(*self._laws, self._payers, self.population.setup.fixed_budgets)

    @cached_property
    def taxes(self) -> list[Floats]:
        """Each record's whole tax under each law. Non-filers still pay taxes on spending."""
        return [
            self._assessed[which][0] * self.paying[which] + self._on_spending[which]
            for which in (0, 1)
        ]

    @property
    def _by_spending(self) -> bool:
        setup = self.population.setup
        return setup.rank_by == "spending" or not setup.incomes

    @cached_property
    def means(self) -> Floats:
        """Income or spending: what records are ranked by, and average rates are taken of."""
        if not self._by_spending:
            return self._payers.income
        total = self.population.setup.spending
        items = [total] if total else sorted({i.column for law in self._laws for i in law.items})
        if not items:
            raise FiscastError(
                say("Deciles of spending need the column of total spending. Choose it.")
            )
        return sum((self._payers.columns[name] for name in items), self._payers.zeros())

    @cached_property
    def deciles(self) -> tuple[np.ndarray, list[str]]:
        order = np.argsort(self.means / self.population.household_sizes, kind="stable")
        weights = self.weights[order]
        codes = np.empty(len(order), int)
        codes[order] = np.minimum(10 * (weights.cumsum() - weights / 2) / weights.sum(), 9)
        return codes, [
            say_as("decile", "1 (lowest)"),
            *map(str, range(2, 10)),
            say_as("decile", "10 (highest)"),
        ]

    @property
    def _decile_heading(self) -> Phrase:
        per_head = self.population.setup.household_size
        if self._by_spending:
            return say("Decile of spending per head") if per_head else say("Spending decile")
        return say("Decile of income per head") if per_head else say("Income decile")

    def distribution(self, group: str | None) -> pd.DataFrame:
        """Winners, losers and rates by decile or by a column. Tiny groups are left out."""
        codes, names = self.population.records.groups(group) if group else self.deciles
        if len(names) > _MOST_GROUPS:
            raise FiscastError(
                say(
                    "“{column}” has over {most} different values. Choose a column of groups.",
                    column=group,
                    most=_MOST_GROUPS,
                )
            )

        def total(values: Floats | float) -> Floats:
            return np.bincount(codes, self.weights * values, len(names)).astype(float)

        def share(top: Floats, bottom: Floats) -> Floats:
            return top / np.where(bottom > 0, bottom, np.nan)

        before, after = self.taxes
        people = total(1.0)
        income = total(self.means)
        change = after - before
        on_spending = np.abs(self._on_spending[1] - self._on_spending[0]) > _HALF_A_CENT
        affected: Floats = np.where(on_spending, 1.0, self.paying[1])
        table = {
            group or self._decile_heading: pd.Series(names, dtype=object),
            say("Taxpayers"): people.round().astype(int),
            say("Winners, %"): 100 * share(total((change < -_HALF_A_CENT) * affected), people),
            say("Losers, %"): 100 * share(total((change > _HALF_A_CENT) * affected), people),
            say("Average change in tax"): share(total(change), people),
            say("Average rate now, %"): 100 * share(total(before), income),
            say("Average rate after, %"): 100 * share(total(after), income),
        }
        if self.population.setup.incomes and any(law.taxes_income for law in self._laws):
            names_of_rates = (say("Marginal rate now, %"), say("Marginal rate after, %"))
            for name, rates, paying in zip(names_of_rates, self.marginal, self.paying, strict=True):
                table[name] = 100 * share(total(rates * paying), people)
        headings = pd.Index(list(table), dtype=object)  # only objects stay phrases
        result = pd.DataFrame(table).set_axis(headings, axis="columns")
        return result[np.bincount(codes, minlength=len(names)) >= FEWEST]


def revenues(population: Population) -> tuple[tuple[YearResult, ...], float]:
    """Each year's totals, and the factor that calibrates the first to actual collections."""
    setup = population.setup
    strata = population.records.groups(population.setup.stratum)[0]
    factor = 1.0
    results = []
    year = Year(population, 0)
    for ahead in range(setup.years + 1):
        before, after = (year.weights * tax for tax in year.taxes)
        if not ahead and setup.collections:
            if before.sum() <= 0:
                raise FiscastError(
                    say(
                        "The baseline law raises nothing, so it cannot be calibrated. Describe "
                        "the law first."
                    )
                )
            factor = setup.collections / before.sum()
        errors = {
            f"{name}_error": factor * sampling_error(values, strata)
            for name, values in (
                ("baseline", before),
                ("reform", after),
                ("change", after - before),
            )
        }
        results.append(
            YearResult(
                year=setup.year + ahead,
                baseline=factor * before.sum(),
                reform=factor * after.sum(),
                **errors,
            )
        )
        year = year.following()
    return tuple(results), float(factor)
