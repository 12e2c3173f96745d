"""The report as an Excel workbook: figures are numbers at full precision, and text is only text."""

import io
import math
from functools import cache
from numbers import Real
from typing import Any

import xlsxwriter

from forecasting.core.words import decimals_for
from forecasting.reporting import data_sheets, excel_charts
from forecasting.reporting.content import Block, Bullet, Heading, Report, Table, printable
from forecasting.views.briefing import Briefing
from forecasting.views.chart import Chart

_FIRST = 38  # the first column's width
_OTHER = 13  # that of the others
_SPAN = 8  # columns that a paragraph spans
_LINE = 15  # points in a row
_PAGE = 66  # rows on a printed page
_INK = "#0B3F6B"


class _Book:
    def __init__(self, file: io.BytesIO) -> None:
        self.book = xlsxwriter.Workbook(file, {"in_memory": True})
        self.charts = excel_charts.Charts(self.book)
        self.style = cache(lambda **looks: self.book.add_format(looks))

    def sheet(self, name: str, width: int = _OTHER) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_column(0, 0, _FIRST)
        sheet.set_column(1, 60, width)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        return sheet

    def cell(self, sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
        if isinstance(value, Real):
            if math.isfinite(value):
                sheet.write_number(row, column, value, style)
        elif isinstance(value, str) and value:
            # XlsxWriter would take text that starts with <r> and ends with </r> for its own markup.
            padding = " " if value.endswith("</r>") else ""
            sheet.write_string(row, column, printable(value) + padding, style)

    def amounts(self, places: int) -> Any:
        decimals = "." + "0" * min(places, 8) if places else ""
        return self.style(num_format=f"#,##0{decimals}")

    def table(self, sheet: Any, row: int, table: Table, wrap: bool = False) -> int:
        """Write the table from `row` on, and return the row after it."""
        self.cell(sheet, row, 0, table.caption, self.style(bold=True, font_color=_INK))
        row += bool(table.caption)
        head = {"bold": True, "bottom": 1, "bg_color": "#E8EEF5", "text_wrap": True}
        for at, numeric in enumerate(table.numeric):
            align = self.style(**head, align="right" if numeric else "left")
            self.cell(sheet, row, at, str(table.frame.columns[at]), align)
            plain = self.style(align="left", text_wrap=wrap and at < len(table.numeric) - 1)
            for number, value in enumerate(table.frame.iloc[:, at].tolist()):
                style = self.amounts(table.decimals_in(number)[at]) if numeric else plain
                self.cell(sheet, row + 1 + number, at, value, style)
        return row + 1 + len(table.frame)

    def data(self, name: str, table: Table) -> None:
        sheet = self.sheet(name, 16)
        top = self.table(sheet, 0, table) - len(table.frame)
        sheet.freeze_panes(top, 1)
        sheet.autofilter(top - 1, 0, top - 1 + len(table.frame), table.frame.shape[1] - 1)

    def block(self, sheet: Any, row: int, block: Block) -> int:
        if isinstance(block, Table):
            return self.table(sheet, row + 1, block, wrap=True) + 1 if len(block.frame) else row
        if isinstance(block, Chart):
            sheet.insert_chart(row, 0, self.charts.add(block), {"y_offset": 6})
            return row + excel_charts.HEIGHT // 20 + 1
        if isinstance(block, Heading):
            self.cell(sheet, row + 1, 0, block.text, self.style(bold=True, size=12, color=_INK))
            return row + 2
        text = f"• {block.text}" if isinstance(block, Bullet) else block.text
        style = self.style(text_wrap=True, valign="top")
        sheet.merge_range(row, 0, row, _SPAN - 1, "", style)
        self.cell(sheet, row, 0, text, style)
        sheet.set_row(row, 4 + _LINE * math.ceil(len(text) / (_FIRST + _OTHER * (_SPAN - 1))))
        return row + 1

    def page(self, name: str, report: Report, blocks: list[Block], width: int = _OTHER) -> Any:
        sheet = self.sheet(name, width)
        row = 3
        sheet.hide_gridlines(2)
        title = self.style(bold=True, size=15, color=_INK)
        self.cell(sheet, 0, 0, f"{report.project.name}: {name}", title)
        self.cell(sheet, 1, 0, report.stamp, self.style(color="#55616E"))
        breaks = [0]
        for block in blocks:  # in print, no chart is cut in two
            top = row
            row = self.block(sheet, row, block)
            if row - breaks[-1] > _PAGE:
                breaks.append(top)
        sheet.set_h_pagebreaks(breaks[1:])
        return sheet

    def chart_data(self) -> None:
        sheet = self.sheet(excel_charts.SHEET)
        for row, cells in enumerate(self.charts.cells):
            style = self.amounts(decimals_for(c for c in cells if isinstance(c, float)))
            for column, value in enumerate(cells):
                self.cell(sheet, row, column, value, style)


def workbook(report: Report, briefing: Briefing) -> bytes:
    """The figures are the first sheet, which is the one that the reader takes by default."""
    file = io.BytesIO()
    project = report.project
    book = _Book(file)
    book.book.set_properties(
        {"title": printable(project.name), "comments": printable(report.stamp)}
    )
    book.data("Figures", data_sheets.figures(project))
    pages = [book.page(section.title, report, section.blocks) for section in report.sections]
    pages[0].activate()
    for name, table in (data_sheets.results(briefing) | data_sheets.inputs(project)).items():
        book.data(name, table)
    book.page("Settings", report, [*data_sheets.settings(project, report.settings)], 26)
    book.chart_data()
    book.book.close()
    return file.getvalue()
