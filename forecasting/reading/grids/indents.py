"""The indents that an xlsx sheet keeps in its cell styles, which show a hierarchy."""

import re
from xml.etree import ElementTree
from zipfile import ZipFile

from forecasting.reading.grids.workbook_checks import column_number

_STYLES = "xl/styles.xml"
_TEXT_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\bt="(?:s|str|inlineStr)"[^>]*>')
_STYLE = re.compile(rb'\bs="(\d{1,9})"')
_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"')


def indented_styles(archive: ZipFile) -> dict[int, int]:
    """The indent of each style that has one from the left, by the style's number."""
    xml = archive.read(_STYLES) if _STYLES in archive.namelist() else b""
    if b"indent=" not in xml:
        return {}
    indents = {}
    for number, style in enumerate(ElementTree.fromstring(xml).iterfind("{*}cellXfs/{*}xf")):
        alignment = style.find("{*}alignment")
        if alignment is not None and alignment.get("horizontal") != "right":
            indent = alignment.get("indent", "")
            if indent.isdecimal() and int(indent):
                indents[number] = int(indent)
    return indents


def cell_indents(archive: ZipFile, part: str, styles: dict[int, int]) -> dict[tuple[int, int], int]:
    """The indent of each indented text of a sheet, by row and column."""
    if not styles:
        return {}
    indents = {}
    for tag in _TEXT_CELL.findall(archive.read(part)):
        style = _STYLE.search(tag)
        if style and int(style[1]) in styles and (place := _PLACE.search(tag)):
            indents[int(place[2]) - 1, column_number(place[1]) - 1] = styles[int(style[1])]
    return indents
