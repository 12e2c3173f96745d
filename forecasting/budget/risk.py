"""What the joint paths say about fiscal limits, and figures as a share of GDP or in constant prices."""

from dataclasses import dataclass

import numpy as np

from forecasting.budget.structure import BALANCE, REVENUE
from forecasting.budget.totals import Budget
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.series import scale_of
from forecasting.engine.central import central
from forecasting.project.document import Document
from forecasting.project.plans import Limits, Scenario
from forecasting.project.tasks import task_for


@dataclass(frozen=True)
class Room:
    """One figure per year of the budget; `debt` has a row per path."""

    safe_revenue: Floats
    spending_ceiling: Floats
    chance_over_ceiling: Floats | None
    borrowing: Floats | None
    debt: Floats | None
    debt_paths: Floats | None


def room(budget: Budget, limits: Limits) -> Room:
    safe = np.quantile(budget.figures[REVENUE].paths, 1 - limits.confidence / 100, axis=0)
    ceiling = budget.figures[REVENUE].points + limits.deficit_target
    if BALANCE not in budget.figures:
        return Room(safe, ceiling, None, None, None, None)
    balance, opening = budget.figures[BALANCE], limits.opening_debt
    chance = (-balance.paths > limits.deficit_ceiling).mean(axis=0)
    debts = (
        (None, None)
        if opening is None
        else (opening - balance.points.cumsum(), opening - balance.paths.cumsum(axis=1))
    )
    return Room(safe, ceiling, chance, limits.repayments - balance.points, *debts)


def risk_shares(budget: Budget, total: str, column: int) -> dict[str, float]:
    """Each line's share of the total's variance, largest first. The wildest 1% of paths are left out."""
    whole = budget.figures[total].paths[:, column]
    whole = whole - np.median(whole)
    whole = np.where(np.abs(whole) <= np.quantile(np.abs(whole), 0.99), whole, np.nan)
    kept = ~np.isnan(whole)
    centred = whole[kept] - whole[kept].mean()
    if not centred.any():
        return {}
    signs = budget.structure.members[total]
    shares = {
        n: 100 * s * float(budget.figures[n].paths[kept, column] @ centred / (centred @ centred))
        for n, s in signs.items()
    }
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def yearly_path(
    project: Document, name: str, years: range, scenario: Scenario | None = None
) -> Floats:
    """A series by fiscal year: its outturns, continued by its forecast."""
    task = task_for(project, name, scenario)
    series = task.series
    if (horizon := series.calendar.periods_of(years[-1])[-1] - series.end) > 0:
        series = series.extended(central(task, horizon).point)
    path = series.by_year().over(years)
    return np.where(path > 0, path, np.nan)


def divisors(
    project: Document, budget: Budget, view: str, years: range, scenario: Scenario | None = None
) -> Floats:
    """What amounts are divided by for the view "money", "gdp" (per cent) or "prices" (of the last outturn year)."""
    if view == "money":
        return np.ones(len(years))
    name = project.gdp if view == "gdp" else project.prices
    if name not in project.calendars or name is None:
        raise FiscastError("Choose the series of GDP or of prices under Settings first.")
    path = yearly_path(project, name, years, scenario)
    if view == "prices":
        base = budget.targets.start - 1
        return path / yearly_path(project, name, range(base, base + 1), scenario)
    own, other = budget.structure.unit, project.line(name).unit
    return path / 100 * (scale_of(other) / scale_of(own) if own and other else 1)
