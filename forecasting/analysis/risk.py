"""What the joint paths say about fiscal limits, and where the risk lies."""

from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.model.totals import Budget
from forecasting.project.plans import Limits
from forecasting.project.tree import BALANCE, REVENUE


@dataclass(frozen=True)
class Room:
    """One figure per year of the budget."""

    safe_revenue: Floats
    spending_ceiling: Floats
    chance_over_ceiling: Floats | None
    borrowing: Floats | None


def room(budget: Budget, limits: Limits) -> Room:
    safe = np.quantile(budget.figures[REVENUE].paths, 1 - limits.confidence / 100, axis=0)
    ceiling = budget.figures[REVENUE].points + limits.deficit_target
    if BALANCE not in budget.figures:
        return Room(safe, ceiling, None, None)
    balance = budget.figures[BALANCE]
    chance = (-balance.paths > limits.deficit_ceiling).mean(axis=0)
    return Room(safe, ceiling, chance, limits.repayments - balance.points)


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
