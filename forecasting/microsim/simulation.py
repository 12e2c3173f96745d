"""The baseline law against a reform, record by record (the PER annex, 3.2.1.17)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.microsim.population import Population
from forecasting.microsim.setup import YearResult
from forecasting.microsim.tax_law import Law

FEWEST = 5  # records in a group before anything is shown of it
_MOST_GROUPS = 200
_LITTLE_MORE = 1e-5  # the share of income added to measure a marginal rate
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
    """Every record's tax in one year, before calibration."""

    population: Population
    ahead: int

    @cached_property
    def weights(self) -> Floats:
        return self.population.weights(self.ahead)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        return self.population.columns(self.ahead)

    @cached_property
    def income(self) -> Floats:
        sources = dict.fromkeys(source.column for source in self.population.setup.incomes)
        return np.sum([self._columns[name] for name in sources], axis=0)

    def _tax(self, law: Law, factor: Floats | None = None) -> Floats:
        """The tax if every source of income were `factor` times as large."""
        if factor is None:
            return law.tax(self.income, self._columns, self.ahead)
        sources = {source.column for source in self.population.setup.incomes} & law.columns
        return law.tax(
            self.income * factor,
            self._columns | {n: self._columns[n] * factor for n in sources},
            self.ahead,
        )

    @cached_property
    def _due(self) -> list[Floats]:
        return [
            self._tax(law) for law in (self.population.setup.baseline, self.population.setup.reform)
        ]

    @cached_property
    def marginal(self) -> list[Floats]:
        """Under each law, the tax on a little more income, spread over its sources as the income is."""
        more = np.where(self.income > 0, _LITTLE_MORE, 0)
        laws = (self.population.setup.baseline, self.population.setup.reform)
        extra = np.where(self.income > 0, self.income * more, np.inf)
        return [
            (self._tax(law, 1 + more) - due) / extra
            for law, due in zip(laws, self._due, strict=True)
        ]

    @cached_property
    def paying(self) -> list[Floats]:
        """The share of each record's weight that pays, under each law."""
        filers = self.population.filers.astype(float)
        return [filers, filers + (1 - filers) * self.population.setup.drawn_in / 100]

    @cached_property
    def taxes(self) -> list[Floats]:
        """With an elasticity e, income responds to the reform by the ratio of net-of-tax rates to the power e."""
        setup = self.population.setup
        baseline, reform = self._due
        if setup.elasticity:
            before, after = (np.maximum(1 - rate, _LEAST_KEPT) for rate in self.marginal)
            reform = self._tax(setup.reform, (after / before) ** setup.elasticity)
        return [baseline * self.paying[0], reform * self.paying[1]]

    @cached_property
    def deciles(self) -> tuple[np.ndarray, list[str]]:
        order = np.argsort(self.income, kind="stable")
        weights = self.weights[order]
        codes = np.empty(len(order), int)
        codes[order] = np.minimum(10 * (weights.cumsum() - weights / 2) / weights.sum(), 9)
        return codes, ["1 (lowest)", *map(str, range(2, 10)), "10 (highest)"]

    def distribution(self, group: str | None) -> pd.DataFrame:
        """Winners, losers and rates by income decile or by a column. Tiny groups are left out."""
        codes, names = self.population.records.groups(group) if group else self.deciles
        if len(names) > _MOST_GROUPS:
            raise FiscastError(
                f"“{group}” has over {_MOST_GROUPS} different values. Choose a column of groups."
            )

        def total(values: Floats | float) -> Floats:
            return np.bincount(codes, self.weights * values, len(names)).astype(float)

        def share(top: Floats, bottom: Floats) -> Floats:
            return top / np.where(bottom > 0, bottom, np.nan)

        before, after = self.taxes
        people = total(1.0)
        income = total(self.income)
        change = after - before
        affected = self.paying[1]
        table = {
            group or "Income decile": names,
            "Taxpayers": people.round().astype(int),
            "Winners, %": 100 * share(total((change < -_HALF_A_CENT) * affected), people),
            "Losers, %": 100 * share(total((change > _HALF_A_CENT) * affected), people),
            "Average change in tax": share(total(change), people),
            "Average rate now, %": 100 * share(total(before), income),
            "Average rate after, %": 100 * share(total(after), income),
            "Marginal rate now, %": 100 * share(total(self.marginal[0] * self.paying[0]), people),
            "Marginal rate after, %": 100 * share(total(self.marginal[1] * self.paying[1]), people),
        }
        return pd.DataFrame(table)[np.bincount(codes, minlength=len(names)) >= FEWEST]


def revenues(population: Population) -> tuple[tuple[YearResult, ...], float]:
    """Each year's totals, and the factor that calibrates the first to actual collections."""
    setup = population.setup
    strata = population.records.groups(population.setup.stratum)[0]
    factor = 1.0
    results = []
    for ahead in range(setup.years + 1):
        year = Year(population, ahead)
        before, after = (year.weights * tax for tax in year.taxes)
        if not ahead and setup.collections:
            if before.sum() <= 0:
                raise FiscastError(
                    "The baseline law raises nothing, so it cannot be calibrated. Describe the law first."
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
    return tuple(results), float(factor)
