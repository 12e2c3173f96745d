"""The spans between a series' breaks, with their slopes."""

from dataclasses import dataclass
from itertools import pairwise

from forecasting.core import measures
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, template
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec

# Years of figures that Lee found necessary: for an average, for Holt, and for any other trend.
_NEEDED = {"average": 4, "holt": 9}
_NEEDED_FOR_A_TREND = 6


@dataclass(frozen=True)
class SteadyState:
    first: int
    last: int
    points: int
    slope: float  # the average change on a year earlier; NaN if the span is under a year

    def span(self, calendar: Calendar) -> str:
        return say(
            "{first} to {last}", first=calendar.label(self.first), last=calendar.label(self.last)
        )


def steady_states(spec: LineSpec) -> list[SteadyState]:
    series = spec.series
    prepared = prepare(spec.series, spec.events)
    history = prepared.history
    values = prepared.counterfactual
    lag = series.calendar.per_year
    for impact in prepared.impacts:  # the slope is wanted as it was, with lasting events left in
        values = impact.put_back(values, series)
    return [
        SteadyState(
            series.start + first,
            series.start + stop - 1,
            int(history.known[first:stop].sum()),
            measures.mean(values[first:stop][lag:] - values[first:stop][:-lag]),
        )
        for first, stop in pairwise([0, *history.breaks, len(history)])
        if history.known[first:stop].any()
    ]


def shortness(spec: LineSpec, state: SteadyState) -> str | None:
    """A warning if the state is too short to rest a forecast on."""
    calendar = spec.series.calendar
    if calendar.per_year > 1:
        needed = 2 * calendar.per_year
        text = template(
            "The steady state from {period} has {length}; to show its own seasonal pattern it needs {needed}."
        )
    else:
        needed = _NEEDED.get(spec.method.name, _NEEDED_FOR_A_TREND)
        text = template(
            "The steady state from {period} has {length}; Lee found that an accurate forecast needs {needed}."
        )
    if state.points >= needed:
        return None
    length = calendar.count(state.points)
    return say(text, period=calendar.label(state.first), length=length, needed=needed)
