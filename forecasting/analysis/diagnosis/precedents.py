"""Past events across projects with their measured impact, for sizing coming ones (Lee, 3.1)."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.measures import ratio
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.engine.cleaning import Impact
from forecasting.engine.prepare import prepare
from forecasting.project.document import Document

Basis = Literal["percent", "per unit", "amount"]


@dataclass(frozen=True)
class Precedent:
    """`amount` is per period, as the event's kind defines it; `percent` is of the line at the time."""

    project: str
    series: Series
    event: Event
    amount: float
    error: float
    percent: float

    @property
    def per_unit(self) -> float:
        return self.amount / self.event.units if self.event.units else np.nan


def _precedent(project: str, series: Series, impact: Impact, ordinary: np.ndarray) -> Precedent:
    event, calendar = impact.event, series.calendar
    first, last = event.span(calendar)
    stop = first + calendar.per_year if event.kind in ("step", "slope") else first + 1
    stop = last + 1 if last and event.kind == "one-off" else stop
    level = float(
        np.abs(ordinary[min(first, series.end) - series.start : stop - series.start]).mean()
    )
    if impact.relative:
        return Precedent(project, series, event, impact.amount * level / 100, np.nan, impact.amount)
    return Precedent(
        project, series, event, impact.amount, impact.error, 100 * ratio(impact.amount, level)
    )


def precedents(projects: Iterable[Document]) -> list[Precedent]:
    """One entry per event, however many copies of a project hold it."""
    by_event = {}
    for project in projects:
        for name in dict.fromkeys(event.series for event in project.events):
            events = project.events_of(name)
            with suppress(FiscastError):
                series = project.series(name)
                prepared = prepare(series, events)
                level = prepared.counterfactual
                for impact in prepared.impacts:
                    event = impact.event
                    if event in events and event.onset(series.calendar) <= series.end:
                        by_event[series, event] = _precedent(project.name, series, impact, level)
                    level = impact.put_back(level, series)
    return list(by_event.values())


def size_from(
    similar: list[Precedent], basis: Basis, target: Series, units: float | None = None
) -> tuple[float, float, float]:
    """The lowest, the median and the highest size among similar events."""
    if len({item.event.kind for item in similar}) != 1:
        raise FiscastError(
            say("Choose past events of one kind, so that their sizes can be compared.")
        )
    if basis == "percent":
        sizes = np.array([item.percent for item in similar])
    elif any(
        (p.series.unit, p.series.calendar.per_year) != (target.unit, target.calendar.per_year)
        for p in similar
    ):
        raise FiscastError(
            say("These events are in another unit or frequency. Size by percentage instead.")
        )
    elif basis == "amount":
        sizes = np.array([item.amount for item in similar])
    elif units is None or len({item.event.unit_name for item in similar}) > 1:
        raise FiscastError(
            say(
                "Give the coming event's number of units, and choose events that count the same thing."
            )
        )
    else:
        sizes = units * np.array([item.per_unit for item in similar])
    if np.isnan(sizes).any():
        raise FiscastError(say("Not all of these events have a size on that basis. Choose others."))
    return float(sizes.min()), float(np.median(sizes)), float(sizes.max())
