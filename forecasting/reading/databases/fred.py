"""FRED's workbooks, whose columns have codes and are described above them or on another sheet."""

import re
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from forecasting.core.phrases import say
from forecasting.reading.grids.books import Book
from forecasting.reading.grids.grid import Cell, CellRange, Grid, text_of
from forecasting.reading.messages import in_quotes

_DATES = "observation_date"
_ABOUT = "README"
_SEARCHED = 40  # rows; a graph has at most a dozen series, each described on a row
_DESCRIPTION = re.compile(
    r"(?P<title>.+), (?P<unit>[^,]+), (?P<frequency>Annual|Semiannual|Quarterly|Monthly|Biweekly"
    r"|Weekly|Daily)(?P<rest>,.*)?"
)


class _Description(NamedTuple):
    title: str
    unit: str = ""
    frequency: str = ""
    rest: str = ""


def _descriptions(rows: list[list[Cell]]) -> dict[str, _Description]:
    """Each stands to the right of its code."""
    return {
        text_of(code): _Description(**found.groupdict(""))
        for row in rows
        for code, text in pairwise(row)
        if (found := _DESCRIPTION.fullmatch(text_of(text)))
    }


def _period(cell: Cell, frequency: str) -> str:
    day = str(cell) if isinstance(cell, date) else text_of(cell)
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", day):
        return day
    quarter = f"{day[:4]}-Q{(int(day[5:7]) + 2) // 3}"
    return {"Annual": day[:4], "Quarterly": quarter, "Monthly": day[:7]}.get(frequency, day)


def described(grid: Grid, book: Book) -> Grid:
    """A sheet from FRED as a list of observations with titles and units. Others are unchanged."""
    top = next((at for at, row in enumerate(grid.rows[:_SEARCHED]) if row[:1] == [_DATES]), None)
    if top is None:
        return grid
    about = book.grid(_ABOUT).rows if _ABOUT in book.sheets else []
    if not (known := _descriptions([*grid.rows[:top], *about])):
        return grid
    rows: list[list[Cell]] = [["INDICATOR", "SERIES_CODE", "UNIT", "TIME_PERIOD", "OBS_VALUE"]]
    annualised = []
    columns = []
    dates = 0
    for column, code in enumerate(map(text_of, grid.rows[top])):
        if code == _DATES:
            dates = column
        elif code:
            title, unit, frequency, rest = known.get(code, _Description(code))
            columns.append(column)
            rows += [
                [title, code, unit, _period(row[dates], frequency), row[column]]
                for row in grid.rows[top + 1 :]
            ]
            if "Annual Rate" in rest and frequency != "Annual" and "Percent" not in unit:
                annualised.append(in_quotes(title))
    warnings = list(grid.warnings)
    if annualised:
        warnings.append(
            say(
                "At an annual rate, so a year's figures add up to several times its amount: "
                "{names}. Download yearly figures instead.",
                names=annualised,
            )
        )

    def moved_from(row: int, _: int) -> CellRange:
        series, below = divmod(row - 1, len(grid.rows) - top - 1)
        return grid.cells_at(top + 1 + below, columns[series])

    return Grid(grid.name, rows, notes=grid.notes, warnings=warnings, moved_from=moved_from)
