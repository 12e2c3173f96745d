"""Suggested tags for a series, beyond those it has."""

from contextlib import suppress

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.diagnosis.event_search import Suggestion, by_residuals, by_threshold, strongest
from forecasting.engine.prepare import prepare

_WAITS = (0, 1, 2, 3, 6, 12, 24)  # periods after an event at which its search is repeated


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


def dated(event: Event, series: Series, events: tuple[Event, ...], threshold: float) -> Event:
    """A suggested event, known from when the figures then in would have suggested it."""
    calendar = series.calendar
    first, last = event.span(calendar)
    shown = max(first, last or first)
    for origin in (shown + wait for wait in _WAITS if shown + wait < series.end):
        then = series.until(origin).trimmed()
        month = calendar.last_month(origin)
        tags = tuple(filter(None, (e.as_known(calendar, then.end, month) for e in events)))
        with suppress(FiscastError):
            found = suggestions(then, tags, threshold)
            if event in (each.event(series.name, calendar) for each in found):
                return event.but(known=calendar.code(origin))
    return event.but(known=calendar.code(series.end))
