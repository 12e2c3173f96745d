"""A text table too long to hold as cells: its encoding, its first rows, and the rest by column."""

import codecs
import csv
import re
from collections.abc import Collection, Iterator, Sequence
from typing import IO, Any, NamedTuple

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template
from forecasting.reading.grids import text_files
from forecasting.reading.grids.upload import MOST_ITEM_BYTES
from forecasting.reading.options import Options

_BLOCK = 2**23  # bytes parsed at a time
_MOST_UNEVEN = 100_000  # rows of another length than the headings, which are split one by one


class TextLayout(NamedTuple):
    name: str
    encoding: str
    separator: str
    skipped: int  # rows down to the headings
    width: int


def encoding_of(file: IO[bytes], name: str, options: Options) -> tuple[str, list[str]]:
    """From the first block that is not UTF-8, with a note. The size is checked on the way."""
    encoding, notes, size = options.encoding, list[str](), 0
    while block := file.read(_BLOCK) + file.readline(_BLOCK):
        if not size and block.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = encoding or "utf-16"
        if (size := size + len(block)) > MOST_ITEM_BYTES:
            raise FiscastError(
                say(
                    "“{file}” unpacks to over {limit} MB, which is the limit. Download fewer "
                    "countries or indicators.",
                    file=name,
                    limit=MOST_ITEM_BYTES // 2**20,
                )
            )
        unmarked = block.removeprefix(codecs.BOM_UTF8)
        if not encoding and (notes := text_files.decode(unmarked, name, None)[1]):
            encoding = text_files.legacy_encoding(unmarked)
    return encoding or "utf-8", notes


def heading_row(rows: Sequence[Sequence[str]], share: float) -> int | None:
    """The first row that fills over this share of the fullest. Rows above it are titles."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    return next((at for at, count in enumerate(filled) if count > share * max(filled)), None)


def _refusal(error: Exception, layout: TextLayout) -> FiscastError:
    if isinstance(error, UnicodeError) or "UTF8" in str(error):
        return text_files.wrong_encoding(layout.name, layout.encoding)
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
    return FiscastError(say(text, file=layout.name, row=row[1] if row else ""))


def blocks(file: IO[bytes], layout: TextLayout, coded: Collection[int] = ()) -> Iterator[list[Any]]:
    """Some thousands of rows at a time: Arrow columns of text, then one of their rows in the file.

    The columns that are `coded` hold each distinct text once. Rows that are too short come last.
    """
    import pyarrow as pa
    from pyarrow import csv as arrow_csv

    uneven: dict[int, list[str]] = {}
    first, width = layout.skipped, layout.width

    def keep_aside(row: arrow_csv.InvalidRow) -> str:
        cells = next(csv.reader([row.text], delimiter=layout.separator), [])
        if any(cells[width:]) or len(uneven) > _MOST_UNEVEN:
            return "error"
        uneven[row.number - 1] = (cells + [""] * width)[:width]
        return "skip"

    category = pa.dictionary(pa.int32(), pa.string())
    types = {str(at): category if at in coded else pa.large_string() for at in range(width)}
    try:
        for batch in arrow_csv.open_csv(
            file,
            arrow_csv.ReadOptions(
                column_names=list(types),
                skip_rows=layout.skipped,
                encoding=layout.encoding,
                block_size=_BLOCK,
                use_threads=False,
            ),
            arrow_csv.ParseOptions(
                delimiter=layout.separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=keep_aside,
            ),
            arrow_csv.ConvertOptions(column_types=types),
        ):
            rows = np.arange(first, first + len(batch) + len(uneven), dtype=np.int64)
            rows = rows[~np.isin(rows, list(uneven))][: len(batch)]
            first = rows.max(initial=first - 1) + 1
            yield [*batch.columns, pa.array(rows)]
    except (pa.ArrowInvalid, UnicodeError) as error:
        raise _refusal(error, layout) from None
    texts = [[row[at] for row in uneven.values()] for at in range(width)]
    yield [*map(pa.array, texts, types.values()), pa.array(list(uneven), pa.int64())]
