"""What the Overview, the slides and the reports say, gathered once for all three."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from forecasting.analysis.accuracy.cases import Evaluation, evaluation, usual_horizon
from forecasting.analysis.changes import Changes, since_round
from forecasting.analysis.main_lines import main_lines
from forecasting.analysis.monitor.year_so_far import (
    Monitor,
    Position,
    monitor,
    month_of,
    months_seen,
)
from forecasting.analysis.series import SeriesStudy
from forecasting.core.errors import FiscastError, message_of
from forecasting.core.phrases import FigureWarning, Phrase, say, tr
from forecasting.core.words import joined, shown
from forecasting.model.forecasts import SeriesForecast, forecasts, horizon_for
from forecasting.model.results import YEARS_AHEAD, Results, check_years, evaluate
from forecasting.project.document import Document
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


def year_in_view(results: Results, year: int | None = None) -> int:
    """The fiscal year that headlines are about: by default the first that is wholly ahead."""
    years = results.targets
    if year not in (None, *years):
        raise FiscastError(
            say(
                "Choose a fiscal year from {first} to {last}, not {year}.",
                first=str(years[0]),
                last=str(years[-1]),
                year=str(year),
            )
        )
    return year or min(results.whole_years.start, years[-1])


@dataclass
class Briefing:
    """Each part is worked out when it is first asked for."""

    results: Results
    years: int  # ahead
    year: int | None = None

    @classmethod
    def of(
        cls,
        project: Document,
        years: int = YEARS_AHEAD,
        scenario: str | None = None,
        year: int | None = None,
    ) -> "Briefing":
        check_years(years)
        return cls(evaluate(project, project.scenario(scenario), years), years, year)

    @property
    def project(self) -> Document:
        return self.results.document

    @property
    def why_no_totals(self) -> object:
        results = self.results
        return results.no_budget or joined(
            (labelled(*each) for each in results.failed.items()), "; "
        )

    @property
    def year_in_view(self) -> int:
        return year_in_view(self.results, self.year)

    @cached_property
    def changed(self) -> Changed | None:
        """Since the latest round, if there is one that reaches the year in view."""
        for frozen in self.project.rounds[-1:] if self.totals else ():
            with suppress(FiscastError):  # it shares nothing with today's forecast
                result = since_round(self.project, frozen, self.years, self.results.scenario)
                if result.old and (year := self.year_in_view) in result.years:
                    name = change_views.lead(result)
                    said = change_views.sentences(result, name, year, frozen.name)
                    return Changed(result, name, year, said)
        return None

    @cached_property
    def failed(self) -> dict[str, str]:
        """The main lines and totals that have no forecast, with the reasons."""
        failed = {} if self.results.no_budget else self.results.failed
        results = self.forecasts(self.main_lines).items()
        return failed | {n: message_of(r) for n, r in results if isinstance(r, FiscastError)}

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
        return self.results.totals

    @cached_property
    def main_lines(self) -> list[str]:
        return main_lines(self.project)

    @cached_property
    def warnings(self) -> list[FigureWarning]:
        """Of the totals and of all the lines under them; without totals, of the main lines."""
        if self.totals:
            return self.results.warnings
        made = self.forecasts(self.main_lines).values()
        return [each for line in made if isinstance(line, SeriesForecast) for each in line.warnings]

    def study(self, name: str) -> SeriesStudy:
        return SeriesStudy(self.results, name)

    def forecasts(self, names: list[str]) -> dict[str, SeriesForecast | FiscastError]:
        horizons = [(name, horizon_for(self.project.series(name), self.years)) for name in names]
        return forecasts(self.results, horizons)

    @cached_property
    def in_year(self) -> InYear | None:
        """The baseline's position at the latest figures, against the original budget."""
        try:
            result = monitor(self.project, month_of(self.project, None))
        except FiscastError:
            return None
        return InYear(result, result.positions("recommended", original=True)[0])

    @cached_property
    def review(self) -> Evaluation:
        return evaluation(self.project, True)

    def cases_of(self, name: str) -> pd.DataFrame:
        """The first forecaster's record, at the usual horizon."""
        own = self.review.cases[self.review.cases["series"] == name]
        own = own[own["forecaster"].isin(own["forecaster"][:1])]
        return own if own.empty else own[own["years_ahead"] == usual_horizon(own)]

    def line_view(self, name: str) -> Exhibit:
        study = self.study(name)
        latest = study.series.calendar.fiscal_year(study.series.end)
        result = study.forecast(max(self.years, (self.year or latest) - latest))
        official = self.project.official_of(name)
        back = _YEARS_BACK[result.series.calendar.per_year]
        chart = forecast_views.forecast_chart(result, study.spec.events, official, years_back=back)
        sentence = forecast_views.headline(result, year=self.year)
        return Exhibit(shown(name), sentence, chart, tuple(result.warnings))

    def in_year_view(self, name: str) -> Exhibit | None:
        if self.in_year is None or name not in self.in_year.positions:
            return None
        result = self.in_year.monitor
        position = self.in_year.positions[name]
        unit = result.outturns(name).unit
        calendar = months_seen(self.project)[0]
        return Exhibit(
            tr("{series}: the year so far", series=name),
            monitor_views.headline(result, position, calendar, unit),
            monitor_views.progress_chart(result, position, True, unit),
            tuple(result.warnings(name)),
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
