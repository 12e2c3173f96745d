"""How scenarios and shocks depart from the baseline, and which lines they leave alone."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from forecasting.analysis.following import link_of
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import Phrase, say, template
from forecasting.model.debt import follows_the_debt
from forecasting.model.framework import View
from forecasting.model.results import Results
from forecasting.project.document import Document
from forecasting.project.plans import BASELINE, SHOCKS, Scenario, ShockKind
from forecasting.project.tree import EXPENDITURE, REVENUE

COMPARED = ("revenue", "expenditure", "balance", "debt")
_NOISE = 1e-9  # as a share of the figures compared
_OTHER_NAMES = {
    "contingent-liability": "liability",
    "contingent": "liability",
    "interest-rate": "interest",
}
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


def with_shocks(
    project: Document,
    name: str | None,
    shocks: Mapping[str, object] | None,
    spending_follows: bool | None = None,
) -> Scenario | None:
    """A stored scenario, or the baseline, with these shocks in place of its own of those kinds.

    A size of nil takes a shock away.
    """
    scenario = project.scenario(name) or Scenario(name=BASELINE)
    given = {_OTHER_NAMES.get(kind, kind): size for kind, size in (shocks or {}).items()}
    for kind in given.keys() - SHOCKS.keys():
        raise unknown("There is no shock “{name}”.", kind, SHOCKS)
    for kind, size in given.items():
        try:
            scenario = scenario.but(shocks={**scenario.shocks, kind: size})
        except FiscastError:
            raise FiscastError(
                say(
                    "“{size}” is not a size for the shock “{kind}”. Give a number above -100 and up "
                    "to 10,000, such as growth=-2.",
                    size=str(size),
                    kind=kind,
                )
            ) from None
    sizes = {kind: size for kind, size in scenario.shocks.items() if size}
    follows = scenario.spending_follows if spending_follows is None else spending_follows
    return scenario.but(shocks=sizes, spending_follows=follows) if name or sizes else None


def stored(results: Results) -> Results:
    """The results without any shocks that are only being tried."""
    name = results.scenario and results.scenario.name
    return results.under(next((s for s in results.document.scenarios if s.name == name), None))


def title_of(results: Results) -> str:
    name = results.scenario.name if results.scenario else BASELINE
    return (
        name if stored(results) is results else say("{scenario} with these shocks", scenario=name)
    )


def under_each_scenario(results: Results) -> dict[str, Results]:
    """By name: the baseline first, and shocks that are only being tried last."""
    every = {each.name: results.under(each) for each in results.document.scenarios}
    return {BASELINE: results.baseline, **every, title_of(results): results}


def _gap(before: Floats, after: Floats) -> Floats:
    return np.where(np.isclose(before, after, rtol=_NOISE, atol=_NOISE), 0.0, after - before)


def differences(base: Results, other: Results, view: View = "money") -> dict[str, Floats]:
    """By year ahead, for those of `COMPARED` that both have."""
    return {
        key: _gap(base.row(key, view).point, other.row(key, view).point)
        for key in COMPARED
        if key in base.rows and key in other.rows
    }


def line_differences(base: Results, other: Results, total: str, year: int) -> dict[str, float]:
    """What each line that moved adds to the total's difference, the largest first."""
    moves = {
        line: sign * float(_gap(*(each.figure(line).over([year]) for each in (base, other)))[0])
        for line, sign in base.structure.members[total].items()
    }
    return dict(sorted(((k, v) for k, v in moves.items() if v), key=lambda item: -abs(item[1])))


def _shocked(results: Results, kind: ShockKind, size: float, **fields: object) -> Results:
    scenario = results.scenario or Scenario(name=BASELINE)
    shocks = scenario.shocks | {kind: scenario.shocks.get(kind, 0) + size}
    return results.under(scenario.but(shocks=shocks, **fields))


def possible_shocks(results: Results) -> list[ShockKind]:
    """Those that have something to act on."""
    project, debt = results.document, results.debt
    foreign = debt and debt.foreign.at(project.first_forecast_year - 1) > 0
    drivers = {name for choice in project.choices.values() for name in choice.build().driver_names}
    acts: dict[ShockKind, object] = {
        "interest": any(
            map(results.debt_behind, project.leaves_with_role("interest", EXPENDITURE))
        ),
        "depreciation": foreign or project.driver("exchange-rate") in drivers,
        "liability": debt and project.driver("gdp"),
    }
    return [kind for kind in SHOCKS if acts.get(kind, True)]


def effective_shocks(results: Results) -> list[ShockKind]:
    """Those that move something. With GDP, growth and inflation move every share of it."""
    base = results.baseline

    def moves(kind: ShockKind) -> bool:
        trial = _shocked(base, kind, SHOCKS[kind].size, spending_follows=True)
        return any(np.nan_to_num(gaps).any() for gaps in differences(base, trial).values())

    kinds = possible_shocks(base)
    return base.remembered(
        effective_shocks, lambda: [k for k in kinds if "gdp" in base.rows or moves(k)]
    )


def ready_reckoner(results: Results, view: View) -> dict[ShockKind, tuple[Floats, Floats]]:
    """What one point of each shock does to the balance and to the debt in the whole years ahead.

    Where the budget has only one side, that stands for the balance.
    """
    whole = slice(len(results.targets) - len(results.whole_years), None)
    effects = {}
    for kind in effective_shocks(results):
        gaps = differences(results, _shocked(results, kind, np.sign(SHOCKS[kind].size)), view)
        nothing = np.zeros(len(results.targets))
        balance = gaps.get(
            "balance", gaps.get("revenue", nothing) - gaps.get("expenditure", nothing)
        )
        effects[kind] = balance[whole], gaps.get("debt", nothing * np.nan)[whole]
    return effects


def _reason(results: Results, name: str, shocks: Mapping[ShockKind, float]) -> Reason:
    project, spec = results.document, results.spec(name)
    if set(results.whole_years) <= {override.year for override in spec.overrides}:
        return "set"
    if name in project.leaves_with_role("interest", EXPENDITURE):
        if not follows_the_debt(project, name):
            return "chosen"
        if results.debt:
            return "debt"
        if "interest" in shocks:
            return "no-debt"
    held = not results.planner.spending_follows and "inflation" not in shocks
    if spec.series.side == "expenditure" and held:
        return "held"
    if not spec.method.follows_economy:
        return "loose" if spec.method.name in ("auto", "blend") else "method"
    return "record" if link_of(spec) else "no-economy"


def unmoved(results: Results) -> list[Phrase]:
    """The lines that a scenario's shocks might have moved and did not, by reason."""
    if (scenario := results.scenario) is None:
        return []
    changed = [m.series for m in scenario.measures] + [p.series for p in scenario.paths]
    touches_economy = any(results.ledger.side(name) == "driver" for name in changed)
    before = results.under(None if touches_economy else scenario.but(shocks={}))
    names: list[str] = []
    if touches_economy or scenario.shocks.keys() & {"growth", "inflation"}:
        members = results.structure.members
        names = [name for root in (REVENUE, EXPENDITURE) for name in members.get(root, ())]
    elif "interest" in scenario.shocks:
        names = list(results.document.leaves_with_role("interest", EXPENDITURE))
    by_reason: dict[Reason, list[str]] = {}
    for name in (n for n in names if n not in results.failed and n not in before.failed):
        was, now = (each.figure(name).over(results.whole_years) for each in (before, results))
        if now.any() and np.allclose(was, now, rtol=_NOISE):
            by_reason.setdefault(_reason(results, name, scenario.shocks), []).append(name)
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
    possible = possible_shocks(results.baseline)
    return said + [needs[kind] for kind in scenario.shocks if kind not in possible]
