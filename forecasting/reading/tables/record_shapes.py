"""Lists of records that are not one record a row, reshaped so that they are."""

from dataclasses import dataclass, field

from forecasting.core.phrases import say, say_as
from forecasting.reading.grids.grid import Cell, Grid, column_letters
from forecasting.reading.messages import column_name, row_name, some_of
from forecasting.reading.tables.period_labels import readings


@dataclass
class Reshaped(Grid):
    """Messages name the places of the sheet as the user has it."""

    origins: list[list[tuple[int, int]]] = field(default_factory=list)
    is_turned: bool = False  # a row was a column; otherwise it was the cell of its amount

    def address(self, row: int, column: int) -> str:
        return super().address(*self.origins[row][column])


def place_of(grid: Grid, row: int) -> str:
    if not isinstance(grid, Reshaped):
        return row_name(row)
    if grid.is_turned:
        return column_name(column_letters(row))
    return say_as("place in a sheet", "cell {cell}", cell=grid.address(row, -1))


def _reshaped(grid: Grid, origins: list[list[tuple[int, int]]], is_turned: bool) -> Reshaped:
    rows = [[grid.rows[row][column] for row, column in cells] for cells in origins]
    return Reshaped(
        grid.name, rows, notes=[*grid.notes, *grid.warnings], origins=origins, is_turned=is_turned
    )


def turned(grid: Grid) -> Reshaped:
    """For a table with its headings down the side, and a record in each column."""
    columns = range(len(grid.rows[0]))
    origins = [[(row, column) for row in range(len(grid.rows))] for column in columns]
    return _reshaped(grid, origins, is_turned=True)


def _is_period(cell: Cell) -> bool:
    return any(label.year for label in readings(cell).values())


def stacked(grid: Grid, top: int) -> Reshaped | None:
    """For a table with periods as headings: a record for each amount. Titles keep their rows."""
    periods = [at for at, cell in enumerate(grid.rows[top]) if _is_period(cell)]
    if not periods:
        return None
    facts = [at for at in range(len(grid.rows[top])) if at not in periods]
    cells = [(row, periods[0]) for row in range(top + 1)]
    cells += [
        (row, at)
        for row in range(top + 1, len(grid.rows))
        for at in periods
        if grid.rows[row][at] not in ("", "-", "–", 0, "0")
    ]
    origins = [[*((row, fact) for fact in facts), (top, at), (row, at)] for row, at in cells]
    table = _reshaped(grid, origins, is_turned=False)
    for title in table.rows[:top]:
        title[-2] = ""
    table.rows[top][-2:] = ["period", "amount"]
    table.notes.append(
        say(
            "Each amount was read as an event of its own, in the period above it. Steps add up: "
            "if a row repeats a measure's full yield each year, keep only the first year and the "
            "changes."
        )
    )
    used = {row for row, _ in cells}
    unused = [
        r for r, row in enumerate(grid.rows) if r not in used and row.count("") < len(row) - 1
    ]
    if unused:
        table.notes.append(
            say("Left out for want of an amount: {rows}.", rows=some_of(unused, row_name, 5))
        )
    return table
