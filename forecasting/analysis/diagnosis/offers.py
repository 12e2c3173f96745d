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
from forecasting.engine.event_search import Suggestion
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.sum import SumOfLines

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


def _effect(line: LineSpec, event: Event) -> float:
    """On the twelve months after the latest figure, by the line's own method."""
    plain = replace(line, approach="cumulation")
    tagged = replace(plain, events=(*line.events, event.but(series=line.series.name)))
    before, after = (
        point_forecast(each, line.series.calendar.per_year) for each in (plain, tagged)
    )
    return float(line.series.combine(after.point - before.point))


def offers(spec: LineSpec, threshold: float) -> list[Offer]:
    """A parent's tag goes to each of its lines. A kind that cannot be tagged is not offered."""
    series = spec.series
    made = []
    weights = (
        dict(spec.method.weights) if isinstance(spec.method, SumOfLines) else {series.name: 1.0}
    )
    lines = [
        (line, weights[line.series.name]) for line in spec.lines if line.series.name in weights
    ]
    for found in one(suggestions, series, spec.events, threshold):
        effects = {}
        for kind in _answers(found, series):
            event = found.event(series.name, series.calendar, kind)
            with suppress(FiscastError):
                effects[kind] = sum(weight * _effect(line, event) for line, weight in lines)
        made.append(Offer(series, found, effects or {found.kind: np.nan}))
    return made
