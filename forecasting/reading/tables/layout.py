"""Find the table on a sheet, whichever way it runs, and gather its cells into raw series."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from forecasting.core.errors import FiscastError
from forecasting.core.periods import MONTH_NAMES
from forecasting.core.phrases import say
from forecasting.core.words import joined
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.books import Book
from forecasting.reading.grids.grid import Cell, Grid, column_letters, text_of
from forecasting.reading.messages import some
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_amount, is_missing, rough_amount
from forecasting.reading.tables.axis import Axis, axis_at, date_question, names_time
from forecasting.reading.tables.eras import in_common_era
from forecasting.reading.tables.gather import Gatherer
from forecasting.reading.tables.period_labels import readings, year_in
from forecasting.reading.tables.period_words import time_heading
from forecasting.reading.tables.raw_series import SheetTable
from forecasting.reading.tables.view import OrientedGrid

_SEARCHED = 80  # columns, or rows, in which the first periods are looked for


class NoTableError(FiscastError):
    """A sheet holds nothing that looks like figures by period."""


def _no_table(grid: Grid, reason: str) -> NoTableError:
    """A sheet of tables that only make sense together says where they are."""
    widths = [max((at + 1 for at, c in enumerate(row) if c != ""), default=0) for row in grid.rows]
    runs = (list(run) for wide, run in groupby(range(len(widths)), lambda r: widths[r] > 1) if wide)
    ranges = [
        f"A{run[0] + 1}:{column_letters(max(widths[r] for r in run) - 1)}{run[-1] + 1}"
        for run in runs
        if len(run) > 1 and not any(map(is_amount, grid.rows[run[0]]))
    ]
    if len(ranges) > 1:
        several = say(
            "It holds several tables: {ranges}. Choose one (--range), or join them so that each "
            "figure stands with its name and its period.",
            ranges=some(ranges),
        )
        reason = joined([reason, several])
    return NoTableError(reason)


def _first_axis(view: OrientedGrid, options: Options, fewest: int) -> Axis | None:
    first = None
    for at in range(min(len(view.columns), _SEARCHED)):
        heads = (text_of(cell) for cell in view.columns[at][:30] if isinstance(cell, str))
        if first and (view.across or not any(map(names_time, heads))):
            continue
        axis = axis_at(view, at, options, fewest)
        if (
            axis
            and axis.named
            and (not first or 2 * len(axis.period_labels) >= len(first.period_labels))
        ):
            return _year_with_month(view, axis, options) or axis
        first = first or axis
    return first


def _year_with_month(view: OrientedGrid, dates: Axis, options: Options) -> Axis | None:
    """A later year column with a month column, which outranks a lone column of other dates."""
    if view.across or len(dates.columns) > 1:
        return None
    top = min(dates.period_labels)
    for at in range(dates.columns[0] + 1, min(len(view.columns), _SEARCHED)):
        if top and words.YEAR.search(time_heading(view.text(at, top - 1))):
            axis = axis_at(view, at, options)
            if (
                axis
                and len(axis.columns) > 1
                and len(axis.period_labels) >= len(dates.period_labels)
            ):
                agree = all(
                    row in axis.period_labels and label[:3] == axis.period_labels[row][:3]
                    for row, label in dates.period_labels.items()
                )
                richer = len({s[:3] for s in axis.period_labels.values()}) >= len(
                    {s[:3] for s in dates.period_labels.values()}
                )
                counted = words.FISCAL.search(words.fold(view.text(at, top - 1)))
                return axis if richer and not agree and not counted else None
    return None


def _merit(view: OrientedGrid, axis: Axis) -> tuple[bool, float, bool, bool]:
    """Where both ways show periods, as with vintages, prefer whole years in a regular run."""
    rows = list(axis.period_labels)[:200]
    later = [at for at in range(len(view.columns))[:400] if at not in axis.columns]
    later = [at for at in later if at > min(axis.columns) or (axis.named and not view.across)]
    figures = sum(is_amount(view.columns[at][row]) for at in later for row in rows[:20])
    dated = all(label.year for label in axis.period_labels.values())
    yearly = all(label.per_year == 1 for label in axis.period_labels.values())
    only_numbers = not axis.named and all(is_amount(view.columns[axis.columns[0]][r]) for r in rows)
    trust = 0.0
    if dated:
        trust += 2.5
    if axis.named:
        trust += 2
    if axis.regularity >= 0.5:
        trust += 1
    if only_numbers and len(rows) < 3:
        trust -= 0.5
    return figures > 0, trust, yearly, view.across and not only_numbers


def _orient(grid: Grid, options: Options) -> tuple[OrientedGrid, Axis]:
    for fewest in (2, 1):
        candidates = []
        for across in (False, True):
            if options.periods in (None, "across" if across else "down"):
                view = OrientedGrid(grid, across)
                if axis := _first_axis(view, options, fewest):
                    candidates.append((_merit(view, axis), across, view, axis))
        if candidates:
            if len(candidates) == 2 and candidates[0][0][0] and candidates[1][0][0]:
                down, along = candidates[0][3], candidates[1][3]
                lead = min(down.period_labels) - min(along.columns)
                cells = candidates[0][2].columns[down.columns[0]]
                worded = len(down.period_labels) > 2 and not any(
                    is_amount(cells[r]) for r in down.period_labels
                )
                if lead == 0 and len({*down.period_labels.values()}) == 1 < len(
                    along.period_labels
                ):
                    candidates.pop(0)  # "Year" heads the whole row of periods
                elif lead < 0 or (lead == 0 and (down.named or worded)):
                    candidates.pop()  # that row of "periods" lies among the figures
                elif lead == 0:
                    candidates.pop(0)  # that column of "periods" only starts with one
            return max(candidates, key=lambda item: item[0])[2:]
    raise _no_table(
        grid,
        say(
            "No periods were found. Give the table a column or a row of periods, such as 2024, "
            "2023/24, 2024-Q1 or Jul 2024. Write years of other calendars, such as the Hijri, as "
            "years of the common era."
        ),
    )


def _axes(view: OrientedGrid, first: Axis, options: Options) -> Iterator[tuple[Axis, range]]:
    """Each block of the sheet with its own periods: side by side, or one under another."""
    axis = first
    start = min(first.columns) if view.across else 0
    rows = list(first.period_labels)[:4]
    at = max(first.columns) + 1
    while at < len(view.columns):
        cells = [view.columns[at][row] for row in rows]
        other = None
        if sum(bool(readings(cell)) for cell in cells) >= min(len(rows), 2) and at + 1 < len(
            view.columns
        ):
            other = axis_at(view, at, options)
        if other and at in other.columns and min(other.columns) > max(axis.columns):
            stub = [view.text(at, row) for row in range(min(other.period_labels))]
            alike = stub == [
                view.text(axis.columns[0], row) for row in range(min(other.period_labels))
            ]
            worded = not any(map(is_amount, cells)) and other.regularity >= 0.5
            if axis.named and not (view.across or other.named) and any(stub[-1:]):
                worded = False  # its heading calls it something else, such as a code
            same = cells == [view.columns[axis.columns[0]][row] for row in rows]
            between = range(max(axis.columns) + 1, min(other.columns))
            years = [
                {label.year or 0 for label in each.period_labels.values()} for each in (axis, other)
            ]
            adjoining = min(years[1]) <= max(years[0]) + 1 and min(years[0]) <= max(years[1]) + 1
            apart = not view.holds_figures(min(other.columns) - 1, rows)
            heads_a_block = (
                other.regularity == 1
                and apart
                and adjoining
                and not (other.named and not view.across)
            )
            follows = view.holds_figures(
                min(max(other.columns) + 1, len(view.columns) - 1), list(other.period_labels)
            )
            if (
                alike or worded or same or heads_a_block or (other.named and apart and follows)
            ) and any(view.holds_figures(c, list(axis.period_labels)) for c in between):
                last = max(c for c in between if view.holds_figures(c, list(axis.period_labels)))
                yield axis, range(start, last + 1)
                axis = other
                start = last + 1
                at = max(other.columns)
        at += 1
    yield axis, range(start, len(view.columns))


def _first_record(view: OrientedGrid, axis: Axis) -> int:
    """The row at which the figures begin. The first of them may lack their period."""
    first = top = min(axis.period_labels)
    while not view.across and axis.named and top > 1 and not view.text(axis.columns[0], top - 1):
        pairs = [(c[top - 1], c[first]) for c in view.columns if c[top - 1] != ""]
        sizes = [(rough_amount(own), rough_amount(below)) for own, below in pairs]
        alike = [bool(own and 0.3 < own / below < 3) for own, below in sizes if below]
        labelled = any(own == below and not is_amount(own) for own, below in pairs)
        dated = all(readings(own) for own, _ in pairs)
        if not any(own for own, _ in sizes) or dated or not (labelled or (alike and all(alike))):
            break
        top -= 1
    return top


def _sections(view: OrientedGrid, axis: Axis, lines: range) -> Iterator[tuple[range, list[int]]]:
    """Runs of data rows, each with the rows above it. A new row of headings starts a new run."""
    rows = list(axis.period_labels)
    probe = [at for at in lines if at not in axis.columns][:30]
    probe = [at for at in probe if view.holds_figures(at, rows)]
    above = range(_first_record(view, axis))
    run = [rows[0]]
    for row in rows[1:]:
        between = range(run[-1] + 1, row)
        if between and not view.across:
            cells = [view.columns[at][r] for r in between for at in probe]
            worded = [
                c for c in cells if isinstance(c, str) and not (is_missing(c) or is_amount(c))
            ]
            stubs = [view.text(axis.columns[0], r) for r in between]
            if len(worded) > len(probe) / 2 or any(map(words.only_unit, stubs + worded)):
                yield above, run
                above = between
                run = []
        run.append(row)
    yield above, run


def _texts(rows: list[list[Cell]]) -> list[str]:
    """The text of rows that hold only a cell or two of it, as titles and footnotes do."""
    lines = ([text_of(cell) for cell in row if cell != ""] for row in rows)
    short = [line for line in lines if 0 < len(line) <= 2]
    return [text for line in short for text in (line if len(line[0]) > 3 else [" ".join(line)])]


def _spell_out_months(row: list[Cell]) -> None:
    """Months written as their first letters: J F M A M J J A S O N D."""
    letters = "".join(cell if isinstance(cell, str) and len(cell) == 1 else " " for cell in row)
    for match in re.finditer("[JE]FMAMJJASOND", letters, re.IGNORECASE):
        row[match.start() : match.end()] = MONTH_NAMES


def find_table(grid: Grid, options: Options) -> SheetTable:
    grid = in_common_era(grid)
    for row in grid.rows[:_SEARCHED]:
        _spell_out_months(row)
    if options.skip_rows:
        blank: list[list[Cell]] = [[""] * len(row) for row in grid.rows[: options.skip_rows]]
        grid = replace(grid, rows=[*blank, *grid.rows[options.skip_rows :]])
    view, first = _orient(grid, options)
    if first.warning is not None:
        raise date_question(first.warning)
    table = SheetTable(grid, view.across, notes=list(grid.notes))
    top = min(first.columns) if view.across else max(_first_record(view, first) - 1, 0)
    table.titles = _texts(grid.rows[:top])
    tail = grid.rows[max(top + 1, len(grid.rows) - 40) :]
    table.footnotes = _texts([row for row in tail if not any(map(is_amount, row[1:]))])
    blocks = list(_axes(view, first, options))
    sections = [
        (axis, lines, *run) for axis, lines in blocks for run in _sections(view, axis, lines)
    ]
    gatherer = Gatherer(view, table, len(sections) > 1)
    for section in sections:
        gatherer.section(*section)
    gatherer.title_blocks()
    table.raw_series = list(gatherer.raw_series.values())
    if not table.raw_series:
        raise _no_table(grid, say("Periods were found, but no figures beside them."))
    return table


def sheets_of_years(book: Book, options: Options) -> list[str]:
    """The sheets that each hold the year in their name, which is not just the base of an index."""
    names = [name for name in book.sheets if year_in(name) and not re.search(r"= ?100", name)]
    if options.sheet or options.duplicates or len(names) < 2:
        return names
    try:
        axes = [_orient(book.grid(name), options)[1] for name in names[:2]]
    except NoTableError:
        return names
    one, other = ({label.year for label in axis.period_labels.values()} for axis in axes)
    return [] if one == other and len(one) > 2 else names
