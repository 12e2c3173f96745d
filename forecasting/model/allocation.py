"""Share what is stated for a parent among the lines under it."""

from collections.abc import Callable, Iterable

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.engine.points import known_part, part_path
from forecasting.engine.spec import LineSpec, Part
from forecasting.project.ledger import Ledger


def _shares(sizes: dict[str, float]) -> dict[str, float]:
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
    ledger: Ledger, overrides: Iterable[Override], spec_of: Callable[[str], LineSpec]
) -> dict[str, dict[int, Override]]:
    """Parents' overrides as their lines', by line and year.

    The gap to the lines' own forecasts is split by what each has still to come in that year.
    A line or parent with an override of its own keeps it, unless all of them have one.
    """
    given: dict[str, dict[int, Override]] = {}
    for override in sorted(overrides, key=lambda item: -len(ledger.ancestors(item.series))):
        year = override.year
        weights = ledger.members(override.series)
        figures, to_come, free = {}, {}, {}
        for name, weight in weights.items():
            part = Part(spec_of(name), weight, ledger.has_ended(name))
            periods = part.spec.series.calendar.periods_of(year)
            known = known_part(part, periods)
            earlier = given.get(name, {}).get(year)
            figures[name] = earlier.value if earlier else float(part_path(part, periods)[0].sum())
            if len(known) < len(periods):
                to_come[name] = weight * (figures[name] - float(known.sum()))
                if not earlier and all(item.year != year for item in part.spec.overrides):
                    free[name] = to_come[name]
        if override.growth:
            raise FiscastError(
                say(
                    "Give “{series}” as an amount: it is a sum of other lines.",
                    series=override.series,
                )
            )
        gap = override.value - sum(weights[name] * figure for name, figure in figures.items())
        shares = _shares(free or to_come)
        for name in to_come:
            value = figures[name] + shares.get(name, 0) * gap / weights[name]
            given.setdefault(name, {})[year] = override.but(series=name, value=value)
    return given
