"""A column of week numbers beside the years, or of days beside the months."""

from forecasting.reading.grids.grid import text_of
from forecasting.reading.tables.period_labels import PeriodLabel, readings
from forecasting.reading.tables.period_words import time_heading
from forecasting.reading.tables.view import OrientedGrid


def dated_by(view: OrientedGrid, at: int, stamps: dict[int, PeriodLabel]) -> dict[int, PeriodLabel]:
    """The stamps as dates, if this column numbers their weeks or days; else nothing."""
    column = view.columns[at]
    heading = time_heading(text_of(column[min(stamps) - 1])) if min(stamps) else ""
    if heading not in ("week", "day"):
        return {}
    dates = {}
    for row, stamp in stamps.items():
        number = text_of(column[row])
        if stamp.fiscal or stamp.ordinal or stamp.per_year != (1 if heading == "week" else 12):
            return {}
        within = f"W{number}" if heading == "week" else f"{stamp.part}-{number}"
        if date := readings(f"{stamp.year}-{within}").get(""):
            dates[row] = date._replace(words=stamp.words)
    return dates
