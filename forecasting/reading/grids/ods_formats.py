"""The cell formats of the sheets of an OpenDocument spreadsheet."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from forecasting.reading.grids.cell_formats import MOST_COLUMNS, CellFormat, CellFormats
from forecasting.reading.grids.grid import MOST_CELLS, error_cell


def attribute(element: Element, name: str) -> str:
    """Its value, in whichever namespace. The last one wins, as extensions follow the standard."""
    values = [value for key, value in element.items() if key.rpartition("}")[2] == name]
    return values[-1] if values else ""


def _is_hidden(element: Element) -> bool:
    return attribute(element, "visibility") in ("collapse", "filter")


def _repeats(element: Element, what: str) -> int:
    return int(attribute(element, f"number-{what}-repeated") or 1)


def _formats(roots: list[Element]) -> dict[str, str]:
    """By cell style, Excel's code for a format that scales by thousands or adds a % as a label."""
    codes = {}
    for style in (each for root in roots for each in root.iterfind(".//{*}number-style")):
        number = style.find("{*}number")
        factor = attribute(number, "display-factor") if number is not None else ""
        label = "".join(text.text or "" for text in style.iterfind("{*}text"))
        commas = "," * (len(str(int(float(factor or 1)))) // 3)
        codes[attribute(style, "name")] = f'0{commas}"{label}"'
    return {
        attribute(style, "name"): codes.get(attribute(style, "data-style-name"), "")
        for root in roots
        for style in root.iterfind(".//{*}style")
    }


def _sheet_formats(table: Element, formats: dict[str, str]) -> CellFormats:
    cell_formats = CellFormats()
    defaults: list[str] = []
    for element in table.iterfind(".//{*}table-column"):
        count = min(_repeats(element, "columns"), MOST_COLUMNS - len(defaults))
        if _is_hidden(element):
            cell_formats.hidden_columns.update(range(len(defaults), len(defaults) + count))
        defaults += [attribute(element, "default-cell-style-name")] * count
    rows = range(0)
    for element in table.iterfind(".//{*}table-row"):
        rows = range(rows.stop, min(rows.stop + _repeats(element, "rows"), MOST_CELLS))
        columns = range(0)
        for cell in element:
            columns = range(columns.stop, columns.stop + _repeats(cell, "columns"))
            if not (kind := attribute(cell, "value-type")):
                continue
            if _is_hidden(element):
                cell_formats.hidden_rows.update(rows)
            name = attribute(cell, "style-name") or "".join(defaults[columns.start :][:1])
            style = CellFormat("0%" if kind == "percentage" else formats.get(name, ""))
            places = ((row, column) for row in rows for column in columns)
            if kind == "error":
                cell_formats.errors |= dict.fromkeys(places, error_cell("".join(cell.itertext())))
            elif style.matters:
                cell_formats.styles |= dict.fromkeys(places, style)
    return cell_formats


def ods_formats(archive: ZipFile) -> dict[str, CellFormats]:
    parts = [part for part in ("styles.xml", "content.xml") if part in archive.namelist()]
    roots = [ElementTree.fromstring(archive.read(part)) for part in parts]
    formats = _formats(roots)
    tables = roots[-1].iterfind(".//{*}spreadsheet/{*}table")
    return {attribute(table, "name"): _sheet_formats(table, formats) for table in tables}
