"""Whether the debt is sustainable: in per cent of GDP, or in money where there is no GDP."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.analysis.rules import rule_outlook
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.model.debt import Debt
from forecasting.model.figure import Figure
from forecasting.model.framework import View
from forecasting.model.results import Results
from forecasting.project.plans import Rule
from forecasting.project.tree import BALANCE


@dataclass(frozen=True)
class DebtDynamics:
    """Each year's change in the debt's share of GDP, in points, by cause."""

    primary_deficit: Floats
    real_interest: Floats
    growth: Floats
    exchange_rate: Floats
    other_flows: Floats

    @property
    def change(self) -> Floats:
        return (
            self.primary_deficit
            + self.real_interest
            + self.growth
            + self.exchange_rate
            + self.other_flows
        )

    @property
    def stabilising_primary_balance(self) -> Floats:
        """In per cent of GDP: the one that would have left the share as it was the year before."""
        return self.change - self.primary_deficit


@dataclass(frozen=True)
class Sustainability:
    """Its arrays run over the years that a table shows."""

    results: Results
    debt: Debt

    @classmethod
    def of(cls, results: Results) -> "Sustainability":
        if results.debt is None:
            raise FiscastError(
                say("The debt's path needs revenue, spending and the debt at the last year-end.")
            )
        return cls(results, results.debt)

    @property
    def view(self) -> View:
        return "gdp" if "gdp" in self.results.rows else "money"

    @property
    def row(self) -> Figure:
        return self.results.row("debt", self.view)

    def _gdp(self, years: range) -> Floats:
        """A GDP that is always 100 makes every share an amount."""
        return (
            self.results.rows["gdp"].over(years)
            if self.view == "gdp"
            else np.full(len(years), 100.0)
        )

    @property
    def is_real(self) -> bool:
        """Whether interest and growth are split net of inflation."""
        return self.view == "gdp" and "prices" in self.results.rows

    def dynamics(self, foreign_inflation: Floats | None = None) -> DebtDynamics:
        """Without prices, interest and growth are nominal. Without `foreign_inflation`, a fraction
        a year, it is taken to equal domestic inflation, so the exchange rate's part is nominal."""
        debt, years = self.debt, self.results.years
        before = range(years.start - 1, years.stop - 1)
        gdp, gdp_before = self._gdp(years), self._gdp(before)
        dearer = np.ones(len(years))
        if self.is_real:
            dearer = 1 + self.results.rows["inflation"].over(years) / 100
        dearer_abroad = dearer if foreign_inflation is None else 1 + foreign_inflation
        real_growth = gdp / gdp_before / dearer
        foreign = debt.foreign.over(before)
        domestic = debt.stock.over(before) - foreign
        revalued = foreign + debt.revaluation.over(years)
        interest = debt.interest.over(years)
        foreign_interest = np.nan_to_num(debt.foreign_interest.over(years))
        depreciation = revalued / np.where(foreign > 0, foreign, np.nan)
        real_abroad = np.nan_to_num((revalued + foreign_interest) / depreciation / dearer_abroad)
        real_at_home = (domestic + interest - foreign_interest) / dearer
        per_cent = 100 / gdp_before / real_growth
        return DebtDynamics(
            -100 * (self.results.figure(BALANCE).over(years) + interest) / gdp,
            (real_at_home + real_abroad - domestic - foreign) * per_cent,
            -(real_growth - 1) * (domestic + foreign) * per_cent,
            ((revalued + foreign_interest) / dearer - real_abroad) * per_cent,
            100 * debt.other_flows.over(years) / gdp,
        )

    @cached_property
    def split(self) -> DebtDynamics:
        return self.dynamics()

    @property
    def primary_balance(self) -> Floats:
        return -self.split.primary_deficit

    def chance_over(self, ceiling: float) -> Floats:
        """At the end of each year ahead."""
        rule = Rule.of(kind="debt", limit=ceiling, of_gdp=self.view == "gdp")
        return 1 - rule_outlook(self.results, rule).chance_met

    def effort(self, target: float, year: int) -> tuple[float, float]:
        """How much better the primary balance must be, from the first forecast year, for the debt
        to be `target` in `year`: if all at once, and if by equal yearly steps."""
        whole, debt = self.results.whole_years, self.debt
        if year not in whole:
            raise FiscastError(
                say(
                    "Choose a year for the target from {first} to {last}.",
                    first=str(whole.start),
                    last=str(whole.stop - 1),
                )
            )
        years = range(whole.start, year + 1)
        opening = debt.stock.over(each - 1 for each in years)
        carried = debt.interest.over(years) + debt.revaluation.over(years)
        compounding = 1 + carried / np.where(opening > 0, opening, np.inf)
        gdp = self._gdp(years)
        saved = np.array([gdp[at] * compounding[at + 1 :].prod() for at in range(len(years))])
        gap = 100 * debt.stock.at(year) - target * gdp[-1]
        return float(gap / saved.sum()), float(gap / (saved @ np.arange(1, len(saved) + 1)))
