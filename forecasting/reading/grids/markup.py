"""Web pages and Excel 2003 XML, which many systems export under the name of a workbook."""

import email
import re
from contextlib import suppress
from datetime import date
from html.parser import HTMLParser
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.reading.grids.cell_formats import MOST_COLUMNS, CellFormat, CellFormats, show
from forecasting.reading.grids.grid import (
    Cell,
    Grid,
    Merge,
    check_cells,
    error_cell,
    nowhere,
    trimmed,
)
from forecasting.reading.grids.ods_formats import attribute
from forecasting.reading.grids.text_files import decode
from forecasting.reading.options import Options

_OPENING = 4096  # bytes in which a file says what it is
_MARKUP = re.compile(
    rb"(?i)\s*(<(\?xml|!doctype|!--|(html|head|body|meta|style|table|div|h\d|p|(ss:)?workbook)[\s>])"
    rb"|mime-version:)"
)
_CHARSET = re.compile(rb"""(?i)(?:charset|encoding)=["']?([\w-]+)""")
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")
_UNSEEN = ("script", "style", "title", "sup")  # a raised footnote mark would join the figure
_BLOCKS = ("br", "p", "div", "caption", "h1", "h2", "h3", "h4")


class _Sheet:
    """Cells put in their places, within the limit on size."""

    has_addresses = True

    def __init__(self) -> None:
        self.rows: list[list[Cell]] = []
        self.merges: list[Merge] = []
        self.cell_formats = CellFormats()
        self.width = 0

    def put(self, area: Merge, cell: Cell) -> None:
        self.width = max(self.width, area.right + 1)
        check_cells(self.width * max(area.bottom + 1, len(self.rows)))
        self.rows += [[] for _ in range(area.top + 1 - len(self.rows))]
        row = self.rows[area.top]
        row += [""] * (area.left + 1 - len(row))
        row[area.left] = cell
        if (area.top, area.left) != (area.bottom, area.right):
            self.merges.append(area)

    def grid(self, name: str, notes: list[str], options: Options) -> Grid:
        rows = list(map(trimmed, self.rows))
        width = max(map(len, rows), default=0)
        merges = [
            area._replace(bottom=min(area.bottom, len(rows) - 1), right=min(area.right, width - 1))
            for area in self.merges
            if area.left < width
        ]
        moved_from = None if self.has_addresses else nowhere
        grid = Grid(name, rows, merges, notes=list(notes), moved_from=moved_from)
        return show(grid, self.cell_formats, options)


class _Table(_Sheet):
    """An HTML table while it is being read. Closing tags are optional there."""

    has_addresses = False

    def __init__(self, titles: list[str]) -> None:
        super().__init__()
        self.rows = [[title] for title in titles]
        self.row = len(titles) - 1
        self.column = 0
        self.taken_until: dict[int, int] = {}  # by column, the last row of a cell from above
        self.open_cell: Merge | None = None
        self.text: list[str] = []

    def close_cell(self) -> None:
        text = re.sub(r"[ \t\r\n]+", " ", "".join(self.text)).strip(" ").replace("\xa0", " ")
        if self.open_cell:
            self.put(self.open_cell, text)
        elif text.strip():  # a caption
            self.row += 1
            self.put(Merge(self.row, 0, self.row, 0), text)
        self.open_cell, self.text = None, []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.close_cell()
        hidden = "hidden" in attributes or _HIDDEN.search(attributes.get("style", ""))
        if tag == "tr" or self.row < 0:
            self.row, self.column = self.row + 1, 0
            self.cell_formats.hidden_rows.update([self.row] if hidden else [])
        if tag == "tr":
            return
        while self.taken_until.get(self.column, -1) >= self.row:
            self.column += 1
        down, across = (
            min(max(int(span), 1), MOST_COLUMNS) if span.isdecimal() else 1
            for span in (attributes.get("rowspan", ""), attributes.get("colspan", ""))
        )
        area = Merge(self.row, self.column, self.row + down - 1, self.column + across - 1)
        self.taken_until |= dict.fromkeys(range(area.left, area.right + 1), area.bottom)
        self.open_cell, self.column = area, area.right + 1


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open_tables: list[_Table] = []
        self.above: list[str] = []  # the text since the last table, which may give the unit
        self.unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self.unseen = True
        elif tag == "table":
            titles = [line.strip() for line in "".join(self.above).split("\r") if line.strip()]
            self.above = []
            self.tables.append(_Table(titles))
            self.open_tables.append(self.tables[-1])
        elif tag in ("tr", "td", "th") and self.open_tables:
            self.unseen = False
            self.open_tables[-1].start(tag, {name: value or "" for name, value in attrs})
        elif tag in _BLOCKS:
            self.handle_data("\r")

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self.unseen = False
        elif tag == "table" and self.open_tables:
            self.open_tables.pop().close_cell()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            (self.open_tables[-1].text if self.open_tables else self.above).append(data)


def _web_sheets(text: str) -> dict[str, _Sheet]:
    page = _Page()
    page.feed(" ".join(text.splitlines()))
    page.close()
    for table in page.open_tables:
        table.close_cell()
    return {f"Table {number}": table for number, table in enumerate(page.tables, 1)}


def _xml_value(data: Element) -> Cell:
    text = "".join(data.itertext())
    kind = attribute(data, "Type")
    with suppress(ValueError):
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return date.fromisoformat(text[:10])
    return error_cell(text) if kind == "Error" else text


def _place(element: Element, following: int) -> int:
    return max(int(attribute(element, "Index") or 0) - 1, following)


def _xml_sheet(worksheet: Element, styles: dict[str, CellFormat]) -> _Sheet:
    sheet = _Sheet()
    column_styles: dict[int, str] = {}
    column = row = 0
    for element in worksheet.iterfind("{*}Table/{*}Column"):
        first = _place(element, column)
        column = min(first + int(attribute(element, "Span") or 0) + 1, MOST_COLUMNS)
        column_styles |= dict.fromkeys(range(first, column), attribute(element, "StyleID"))
        if attribute(element, "Hidden") == "1":
            sheet.cell_formats.hidden_columns.update(range(first, column))
    for element in worksheet.iterfind("{*}Table/{*}Row"):
        row, column = _place(element, row), 0
        if attribute(element, "Hidden") == "1":
            sheet.cell_formats.hidden_rows.add(row)
        for cell in element.iterfind("{*}Cell"):
            column = _place(cell, column)
            down, across = (int(attribute(cell, f"Merge{way}") or 0) for way in ("Down", "Across"))
            if (data := cell.find("{*}Data")) is not None:
                sheet.put(Merge(row, column, row + down, column + across), _xml_value(data))
                name = attribute(cell, "StyleID") or attribute(element, "StyleID")
                if style := styles.get(name or column_styles.get(column, "")):
                    sheet.cell_formats.styles[row, column] = style
            column += across + 1
        row += int(attribute(element, "Span") or 0) + 1
    return sheet


def _xml_sheets(text: str, name: str) -> dict[str, _Sheet]:
    if "<!DOCTYPE" in text:
        raise FiscastError(
            say("“{file}” defines its own XML entities. Save it from Excel as xlsx.", file=name)
        )
    root = ElementTree.fromstring(text.lstrip())
    styles: dict[str, CellFormat] = {}
    for element in root.iterfind("{*}Styles/{*}Style"):
        style = styles.get(attribute(element, "Parent"), CellFormat())
        for part in element:
            if code := attribute(part, "Format"):
                style = style._replace(number_format="0%" if code == "Percent" else code)
            if (indent := attribute(part, "Indent")) and attribute(part, "Horizontal") != "Right":
                style = style._replace(indent=int(indent))
        styles[attribute(element, "ID")] = style
    sheets = root.iterfind("{*}Worksheet")
    return {attribute(sheet, "Name"): _xml_sheet(sheet, styles) for sheet in sheets}


def _opening(content: bytes) -> bytes:
    return content[:_OPENING].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")


def is_markup(content: bytes) -> bool:
    return bool(_MARKUP.match(_opening(content)))


def markup_grids(content: bytes, name: str, options: Options) -> dict[str, Grid]:
    """Nothing that the file links to is fetched, and no script in it is run."""
    if _opening(content).lstrip().lower().startswith(b"mime-version:"):
        parts = email.message_from_bytes(content.lstrip(b"\xef\xbb\xbf \r\n")).walk()
        pages = (p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html")
        content = b"".join(page for page in pages if isinstance(page, bytes))
    text, notes = decode(content, name, options.encoding)
    if notes and (declared := _CHARSET.search(content[:_OPENING])):
        with suppress(UnicodeError, LookupError):
            text, notes = content.decode(declared[1].decode()), []
    is_workbook = re.search(r"<(\w+:)?Workbook\s", text[:_OPENING])
    sheets = _xml_sheets(text, name) if is_workbook else _web_sheets(text)
    if not sheets:
        raise FiscastError(
            say(
                "“{file}” is a web page or XML without a table. Open it in Excel and save it as "
                "xlsx.",
                file=name,
            )
        )
    check_cells(sum(sheet.width * len(sheet.rows) for sheet in sheets.values()), name)
    return {title: sheet.grid(title, notes, options) for title, sheet in sheets.items()}
