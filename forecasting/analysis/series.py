"""One line, group or total, and all that can be learnt about it."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from forecasting.analysis.diagnosis.offers import Offer, offers
from forecasting.core.errors import FiscastError
from forecasting.core.events import MOST_YEARS
from forecasting.core.forecast import check_horizon
from forecasting.core.overrides import Override
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.engine.backtest import (
    DEFAULT_HORIZON,
    Backtest,
    backtest,
    drivers_note,
    hindsight_note,
)
from forecasting.engine.batch import attempt, each, one
from forecasting.engine.points import fitting_history, point_forecast
from forecasting.engine.prepare import prepare
from forecasting.engine.ranking import Ranking, rank
from forecasting.engine.reliability import Reliability, reliability
from forecasting.engine.spec import LineSpec
from forecasting.engine.steady_states import shortness, steady_states
from forecasting.methods.arima import Arima
from forecasting.methods.blend import Blend
from forecasting.methods.contract import History
from forecasting.methods.registry import make_method
from forecasting.methods.sarima import Sarima
from forecasting.model.figure import Figure
from forecasting.model.forecasts import SeriesForecast, horizon_for
from forecasting.model.results import Results, SpecChange, evaluate
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.plans import Scenario


class ArimaSearch(NamedTuple):
    method: Arima
    models: list[Sarima]  # the best first
    starts: range  # the periods from which it can predict dynamically, the latest first


@dataclass(frozen=True)
class SeriesStudy:
    results: Results
    name: str

    @classmethod
    def of(cls, project: Document, name: str, scenario: Scenario | None = None) -> "SeriesStudy":
        study = cls(evaluate(project, scenario), name)
        study.spec  # noqa: B018  (refuses a name that cannot be forecast)
        return study

    @property
    def document(self) -> Document:
        return self.results.document

    @property
    def is_sum(self) -> bool:
        return self.document.ledger.is_parent(self.name)

    @cached_property
    def spec(self) -> LineSpec:
        """A parent's has its own tags, which the model gives to its lines."""
        spec = self.results.spec(self.name)
        return replace(spec, events=self.document.events_of(self.name)) if self.is_sum else spec

    @property
    def series(self) -> Series:
        return self.spec.series

    def forecast(self, years: int) -> SeriesForecast:
        """To the end of the current fiscal year, and `years` more."""
        return self.forecast_over(horizon_for(self.series, years))

    def forecast_over(self, periods: int) -> SeriesForecast:
        forecast = SeriesForecast.of(self.results, self.name, periods)
        forecast.by_period.point  # noqa: B018  (raises the reason if there is no forecast)
        return forecast

    @property
    def coming_year(self) -> float:
        """The forecast for the twelve months after the latest figure."""
        ahead = self.forecast_over(self.series.calendar.per_year).by_period.point
        return float(self.series.combine(ahead))

    def _varied(self, change: SpecChange) -> "SeriesStudy":
        names = {line.series.name for line in self.spec.lines}
        results = self.results.varied(
            lambda spec: change(spec) if spec.series.name in names else spec
        )
        return replace(self, results=results)

    def by_method(self, method: str) -> "SeriesStudy":
        """Its own method keeps its settings; any other has the usual ones."""
        if method == self.spec.method.name:
            return self
        return self._varied(lambda _: self._with_official.using(make_method(method)))

    @property
    def _with_official(self) -> LineSpec:
        """For trying the blend on a line that has another method."""
        return replace(self.spec, official=tuple(self.document.official_of(self.name)))

    @property
    def untagged(self) -> "SeriesStudy":
        if not any(line.events or line.current_only for line in self.spec.lines):
            return self
        return self._varied(lambda line: replace(line, events=(), current_only=False))

    @property
    def events_horizon(self) -> int:
        """Two more fiscal years, or as far as the year in which the last event begins."""
        calendar, end = self.series.calendar, self.series.end
        latest = max((event.onset(calendar) for event in self.spec.events), default=end)
        years = max(
            calendar.fiscal_year(latest) - calendar.fiscal_year(end), calendar.pick(3, 2, 2)
        )
        return horizon_for(self.series, min(years, MOST_YEARS - 1))

    def without_overrides(self, years: int) -> Figure:
        """The model's fiscal years, at least as far ahead as the last override."""
        unset = SeriesStudy.of(edits.with_overrides(self.document, self.name, ()), self.name)
        last_known = self.series.calendar.fiscal_year(self.series.end)
        return unset.forecast(max(years, max(self.overrides, default=0) - last_known)).by_year

    def backtest(self, level: float = 80) -> Backtest:
        """The record that pages and reports show, over the default horizon."""
        (record,) = backtests(self.results, [self.name], None, (level,)).values()
        if isinstance(record, FiscastError):
            raise type(record)(*record.args)
        return record

    @property
    def fitted_history(self) -> History:
        return fitting_history(self.spec)

    @property
    def parameters(self) -> dict[str, float]:
        return point_forecast(self.spec, 1).fit.parameters

    @property
    def overrides(self) -> dict[int, Override]:
        """Its own, for the years that are still open."""
        first = self.series.calendar.fiscal_year(self.series.end + 1)
        own = (item for item in self.document.overrides if item.series == self.name)
        return {item.year: item for item in own if item.year >= first}

    @property
    def drivers_note(self) -> str:
        """What its backtests know of its drivers."""
        return drivers_note(self.spec)

    @property
    def hindsight_note(self) -> str:
        return hindsight_note([self.spec])

    def ranking(self) -> Ranking:
        if self.is_sum:
            raise FiscastError(
                say("“{name}” is the sum of its lines. Rank methods for those.", name=self.name)
            )
        ranking = one(rank, self._with_official)
        if self._with_official.official or isinstance(self.spec.method, Blend):
            return ranking
        return replace(
            ranking,
            placings=[each for each in ranking.placings if not isinstance(each.method, Blend)],
            unsuitable=ranking.unsuitable
            | {Blend.title: say("The line has no official forecasts.")},
        )

    def reliability(self) -> Reliability:
        season = self.series.calendar.per_year
        return one(reliability, self.spec, season if season > 1 else 3)

    @cached_property
    def history(self) -> History:
        """Its figures with the tagged events taken out."""
        return prepare(self.series, self.spec.events).history

    def short_state_warning(self) -> str | None:
        return shortness(self.spec, steady_states(self.spec)[-1])

    @property
    def uses_arima(self) -> bool:
        return isinstance(self.spec.method, Arima)

    def arima_search(self) -> ArimaSearch:
        method = self.spec.method
        assert isinstance(method, Arima)
        history = self.fitted_history
        models = method.candidates(method.transformed(history))
        starts = range(history.start + models[0].orders.lost + 2, history.start + len(history))
        return ArimaSearch(method, models, starts[::-1])


def suggested(document: Document, series: list[str] | None) -> list[Offer]:
    """For the series named, by date; or else for every leaf, the largest effect first.

    Those that were dismissed are left out.
    """
    names = leaf_names(document) if series is None else series
    studies = [SeriesStudy.of(document, name) for name in names]
    found: list[Offer] = []
    for result in each(offers, [(line.spec, document.threshold) for line in studies]):
        if not isinstance(result, FiscastError):
            found += [offer for offer in result if offer.event() not in document.dismissed]
        elif series is not None:
            raise result

    def in_the_budget(offer: Offer) -> float:
        """A driver's effect is in a unit of its own, so drivers come last."""
        units = offer.series.unit, document.ledger.budget_unit
        is_money = offer.series.side != "driver" and comparable(*units)
        return float(np.nan_to_num(offer.at_stake)) * conversion(*units) if is_money else -1

    return sorted(found, key=in_the_budget, reverse=True) if series is None else found


def leaf_names(project: Document) -> list[str]:
    return [name for name in project.calendars if not project.ledger.is_parent(name)]


def backtests(
    results: Results, names: list[str], horizon: int | None, levels: tuple[float, ...] = (80, 95)
) -> dict[str, Backtest | FiscastError]:
    """A parent's past forecasts are the model's, as of each origin."""

    def as_a_sum(then: LineSpec, steps: int) -> Figure:
        name, month = then.series.name, then.series.calendar.last_month(then.series.end)
        figure = SeriesForecast.of(results.as_of(month, within=name), name, steps).by_period
        figure.point  # noqa: B018  (raises the reason if there is no forecast)
        return figure

    jobs = {}
    for spec in map(results.spec, names):
        steps = DEFAULT_HORIZON[spec.series.calendar.per_year] if horizon is None else horizon
        check_horizon(spec.series.calendar, steps)
        jobs[spec.series.name] = spec, steps, levels
    leaves = [name for name in jobs if not results.ledger.is_parent(name)]
    done = dict(zip(leaves, each(backtest, [jobs[name] for name in leaves]), strict=True))
    for name in jobs.keys() - leaves:
        done[name] = results.remembered(
            (Backtest, jobs[name]), partial(attempt, backtest, (*jobs[name], as_a_sum))
        )
    return {name: done[name] for name in jobs}
