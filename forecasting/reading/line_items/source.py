"""The first rows of a file, cheaply, and all its rows by column when they are wanted."""

import codecs
import csv
import io
import re
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template
from forecasting.reading.grids import text_files
from forecasting.reading.grids.books import WORKBOOK_MARKS, open_book
from forecasting.reading.grids.grid import Grid, column_letters, text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import ALL_SHEETS, Options
from forecasting.reading.tables.period_labels import year_in

SAMPLE_ROWS = 500  # from which the columns are told apart
_SAMPLE_BYTES = 2**18
_PREAMBLE = 30  # rows among which the headings are looked for
_BLOCK = 2**23  # bytes parsed at a time
_MOST_UNEVEN = 100_000  # rows of another length than the headings, which are split one by one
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
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows[first : first + _PREAMBLE]]
    return first + next(at for at, count in enumerate(filled) if count >= 0.75 * max(filled))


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


def _frame(rows: list[list[str]], headings: list[str], amounts: Collection[str]) -> pd.DataFrame:
    width = len(headings)
    padded = [row[:width] + [""] * (width - len(row)) for row in rows]
    frame = pd.DataFrame(padded, columns=headings, dtype="str")
    return frame.astype({name: "category" for name in headings if name not in amounts})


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
        return _frame(rows, headings, amounts).set_axis(range(top + 1, len(grid.rows)))

    notes = [*grid.notes, *grid.warnings]
    return ItemFile(headings, sample, titles, load, grid.name, sheets, notes, not grid.moved_from)


def _encoding(content: bytes, options: Options) -> tuple[str, list[str]]:
    """The encoding, from the first block that is not plain ASCII, and any note on it."""
    if options.encoding or content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return options.encoding or "utf-16", []
    blocks = (content[at : at + _SAMPLE_BYTES] for at in range(0, len(content), _SAMPLE_BYTES))
    block = next((block for block in blocks if not block.isascii()), b"")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(block.lstrip(bytes(range(0x80, 0xC0))))
    except UnicodeError:
        name = text_files.legacy_encoding(block)
        return name, [
            say(
                "The text is not valid UTF-8 and was read as {encoding}. If names look wrong, set "
                "the encoding.",
                encoding=name,
            )
        ]
    return "utf-8", []


def _from_text(upload: Upload, options: Options, encoding: str) -> ItemFile | None:
    text = upload.content[:_SAMPLE_BYTES].decode(encoding, "replace").lstrip("\ufeff")
    if len(upload.content) > _SAMPLE_BYTES:
        text = text[: max(text.rfind("\n"), text.rfind("\r"))]
    text, declared = text_files.declared_separator(text)
    given = "\t" if options.separator in ("tab", "\\t") else options.separator
    separator = given if given and len(given) == 1 else declared or text_files.separator_of(text)
    if len(separator) > 1 or separator in '"\r\n' or "\0" in text:
        return None
    rows = list(islice(text_files.split(text, separator), SAMPLE_ROWS + (options.skip_rows or 0)))
    if len(rows) < 2:
        return None
    top = _heading_row(rows, options)
    headings, sample, titles = _head(rows, top)

    def load(amounts: Collection[str]) -> pd.DataFrame:
        return _columns(upload, encoding, separator, top + 1, headings, amounts)

    return ItemFile(headings, sample, titles, load)


def _columns(
    upload: Upload,
    encoding: str,
    separator: str,
    skipped: int,
    headings: list[str],
    amounts: Collection[str],
) -> pd.DataFrame:
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    uneven: dict[int, list[str]] = {}

    def keep_aside(row: arrow_csv.InvalidRow) -> str:
        cells = next(csv.reader([row.text], delimiter=separator), [])
        if any(cells[len(headings) :]) or len(uneven) > _MOST_UNEVEN:
            return "error"
        uneven[row.number - 1] = cells
        return "skip"

    coded = pa.dictionary(pa.int32(), pa.string())
    try:
        table = arrow_csv.open_csv(
            pa.BufferReader(upload.content),
            arrow_csv.ReadOptions(
                column_names=headings,
                skip_rows=skipped,
                encoding=encoding,
                block_size=_BLOCK,
                use_threads=False,
            ),
            arrow_csv.ParseOptions(
                delimiter=separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=keep_aside,
            ),
            arrow_csv.ConvertOptions(
                column_types={n: pa.large_string() if n in amounts else coded for n in headings}
            ),
        ).read_all()
    except (pa.ArrowInvalid, UnicodeError) as error:
        if isinstance(error, UnicodeError) or "UTF8" in str(error):
            raise text_files.wrong_encoding(upload.name, encoding) from None
        if row := re.search(r"Row #(\d+)", str(error)):
            text = template(
                "“{file}”, row {row}, does not have one cell for each heading. If a number or a "
                "name there contains the separator, put it in quotes."
            )
        else:
            text = template(
                "“{file}” does not have one cell for each heading. If a number or a name there "
                "contains the separator, put it in quotes."
            )
        raise FiscastError(say(text, file=upload.name, row=row[1] if row else "")) from None
    rows = text_files.rows_from(skipped, len(table), uneven)
    if uneven:
        rows = np.append(rows, list(uneven))
        rest = _frame(list(uneven.values()), headings, headings)
        table = pa.concat_tables([table, pa.table(dict(rest.items())).cast(table.schema)])
    columns = dict(zip(headings, table.columns, strict=True))
    del table  # so that each column is freed as soon as it is converted
    converted = {}
    for name in headings:
        converted[name] = columns.pop(name).to_pandas()
        pa.default_memory_pool().release_unused()
    items = pd.DataFrame(converted, copy=False).set_axis(rows)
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
    encoding, notes = _encoding(content, options)
    try:
        source = _from_text(upload, options, encoding)
    except (csv.Error, LookupError, UnicodeError):
        return  # the ordinary reader says what is wrong with it
    if source:
        source.notes = notes
        yield source
