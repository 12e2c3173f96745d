"""A table with no periods is of one year. It is given that year without moving any cell."""

import re
from contextlib import suppress
from dataclasses import replace

from forecasting.core.phrases import say
from forecasting.core.words import joined
from forecasting.reading.grids.grid import Grid, text_of
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.options import ALL_SHEETS, Options, QuestionError
from forecasting.reading.questions import Answer, Question
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.layout import NoTableError, find_table
from forecasting.reading.tables.period_labels import year_in
from forecasting.reading.tables.raw_series import SheetTable
from forecasting.reading.tables.stated_layout import as_stated


def took_figure_for_year(table: SheetTable) -> bool:
    """Whether the table's only period is an amount, such as 2010, with other amounts above it."""
    grid, row, column = table.raw_series[0].places[0]
    above = sum(is_amount(cells[column]) for cells in grid.rows[:row])
    return table.across and above > 1 and [len(run) for run in table.runs] == [1]


def _first_figures(grid: Grid) -> int | None:
    """The first row of labelled figures, if headings stand above it."""
    for at, row in enumerate(grid.rows):
        if figures := [n for n, cell in enumerate(row) if n and is_amount(cell)]:
            labelled = any(cell != "" and not is_amount(cell) for cell in row[: figures[-1]])
            headed = any(cells[figures[-1]] != "" for cells in grid.rows[:at])
            return at if labelled and headed else None
    return None


def _dated(grid: Grid, first: int, options: Options, file_name: str) -> tuple[str, Grid] | None:
    """The year and the grid that states it. None if nothing tells the year."""
    rows = [list(row) for row in grid.rows]
    amounts = [n for n in range(1, len(rows[0])) if any(is_amount(row[n]) for row in rows[first:])]
    head = max(at for at in range(first) if any(rows[at][n] != "" for n in amounts))
    titles = [text_of(cell) for row in rows[: head + 1] for cell in row if cell != ""]
    stated = [str(options.year or ""), *titles, grid.name]
    source = next(filter(year_in, [*stated, file_name.rpartition(".")[0]]), "")
    if not (label := year_in(source)) or not label.year:
        return None
    year = f"{label.year - 1}/{label.year}" if label.split else f"{'FY' * label.fiscal}{label.year}"
    headings = {n: text_of(rows[head][n]) for n in amounts}
    if len(amounts) == 1 or all(map(is_role, headings.values())):
        for n, heading in headings.items():
            rows[head][n] = f"{heading} {year}" if is_role(heading) else year
    else:
        for at, row in enumerate(rows):
            has_figures = at >= first and any(is_amount(row[n]) for n in amounts)
            row.append("Year" if at == head else year if has_figures else "")
    grid = replace(grid, rows=rows, notes=list(grid.notes), questions=list(grid.questions))
    if not options.year:
        text = say("The table has no periods; its year was taken from “{text}”.", text=source)
        numbered = any(re.search(r"\d|^[IVX]+$", heading) for heading in headings.values())
        if numbered or source not in stated:  # periods in an unknown form, or a download's date
            answers = (Answer(str(y), {"year": y}) for y in (label.year, label.year - 1))
            grid.questions.append(Question(text, answers=tuple(answers)))
        else:
            grid.notes.append(text)
    return year, grid


def tables_of(grids: list[Grid], options: Options, file_name: str, reason: str) -> list[SheetTable]:
    """The first table of each year. If there is none, `reason` leads a question for the year."""
    tables: dict[str, SheetTable] = {}
    yearless = False
    for grid in grids:
        if (first := _first_figures(grid)) is None:
            continue
        if not (found := _dated(grid, first, options, file_name)):
            yearless = True
            continue
        with suppress(NoTableError):
            table = find_table(as_stated(found[1], options), options)
            tables.setdefault(grid.name if options.sheet == ALL_SHEETS else found[0], table)
    if yearless and reason and not tables:
        unread = say(
            "“{file}” cannot be read as figures by period. {reason}", file=file_name, reason=reason
        )
        remedy = say("If the table is of one year, say which (--year).")
        raise QuestionError(joined([unread, remedy]), "year")
    return list(tables.values())
