"""A measure as a budget office states it, turned into an event on a series' own periods."""

from forecasting.core.events import Event
from forecasting.core.periods import parse_code
from forecasting.core.series import Series


def on_own_periods(measure: Event, series: Series) -> Event:
    """A fiscal year begins with its first month or quarter, and ends with its last."""
    calendar = series.calendar
    per_year, first = parse_code(measure.period)
    if per_year > 1 or calendar.per_year == 1:
        return measure
    end = measure.end or (measure.period if measure.kind == "one-off" else None)
    return measure.but(
        period=calendar.code(calendar.periods_of(first)[0]),
        end=end and calendar.code(calendar.periods_of(int(end))[-1]),
    )


def from_yearly_size(measure: Event, series: Series) -> Event:
    """A step adds its amount in a full year, and a fading measure in its first. A slope adds that
    much more each year. A one-off adds it once, or once a year if it lasts longer."""
    count = series.calendar.per_year
    if count == 1:
        return measure
    adds_up = series.nature == "flow" and not measure.percent
    first, last = measure.span(series.calendar)
    decay = measure.decay
    if measure.kind == "fading":
        decay **= 1 / count
        divisor = sum(decay**at for at in range(count)) if adds_up else 1.0
    elif measure.kind == "slope":
        divisor = count**2 if adds_up else count
    elif measure.kind == "one-off":
        divisor = min((last or first) - first + 1, count) if adds_up else 1
    else:
        divisor = count if adds_up else 1
    sizes = {"amount": measure.amount, "low": measure.low, "high": measure.high}
    return measure.but(
        decay=decay, **{name: size / divisor for name, size in sizes.items() if size is not None}
    )
