"""The cell formats of an xlsx sheet (ECMA-376, part 1, section 18)."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

from forecasting.reading.grids.cell_formats import (
    BUILT_IN_FORMATS,
    MOST_COLUMNS,
    CellFormat,
    CellFormats,
)
from forecasting.reading.grids.workbook_checks import column_number, scan_xlsx

_STYLES = "xl/styles.xml"
_ROW = re.compile(rb"<(?:\w+:)?row(?=[\s/>])([^>]*)>")
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s/>])([^>]*)>")
_COLUMN = re.compile(rb"<(?:\w+:)?col\s([^>]*)>")
_HIDDEN = re.compile(rb"""\b(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0+)?["'])""")
_LETTERS = re.compile(rb"\br=.([A-Z]{1,3})")
_NUMBERS = {
    name: re.compile(rb"\b%b=.(\d{1,9})" % name.encode()) for name in ("r", "s", "min", "max")
}


def _number(name: str, attributes: bytes, otherwise: int) -> int:
    match = _NUMBERS[name].search(attributes)
    return int(match[1]) if match else otherwise


def _styles(archive: ZipFile) -> dict[int, CellFormat]:
    """Those that matter to the reader, by their numbers."""
    if _STYLES not in archive.namelist():
        return {}
    root = ElementTree.fromstring(archive.read(_STYLES))
    formats = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    for custom in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[custom.get("numFmtId", "")] = custom.get("formatCode", "")
    styles = {}
    for number, element in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        alignment = element.find("{*}alignment")
        indent = ""
        if alignment is not None and alignment.get("horizontal") != "right":
            indent = alignment.get("indent", "")
        code = formats.get(element.get("numFmtId", ""), "")
        styles[number] = CellFormat(code, int(indent) if indent.isdecimal() else 0)
    return {number: style for number, style in styles.items() if style.matters}


def xlsx_formats(archive: ZipFile, part: str, sheet: str) -> CellFormats:
    """A row or cell that does not state its place follows the one before it."""
    cell_formats = CellFormats(errors=scan_xlsx(archive, part, sheet))
    xml = archive.read(part)
    for tag in filter(_HIDDEN.search, _COLUMN.findall(xml)):
        last = min(_number("max", tag, 0), MOST_COLUMNS)
        cell_formats.hidden_columns.update(range(max(_number("min", tag, 1) - 1, 0), last))
    row = 0
    for tag in _ROW.findall(xml):
        row = _number("r", tag, row + 1)
        if _HIDDEN.search(tag):
            cell_formats.hidden_rows.add(row - 1)
    styles = _styles(archive)
    row = column = 0
    for match in _ROW_OR_CELL.finditer(xml) if styles else ():
        kind, tag = match.groups()
        if kind == b"row":
            row, column = _number("r", tag, row + 1), 0
            continue
        letters = _LETTERS.search(tag)
        column = column_number(letters[1]) if letters else column + 1
        if not tag.endswith(b"/") and (style := styles.get(_number("s", tag, 0))):
            cell_formats.styles[row - 1, column - 1] = style
    return cell_formats
