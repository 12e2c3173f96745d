"""One line, group or total, and all that can be worked out about it. Not promised."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from forecasting.analysis.diagnosis.offers import Offer, offers
from forecasting.api.arguments import Names, as_list
from forecasting.api.base import Base, document_in
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Distribution, Forecast
from forecasting.core.overrides import Override
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.engine.backtest import Backtest, drivers_note, hindsight_note, usual_backtest
from forecasting.engine.batch import Progress, each, one
from forecasting.engine.forecast import forecast, horizon_for, horizon_past_events
from forecasting.engine.points import fitting_history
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
from forecasting.model.specs import spec_for
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.views import diagnostic_views
from forecasting.views.tree_views import outline


class ArimaSearch(NamedTuple):
    method: Arima
    models: list[Sarima]  # the best first
    starts: range  # the periods from which it can predict dynamically, the latest first


@dataclass(frozen=True)
class Subject:
    """`spec` is what the views take."""

    document: Document
    spec: LineSpec

    @classmethod
    def of(cls, project: Base, name: str, scenario: Scenario | None = None) -> "Subject":
        document = document_in(project)
        return cls(document, spec_for(document, name, scenario))

    @property
    def series(self) -> Series:
        return self.spec.series

    @property
    def name(self) -> str:
        return self.spec.series.name

    @property
    def is_sum(self) -> bool:
        return bool(self.spec.parts)

    def forecast(self, years: int) -> Forecast:
        """To the end of the current fiscal year, and `years` more."""
        return self.forecast_over(horizon_for(self.spec, years))

    def forecast_over(self, periods: int) -> Forecast:
        return one(forecast, self.spec, periods)

    def by_method(self, method: str) -> "Subject":
        """Its own method keeps its settings; any other has the usual ones."""
        if method == self.spec.method.name:
            return self
        return replace(self, spec=self._with_official.using(make_method(method)))

    @property
    def _with_official(self) -> LineSpec:
        """For trying the blend on a line that has another method."""
        return replace(self.spec, official=tuple(self.document.official_of(self.name)))

    @property
    def untagged(self) -> "Subject":
        bare = self.spec.with_each_line(lambda line: replace(line, events=(), current_only=False))
        return replace(self, spec=bare)

    @property
    def events_horizon(self) -> int:
        """Enough periods to show every event."""
        return horizon_past_events(self.spec)

    @property
    def overrides(self) -> dict[int, Override]:
        """Its own, for the years that are still open."""
        first = self.series.calendar.fiscal_year(self.series.end + 1)
        own = (item for item in self.document.overrides if item.series == self.name)
        return {item.year: item for item in own if item.year >= first}

    def years_without_overrides(self, years: int) -> dict[int, Distribution]:
        """The model's figures, at least as far ahead as the last override."""
        unset = spec_for(edits.with_overrides(self.document, self.name, ()), self.name)
        last_known = self.series.calendar.fiscal_year(self.series.end)
        years = max(years, max(self.overrides, default=0) - last_known)
        return replace(self, spec=unset).forecast(years).by_year()

    def backtest(self, level: float = 80) -> Backtest:
        return usual_backtest(self.spec, level)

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

    def findings(self) -> dict[str, str]:
        """A sentence by topic, the trend first."""
        return diagnostic_views.findings(self.spec, self.history, self.document.threshold)

    def short_state_warning(self) -> str | None:
        return shortness(self.spec, steady_states(self.spec)[-1])

    @property
    def uses_arima(self) -> bool:
        return isinstance(self.spec.method, Arima)

    def arima_search(self) -> ArimaSearch:
        method = self.spec.method
        assert isinstance(method, Arima)
        history = fitting_history(self.spec)
        models = method.candidates(method.transformed(history))
        starts = range(history.start + models[0].orders.lost + 2, history.start + len(history))
        return ArimaSearch(method, models, starts[::-1])


def subject_names(project: Base) -> list[str]:
    """All that can be forecast, tagged or changed, in the order of the tree."""
    document = document_in(project)
    return [name for name, _ in outline(document) if name in document.calendars]


def leaves(project: Base) -> list[Subject]:
    ledger = document_in(project).ledger
    return [Subject.of(project, n) for n in subject_names(project) if not ledger.is_parent(n)]


def every_forecast(
    project: Base, years: int, progress: Progress | None = None
) -> tuple[list[LineSpec], list[Forecast | FiscastError]]:
    specs = [leaf.spec for leaf in leaves(project)]
    return specs, each(forecast, [(spec, horizon_for(spec, years)) for spec in specs], progress)


def suggested(project: Base, series: Names | None, progress: Progress | None = None) -> list[Offer]:
    """For the series named, by date; or else for every leaf, the largest effect first.

    Those that were dismissed are left out.
    """
    document = document_in(project)
    subjects = (
        leaves(project) if series is None else [Subject.of(project, n) for n in as_list(series)]
    )
    found: list[Offer] = []
    for result in each(offers, [(line.spec, document.threshold) for line in subjects], progress):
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
