"""Native Excel charts. Their figures and texts are cells, so that none is read as a formula."""

import math
from typing import Any

from forecasting.views.chart import Chart, Numbers, Places, Trace
from forecasting.views.forecast_views import WIDE_NAME

SHEET = "Chart data"
WIDTH, HEIGHT = 860, 340  # pixels
_MOST_LABELS = 10  # along the axis of periods


def _edges(chart: Chart) -> list[Trace]:
    """Excel has no shaded bands that start in mid-chart, so the likely range's edges are drawn."""
    return [
        Trace(
            f"{band.name or 'Likely range'}, {edge}",
            band.x,
            y,
            band.colour,
            "thin",
            bool(band.name),
        )
        for band in chart.bands
        if band.name != WIDE_NAME
        for edge, y in (("low", band.low), ("high", band.high))
    ]


def _look(trace: Trace, is_edge: bool) -> dict[str, Any]:
    colour = {"color": trace.colour}
    line = colour | {"width": 1 if trace.style == "thin" else 2}
    line |= {
        "dash_type": "square_dot" if is_edge else "dash" if trace.style == "dashed" else "solid"
    }
    shape = "long_dash" if is_edge else "diamond"
    dotted = trace.style == "points" or len(trace.x) == 1
    return {
        "line": {"none": True} if trace.style == "points" else line,
        "marker": {
            "type": shape if dotted else "none",
            "size": 7,
            "fill": colour,
            "border": colour,
        },
    }


class Charts:
    """Draws charts whose x values are periods."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.cells: list[list[object]] = []

    def _row(self, name: str, x: Places, y: Numbers, periods: range) -> int:
        figures = dict(zip(map(int, x), map(float, y), strict=True))
        self.cells.append([name, *(figures.get(period, math.nan) for period in periods)])
        return len(self.cells) - 1

    def add(self, chart: Chart) -> Any:
        assert chart.calendar is not None
        traces = [*chart.traces, *_edges(chart)]
        shown = [int(x) for trace in traces for x in trace.x] or [0]
        periods = range(min(shown), max(shown) + 1)
        top = len(self.cells)
        self.cells += [[chart.title], [chart.unit, *map(chart.calendar.label, periods)]]
        native = self.book.add_chart({"type": "line"})
        for at, trace in enumerate(traces):
            row = self._row(trace.name, trace.x, trace.y, periods)
            places = {
                "name": [SHEET, row, 0],
                "categories": [SHEET, top + 1, 1, top + 1, len(periods)],
                "values": [SHEET, row, 1, row, len(periods)],
            }
            native.add_series(places | _look(trace, at >= len(chart.traces)))
        self.cells.append([])
        every = math.ceil(len(periods) / _MOST_LABELS)
        hidden = [at for at, trace in enumerate(traces) if not trace.in_legend]
        native.set_title({"name": [SHEET, top, 0], "name_font": {"size": 12}})
        native.set_legend({"position": "bottom", "delete_series": hidden})
        native.set_x_axis({"interval_unit": every, "interval_tick": every, "label_position": "low"})
        native.set_y_axis(
            {"major_gridlines": {"visible": True, "line": {"color": "#E3E7EB"}}}
            | ({"name": [SHEET, top + 1, 0]} if chart.unit else {})
        )
        native.set_size({"width": WIDTH, "height": HEIGHT})
        return native
