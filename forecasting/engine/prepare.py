"""The one place where events and gaps are dealt with, so that every method honours them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from forecasting.core.errors import UnsuitableError
from forecasting.core.event_checks import check_events
from forecasting.core.events import RESTATING, Event
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.engine.cleaning import Impact, Prepared, cleaned
from forecasting.engine.restating import SplitOrMerger, on_new_base, on_new_calendar, with_its_share
from forecasting.methods.contract import Fit, History, Method


def _new_bases(series: Series, rebasings: list[Event], others: list[Event]) -> list[Impact]:
    """Those with no amount are estimated as steps, beside the other events."""
    steps = {e: e.as_step(series.calendar).but(sized_as="proportion") for e in rebasings}
    if all(event.amount is not None for event in rebasings):
        return [Impact(event, event.amount or 0) for event in rebasings]
    unsized = (e.but(amount=None, low=None, high=None) for e in others if not e.relative)
    past = [e for e in (*steps.values(), *unsized) if e.onset(series.calendar) <= series.end]
    sizes = {impact.event: impact for impact in cleaned(series, tuple(past)).impacts}
    for event, step in steps.items():
        if not sizes[step].relative or sizes[step].amount <= -100:
            raise UnsuitableError(
                say(
                    "“{event}” cannot be estimated unless the figures are above zero. Give the number of old units in a new one.",
                    event=event.name(series.calendar),
                )
            )
    return [replace(sizes[step], event=event) for event, step in steps.items()]


def _in_new_money(event: Event, factor: float) -> Event:
    if event.amount is None or event.percent:
        return event
    sizes = {name: getattr(event, name) for name in ("amount", "low", "high")}
    return event.but(**{name: size and size * factor for name, size in sizes.items()})


def _from_the_start(prepared: Prepared, series: Series) -> Prepared:
    """With the figures from before the line began in front, so that positions are the series'."""
    history = prepared.history
    count = history.start - series.start
    if not count:
        return prepared
    longer = replace(
        history,
        start=series.start,
        values=np.append(np.nan_to_num(series.values[:count]) + prepared.lift, history.values),
        known=np.append(np.zeros(count, bool), history.known),
        jumps=(count, *(at + count for at in history.jumps)),
        breaks=(count, *(at + count for at in history.breaks)),
        settled=tuple(at + count for at in history.settled),
        policy=tuple((at + count, amount) for at, amount in history.policy),
    )
    return replace(prepared, history=longer, unfitted=count)


def _restated(series: Series, restating: list[Event], others: list[Event]) -> Prepared:
    """Put the past on today's basis, then clean it as any other."""
    calendar = series.calendar
    links = []
    whole = series
    for split in [event for event in restating if isinstance(event, SplitOrMerger)][-1:]:
        series, share = with_its_share(series, split)
        links.append(Impact(split, 100 * share, in_percent=True))
    begun = max((e.onset(calendar) for e in restating if e.kind == "begins"), default=series.start)
    series = series.since(begun)
    others = [event for event in others if event.onset(calendar) >= begun]
    restating = [event for event in restating if event.onset(calendar) > begun]
    for base in _new_bases(series, [e for e in restating if e.kind == "rebasing"], others):
        onset, factor = base.event.onset(calendar), 1 + base.amount / 100
        series = on_new_base(series, onset, factor)
        others = [_in_new_money(e, factor) if e.onset(calendar) < onset else e for e in others]
        links.append(base)
    prepared = cleaned(series, tuple(others))
    values = prepared.history.values
    changes = [e.onset(calendar) - series.start for e in restating if e.kind == "calendar"]
    for at, stop in zip(changes, [*changes[1:], len(values)], strict=False):
        values = np.append(on_new_calendar(values[:stop], at, calendar.per_year), values[stop:])
    history = prepared.history.with_values(values)
    return _from_the_start(replace(prepared, history=history, links=tuple(links)), whole)


@lru_cache(maxsize=4096)
def prepare(series: Series, events: tuple[Event, ...]) -> Prepared:
    """Take the events out of the series and fill its gaps. The series itself is untouched."""
    check_events(series, events)
    calendar = series.calendar
    restating, others = list[Event](), list[Event]()
    for event in events:
        if event.stops or (event.kind in RESTATING and event.onset(calendar) > series.end):
            others.append(event.as_step(calendar))
        else:
            (restating if event.kind in RESTATING else others).append(event)
    if not restating:
        return cleaned(series, tuple(others))
    return _restated(series, sorted(restating, key=lambda e: e.onset(calendar)), others)


def bridged(series: Series) -> Series:
    """The series with its gaps filled in."""
    return replace(series, values=prepare(series, ()).history.values)


def linked(path: Series, series: Series, events: tuple[Event, ...]) -> Series:
    """A series' `path`, with the figures before each new base put on that base.

    On a driver, an estimated step is a new base too.
    """
    prepared = prepare(series, events)
    calendar = series.calendar
    coming = [e for e in events if e.kind == "rebasing" and e.onset(calendar) > series.end]
    bases = [Impact(event, event.amount or 0) for event in coming]
    bases += [link for link in prepared.links if link.event.kind == "rebasing"]
    bases += [i for i in prepared.impacts if i.in_percent and i.amount > -100 and not i.event.end]
    for base in bases:
        path = on_new_base(path, base.event.onset(calendar), 1 + base.amount / 100)
    return path


@lru_cache(maxsize=16384)
def fitted(method: Method, history: History, horizon: int) -> Fit:
    """Remembered, because the bands at neighbouring origins need the same earlier fits."""
    return method.run(history, horizon)
