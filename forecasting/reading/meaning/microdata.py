"""Tax records: one row per taxpayer under a row of headings. No message quotes a record."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
import pandas as pd

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say, say_counted
from forecasting.reading.grids.books import WORKBOOK_MARKS, open_book
from forecasting.reading.grids.grid import Cell, column_letters, text_of
from forecasting.reading.grids.long_text import heading_row
from forecasting.reading.grids.text_files import declared_separator, decode, separator_of, split
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_missing, written
from forecasting.reading.tables.decimal_marks import JUDGED, decimal_mark
from forecasting.reading.vocabulary import fold

MOST_RECORDS = 3_000_000
_SPARE = "\0"  # heads a column past the last, which a stray separator would fill
_OPENING = 50  # rows searched for the headings
_BLANKS = ("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "<NA>", "None")
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|totaux|sum)( general)?:?")


def _headings(rows: Sequence[Sequence[Cell]], name: str) -> tuple[int, list[str]]:
    """The first row that spans most of the table, and its texts. Rows above it are titles."""
    texts = [list(map(text_of, row)) for row in rows[:_OPENING]]
    if (top := heading_row(texts, 0.5)) is None:
        raise FiscastError(
            say("“{file}” is empty. Check that it was saved or exported in full.", file=name)
        )
    headings = [text or f"Column {column_letters(at)}" for at, text in enumerate(texts[top])]
    for at, heading in enumerate(headings):
        if (first := headings.index(heading)) != at:
            raise FiscastError(
                say(
                    "“{file}”, row {row}: columns {column} and {other_column} have the same "
                    "heading. Rename one.",
                    file=name,
                    row=str(top + 1),
                    column=column_letters(first),
                    other_column=column_letters(at),
                )
            )
    return top, headings


def _misshapen(text: str, separator: str, name: str, top: int, width: int) -> FiscastError:
    """Find the row that pandas stumbled on."""
    number = 0
    with suppress(csv.Error):
        for number, row in enumerate(split(text, separator, strict=True), 1):
            if number > top and len(row) > width:
                return FiscastError(
                    say(
                        "“{file}”, row {row}, has more cells than there are headings. If a number "
                        "or a name there contains the separator, put it in quotes.",
                        file=name,
                        row=number,
                    )
                )
    return FiscastError(
        say(
            "“{file}”, row {row}: a quotation mark is never closed. Correct it.",
            file=name,
            row=number + 1,
        )
    )


def _from_text(upload: Upload) -> pd.DataFrame:
    text = decode(upload.content, upload.name, None)[0]
    text, separator = declared_separator(text.lstrip("\ufeff").rstrip("\x1a\0"))
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_RECORDS:
        raise FiscastError(
            say(
                "“{file}” has over {limit} records. Use a weighted sample.",
                file=upload.name,
                limit=MOST_RECORDS,
            )
        )
    separator = separator or separator_of(text)
    if separator == "  ":
        text = re.sub(r"(?<=\S) {2,}(?=\S)", "\t", text)
        separator = "\t"
    first, *others = text[:10_000].strip().split("\n")[:_OPENING]
    if separator not in first and all(written(line) for line in others):
        separator = ";"  # a single column, whose commas and spaces belong to its amounts
    elif separator == " " and not any(" " in line.strip() for line in others):
        separator = ";"
    opening: list[list[str]] = []
    with suppress(csv.Error):
        opening.extend(islice(split(text[:1_000_000], separator), _OPENING))
    top, headings = _headings(opening, upload.name)
    try:
        table = pd.read_csv(
            io.StringIO(text),
            sep=separator,
            names=[*headings, _SPARE],
            skiprows=top + 1,
            # Outside comma-separated files a point may group thousands, so `amounts` decides.
            dtype=None if separator == "," else str,
            keep_default_na=False,
            na_values=_BLANKS,
            low_memory=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
        # pandas takes still more cells in the first row for an index.
        if table.pop(_SPARE).notna().any() or not table.index.identical(pd.RangeIndex(len(table))):
            raise ValueError
    except ValueError:
        raise _misshapen(text, separator, upload.name, top, len(headings)) from None
    table.index += top
    last = text[text.rfind("\n") + 1 :]
    whole = all(len(row) >= len(headings) for row in opening[top:-1] if row)
    if whole and 0 < last.count(separator) < len(headings) - 1 and '"' not in last:
        raise FiscastError(
            say(
                "“{file}” stops in the middle of row {row}. Export it again, or remove that row.",
                file=upload.name,
                row=int(table.index[-1] + 2),
            )
        )
    return table


def _from_book(upload: Upload) -> pd.DataFrame:
    book = open_book(upload, Options())
    rows = book.grid(book.sheets[0]).rows
    top, headings = _headings(rows, upload.name)
    table = pd.DataFrame(rows[top + 1 :], index=range(top, len(rows) - 1), columns=headings)
    return table.replace("", None)


def _is_remark(row: pd.Series) -> bool:
    """Words alone in the first column, as a source line under the table is."""
    first = row.iloc[0]
    worded = isinstance(first, str) and re.search(r"[^\W\d]:|[^\W\d] .*[^\W\d]", first)
    return bool(worded) and len(row) > 2 and bool(row.iloc[1:].isna().all())


def read_records(upload: Upload) -> pd.DataFrame:
    """Text files go straight to pandas, as they may be larger than the limit on cells allows.

    A record's index is its row in the file, less two.
    """
    named_as_text = upload.name.lower().endswith((".csv", ".tsv", ".txt"))
    is_text = named_as_text and not upload.content.startswith(WORKBOOK_MARKS)
    table = (_from_text if is_text else _from_book)(upload).dropna(how="all")
    while len(table) and _is_remark(table.iloc[-1]):
        table = table.iloc[:-1]
    if table.empty:
        raise FiscastError(
            say("“{file}” needs one row of headings, then one row per taxpayer.", file=upload.name)
        )
    if _TOTAL.fullmatch(fold(str(table.iloc[-1].dropna().iloc[0]))):
        raise FiscastError(
            say(
                "“{file}”, row {row}, looks like a total, and would be taxed as a record. Remove "
                "it, or rename it if it is a taxpayer.",
                file=upload.name,
                row=int(table.index[-1] + 2),
            )
        )
    return table


def column_of(table: pd.DataFrame, name: str) -> pd.Series:
    if name not in table:
        raise unknown("There is no column “{name}”.", name, table.columns)
    return table[name]


def refuse_rows(table: pd.DataFrame, bad: np.ndarray, problem: str) -> None:
    """`problem` is a phrase without its full stop."""
    if not bad.any():
        return
    rows = table.index[bad] + 2
    if len(rows) == 1:
        raise FiscastError(say("Row {row}: {problem}.", row=int(rows[0]), problem=problem))
    raise FiscastError(
        say_counted(
            "Row {row} and {count} more: {problem}.",
            "Row {row} and {count} more: {problem}.",
            len(rows) - 1,
            row=int(rows[0]),
            problem=problem,
        )
    )


def _is_nil(cell: Cell) -> bool:
    """`#N/A` is a look-up that failed, which says nothing about the taxpayer's amount."""
    return is_missing(cell) and "#" not in str(cell)


def amounts(table: pd.DataFrame, name: str) -> Floats:
    """A column as numbers; a blank is NaN. The table must tell the decimal mark."""
    column = column_of(table, name)
    if column.dtype.kind in "biuf":
        values = column.to_numpy(float)
    else:
        codes, cells = pd.factorize(column)
        read = [
            written(cell)
            if isinstance(cell, str)
            else written(f"{cell:.10f}")
            if isinstance(cell, float)
            else None
            for cell in cells
        ]
        unreadable = [
            amount is None and not _is_nil(cell) for amount, cell in zip(read, cells, strict=True)
        ]
        refuse_rows(
            table,
            np.array([*unreadable, False])[codes],
            say(
                "“{column}” does not hold a number. Correct the cell, or leave it blank for nil",
                column=name,
            ),
        )
        point, comma = (
            np.array([*((amount[at] if amount else None) for amount in read), None], float)
            for at in (0, 1)
        )
        doubtful = np.abs(point - comma) > 0
        if doubtful.any():
            mark = decimal_mark([list(table), *table.head(JUDGED).to_numpy().tolist()], cells)
            refuse_rows(
                table,
                doubtful[codes] & (not mark),
                say(
                    "“{column}” may have a decimal or a thousands mark. Save it without thousands "
                    "marks",
                    column=name,
                ),
            )
            point, comma = (point, comma) if mark == "." else (comma, point)
        values = np.where(np.isnan(point), comma, point)[codes]
    refuse_rows(
        table,
        np.abs(values) > 1e30,
        say("“{column}” is too large to be an amount. Correct the cell", column=name),
    )
    return values
