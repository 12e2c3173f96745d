"""Whether the debt is sustainable: in per cent of GDP, or in money where there is no GDP."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.analysis.rules import rule_outlook
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.model.debt import DebtDynamics, DebtOutlook, decomposition, effort
from forecasting.model.framework import Framework, Row, View
from forecasting.project.plans import Rule


@dataclass(frozen=True)
class Sustainability:
    framework: Framework
    debt: DebtOutlook

    @classmethod
    def of(cls, framework: Framework) -> "Sustainability":
        if framework.debt is None:
            raise FiscastError(
                say("The debt's path needs revenue, spending and the debt at the last year-end.")
            )
        return cls(framework, framework.debt)

    @property
    def view(self) -> View:
        return "gdp" if "gdp" in self.framework.rows else "money"

    @cached_property
    def row(self) -> Row:
        return self.framework.shown("debt", self.view)

    @property
    def _gdp(self) -> Floats:
        """A GDP that is always 100 makes every share an amount."""
        if self.view == "gdp":
            return self.framework.rows["gdp"].values
        return np.full(len(self.framework.years), 100.0)

    @property
    def is_real(self) -> bool:
        """Whether interest and growth are split net of inflation."""
        return self.view == "gdp" and "prices" in self.framework.rows

    @cached_property
    def split(self) -> DebtDynamics:
        prices = self.framework.rows["prices"].values if self.is_real else None
        return decomposition(self.debt, self._gdp, prices)

    @property
    def primary_balance(self) -> Floats:
        return -self.split.primary_deficit

    def chance_over(self, ceiling: float) -> Floats:
        """At the end of each year ahead."""
        rule = Rule.of(kind="debt", limit=ceiling, of_gdp=self.view == "gdp")
        return 1 - rule_outlook(self.framework, rule).chance_met

    def effort(self, target: float, year: int) -> tuple[float, float]:
        """From the first forecast year: if made all at once, and if by equal yearly steps."""
        years = self.framework.years
        first = self.framework.first_forecast_year
        if not first <= year < years.stop:
            raise FiscastError(
                say(
                    "Choose a year for the target from {first} to {last}.",
                    first=str(first),
                    last=str(years[-1]),
                )
            )
        return effort(self.debt, self._gdp, first - years.start, year - years.start, target)
