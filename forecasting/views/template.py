"""A workbook to fill in, for those who would rather start from one."""

import io

import xlsxwriter

_SHEETS: dict[str, tuple[str, list[str], list[list[object]]]] = {
    "Figures": (
        "Outturns: one row per period (2024, 2023/24, 2024-Q3 or 2024-07), one column per line.",
        ["Period", "VAT", "Income tax", "Wages"],
        [
            [year, 100 + 7 * n + n % 3, 80 + 4 * n - n % 2, 150 + 9 * n]
            for n, year in enumerate(range(2018, 2025))
        ],
    ),
    "Official forecasts": (
        "Forecasts as they were published, with the month in which each was made.",
        ["series", "period", "value", "made", "forecaster"],
        [["VAT", 2023, 131, "2022-10", "Ministry"], ["VAT", 2024, 146, "2023-10", "Ministry"]],
    ),
    "Events": (
        "Special events. Leave a past event's amount blank to have it estimated.",
        ["series", "period", "kind", "end", "amount", "label", "policy"],
        [["VAT", 2026, "step", "", 12, "Rate rise", "yes"]],
    ),
}


def template_workbook() -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        for name, (advice, columns, rows) in _SHEETS.items():
            sheet = book.add_worksheet(name)
            sheet.write_column(
                0, 0, [advice, "These figures are made up. Replace them with yours."]
            )
            sheet.write_row(3, 0, columns, heading)
            for number, row in enumerate(rows, 4):
                sheet.write_row(number, 0, row)
            sheet.set_column(0, len(columns), 16)
            sheet.freeze_panes(4, 0)
    return file.getvalue()
