"""A sheet as rows of cells, before any meaning is given to them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, template
from forecasting.reading.options import Choices
from forecasting.reading.questions import Question

MOST_CELLS = 5_000_000  # each cell is a Python object in memory


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds something, but no value: an error, or a formula never calculated."""

    reason: Phrase
    error: str = ""  # such as #DIV/0!; blank for a formula

    def __str__(self) -> str:
        """Always in English, since it may become part of a label."""
        return str.__str__(self.reason)


class Percent(float):
    """A number that is shown with a per cent sign: 6.5 for 6.5%."""


Cell: TypeAlias = str | float | date | Unreadable  # a blank cell is ""


@lru_cache(maxsize=64)
def error_cell(error: str) -> Cell:
    """#N/A is also a usual mark for a missing figure."""
    return error if error == "#N/A" else Unreadable(say("the error {error}", error=error), error)


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


class CellRange(NamedTuple):
    """A block of the user's own sheet, counted from 0, and how many of its cells were used."""

    top: int
    left: int
    bottom: int
    right: int
    used: int

    @property
    def is_whole(self) -> bool:
        return self.used in (0, (self.bottom - self.top + 1) * (self.right - self.left + 1))

    @property
    def address(self) -> str:
        corners = dict.fromkeys([self[:2], self[2:4]] if self.used else [])
        return ":".join(f"{column_letters(column)}{row + 1}" for row, column in corners)


NO_CELLS = CellRange(0, 0, 0, 0, 0)


def enclosing(ranges: list[CellRange]) -> CellRange:
    if len(ranges) == 1:
        return ranges[0]
    distinct = {each for each in ranges if each.used} or {NO_CELLS}
    tops, lefts, bottoms, rights, used = zip(*distinct, strict=True)
    return CellRange(min(tops), min(lefts), max(bottoms), max(rights), sum(used))


def nowhere(row: int, column: int) -> CellRange:
    """For a file that has no cells which its user could look up."""
    return NO_CELLS


@dataclass
class Grid:
    """Rows of equal length. Text keeps its leading spaces, which show a hierarchy."""

    name: str
    rows: list[list[Cell]]
    merges: list[Merge] = field(default_factory=list)
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    indents: dict[tuple[int, int], int] = field(default_factory=dict)  # by row and column
    choices: Choices = field(default_factory=Choices)
    is_download: bool = False  # from a database, whose forecasts are no government's budget
    is_picked: bool = False  # whether `keep` and `leave_out` were applied while it was read
    warnings: list[str] = field(default_factory=list)  # where `notes` only inform
    questions: list[Question] = field(default_factory=list)
    # For a grid that Fiscast laid out: the file's cells behind a row and column.
    moved_from: Callable[[int, int], CellRange] | None = None

    def __post_init__(self) -> None:
        width = max(map(len, self.rows), default=0)
        check_cells(width * len(self.rows), sheet=self.name)
        for row in self.rows:
            row.extend([""] * (width - len(row)))

    def cells_at(self, row: int, column: int) -> CellRange:
        if self.moved_from:
            return self.moved_from(row, column)
        return CellRange(row, column, row, column, 1)

    def address(self, row: int, column: int) -> str:
        cell = f"{column_letters(column)}{row + 1}"
        return f"{self.name}!{cell}" if self.name else cell


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def check_cells(count: int, file: str = "", sheet: str = "") -> None:
    if count <= MOST_CELLS:
        return
    if file:
        text = template(
            "“{file}” has over {limit} cells, which is the limit. Split it into smaller files."
        )
    elif sheet:
        text = template(
            "The sheet “{sheet}” has over {limit} cells, which is the limit. Split it into "
            "smaller files."
        )
    else:
        text = template(
            "The table has over {limit} cells, which is the limit. Split it into smaller files."
        )
    raise FiscastError(say(text, file=file, sheet=sheet, limit=MOST_CELLS))


def trimmed(row: list[Cell]) -> list[Cell]:
    """The row with cells of only spaces made blank, and without its blank end."""
    row = ["" if type(cell) is str and cell.isspace() else cell for cell in row]
    while row and row[-1] == "":
        row.pop()
    return row


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}%" if isinstance(cell, Percent) else f"{cell:.15g}"
    return " ".join(str(cell).replace("\u200b", "").replace("\ufeff", "").split())
