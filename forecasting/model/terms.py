"""A budget in the terms that its reader chose: money, shares of GDP or constant prices."""

from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Flags, Floats
from forecasting.model.economy import Divisors, Terms, divisors
from forecasting.model.totals import Budget
from forecasting.project.document import Document
from forecasting.project.plans import Scenario

_PAST = 10  # years of outturns shown


@dataclass(frozen=True)
class Shown:
    """`years` are the past ones, then the forecast ones. Every node comes with the sign and the
    scale with which it counts toward its side."""

    budget: Budget
    years: range
    divisors: Divisors

    @classmethod
    def of(
        cls,
        project: Document,
        budget: Budget,
        terms: Terms = "money",
        scenario: Scenario | None = None,
    ) -> "Shown":
        calendar = budget.calendar
        last_past = budget.targets.start - 1
        first = max(calendar.containing(budget.structure.first_month), last_past + 1 - _PAST)
        years = range(min(first, last_past), budget.targets.stop)
        unit = budget.structure.unit
        return cls(
            budget, years, divisors(project, terms, calendar, unit, years, last_past, scenario)
        )

    @property
    def unit(self) -> str:
        return self.divisors.unit

    @property
    def labels(self) -> list[str]:
        return list(map(self.budget.calendar.label, self.budget.targets))

    @property
    def past_years(self) -> range:
        return range(self.years.start, self.budget.targets.start)

    @property
    def past_estimated(self) -> Flags:
        """The past years that rest on an estimate of GDP or prices."""
        return self.divisors.estimated[: len(self.past_years)]

    def ahead(self, values: Floats) -> Floats:
        return values / self.divisors.values[len(self.past_years) :]

    def past(self, name: str) -> Floats:
        structure = self.budget.structure
        outturns = structure.outturn(name).by_year().over(self.past_years)
        return structure.weights[name] * outturns / self.divisors.values[: len(self.past_years)]

    def points(self, name: str) -> Floats:
        return self.ahead(self.budget.structure.weights[name] * self.budget.figures[name].points)

    def band(self, name: str, level: float = 80) -> tuple[Floats, Floats]:
        draws = self.budget.figures[name]
        edges = np.array([draws.outlook(at).band(level) for at in range(len(draws.points))])
        low, high = np.sort(self.budget.structure.weights[name] * edges).T
        return self.ahead(low), self.ahead(high)
