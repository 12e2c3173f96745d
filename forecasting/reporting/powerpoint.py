"""The slides as a PowerPoint file, with its own layouts, and charts and tables that can be edited."""

import io
from datetime import UTC, datetime
from typing import Any

import pptx
from pptx.chart.data import CategoryChartData
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.util import Inches, Pt

from forecasting.core.words import shown
from forecasting.reporting.content import LONGEST_PROPERTY, Report, Table, printable
from forecasting.reporting.embedded_charts import embedded
from forecasting.views.chart import Chart
from forecasting.views.slides import Slide

_COVER, _CONTENT = 0, 1  # among the layouts of PowerPoint's plain template
_WIDTH, _HEIGHT, _MARGIN = 13.333, 7.5, 0.6  # inches
_INNER = _WIDTH - 2 * _MARGIN
_INK, _GREY, _AMBER = (
    RGBColor(0x0B, 0x3F, 0x6B),
    RGBColor(0x40, 0x4B, 0x57),
    RGBColor(0x8A, 0x5A, 0),
)
_LONG_MESSAGE = 100  # characters that fit in two lines of the usual size


def _place(shape: Any, top: float, height: float) -> None:
    shape.left, shape.top, shape.width, shape.height = map(Inches, (_MARGIN, top, _INNER, height))


def _write(shape: Any, text: str, size: int, colour: RGBColor, bold: bool = False) -> None:
    frame = shape.text_frame
    frame.text = printable(text)
    frame.word_wrap = True
    for paragraph in frame.paragraphs:
        paragraph.alignment = PP_ALIGN.LEFT
        plain = paragraph._p.get_or_add_pPr()
        plain.attrib.update({"marL": "0", "indent": "0"})
        plain.append(plain.makeelement(plain.tag.replace("pPr", "buNone"), {}))
        for run in paragraph.runs:
            run.font.size, run.font.bold, run.font.color.rgb = Pt(size), bold, colour


def _blank(report: Report) -> Any:
    deck = pptx.Presentation()
    deck.slide_width, deck.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
    for layout in list(deck.slide_layouts)[_CONTENT + 1 :]:
        deck.slide_layouts.remove(layout)
    places = {_COVER: [(2.3, 1.7), (4.1, 1.3)], _CONTENT: [(0.35, 1.1), (1.45, 0.8)]}
    for number, boxes in places.items():
        for holder, box in zip(deck.slide_layouts[number].placeholders, boxes, strict=False):
            _place(holder, *box)
    facts = deck.core_properties
    facts.title = printable(report.title)[:LONGEST_PROPERTY]
    facts.author = facts.last_modified_by = printable(report.project.cover.author) or "Fiscast"
    facts.comments = ""
    facts.language = report.language.tag
    facts.created = facts.modified = datetime.now(UTC)
    return deck


def _chart(page: Any, chart: Chart) -> None:
    """python-pptx makes the frame and its workbook, and ours then take their place."""
    stand_in: Any = CategoryChartData()
    stand_in.categories = [""]
    stand_in.add_series("", [0])
    frame = page.shapes.add_chart(XL_CHART_TYPE.LINE, 0, 0, 1, 1, stand_in)
    _place(frame, 2.25, 4.55)
    frame._element.nvGraphicFramePr.cNvPr.set("descr", printable(shown(chart.title)))
    native = embedded(chart, 16)
    space = frame.chart._chartSpace
    space[:] = [*parse_xml(native.xml), space.externalData]
    frame.chart.part.chart_workbook.update_from_xlsx_blob(native.workbook)


def _table(page: Any, table: Table) -> None:
    rows = [table.headings, *table.texts()]
    box = map(Inches, (_MARGIN, 2.1, _INNER, 0.55 * len(rows)))
    grid = page.shapes.add_table(len(rows), len(rows[0]), *box).table
    for at, column in enumerate(grid.columns):
        column.width = Inches(3 if at == 0 else (_INNER - 3) / (len(rows[0]) - 1))
    for row, texts in zip(grid.rows, rows, strict=True):
        for cell, text, numeric in zip(row.cells, texts, table.numeric, strict=True):
            cell.text, cell.vertical_anchor = printable(text), MSO_ANCHOR.MIDDLE
            paragraph = cell.text_frame.paragraphs[0]
            paragraph.alignment = PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT
            for run in paragraph.runs:
                run.font.size = Pt(18)


def _slide(deck: Any, slide: Slide, footer: str, commentary: str) -> None:
    page = deck.slides.add_slide(deck.slide_layouts[_CONTENT])
    title, detail = page.placeholders
    message = shown(slide.message)
    _write(title, message, 28 if len(message) <= _LONG_MESSAGE else 22, _INK, True)
    if slide.detail:
        _write(detail, slide.detail, 18, _GREY)
    else:
        detail._element.getparent().remove(detail._element)
    if isinstance(slide.shows, Chart):
        _chart(page, slide.shows)
    else:
        _table(page, Table.by_year("", slide.shows))
    for text, top, size, colour in ((slide.warning, 6.7, 12, _AMBER), (footer, 7.1, 10, _GREY)):
        if text:
            _place(box := page.shapes.add_textbox(0, 0, 1, 1), top, 0.35)
            _write(box, text, size, colour)
    if commentary:
        page.notes_slide.notes_text_frame.text = printable(commentary)


def _declare_language(deck: Any, tag: str) -> None:
    """PowerPoint checks the spelling of each run by its own language, and of new text by the deck's."""
    notes = [page.notes_slide for page in deck.slides if page.has_notes_slide]
    for page in (*deck.slides, *notes):
        for run in page.element.xpath(".//a:r"):
            run.get_or_add_rPr().set("lang", tag)
    for default in deck.element.xpath(".//a:defPPr/a:defRPr"):
        default.set("lang", tag)


def presentation(report: Report, slides: list[Slide]) -> bytes:
    """The team's commentary on a section is in the notes of its slides."""
    deck = _blank(report)
    cover = deck.slides.add_slide(deck.slide_layouts[_COVER])
    _write(cover.placeholders[0], report.title, 40, _INK, True)
    _write(cover.placeholders[1], report.byline, 20, _GREY)
    if report.notice:
        _place(box := cover.shapes.add_textbox(0, 0, 1, 1), 6.7, 0.35)
        _write(box, report.notice, 12, _GREY)
    if logo := report.project.cover.picture:
        cover.shapes.add_picture(io.BytesIO(logo), Inches(_MARGIN), Inches(0.6), height=Inches(1.1))
    for number, slide in enumerate(slides, 2):
        own = report.project.sections.get(slide.section)
        footer = f"{number} · {shown(slide.topic)} · {report.stamp}"
        _slide(deck, slide, footer, own.commentary if own else "")
    _declare_language(deck, report.language.tag)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()
