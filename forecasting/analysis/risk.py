"""What the joint paths say about fiscal limits, and where the risk lies."""

from dataclasses import dataclass

import numpy as np

from forecasting.analysis.rules import RuleOutlook
from forecasting.core.arrays import Floats
from forecasting.model.results import Results
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE


@dataclass(frozen=True)
class Room:
    """One figure for each year ahead."""

    safe_revenue: Floats
    spending_ceiling: Floats
    borrowing: Floats | None


def room(results: Results, rule: RuleOutlook | None) -> Room:
    """The spending ceiling keeps to the deficit target, or failing that to the deficit `rule`."""
    limits, revenue = results.document.limits, results.figure(REVENUE)
    safe = [
        np.quantile(revenue.paths(year), 1 - limits.confidence / 100) for year in results.targets
    ]
    ceiling = revenue.point + limits.deficit_target
    if BALANCE not in results.totals:
        return Room(np.array(safe), ceiling, None)
    if rule and rule.years and not limits.deficit_target:
        ceiling[-len(rule.years) :] = results.figure(EXPENDITURE).over(rule.years) + rule.space
    return Room(np.array(safe), ceiling, limits.repayments - results.figure(BALANCE).point)


def risk_shares(results: Results, total: str, year: int) -> dict[str, float]:
    """Each line's share of the total's variance, largest first.

    A line that offsets the others has no share. The wildest 1% of paths are left out.
    """
    whole = results.figure(total).paths(year)
    whole = whole - np.median(whole)
    whole = np.where(np.abs(whole) <= np.quantile(np.abs(whole), 0.99), whole, np.nan)
    kept = ~np.isnan(whole)
    centred = whole[kept] - whole[kept].mean()
    if not centred.any():
        return {}
    signs = results.structure.members[total]
    shares = {
        n: 100 * s * float(results.figure(n).paths(year)[kept] @ centred / (centred @ centred))
        for n, s in signs.items()
    }
    adding = {name: max(share, 0.0) for name, share in shares.items()}
    to_hundred = 100 / (sum(adding.values()) or 100)
    return {name: to_hundred * adding[name] for name in sorted(shares, key=lambda n: -shares[n])}
