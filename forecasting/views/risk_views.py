"""The room that fiscal limits leave, and where the risk lies."""

from forecasting.analysis import risk
from forecasting.analysis.rules import rule_outlook, rule_outlooks
from forecasting.core import words
from forecasting.core.phrases import template, tr
from forecasting.core.words import percent, short_number
from forecasting.model.results import Results
from forecasting.project.plans import Rule
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.views.chart import MODEL, Chart, Trace
from forecasting.views.debt_views import padded, rule_name
from forecasting.views.framework_views import scale_of
from forecasting.views.words import chance
from forecasting.views.year_tables import YearRow, YearTable

_RISKS = {
    REVENUE: template("The uncertainty in the total revenue comes most from {lines}."),
    EXPENDITURE: template("The uncertainty in the total expenditure comes most from {lines}."),
    BALANCE: template("The uncertainty in the balance comes most from {lines}."),
}


def room_view(results: Results, year: int) -> tuple[list[str], YearTable]:
    """Against the project's first rule on the deficit, or else against a balanced budget."""
    limits, scale, label = results.document.limits, scale_of(results), results.calendar.label
    rule = next((each for each in rule_outlooks(results) if each.rule.kind == "deficit"), None)
    room, column = risk.room(results, rule), results.targets.index(year)
    is_ruled = rule is not None and year in rule.years
    ceiling = template(
        "On the central forecast, a balanced budget leaves a spending ceiling of {ceiling}."
    )
    if limits.deficit_target:
        ceiling = template(
            "On the central forecast, a deficit of {target} leaves a spending ceiling of {ceiling}."
        )
    elif is_ruled:
        ceiling = template(
            "On the central forecast, the rule leaves a spending ceiling of {ceiling}."
        )
    said = [
        tr(
            "With {confidence}% confidence, {revenue} of revenue can be budgeted for {year}.",
            confidence=short_number(limits.confidence),
            revenue=scale.amount(room.safe_revenue[column]),
            year=label(year),
        ),
        tr(
            ceiling,
            target=scale.amount(limits.deficit_target),
            ceiling=scale.again(room.spending_ceiling[column]),
        ),
    ]
    amounts = {
        tr("Revenue that can be budgeted"): room.safe_revenue,
        tr("Spending ceiling"): room.spending_ceiling,
        tr("Borrowing need"): room.borrowing,
    }
    rows = [
        YearRow(name, values / scale.divisor, scale.decimals)
        for name, values in amounts.items()
        if values is not None
    ]
    if rule and is_ruled:
        text = template("{rule}: the chance of meeting it in {year} is {chance}.")
        met = padded(rule.chance_met, len(results.targets))
        said.insert(
            0,
            tr(
                text,
                rule=rule_name(results, rule.rule),
                year=label(year),
                chance=chance(met[column]),
            ),
        )
        rows.append(YearRow(tr("Chance of meeting the rule, %"), 100 * met, 0))
    elif BALANCE in results.totals:
        deficit = 1 - rule_outlook(results, Rule(kind="deficit", limit=0, of_gdp=False)).chance_met
        text = template("The chance that there is a deficit in {year} is {chance}.")
        said.insert(0, tr(text, year=label(year), chance=chance(deficit[column])))
        rows.append(YearRow(tr("Chance of a deficit, %"), 100 * deficit, 0))
    return said, YearTable(scale.caption, list(map(label, results.targets)), rows=rows)


def risk_view(results: Results, year: int) -> tuple[str, Chart]:
    total = results.totals[-1]
    largest = list(risk.risk_shares(results, total, year).items())[:8]
    shares = {words.shown(name): share for name, share in largest}
    named = [f"{name} ({percent(share, 0)})" for name, share in list(shares.items())[:3]]
    sentence = tr(_RISKS[total], lines=named) if shares else tr("No uncertainty is left.")
    return sentence, Chart(
        tr("Where the risk lies"),
        tr("% of the uncertainty"),
        traces=[Trace(tr("Share of the risk"), list(shares), list(shares.values()), MODEL, "bars")],
    )
