"""The fiscal framework as a sentence, a table and charts."""

from collections.abc import Iterator, Sequence

import numpy as np

from forecasting.core.phrases import Phrase, say, template, tr
from forecasting.core.words import shown
from forecasting.model.figure import Figure
from forecasting.model.framework import View
from forecasting.model.results import PAST_YEARS, Results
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


def sides(results: Results) -> list[str]:
    return [key for key in ("revenue", "expenditure") if key in results.rows]


def scale_of(results: Results, view: View = "money") -> Scale:
    """By the last past year, so that no scenario changes it."""
    rows = [results.row(key, view) for key in sides(results)]
    past = results.targets.start - 1
    size = max((abs(row.at(past + int(np.isnan(row.at(past))))) for row in rows), default=0.0)
    if view == "prices":
        return scale_of(results).at_prices(results.calendar.label(past))
    return Scale.of(rows[0].unit if rows else results.unit, size)


def usual_view(results: Results) -> View:
    return "gdp" if "gdp" in results.rows else "money"


def headline(results: Results, year: int) -> Phrase:
    """The balance in the year in view, and the debt at the end of the years ahead."""
    label = results.calendar.label
    if not sides(results):
        return say("The totals cannot be given yet.")
    if "balance" not in results.rows:
        key = sides(results)[0]
        row = results.rows[key]
        amount, low, high = scale_of(results).amounts([row.at(year), *row.range_at(year)])
        return say(_ONE_SIDE[key], amount=amount, year=label(year), low=low, high=high)
    view = usual_view(results)
    scale = scale_of(results, view)
    balance = results.row("balance", view).at(year)
    values = {"year": label(year), "balance": scale.amount(abs(balance))}
    if "debt" in results.rows:
        debt, past, last = results.row("debt", view), results.targets.start - 1, results.targets[-1]
        values |= {
            "opening": scale.again(debt.at(past)),
            "past": label(past),
            "debt": scale.again(debt.at(last)),
            "last": label(last),
        }
    return say(_HEADLINES[balance < 0, "debt" in results.rows], **values)


def headline_figures(results: Results, year: int) -> dict[str, str]:
    label, scale = results.calendar.label(year), scale_of(results)
    return {
        f"{shown(name)}, {label}": scale.amount(results.figure(name).at(year))
        for name in results.totals
    }


def _statuses(results: Results, figure: Figure) -> list[str]:
    return [results.status(figure, year) for year in results.years]


def depths(results: Results) -> tuple[int, int]:
    """The tree's depth, and the one to show at first."""
    found = [row.depth for row in results.rows.values() if row.kind == "line"]
    deepest = max(found, default=0)
    fitting = (d for d in range(deepest + 1) if sum(at <= d for at in found) <= _LINES_AT_FIRST)
    return deepest, max(fitting)


def _budget_rows(results: Results, view: View, depth: int, ranges: bool) -> Iterator[YearRow]:
    scale, years = scale_of(results, view), results.years
    lines = [r.over(years) for r in results.rows.values() if r.kind == "line" and r.depth <= depth]
    for key, row in results.rows.items():
        if row.kind in ("level", "rate") or (row.kind == "line" and row.depth > depth):
            continue
        if row.kind == "memo" and any(np.array_equal(row.over(years), r, True) for r in lines):
            continue
        seen = results.row(key, view)
        label = key if row.kind == "line" else TITLES[key]
        if key == "revenue" and "grants" in results.rows:
            label = tr("Revenue and grants")
        if key in _INCLUDED and lines:  # “of which” would seem to be of the line above
            label = _INCLUDED[key]
        band = None
        if ranges:
            low, high = seen.band(80, years)
            band = low / scale.divisor, high / scale.divisor
        yield YearRow(
            label,
            seen.over(years) / scale.divisor,
            scale.decimals,
            "line" if row.kind == "line" else "memo" if row.kind == "memo" else "total",
            row.depth,
            SIDE_COLOURS.get(key, ""),
            _statuses(results, seen),
            band,
            key,
        )


def _economy_row(results: Results, key: str, view: View) -> YearRow:
    row, label, scale = results.rows[key], _ECONOMY[key], Scale()
    values = row.over(results.years)
    if row.kind == "level":
        scale = scale_of(results) if key == "gdp" else Scale.of(row.unit, float(np.nanmax(values)))
        if scale.unit and (key != "gdp" or view != "money"):
            label = f"{label}, {scale.unit}"
    statuses = _statuses(results, row)
    return YearRow(label, values / scale.divisor, scale.decimals, statuses=statuses, key=key)


def table(
    results: Results, view: View, depth: int, ranges: bool = False, economy: bool = True
) -> YearTable:
    rows = list(_budget_rows(results, view, depth, ranges))
    assumed = [
        _economy_row(results, key, view)
        for key in _ECONOMY
        if key in results.rows and not np.isnan(results.rows[key].over(results.years)).all()
    ]
    foot = (
        [YearRow(tr("Economic assumptions"), look="heading"), *assumed]
        if economy and assumed
        else []
    )
    return YearTable(
        tr("Growth, % a year") if view == "growth" else scale_of(results, view).caption,
        list(map(results.calendar.label, results.years)),
        rows[0].statuses if rows else (),
        rows + foot,
    )


def path_chart(
    results: Results,
    title: str,
    keys: Sequence[str],
    view: View,
    levels: Sequence[int] = (80,),
    years_back: int = PAST_YEARS,
) -> Chart:
    """Rows with their pasts and ranges. The first is drawn solid, and a second dashed."""
    chart = Chart(title, calendar=results.calendar)
    past = range(results.with_past(years_back).start, results.targets.start)
    for key in keys:
        row = results.row(key, view)
        is_first = key == keys[0]
        style: Style = "line" if is_first else "dashed"
        colour = SIDE_COLOURS.get(key, MODEL)
        estimated = np.isin(past, list(row.estimated))
        outturns = np.where(estimated, np.nan, row.over(past))
        if known := np.count_nonzero(~np.isnan(outturns)):
            look = style if known > 1 else "dotted-line"
            chart.traces.append(Trace(tr("Outturn"), past, outturns, ACTUAL, look, is_first))
        if not np.isnan(estimates := np.where(estimated, row.over(past), np.nan)).all():
            chart.traces.append(Trace(tr("Estimate"), past, estimates, QUIET, "points", is_first))
        ahead = range(past[-1] + int(np.isnan(row.at(past[-1]))), results.targets.stop)
        chart.traces.append(Trace(TITLES[key], ahead, row.over(ahead), colour, style))
        for level in levels:
            name = _BAND_NAMES[level] if is_first else ""
            opacity = {95: 0.1, 80: 0.17, 50: 0.24}[level]
            chart.bands.append(Band(name, ahead, *row.band(level, ahead), colour, opacity))
    return chart.in_scale(scale_of(results, view))


def totals_charts(results: Results, view: View, years_back: int = PAST_YEARS) -> list[Chart]:
    keys = sides(results)
    title = TITLES[keys[0]] if len(keys) == 1 else tr("Revenue and expenditure")
    charts = [path_chart(results, title, keys, view, years_back=years_back)]
    if "balance" in results.rows and view != "growth":
        charts.append(
            path_chart(results, tr("Overall balance"), ["balance"], view, years_back=years_back)
        )
    return charts


def where_to_add(results: Results) -> str:
    """The section of the Data page that takes the first of the series that are wanted."""
    has = results.rows.keys()
    if "balance" not in has:
        return "update"
    return "lines" if has >= {"gdp", "debt"} and "interest" not in has else "economy"
