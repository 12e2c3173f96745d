"""Tables that arrive packed, as zip or gzip."""

import gzip
import io
import re
from pathlib import PurePosixPath
from typing import IO
from zipfile import ZipFile

from forecasting.core.errors import FiscastError
from forecasting.reading.grids.upload import MOST_BYTES, Upload

_TABLE = re.compile(r"(?i)[^.].*\.(csv|tsv|txt|xlsx?|xlsm|ods|dta)")
_ABOUT_THE_DATA = re.compile(r"(?i)meta[ _-]?data|read[ _-]?me|licen[cs]e|codebook")
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}


def _within_limit(file: IO[bytes] | gzip.GzipFile, name: str) -> Upload:
    content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise FiscastError(
            f"“{name}” unpacks to over {MOST_BYTES // 2**20} MB, which is the limit. Split it."
        )
    return Upload(name, content)


def unpacked(upload: Upload) -> Upload:
    """The one table in an archive, apart from files that describe it. Other files are unchanged."""
    if upload.content.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(upload.content)) as packed:
            return _within_limit(packed, upload.name.removesuffix(".gz"))
    if not upload.content.startswith(b"PK\3\4"):
        return upload
    archive = ZipFile(io.BytesIO(upload.content))
    if _WORKBOOK_PARTS & set(archive.namelist()):
        return upload
    names = {path: PurePosixPath(path).name for path in archive.namelist()}
    tables = [path for path, name in names.items() if _TABLE.fullmatch(name)]
    tables = [path for path in tables if not _ABOUT_THE_DATA.search(names[path])] or tables
    if len(tables) != 1:
        raise FiscastError(
            f"“{upload.name}” is an archive of {len(tables)} tables, not a spreadsheet. "
            "Unpack it, and give the file that you need."
        )
    with archive.open(tables[0]) as member:
        return _within_limit(member, names[tables[0]])
