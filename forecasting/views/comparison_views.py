"""Scenarios and shocks beside the baseline, as sentences, charts and tables."""

from collections.abc import Mapping

import numpy as np

from forecasting.analysis.scenarios import COMPARED, differences, line_differences
from forecasting.core.arrays import Floats
from forecasting.core.phrases import Phrase, say, template, tr
from forecasting.core.words import shown
from forecasting.model.framework import View
from forecasting.model.results import Results
from forecasting.project.plans import ShockKind
from forecasting.views.chart import MODEL, OTHERS, SIDE_COLOURS, Chart, Trace, waterfall
from forecasting.views.framework_views import TITLES, scale_of
from forecasting.views.year_tables import YearRow, YearTable

_MOVES = {  # lower, then higher
    "balance": (
        template("Against the baseline, the balance is {amount} worse in {year}."),
        template("Against the baseline, the balance is {amount} better in {year}."),
    ),
    "revenue": (
        template("Revenue is {amount} lower in {year}."),
        template("Revenue is {amount} higher in {year}."),
    ),
    "expenditure": (
        template("Spending is {amount} lower in {year}."),
        template("Spending is {amount} higher in {year}."),
    ),
    "debt": (
        template("The debt is {amount} lower by {year}."),
        template("The debt is {amount} higher by {year}."),
    ),
}
_ONE_POINT: dict[ShockKind, str] = {
    "growth": say("Growth 1 point lower for a year"),
    "inflation": say("Inflation 1 point higher for a year"),
    "interest": say("Interest rates 1 point higher"),
    "depreciation": say("Foreign currency 1% dearer"),
    "liability": say("A liability of 1% of GDP"),
}
_MOST_STEPS = 8


def effect_sentences(base: Results, other: Results) -> list[Phrase]:
    """Each total in the first whole year in which it moves, and the debt in the last."""
    scale = scale_of(base)
    years = base.targets
    gaps = differences(base, other)
    last = base.calendar.label(years[-1])
    said = []
    for key in (key for key in _MOVES if key in gaps):
        if len(moved := np.flatnonzero(np.nan_to_num(gaps[key]))):
            whole = [at for at in moved if years[at] >= base.whole_years.start] or list(moved)
            at = whole[-1 if key == "debt" else 0]
            text = _MOVES[key][int(gaps[key][at] > 0)]
            amount = scale.amount(abs(gaps[key][at]))
            said.append(say(text, amount=amount, year=base.calendar.label(years[at])))
        elif key == "balance":
            text = template("The balance is the baseline's in every year shown, up to {year}.")
            said.append(say(text, year=last))
    return said or [say("No total moves in any year shown, up to {year}.", year=last)]


def shared_keys(scenarios: Mapping[str, Results]) -> list[str]:
    return [key for key in COMPARED if all(key in each.rows for each in scenarios.values())]


def side_by_side(scenarios: Mapping[str, Results], view: View = "money") -> YearTable:
    """The first is the baseline. Each of the others is followed by its difference from it."""
    base = next(iter(scenarios.values()))
    scale = scale_of(base, view)
    rows = []
    for key in shared_keys(scenarios):
        rows.append(YearRow(TITLES[key], look="heading", colour=SIDE_COLOURS.get(key, "")))
        for at, (name, each) in enumerate(scenarios.items()):
            values = each.row(key, view).point / scale.divisor
            rows.append(YearRow(name, values, scale.decimals, depth=1))
            if at and (gaps := differences(base, each, view)[key]).any():
                places = scale.places(np.nanmax(np.abs(gaps)))
                rows.append(YearRow(tr("difference"), gaps / scale.divisor, places, "memo", 2))
    return YearTable(scale.caption, list(map(base.calendar.label, base.targets)), rows=rows)


def paths_chart(scenarios: Mapping[str, Results], view: View, key: str | None = None) -> Chart:
    """By default of the balance, or of the one side that there is."""
    base = next(iter(scenarios.values()))
    key = key or next((k for k in reversed(shared_keys(scenarios)) if k != "debt"), None)
    scale = scale_of(base, view)
    chart = Chart(TITLES[key] if key else "", scale.unit, base.calendar)
    for at, (name, each) in enumerate(scenarios.items() if key else ()):
        colour = OTHERS[(at - 1) % len(OTHERS)] if at else MODEL
        values = each.row(str(key), view).point / scale.divisor
        chart.traces.append(Trace(name, base.targets, values, colour, "dotted-line"))
    return chart


def lines_chart(base: Results, other: Results, year: int) -> Chart | None:
    """Which lines make the difference in one year; None if none does."""
    if not base.totals or base.totals != other.totals:
        return None
    total = base.totals[-1]
    scale = scale_of(base)
    moves = [
        (shown(n), v / scale.divisor) for n, v in line_differences(base, other, total, year).items()
    ]
    if not moves:
        return None
    steps = moves[:_MOST_STEPS]
    if rest := moves[_MOST_STEPS:]:
        steps.append((tr("All other lines"), sum(value for _, value in rest)))
    title = f"{shown(total)}, {base.calendar.label(year)}"
    return waterfall(title, scale.unit, steps, tr("All lines"), opening=False)


def reckoner_table(
    results: Results, effects: Mapping[ShockKind, tuple[Floats, Floats]], view: View
) -> YearTable:
    scale = scale_of(results, view)
    rows = []
    for at, heading in enumerate((tr("Effect on the balance"), tr("Effect on the debt"))):
        figures = {kind: effect[at] for kind, effect in effects.items()}
        if not np.isnan(list(figures.values())).all():
            places = (
                2 if view == "gdp" else scale.places(np.nanmax(np.abs([*figures.values()])) / 10)
            )
            rows.append(YearRow(heading, look="heading"))
            rows += [
                YearRow(_ONE_POINT[kind], values / scale.divisor, places, depth=1)
                for kind, values in figures.items()
            ]
    return YearTable(
        scale.caption, list(map(results.calendar.label, results.whole_years)), rows=rows
    )
