"""Fiscal rules: the chance of meeting each, and the space that it leaves."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say
from forecasting.model.framework import View
from forecasting.model.results import Results
from forecasting.project.document import Document
from forecasting.project.plans import Rule, RuleKind
from forecasting.project.tree import BALANCE, EXPENDITURE

# The row that each kind limits, and the sign that makes more of it worse.
ROWS: dict[RuleKind, tuple[str, int]] = {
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

    @property
    def is_at_risk(self) -> bool:
        """Whether it is more likely than not to be broken in some year."""
        return bool((self.chance_met < 0.5).any())


def rules_of(project: Document) -> list[Rule]:
    """A deficit ceiling among the limits is a rule too."""
    ceiling = project.limits.deficit_ceiling
    return [
        *project.rules,
        *([Rule(kind="deficit", limit=ceiling, of_gdp=False)] if ceiling else []),
    ]


def rule_outlook(results: Results, rule: Rule) -> RuleOutlook:
    key, sign = ROWS[rule.kind]
    if key not in results.rows:
        raise FiscastError(
            say(
                "This rule needs the framework's “{row}”, which the project cannot give yet.",
                row=_TITLES[key],
            )
        )
    view: View = "growth" if rule.kind == "spending-growth" else "gdp" if rule.of_gdp else "money"
    row = results.row(key, view)
    years = range(max(rule.from_year or 0, results.targets.start), results.targets.stop)
    values = sign * row.over(years)
    chance = np.array([(sign * row.paths(year) <= rule.limit).mean() for year in years])
    per_unit = np.ones(len(years))
    if view == "gdp":
        per_unit = results.rows["gdp"].over(years) / 100
    elif view == "growth":
        per_unit = results.rows[key].over(year - 1 for year in years) / 100
    return RuleOutlook(rule, years, values, chance, (rule.limit - values) * per_unit)


def rule_outlooks(results: Results) -> list[RuleOutlook]:
    """Of the rules whose figures the project can give."""
    outlooks = []
    for rule in rules_of(results.document):
        with suppress(FiscastError):
            outlooks.append(rule_outlook(results, rule))
    return outlooks
