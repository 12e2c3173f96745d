"""A block of a sheet's cells, such as A5:K40."""

import re
from dataclasses import replace

from forecasting.core.phrases import say
from forecasting.reading.grids.grid import Cell, Grid, Merge, column_letters
from forecasting.reading.options import QuestionError
from forecasting.reading.tables.period_labels import readings

_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6}):([A-Z]{1,3})([1-9]\d{0,6})")


def block_of(text: str) -> Merge:
    match = _RANGE.fullmatch(re.sub(r"[\s$]", "", text.upper()))
    if not match:
        message = say(
            "Write the cells to read as two corners, such as A5:K40, not “{text}”.", text=text
        )
        raise QuestionError(message, "range")
    top, bottom = sorted(int(row) - 1 for row in match.group(2, 4))
    left, right = sorted(
        sum((ord(letter) - 64) * 26**at for at, letter in enumerate(column[::-1])) - 1
        for column in match.group(1, 3)
    )
    return Merge(top, left, bottom, right)


def within(grid: Grid, block: Merge) -> Grid:
    """Cells outside the block are blank, so that those inside keep their addresses."""
    top, left, bottom, right = block
    rows: list[list[Cell]] = [
        [cell if at >= top and n >= left else "" for n, cell in enumerate(row[: right + 1])]
        for at, row in enumerate(grid.rows[: bottom + 1])
    ]
    merges = [
        merge._replace(bottom=min(merge.bottom, bottom), right=min(merge.right, right))
        for merge in grid.merges
        if top <= merge.top <= bottom and left <= merge.left <= right
    ]
    return replace(grid, rows=rows, merges=merges)


def with_new_periods(grid: Grid, text: str) -> str:
    """The block with the columns or rows that carry its periods on, as in a later file."""
    top, left, bottom, right = block_of(text)
    rows = grid.rows[top:]

    def carries_on(edge: list[Cell], beyond: list[Cell]) -> bool:
        dated = [at for at, cell in enumerate(edge) if readings(cell)]
        return bool(dated) and bool(readings(beyond[dated[0]])) and edge != beyond

    while rows and right + 1 < len(rows[0]):
        if not carries_on(
            *([row[n] for row in rows[: bottom + 1 - top]] for n in (right, right + 1))
        ):
            break
        right += 1
    while bottom + 1 < len(grid.rows):
        if not carries_on(*(grid.rows[n][left : right + 1] for n in (bottom, bottom + 1))):
            break
        bottom += 1
    return f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}"
