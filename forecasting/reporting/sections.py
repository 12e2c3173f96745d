"""What each section says. One that has nothing to say yields nothing, and is left out."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pandas as pd

from forecasting.analysis.accuracy import execution, pefa
from forecasting.analysis.accuracy.standings import standings
from forecasting.analysis.sustainability import Sustainability
from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.phrases import say, tr, tr_as, tr_counted
from forecasting.core.words import joined
from forecasting.model.results import Results
from forecasting.project.plans import BASELINE
from forecasting.reporting import appendix
from forecasting.reporting.content import (
    Blocks,
    Bullet,
    Finding,
    Heading,
    Paragraph,
    Table,
    with_unit,
)
from forecasting.reporting.framework_tables import framework_tables, side_table
from forecasting.views import (
    accuracy_views,
    change_views,
    comparison_views,
    debt_views,
    event_views,
    findings,
    framework_views,
    monitor_views,
    review_views,
    risk_views,
    scenario_views,
)
from forecasting.views.briefing import Briefing
from forecasting.views.words import amount_columns, without_flags

_LINES_WITHOUT_TOTALS = 3


def _budget_findings(briefing: Briefing, results: Results) -> Blocks:
    year = briefing.year_in_view
    yield Finding(tr("Outlook"), joined(findings.outlook(results, year)))
    if results.debt:
        yield Finding(tr("Debt"), joined(findings.debt(results)))
    at_risk = findings.rules(results, at_risk=True)
    if risks := [*findings.largest_risks(results, year), *at_risk][:3]:
        yield Finding(tr("Main risks"), joined(risks))
    if briefing.changed:
        yield Finding(tr("What changed"), joined(briefing.changed.sentences))


def summary(briefing: Briefing) -> Blocks:
    charts = []
    results = briefing.results
    if results.totals:
        yield from _budget_findings(briefing, results)
        charts = framework_views.totals_charts(results, framework_views.usual_view(results))
    for name in () if results.totals else briefing.main_lines[:_LINES_WITHOUT_TOTALS]:
        with suppress(FiscastError):
            view = briefing.line_view(name)
            charts.append(view.chart)
            yield Finding(tr("Outlook"), view.sentence)
    is_mid_year = briefing.in_year and briefing.in_year.monitor.is_mid_year
    if is_mid_year and (so_far := briefing.in_year_view(briefing.lead)):
        yield Finding(
            tr("The year so far, on the baseline")
            if briefing.results.scenario
            else tr("The year so far"),
            so_far.sentence,
        )
    for name in briefing.reviewed[:1]:
        cases, series = briefing.cases_of(name), briefing.review.series[name]
        record = accuracy_views.headline(cases, series, briefing.project)
        winner = accuracy_views.winner_sentence(cases, series)
        yield Finding(tr("Past forecasts"), joined([record, winner]))
    if warnings := findings.still_to_check(briefing.warnings):
        yield Finding(tr("Caution"), joined(warnings))
    if briefing.failed:
        yield Finding(
            tr_as("forecasts that could not be made", "Missing"),
            tr("No forecast could be made for {names}.", names=list(briefing.failed)),
        )
    yield from charts[:1]


def totals(briefing: Briefing) -> Blocks:
    if not (results := briefing.results).totals:
        return
    first, last = map(results.calendar.label, (results.years[0], results.years[-1]))
    yield Paragraph(
        tr(
            "The table runs from {first} to {last}. An estimate is for a year that is not over, and a "
            "forecast for one that has not begun.",
            first=first,
            last=last,
        )
    )
    yield from framework_tables(results)
    if warnings := findings.still_to_check(results.warnings):
        yield Paragraph(joined(warnings), True)
    if "balance" in results.rows:
        room, _ = risk_views.room_view(results, briefing.year_in_view)
        yield from (Heading(tr("The balance")), Paragraph(joined(room)))
        yield framework_views.totals_charts(results, framework_views.usual_view(results))[1]
    if changed := briefing.changed:
        yield from (Heading(tr("What changed")), Paragraph(changed.sentences[0]))
        table = change_views.table_by_year(changed.changes, changed.name)
        yield Table.by_year(tr("{series}: the change by cause", series=changed.name), table)
        yield Paragraph(change_views.CAUSES_KEY, True)


def _measure(briefing: Briefing, event: Event) -> str:
    described = event_views.describe(event, briefing.study(event.series).spec)
    return tr("{label}: {value}", label=event.series, value=described)


def side(key: str, briefing: Briefing) -> Blocks:
    if not (results := briefing.results).totals or key not in results.rows:
        return
    yield Paragraph(joined(findings.side(results, key, briefing.year_in_view)))
    yield framework_views.path_chart(results, framework_views.TITLES[key], [key], "money")
    if len((table := side_table(results, key)).frame) > 1:
        yield table
    project = briefing.project
    coming = [
        Bullet(_measure(briefing, event))
        for event in project.events
        if project.ledger.knows(event.series) and project.ledger.side(event.series) == key
        if event.onset((series := project.series(event.series)).calendar) > series.end
    ]
    if coming:
        yield Heading(tr("Measures in the forecast"))
        yield from coming


def debt(briefing: Briefing) -> Blocks:
    if not (results := briefing.results).totals:
        return
    if results.debt:
        outlook = Sustainability.of(results)
        said = debt_views.range_sentence(outlook), debt_views.stabilising_sentence(outlook)
        yield from (Paragraph(joined(said)), debt_views.fan_chart(outlook))
        yield Table.by_year(tr("Why the debt changes"), debt_views.debt_table(outlook))
    if rules := [Bullet(rule) for rule in findings.rules(results)]:
        yield Heading(tr("Fiscal rules"))
        yield from rules


def assumptions(briefing: Briefing) -> Blocks:
    project = briefing.project
    if project.assumptions:
        yield Table(tr("Assumptions"), scenario_views.assumptions_table(project))
    compared = (
        {BASELINE: briefing.results.baseline} if project.scenarios and briefing.totals else {}
    )
    for scenario in project.scenarios:
        yield Heading(tr("Scenario: {name}", name=scenario.name))
        yield from (Bullet(text) for text, _ in scenario_views.changes(project, scenario))
        if compared:
            compared[scenario.name] = briefing.results.under(scenario)
            yield Paragraph(
                joined(
                    comparison_views.effect_sentences(compared[BASELINE], compared[scenario.name])
                )
            )
    if len(compared) > 1:
        view = framework_views.usual_view(compared[BASELINE])
        chart = comparison_views.paths_chart(compared, view)
        yield from (
            Heading(tr("Scenarios side by side")),
            replace(chart, title=tr("{total} in each scenario", total=chart.title)),
        )
        yield Table.by_year(
            tr("Totals in each scenario"), comparison_views.side_by_side(compared, view)
        )


def in_year(briefing: Briefing) -> Blocks:
    if briefing.in_year is None or not (lead := briefing.in_year_view(briefing.lead)):
        return
    result, positions = briefing.in_year
    yield from (
        Paragraph(joined([lead.sentence, monitor_views.budget_note(positions[briefing.lead])])),
        lead.chart,
    )
    late = [position.name for position in monitor_views.warnings(result, positions)]
    names = dict.fromkeys([*briefing.totals, *briefing.main_lines, *late[:_LINES_WITHOUT_TOTALS]])
    kept = [positions[name] for name in names if name in positions and positions[name].point]
    table = monitor_views.positions_table(kept)
    scales = monitor_views.row_scales(
        result, [each.name for each in kept], positions[briefing.lead]
    )
    amounts = table[amount_columns(table)].div([scale.divisor for scale in scales], axis=0)
    units = list(dict.fromkeys(scale.unit for scale in scales))
    table = table.assign(**amounts)
    if len(units) > 1:
        table[tr("Unit")] = [scale.unit for scale in scales]
    caption = (
        tr("Year-end forecasts against the approved budget")
        if any(pd.notna(each.budget) for each in kept) and result.late_budget is None
        else tr("Year-end forecasts")
    )
    yield Table(with_unit(caption, units[0] if len(units) == 1 else ""), table)
    if late_budget := monitor_views.late_budget_note(result):
        yield Paragraph(late_budget, True)
    if briefing.results.scenario:
        yield Paragraph(tr("These figures are for the baseline."), True)


def _reliability(briefing: Briefing, results: Results) -> Blocks:
    project = briefing.project
    structure = results.structure
    table = execution.execution(structure, project.official)
    if sentence := review_views.execution_sentence(table, structure):
        habits = review_views.habits_sentences(execution.habits(table), structure)
        yield from (Heading(tr("Budget execution")), Paragraph(joined([sentence, *habits])))
    with suppress(FiscastError):
        if indicators := pefa.indicators(structure, project.official, pefa.left_out(project)):
            said, scores = accuracy_views.pefa_view(indicators, structure.calendar)
            yield from (
                Paragraph(said),
                Table(
                    tr("Public Expenditure and Financial Accountability (PEFA) indicators"), scores
                ),
            )


def _record_title(name: str, years_ahead: int) -> str:
    if years_ahead < 0:
        return tr("{series}, forecast after the year", series=name)
    if years_ahead == 0:
        return tr("{series}, forecast during the year", series=name)
    if years_ahead == 1:
        return tr("{series}, forecast the year before", series=name)
    return tr_counted(
        "{series}, forecast {count} year before",
        "{series}, forecast {count} years before",
        years_ahead,
        series=name,
    )


def accuracy(briefing: Briefing) -> Blocks:
    for name in briefing.reviewed:
        cases, series = briefing.cases_of(name), briefing.review.series[name]
        ahead = int(cases["years_ahead"].iloc[0])
        view = briefing.accuracy_view(name)
        assert view is not None
        yield Heading(_record_title(name, ahead))
        yield Paragraph(joined([view.sentence, accuracy_views.winner_sentence(cases, series)]))
        yield replace(view.chart, title=view.title)
        every = briefing.review.cases.query("series == @name and years_ahead == @ahead")
        if len((ranked := standings(every, cases["forecaster"].iloc[0])).table) > 2:
            said, table = review_views.standings_view(ranked, every)
            yield from (
                Paragraph(joined(said)),
                Table(tr("Forecasters of {series}", series=name), table),
            )
    if briefing.totals:
        yield from _reliability(briefing, briefing.results)


def why_empty(briefing: Briefing) -> Paragraph:
    """For a report whose chosen sections all have nothing to say."""
    said = [tr("The project has no figures for the sections that were chosen.")]
    if not briefing.totals:
        said += [tr("There are no totals."), without_flags(briefing.why_no_totals)]
    return Paragraph(" ".join(said))


class SectionWriter(NamedTuple):
    title: str
    write: Callable[[Briefing], Blocks]
    is_appendix: bool = False


SECTIONS = {
    "summary": SectionWriter(say("Findings"), summary),
    "totals": SectionWriter(say("The fiscal framework"), totals),
    "revenue": SectionWriter(say("Revenue"), partial(side, "revenue")),
    "spending": SectionWriter(say("Spending"), partial(side, "expenditure")),
    "debt": SectionWriter(say("Debt and fiscal rules"), debt),
    "assumptions": SectionWriter(say("Assumptions and scenarios"), assumptions),
    "in-year": SectionWriter(say("The year in progress"), in_year),
    "accuracy": SectionWriter(say("How good past forecasts were"), accuracy),
    "lines": SectionWriter(say("Main lines"), appendix.lines, True),
    "statistics": SectionWriter(say("Accuracy statistics"), appendix.statistics, True),
    "method": SectionWriter(say("Method and data"), appendix.method, True),
}
