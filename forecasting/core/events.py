"""Special events: what happened to a series, or will, that its pattern does not explain."""

from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.records import Record
from forecasting.core.series import Series

Kind = Literal["one-off", "step"]
KINDS: dict[Kind, tuple[str, str]] = {
    "one-off": ("One-off", "The figures were unusual for a while, then went back to normal."),
    "step": ("Step", "The level moved and stayed there; the trend carried on."),
}


class Event(Record):
    """One tag on one series. A blank `amount` is estimated, which needs it to be in the past."""

    series: str
    period: str
    kind: Kind
    end: str | None = None
    amount: float | None = None
    label: str = Field("", max_length=200)
    policy: bool = False

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        begins = parse_code(self.period)
        if self.end is not None:
            ends = parse_code(self.end)
            if ends[0] != begins[0]:
                raise FiscastError(
                    f"Write {self.period} and {self.end} as the same kind of period."
                )
            if ends < begins:
                raise FiscastError(f"The event ends ({self.end}) before it begins ({self.period}).")
        return self

    def span(self, calendar: Calendar) -> tuple[int, int | None]:
        return calendar.locate(self.period), calendar.locate(self.end) if self.end else None

    def name(self, calendar: Calendar) -> str:
        """The user's label, or else the kind and the date."""
        return self.label or f"{KINDS[self.kind][0]}, {calendar.label(self.span(calendar)[0])}"

    def shape(self, calendar: Calendar, periods: range) -> Floats:
        """The effect in each period of an amount of 1."""
        first, last = self.span(calendar)
        times = np.arange(periods.start, periods.stop)
        if last is None:
            last = first if self.kind == "one-off" else periods.stop
        return ((times >= first) & (times <= last)).astype(float)

    def as_seen(self, calendar: Calendar, origin: int) -> "Event | None":
        """What could be said of the event when `origin` was the latest period."""
        first, last = self.span(calendar)
        if first > origin:
            return None
        if last is None or last <= origin:
            return self
        end = calendar.code(origin) if self.kind == "one-off" else None
        return self.but(period=calendar.code(first), end=end)


def check_events(series: Series, events: tuple[Event, ...]) -> None:
    """Refuse tags that cannot apply to the series."""
    calendar = series.calendar
    for event in events:
        try:
            first, _ = event.span(calendar)
        except FiscastError as error:
            raise FiscastError(f"An event of “{series.name}”: {error}") from None
        place = f"“{event.name(calendar)}” on “{series.name}”"
        if first < series.start:
            raise FiscastError(f"{place} lies before the series ({series.span}). Correct its date.")
        if first > series.end and event.amount is None:
            raise FiscastError(f"{place} lies after the last figure, so give its amount.")
