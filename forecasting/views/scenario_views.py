"""Assumptions and scenarios as sentences, charts and tables."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError
from forecasting.core.events import KINDS, Event
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say_as, template, tr, tr_as
from forecasting.core.series import Series
from forecasting.core.words import exact, listed, percent, short_number, shown
from forecasting.engine.cleaning import Impact
from forecasting.project.document import Document
from forecasting.project.plans import BASELINE, Scenario, ShockKind
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.views import event_views
from forecasting.views.scales import Scale
from forecasting.views.words import labelled

_SHOCKS: dict[ShockKind, str] = {
    "growth": template("Shock: {size} points of GDP growth, for one year"),
    "inflation": template("Shock: {size} points of inflation, for one year"),
    "interest": template("Shock: {size} points on the effective rate, for good"),
    "depreciation": template("Shock: {size}% dearer foreign currency"),
    "liability": template("Shock: {size}% of GDP added to the debt"),
}
_CATEGORIES = {
    "economic": say_as("kind of assumption", "Economic"),
    "population": say_as("kind of assumption", "Population"),
    "policy": say_as("kind of assumption", "Policy"),
    "administrative": say_as("kind of assumption", "Administrative"),
}


def figure_words(figure: Override, series: Series) -> str:
    year = series.calendar.yearly.label(figure.year)
    if figure.growth:
        return tr("growth of {rate} in {year}", rate=percent(figure.value), year=year)
    return tr("{amount} in {year}", amount=Scale.of_series(series).amount(figure.value), year=year)


def _size(measure: Event, series: Series) -> str:
    """A lasting amount is given for a full year, as it was entered."""
    count = series.calendar.per_year
    impact = Impact(measure, measure.amount or 0)
    if count == 1 or measure.percent or measure.kind != "step" or series.nature != "flow":
        return event_views.size(impact, series)
    said = event_views.size(impact, series, again=True)
    yearly = Scale.of_series(series).amount(count * (measure.amount or 0), signed=True)
    return f"{tr('{amount} a year', amount=yearly)} ({said})"


def changes(project: Document, scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    """Each change in words, with the scenario as it would be without it."""
    for at, measure in enumerate(scenario.measures):
        series = project.series(measure.series)
        size = _size(measure, series)
        what = f"{measure.label or KINDS[measure.kind][0]} ({event_views.when(measure, series)})"
        rest = scenario.measures[:at] + scenario.measures[at + 1 :]
        yield shown(labelled(series.name, f"{what}, {size}")), scenario.but(measures=rest)
    for path in scenario.paths:
        text = shown(labelled(path.series, figure_words(path, project.series(path.series))))
        yield text, scenario.but(paths=tuple(other for other in scenario.paths if other != path))
    for name, value in scenario.assumptions.items():
        others = {key: given for key, given in scenario.assumptions.items() if key != name}
        yield shown(labelled(name, exact(value))), scenario.but(assumptions=others)
    for kind, points in scenario.shocks.items():
        kept = {key: given for key, given in scenario.shocks.items() if key != kind}
        size = ("+" if points >= 0 else "") + short_number(points)
        yield tr(_SHOCKS[kind], size=size), scenario.but(shocks=kept)
    if scenario.spending_follows:
        yield tr("Spending follows growth"), scenario.but(spending_follows=None)
    elif scenario.spending_follows is False:
        yield tr("Spending does not follow growth"), scenario.but(spending_follows=None)


def assumptions_table(project: Document) -> pd.DataFrame:
    rows = [
        (
            item.name,
            shown(_CATEGORIES[item.category]),
            exact(item.value),
            unit_name(item.unit),
            "" if item.effect == "none" else listed(item.series),
            item.source,
        )
        for item in project.assumptions
    ]
    return pd.DataFrame(
        rows,
        columns=[
            tr("Assumption"),
            tr("Kind"),
            tr("Value"),
            tr("Unit"),
            tr("Series that depend on it"),
            tr("Source"),
        ],
    )


def rounds_scale(project: Document) -> Scale:
    """That of the larger side."""
    sides = []
    for total in (REVENUE, EXPENDITURE):
        with suppress(FiscastError):
            sides.append(Scale.of_series(project.series(total)))
    return max(sides, key=lambda scale: scale.divisor, default=Scale())


def rounds_table(project: Document) -> pd.DataFrame:
    """Each round with its totals for the first year that it forecast."""
    label = Calendar(1, project.fiscal_start).label
    rows = []
    for each in project.rounds:
        row: dict[str, object] = {
            tr_as("forecasting round", "Round"): each.name,
            tr("Frozen on"): each.frozen,
            tr("Revision"): each.revision,
            tr("Scenario"): shown(each.scenario or BASELINE),
        }
        for total in (REVENUE, EXPENDITURE, BALANCE):
            if own := [figure for figure in each.figures if figure.series == total]:
                row |= {tr("Fiscal year"): label(int(own[0].period)), shown(total): own[0].value}
        rows.append(row)
    return pd.DataFrame(rows).astype({tr("Revision"): "Int64"})
