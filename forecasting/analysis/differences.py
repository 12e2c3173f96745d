"""How scenarios and shocks depart from the baseline, and how an update moved the forecast."""

from typing import NamedTuple

import numpy as np

from forecasting.analysis.shock_effects import Position, position, possible_shocks, ready_reckoner
from forecasting.core.arrays import Floats
from forecasting.model.framework import Framework, View
from forecasting.model.shocks import first_forecast_year
from forecasting.project.document import Document
from forecasting.project.plans import BASELINE, SHOCKS, Scenario, ShockKind

COMPARED = ("revenue", "expenditure", "balance", "debt")
_NOISE = 1e-9  # as a share of the figures compared
_YEARS_TRIED = 3


def _gap(before: Floats, after: Floats) -> Floats:
    return np.where(np.isclose(before, after, rtol=_NOISE, atol=_NOISE), 0.0, after - before)


def ahead(framework: Framework, key: str, view: View = "money") -> Floats:
    return framework.shown(key, view).values[-len(framework.budget.targets) :]


def differences(base: Framework, other: Framework, view: View = "money") -> dict[str, Floats]:
    """By year ahead, for those of `COMPARED` that both have."""
    return {
        key: _gap(ahead(base, key, view), ahead(other, key, view))
        for key in COMPARED
        if key in base.rows and key in other.rows
    }


def line_differences(base: Framework, other: Framework, total: str, year: int) -> dict[str, float]:
    """What each line that moved adds to the total's difference, the largest first."""
    at = base.budget.targets.index(year)
    moves = {
        line: sign * float(_gap(*(f.budget.figures[line].points for f in (base, other)))[at])
        for line, sign in base.budget.structure.members[total].items()
    }
    return dict(sorted(((k, v) for k, v in moves.items() if v), key=lambda item: -abs(item[1])))


class ShockEffect(NamedTuple):
    balance: Floats
    debt: Floats


def one_point_effects(
    project: Document, years: range, scenario: Scenario | None, of_gdp: bool
) -> dict[ShockKind, ShockEffect]:
    """In money, or as the change in the shares of GDP."""

    def terms(each: Position) -> ShockEffect:
        per = each.gdp / 100 if of_gdp else 1.0
        return ShockEffect(each.balance / per, each.debt / per)

    base, shocked = ready_reckoner(project, years, scenario)
    offered = effective_shocks(project)
    return {
        kind: ShockEffect(*map(_gap, terms(base), terms(each)))
        for kind, each in shocked.items()
        if kind in offered
    }


def effective_shocks(project: Document) -> list[ShockKind]:
    """Those that move something. With GDP, growth and inflation move every share of it."""
    if effective_shocks not in project.derived:
        first = first_forecast_year(project)
        years = range(first, first + _YEARS_TRIED)
        base = position(project, years, None)

        def moves(kind: ShockKind) -> bool:
            shocks = {kind: SHOCKS[kind].size}
            trial = Scenario(name=BASELINE, shocks=shocks, spending_follows=kind == "growth")
            after = position(project, years, trial)
            gaps = _gap(base.balance, after.balance), _gap(base.debt, after.debt)
            return bool(np.nan_to_num(gaps).any())

        has_gdp = not np.isnan(base.gdp).all()
        kinds = [kind for kind in possible_shocks(project) if has_gdp or moves(kind)]
        project.derived[effective_shocks] = kinds
    return list(project.derived[effective_shocks])


def lines_with_new_figures(old: Document, new: Document) -> list[str]:
    """The budget's lines that both have, and that have more figures now."""
    before = old.tree.lines
    return [
        line.name
        for line in new.lines
        if line.side != "driver"
        and line.name in before
        and line.series.figures.keys() - before[line.name].series.figures.keys()
    ]
