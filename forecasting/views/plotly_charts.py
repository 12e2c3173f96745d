"""Charts drawn with Plotly."""

import html
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from forecasting.core.language import current
from forecasting.core.phrases import tr
from forecasting.core.words import decimals_for, number, percent_sign, shortened, shown
from forecasting.views.chart import BAD, GOOD, Band, Chart, Mark, Places, Trace

_UNUSED_BUTTONS = ["lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"]
CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": _UNUSED_BUTTONS}
_CROWDED = 60  # points on a line, from which its markers are smaller
_SPAN_MARGIN = 0.45  # periods; under a half, so that neighbouring spans do not touch
_KEY_WIDTH = 15  # characters in a line of the heat map's key
_PROJECTED_WIDTH = 1.6  # times a line's width on a screen


def text(value: object) -> str:
    """Escape a label, as Plotly would interpret tags, `$…$` and `%{…}`."""
    escaped = html.escape(shown(value), quote=False)
    return escaped.replace("$", "&#36;").replace("%{", "&#37;{")


def _rgba(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _places(x: Places) -> list[Any]:
    return [text(place) if isinstance(place, str) else float(place) for place in x]


def _labels(chart: Chart, x: Places) -> list[str]:
    if chart.calendar:
        return [text(chart.calendar.label(int(p))) for p in x]
    return [text(p if isinstance(p, str) else number(p, None if p % 1 else 0)) for p in x]


def _trace(chart: Chart, trace: Trace, digits: str) -> go.Scatter | go.Bar:
    common = {
        "name": text(trace.name),
        "x": _places(trace.x),
        "y": np.asarray(trace.y, dtype=float).tolist(),
        "hovertext": _labels(chart, trace.x),
        "hovertemplate": f"%{{hovertext}}: %{{y:{digits}}}<extra>%{{fullData.name}}</extra>",
        "showlegend": trace.in_legend,
    }
    if trace.base is not None:
        labels = [number(value) for value in trace.y]
        common["hovertemplate"] = "%{hovertext}: %{text}<extra></extra>"
        floating = {
            "base": list(trace.base),
            "text": labels,
            "textposition": "outside",
            "cliponaxis": False,
        }
        return go.Bar(**common, **floating, marker_color=trace.colour, offsetgroup="floating")
    if trace.style == "bars":
        return go.Bar(**common, marker_color=trace.colour)
    if trace.style == "points":
        marker = {"color": trace.colour, "size": 9, "symbol": "diamond"}
        return go.Scatter(**common, mode="markers", marker=marker)
    dotted = trace.style == "dotted-line" or len(trace.x) == 1
    return go.Scatter(
        **common,
        mode="lines+markers" if dotted else "lines",
        marker={"size": 7 if len(trace.x) < _CROWDED else 5},
        line={
            "color": trace.colour,
            "width": 1.2 if trace.style == "thin" else 2.2,
            "dash": "dash" if trace.style == "dashed" else "solid",
        },
    )


def _band(band: Band) -> go.Scatter:
    x = _places(band.x)
    return go.Scatter(
        name=text(band.name),
        x=x + x[::-1],
        y=[*map(float, band.high), *map(float, band.low[::-1])],
        mode="lines",
        fill="toself",
        fillcolor=_rgba(band.colour, band.opacity),
        line={"width": 0 if len(x) > 1 else 14, "color": _rgba(band.colour, band.opacity)},
        hoverinfo="skip",
        showlegend=bool(band.name),
        legendrank=2000,
    )


def _mark_layout(marks: list[Mark]) -> dict[str, list[dict[str, Any]]]:
    shapes = []
    notes = []
    for at, mark in enumerate(sorted(marks, key=lambda mark: mark.first)):
        shape: dict[str, Any] = {"yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        if mark.last is None:
            line = {"color": mark.colour, "width": 1.5, "dash": "dot"}
            shape |= {"type": "line", "x0": mark.first, "x1": mark.first, "line": line}
            place = {"y": 1 - 0.06 * (at % 3), "yanchor": "top"}
        else:
            shape |= {
                "type": "rect",
                "x0": mark.first - _SPAN_MARGIN,
                "x1": mark.last + _SPAN_MARGIN,
            }
            shape |= {"fillcolor": _rgba(mark.colour, 0.11), "line": {"width": 0}}
            place = {"y": 0.06 * (at % 2), "yanchor": "bottom"}
        shapes.append(shape)
        label = text(shortened(mark.label, 32))
        placed = place | {"x": shape["x0"], "xanchor": "left", "yref": "paper"}
        notes.append(placed | {"text": label, "showarrow": False, "font": {"size": 12}})
    return {"shapes": shapes, "annotations": notes}


def figure(chart: Chart, height: int = 380) -> go.Figure:
    digits = f",.{decimals_for(y for trace in chart.traces for y in trace.y)}f"
    x_axis: dict[str, Any] = {
        "title": text(chart.x_title) or None,
        "showgrid": False,
        "automargin": True,
    }
    if chart.calendar:
        ticks = chart.ticks()
        x_axis |= {"tickvals": ticks, "ticktext": _labels(chart, ticks), "ticks": "outside"}
        x_axis["ticklabeloverflow"] = "allow"  # else a label at the very end is dropped
    elif any(isinstance(x, str) for trace in chart.traces for x in trace.x):
        x_axis["type"] = "category"
    y_axis = {"title": text(chart.unit), "tickformat": ",~r", "automargin": True}
    if chart.axis:
        y_axis["range"] = list(chart.axis)  # with one end open, the browser draws from nil
    return go.Figure(
        [*map(_band, chart.bands), *(_trace(chart, trace, digits) for trace in chart.traces)],
        {
            "height": height,
            "margin": {"l": 8, "r": 40, "t": 34, "b": 8},
            "modebar": {"orientation": "v"},  # in the right margin, clear of the legend
            "font": {"size": 14},
            "separators": "".join(current().marks),
            "legend": {"orientation": "h", "y": 1.01, "yanchor": "bottom", "x": 0},
            "xaxis": x_axis,
            "yaxis": y_axis,
            "hovermode": "closest",
            "barmode": "relative" if chart.stacked else "group",
            **_mark_layout(chart.marks),
        },
    )


def enlarge(drawn: go.Figure, size: int) -> None:
    """Enlarge a figure's text and lines for a projector."""
    font = {"size": size}
    axis = {"tickfont": font, "title": {"font": font}}
    drawn.update_layout(xaxis=axis, yaxis=axis, legend_font=font, hoverlabel_font=font, margin_r=48)
    drawn.update_annotations(font=font)
    drawn.for_each_trace(
        lambda trace: trace.update(line_width=_PROJECTED_WIDTH * (trace.line.width or 0)),
        selector={"type": "scatter"},
    )


def heat_map(errors: pd.DataFrame) -> go.Figure:
    """Percentage errors, rows in the order given. Colours saturate at the 90th percentile."""
    limit = float(np.nanquantile(np.abs(errors.to_numpy(float)), 0.9)) or 1
    cells = go.Heatmap(
        z=errors.to_numpy(float).tolist(),
        x=_places(list(errors.columns)),
        y=_places(list(errors.index)),
        text=[
            ["" if np.isnan(v) else number(v, 0, signed=True) for v in row]
            for row in errors.to_numpy(float)
        ],
        texttemplate="%{text}",
        hovertemplate="%{y}, %{x}: %{z:+.1f}" + percent_sign() + "<extra></extra>",
        zmin=-limit,
        zmax=limit,
        colorscale=[[0, BAD], [0.5, "#F4F4F4"], [1, GOOD]],
        colorbar={
            "title": "<br>".join(map(text, wrap(tr("Outturn above forecast, %"), _KEY_WIDTH))),
            "len": 220,
            "lenmode": "pixels",
            "y": 1,
            "yanchor": "top",
        },
    )
    axes = {
        "xaxis": {"type": "category", "side": "top"},
        "yaxis": {"type": "category", "autorange": "reversed"},
    }
    size = {"height": max(90 + 24 * len(errors), 280), "margin": {"t": 40, "b": 8}}
    return go.Figure(cells, axes | size | {"separators": "".join(current().marks)})
