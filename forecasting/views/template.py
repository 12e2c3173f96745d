"""Files to fill in: a workbook to start a project from, and lists with a project's lines."""

import io
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

import pandas as pd
import xlsxwriter

from forecasting.core.events import KINDS
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, say_as, tr, tr_as
from forecasting.project.document import Document
from forecasting.reading.own_files.lists import code_words, headings
from forecasting.views.downloads import csv_bytes, translated_list
from forecasting.views.sheet_names import sheet_name

TemplateKind: TypeAlias = Literal["official", "events"]

COLUMNS: dict[TemplateKind, list[str]] = {
    "official": ["series", "period", "value", "made", "forecaster"],
    "events": ["series", "period", "kind", "end", "amount", "label", "policy"],
}
TITLES = {"official": say_as("forecasts", "Official"), "events": say("Events")}
_NAME_WIDTH = 44  # in characters, enough for most lines of a budget
_OTHER_WIDTH = 14
_LONGEST_CHOICES = 255  # characters in a cell's list, which is Excel's limit


class _TemplateSheet(NamedTuple):
    title: str
    advice: str
    columns: list[str]
    rows: list[list[object]]


def _list(title: str, advice: str, columns: list[str], rows: list[list[object]]) -> _TemplateSheet:
    table = translated_list(pd.DataFrame(rows, columns=columns))
    return _TemplateSheet(title, advice, list(table.columns), table.to_numpy().tolist())


def _sheets() -> Iterator[_TemplateSheet]:
    vat, ministry = tr("VAT"), tr("Ministry")
    yield _TemplateSheet(
        tr_as("the data", "Figures"),
        tr(
            "Outturns: one row per period (2024, 2023/24, 2024-Q3 or 2024-07), one column per line."
        ),
        [tr("Period"), vat, tr("Income tax"), tr("Wages")],
        [
            [year, 100 + 7 * n + n % 3, 80 + 4 * n - n % 2, 150 + 9 * n]
            for n, year in enumerate(range(2018, 2025))
        ],
    )
    yield _list(
        tr("Official forecasts"),
        tr("Forecasts as they were published, with the month in which each was made."),
        COLUMNS["official"],
        [[vat, 2023, 131, "2022-10", ministry], [vat, 2024, 146, "2023-10", ministry]],
    )
    yield _list(
        tr("Events"),
        tr("Special events. Leave a past event's amount blank to have it estimated."),
        COLUMNS["events"],
        [[vat, 2026, "step", "", 12, tr("Rate rise"), "yes"]],
    )


def template_workbook() -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        for title, advice, columns, rows in _sheets():
            sheet = book.add_worksheet(sheet_name(title, book.sheetnames))
            sheet.write_column(
                0, 0, [advice, tr("These figures are made up. Replace them with yours.")]
            )
            sheet.write_row(3, 0, columns, heading)
            for number, row in enumerate(rows, 4):
                sheet.write_row(number, 0, row)
            sheet.set_column(0, len(columns), 16)
            sheet.freeze_panes(4, 0)
    return file.getvalue()


def _blank_rows(project: Document, subject: TemplateKind) -> pd.DataFrame:
    """A row for each line. Forecasts are for the fiscal year of the line's next figure."""
    rows = []
    for line in project.lines:
        row = {"series": line.name}
        if subject == "official":
            series = line.series
            year = series.calendar.fiscal_year(series.end + 1)
            row["period"] = Calendar(1, series.calendar.fiscal_start).label(year)
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS[subject], dtype=str).fillna("")


def _list_workbook(table: pd.DataFrame, subject: TemplateKind) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(sheet_name(TITLES[subject]))
        text = book.add_format({"num_format": "@"})  # or Excel turns 2010/11 into a date
        bold = book.add_format({"bold": True})
        names = COLUMNS[subject]
        for column, (name, heading) in enumerate(zip(names, headings(names), strict=True)):
            width = _NAME_WIDTH if name == "series" else _OTHER_WIDTH
            sheet.set_column(column, column, width, None if name in ("value", "amount") else text)
            sheet.write_string(0, column, heading, bold)
            for row, cell in enumerate(table[name], 1):
                if cell:
                    sheet.write_string(row, column, cell, text)
            if name == "kind":
                words = code_words(names, name)
                kinds = [words.get(kind, kind) for kind in KINDS]
                is_too_long = len(",".join(kinds)) > _LONGEST_CHOICES
                choices = {"validate": "list", "source": list(KINDS) if is_too_long else kinds}
                sheet.data_validation(1, column, len(table) + 1, column, choices)
        sheet.freeze_panes(1, 1)
    return file.getvalue()


def template_file(project: Document, subject: TemplateKind, kind: Literal["xlsx", "csv"]) -> bytes:
    """A list of official forecasts or events to fill in, with a row for each line."""
    table = _blank_rows(project, subject)
    return csv_bytes(translated_list(table)) if kind == "csv" else _list_workbook(table, subject)
