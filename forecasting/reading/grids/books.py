"""Open any supported file as named sheets. The kind is told from the content, not the name."""

import io
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from zipfile import ZipFile

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.core.quiet import quiet
from forecasting.reading.grids import workbook_checks as checks
from forecasting.reading.grids.archives import members
from forecasting.reading.grids.blocks import block_of, within
from forecasting.reading.grids.cell_formats import CellFormats, show
from forecasting.reading.grids.grid import (
    Cell,
    Grid,
    Merge,
    check_cells,
    column_letters,
    nowhere,
    trimmed,
)
from forecasting.reading.grids.markup import is_markup, markup_grids
from forecasting.reading.grids.ods_formats import ods_formats
from forecasting.reading.grids.pdf import pdf_grids
from forecasting.reading.grids.sdmx import is_sdmx, sdmx_grid
from forecasting.reading.grids.text_files import read_text
from forecasting.reading.grids.upload import Upload, check_size
from forecasting.reading.grids.xls_formats import xls_formats
from forecasting.reading.grids.xlsx_formats import xlsx_formats
from forecasting.reading.messages import some_quoted
from forecasting.reading.options import Options
from forecasting.reading.own_files.by_year import put_years_in_english
from forecasting.reading.own_files.lists import put_list_in_english

WORKBOOK_MARKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
_STRAY_GAP = 200  # cells beyond this many empty columns are not part of the table


@dataclass(frozen=True)
class Book:
    sheets: list[str]
    grid: Callable[[str], Grid]
    pages: list[list[str]] = field(default_factory=list)  # sheets read together, likeliest first

    def find(self, sheet: str) -> str:
        if len(self.sheets) == 1 and not self.sheets[0]:
            return ""
        alike = [
            name for name in self.sheets if name.strip().casefold() == sheet.strip().casefold()
        ]
        if not alike:
            raise unknown("There is no sheet “{name}”.", sheet, self.sheets)
        return sheet if sheet in alike else alike[0]


@contextmanager
def reported_damage(name: str) -> Iterator[None]:
    """The file libraries fail in many ways on a broken file, including a Rust panic."""
    try:
        yield
    except (FiscastError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        raise FiscastError(
            say(
                "“{file}” is damaged, protected by a password, or not a spreadsheet. Open it in "
                "the program that made it and save a fresh copy.",
                file=name,
            )
        ) from None


def _cell(value: object) -> Cell:
    if type(value) is str or isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if math.isnan(value) else float(value)
    return str(value)


def _without_strays(rows: list[list[Cell]], notes: list[str], sheet: str) -> list[list[Cell]]:
    """Cut the sheet where, for a long way, no column has more than one cell."""
    long_rows = [row for row in rows if len(row) > _STRAY_GAP]
    used = Counter(column for row in long_rows for column, cell in enumerate(row) if cell != "")
    edge = max((len(row) for row in rows if len(row) <= _STRAY_GAP), default=0)
    for column in sorted(column for column, count in used.items() if count > 1):
        edge = max(edge, column + 1) if column < edge + _STRAY_GAP else edge
    if max(used, default=0) < edge + _STRAY_GAP:
        return rows
    notes.append(
        say(
            "Skipped stray cells to the right of column {column} on “{sheet}”.",
            column=column_letters(edge - 1),
            sheet=sheet,
        )
    )
    return [row[:edge] for row in rows]


def _hidden_sheet_notes(sheet: str, hidden: list[str], options: Options) -> list[str]:
    if sheet in hidden:
        return [
            say(
                "Read the hidden sheet “{sheet}”. If it does not belong, skip what is hidden "
                "(--hidden skip).",
                sheet=sheet,
            )
        ]
    if hidden and options.hidden == "skip":
        return [say("Skipped the hidden sheets: {names}.", names=some_quoted(hidden, len(hidden)))]
    return []


def _in_english(grid: Grid) -> Grid:
    """A table that Fiscast wrote in another language is read as its English twin would be."""
    put_list_in_english(grid.rows)
    put_years_in_english(grid.rows)
    return grid


def _formats_reader(upload: Upload) -> Callable[[str, int], CellFormats]:
    """Check the workbook's size. The function returned takes a sheet's name and its place."""
    if not upload.content.startswith(b"PK"):
        return lambda _, place: xls_formats(upload.content, place)
    archive = ZipFile(io.BytesIO(upload.content))
    checks.check_unpacked(archive, upload.name)
    if "content.xml" in archive.namelist():
        checks.check_ods(archive, upload.name)
        sheets = ods_formats(archive)
        return lambda name, _: sheets[name]
    parts = checks.xlsx_parts(archive)
    return lambda name, _: xlsx_formats(archive, parts[name], name)


def _workbook(upload: Upload, options: Options) -> Book:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    formats_of = _formats_reader(upload)
    book = CalamineWorkbook.from_filelike(io.BytesIO(upload.content))
    loaded: dict[str, int] = {}

    def grid(name: str) -> Grid:
        with reported_damage(upload.name):
            cell_formats = formats_of(name, book.sheet_names.index(name))
            sheet = book.get_sheet_by_name(name)
            rows = [
                trimmed(list(map(_cell, row))) for row in sheet.to_python(skip_empty_area=False)
            ]
            for (row, column), cell in cell_formats.errors.items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = cell
            notes = _hidden_sheet_notes(name, hidden, options)
            rows = _without_strays(rows, notes, name)
            loaded[name] = sum(map(len, rows))
            check_cells(sum(loaded.values()), upload.name)
            merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
            grid = show(Grid(name, rows, merges, notes=notes), cell_formats, options)
        return _in_english(grid)

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    hidden = [sheet.name for sheet in sheets if sheet.name not in visible]
    return Book(visible if options.hidden == "skip" else visible + hidden, grid)


def _stata(upload: Upload) -> Grid:
    from pandas import NaT
    from pandas.io.stata import StataReader

    with quiet(), StataReader(io.BytesIO(upload.content)) as reader:
        width = len(reader.variable_labels())
        check_cells(width * getattr(reader, "_nobs", 0), upload.name)
        table = reader.read()
    for name in table.select_dtypes("float32"):  # so that 0.1 does not become 0.10000000149
        table[name] = table[name].astype(str).astype(float)
    rows = [
        ["" if v is NaT else _cell(v) for v in row]
        for row in table.astype(object).to_numpy().tolist()
    ]
    return Grid("", [list(map(str, table.columns)), *rows], moved_from=nowhere)


def _pdf(upload: Upload, options: Options) -> Book:
    pages = pdf_grids(upload, options.page, ask=options.sheet is None)
    grids = {grid.name: grid for number in sorted(pages) for grid in pages[number]}
    return Book(list(grids), grids.__getitem__, [[g.name for g in page] for page in pages.values()])


def _archive(name: str, books: dict[str, Book]) -> Book:
    """Each file is a sheet, or several."""
    places = {
        f"{file}, {sheet}" if len(book.sheets) > 1 else file: (book, sheet)
        for file, book in books.items()
        for sheet in book.sheets
    }
    loaded: dict[str, int] = {}

    def grid(shown: str) -> Grid:
        book, sheet = places[shown]
        found = replace(book.grid(sheet), name=shown)
        loaded[shown] = sum(map(len, found.rows))
        check_cells(sum(loaded.values()), name)
        return found

    return Book(list(places), grid)


def open_book(upload: Upload, options: Options) -> Book:
    check_size(upload.name, len(upload.content))
    block = block_of(options.range) if options.range else None
    with reported_damage(upload.name):
        books = {file.name: _opened(file, options) for file in members(upload)}
    book = _archive(upload.name, books) if len(books) > 1 else books.popitem()[1]
    return replace(book, grid=lambda name: within(book.grid(name), block)) if block else book


def _opened(upload: Upload, options: Options) -> Book:
    if upload.is_pdf:
        return _pdf(upload, options)
    content = upload.content
    if not content.strip():
        raise FiscastError(
            say("“{file}” is empty. Check that it was saved or exported in full.", file=upload.name)
        )
    old_stata = 102 <= content[0] <= 115 and content[1:3] in (b"\1\1", b"\2\1")
    with reported_damage(upload.name):
        if content.startswith(WORKBOOK_MARKS):
            return _workbook(upload, options)
        if is_sdmx(content):
            message = sdmx_grid(content, upload.name, options)
            return Book([""], lambda _: message)
        if is_markup(content):
            grids = markup_grids(content, upload.name, options)
            return Book(list(grids), grids.__getitem__)
        stata = content.startswith(b"<stata_dta>") or old_stata
        grid = _stata(upload) if stata else None
    only = grid or _in_english(read_text(content, upload.name, options))
    return Book([""], lambda _: only)
