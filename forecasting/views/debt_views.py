"""The debt and the fiscal rules as sentences, charts and tables."""

from collections.abc import Sequence

import numpy as np

from forecasting.analysis.rules import RuleOutlook
from forecasting.analysis.sustainability import Sustainability
from forecasting.core.arrays import Floats
from forecasting.core.phrases import Phrase, say, template, tr
from forecasting.model.results import Results
from forecasting.project.plans import Rule, RuleKind
from forecasting.views.chart import ACTUAL, BAD, EVENT, GOOD, MODEL, OFFICIAL, QUIET, Chart, Trace
from forecasting.views.framework_views import path_chart, scale_of
from forecasting.views.scales import Scale
from forecasting.views.words import chance
from forecasting.views.year_tables import YearRow, YearTable

RULES: dict[RuleKind, str] = {
    "deficit": say("Deficit"),
    "primary-deficit": say("Primary deficit"),
    "debt": say("Debt"),
    "spending-growth": say("Spending growth"),
}
_RULE_WORDS: dict[RuleKind, str] = {
    "deficit": template("A deficit of at most {limit}"),
    "primary-deficit": template("A primary deficit of at most {limit}"),
    "debt": template("Debt of at most {limit}"),
    "spending-growth": template("Spending growth of at most {limit} a year"),
}


def _scale(debt: Sustainability) -> Scale:
    return scale_of(debt.results, debt.view)


def fan_chart(debt: Sustainability, ceiling: float | None = None) -> Chart:
    chart = path_chart(debt.results, tr("Debt"), ["debt"], debt.view, (95, 80, 50))
    if ceiling is not None:
        years = debt.results.years
        level = [ceiling / _scale(debt).divisor] * len(years)
        chart.traces.append(Trace(tr("Ceiling"), years, level, BAD, "dashed"))
    return chart


def range_sentence(debt: Sustainability) -> Phrase:
    amount = _scale(debt).amount
    low, high = debt.row.range_at(debt.results.years[-1])
    return say(
        "The debt is forecast at {debt} in {year}, with a likely range of {low} to {high}.",
        debt=amount(debt.row.point[-1]),
        year=debt.results.calendar.label(debt.results.years[-1]),
        low=_scale(debt).again(low),
        high=_scale(debt).again(high),
    )


def stabilising_sentence(debt: Sustainability) -> Phrase:
    amount = _scale(debt).amount
    return say(
        "A primary balance of {needed} would hold it steady in {year}; the forecast is {forecast}.",
        needed=amount(debt.split.stabilising_primary_balance[-1]),
        year=debt.results.calendar.label(debt.results.years[-1]),
        forecast=_scale(debt).again(debt.primary_balance[-1]),
    )


def ceiling_sentence(debt: Sustainability, ceiling: float) -> Phrase:
    return say(
        "The chance that the debt is above {ceiling} at the end of {year} is {chance}.",
        ceiling=_scale(debt).amount(ceiling),
        year=debt.results.calendar.label(debt.results.years[-1]),
        chance=chance(debt.chance_over(ceiling)[-1]),
    )


def effort_sentence(debt: Sustainability, target: float, year: int) -> Phrase:
    amount = _scale(debt).amount
    label = debt.results.calendar.label
    at_once, by_steps = debt.effort(target, year)
    first = debt.results.document.first_forecast_year
    text = template(
        "To reach {target} by {year}, the primary balance must be better by {at_once} in every year from {first}, or improve by a further {step} each year."
    )
    if at_once <= 0:
        text = template(
            "The forecast meets {target} by {year}, with {at_once} to spare in every year from {first}."
        )
    elif year == first:
        text = template(
            "To reach {target} in {year}, the primary balance must be better by {at_once}."
        )
    return say(
        text,
        target=amount(target),
        year=label(year),
        first=label(first),
        at_once=amount(abs(at_once)),
        step=_scale(debt).again(by_steps),
    )


def _causes(debt: Sustainability) -> list[tuple[str, Floats, str]]:
    split = debt.split
    causes = [
        (tr("Primary deficit"), split.primary_deficit, MODEL),
        (tr("Real interest") if debt.is_real else tr("Interest"), split.real_interest, OFFICIAL),
        (tr("Real growth") if debt.is_real else tr("Growth"), split.growth, GOOD),
        (tr("Exchange rate"), split.exchange_rate, EVENT),
        (tr("Other flows"), split.other_flows, QUIET),
    ]
    divisor = _scale(debt).divisor
    return [
        (name, np.where(np.isnan(split.change), np.nan, values) / divisor, colour)
        for name, values, colour in causes
        if np.nan_to_num(values).round(9).any()
    ]


def split_chart(debt: Sustainability) -> Chart:
    scale = _scale(debt)
    years = debt.results.years
    traces = [Trace(name, years, values, colour, "bars") for name, values, colour in _causes(debt)]
    change = debt.split.change / scale.divisor
    traces.append(Trace(tr("Change in the debt"), years, change, ACTUAL, "dotted-line"))
    return Chart(
        tr("Why the debt changes"), scale.unit, debt.results.calendar, traces=traces, stacked=True
    )


def debt_table(debt: Sustainability, ceiling: float | None = None) -> YearTable:
    results = debt.results
    scale = _scale(debt)
    places = scale.decimals

    def shown(values: Floats) -> Floats:
        return values / scale.divisor

    rows = [
        YearRow(tr("Debt"), shown(debt.row.over(results.years)), places, "total"),
        YearRow(tr("Change in the debt"), shown(debt.split.change), places, "total"),
        *(YearRow(name, values, places, depth=1) for name, values, _ in _causes(debt)),
        YearRow(tr("Primary balance"), shown(debt.primary_balance), places),
        YearRow(
            tr("Primary balance that holds the debt steady"),
            shown(debt.split.stabilising_primary_balance),
            places,
        ),
    ]
    if ceiling is not None:
        chances = padded(100 * debt.chance_over(ceiling), len(results.years))
        rows.append(YearRow(tr("Chance of being above the ceiling, %"), chances, 0))
    years = list(map(results.calendar.label, results.years))
    return YearTable(
        scale.caption, years, [results.status(debt.row, year) for year in results.years], rows
    )


def padded(values: Floats, count: int) -> Floats:
    return np.append(np.full(count - len(values), np.nan), values)


def _rule_scale(results: Results, rule: Rule) -> Scale:
    if rule.kind == "spending-growth":
        return Scale.of("%", 0)
    return Scale.of("% of GDP", 0) if rule.of_gdp else scale_of(results)


def rule_name(results: Results, rule: Rule) -> str:
    name = say(_RULE_WORDS[rule.kind], limit=_rule_scale(results, rule).amount(rule.limit))
    if rule.from_year is not None:
        name = say("{rule}, from {year}", rule=name, year=results.calendar.label(rule.from_year))
    return str(name)


def rule_sentence(results: Results, result: RuleOutlook) -> Phrase:
    """Of the year in which the rule is least likely to be met."""
    name = rule_name(results, result.rule)
    if not result.years:
        return say("{rule}: it begins after the last year shown.", rule=name)
    at = int(np.lexsort((result.space, result.chance_met))[0])
    text = (
        template(
            "{rule}: its hardest year is {year}, when the chance of meeting it is {chance} and {space} must be found."
        )
        if result.space[at] < 0
        else template(
            "{rule}: its hardest year is {year}, when the chance of meeting it is {chance} and it leaves {space} of space."
        )
    )
    return say(
        text,
        rule=name,
        year=results.calendar.label(result.years[at]),
        chance=chance(result.chance_met[at]),
        space=scale_of(results).amount(abs(result.space[at])),
    )


def rules_table(results: Results, outlooks: Sequence[RuleOutlook]) -> YearTable:
    money = scale_of(results)
    years = results.targets
    rows = []
    for result in outlooks:
        own = _rule_scale(results, result.rule)
        forecast = tr("Forecast") if own == money else tr("Forecast, {unit}", unit=own.unit)
        figures = [
            (forecast, result.values / own.divisor, own.decimals),
            (tr("Chance of being met, %"), 100 * result.chance_met, 0),
            (tr("Fiscal space"), result.space / money.divisor, money.decimals),
        ]
        rows.append(YearRow(rule_name(results, result.rule), look="heading"))
        rows += [YearRow(n, padded(v, len(years)), places, depth=1) for n, v, places in figures]
    return YearTable(money.caption, list(map(results.calendar.label, years)), rows=rows)
