"""A sheet seen so that its periods run down: as it stands, or turned on its side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from forecasting.reading.grids.grid import Cell, Grid, Unreadable, column_letters, text_of
from forecasting.reading.messages import column_name, row_name
from forecasting.reading.tables.amounts import is_amount, is_missing
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.raw_series import Place

Use = Literal["period", "label", "amount", "kind", "ignore"]


@dataclass
class StatedGrid(Grid):
    """A grid of which the user has said what some rows and columns are."""

    heading_rows: range = range(0)
    uses: dict[int, Use] = field(default_factory=dict)  # by the sheet's column
    dated: bool = False  # whether a stated column of periods gives the years


class OrientedGrid:
    def __init__(self, grid: Grid, across: bool) -> None:
        self.grid = grid
        self.across = across
        self.columns: Sequence[Sequence[Cell]] = (
            grid.rows if across else list(zip(*grid.rows, strict=True))
        )
        self.stated = grid if isinstance(grid, StatedGrid) else StatedGrid(grid.name, [])

    def used_as(self, *uses: Use) -> list[int]:
        """The sheet's columns with these stated uses. Turned on its side, they are the rows."""
        return sorted(at for at, use in self.stated.uses.items() if use in uses)

    def may_hold_periods(self, column: int) -> bool:
        if not self.across:
            return self.stated.uses.get(column, "period") == "period"
        heading_rows = self.stated.heading_rows
        return not self.used_as("period") and (not heading_rows or column in heading_rows)

    def period_cells(self, column: int) -> Sequence[Cell]:
        """A column without the cells that, by the user's word, are not the table's periods."""
        cells = self.columns[column]
        if not self.may_hold_periods(column):
            return ()
        if self.stated.dated and column not in self.stated.uses:
            return ()
        barred = (
            self.used_as("label", "kind") if self.across else range(self.stated.heading_rows.stop)
        )
        if not barred:
            return cells
        return ["" if row in barred and readings(cell) else cell for row, cell in enumerate(cells)]

    def place(self, column: int, row: int) -> Place:
        return (self.grid, column, row) if self.across else (self.grid, row, column)

    def address(self, column: int, row: int) -> str:
        return self.grid.address(*self.place(column, row)[1:])

    def line_name(self, column: int) -> str:
        return row_name(column) if self.across else column_name(column_letters(column))

    def unlabelled(self, column: int) -> str:
        """A series' name, by which a later file finds it, and so the same in every language."""
        place = f"row {column + 1}" if self.across else f"column {column_letters(column)}"
        return f"Unlabelled {place}"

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
