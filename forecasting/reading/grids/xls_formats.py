"""The cell formats of the sheets of an xls workbook, by Microsoft's [MS-CFB] and [MS-XLS]."""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from forecasting.reading.grids.cell_formats import BUILT_IN_FORMATS, CellFormat, CellFormats
from forecasting.reading.grids.grid import error_cell

_BEGIN, _END, _SHEET, _FORMAT, _STYLE = 0x809, 0x0A, 0x85, 0x41E, 0xE0
_ROW, _COLUMNS, _NUMBERS, _FORMULA, _ERROR = 0x208, 0x7D, 0xBD, 0x06, 0x205
_CELLS = (0x203, 0x27E, 0xFD, 0x204, _FORMULA)  # numbers and texts
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}  # fmt: skip
_EXCEL_97 = 0x600  # earlier versions have one byte a letter, and no indents
_RIGHT_ALIGNED = 3
_SMALL_STREAM = 4096  # shorter streams are kept in small sectors, inside the root's stream
_SMALL_SECTOR = 64


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in iter_unpack("<I", data[: len(data) // 4 * 4])]


def _chain(data: bytes, size: int, following: list[int], sector: int) -> bytes:
    parts = {}
    while sector < len(following) and sector not in parts:
        parts[sector] = data[sector * size : (sector + 1) * size]
        sector = following[sector]
    return b"".join(parts.values())


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more, more_count = unpack_from("<7I", content, 48)
    body = content[size:]
    sectors = len(body) // size + 1
    listed = _numbers(content[76:512])
    for _ in range(min(more_count, sectors // (size // 4) + 1)):
        *further, more = _numbers(body[more * size : (more + 1) * size]) or [more]
        listed += further
    following = _numbers(b"".join(body[at * size : (at + 1) * size] for at in listed[:sectors]))
    entries = _chain(body, size, following, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): at
        for at in reversed(range(0, len(entries), 128))
    }
    start, length = unpack_from("<II", entries, (streams.get("workbook") or streams["book"]) + 116)
    if length >= _SMALL_STREAM:
        return _chain(body, size, following, start)[:length]
    root = _chain(body, size, following, unpack_from("<I", entries, 116)[0])
    following = _numbers(_chain(body, size, following, small_table))
    return _chain(root, _SMALL_SECTOR, following, start)[:length]


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins at `at`, without any chart inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _sheet_formats(stream: bytes, start: int, styles: dict[int, CellFormat]) -> CellFormats:
    cell_formats = CellFormats()
    for kind, data in _records(stream, start):
        if kind not in (_ROW, _COLUMNS, _NUMBERS, _ERROR, *_CELLS):
            continue
        row, column, number = unpack_from("<3H", data)
        if kind == _ROW:
            cell_formats.hidden_rows.update([row] if data[12] & 0x20 else [])
        elif kind == _COLUMNS:
            first, last, width = row, column, number
            cell_formats.hidden_columns.update(
                range(first, last + 1) if data[8] & 1 or not width else []
            )
        elif kind == _NUMBERS:
            for at, (number, _) in enumerate(iter_unpack("<HI", data[4:-2]), column):
                if number in styles:
                    cell_formats.styles[row, at] = styles[number]
        elif kind == _ERROR and data[7]:
            cell_formats.errors[row, column] = error_cell(_ERRORS.get(data[6], "#VALUE!"))
        elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
            cell_formats.errors[row, column] = error_cell(_ERRORS.get(data[8], "#VALUE!"))
        elif number in styles:
            cell_formats.styles[row, column] = styles[number]
    return cell_formats


def xls_formats(content: bytes, sheet: int) -> CellFormats:
    """`sheet` is its place among all the workbook's sheets, from 0."""
    stream = _workbook_stream(content)
    modern = unpack_from("<H", stream, 4)[0] >= _EXCEL_97
    formats = dict(BUILT_IN_FORMATS)
    described = []
    starts = []
    for kind, data in _records(stream, 0):
        if kind == _FORMAT:
            encoding = "utf-16-le" if modern and data[4] & 1 else "latin-1"
            code = data[5 if modern else 3 :].decode(encoding, "replace")
            formats[unpack_from("<H", data)[0]] = code
        elif kind == _STYLE:
            indent = data[8] & 15 if modern and data[6] & 7 != _RIGHT_ALIGNED else 0
            described.append((unpack_from("<H", data, 2)[0], indent))
        elif kind == _SHEET:
            starts.append(unpack_from("<I", data)[0])
    styles = [CellFormat(formats.get(number, ""), indent) for number, indent in described]
    return _sheet_formats(stream, starts[sheet], {n: s for n, s in enumerate(styles) if s.matters})
