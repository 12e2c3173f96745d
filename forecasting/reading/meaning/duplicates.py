"""What to tell the user about two figures for one period."""

from forecasting.core.phrases import say
from forecasting.core.words import joined
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import column_letters, text_of
from forecasting.reading.messages import as_written, in_quotes
from forecasting.reading.options import QuestionError
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.raw_series import RawSeries

_HEADING_ROWS = 30  # in which a column's heading is looked for


def _differing_columns(raw: RawSeries, one: int, other: int) -> list[str]:
    """The headings of the other columns in which the two figures' rows differ, labels first."""
    grid, row, column = raw.places[one]
    other_grid, other_row, other_column = raw.places[other]
    if grid is not other_grid or row == other_row:
        return []
    top = min(place[1] for place in raw.places if place[0] is grid)
    above = grid.rows[:top][:_HEADING_ROWS]
    found = []
    for at, (cell, twin) in enumerate(zip(grid.rows[row], grid.rows[other_row], strict=False)):
        dates = not is_amount(cell) and readings(cell) and readings(twin)
        if cell != twin and at not in (column, other_column) and not dates:
            heads = (text_of(line[at]) for line in reversed(above) if not is_amount(line[at]))
            heading = next(filter(None, heads), column_letters(at))
            amount = is_amount(cell) and not words.CODE.search(words.fold(heading))
            found.append((amount, heading))
    return [heading for _, heading in sorted(found, key=lambda pair: pair[0])]


def duplicate_question(
    raw: RawSeries, name: str, period: str, one: int, other: int, addable: bool
) -> QuestionError:
    """Adding up is offered only for different amounts on rows that nothing else tells apart."""
    clash = say(
        "“{series}” has two figures for {period}, in {cell} and {other_cell}.",
        series=name,
        period=period,
        cell=raw.address(one),
        other_cell=raw.address(other),
    )
    field = "duplicates"
    if columns := _differing_columns(raw, one, other):
        field = "column"
        remedy = say(
            "Their rows also differ in {columns}. If that tells lines apart, make it a label "
            '(--column "{column}=label"), group by it (--group-by "{column}"), or read only some '
            'rows (--keep "{column}=VALUE"). Otherwise remove the wrong row.',
            columns=list(map(in_quotes, columns)),
            column=as_written(columns[0]),
        )
    elif raw.values[one] == raw.values[other]:
        remedy = say("They are the same. If it is a repeat, count it once (--duplicates first).")
    elif addable and raw.places[one][2] == raw.places[other][2]:
        remedy = say(
            "If one replaces the other, say which holds (--duplicates first or last). Only if they "
            "are separate payments, add them up (--duplicates sum)."
        )
    else:
        remedy = say("Remove one, or say which holds (--duplicates first or last).")
    return QuestionError(joined([clash, remedy]), field)
