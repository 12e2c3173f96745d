"""The lines that a short report or a meeting has time for."""

from collections import Counter

import numpy as np

from forecasting.core.series import Series
from forecasting.core.units import unit_of
from forecasting.project.document import Document
from forecasting.project.tree import EXPENDITURE, REVENUE

LARGE_LINE = 5  # per cent of its side, the PER annex's rule of thumb
_ALL_UP_TO = 12
_AT_LEAST = 5


def _last_month(series: Series) -> int:
    return series.calendar.last_month(series.end)


def main_lines(project: Document) -> list[str]:
    """Every line of a small project; else the largest, and all over 5% of their side."""
    ledger = project.ledger
    leaves = [project.series(name) for name in project.calendars if not ledger.is_parent(name)]
    lines = [series for series in leaves if series.side != "driver"] or leaves
    if len(lines) > _ALL_UP_TO:
        in_totals = [s for s in lines if {REVENUE, EXPENDITURE} & set(ledger.ancestors(s.name))]
        lines = in_totals or lines
    latest = max(map(_last_month, lines))
    sizes = {}
    sides: Counter[object] = Counter()
    for series in lines:
        recent = np.nansum(np.abs(series.values[-series.calendar.per_year :]))
        running = _last_month(series) > latest - 12
        sizes[series.name] = recent * unit_of(series.unit).scale if running else 0
        sides[series.side] += sizes[series.name]
    lines.sort(key=lambda series: -sizes[series.name])
    if len(lines) > _ALL_UP_TO:
        lines = [
            series
            for place, series in enumerate(lines)
            if place < _AT_LEAST or 100 * sizes[series.name] > LARGE_LINE * sides[series.side]
        ]
    return [series.name for series in sorted(lines, key=lambda series: series.side != "revenue")]
