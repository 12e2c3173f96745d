"""Tables of events and official forecasts to fill in, with the project's lines. Not promised."""

import io
from typing import Literal, TypeAlias

import pandas as pd
import xlsxwriter

from forecasting.api.base import Base, document_in
from forecasting.core.events import KINDS
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, say_as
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


def template(project: Base, subject: TemplateKind) -> pd.DataFrame:
    """A row for each line. Forecasts are for the fiscal year of the line's next figure."""
    rows = []
    for line in document_in(project).lines:
        row = {"series": line.name}
        if subject == "official":
            series = line.series
            year = series.calendar.fiscal_year(series.end + 1)
            row["period"] = Calendar(1, series.calendar.fiscal_start).label(year)
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS[subject], dtype=str).fillna("")


def _workbook(table: pd.DataFrame, subject: TemplateKind) -> bytes:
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


def template_file(project: Base, subject: TemplateKind, kind: Literal["xlsx", "csv"]) -> bytes:
    table = template(project, subject)
    return csv_bytes(translated_list(table)) if kind == "csv" else _workbook(table, subject)
