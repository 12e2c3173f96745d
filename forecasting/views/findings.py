"""What a minister should hear first. The report's first page and the slides both say it."""

from collections.abc import Iterable

import numpy as np

from forecasting.analysis import risk
from forecasting.analysis.rules import rule_outlooks
from forecasting.core.phrases import FigureWarning, Phrase, say, template, tr
from forecasting.core.words import percent, shown
from forecasting.model.framework import View
from forecasting.model.results import Results
from forecasting.views import debt_views
from forecasting.views.forecast_views import likely_range
from forecasting.views.framework_views import headline, scale_of, sides, usual_view
from forecasting.views.scales import Scale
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


def _figures(results: Results, key: str, year: int, view: View) -> list[float]:
    """The forecast, and the ends of its likely range."""
    row = results.row(key, view)
    return [row.at(year), *row.range_at(year)]


def balance_sentence(balance: float, year: str, scale: Scale) -> str:
    text = (
        template("{year} is forecast to end with a deficit of {balance}.")
        if balance < 0
        else template("{year} is forecast to end with a surplus of {balance}.")
    )
    return tr(text, year=year, balance=scale.amount(abs(balance)))


def balance(results: Results, year: int) -> list[Phrase]:
    view = usual_view(results)
    scale = scale_of(results, view)
    point, low, high = _figures(results, "balance", year, view)
    label = results.calendar.label(year)
    said = [balance_sentence(point, label, scale)]
    if view == "gdp":
        money = abs(_figures(results, "balance", year, "money")[0])
        said.append(say("That is {amount}.", amount=scale_of(results).amount(money)))
    ends = {"low": scale.again(abs(low)), "high": scale.again(abs(high))}
    return [*said, say(_RANGE[low < 0, high < 0], **ends)]


def side(results: Results, key: str, year: int) -> list[Phrase]:
    scale = scale_of(results)
    point, low, high = _figures(results, key, year, "money")
    said = [say(_SIDE[key], amount=scale.amount(point), year=results.calendar.label(year))]
    if "gdp" in results.rows:
        now, before = (_figures(results, key, y, "gdp")[0] for y in (year, year - 1))
        text = template("That is {now} of GDP, after {before} the year before.")
        if np.isnan(before):
            text = template("That is {now} of GDP.")
        said.append(say(text, now=percent(now), before=percent(before)))
    elif np.isfinite(growth := _figures(results, key, year, "growth")[0]):
        text = template("That is {change} more than the year before.")
        if growth < 0:
            text = template("That is {change} less than the year before.")
        said.append(say(text, change=percent(abs(growth))))
    return [*said, likely_range(scale.span(low, high))]


def outlook(results: Results, year: int) -> list[Phrase]:
    if "balance" not in results.rows:
        return [phrase for key in sides(results) for phrase in side(results, key, year)]
    view = usual_view(results)
    scale = scale_of(results, view)
    revenue, spending = (_figures(results, key, year, view)[0] for key in sides(results))
    both = say(
        "Revenue is forecast at {revenue} and spending at {spending} in {year}.",
        year=results.calendar.label(year),
        revenue=scale.amount(revenue),
        spending=scale.again(spending),
    )
    return [*balance(results, year), both]


def debt(results: Results) -> list[Phrase]:
    """At the end of the years ahead, as on the Budget page."""
    year = results.targets[-1]
    view = usual_view(results)
    scale = scale_of(results, view)
    past = results.targets.start - 1
    opening = _figures(results, "debt", past, view)[0]
    point, low, high = _figures(results, "debt", year, view)
    way = 0 if scale.amount(point) == scale.amount(opening) else int(np.sign(point - opening))
    label = results.calendar.label
    values = {"opening": scale.amount(opening), "debt": scale.again(point)}
    return [
        say(_DEBT[way], past=label(past), year=label(year), **values),
        say("The likely range is {low} to {high}.", low=scale.again(low), high=scale.again(high)),
    ]


def opening(results: Results, year: int) -> list[Phrase]:
    """The balance with its likely range, and then the debt."""
    if "balance" not in results.rows:
        return [headline(results, year)]
    first, *_, ranged = balance(results, year)
    return [first, ranged, *(debt(results)[:1] if "debt" in results.rows else [])]


def largest_risks(results: Results, year: int) -> list[Phrase]:
    shares = risk.risk_shares(results, results.totals[-1], year)
    if not (largest := list(shares.items())[:_MOST_NAMED]) or len(shares) == 1:
        return []
    label = results.calendar.label(year)
    return [
        say(
            "{name} is the largest source of uncertainty in {year}.", name=largest[0][0], year=label
        ),
        say(
            "Shares of the uncertainty: {shares}.",
            shares=[
                f"{shown(name)} {percent(share, 0)}" for name, share in largest if round(share)
            ],
        ),
    ]


def rules(results: Results, at_risk: bool = False) -> list[Phrase]:
    outlooks = (each for each in rule_outlooks(results) if each.is_at_risk or not at_risk)
    return [debt_views.rule_sentence(results, each) for each in outlooks]


def still_to_check(warnings: Iterable[FigureWarning]) -> list[Phrase]:
    """Warnings as they concern a reader who will not mend them."""
    every = list(dict.fromkeys(warnings))
    plain = [warning for warning in every if warning.kind in _PLAIN_WARNINGS][:_MOST_NAMED]
    names = list(dict.fromkeys(quoted(warning.series) for warning in every if warning not in plain))
    text = template(
        "The figures for {names} look unusual and should be checked, as the totals rest on them."
    )
    return [warning.phrase for warning in plain] + ([say(text, names=names)] if names else [])
