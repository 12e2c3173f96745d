"""Fiscal rules: the chance of meeting each, and the space that it leaves."""

from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say
from forecasting.model.framework import Framework, View
from forecasting.project.document import Document
from forecasting.project.plans import Rule, RuleKind
from forecasting.project.tree import BALANCE, EXPENDITURE

# The row that each kind limits, and the sign that makes more of it worse.
_ROWS: dict[RuleKind, tuple[str, int]] = {
    "deficit": ("balance", -1),
    "primary-deficit": ("primary-balance", -1),
    "debt": ("debt", 1),
    "spending-growth": ("expenditure", 1),
}


_TITLES: dict[str, Phrase] = {
    "balance": BALANCE,
    "primary-balance": say("Primary balance"),
    "debt": say("Debt"),
    "expenditure": EXPENDITURE,
}


@dataclass(frozen=True)
class RuleOutlook:
    """For each year ahead. `values` are in the rule's own terms, and `space` in the budget's unit:
    what the rule leaves above the forecast, or below nil what must be found."""

    rule: Rule
    years: range
    values: Floats
    chance_met: Floats
    space: Floats


def rules_of(project: Document) -> list[Rule]:
    """A deficit ceiling among the limits is a rule too."""
    ceiling = project.limits.deficit_ceiling
    return [
        *project.rules,
        *([Rule(kind="deficit", limit=ceiling, of_gdp=False)] if ceiling else []),
    ]


def rule_outlook(framework: Framework, rule: Rule) -> RuleOutlook:
    key, sign = _ROWS[rule.kind]
    if key not in framework.rows:
        raise FiscastError(
            say(
                "This rule needs the framework's “{row}”, which the project cannot give yet.",
                row=_TITLES[key],
            )
        )
    view: View = "growth" if rule.kind == "spending-growth" else "gdp" if rule.of_gdp else "money"
    row = framework.shown(key, view)
    targets = framework.budget.targets
    ahead = slice(-len(targets), None)
    values = sign * row.values[ahead]
    chance = (sign * row.whole_paths()[:, ahead] <= rule.limit).mean(axis=0)
    per_unit = np.ones(len(targets))
    if view == "gdp":
        per_unit = framework.rows["gdp"].values[ahead] / 100
    elif view == "growth":
        per_unit = framework.rows[key].values[-len(targets) - 1 : -1] / 100
    first = max((rule.from_year or targets.start) - targets.start, 0)
    return RuleOutlook(
        rule,
        targets[first:],
        values[first:],
        chance[first:],
        ((rule.limit - values) * per_unit)[first:],
    )
