"""The whole budget as sentences, charts and tables."""

import numpy as np
import pandas as pd

from forecasting.analysis import risk
from forecasting.core import words
from forecasting.core.phrases import say, template, tr, tr_as
from forecasting.core.words import percent, short_number
from forecasting.model.terms import Shown
from forecasting.model.totals import Budget
from forecasting.project.plans import Limits
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.views.chart import ACTUAL, MODEL, QUIET, SIDE_COLOURS, Band, Chart, Style, Trace
from forecasting.views.forecast_views import likely_range, range_headings, range_name
from forecasting.views.scales import Scale
from forecasting.views.year_tables import YearRow, YearTable

_COLOURS = {REVENUE: SIDE_COLOURS["revenue"], EXPENDITURE: SIDE_COLOURS["expenditure"]}
_LEGEND = {REVENUE: say("Revenue"), EXPENDITURE: say("Expenditure"), BALANCE: BALANCE}
_RISKS = {
    REVENUE: template("The uncertainty in the total revenue comes most from {lines}."),
    EXPENDITURE: template("The uncertainty in the total expenditure comes most from {lines}."),
    BALANCE: template("The uncertainty in the balance comes most from {lines}."),
}


def scale_of(shown: Shown) -> Scale:
    """By the last past year's totals, as on the Budget page."""
    sizes = [
        shown.points(name)[0] if np.isnan(last := shown.past(name)[-1]) else last
        for name in shown.budget.totals
    ]
    return Scale.of(shown.unit, max(map(abs, sizes), default=0))


def _balance_range(low: float, high: float, scale: Scale) -> str:
    if low < 0 <= high:
        return tr(
            "The likely range is from a deficit of {low} to a surplus of {high}.",
            low=scale.again(-low),
            high=scale.again(high),
        )
    text = (
        template("The likely range is a deficit of {range}.")
        if low < 0
        else template("The likely range is a surplus of {range}.")
    )
    least, most = sorted((abs(low), abs(high)))
    return tr(text, range=scale.span(least, most))


def balance_sentence(balance: float, year: str, scale: Scale) -> str:
    text = (
        template("{year} is forecast to end with a deficit of {balance}.")
        if balance < 0
        else template("{year} is forecast to end with a surplus of {balance}.")
    )
    return tr(text, year=year, balance=scale.amount(abs(balance)))


def headline(shown: Shown, column: int = 0, name: str = "") -> str:
    budget = shown.budget
    if not budget.totals:
        return tr("The totals cannot be given yet.")
    name = name or budget.totals[-1]
    scale = scale_of(shown)
    point = shown.points(name)[column]
    low, high = (edge[column] for edge in shown.band(name))
    year = shown.labels[column]
    if name == BALANCE:
        return f"{balance_sentence(point, year, scale)} {_balance_range(low, high, scale)}"
    said = tr(
        "{total} is forecast at {amount} in {year}.",
        total=name,
        amount=scale.amount(point),
        year=year,
    )
    return f"{said} {likely_range(scale.span(low, high))}"


def headline_figures(shown: Shown, column: int = 0) -> dict[str, str]:
    return {
        f"{words.shown(name)}, {shown.labels[column]}": scale_of(shown).amount(
            shown.points(name)[column]
        )
        for name in shown.budget.totals
    }


def _add_total(chart: Chart, shown: Shown, name: str) -> None:
    """The first total on a chart is drawn solid, and a second dashed."""
    targets = shown.budget.targets
    past = shown.past(name)
    is_first = not chart.traces
    lead = [] if np.isnan(past[-1]) else [past[-1]]
    x = range(targets.start - len(lead), targets.stop)
    low, high = shown.band(name)
    style: Style = "line" if is_first else "dashed"
    estimated = shown.past_estimated & ~np.isnan(past)
    outturns = np.where(estimated, np.nan, past)
    chart.traces.append(Trace(tr("Outturn"), shown.past_years, outturns, ACTUAL, style, is_first))
    if estimated.any():
        estimates = np.where(estimated, past, np.nan)
        chart.traces.append(
            Trace(tr("Estimate"), shown.past_years, estimates, QUIET, "points", is_first)
        )
    colour = _COLOURS.get(name, MODEL)
    chart.traces.append(Trace(_LEGEND[name], x, [*lead, *shown.points(name)], colour, style))
    band_name = range_name(80) if is_first else ""
    chart.bands.append(Band(band_name, x, [*lead, *low], [*lead, *high], colour, 0.17))


def totals_charts(shown: Shown) -> list[Chart]:
    charts = []
    for group in ((REVENUE, EXPENDITURE), (BALANCE,)):
        if names := [name for name in group if name in shown.budget.totals]:
            title = names[0] if len(names) == 1 else tr("Total revenue and total expenditure")
            charts.append(Chart(title, shown.unit, shown.budget.calendar))
            for name in names:
                _add_total(charts[-1], shown, name)
    return [chart.in_scale(scale_of(shown)) for chart in charts]


def totals_table(shown: Shown, level: float = 80) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for name in shown.budget.totals:
        rows += zip(
            [words.shown(name)] * len(shown.labels),
            map(str, shown.labels),
            shown.points(name),
            *shown.band(name, level),
            strict=True,
        )
    return pd.DataFrame(
        rows,
        columns=[tr("Total"), tr("Fiscal year"), tr("Forecast"), *range_headings(level)],
    )


def room_view(
    budget: Budget, limits: Limits, column: int, scale: Scale
) -> tuple[list[str], YearTable]:
    year = budget.calendar.label(budget.targets[column])
    room = risk.room(budget, limits)
    ceiling = (
        template(
            "On the central forecast, a deficit of {target} leaves a spending ceiling of {ceiling}."
        )
        if limits.deficit_target
        else template(
            "On the central forecast, a balanced budget leaves a spending ceiling of {ceiling}."
        )
    )
    said = [
        tr(
            "With {confidence}% confidence, {revenue} of revenue can be budgeted for {year}.",
            confidence=short_number(limits.confidence),
            revenue=scale.amount(room.safe_revenue[column]),
            year=year,
        ),
        tr(
            ceiling,
            target=scale.amount(limits.deficit_target),
            ceiling=(scale.again if limits.deficit_target else scale.amount)(
                room.spending_ceiling[column]
            ),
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
    if room.chance_over_ceiling is not None:
        text = (
            template("The chance that the deficit passes {ceiling} in {year} is {chance}.")
            if limits.deficit_ceiling
            else template("The chance that there is a deficit in {year} is {chance}.")
        )
        passing = tr(
            text,
            ceiling=scale.amount(limits.deficit_ceiling),
            year=year,
            chance=chance(room.chance_over_ceiling[column]),
        )
        said.insert(0, passing)
        rows.append(
            YearRow(tr("Chance of passing the ceiling, %"), 100 * room.chance_over_ceiling, 0)
        )
    years = list(map(budget.calendar.label, budget.targets))
    return said, YearTable(scale.caption, years, rows=rows)


def chance(share: float) -> str:
    if share < 0.01:
        return tr_as("the chance is…", "under 1%")
    return tr_as("the chance is…", "over 99%") if share > 0.99 else percent(100 * share, 0)


def risk_view(budget: Budget, column: int) -> tuple[str, Chart]:
    total = budget.totals[-1]
    largest = list(risk.risk_shares(budget, total, column).items())[:8]
    shares = {words.shown(name): share for name, share in largest}
    named = [f"{name} ({percent(share, 0)})" for name, share in list(shares.items())[:3]]
    sentence = tr(_RISKS[total], lines=named) if shares else tr("No uncertainty is left.")
    return sentence, Chart(
        tr("Where the risk lies"),
        tr("% of the uncertainty"),
        traces=[Trace(tr("Share of the risk"), list(shares), list(shares.values()), MODEL, "bars")],
    )
