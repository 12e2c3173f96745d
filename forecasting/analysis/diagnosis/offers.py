"""Suggestions as they are put to a person: how sure each is, and what it does to the forecast."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from forecasting.analysis.diagnosis.suggestions import suggestions
from forecasting.core.errors import FiscastError
from forecasting.core.events import Event, Kind
from forecasting.core.series import Series
from forecasting.engine.batch import one
from forecasting.engine.event_effects import coming_year
from forecasting.engine.event_search import Suggestion
from forecasting.engine.spec import LineSpec

Certainty = Literal["very sure", "fairly sure", "a question"]
_VERY_SURE_ERRORS = 6  # standard errors, of a month or quarter
_VERY_SURE_SHARE = 0.25  # of a year's outturn


@dataclass(frozen=True)
class Offer:
    """`effects` has, for each kind that it may be tagged as, the change in the next twelve months."""

    series: Series
    evidence: Suggestion
    effects: dict[Kind, float]

    def event(self, answer: Kind | None = None) -> Event:
        return self.evidence.event(self.series.name, self.series.calendar, answer)

    @property
    def certainty(self) -> Certainty:
        if self.evidence.is_question:
            return "a question"
        clear = _VERY_SURE_SHARE if self.series.calendar.per_year == 1 else _VERY_SURE_ERRORS
        return "very sure" if self.evidence.strength >= clear else "fairly sure"

    @property
    def at_stake(self) -> float:
        return max(map(abs, self.effects.values()), default=0.0)


def _answers(found: Suggestion, series: Series) -> list[Kind]:
    if not found.is_question or found.kind == "calendar":
        return [found.kind]
    kinds: list[Kind] = [found.kind] if found.kind == "delay" else [found.kind, "one-off"]
    if found.period == series.end or found.kind == "fading":  # it has not been seen to go back
        kinds.append("step")
    if series.calendar.per_year > 1 and series.nature == "flow" and found.recent:
        kinds.append("calendar")
    return list(dict.fromkeys(kinds))


def offers(spec: LineSpec, threshold: float) -> list[Offer]:
    """A parent's tag goes to each of its lines. A kind that cannot be tagged is not offered."""
    series = spec.series
    made = []
    for found in one(suggestions, series, spec.events, threshold):
        effects = {}
        for kind in _answers(found, series):
            event = found.event(series.name, series.calendar, kind)

            def with_it(line: LineSpec, event: Event = event) -> LineSpec:
                return replace(line, events=(*line.events, event.but(series=line.series.name)))

            with suppress(FiscastError):
                effects[kind] = coming_year(spec.with_each_line(with_it)) - coming_year(spec)
        made.append(Offer(series, found, effects or {found.kind: np.nan}))
    return made
