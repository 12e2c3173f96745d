"""The report as a Word document, on A4 and with Word's own styles, so that it can be annexed."""

import io
from datetime import UTC, datetime
from itertools import count
from typing import Any

import docx
import numpy as np
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Inches, Pt, RGBColor

from forecasting.reporting.content import SHORT_TABLE, Bullet, Heading, Report, Table, printable
from forecasting.reporting.pictures import WIDTH, picture
from forecasting.views.chart import Chart

_MOST_COLUMNS = 9
_INK = RGBColor(0x0B, 0x3F, 0x6B)
_LONGEST_TITLE = 255  # characters that a document property can hold


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _blank(report: Report) -> Document:
    file = docx.Document()
    page = file.sections[0]
    styles = file.styles
    facts = file.core_properties
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2.2)
    styles["Normal"].font.name = "Arial"
    styles["Normal"].font.size = Pt(10)
    styles["Normal"].paragraph_format.space_after = Pt(6)
    styles["Normal"].paragraph_format.line_spacing = 1.05
    for name in ("Title", "Heading 1", "Heading 2", "Caption"):
        styles[name].font.color.rgb = _INK
    styles["Title"].font.size = Pt(22)
    styles["Footer"].font.size = Pt(8)
    styles["Title"].paragraph_format.space_after = Pt(4)
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["Caption"].paragraph_format.space_before = Pt(6)
    for name, after in (("Note", 4), ("Cell", 1)):
        style = styles.add_style(name, styles["Normal"].type)
        style.base_style = styles["Normal"]
        style.font.size = Pt(8)
        style.paragraph_format.space_after = Pt(after)
    facts.title = printable(report.project.name)[:_LONGEST_TITLE]
    facts.author = "Fiscast"
    facts.comments = ""
    facts.created = facts.modified = datetime.now(UTC)
    footer = page.footer.paragraphs[0]
    footer.text = printable(f"{report.stamp} · page ")
    footer._p.append(_element("fldSimple", instr="PAGE"))
    return file


def _grid(file: Document, rows: list[list[str]], numeric: list[bool]) -> None:
    """Columns are as wide as their contents need; a short table stays on one page."""
    needs = np.array(
        [
            max(1.2 * max(map(len, head.split() or [""])), min(max(map(len, cells)), 30)) + 3
            for head, *cells in zip(*rows, strict=True)
        ]
    )
    table = file.add_table(0, len(numeric), "Light List Accent 1")
    style = file.styles["Cell"]
    table.autofit = False
    for column, share in zip(table.columns, needs / needs.sum(), strict=True):
        column.width = Inches(WIDTH * share)
    for at, texts in enumerate(rows):
        row = table.add_row()
        properties = row._tr.get_or_add_trPr()
        properties.append(_element("cantSplit"))
        if at == 0:
            properties.append(_element("tblHeader"))
        for cell, text, right in zip(row.cells, texts, numeric, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style.style_id  # setting it by name takes ten times as long
            paragraph.add_run(printable(text)).bold = at == 0
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if right else None
            if at < 2 or at < len(rows) - 1 < SHORT_TABLE:
                paragraph.paragraph_format.keep_with_next = True
    file.add_paragraph(style="Cell")


def _table(file: Document, table: Table) -> None:
    """A table too wide for the page goes on below itself, with its first column repeated."""
    rows = [list(map(str, table.frame.columns)), *table.texts()]
    numeric = table.numeric
    for start in range(1, max(len(numeric), 2), _MOST_COLUMNS - 1):
        part = slice(start, start + _MOST_COLUMNS - 1)
        _grid(file, [[row[0], *row[part]] for row in rows], [numeric[0], *numeric[part]])


def document(report: Report) -> bytes:
    file = _blank(report)
    figures = count(1)
    tables = count(1)
    file.add_heading(printable(report.project.name), 0)
    file.add_paragraph(printable(f"Budget forecast report · {report.stamp}"), "Note")
    for number, section in enumerate(report.sections):
        heading = file.add_heading(section.title, 1)
        heading.paragraph_format.page_break_before = (
            number == 1 and report.sections[0].title == "Summary"
        )
        for block in section.blocks:
            if isinstance(block, Chart):
                file.paragraphs[-1].paragraph_format.keep_with_next = True  # its sentence
                file.add_paragraph(printable(f"Figure {next(figures)}. {block.title}"), "Caption")
                shape = file.add_picture(picture(block), Inches(WIDTH))
                shape._inline.docPr.set("descr", printable(block.title))
            elif isinstance(block, Table):
                if len(block.frame):
                    caption = f"Table {next(tables)}. {block.caption}"
                    file.add_paragraph(printable(caption), "Caption")
                    _table(file, block)
            elif isinstance(block, Heading):
                file.add_heading(printable(block.text), 2)
            elif isinstance(block, Bullet):
                file.add_paragraph(printable(block.text), "List Bullet")
            else:
                file.add_paragraph(printable(block.text), "Note" if block.small else None)
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()
