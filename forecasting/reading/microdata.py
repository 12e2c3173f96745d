"""Tax records: one row per taxpayer under a row of headings. No message quotes a record."""

import io
import warnings

import numpy as np
import pandas as pd

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, unknown
from forecasting.reading.amounts import is_missing, written
from forecasting.reading.books import open_book
from forecasting.reading.grid import text_of
from forecasting.reading.options import Options
from forecasting.reading.text_files import decode, separator_of
from forecasting.reading.upload import Upload

MOST_RECORDS = 3_000_000


def read_records(upload: Upload) -> pd.DataFrame:
    """Text files go straight to pandas, as they may be larger than the limit on cells allows."""
    if upload.name.lower().endswith((".csv", ".tsv", ".txt")):
        text = decode(upload.content, upload.name, None)[0]
        if text.count("\n") > MOST_RECORDS:
            raise FiscastError(
                f"“{upload.name}” has over {MOST_RECORDS:,} records. Use a weighted sample."
            )
        separator = separator_of(text)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", pd.errors.ParserWarning)
                # Outside comma-separated files a point may group thousands, so `amounts` decides.
                kinds = None if separator == "," else str
                table = pd.read_csv(
                    io.StringIO(text),
                    sep=separator[0],
                    dtype=kinds,
                    index_col=False,
                    low_memory=False,
                    skip_blank_lines=False,
                )
        except (ValueError, pd.errors.ParserWarning):
            raise FiscastError(
                f"“{upload.name}” needs one row of headings, then rows with as many cells each."
            ) from None
    else:
        book = open_book(upload, Options())
        rows = book.grid(book.sheets[0]).rows or [[]]
        table = pd.DataFrame(rows[1:], columns=list(map(text_of, rows[0]))).replace("", None)
    table = table.rename(columns=lambda name: str(name).strip()).dropna(how="all")
    if table.empty or table.columns.duplicated().any():
        raise FiscastError(
            f"“{upload.name}” needs one row of distinct headings, then one row per taxpayer."
        )
    return table


def column_of(table: pd.DataFrame, name: str) -> pd.Series:
    if name not in table:
        raise unknown("column", name, table.columns)
    return table[name]


def refuse_rows(table: pd.DataFrame, bad: np.ndarray, problem: str) -> None:
    if bad.any():
        rows = table.index[bad] + 2
        more = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
        raise FiscastError(f"Row {rows[0]:,}{more}: {problem}.")


def amounts(table: pd.DataFrame, name: str) -> Floats:
    """A column as numbers; a blank is NaN. Its own cells must tell the decimal mark, or else the other columns'."""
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
            found is None and not is_missing(cell) for found, cell in zip(read, cells, strict=True)
        ]
        refuse_rows(
            table, np.array([*unreadable, False])[codes], f"“{name}” does not hold a number"
        )
        point, comma = (
            np.array([*((found[at] if found else None) for found in read), None], float)
            for at in (0, 1)
        )
        doubtful = np.abs(point - comma) > 0
        if doubtful.any():
            sample = [
                found
                for cell in table.head(500).to_numpy().ravel()
                if isinstance(cell, str) and (found := written(cell))
            ]
            votes = sum(
                (found.comma is None) - (found.point is None)
                for found in (*filter(None, read), *sample)
            )
            refuse_rows(
                table,
                doubtful[codes] & (votes == 0),
                f"“{name}” may have a decimal or a thousands mark. Save it without thousands marks",
            )
            point, comma = (point, comma) if votes > 0 else (comma, point)
        values = np.where(np.isnan(point), comma, point)[codes]
    refuse_rows(table, np.abs(values) > 1e30, f"“{name}” is too large to be an amount")
    return values
