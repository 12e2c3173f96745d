"""Splits and mergers: the tags that join lines, as each of those lines needs them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from forecasting.core.coverage import nil_filled
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.events import Event
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.engine.restating import InheritedBase, SplitOrMerger
from forecasting.project.ledger import Ledger


def _check(ledger: Ledger, event: Event) -> None:
    names = event.series, event.other or ""
    for name in names:
        if name not in ledger.tree.lines:
            raise unknown("There is no line “{name}”.", name, ledger.tree.lines)
        if ledger.is_parent(name):
            raise FiscastError(
                say("“{name}” is the sum of its lines. Split or merge those instead.", name=name)
            )
    giver, taker = map(ledger.recorded, names)
    is_alike = (giver.calendar, giver.side) == (taker.calendar, taker.side)
    if not is_alike or not comparable(giver.unit, taker.unit):
        raise FiscastError(
            say(
                "“{one}” and “{other}” differ in side, frequency or unit, so one cannot take over "
                "from the other. Tag a step on each instead.",
                one=giver.name,
                other=taker.name,
            )
        )


def _joined(events: list[Event], name: str) -> set[str]:
    """The lines that these events connect with one."""
    names = {name}
    for _ in events:
        pairs = ({event.series, event.other or ""} for event in events)
        names = names.union(*(pair for pair in pairs if pair & names))
    return names


def _inherited(
    events: list[Event], tag: Event, lines: list[Series], own: Series
) -> Iterator[Event]:
    """The new bases in a past that the line takes over, and that is too early for its own tags."""
    names = {line.name for line in lines} - {own.name}
    bases = {
        event.onset(own.calendar): event
        for event in events
        if event.kind == "rebasing" and event.series in names
    }
    for onset, base in bases.items():
        if onset <= own.start:
            yield InheritedBase(**base.model_dump() | {"series": own.name}, tag=base, split=tag)


def splits_and_mergers(ledger: Ledger, events: Iterable[Event]) -> Iterator[Event]:
    """A line that merges into another keeps the tag itself, which ends it."""
    events = list(events)
    tags = sorted((event for event in events if event.other), key=lambda event: event.period)
    heirs = set()
    for tag in tags:
        _check(ledger, tag)
        calendar = ledger.calendar(tag.series)
        so_far = [each for each in tags if each.period <= tag.period]
        lines = [ledger.recorded(name) for name in sorted(_joined(so_far, tag.series))]
        ended = {each.series for each in so_far if each.stops}
        periods = range(min(line.start for line in lines), max(line.end for line in lines) + 1)
        if tag.stops:
            yield tag
        for name in [tag.other or ""] if tag.stops else [tag.series, tag.other or ""]:
            own = ledger.recorded(name)
            if tag.onset(calendar) > own.end:
                raise FiscastError(
                    say(
                        "“{name}” has no figure from {period} on. Tag a split or merger once the "
                        "figures show it; until then the total is right.",
                        name=name,
                        period=calendar.label(tag.onset(calendar)),
                    )
                )
            if name not in heirs:
                heirs.add(name)
                yield from _inherited(events, tag, lines, own)
            whole = sum(
                conversion(line.unit, own.unit) * nil_filled(line, periods, line.name in ended)
                for line in lines
            )
            yield SplitOrMerger(
                **tag.model_dump() | {"series": name, "other": None},
                tag=tag,
                since=periods.start,
                whole=tuple(None if np.isnan(v) else v for v in np.asarray(whole).tolist()),
            )


def with_room_for_its_past(series: Series, events: Iterable[Event]) -> Series:
    """A line that came out of another is nil back to where that one starts."""
    first = min((e.since for e in events if isinstance(e, SplitOrMerger)), default=series.start)
    if first >= series.start:
        return series
    return replace(series, start=first, values=np.pad(series.values, (series.start - first, 0)))
