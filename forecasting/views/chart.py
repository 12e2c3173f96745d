"""A chart described as plain data, so that the screen and the reports draw the same thing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.words import shown
from forecasting.views.scales import Scale

# Okabe-Ito hues, which colour-blind readers can tell apart, in tones that suit both themes.
ACTUAL = "#76828F"
MODEL = "#1482C8"
OFFICIAL = "#E08A00"
FAINT_OFFICIAL = "#EFCB93"
EVENT = "#CC6FA4"
QUIET = "#A9B2BB"
GOOD, BAD = "#009E73", "#D55E00"
SIDE_COLOURS = {"revenue": GOOD, "expenditure": BAD}
OTHERS = (GOOD, BAD, EVENT, "#56B4E9", "#8C6BB1", "#B8A800")

Style = Literal["line", "dotted-line", "dashed", "thin", "points", "bars"]
Numbers = Sequence[float] | Floats
Places = Sequence[float] | Sequence[str] | Floats


@dataclass(frozen=True)
class Trace:
    name: str
    x: Places
    y: Numbers
    colour: str
    style: Style = "line"
    in_legend: bool = True
    base: Numbers | None = None  # where floating bars begin


@dataclass(frozen=True)
class Band:
    name: str
    x: Places
    low: Numbers
    high: Numbers
    colour: str = MODEL
    opacity: float = 0.25


@dataclass(frozen=True)
class Mark:
    """A labelled vertical line, or a shaded span if it has a `last` period."""

    label: str
    first: int
    last: int | None = None
    colour: str = EVENT


@dataclass
class Chart:
    """With a `calendar`, x values are its periods."""

    title: str
    unit: str = ""
    calendar: Calendar | None = None
    x_title: str = ""
    traces: list[Trace] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    stacked: bool = False  # bars stand on each other, those below nil downward
    axis: tuple[float, ...] = ()  # from and to, for a waterfall whose ends would dwarf its steps
    divisor: float = 1  # what the figures have been divided by, to be in `unit`

    def in_scale(self, scale: Scale) -> "Chart":
        """The chart with its figures in `scale`, and that scale's unit on its axis."""

        def divided(values: Numbers) -> Floats:
            return np.asarray(values, dtype=float) * self.divisor / scale.divisor

        traces = [
            replace(t, y=divided(t.y), base=None if t.base is None else divided(t.base))
            for t in self.traces
        ]
        bands = [replace(b, low=divided(b.low), high=divided(b.high)) for b in self.bands]
        axis = tuple(map(float, divided(self.axis)))
        return replace(
            self,
            unit=scale.unit,
            traces=traces,
            bands=bands,
            axis=axis,
            divisor=scale.divisor,
        )

    def since(self, first: int) -> "Chart":
        """Without the lines' points and the marks that lie before the period `first`."""
        traces = []
        for trace in self.traces:
            kept = np.asarray(trace.x) >= first
            traces.append(replace(trace, x=np.asarray(trace.x)[kept], y=np.asarray(trace.y)[kept]))
        marks = [
            replace(mark, first=max(mark.first, first))
            for mark in self.marks
            if (mark.first if mark.last is None else mark.last) >= first
        ]
        return replace(self, traces=traces, marks=marks)

    def ticks(self, most: int = 7) -> list[int]:
        """Evenly spaced periods to label, at the start of fiscal years where they are that far apart."""
        assert self.calendar is not None
        shown = [int(x) for trace in self.traces for x in trace.x]
        if not shown:
            return []
        first = min(shown)
        last = max(shown)
        season = self.calendar.per_year
        gaps = [g for g in (1, 2, 3, 6) if season % g == 0]
        gaps += [season * years for years in (1, 2, 5, 10, 20, 50, 100, 1000)]
        gap = next(g for g in gaps if (last - first) / g <= most)
        anchor = self.calendar.periods_of(2000)[0]
        return [period for period in range(first, last + 1) if (period - anchor) % gap == 0]


def waterfall(
    title: str, unit: str, steps: list[tuple[str, float]], total: str, opening: bool = True
) -> Chart:
    """A starting figure, what is added to it or taken from it, and the result."""
    chart = Chart(title, unit)
    level = 0.0
    for at, (name, value) in enumerate(steps):
        colour = ACTUAL if opening and at == 0 else GOOD if value >= 0 else BAD
        repeats = sum(name == other for other, _ in steps[:at])
        if repeats:
            name = f"{shown(name)} ({repeats + 1})"
        chart.traces.append(Trace(name, [name], [value], colour, "bars", False, [level]))
        level += value
    chart.traces.append(Trace(total, [total], [level], MODEL, "bars", False, [0]))
    return chart
