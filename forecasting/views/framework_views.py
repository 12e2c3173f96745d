"""The fiscal framework as a sentence, a table and charts."""

from collections.abc import Iterator, Sequence

import numpy as np

from forecasting.core.amounts import unit_name
from forecasting.core.phrases import Phrase, say, template, tr
from forecasting.core.words import shown
from forecasting.model.framework import Framework, Row, View
from forecasting.views.chart import (
    ACTUAL,
    MODEL,
    QUIET,
    SIDE_COLOURS,
    Band,
    Chart,
    Style,
    Trace,
)
from forecasting.views.forecast_views import WIDE_NAME, range_name
from forecasting.views.scales import Scale
from forecasting.views.year_tables import YearRow, YearTable

VIEWS: dict[View, str] = {
    "money": say("Current prices"),
    "gdp": say("Share of GDP"),
    "prices": say("Constant prices"),
    "growth": say("Growth"),
    "per-head": say("Per head"),
}
TITLES = {
    "revenue": say("Revenue"),
    "grants": say("of which grants"),
    "expenditure": say("Expenditure"),
    "interest": say("of which interest"),
    "primary-balance": say("Primary balance"),
    "balance": say("Overall balance"),
    "financing": say("Net financing"),
    "debt": say("Debt"),
    "foreign-debt": say("of which foreign"),
}
_INCLUDED = {"grants": say("Grants, included above"), "interest": say("Interest, included above")}
_ECONOMY = {
    "gdp": say("GDP"),
    "real-growth": say("Real GDP growth, %"),
    "gdp-growth": say("Nominal GDP growth, %"),
    "inflation": say("Inflation, %"),
    "interest-rate": say("Effective interest rate, %"),
    "exchange-rate": say("Exchange rate"),
    "population": say("Population"),
}
_HEADLINES = {  # by whether there is a deficit, and whether there is a debt
    (True, True): template("{year} is forecast to end with a deficit of {balance}, and the debt to go from {opening} in {past} to {debt} by {last}."),
    (False, True): template("{year} is forecast to end with a surplus of {balance}, and the debt to go from {opening} in {past} to {debt} by {last}."),
    (True, False): template("{year} is forecast to end with a deficit of {balance}."),
    (False, False): template("{year} is forecast to end with a surplus of {balance}."),
}  # fmt: skip
_ONE_SIDE = {
    "revenue": template(
        "Total revenue is forecast at {amount} in {year}, with a likely range of {low} to {high}."
    ),
    "expenditure": template(
        "Total expenditure is forecast at {amount} in {year}, with a likely range of {low} to {high}."
    ),
}
_LINES_AT_FIRST = 14  # so that the balance and the debt are in view
_BAND_NAMES = {95: WIDE_NAME, 80: range_name(80), 50: say("Middle range (50%)")}


def sides(framework: Framework) -> list[str]:
    return [key for key in ("revenue", "expenditure") if key in framework.rows]


def scale_of(framework: Framework, view: View = "money") -> Scale:
    """By the last past year, so that no scenario changes it."""
    rows = [framework.shown(key, view) for key in sides(framework)]
    past = framework.years.index(framework.budget.targets.start - 1)
    sizes = [abs(row.values[past + int(np.isnan(row.values[past]))]) for row in rows]
    size = max(sizes, default=0.0)
    if view == "prices":
        return scale_of(framework).at_prices(framework.calendar.label(framework.years[past]))
    return Scale.of(rows[0].unit or framework.unit if rows else framework.unit, size)


def headline(framework: Framework) -> Phrase:
    """Of the first year that is wholly ahead, which is the one that shocks begin in."""
    label = framework.calendar.label
    year = min(framework.first_forecast_year, framework.years[-1])
    at = framework.years.index(year)
    if not sides(framework):
        return say("The totals cannot be given yet.")
    if "balance" not in framework.rows:
        key = sides(framework)[0]
        row = framework.rows[key]
        amount, low, high = scale_of(framework).amounts(v[at] for v in (row.values, *row.band()))
        return say(_ONE_SIDE[key], amount=amount, year=label(year), low=low, high=high)
    view: View = "gdp" if "gdp" in framework.rows else "money"
    scale = scale_of(framework, view)
    balance = float(framework.shown("balance", view).values[at])
    values = {"year": label(year), "balance": scale.amount(abs(balance))}
    if "debt" in framework.rows:
        debt = framework.shown("debt", view).values
        past = framework.budget.targets.start - 1
        values |= {
            "opening": scale.again(debt[framework.years.index(past)]),
            "past": label(past),
            "debt": scale.again(debt[-1]),
            "last": label(framework.years[-1]),
        }
    return say(_HEADLINES[balance < 0, "debt" in framework.rows], **values)


def depths(framework: Framework) -> tuple[int, int]:
    """The tree's depth, and the one to show at first."""
    found = [row.depth for row in framework.rows.values() if row.kind == "line"]
    deepest = max(found, default=0)
    fitting = (d for d in range(deepest + 1) if sum(at <= d for at in found) <= _LINES_AT_FIRST)
    return deepest, max(fitting)


def _budget_rows(framework: Framework, view: View, depth: int, ranges: bool) -> Iterator[YearRow]:
    scale = scale_of(framework, view)
    lines = [r for r in framework.rows.values() if r.kind == "line" and r.depth <= depth]
    for key, row in framework.rows.items():
        if row.kind in ("level", "rate") or (row.kind == "line" and row.depth > depth):
            continue
        if row.kind == "memo" and any(np.array_equal(row.values, r.values, True) for r in lines):
            continue
        seen = framework.shown(key, view)
        label = key if row.kind == "line" else TITLES[key]
        if key == "revenue" and "grants" in framework.rows:
            label = tr("Revenue and grants")
        if key in _INCLUDED and lines:  # “of which” would seem to be of the line above
            label = _INCLUDED[key]
        band = None
        if ranges and seen.paths is not None:
            low, high = seen.band()
            band = low[1:] / scale.divisor, high[1:] / scale.divisor
        yield YearRow(
            label,
            seen.values[1:] / scale.divisor,
            scale.decimals,
            "line" if row.kind == "line" else "memo" if row.kind == "memo" else "total",
            row.depth,
            SIDE_COLOURS.get(key, ""),
            framework.statuses(seen)[1:],
            band,
            key,
        )


def _economy_row(framework: Framework, row: Row, view: View) -> YearRow:
    label = _ECONOMY[row.key]
    scale = Scale()
    if row.kind == "level":
        own = Scale.of(row.unit or "", float(np.nanmax(row.values)))
        scale = scale_of(framework) if row.key == "gdp" else own
        if scale.unit and (row.key != "gdp" or view != "money"):
            label = f"{label}, {scale.unit}"
    statuses = framework.statuses(row)[1:]
    return YearRow(
        label, row.values[1:] / scale.divisor, scale.decimals, statuses=statuses, key=row.key
    )


def table(
    framework: Framework, view: View, depth: int, ranges: bool = False, economy: bool = True
) -> YearTable:
    rows = list(_budget_rows(framework, view, depth, ranges))
    assumed = [
        _economy_row(framework, framework.rows[key], view)
        for key in _ECONOMY
        if key in framework.rows and not np.isnan(framework.rows[key].values).all()
    ]
    foot = (
        [YearRow(tr("Economic assumptions"), look="heading"), *assumed]
        if economy and assumed
        else []
    )
    return YearTable(
        tr("Growth, % a year") if view == "growth" else scale_of(framework, view).caption,
        list(map(framework.calendar.label, framework.years[1:])),
        rows[0].statuses if rows else (),
        rows + foot,
    )


def path_chart(
    framework: Framework, title: str, keys: Sequence[str], view: View, levels: Sequence[int] = (80,)
) -> Chart:
    """Rows with their pasts and ranges. The first is drawn solid, and a second dashed."""
    scale = scale_of(framework, view)
    chart = Chart(title, scale.unit, framework.calendar)
    count = len(framework.budget.targets)
    past_years, coming = framework.years[1:-count], framework.years[-count - 1 :]
    for key in keys:
        row = framework.shown(key, view)
        is_first = key == keys[0]
        style: Style = "line" if is_first else "dashed"
        colour = SIDE_COLOURS.get(key, MODEL)
        values = row.values / scale.divisor
        past = values[1:-count]
        estimated = np.array(framework.statuses(row)[1:-count]) == "estimate"
        outturns = np.where(estimated, np.nan, past)
        known = np.count_nonzero(~np.isnan(outturns))
        if known:
            look = style if known > 1 else "dotted-line"
            chart.traces.append(Trace(tr("Outturn"), past_years, outturns, ACTUAL, look, is_first))
        if (estimated & ~np.isnan(past)).any():
            estimates = np.where(estimated, past, np.nan)
            chart.traces.append(
                Trace(tr("Estimate"), past_years, estimates, QUIET, "points", is_first)
            )
        ahead = slice(-count - int(not np.isnan(values[-count - 1])), None)
        chart.traces.append(Trace(TITLES[key], coming[ahead], values[ahead], colour, style))
        for level in levels:
            low, high = (edge[ahead] / scale.divisor for edge in row.band(level))
            name = _BAND_NAMES[level] if len(keys) == 1 else ""
            opacity = {95: 0.1, 80: 0.17, 50: 0.24}[level]
            chart.bands.append(Band(name, coming[ahead], low, high, colour, opacity))
    return chart


def totals_charts(framework: Framework, view: View) -> list[Chart]:
    keys = sides(framework)
    title = TITLES[keys[0]] if len(keys) == 1 else tr("Revenue and expenditure")
    charts = [path_chart(framework, title, keys, view)]
    if "balance" in framework.rows and view != "growth":
        charts.append(path_chart(framework, tr("Overall balance"), ["balance"], view))
    return charts


def field_label(title: str, unit: str) -> str:
    """Every field that takes an amount shows its unit."""
    return ", ".join([shown(title), str(unit_name(unit)) or tr("in the unit of your figures")])


def where_to_add(framework: Framework) -> str:
    """The section of the Data page that takes the first of the series that are wanted."""
    has = framework.rows.keys()
    if "balance" not in has:
        return "update"
    return "lines" if has >= {"gdp", "debt"} and "interest" not in has else "economy"
