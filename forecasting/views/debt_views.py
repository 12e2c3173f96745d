"""The debt and the fiscal rules as sentences, charts and tables."""

from collections.abc import Sequence

import numpy as np

from forecasting.analysis.rules import RuleOutlook
from forecasting.analysis.sustainability import Sustainability
from forecasting.core.arrays import Floats
from forecasting.core.phrases import Phrase, say, template, tr
from forecasting.model.framework import Framework
from forecasting.project.plans import Rule, RuleKind
from forecasting.views.budget_views import chance
from forecasting.views.chart import ACTUAL, BAD, EVENT, GOOD, MODEL, OFFICIAL, QUIET, Chart, Trace
from forecasting.views.framework_views import path_chart, scale_of
from forecasting.views.scales import Scale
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
    return scale_of(debt.framework, debt.view)


def fan_chart(debt: Sustainability, ceiling: float | None = None) -> Chart:
    chart = path_chart(debt.framework, tr("Debt"), ["debt"], debt.view, (95, 80, 50))
    if ceiling is not None:
        years = debt.framework.years[1:]
        level = [ceiling / _scale(debt).divisor] * len(years)
        chart.traces.append(Trace(tr("Ceiling"), years, level, BAD, "dashed"))
    return chart


def range_sentence(debt: Sustainability) -> Phrase:
    amount = _scale(debt).amount
    low, high = debt.row.band()
    return say(
        "The debt is forecast at {debt} in {year}, with a likely range of {low} to {high}.",
        debt=amount(debt.row.values[-1]),
        year=debt.framework.calendar.label(debt.framework.years[-1]),
        low=_scale(debt).again(low[-1]),
        high=_scale(debt).again(high[-1]),
    )


def stabilising_sentence(debt: Sustainability) -> Phrase:
    amount = _scale(debt).amount
    return say(
        "A primary balance of {needed} would hold it steady in {year}; the forecast is {forecast}.",
        needed=amount(debt.split.stabilising_primary_balance[-1]),
        year=debt.framework.calendar.label(debt.framework.years[-1]),
        forecast=_scale(debt).again(debt.primary_balance[-1]),
    )


def ceiling_sentence(debt: Sustainability, ceiling: float) -> Phrase:
    return say(
        "The chance that the debt is above {ceiling} at the end of {year} is {chance}.",
        ceiling=_scale(debt).amount(ceiling),
        year=debt.framework.calendar.label(debt.framework.years[-1]),
        chance=chance(debt.chance_over(ceiling)[-1]),
    )


def effort_sentence(debt: Sustainability, target: float, year: int) -> Phrase:
    amount = _scale(debt).amount
    label = debt.framework.calendar.label
    at_once, by_steps = debt.effort(target, year)
    first = debt.framework.first_forecast_year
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
        (name, np.where(np.isnan(split.change), np.nan, values)[1:] / divisor, colour)
        for name, values, colour in causes
        if np.nan_to_num(values[1:]).round(9).any()
    ]


def split_chart(debt: Sustainability) -> Chart:
    scale = _scale(debt)
    years = debt.framework.years[1:]
    traces = [Trace(name, years, values, colour, "bars") for name, values, colour in _causes(debt)]
    change = debt.split.change[1:] / scale.divisor
    traces.append(Trace(tr("Change in the debt"), years, change, ACTUAL, "dotted-line"))
    return Chart(
        tr("Why the debt changes"), scale.unit, debt.framework.calendar, traces=traces, stacked=True
    )


def debt_table(debt: Sustainability, ceiling: float | None = None) -> YearTable:
    framework = debt.framework
    scale = _scale(debt)
    places = scale.decimals

    def shown(values: Floats) -> Floats:
        return values[1:] / scale.divisor

    rows = [
        YearRow(tr("Debt"), shown(debt.row.values), places, "total"),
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
        chances = _padded(100 * debt.chance_over(ceiling), len(framework.years) - 1)
        rows.append(YearRow(tr("Chance of being above the ceiling, %"), chances, 0))
    years = list(map(framework.calendar.label, framework.years[1:]))
    return YearTable(scale.caption, years, framework.statuses(debt.row)[1:], rows)


def _padded(values: Floats, count: int) -> Floats:
    return np.append(np.full(count - len(values), np.nan), values)


def _rule_scale(framework: Framework, rule: Rule) -> Scale:
    if rule.kind == "spending-growth":
        return Scale.of("%", 0)
    return Scale.of("% of GDP", 0) if rule.of_gdp else scale_of(framework)


def rule_name(framework: Framework, rule: Rule) -> str:
    name = say(_RULE_WORDS[rule.kind], limit=_rule_scale(framework, rule).amount(rule.limit))
    if rule.from_year is not None:
        name = say("{rule}, from {year}", rule=name, year=framework.calendar.label(rule.from_year))
    return str(name)


def rule_sentence(framework: Framework, result: RuleOutlook) -> Phrase:
    """Of the year in which the rule is least likely to be met."""
    name = rule_name(framework, result.rule)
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
        year=framework.calendar.label(result.years[at]),
        chance=chance(result.chance_met[at]),
        space=scale_of(framework).amount(abs(result.space[at])),
    )


def rules_table(framework: Framework, results: Sequence[RuleOutlook]) -> YearTable:
    money = scale_of(framework)
    years = framework.budget.targets
    rows = []
    for result in results:
        own = _rule_scale(framework, result.rule)
        forecast = tr("Forecast") if own == money else tr("Forecast, {unit}", unit=own.unit)
        figures = [
            (forecast, result.values / own.divisor, own.decimals),
            (tr("Chance of being met, %"), 100 * result.chance_met, 0),
            (tr("Fiscal space"), result.space / money.divisor, money.decimals),
        ]
        rows.append(YearRow(rule_name(framework, result.rule), look="heading"))
        rows += [YearRow(n, _padded(v, len(years)), places, depth=1) for n, v, places in figures]
    return YearTable(money.caption, list(map(framework.calendar.label, years)), rows=rows)
