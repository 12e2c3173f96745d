"""Assumptions and scenarios as sentences, charts and tables."""

from collections.abc import Iterator, Mapping

import pandas as pd

from forecasting.budget.terms import Shown
from forecasting.budget.totals import Budget
from forecasting.core.events import KINDS
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.words import amount, exact, listed, percent
from forecasting.engine.prepare import Impact
from forecasting.project.document import Document
from forecasting.project.plans import BASELINE, Scenario
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.views import event_views
from forecasting.views.chart import MODEL, OTHERS, Chart, Trace, waterfall


def figure_words(figure: Override, series: Series) -> str:
    year = series.calendar.yearly.label(figure.year)
    if figure.growth:
        return str(say("growth of {rate} in {year}", rate=percent(figure.value), year=year))
    return f"{amount(figure.value, series.unit)} in {year}"


def changes(project: Document, scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    """Each change in words, with the scenario as it would be without it."""
    for at, measure in enumerate(scenario.measures):
        series = project.series(measure.series)
        size = event_views.size(Impact(measure, measure.amount or 0), series)
        what = f"{measure.label or KINDS[measure.kind][0]} ({event_views.when(measure, series)})"
        rest = scenario.measures[:at] + scenario.measures[at + 1 :]
        yield f"{series.name}: {what}, {size}", scenario.but(measures=rest)
    for path in scenario.paths:
        text = f"{path.series}: {figure_words(path, project.series(path.series))}"
        yield text, scenario.but(paths=tuple(other for other in scenario.paths if other != path))
    for name, value in scenario.assumptions.items():
        others = {key: given for key, given in scenario.assumptions.items() if key != name}
        yield f"{name}: {exact(value)}", scenario.but(assumptions=others)


def scenarios_view(shown: Mapping[str, Shown]) -> tuple[pd.DataFrame, Chart]:
    """Scenarios side by side; the first is the baseline."""
    base = next(iter(shown.values()))
    totals = [t for t in base.budget.totals if all(t in s.budget.totals for s in shown.values())]
    rows: list[tuple[object, ...]] = []
    for total in totals:
        points = [each.ahead(each.budget.figures[total].points) for each in shown.values()]
        rows += zip([total] * len(base.labels), base.labels, *points, strict=True)
    chart = Chart(totals[-1] if totals else "", base.unit, base.budget.calendar)
    for at, (name, each) in enumerate(shown.items() if totals else ()):
        points_of = each.ahead(each.budget.figures[totals[-1]].points)
        chart.traces.append(
            Trace(
                name,
                base.budget.targets,
                points_of,
                OTHERS[(at - 1) % len(OTHERS)] if at else MODEL,
                "dotted-line",
            )
        )
    return pd.DataFrame(rows, columns=["Total ", "Fiscal year ", *shown]), chart


def difference_view(base: Budget, other: Budget, name: str, column: int) -> tuple[str, Chart]:
    total = other.totals[-1]
    unit = base.structure.unit
    year = base.calendar.label(base.targets[column])
    signs = base.structure.members[total]
    moves = {
        line: sign * float(other.figures[line].points[column] - base.figures[line].points[column])
        for line, sign in signs.items()
    }
    moves = dict(sorted(((k, v) for k, v in moves.items() if v), key=lambda item: -abs(item[1])))
    steps = list(moves.items())[:8]
    if len(moves) > 8:
        steps.append(("All other lines", sum(list(moves.values())[8:])))
    change = sum(moves.values())
    effect = (
        f"{'raises' if change > 0 else 'lowers'} the {total.lower()} by {amount(abs(change), unit)}"
        if change
        else f"leaves the {total.lower()} as it is"
    )
    return f"“{name}” {effect} in {year}.", waterfall(
        f"{total}, {year}", unit, steps, "Difference from the baseline", opening=False
    )


def assumptions_table(project: Document) -> pd.DataFrame:
    rows = [
        (
            item.name,
            item.category.title(),
            exact(item.value),
            item.unit,
            "" if item.effect == "none" else listed(item.series),
            item.source,
        )
        for item in project.assumptions
    ]
    return pd.DataFrame(
        rows, columns=["Assumption", "Kind", "Value", "Unit", "Series that depend on it", "Source"]
    )


def rounds_table(project: Document) -> pd.DataFrame:
    """Each round with its totals for the first year that it forecast."""
    label = Calendar(1, project.fiscal_start).label
    rows = []
    for each in project.rounds:
        row: dict[str, object] = {
            "Round": each.name,
            "Frozen on": each.frozen,
            "Revision": each.revision,
            "Scenario": each.scenario or BASELINE,
        }
        for total in (REVENUE, EXPENDITURE, BALANCE):
            if own := [figure for figure in each.figures if figure.series == total]:
                row |= {"Fiscal year": label(int(own[0].period)), total: own[0].value}
        rows.append(row)
    return pd.DataFrame(rows).astype({"Revision": "Int64"})
