"""A column of week numbers beside the years, or of days beside the months."""

from forecasting.reading.grids.grid import text_of
from forecasting.reading.tables.period_labels import PeriodLabel, readings
from forecasting.reading.tables.period_words import time_heading
from forecasting.reading.tables.view import OrientedGrid


def dated_by(view: OrientedGrid, at: int, labels: dict[int, PeriodLabel]) -> dict[int, PeriodLabel]:
    """The period labels as dates, if this column numbers their weeks or days; else nothing."""
    column = view.columns[at]
    heading = time_heading(text_of(column[min(labels) - 1])) if min(labels) else ""
    if heading not in ("week", "day"):
        return {}
    dates = {}
    for row, label in labels.items():
        number = text_of(column[row])
        if label.fiscal or label.ordinal or label.per_year != (1 if heading == "week" else 12):
            return {}
        within = f"W{number}" if heading == "week" else f"{label.part}-{number}"
        if date := readings(f"{label.year}-{within}").get(""):
            dates[row] = date._replace(words=label.words)
    return dates
