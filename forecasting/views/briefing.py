"""A project's headline results. The Overview, the presentation and the reports all draw on it."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from forecasting.analysis.accuracy.cases import Evaluation, evaluation, usual_horizon
from forecasting.analysis.changes import Changes, since_round
from forecasting.analysis.main_lines import main_lines
from forecasting.analysis.monitor.replay import outturns_of
from forecasting.analysis.monitor.year_so_far import (
    Monitor,
    Position,
    monitor,
    month_of,
    months_seen,
)
from forecasting.core.errors import FiscastError, message_of
from forecasting.core.forecast import Forecast
from forecasting.core.phrases import FigureWarning, Phrase, say, tr
from forecasting.core.words import joined, shown
from forecasting.engine.batch import Progress, each, one
from forecasting.engine.forecast import forecast, horizon_for
from forecasting.engine.spec import LineSpec
from forecasting.model import checks
from forecasting.model.framework import Framework, framework
from forecasting.model.specs import spec_for
from forecasting.model.terms import Shown
from forecasting.model.totals import budget_by_year
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.views import (
    accuracy_views,
    change_views,
    forecast_views,
    monitor_views,
)
from forecasting.views.chart import Chart
from forecasting.views.words import labelled

_YEARS_BACK = {1: 30, 4: 8, 12: 5}
_MOST_REVIEWED = 3


class Exhibit(NamedTuple):
    """A result in one sentence and one chart."""

    title: str
    sentence: str
    chart: Chart
    warnings: tuple[FigureWarning, ...] = ()


class Changed(NamedTuple):
    changes: Changes
    name: str
    year: int
    sentences: list[Phrase]


class InYear(NamedTuple):
    monitor: Monitor
    positions: dict[str, Position]


@dataclass
class Briefing:
    """Each result is worked out when first asked for, with the pages' default settings."""

    project: Document
    years: int = 2
    scenario: Scenario | None = None
    progress: Progress | None = None
    year: int | None = None  # the fiscal year that the messages are about

    def _added_up(self, scenario: Scenario | None) -> Shown:
        budget = budget_by_year(self.project, self.years, scenario, self.progress)
        return Shown.of(self.project, budget, scenario=scenario)

    @cached_property
    def budget(self) -> Shown | FiscastError:
        try:
            added = self._added_up(self.scenario)
        except FiscastError as error:
            return error
        failed = joined((labelled(*each) for each in added.budget.failed.items()), "; ")
        return added if added.budget.totals else FiscastError(failed)

    def framework_under(self, scenario: Scenario | None) -> Framework:
        return framework(self.project, self.years, scenario, self.progress)

    @cached_property
    def framework(self) -> Framework | None:
        return self.framework_under(self.scenario) if self.totals else None

    @property
    def years_ahead(self) -> range:
        return self.framework.budget.targets if self.framework else range(0)

    @property
    def year_in_view(self) -> int:
        """By default the first that is wholly ahead."""
        assert self.framework is not None
        years = self.years_ahead
        if self.year not in (None, *years):
            raise FiscastError(
                say(
                    "Choose a fiscal year from {first} to {last}, not {year}.",
                    first=str(years[0]),
                    last=str(years[-1]),
                    year=str(self.year),
                )
            )
        return self.year or min(self.framework.first_forecast_year, years[-1])

    @cached_property
    def changed(self) -> Changed | None:
        """Since the latest round, if there is one that reaches the year in view."""
        for frozen in self.project.rounds[-1:] if self.framework else ():
            with suppress(FiscastError):  # it shares nothing with today's forecast
                result = since_round(self.project, frozen, self.years, self.scenario)
                if result.old and (year := self.year_in_view) in result.years:
                    name = change_views.lead(result)
                    said = change_views.sentences(result, name, year, frozen.name)
                    return Changed(result, name, year, said)
        return None

    @cached_property
    def failed(self) -> dict[str, str]:
        """The main lines and totals that have no forecast, with the reasons."""
        failed = dict(self.budget.budget.failed) if isinstance(self.budget, Shown) else {}
        results = self.forecasts(self.main_lines).items()
        return failed | {n: message_of(r) for n, r in results if not isinstance(r, Forecast)}

    @property
    def lead(self) -> str:
        """The balance, or else the one total, or else the largest line."""
        return self.totals[-1] if self.totals else self.main_lines[0]

    @cached_property
    def reviewed(self) -> list[str]:
        """The totals that have a record; else the first few series that have one."""
        scored = list(self.review.cases["series"].unique())
        rest = dict.fromkeys(name for name in (*self.main_lines, *scored) if name in scored)
        return [name for name in self.totals if name in scored] or list(rest)[:_MOST_REVIEWED]

    @property
    def totals(self) -> list[str]:
        return self.budget.budget.totals if isinstance(self.budget, Shown) else []

    @cached_property
    def main_lines(self) -> list[str]:
        return main_lines(self.project)

    @cached_property
    def warnings(self) -> list[FigureWarning]:
        """Of the totals and of all the lines under them; without totals, of the main lines."""
        if isinstance(self.budget, Shown):
            return checks.warnings(self.project, self.budget.budget)
        results = self.forecasts(self.main_lines).values()
        return [
            warning for line in results if isinstance(line, Forecast) for warning in line.warnings
        ]

    def spec(self, name: str) -> LineSpec:
        return spec_for(self.project, name, self.scenario)

    def forecast(self, name: str) -> Forecast:
        spec = self.spec(name)
        return one(forecast, spec, horizon_for(spec, self.years))

    def forecasts(self, names: list[str]) -> dict[str, Forecast | FiscastError]:
        jobs = [(spec, horizon_for(spec, self.years)) for spec in map(self.spec, names)]
        return dict(zip(names, each(forecast, jobs, self.progress), strict=True))

    @cached_property
    def in_year(self) -> InYear | None:
        """The baseline's position at the latest figures, against the original budget."""
        try:
            result = monitor(self.project, month_of(self.project, None), progress=self.progress)
        except FiscastError:
            return None
        return InYear(result, result.positions("recommended", original=True)[0])

    @cached_property
    def review(self) -> Evaluation:
        return evaluation(self.project, True, self.progress)

    def cases_of(self, name: str) -> pd.DataFrame:
        """The first forecaster's record, at the usual horizon."""
        own = self.review.cases[self.review.cases["series"] == name]
        own = own[own["forecaster"].isin(own["forecaster"][:1])]
        return own if own.empty else own[own["years_ahead"] == usual_horizon(own)]

    def line_view(self, name: str) -> Exhibit:
        result = self.forecast(name)
        official = self.project.official_of(name)
        back = _YEARS_BACK[result.series.calendar.per_year]
        chart = forecast_views.forecast_chart(
            result, self.spec(name).events, official, years_back=back
        )
        return Exhibit(shown(name), forecast_views.headline(result), chart, result.warnings)

    def in_year_view(self, name: str) -> Exhibit | None:
        if self.in_year is None or name not in self.in_year.positions:
            return None
        result = self.in_year.monitor
        position = self.in_year.positions[name]
        unit = outturns_of(self.project, name).unit
        calendar = months_seen(self.project)[0]
        return Exhibit(
            tr("{series}: the year so far", series=name),
            monitor_views.headline(result, position, calendar, unit),
            monitor_views.progress_chart(result, position, True, unit),
            position.warnings,
        )

    def accuracy_view(self, name: str) -> Exhibit | None:
        if self.review.cases.empty or (own := self.cases_of(name)).empty:
            return None
        cases = self.review.cases
        series = self.review.series[name]
        every = (cases["series"] == name) & (cases["forecaster"] == own["forecaster"].iloc[0])
        return Exhibit(
            tr("{series}: past forecasts", series=name),
            accuracy_views.headline(own, series, self.project),
            accuracy_views.vintages_chart(cases[every], series, int(own["years_ahead"].iloc[0])),
        )
