"""Allocate to its lines what is stated for a parent: an event, an override or a printed figure."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.engine.points import known_part, line_points
from forecasting.engine.spec import LineSpec
from forecasting.project.ledger import Ledger

Key = TypeVar("Key")
# Interest that follows the debt: a line, a year and its figure. Year 0 only names the line.
Interest = tuple[tuple[str, int, float], ...]


def _shares(sizes: dict[Key, float]) -> dict[Key, float]:
    """In proportion to the sizes above zero; equal if there are none."""
    whole = sum(max(size, 0) for size in sizes.values())
    if not whole:
        return dict.fromkeys(sizes, 1 / len(sizes)) if sizes else {}
    return {name: size / whole for name, size in sizes.items() if size > 0}


def _size_before(series: Series, month: int) -> float:
    """The line's last year of figures up to `month`."""
    last = min(series.calendar.last_complete(month), series.end)
    return float(np.nansum(series.over(range(last + 1 - series.calendar.per_year, last + 1))))


def _for_line(event: Event, calendar: Calendar, line: Series, factor: float) -> Event:
    """The parent's event on one line's calendar, with its amounts multiplied by `factor`."""
    fields: dict[str, object] = {"series": line.name}
    if line.calendar != calendar:
        if event.kind in ("slope", "fading", "delay"):
            raise FiscastError(
                say(
                    "“{series}” has lines of several frequencies, so this kind of event cannot be "
                    "shared among them. Tag the lines themselves.",
                    series=event.series,
                )
            )
        first, last = event.span(calendar)
        cover = line.calendar.within(calendar, range(first, (last or first) + 1))
        lasting = last is None and event.kind not in ("one-off", "transition")
        fields["period"] = line.calendar.code(cover[0])
        fields["end"] = None if lasting else line.calendar.code(cover[-1])
        factor *= calendar.per_year / line.calendar.per_year
    if event.amount is not None and not event.percent:
        low, amount, high = sorted(factor * bound for bound in event.bounds)
        ranged = event.low is not None or event.high is not None
        fields |= {"amount": amount, "low": low, "high": high} if ranged else {"amount": amount}
    return event.but(**fields)


def _is_twin(one: Event, other: Event) -> bool:
    """Whether two tags are one event, entered on both a parent and a line."""
    same = all(getattr(one, f) == getattr(other, f) for f in ("kind", "period", "end", "label"))
    unsized = one.amount is None or other.amount is None
    return same and (unsized or (one.amount, one.percent) == (other.amount, other.percent))


def allocated_event(
    ledger: Ledger, event: Event, tags_of: Callable[[str], tuple[Event, ...]]
) -> list[Event]:
    """A parent's event as its lines' events. A percentage, or a size that is to be estimated, goes
    to each. An amount is split by their sizes in the year before it was known."""
    calendar = ledger.calendar(event.series)
    weights = ledger.members(event.series)
    takers = []
    twinned = False
    for name in weights:
        line = ledger.series(name)
        copy = _for_line(event, calendar, line, 1.0)
        if any(_is_twin(copy, tag) for tag in tags_of(name)):
            twinned = True
        elif not (ledger.has_ended(name) and copy.onset(line.calendar) > line.end):
            try:
                check_events(line, (*tags_of(name), copy))
            except FiscastError:
                continue
            takers.append(name)
    if event.amount is None or event.percent:
        return [_for_line(event, calendar, ledger.series(name), 1.0) for name in takers]
    if twinned:
        return []
    month = min(event.announced(calendar), calendar.first_month(event.onset(calendar)) - 1)
    sizes = {name: weights[name] * _size_before(ledger.series(name), month) for name in takers}
    return [
        _for_line(event, calendar, ledger.series(name), share / weights[name])
        for name, share in _shares(sizes).items()
    ]


def allocated_overrides(
    ledger: Ledger,
    overrides: Iterable[Override],
    spec_of: Callable[[str], LineSpec],
    interest: Interest,
) -> dict[str, dict[int, Override]]:
    """Parents' overrides as their lines', by line and year.

    The gap to the lines' own forecasts is split by what each has still to come in that year.
    A line or parent with an override of its own keeps it, unless all of them have one. Interest
    that follows the debt takes no share, unless the parent has nothing else.
    """
    given: dict[str, dict[int, Override]] = {}
    for override in sorted(overrides, key=lambda item: -len(ledger.ancestors(item.series))):
        if override.growth:
            raise FiscastError(
                say(
                    "Give “{series}” as an amount: it is a sum of other lines.",
                    series=override.series,
                )
            )
        year = override.year
        weights = ledger.members(override.series)
        owed = {name: value for name, when, value in interest if when in (0, year)}
        owed = owed if weights.keys() - owed.keys() else {}
        figures, to_come, free = {}, {}, {}
        for name, weight in weights.items():
            spec, ended = spec_of(name), ledger.has_ended(name)
            calendar = spec.series.calendar
            if earlier := given.get(name, {}).get(year):
                figures[name] = earlier.value
            elif name in owed:
                figures[name] = owed[name]
            else:
                figures[name] = line_points(spec, ended, calendar.yearly, range(year, year + 1))[0]
            known = known_part(spec.series, ended, calendar.periods_of(year))
            if len(known) < calendar.per_year and name not in owed:
                to_come[name] = weight * (figures[name] - float(known.sum()))
                if not earlier and all(item.year != year for item in spec.overrides):
                    free[name] = to_come[name]
        gap = override.value - sum(weights[name] * figure for name, figure in figures.items())
        shares = _shares(free or to_come)
        for name in to_come:
            value = figures[name] + shares.get(name, 0) * gap / weights[name]
            given.setdefault(name, {})[year] = override.but(series=name, value=value)
    return given


def held_to_printed(
    ledger: Ledger, top: str, spec_of: Callable[[str], LineSpec]
) -> dict[str, tuple[tuple[float, ...], bool]]:
    """The figures of lines that are late under a printed total, and whether those are exact.

    Late lines share the gap between their forecasts and what the total leaves for them, by size.
    A line that is late alone takes all that is left, so its figure is exact.
    """
    held: dict[str, dict[int, float]] = defaultdict(dict)
    inexact: set[str] = set()
    for total in reversed([name for name, _ in ledger.walk(top) if name in ledger.tree.printed]):
        printed, weights = ledger.series(total), ledger.members(total)
        running = [ledger.series(name) for name in weights if not ledger.has_ended(name)]
        opens = (printed.calendar.containing(s.calendar.first_month(s.end + 1)) for s in running)
        for period in range(min(opens, default=printed.end + 1), printed.end + 1):
            gap, late = printed.at(period), {}
            for name, weight in weights.items():
                spec, ended = spec_of(name), ledger.has_ended(name)
                own = spec.series.calendar
                cover = own.within(printed.calendar, range(period, period + 1))
                for at, value in zip(cover, line_points(spec, ended, own, cover), strict=True):
                    gap -= weight * held[name].get(at, value)
                    if at > spec.series.end and not ended and at not in held[name]:
                        late[name, at] = value
            if np.isnan(gap) or len({name for name, _ in late}) > 1:
                inexact |= {name for name, _ in late}
            shares = _shares({key: abs(weights[key[0]] * value) for key, value in late.items()})
            for (name, at), value in late.items():
                held[name][at] = (
                    value + np.nan_to_num(gap) * shares.get((name, at), 0) / weights[name]
                )
    return {
        name: (tuple(float(figures[at]) for at in sorted(figures)), name not in inexact)
        for name, figures in held.items()
    }
