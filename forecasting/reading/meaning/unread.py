"""Rows of numbers that no series took, so that none is passed over in silence."""

from forecasting.core.phrases import say_counted
from forecasting.reading.grids.grid import column_letters
from forecasting.reading.questions import Question
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.raw_series import SheetTable

_MOST_ROWS = 5000  # a longer sheet is a list, whose skipped rows are named as they are found
_FEWEST_ROWS = 3  # fewer are column numbers, yearly totals or a footnote's figures
_UNREAD_SHARE = 0.25  # of the rows that were read; yearly totals among quarters come to no more


def unread_rows(tables: list[SheetTable]) -> list[Question]:
    questions = []
    for table in tables:
        grid = table.grid
        if grid.moved_from or len(grid.rows) > _MOST_ROWS:
            continue
        used = {row for raw in table.raw_series for _, row, _ in raw.places}
        unread = [
            at
            for at, row in enumerate(grid.rows)
            if at not in used and sum(is_amount(c) and not readings(c) for c in row) > 1
        ]
        if len(unread) >= max(_FEWEST_ROWS, _UNREAD_SHARE * len(used) + 1):
            last = f"{column_letters(len(grid.rows[0]) - 1)}{unread[-1] + 1}"
            text = say_counted(
                "{count} row of numbers was not read. If it is the table that you want, give its "
                "cells (--range).",
                "{count} rows of numbers were not read. If they are the table that you want, give "
                "its cells (--range).",
                len(unread),
            )
            questions.append(Question(text, f"{grid.address(unread[0], 0)}:{last}", stake=0))
    return questions
