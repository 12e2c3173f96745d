"""The slides, one message each. Present shows them, and PowerPoint gets the same."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from forecasting.analysis.sustainability import Sustainability
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import tr
from forecasting.core.words import joined, shown
from forecasting.model.results import Results
from forecasting.project.plans import BASELINE
from forecasting.views import (
    accuracy_views,
    change_views,
    comparison_views,
    debt_views,
    findings,
    framework_views,
    risk_views,
)
from forecasting.views.briefing import Briefing, Exhibit
from forecasting.views.chart import Chart
from forecasting.views.year_tables import YearTable

_LINES_WITHOUT_TOTALS = 3
_SECTIONS = {"revenue": "revenue", "expenditure": "spending"}
_MOST_YEARS = 7  # in a table that is read from the back of a room


class Slide(NamedTuple):
    topic: str
    message: str
    detail: str
    shows: Chart | YearTable
    section: str  # of the report, which has the same subject
    warning: str = ""


def _slide(topic: str, said: Sequence[object], shows: Chart | YearTable, section: str) -> Slide:
    return Slide(shown(topic), shown(said[0]), joined(said[1:]), shows, section)


def _of_view(view: Exhibit, section: str = "lines") -> Slide:
    first, stop, rest = view.sentence.rpartition(". ")
    message, detail = (first + ".", rest) if stop else (rest, "")
    return Slide(
        view.title,
        message,
        detail,
        view.chart,
        section,
        joined(findings.still_to_check(view.warnings)),
    )


def _last_years(table: YearTable) -> YearTable:
    kept = slice(-_MOST_YEARS, None)
    rows = [
        replace(row, values=row.values[kept], statuses=row.statuses[kept])
        for row in table.rows
        if row.values is not None and row.look == "total"
    ]
    return YearTable(table.caption, table.years[kept], table.statuses[kept], rows)


def _of_the_budget(briefing: Briefing, results: Results) -> Iterator[Slide]:
    year = briefing.year_in_view
    view = framework_views.usual_view(results)
    if "balance" in results.rows:
        chart = framework_views.path_chart(results, tr("Overall balance"), ["balance"], view)
        yield _slide(tr("The balance"), findings.balance(results, year), chart, "summary")
    for key in framework_views.sides(results):
        title = framework_views.TITLES[key]
        chart = framework_views.path_chart(results, title, [key], "money")
        yield _slide(title, findings.side(results, key, year), chart, _SECTIONS[key])
    if results.debt:
        chart = debt_views.fan_chart(Sustainability.of(results))
        yield _slide(tr("Debt"), findings.debt(results), chart, "debt")
    if "balance" in results.rows:
        table = _last_years(framework_views.table(results, view, 0, economy=False))
        yield _slide(tr("The framework"), findings.outlook(results, year)[-1:], table, "totals")
    if risks := findings.largest_risks(results, year):
        yield _slide(tr("Risks"), risks, risk_views.risk_view(results, year)[1], "summary")
    for scenario in briefing.project.scenarios:
        both = {BASELINE: results.baseline}
        both[scenario.name] = results.under(scenario)
        first, *rest = comparison_views.effect_sentences(*both.values())
        chart = comparison_views.paths_chart(both, view)
        yield _slide(
            tr("Scenario: {name}", name=scenario.name),
            [f"{scenario.name}. {first}", *rest],
            chart,
            "assumptions",
        )
    if changed := briefing.changed:
        yield _slide(
            tr("What changed"), changed.sentences, change_views.chart(*changed[:3]), "totals"
        )


def slides(briefing: Briefing, line: str | None = None) -> list[Slide]:
    """The budget, the year so far and the record; then the chosen `line`, if any."""
    made: list[Slide] = []
    if briefing.totals:
        warning = joined(findings.still_to_check(briefing.warnings))
        made += _of_the_budget(briefing, briefing.results)
        made[0] = made[0]._replace(warning=warning)
    names = [] if made else briefing.main_lines[:_LINES_WITHOUT_TOTALS]
    for name in (name for name in names if name != line):
        with suppress(FiscastError):
            made.append(_of_view(briefing.line_view(name)))
    is_mid_year = briefing.in_year and briefing.in_year.monitor.is_mid_year
    if is_mid_year and (so_far := briefing.in_year_view(briefing.lead)):
        made.append(_of_view(so_far, "in-year"))
    for name in briefing.reviewed[:1]:
        if record := briefing.accuracy_view(name):
            winner = accuracy_views.winner_sentence(
                briefing.cases_of(name), briefing.review.series[name]
            )
            made.append(_slide(record.title, [record.sentence, winner], record.chart, "accuracy"))
    if line:
        with suppress(FiscastError):
            made.append(_of_view(briefing.line_view(line)))
    return made
