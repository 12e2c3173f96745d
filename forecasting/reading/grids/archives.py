"""Tables that arrive packed, as zip or gzip."""

import gzip
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, cast
from zipfile import ZipFile

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_counted
from forecasting.reading.grids.grid import MOST_CELLS
from forecasting.reading.grids.upload import MOST_BYTES, Upload

_TABLE = re.compile(r"(?i)[^.].*\.(csv|tsv|txt|xlsx?|xlsm|ods|dta)")
_ABOUT_THE_DATA = re.compile(r"(?i)meta[ _-]?data|read[ _-]?me|licen[cs]e|codebook")
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}
_MOST_TABLES = 200
_OPENING = 2**18  # bytes: some hundreds of rows, even of a wide table
_LARGE = MOST_CELLS  # bytes; a smaller text cannot have too many cells


@dataclass
class LargeText:
    name: str
    open: Callable[[], IO[bytes]]
    opening: bytes  # its first lines
    others: list[str]  # the smaller tables of its archive


def _within_limit(file: IO[bytes] | gzip.GzipFile, name: str) -> Upload:
    content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise FiscastError(
            say(
                "“{file}” unpacks to over {limit} MB, which is the limit. Split it.",
                file=name,
                limit=MOST_BYTES // 2**20,
            )
        )
    return Upload(name, content)


def _tables(archive: ZipFile) -> dict[str, str]:
    """Their names by their paths, apart from files that describe the data."""
    names = {path: PurePosixPath(path).name for path in archive.namelist()}
    tables = {path: name for path, name in names.items() if _TABLE.fullmatch(name)}
    return {path: n for path, n in tables.items() if not _ABOUT_THE_DATA.search(n)} or tables


def large_text(upload: Upload) -> LargeText | None:
    """A large text table, or the largest in an archive, to be read without unpacking it whole."""
    content = upload.content
    name = upload.name.removesuffix(".gz")
    tables: dict[str, str] = {}
    archive = ZipFile(io.BytesIO(content)) if content.startswith(b"PK\3\4") else None
    if archive:
        if _WORKBOOK_PARTS & set(archive.namelist()) or not (tables := _tables(archive)):
            return None
        path = max(tables, key=lambda path: archive.getinfo(path).file_size)
        name = tables.pop(path)

    def opened() -> IO[bytes]:
        if archive:
            return archive.open(path)
        file = io.BytesIO(content)
        return cast(IO[bytes], gzip.open(file)) if content.startswith(b"\x1f\x8b") else file

    with opened() as file:
        start = file.read(_LARGE + 1)
    opening = start[:_OPENING].rpartition(b"\n")[0]
    is_plain = b"\0" not in opening and opening.lstrip(b"\xef\xbb\xbf \r\n")[:1] not in b"<{"
    if len(start) <= _LARGE or not is_plain or upload.is_pdf:
        return None
    return LargeText(name, opened, opening, list(tables.values()))


def members(upload: Upload) -> list[Upload]:
    """The tables in an archive, apart from files that describe them. Other files are unchanged."""
    if upload.content.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(upload.content)) as packed:
            return [_within_limit(packed, upload.name.removesuffix(".gz"))]
    if not upload.content.startswith(b"PK\3\4"):
        return [upload]
    archive = ZipFile(io.BytesIO(upload.content))
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return [upload]
    tables = _tables(archive)
    size = sum(archive.getinfo(path).file_size for path in tables)
    if not 0 < len(tables) <= _MOST_TABLES or (len(tables) > 1 and size > MOST_BYTES):
        raise FiscastError(
            say_counted(
                "“{file}” is an archive of {count} table, not a spreadsheet. Unpack it, and give "
                "the file that you need.",
                "“{file}” is an archive of {count} tables, not a spreadsheet. Unpack it, and give "
                "the file that you need.",
                len(tables),
                file=upload.name,
            )
        )
    distinct = len(set(tables.values())) == len(tables)
    return [
        _within_limit(archive.open(path), name if distinct else path)
        for path, name in sorted(tables.items())
    ]


def unpacked(upload: Upload) -> Upload:
    """The table in an archive that holds only one. Other files are unchanged."""
    first, *others = members(upload)
    return upload if others else first
