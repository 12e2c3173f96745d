"""Charts drawn with Matplotlib, for documents that are made without a browser."""

import io
import textwrap
import threading
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from forecasting.core.words import shortened
from forecasting.reporting.content import printable
from forecasting.views.chart import Chart, Trace

WIDTH, HEIGHT = 6.5, 2.6  # inches
# The later ones stand in for scripts that the first lacks.
_FONTS = ("DejaVu Sans", "Nirmala UI", "Ebrima", "Microsoft YaHei", "Noto Sans CJK JP")
_lock = threading.Lock()  # Matplotlib's settings belong to the whole process
_LONE_BAND = 0.12  # periods on either side, so that a band of one period can be seen
_LEGEND_ROW = 110  # characters that fit across the picture


def _short(text: str, most: int) -> str:
    return printable(shortened(text, most))


def _draw(axes: Axes, trace: Trace) -> Any:
    x, y = np.asarray(trace.x), np.asarray(trace.y, dtype=float)
    if trace.style == "bars":
        return axes.bar(x, y, bottom=trace.base, color=trace.colour)
    if trace.style == "points":
        return axes.plot(x, y, "D", color=trace.colour, markersize=4)[0]
    return axes.plot(
        x,
        y,
        color=trace.colour,
        linewidth=0.8 if trace.style == "thin" else 1.5,
        linestyle="--" if trace.style == "dashed" else "-",
        marker="o" if trace.style == "dotted-line" or len(x) == 1 else "",
        markersize=3,
    )[0]


def _figure(chart: Chart) -> Figure:
    figure = Figure((WIDTH, HEIGHT), layout="constrained")
    axes = figure.subplots()
    legend = dict[str, Any]()
    for trace in chart.traces:
        drawn = _draw(axes, trace)
        if trace.in_legend:
            legend[_short(trace.name, 40)] = drawn
    for band in chart.bands:
        x = np.asarray(band.x, dtype=float)
        if len(x) == 1:
            x = x + np.array([-_LONE_BAND, _LONE_BAND])
        low, high = (np.resize(edge, len(x)) for edge in (band.low, band.high))
        drawn = axes.fill_between(x, low, high, color=band.colour, alpha=band.opacity, lw=0)
        if band.name:
            legend[band.name] = drawn
    for at, mark in enumerate(sorted(chart.marks, key=lambda mark: mark.first)):
        axes.axvline(mark.first, color=mark.colour, linestyle=":", linewidth=1)
        place = mark.first, 0.98 - 0.07 * (at % 3)
        label = axes.text(*place, f" {_short(mark.label, 32)}", size=7, va="top", clip_on=True)
        label.set_transform(axes.get_xaxis_transform())
    if chart.calendar:
        ticks = chart.ticks()
        axes.set_xticks(ticks, [chart.calendar.label(tick) for tick in ticks])
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:z,.12g}".replace("-", "−"))
    axes.set_ylabel(textwrap.fill(_short(chart.unit, 70), 35))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#E3E7EB")
    axes.set_axisbelow(True)
    columns = len(legend) if sum(len(name) + 8 for name in legend) < _LEGEND_ROW else 3
    # The space keeps a name that starts with an underscore from being hidden.
    labels = [f" {name}" for name in legend]
    figure.legend(legend.values(), labels, loc="outside upper left", ncols=columns, frameon=False)
    return figure


def picture(chart: Chart) -> io.BytesIO:
    installed = {font.name for font in fontManager.ttflist}
    file = io.BytesIO()
    fonts = [name for name in _FONTS if name in installed]
    style = {"text.parse_math": False, "font.size": 8, "legend.fontsize": 7.5, "font.family": fonts}
    with _lock, matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        _figure(chart).savefig(file, format="png", dpi=170)
    return file
