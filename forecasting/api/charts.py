"""The dashboard's charts, by name."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from forecasting.api.base import Base, document_in
from forecasting.api.inputs import warn_of
from forecasting.api.workings.budget import BudgetOutlook, briefing
from forecasting.api.workings.lines import Subject
from forecasting.core.errors import FiscastError, unknown
from forecasting.project.economy import Terms
from forecasting.project.tree import BALANCE
from forecasting.views import budget_views, diagnostic_views, event_views, forecast_views
from forecasting.views.briefing import Briefing
from forecasting.views.chart import Chart
from forecasting.views.scenario_views import scenarios_view

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def _balance(outlook: BudgetOutlook) -> Chart:
    if BALANCE not in outlook.shown.budget.totals:
        raise FiscastError("A balance needs both revenue and expenditure. Mark the lines' sides.")
    return budget_views.totals_charts(outlook.shown)[-1]


def _forecast(line: Subject, brief: Briefing) -> Chart:
    view = brief.line_view(line.name)
    warn_of(view.doubts)
    return view.chart


def _forecast_by_year(line: Subject, brief: Briefing) -> Chart:
    result = line.forecast(brief.years)
    warn_of(result.doubts)
    official = brief.project.official_of(line.name)
    by_year = line.series.calendar.per_year > 1
    return forecast_views.forecast_chart(result, line.task.events, official, by_year)


def _events(line: Subject, _: Briefing) -> Chart:
    return event_views.tagging_chart(line.task, line.untagged.task, line.events_horizon, "the tags")


def _seasons(line: Subject, _: Briefing) -> Chart:
    if line.series.calendar.per_year == 1:
        raise FiscastError(f"“{line.name}” is yearly. Seasons need monthly or quarterly figures.")
    return diagnostic_views.overlay_chart(line.series)


def _in_year(line: Subject, brief: Briefing) -> Chart:
    if view := brief.in_year_view(line.name):
        warn_of(view.doubts)
        return view.chart
    raise FiscastError(f"“{line.name}” has no year-end forecast. `monitor` says what it needs.")


def _accuracy(line: Subject, brief: Briefing) -> Chart:
    if view := brief.accuracy_view(line.name):
        return view.chart
    raise FiscastError(f"“{line.name}” has no official forecast of a finished year. Add some.")


_OF_THE_BUDGET: dict[str, Callable[[BudgetOutlook], Chart]] = {
    "totals": lambda outlook: budget_views.totals_charts(outlook.shown)[0],
    "balance": _balance,
    "scenarios": lambda outlook: scenarios_view(outlook.under_each_scenario())[1],
    "risks": lambda outlook: budget_views.risk_view(outlook.shown.budget, 0)[1],
}
_OF_A_SERIES: dict[str, Callable[[Subject, Briefing], Chart]] = {
    "history": lambda line, _: forecast_views.history_chart(line.series, line.task.events),
    "forecast": _forecast,
    "forecast-by-year": _forecast_by_year,
    "events": _events,
    "trend": lambda line, _: diagnostic_views.decomposition_charts(line.series, line.history)[0],
    "seasons": _seasons,
    "in-year": _in_year,
    "accuracy": _accuracy,
}


def figure(
    project: Base, kind: str, series: str | None, years: int, terms: Terms, scenario: str | None
) -> "Figure":
    from forecasting.views import plotly_charts  # slow to import, and commands do without it

    if kind in _OF_THE_BUDGET:
        if series is not None:
            raise FiscastError(f"The chart “{kind}” is of the whole budget. Leave out the series.")
        outlook = BudgetOutlook.of(project, years, terms, scenario)
        failed = [f"{name}: {reason}" for name, reason in outlook.shown.budget.failed.items()]
        if not outlook.shown.budget.totals:
            raise FiscastError(" ".join(failed))
        warn_of([*failed, *outlook.doubts])
        return plotly_charts.figure(_OF_THE_BUDGET[kind](outlook))
    if kind not in _OF_A_SERIES:
        raise unknown("chart", kind, [*_OF_THE_BUDGET, *_OF_A_SERIES])
    if series is None:
        raise FiscastError(f"The chart “{kind}” is of one series. Name it.")
    if terms != "money":
        raise FiscastError(f"The chart “{kind}” is in the series' own unit. Leave out the terms.")
    line = Subject.of(project, series, document_in(project).scenario(scenario))
    return plotly_charts.figure(_OF_A_SERIES[kind](line, briefing(project, years, scenario)))
