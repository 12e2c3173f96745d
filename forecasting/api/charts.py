"""The dashboard's charts, by name."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from forecasting.analysis.scenarios import under_each_scenario
from forecasting.analysis.series import SeriesStudy
from forecasting.analysis.sustainability import Sustainability
from forecasting.api.base import Base, document_in
from forecasting.api.inputs import warn_of
from forecasting.api.results import budget_results
from forecasting.api.revisions import changes_since
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.core.words import joined
from forecasting.model.framework import View
from forecasting.model.results import LONG_PAST, Results
from forecasting.project.tree import BALANCE
from forecasting.views import (
    change_views,
    comparison_views,
    debt_views,
    diagnostic_views,
    event_views,
    forecast_views,
    framework_views,
    risk_views,
)
from forecasting.views.briefing import Briefing, year_in_view
from forecasting.views.chart import Chart

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def _forecast(line: SeriesStudy, brief: Briefing) -> Chart:
    view = brief.line_view(line.name)
    warn_of(view.warnings)
    return view.chart


def _forecast_by_year(line: SeriesStudy, brief: Briefing) -> Chart:
    result = line.forecast(brief.years)
    warn_of(result.warnings)
    official = brief.project.official_of(line.name)
    by_year = line.series.calendar.per_year > 1
    return forecast_views.forecast_chart(result, line.spec.events, official, by_year)


def _events(line: SeriesStudy, _: Briefing) -> Chart:
    return event_views.tagging_chart(line, line.untagged, "the tags")


def _seasons(line: SeriesStudy, _: Briefing) -> Chart:
    if line.series.calendar.per_year == 1:
        raise FiscastError(
            say("“{line}” is yearly. Seasons need monthly or quarterly figures.", line=line.name)
        )
    return diagnostic_views.overlay_chart(line.series)


def _in_year(line: SeriesStudy, brief: Briefing) -> Chart:
    if view := brief.in_year_view(line.name):
        warn_of(view.warnings)
        return view.chart
    raise FiscastError(
        say("“{line}” has no year-end forecast. `monitor` says what it needs.", line=line.name)
    )


def _accuracy(line: SeriesStudy, brief: Briefing) -> Chart:
    if view := brief.accuracy_view(line.name):
        return view.chart
    raise FiscastError(
        say("“{line}” has no official forecast of a finished year. Add some.", line=line.name)
    )


def _balance(results: Results, view: View) -> Chart:
    if BALANCE not in results.totals:
        raise FiscastError(
            say("A balance needs both revenue and expenditure. Mark the lines' sides.")
        )
    return framework_views.totals_charts(results, view, LONG_PAST)[-1]


OF_THE_BUDGET: dict[str, Callable[[Results, View], Chart]] = {
    "totals": lambda it, view: framework_views.totals_charts(it, view, LONG_PAST)[0],
    "balance": _balance,
    "risks": lambda it, _: risk_views.risk_view(it, year_in_view(it))[1],
    "scenarios": lambda it, view: comparison_views.paths_chart(under_each_scenario(it), view),
    "debt": lambda it, _: debt_views.fan_chart(Sustainability.of(it)),
    "debt-changes": lambda it, _: debt_views.split_chart(Sustainability.of(it)),
}
_OF_A_SERIES: dict[str, Callable[[SeriesStudy, Briefing], Chart]] = {
    "history": lambda line, _: forecast_views.history_chart(line.series, line.spec.events),
    "forecast": _forecast,
    "forecast-by-year": _forecast_by_year,
    "events": _events,
    "trend": lambda line, _: diagnostic_views.decomposition_charts(line.series, line.history)[0],
    "seasons": _seasons,
    "in-year": _in_year,
    "accuracy": _accuracy,
}


def changes_figure(
    project: Base,
    since: str | int | Base,
    series: str | None,
    year: int | None,
    years: int,
    scenario: str | None,
) -> "Figure":
    from forecasting.views import plotly_charts

    result = changes_since(project, since, years, document_in(project).scenario(scenario))
    name = series or change_views.lead(result)
    if name not in result.old:
        raise unknown("There is no series “{name}”.", name, result.old)
    if year is not None and year not in result.years:
        first, last = str(result.years[0]), str(result.years[-1])
        raise FiscastError(say("Choose a year from {first} to {last}.", first=first, last=last))
    return plotly_charts.figure(change_views.chart(result, name, year or result.years[0]))


def figure(
    project: Base,
    kind: str,
    series: str | None,
    years: int,
    terms: View,
    scenario: str | None,
    shocks: Mapping[str, float] | None = None,
) -> "Figure":
    from forecasting.views import plotly_charts  # slow to import, and commands do without it

    if series is not None and kind in OF_THE_BUDGET:
        raise FiscastError(
            say("The chart “{kind}” is of the whole budget. Leave out the series.", kind=kind)
        )
    if kind in OF_THE_BUDGET:
        results = budget_results(document_in(project), years, scenario, shocks)
        failed = [joined([name, reason], ": ") for name, reason in results.failed.items()]
        if not results.totals:
            raise FiscastError(joined(failed))
        warn_of(failed)
        return plotly_charts.figure(OF_THE_BUDGET[kind](results, terms))
    if kind not in _OF_A_SERIES:
        raise unknown(
            "There is no chart “{name}”.",
            kind,
            [*OF_THE_BUDGET, "changes", *_OF_A_SERIES],
        )
    if series is None:
        raise FiscastError(say("The chart “{kind}” is of one series. Name it.", kind=kind))
    if terms != "money":
        raise FiscastError(
            say("The chart “{kind}” is in the series' own unit. Leave out the terms.", kind=kind)
        )
    briefing = Briefing.of(document_in(project), years, scenario)
    return plotly_charts.figure(_OF_A_SERIES[kind](briefing.study(series), briefing))
