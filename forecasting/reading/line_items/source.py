"""The first rows of a file, cheaply, and all its rows by column when they are wanted."""

import csv
import io
import re
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from zipfile import BadZipFile, ZipFile

import pandas as pd

from forecasting.reading.grids import text_files
from forecasting.reading.grids.books import WORKBOOK_MARKS, open_book
from forecasting.reading.grids.grid import Grid, column_letters, text_of
from forecasting.reading.grids.long_text import TextLayout, blocks, encoding_of, heading_row
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import ALL_SHEETS, Options, QuestionError
from forecasting.reading.tables.period_labels import year_in

SAMPLE_ROWS = 500  # from which the columns are told apart
_SAMPLE_BYTES = 2**18
_PREAMBLE = 30  # rows among which the headings are looked for
_FULL = 0.749  # headings fill at least three quarters of the fullest row
_FIRST_SHEETS = 3  # a cover and a list of codes may come before the items
_SMALL_BOOK = 30_000  # bytes of a workbook that costs nothing to open twice
DAMAGED = (BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError)
_LONG_LIST = re.compile(rb'<dimension ref="A\d+:(?:[E-Z]|[AB][A-Z])\d{4,}"')  # 5 to 78 columns


@dataclass
class ItemFile:
    headings: list[str]
    sample: dict[str, list[str]]
    titles: list[str]
    # Given the columns of amounts, which stay text; the others become categories.
    # The index has each row's place in the file.
    load: Callable[[Collection[str]], pd.DataFrame]
    sheet: str = ""
    sheets: list[str] = field(default_factory=lambda: [""])
    notes: list[str] = field(default_factory=list)
    has_addresses: bool = True


def _heading_row(rows: list[list[str]], options: Options) -> int:
    """The first row that is about as full as any."""
    if stated := re.findall(r"\d+", options.heading_rows or ""):
        return max(0, min(int(stated[-1]), len(rows)) - 1)
    first = min(options.skip_rows or 0, len(rows) - 1)
    return first + (heading_row(rows[first : first + _PREAMBLE], _FULL) or 0)


def _head(rows: list[list[str]], top: int) -> tuple[list[str], dict[str, list[str]], list[str]]:
    texts = [text_of(cell) for cell in rows[top]]
    counts = Counter(texts)
    headings = [
        text if text and counts[text] == 1 else f"{text} {column_letters(at)}".strip()
        for at, text in enumerate(texts)
    ]
    body = [row for row in rows[top + 1 : top + SAMPLE_ROWS] if len(row) > 1 and any(row)]
    sample = {
        name: [row[at].strip() if at < len(row) else "" for row in body]
        for at, name in enumerate(headings)
    }
    return headings, sample, [text_of(cell) for row in rows[:top] for cell in row if cell.strip()]


def _from_grid(grid: Grid, sheets: list[str], options: Options) -> ItemFile:
    def texts(first: int, last: int | None) -> list[list[str]]:
        return [list(map(text_of, row)) for row in grid.rows[first:last]]

    rows = texts(0, SAMPLE_ROWS + (options.skip_rows or 0))
    top = _heading_row(rows, options)
    headings, sample, titles = _head(rows, top)

    def load(amounts: Collection[str]) -> pd.DataFrame:
        rows = texts(top + 1, None)
        for at in map(headings.index, amounts):
            for row, cells in zip(rows, grid.rows[top + 1 :], strict=True):
                if isinstance(cells[at], float):  # the exponent leaves no doubt about the mark
                    row[at] = f"{cells[at]:.15e}"
        frame = pd.DataFrame(rows, range(top + 1, len(grid.rows)), headings, dtype="str")
        return frame.astype({name: "category" for name in headings if name not in amounts})

    notes = [*grid.notes, *grid.warnings]
    return ItemFile(headings, sample, titles, load, grid.name, sheets, notes, not grid.moved_from)


def _from_text(upload: Upload, options: Options, encoding: str) -> ItemFile | None:
    text = upload.content[:_SAMPLE_BYTES].decode(encoding, "replace").lstrip("\ufeff")
    if len(upload.content) > _SAMPLE_BYTES:
        text = text[: max(text.rfind("\n"), text.rfind("\r"))]
    text, separator = text_files.with_separator(text, options)
    if len(separator) > 1 or separator in '"\r\n' or "\0" in text:
        return None
    rows = list(islice(text_files.split(text, separator), SAMPLE_ROWS + (options.skip_rows or 0)))
    if len(rows) < 2:
        return None
    top = _heading_row(rows, options)
    headings, sample, titles = _head(rows, top)
    layout = TextLayout(upload.name, encoding, separator, top + 1, len(headings))
    return ItemFile(headings, sample, titles, partial(_columns, upload, layout, headings))


def _columns(
    upload: Upload, layout: TextLayout, headings: list[str], amounts: Collection[str]
) -> pd.DataFrame:
    import pyarrow as pa

    coded = [at for at, name in enumerate(headings) if name not in amounts]
    read = blocks(io.BytesIO(upload.content), layout, coded)
    columns = list(map(pa.chunked_array, zip(*read, strict=True)))
    converted = {}
    for name in headings:  # each column is freed as soon as it is converted
        converted[name] = columns.pop(0).to_pandas()
        pa.default_memory_pool().release_unused()
    items = pd.DataFrame(converted, copy=False).set_axis(columns[0].to_numpy())
    blank = items[items[headings[0]] == ""]
    blank = blank[(blank == "").all(axis=1)]
    if len(blank):
        items = items.drop(blank.index)
        for name in items.select_dtypes("category"):
            items[name] = items[name].cat.remove_unused_categories()
    return items


def _may_hold_items(content: bytes) -> bool:
    """Whether a workbook is worth opening: it is small, or has a long list on some sheet."""
    if len(content) < _SMALL_BOOK or not content.startswith(b"PK"):
        return len(content) < _SMALL_BOOK
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
            return any(_LONG_LIST.search(archive.open(part).read(2000)) for part in parts)
    except DAMAGED:
        return False  # the ordinary reader says what is wrong with it


def sources(upload: Upload, options: Options) -> Iterator[ItemFile]:
    """Each table of the file that might be line items."""
    content = upload.content
    if upload.is_pdf and not options.group_by:
        return
    if options.range or upload.is_pdf or content.startswith((*WORKBOOK_MARKS, b"<stata_dta>")):
        if not (options.group_by or options.range or _may_hold_items(content)):
            return
        book = open_book(upload, options)
        chosen = options.sheet not in (None, ALL_SHEETS)
        several = options.sheet == ALL_SHEETS or sum(bool(year_in(n)) for n in book.sheets) > 1
        if several and not chosen and len(book.sheets) > 1:
            return
        names = [book.find(options.sheet or "")] if chosen else book.sheets
        for name in names if options.group_by else names[:_FIRST_SHEETS]:
            if (grid := book.grid(name)).rows:
                yield _from_grid(grid, book.sheets, options)
        return
    try:
        encoding, notes = encoding_of(io.BytesIO(content), upload.name, options)
        source = _from_text(upload, options, encoding)
    except (csv.Error, LookupError, UnicodeError, QuestionError):
        return  # the ordinary reader says what is wrong with it
    if source:
        source.notes = notes
        yield source
