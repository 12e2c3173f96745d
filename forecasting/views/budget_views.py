"""The whole budget as sentences, charts and tables."""

import numpy as np
import pandas as pd

from forecasting.budget import risk
from forecasting.budget.main_lines import LARGE_LINE
from forecasting.budget.terms import Shown
from forecasting.budget.totals import Budget
from forecasting.core.forecast import Outlook
from forecasting.core.words import amount, capital, listed
from forecasting.project.economy import Terms
from forecasting.project.plans import Limits
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.views.chart import ACTUAL, MODEL, QUIET, Band, Chart, Style, Trace
from forecasting.views.forecast_views import range_name
from forecasting.views.tree_views import INDENT

VIEWS: dict[Terms, str] = {
    "money": "Current prices",
    "gdp": "Share of GDP",
    "prices": "Constant prices",
}
_ROUNDING = 1e-7  # as a share of a side's total


def balance_words(value: float, unit: str) -> str:
    return f"a {'deficit' if value < 0 else 'surplus'} of {amount(abs(value), unit)}"


def headline(shown: Shown, column: int = 0, name: str = "") -> str:
    budget = shown.budget
    unit = shown.unit
    if not budget.totals:
        return "The totals cannot be given yet."
    name = name or budget.totals[-1]
    point = shown.points(name)[column]
    low, high = (edge[column] for edge in shown.band(name))
    if name == BALANCE:
        span = f"{balance_words(low, unit)} to {balance_words(high, unit)}"
        return f"{shown.labels[column]} is forecast to end with {balance_words(point, unit)}. The likely range is from {span}."
    return f"{name} is forecast at {amount(point, unit)} in {shown.labels[column]}. The likely range is {amount(low, unit)} to {amount(high, unit)}."


def headline_figures(shown: Shown, column: int = 0) -> dict[str, str]:
    return {
        f"{name}, {shown.labels[column]}": amount(shown.points(name)[column], shown.unit)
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
    chart.traces.append(Trace("Outturn", shown.past_years, outturns, ACTUAL, style, is_first))
    if estimated.any():
        estimates = np.where(estimated, past, np.nan)
        chart.traces.append(
            Trace("Estimate", shown.past_years, estimates, QUIET, "points", is_first)
        )
    label = name.removeprefix("Total ").title()
    chart.traces.append(Trace(label, x, [*lead, *shown.points(name)], MODEL, style))
    band_name = range_name(80) if is_first else ""
    chart.bands.append(Band(band_name, x, [*lead, *low], [*lead, *high], opacity=0.17))


def totals_charts(shown: Shown) -> list[Chart]:
    charts = []
    for group in ((REVENUE, EXPENDITURE), (BALANCE,)):
        if names := [name for name in group if name in shown.budget.totals]:
            charts.append(Chart(capital(listed(names).lower()), shown.unit, shown.budget.calendar))
            for name in names:
                _add_total(charts[-1], shown, name)
    return charts


def totals_table(shown: Shown, level: float = 80) -> pd.DataFrame:
    rows: list[tuple[object, ...]] = []
    for name in shown.budget.totals:
        rows += zip(
            [name] * len(shown.labels),
            shown.labels,
            shown.points(name),
            *shown.band(name, level),
            strict=True,
        )
    return pd.DataFrame(
        rows,
        columns=["Total", "Fiscal year", "Forecast", f"Low ({level:g}%)", f"High ({level:g}%)"],
    )


def lines_table(shown: Shown) -> pd.DataFrame:
    """The tree from the top down, with the last past year and the forecasts."""
    budget = shown.budget
    structure = budget.structure
    rows = []
    for root in (name for name in (*structure.roots, BALANCE) if name in budget.figures):
        whole = np.nan if root == BALANCE else shown.points(root)[0]
        for name, depth in [(root, 0)] if root == BALANCE else structure.ledger.walk(root):
            points = shown.points(name)
            last = shown.past(name)[-1]
            if depth and not points.any() and not abs(last) > _ROUNDING * abs(whole):
                continue  # a line that ended before these years, or a remainder of rounding
            share = 100 * points[0] / whole if whole else np.nan
            is_large = name in structure.leaves and share > LARGE_LINE
            label = INDENT * depth + name if depth else name.upper()
            if depth and name.casefold() == root.casefold():
                label += " (printed total)"
            attention = "Check" if budget.figures[name].doubts else "Large line" if is_large else ""
            rows.append([label, last, *points, share, attention])
    status = "estimate" if shown.past_estimated[-1] else "outturn"
    last_year = f"{budget.calendar.label(budget.targets.start - 1)} {status}"
    return pd.DataFrame(rows, columns=["Line", last_year, *shown.labels, "Share, %", "Attention"])


def room_view(shown: Shown, limits: Limits, column: int) -> tuple[list[str], pd.DataFrame]:
    budget = shown.budget
    year = shown.labels[column]
    room = risk.room(budget, limits)
    unit = budget.structure.unit
    target = (
        f"a deficit of {amount(limits.deficit_target, unit)}"
        if limits.deficit_target
        else "a balanced budget"
    )
    said = [
        f"With {limits.confidence:g}% confidence, {amount(room.safe_revenue[column], unit)} of revenue can be budgeted for {year}.",
        f"On the central forecast, {target} leaves a spending ceiling of {amount(room.spending_ceiling[column], unit)}.",
    ]
    columns = {
        "Revenue that can be budgeted": room.safe_revenue,
        "Spending ceiling": room.spending_ceiling,
    }
    columns |= {
        name: values
        for name, values in (("Borrowing need", room.borrowing), ("Debt", room.debt))
        if values is not None
    }
    table = pd.DataFrame(
        {"Fiscal year": shown.labels}
        | {name: shown.ahead(values) for name, values in columns.items()}
    )
    if room.chance_over_ceiling is not None:
        what = (
            f"the deficit passes {amount(limits.deficit_ceiling, unit)}"
            if limits.deficit_ceiling
            else "there is a deficit"
        )
        said.insert(
            0, f"The chance that {what} in {year} is {chance(room.chance_over_ceiling[column])}."
        )
        table.insert(1, "Chance of passing the ceiling, %", 100 * room.chance_over_ceiling)
    return said, table


def chance(share: float) -> str:
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def debt_chart(shown: Shown, limits: Limits) -> Chart | None:
    room = risk.room(shown.budget, limits)
    targets = shown.budget.targets
    if room.debt is None or room.debt_paths is None:
        return None
    opening = (limits.opening_debt or 0) / shown.divisors.values[-len(targets) - 1]
    x = range(targets.start - 1, targets.stop)
    edges = np.array(
        [Outlook(point, room.debt_paths[:, at]).band(80) for at, point in enumerate(room.debt)]
    ).T
    low, high = ([opening, *shown.ahead(edge)] for edge in edges)
    band = Band(range_name(80), x, low, high)
    return Chart(
        "Debt",
        shown.unit,
        shown.budget.calendar,
        traces=[Trace("Debt", x, [opening, *shown.ahead(room.debt)], MODEL)],
        bands=[band],
    )


def risk_view(budget: Budget, column: int) -> tuple[str, Chart]:
    total = budget.totals[-1]
    shares = dict(list(risk.risk_shares(budget, total, column).items())[:8])
    named = listed(f"{name} ({share:.0f}%)" for name, share in list(shares.items())[:3])
    sentence = (
        f"The uncertainty in the {total.lower()} comes most from {named}."
        if shares
        else "No uncertainty is left."
    )
    return sentence, Chart(
        "Where the risk lies",
        "% of the variance",
        traces=[Trace("Share of the risk", list(shares), list(shares.values()), MODEL, "bars")],
    )
