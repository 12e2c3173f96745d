import io

import openpyxl

from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.options import Options


def upload(content):
    return Upload("table.csv", content.encode() if isinstance(content, str) else content)


def read(content, **options):
    return read_figures(upload(content), Options.of(**options))


def figures(content, **options):
    return {
        item.name: {item.calendar.code(period): value for period, value in item.figures.items()}
        for item in read(content, **options).series
    }


def workbook(sheets, merges=(), cells=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    for span in merges:
        sheet.merge_cells(span)
    for address, value in (cells or {}).items():
        sheet[address] = value
    book.save(file)
    return file.getvalue()
