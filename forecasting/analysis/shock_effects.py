"""What shocks do: one point of each, and the lines that they leave alone."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say, template
from forecasting.core.series import Series
from forecasting.engine.points import debt_of, point_forecast
from forecasting.model.debt_terms import financing_of, follows_debt, leaves_with_role
from forecasting.model.economy import gdp_for
from forecasting.model.points import yearly_points
from forecasting.model.shocks import first_forecast_year
from forecasting.model.specs import spec_for
from forecasting.project.document import Document
from forecasting.project.plans import SHOCKS, Scenario, ShockKind
from forecasting.project.tree import EXPENDITURE, REVENUE

Reason = Literal[
    "held", "set", "method", "loose", "record", "no-economy", "no-debt", "chosen", "debt"
]
_REASONS: dict[Reason, str] = {
    "held": template("Spending plans hold in money under lower growth: {names}."),
    "set": template("Their figures are set by an override: {names}."),
    "method": template("Their method does not use the economy: {names}."),
    "loose": template("They are cut loose from the economy: {names}."),
    "record": template("Their record shows no link to the economy: {names}."),
    "no-economy": template("The project has no GDP or prices for them to follow: {names}."),
    "no-debt": template("The project has no debt for interest to follow: {names}."),
    "chosen": template("Their own method stays, so they do not follow the debt: {names}."),
    "debt": template("They follow the debt, which has not moved: {names}."),
}


@dataclass(frozen=True)
class Position:
    """Central figures by year; NaN where the project has no debt or no GDP."""

    balance: Floats
    debt: Floats
    gdp: Floats


def position(project: Document, years: range, scenario: Scenario | None) -> Position:
    points = yearly_points(project, years, scenario)
    calendar = Calendar(1, project.fiscal_start)
    debt, gdp = np.full((2, len(years)), np.nan)
    with suppress(FiscastError):
        if financing := financing_of(project, scenario):
            terms = financing.terms
            path = [terms.stock, *debt_of(financing, max(years[-1], terms.last_year + 1)).debt]
            debt = Series("Debt", calendar, terms.last_year, np.array(path)).over(years)
    with suppress(FiscastError):
        gdp = gdp_for(project, calendar, project.ledger.budget_unit).path(years, scenario)
    nothing = np.zeros(len(years))
    return Position(points.get(REVENUE, nothing) - points.get(EXPENDITURE, nothing), debt, gdp)


def _becomes_foreign(project: Document, last_year: int) -> bool:
    """Whether a stated share makes some of the debt foreign before shocks begin."""
    first = first_forecast_year(project)
    return any(each.foreign_share and last_year < each.year < first for each in project.debt)


def possible_shocks(project: Document) -> list[ShockKind]:
    """Those that can have an effect."""
    kinds: list[ShockKind] = ["growth", "inflation"]
    with suppress(FiscastError):
        if financing := financing_of(project, None):
            if any(line.follows_debt for line in financing.interest):
                kinds.append("interest")
            if financing.terms.foreign > 0 or _becomes_foreign(project, financing.terms.last_year):
                kinds.append("depreciation")
            if project.driver("gdp"):
                kinds.append("liability")
    if "depreciation" not in kinds and project.driver("exchange-rate") in {
        name for choice in project.choices.values() for name in choice.build().driver_names
    }:
        kinds.append("depreciation")
    return kinds


def ready_reckoner(
    project: Document, years: range, scenario: Scenario | None = None
) -> tuple[Position, dict[ShockKind, Position]]:
    """The position as it stands, and after one point of each shock in its usual direction."""
    scenario = scenario or Scenario(name="Baseline")
    shocked = {}
    for kind in possible_shocks(project):
        size = scenario.shocks.get(kind, 0) + float(np.sign(SHOCKS[kind].size))
        shocked[kind] = position(
            project, years, scenario.but(shocks=scenario.shocks | {kind: size})
        )
    return position(project, years, scenario), shocked


def _reason(project: Document, name: str, scenario: Scenario, years: range) -> Reason:
    spec = spec_for(project, name, scenario)
    if set(years) <= {override.year for override in spec.overrides}:
        return "set"
    if name in leaves_with_role(project, "interest", EXPENDITURE):
        if not follows_debt(project, name):
            return "chosen"
        if spec.financing:
            return "debt"
        if "interest" in scenario.shocks:
            return "no-debt"
    held = not scenario.spending_follows and "inflation" not in scenario.shocks
    if spec.series.side == "expenditure" and held:
        return "held"
    if not spec.method.follows_economy:
        return "loose" if spec.method.name in ("auto", "blend") else "method"
    return "record" if point_forecast(spec, 1).history.economy else "no-economy"


def unmoved(project: Document, years: range, scenario: Scenario) -> list[Phrase]:
    """The lines that a scenario's shocks might have moved and did not, by reason."""
    ledger = project.ledger
    plain = scenario.but(shocks={})
    changed = [measure.series for measure in scenario.measures] + [
        path.series for path in scenario.paths
    ]
    touches_economy = any(ledger.side(name) == "driver" for name in changed)
    before = yearly_points(project, years, None if touches_economy else plain)
    after = yearly_points(project, years, scenario)
    names: list[str] = []
    if touches_economy or scenario.shocks.keys() & {"growth", "inflation"}:
        names = [
            n
            for root in (REVENUE, EXPENDITURE)
            if ledger.is_parent(root)
            for n in ledger.members(root)
        ]
    elif "interest" in scenario.shocks:
        names = list(leaves_with_role(project, "interest", EXPENDITURE))
    by_reason: dict[Reason, list[str]] = {}
    for name in names:
        if np.nan_to_num(after[name]).any() and np.allclose(before[name], after[name], rtol=1e-9):
            by_reason.setdefault(_reason(project, name, scenario, years), []).append(name)
    said = [
        say(_REASONS[reason], names=by_reason[reason]) for reason in _REASONS if reason in by_reason
    ]
    needs = {
        "interest": say(
            "Higher interest rates change nothing without the debt, and an interest line that "
            "follows it."
        ),
        "depreciation": say("A depreciation changes nothing without foreign debt."),
        "liability": say("A contingent liability changes nothing without the debt and GDP."),
    }
    possible = possible_shocks(project)
    return said + [needs[kind] for kind in scenario.shocks if kind not in possible]
