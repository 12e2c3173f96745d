"""What the user says of a sheet's rows and columns. No cell is moved, so addresses stay true."""

import re
from dataclasses import replace
from typing import get_args

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Grid, column_letters, text_of
from forecasting.reading.options import Options
from forecasting.reading.tables.axis import names_time
from forecasting.reading.tables.layout import NoTableError
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.view import StatedGrid, Use

USES: tuple[Use, ...] = get_args(Use)
_ROWS_SEARCHED = 80  # for a heading, when the rows of headings are not stated
_ROWS_SAMPLED = 400  # enough to tell what a column holds
_ROW_SPAN = re.compile(r"(\d{1,7})(?: ?[-–:] ?(\d{1,7}))?")
_LETTER_SPAN = re.compile(r"([A-Z]{1,3})(?: ?[-–:] ?([A-Z]{1,3}))?")


def _heading_rows(grid: Grid, text: str | None) -> range:
    if not text:
        return range(0)
    match = _ROW_SPAN.fullmatch(text.strip())
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
        raise FiscastError(say("Write the rows of headings as 4 or 3-5, not “{text}”.", text=text))
    rows = range(int(match[1]) - 1, int(match[2] or match[1]))
    if rows.stop >= len(grid.rows):
        raise NoTableError(
            say("Nothing stands below row {row}. Check the rows of headings.", row=str(rows.stop))
        )
    if all(cell == "" for row in rows for cell in grid.rows[row]):
        raise NoTableError(
            say("Row {row} is empty. Check the rows of headings.", row=str(rows.stop))
        )
    return rows


def _columns_named(grid: Grid, name: str, heading_rows: range) -> list[int]:
    """Letters come first, unless the sheet has no such column, as with "VAT"."""
    letters = {column_letters(at): at for at in range(len(grid.rows[0]))}
    span = _LETTER_SPAN.fullmatch(name.upper())
    if span and span[1] in letters and (span[2] or span[1]) in letters:
        first, last = sorted((letters[span[1]], letters[span[2] or span[1]]))
        return list(range(first, last + 1))
    wanted = words.fold(name)
    for row in heading_rows or range(min(len(grid.rows), _ROWS_SEARCHED)):
        texts = [words.fold(text_of(cell)) for cell in grid.rows[row]]
        if wanted and wanted in texts:
            return [at for at, text in enumerate(texts) if text == wanted]
    raise NoTableError(
        say(
            "There is no column “{column}”. Give its heading, or a letter from A to {last_letter}.",
            column=name,
            last_letter=list(letters)[-1],
        )
    )


def _uses(grid: Grid, pairs: tuple[str, ...], heading_rows: range) -> dict[int, Use]:
    """A later statement overrules an earlier one, so that a range can have an exception."""
    uses: dict[int, Use] = {}
    for name, _, said in (pair.rpartition("=") for pair in pairs):
        use = next((use for use in USES if use == said.strip().lower()), None)
        if use is None:
            raise FiscastError(
                say(
                    "The column “{column}” cannot be “{use}”. Choose from: {uses}.",
                    column=name,
                    use=said,
                    uses=", ".join(USES),
                )
            )
        uses |= dict.fromkeys(_columns_named(grid, name.strip(), heading_rows), use)
    return uses


def _sample(grid: StatedGrid, at: int, first: int) -> list[int]:
    rows = range(first, min(first + _ROWS_SAMPLED, len(grid.rows)))
    return [row for row in rows if grid.rows[row][at] != ""]


def _heads_figures(grid: StatedGrid, at: int) -> bool:
    """Whether the column's period is its heading, with figures below it."""
    if any(readings(grid.rows[row][at]) for row in grid.heading_rows[-1:]):
        return True
    cells = [grid.rows[row][at] for row in _sample(grid, at, grid.heading_rows.start)]
    dated = [i for i, cell in enumerate(cells) if readings(cell)]
    if not dated:
        return False
    below = cells[dated[0] + 1 :]
    headed = any(names_time(text_of(cell)) for cell in cells[: dated[0]])
    return not headed and 2 * (len(dated) - 1) < len(below)


def _head_as_period(grid: StatedGrid, at: int) -> None:
    """Give a column of periods a heading that the reader knows."""
    rows = _sample(grid, at, grid.heading_rows.stop)
    texts = {row: text_of(grid.rows[row][at]).lstrip("0") for row in rows}
    dated = [row for row in rows if readings(grid.rows[row][at])]
    counted = [row for row in rows if texts[row].isdecimal() and len(texts[row]) <= 2]
    if not dated and not counted:
        raise NoTableError(
            say(
                "Column {column} holds no periods, such as 2024, 2023/24 or Jul 2024.",
                column=column_letters(at),
            )
        )
    grid.dated |= any(s.year for row in dated for s in readings(grid.rows[row][at]).values())
    above = (grid.heading_rows.stop or min(dated + counted)) - 1
    if above < 0 or names_time(text_of(grid.rows[above][at])):
        return
    heading = "Period"
    if len(counted) > len(dated):
        quarters = {texts[row] for row in counted} == {"1", "2", "3", "4"}
        heading = "Quarter" if quarters else "Month"
        if quarters:
            text = template("The numbers in column {column} count quarters.")
        else:
            text = template("The numbers in column {column} count months.")
        grid.notes.append(say(text, column=column_letters(at)))
    grid.rows[above] = [*grid.rows[above][:at], heading, *grid.rows[above][at + 1 :]]


def as_stated(grid: Grid, options: Options) -> Grid:
    """The grid, with the options `heading_rows` and `column` worked out for it."""
    if not grid.rows or not grid.rows[0] or not (options.heading_rows or options.column):
        return grid
    heading_rows = _heading_rows(grid, options.heading_rows)
    stated = StatedGrid(
        **vars(replace(grid, rows=list(grid.rows), notes=list(grid.notes))),
        heading_rows=heading_rows,
        uses=_uses(grid, options.column, heading_rows),
    )
    periods = [at for at, use in stated.uses.items() if use == "period"]
    if options.periods == "across" or all(_heads_figures(stated, at) for at in periods):
        stated.uses |= dict.fromkeys(periods, "amount")
    else:
        for at in periods:
            _head_as_period(stated, at)
    return stated
