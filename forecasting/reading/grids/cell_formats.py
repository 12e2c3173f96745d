"""How a sheet is shown, apart from what it stores: number formats, indents and what is hidden."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import groupby
from typing import NamedTuple, cast

from forecasting.core.phrases import say, template
from forecasting.core.words import joined, number
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Cell, Grid, Percent, column_letters
from forecasting.reading.messages import as_written
from forecasting.reading.options import Options

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", 67: "0%", 68: "0.00%"}  # the others change no figure
MOST_COLUMNS = 16_384  # Excel's own limit
_SPANS_NAMED = 8  # more would bury the advice that follows them
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')
_YEARS = frozenset(range(1900, 2100))
_MARK_LETTER = re.compile(r"^\W*[aefp]\W*$")  # actual, estimate, forecast, provisional
_SCALING = re.compile(r"[0#?]\.?(,+)(?![,0#?])")
_SCALE_WORD = re.compile(r"(?i)\b(k|m+|mn|mio|mrd|b|bn|tn?|thousands?|[mb]illions?)\b")
# What is said if they are skipped, and if they are read.
_HIDDEN_ROWS = (
    template("Skipped the hidden rows of “{sheet}”: {places}."),
    template(
        "Read the hidden rows of “{sheet}” too: {places}. If they do not belong, skip what is "
        "hidden (--hidden skip)."
    ),
)
_HIDDEN_COLUMNS = (
    template("Skipped the hidden columns of “{sheet}”: {places}."),
    template(
        "Read the hidden columns of “{sheet}” too: {places}. If they do not belong, skip what is "
        "hidden (--hidden skip)."
    ),
)


class CellFormat(NamedTuple):
    number_format: str = ""
    indent: int = 0

    @property
    def matters(self) -> bool:
        scales = any(_effect(self.number_format, negative) for negative in (False, True))
        marks = _shows_percent_sign(self.number_format) or _year_mark(self.number_format)
        return bool(self.indent or scales or marks)


@dataclass
class CellFormats:
    """Cells are keyed by row and column, from 0."""

    styles: dict[tuple[int, int], CellFormat] = field(default_factory=dict)
    errors: dict[tuple[int, int], Cell] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


@lru_cache(maxsize=1024)
def _effect(number_format: str, negative: bool) -> int:
    """The power of ten by which the figure shown exceeds the one stored.

    A quoted % is only a label. Where a format names its scale, as in 1.5M, it shows the full amount.
    """
    sections = _LITERAL.sub("", number_format).split(";")
    section = sections[1] if negative and len(sections) > 1 and sections[1] else sections[0]
    if "%" in section:
        return 2
    scaling = _SCALING.search(section)
    if not scaling or _SCALE_WORD.search(
        re.sub(r"\[[^\]]*\]|\\|_.", "", number_format).replace("0", " ")
    ):
        return 0
    return -3 * len(scaling[1])


def _shows_percent_sign(number_format: str) -> bool:
    return "%" in re.sub(r"[_*].", "", number_format)


@lru_cache(maxsize=1024)
def _year_mark(number_format: str) -> str:
    """What a format such as `0" Budget"` or `0"F"` says of a year."""
    section = number_format.split(";")[0]
    if not re.fullmatch("0+|#+0?|General", _LITERAL.sub("", section).strip()):
        return ""
    mark = "".join(a + b for a, b in re.findall(r'"([^"]*)"|\\(.)', section)).strip()
    kinds = (words.OFFICIAL, words.ESTIMATE, words.OUTTURN, _MARK_LETTER)
    return mark if any(kind.search(words.fold(mark)) for kind in kinds) else ""


def _as_shown(value: float, number_format: str) -> Cell:
    if value in _YEARS and (mark := _year_mark(number_format)):
        return f"{value:.0f} {mark}"
    shown = float(f"{value * 10.0 ** _effect(number_format, value < 0):.15g}")
    return Percent(shown) if _shows_percent_sign(number_format) else shown


def _spans(numbers: Iterable[int], name: Callable[[int], str]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    ends = ([run[0], *run[1:][-1:]] for run in runs[:_SPANS_NAMED])
    texts = [joined(map(name, each), "–") for each in ends]
    return joined([*texts, "…" if runs[_SPANS_NAMED:] else ""], ", ")


def _row_name(grid: Grid, row: int) -> str:
    label = next((cell for cell in grid.rows[row] if isinstance(cell, str) and cell), "")
    if not label:
        return str(row + 1)
    return say("{row} (“{label}”)", row=str(row + 1), label=as_written(label.strip()[:40]))


def _in_full(value: float) -> str:
    return number(value, len(f"{value:.15g}".partition(".")[2]))


def _settle_hidden(grid: Grid, cell_formats: CellFormats, options: Options) -> None:
    """Hidden cells are read unless the user says otherwise, as Excel's own sums count them."""
    cells = grid.rows
    width = len(cells[0]) if cells else 0
    rows = sorted(r for r in cell_formats.hidden_rows if r < len(cells) and set(cells[r]) - {""})
    columns = sorted(
        c for c in cell_formats.hidden_columns if c < width and any(row[c] != "" for row in cells)
    )
    skip = options.hidden == "skip"
    notes = grid.notes if skip else grid.warnings
    for hidden, name, (skipped, read) in (
        (rows, partial(_row_name, grid), _HIDDEN_ROWS),
        (columns, column_letters, _HIDDEN_COLUMNS),
    ):
        if hidden:
            text = skipped if skip else read
            notes.append(say(text, sheet=grid.name, places=_spans(hidden, name)))
    if skip:
        for row in rows:
            cells[row] = [""] * width
        for cells_of_row in cells:
            for column in columns:
                cells_of_row[column] = ""


def show(grid: Grid, cell_formats: CellFormats, options: Options) -> Grid:
    """Turn the grid's stored values into what a person sees in the sheet."""
    scaled = []
    for (row, column), style in cell_formats.styles.items():
        if row >= len(grid.rows) or column >= len(grid.rows[row]):
            continue
        cell = grid.rows[row][column]
        if isinstance(cell, float):
            grid.rows[row][column] = _as_shown(cell, style.number_format)
            if _effect(style.number_format, cell < 0) < 0:
                scaled.append((row, column, cell))
        elif isinstance(cell, str) and cell and style.indent:
            grid.indents[row, column] = style.indent
    if scaled:
        row, column, stored = max(scaled, key=lambda each: abs(each[2]))
        grid.notes.append(
            say(
                "Figures that the sheet shows in thousands or millions were read as shown: {cell} "
                "stores {stored} and was read as {figure}. Check the unit.",
                cell=grid.address(row, column),
                stored=_in_full(stored),
                figure=_in_full(cast(float, grid.rows[row][column])),
            )
        )
    _settle_hidden(grid, cell_formats, options)
    return grid
