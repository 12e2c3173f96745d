"""What a minister should hear first. The report's first page and the slides both say it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from forecasting.analysis import risk
from forecasting.analysis.rules import rule_outlook, rules_of
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import FigureWarning, Phrase, say, template
from forecasting.core.words import percent, shown
from forecasting.model.framework import Framework, View
from forecasting.project.document import Document
from forecasting.views import debt_views
from forecasting.views.budget_views import balance_sentence
from forecasting.views.forecast_views import likely_range
from forecasting.views.framework_views import scale_of, sides
from forecasting.views.words import quoted

_RANGE = {  # by whether each end of the range is a deficit
    (True, True): template("The likely range is a deficit of {high} to {low}."),
    (True, False): template(
        "The likely range runs from a deficit of {low} to a surplus of {high}."
    ),
    (False, False): template("The likely range is a surplus of {low} to {high}."),
}
_SIDE = {
    "revenue": template("Revenue is forecast at {amount} in {year}."),
    "expenditure": template("Spending is forecast at {amount} in {year}."),
}
_DEBT = {
    1: template("The debt is forecast to rise from {opening} in {past} to {debt} in {year}."),
    0: template("The debt is forecast to stay at {opening} from {past} to {year}."),
    -1: template("The debt is forecast to fall from {opening} in {past} to {debt} in {year}."),
}
_PLAIN_WARNINGS = ("year-to-date", "tree")  # worded so that any reader can follow
_MOST_NAMED = 3


def terms_of(framework: Framework) -> View:
    return "gdp" if "gdp" in framework.rows else "money"


def _figures(framework: Framework, key: str, year: int, view: View) -> list[float]:
    """The forecast, and the ends of its likely range."""
    row = framework.shown(key, view)
    return [float(each[framework.years.index(year)]) for each in (row.values, *row.band())]


def balance(framework: Framework, year: int) -> list[Phrase]:
    view = terms_of(framework)
    scale = scale_of(framework, view)
    point, low, high = _figures(framework, "balance", year, view)
    label = framework.calendar.label(year)
    said = [balance_sentence(point, label, scale)]
    if view == "gdp":
        money = abs(_figures(framework, "balance", year, "money")[0])
        said.append(say("That is {amount}.", amount=scale_of(framework).amount(money)))
    ends = {"low": scale.again(abs(low)), "high": scale.again(abs(high))}
    return [*said, say(_RANGE[low < 0, high < 0], **ends)]


def side(framework: Framework, key: str, year: int) -> list[Phrase]:
    scale = scale_of(framework)
    point, low, high = _figures(framework, key, year, "money")
    said = [say(_SIDE[key], amount=scale.amount(point), year=framework.calendar.label(year))]
    if "gdp" in framework.rows:
        now, before = (_figures(framework, key, y, "gdp")[0] for y in (year, year - 1))
        text = template("That is {now} of GDP, after {before} the year before.")
        if np.isnan(before):
            text = template("That is {now} of GDP.")
        said.append(say(text, now=percent(now), before=percent(before)))
    elif np.isfinite(growth := _figures(framework, key, year, "growth")[0]):
        text = template("That is {change} more than the year before.")
        if growth < 0:
            text = template("That is {change} less than the year before.")
        said.append(say(text, change=percent(abs(growth))))
    return [*said, likely_range(scale.span(low, high))]


def outlook(framework: Framework, year: int) -> list[Phrase]:
    if "balance" not in framework.rows:
        return [phrase for key in sides(framework) for phrase in side(framework, key, year)]
    view = terms_of(framework)
    scale = scale_of(framework, view)
    revenue, spending = (_figures(framework, key, year, view)[0] for key in sides(framework))
    both = say(
        "Revenue is forecast at {revenue} and spending at {spending} in {year}.",
        year=framework.calendar.label(year),
        revenue=scale.amount(revenue),
        spending=scale.again(spending),
    )
    return [*balance(framework, year), both]


def debt(framework: Framework, year: int) -> list[Phrase]:
    view = terms_of(framework)
    scale = scale_of(framework, view)
    past = framework.budget.targets.start - 1
    opening = _figures(framework, "debt", past, view)[0]
    point, low, high = _figures(framework, "debt", year, view)
    way = 0 if scale.amount(point) == scale.amount(opening) else int(np.sign(point - opening))
    label = framework.calendar.label
    values = {"opening": scale.amount(opening), "debt": scale.again(point)}
    return [
        say(_DEBT[way], past=label(past), year=label(year), **values),
        say("The likely range is {low} to {high}.", low=scale.again(low), high=scale.again(high)),
    ]


def largest_risks(framework: Framework, year: int) -> list[Phrase]:
    budget = framework.budget
    shares = risk.risk_shares(budget, budget.totals[-1], budget.targets.index(year))
    if not (largest := list(shares.items())[:_MOST_NAMED]) or len(shares) == 1:
        return []
    label = framework.calendar.label(year)
    return [
        say(
            "{name} is the largest source of uncertainty in {year}.", name=largest[0][0], year=label
        ),
        say(
            "Shares of the uncertainty: {shares}.",
            shares=[f"{shown(name)} {percent(share, 0)}" for name, share in largest],
        ),
    ]


def rules(project: Document, framework: Framework, at_risk: bool = False) -> Iterator[Phrase]:
    """With `at_risk`, only those that are more likely than not to be broken in some year."""
    for rule in rules_of(project):
        with suppress(FiscastError):  # the project lacks what it limits
            result = rule_outlook(framework, rule)
            if not at_risk or (result.chance_met < 0.5).any():
                yield debt_views.rule_sentence(framework, result)


def still_to_check(warnings: Iterable[FigureWarning]) -> list[Phrase]:
    """Doubts as they concern a reader who will not mend them."""
    every = list(dict.fromkeys(warnings))
    plain = [warning for warning in every if warning.kind in _PLAIN_WARNINGS][:_MOST_NAMED]
    names = list(dict.fromkeys(quoted(warning.series) for warning in every if warning not in plain))
    text = template(
        "The figures for {names} look unusual and should be checked, as the totals rest on them."
    )
    return [warning.phrase for warning in plain] + ([say(text, names=names)] if names else [])
