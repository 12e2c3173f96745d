"""A workbook to fill in, for those who would rather start from one."""

import io
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
import xlsxwriter

from forecasting.core.phrases import tr, tr_as
from forecasting.views.downloads import translated_list
from forecasting.views.sheet_names import sheet_name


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
        ["series", "period", "value", "made", "forecaster"],
        [[vat, 2023, 131, "2022-10", ministry], [vat, 2024, 146, "2023-10", ministry]],
    )
    yield _list(
        tr("Events"),
        tr("Special events. Leave a past event's amount blank to have it estimated."),
        ["series", "period", "kind", "end", "amount", "label", "policy"],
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
