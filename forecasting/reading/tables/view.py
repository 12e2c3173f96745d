"""A sheet seen so that its periods run down: as it stands, or turned on its side."""

from collections.abc import Sequence
from functools import cached_property

from forecasting.reading.grids.grid import Cell, Grid, Unreadable, column_letters, text_of
from forecasting.reading.tables.amounts import is_amount, is_missing
from forecasting.reading.tables.tracks import Place


class View:
    def __init__(self, grid: Grid, across: bool) -> None:
        self.grid = grid
        self.across = across
        self.columns: Sequence[Sequence[Cell]] = (
            grid.rows if across else list(zip(*grid.rows, strict=True))
        )

    def place(self, column: int, row: int) -> Place:
        return (self.grid, column, row) if self.across else (self.grid, row, column)

    def address(self, column: int, row: int) -> str:
        return self.grid.address(*self.place(column, row)[1:])

    def line_name(self, column: int) -> str:
        return f"row {column + 1}" if self.across else f"column {column_letters(column)}"

    def text(self, column: int, row: int) -> str:
        return text_of(self.columns[column][row])

    def indent(self, column: int, row: int) -> int:
        return self.grid.indents.get(self.place(column, row)[1:], 0)

    @cached_property
    def _merged(self) -> dict[tuple[int, int], tuple[int, int]]:
        anchors = {}
        for merge in self.grid.merges:
            rows = range(merge.top, min(merge.bottom + 1, len(self.grid.rows)))
            for column in (
                range(merge.left, min(merge.right + 1, len(self.grid.rows[0]))) if rows else ()
            ):
                for row in rows:
                    if self.across:
                        anchors[row, column] = merge.top, merge.left
                    else:
                        anchors[column, row] = merge.left, merge.top
        return anchors

    def anchor(self, column: int, row: int) -> tuple[int, int]:
        """The column and row that hold the content of a merged cell."""
        return self._merged.get((column, row), (column, row))

    def holds_figures(self, column: int, rows: Sequence[int]) -> bool | None:
        """Whether these rows of a column are mostly amounts; None if they hold nothing."""
        cells = self.columns[column]
        filled = [cells[row] for row in rows if cells[row] != ""]
        sample = filled[:: len(filled) // 24 + 1]
        if all(isinstance(cell, float) for cell in sample):
            return True if sample else None
        figures = sum(is_amount(cell) or isinstance(cell, Unreadable) for cell in sample)
        text = sum(not is_missing(cell) for cell in sample) - figures
        if not figures + text:
            return True if any(map(is_amount, filled)) else None
        return 2 * figures >= text and figures > 0
