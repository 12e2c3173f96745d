"""Suggested tags for a series, beyond those it has."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from forecasting.analysis.diagnosis.calendars import new_calendar
from forecasting.core.errors import FiscastError
from forecasting.core.events import RESTATING, Event
from forecasting.core.series import Series
from forecasting.engine.event_search import Suggestion, by_residuals, by_threshold, strongest
from forecasting.engine.prepare import prepare

_WAITS = (1, 2, 3, 4, 6, 12, 18, 24)  # periods after an event at which its search is repeated


def _in_months(series: Series, events: tuple[Event, ...]) -> list[Suggestion]:
    """The search sizes the existing tags afresh, as it may work in logarithms."""
    prepared = prepare(series, events)
    rows = list(np.eye(len(series))[~prepared.history.known])
    for impact in prepared.impacts:
        if not impact.event.leaves_out:
            shape = impact.event.shape(series.calendar, series.periods)
            rows += [shape == 1, shape == -1] if impact.event.kind == "delay" else [shape]
    first = prepared.unfitted
    rows = [row[first:] for row in rows if row[first:].any()]
    restating = tuple(e for e in events if e.kind in RESTATING and not e.stops)
    history = prepare(series, restating).history.part(first, len(series))
    return by_residuals(history, np.array(rows, float).reshape(-1, len(history)))


def _found(series: Series, events: tuple[Event, ...], threshold: float) -> list[Suggestion]:
    """A new payment calendar passes for a run of one-offs, and is believed if it leaves no more."""
    prepared = prepare(series, events)
    history = prepared.history.part(prepared.unfitted, len(series))
    if series.calendar.per_year == 1:
        return strongest(by_threshold(history, threshold))
    found = _in_months(series, events)
    is_tagged = any(event.kind == "calendar" for event in events)
    if series.nature == "flow" and not is_tagged and (change := new_calendar(history)):
        with suppress(FiscastError):  # the figures cannot be put on the new calendar
            left = _in_months(series, (*events, change.event(series.name, series.calendar)))
            found = [change, *left] if len(left) <= len(found) else found
    return strongest(found)


def _is_recent(suggestion: Suggestion, series: Series) -> bool:
    """A step shows within a quarter. An odd month may be made up for later in the year, or come
    round again, so it stays open for a year."""
    months = (series.end - max(suggestion.period, suggestion.end or 0)) * series.calendar.months
    return months < (12 if suggestion.kind in ("one-off", "fading") else 3)


def suggestions(series: Series, events: tuple[Event, ...], threshold: float) -> list[Suggestion]:
    found = _found(series, events, threshold)
    return [replace(each, recent=_is_recent(each, series)) for each in found]


def dated(event: Event, series: Series, events: tuple[Event, ...], threshold: float) -> Event:
    """A suggested event, known from when the figures then in would have suggested it."""
    calendar = series.calendar
    first, last = event.span(calendar)
    shown = max(first, last or first)
    blank = Suggestion(event.kind, first, 0, 0, last)
    for origin in (shown + wait for wait in _WAITS if shown + wait < series.end):
        if _is_recent(blank, series.until(origin)):
            continue
        then = series.until(origin).trimmed()
        month = calendar.last_month(origin)
        tags = tuple(filter(None, (e.as_known(calendar, then.end, month) for e in events)))
        with suppress(FiscastError):
            found = suggestions(then, tags, threshold)
            if event in (
                each.event(series.name, calendar) for each in found if not each.is_question
            ):
                return event.but(known=calendar.code(origin))
    return event.but(known=calendar.code(series.end))
