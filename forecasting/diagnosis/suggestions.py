"""Suggested tags for a series, beyond those it has."""

import numpy as np

from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.diagnosis.event_search import Suggestion, by_residuals, by_threshold, strongest
from forecasting.engine.prepare import prepare


def suggestions(series: Series, events: tuple[Event, ...], threshold: float) -> list[Suggestion]:
    """The search of months and quarters sizes the existing tags afresh, as it may work in logarithms."""
    prepared = prepare(series, events)
    if series.calendar.per_year == 1:
        return strongest(by_threshold(prepared.history, threshold))
    rows = list(np.eye(len(series))[~prepared.history.known])
    for impact in prepared.impacts:
        if not impact.event.leaves_out:
            shape = impact.event.shape(series.calendar, series.periods)
            rows += [shape == 1, shape == -1] if impact.event.kind == "delay" else [shape]
    tagged = np.array([row for row in rows if row.any()], float).reshape(-1, len(series))
    return strongest(by_residuals(prepare(series, ()).history, tagged))
