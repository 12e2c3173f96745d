"""Everything that one forecast depends on, and so the key under which it is cached."""

from dataclasses import dataclass, field, replace

from forecasting.core.events import Event
from forecasting.core.overrides import Override
from forecasting.core.series import Series
from forecasting.methods.auto.method import Auto
from forecasting.methods.contract import Method


@dataclass(frozen=True)
class Task:
    """`measures` are a scenario's events; they come on top of everything else, overrides included."""

    series: Series
    method: Method = field(default_factory=Auto)
    events: tuple[Event, ...] = ()
    current_only: bool = False
    overrides: tuple[Override, ...] = ()
    measures: tuple[Event, ...] = ()
    drivers: tuple["Task", ...] = ()
    companions: tuple[Series, ...] = ()
    true_drivers: bool = False
    unassumed: Method | None = None  # the method before today's assumptions changed it

    def until(self, origin: int) -> "Task":
        """The task as it stood when `origin` was the latest period. Nothing later survives."""
        seen = (event.as_seen(self.series.calendar, origin) for event in self.events)
        events, series = tuple(filter(None, seen)), self.series.until(origin).trimmed()
        month = self.series.calendar.last_month(origin)
        lasts = (
            d.series.end if self.true_drivers else d.series.calendar.last_complete(month)
            for d in self.drivers
        )
        return replace(
            self,
            drivers=tuple(
                driver.until(last) for driver, last in zip(self.drivers, lasts, strict=True)
            ),
            companions=tuple(s.until(s.calendar.last_complete(month)) for s in self.companions),
            series=series,
            method=(self.unassumed or self.method).in_the_past(),
            unassumed=None,
            events=events,
            overrides=(),
            measures=(),
        )

    def using(self, method: Method) -> "Task":
        return replace(self, method=method, unassumed=None)
