"""What the headings around a row of periods say: the kind of figure, or that it is no period's."""

import re
from collections import Counter
from itertools import permutations

from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import column_letters
from forecasting.reading.meaning.roles import is_role, role_in, role_words
from forecasting.reading.messages import some_of, with_text
from forecasting.reading.questions import Answer, Question
from forecasting.reading.tables.amounts import rough_amount
from forecasting.reading.tables.axis import Axis
from forecasting.reading.tables.period_labels import PeriodLabel
from forecasting.reading.tables.period_words import names_change
from forecasting.reading.tables.raw_series import SheetTable
from forecasting.reading.tables.view import OrientedGrid

_MOST_COMPARED = 12  # columns; a wider table is no comparison of one period with another
_LONGEST_BAND = 4  # words; more make a title


def bands(view: OrientedGrid, axis: Axis, rows: list[int]) -> list[int]:
    """The rows of text just above the periods."""
    top = min(axis.columns)
    found = []
    for at in range(top - 1, max(top - 4, -1), -1):
        if view.holds_figures(at, rows) and 2 * sum(bool(view.text(at, r)) for r in rows) > len(
            rows
        ):
            break
        found.append(at)
    return [at for at in found if at in (view.stated.heading_rows or found)]


def mark_kinds(view: OrientedGrid, axis: Axis, rows: list[int]) -> None:
    """A band such as "Outturn" or "Forecast" covers the periods up to the next one, or its end."""
    for at in bands(view, axis, rows):
        said: dict[int, str] = {}
        text = ""
        for row in rows:
            merged = view.text(*view.anchor(at, row))
            said[row] = merged or text
            text = said[row] if view.anchor(at, row) == (at, row) else ""
        texts = set(said.values())
        if len(texts) < 2 or any(len(text.split()) > _LONGEST_BAND for text in texts):
            continue
        if not all(is_role(text) or role_in(text) for text in texts - {""}):
            continue
        for row, text in said.items():
            if text and not (label := axis.period_labels[row]).words:
                kind = words.fold(words.unmarked(text)) if is_role(text) else role_words(text)
                axis.period_labels[row] = label._replace(words=kind)


def _is_worked_out(view: OrientedGrid, row: int, rows: list[int], figures: list[int]) -> bool:
    """Whether a column is the change, as an amount or in per cent, between two before it."""
    before = [other for other in rows if other < row]
    for pair in permutations(before, 2) if len(rows) <= _MOST_COMPARED else ():
        cells = ([rough_amount(view.columns[at][r]) for r in (row, *pair)] for at in figures[:30])
        lines = [(own, new, old) for own, new, old in cells if own and new and old]
        if len(lines) > 2 and (
            all(abs(new - old - own) <= 0.01 * abs(own) for own, new, old in lines)
            or all(abs(100 * (new / old - 1) - own) <= 0.06 for own, new, old in lines)
        ):
            return True
    return False


def _is_to_date(label: PeriodLabel, months: set[int]) -> bool:
    """Whether a run of months ends in one that the table gives, and is no quarter's total."""
    of_run = label.per_year == 12 and label.months > 1 and label.period in months
    return of_run and (label.words == "cumulative" or label.period - 1 not in months)


def without_comparisons(
    view: OrientedGrid, axis: Axis, rows: list[int], figures: list[int], table: SheetTable
) -> list[int]:
    """The columns without the changes and sums to date that repeat another column's period."""
    labels = axis.period_labels
    counts = Counter(labels[row][:3] for row in rows)
    months = {s.period for row in rows if (s := labels[row]).per_year == 12 and not s.months}
    heading_rows = [*bands(view, axis, rows), *range(min(axis.columns), figures[0])]

    def compares(row: int) -> bool:
        said = [words.fold(view.text(*view.anchor(at, row))) for at in heading_rows]
        return (
            _is_to_date(labels[row], months)
            or any(re.fullmatch(r"\d{4} ?-", text) for text in said)  # "2022-" above "2026"
            or any(names_change(text) or words.YEAR_TO_DATE.search(text) for text in said)
            or (not any(map(role_in, said)) and _is_worked_out(view, row, rows, figures))
        )

    repeated = [row for row in rows if counts[labels[row][:3]] > 1]
    extra = [row for row in repeated if row not in view.used_as("amount") and compares(row)]
    plain = {labels[row][:3] for row in rows if row not in extra}
    if extra := [row for row in extra if labels[row][:3] in plain]:
        at = max(axis.columns)
        cells = some_of(extra, lambda row: with_text(view.address(at, row), view.text(at, row)))
        table.notes.append(say("Skipped, as changes or sums to date: {cells}.", cells=cells))
    return [row for row in rows if row not in extra]


def name_unknown_kinds(view: OrientedGrid, axis: Axis, table: SheetTable) -> None:
    """After the years headed as outturns, a heading in other words is likely a plan of some kind."""
    labels = axis.period_labels
    outturns = [row for row, label in labels.items() if role_in(label.words) == "outturn"]
    usual = {"", *(axis.rests.get(row) for row in outturns)}
    for row, rest in axis.rests.items() if outturns else ():
        later = labels[row].period >= max(labels[other].period for other in outturns)
        if later and rest not in usual and not labels[row].words:
            labels[row] = labels[row]._replace(words=f"{rest} forecast".lower())
            axis.rests[row] = ""
            at = axis.columns[0]
            leave = {"column": (f"{column_letters(row)}=ignore",)}
            table.questions.append(
                Question(
                    say(
                        "“{heading}” was read as an official forecast. If it is an outturn, add "
                        "“Actual” to the heading.",
                        heading=view.text(at, row),
                    ),
                    view.address(at, row),
                    (Answer(say("An official forecast"), {}), Answer(say("Leave it out"), leave)),
                )
            )


def repeats_years(view: OrientedGrid, axis: Axis, at: int, rows: list[int]) -> bool:
    """Whether a row gives the years again, perhaps in another calendar."""
    texts = {row: view.text(at, row) for row in rows}
    if len(rows) < 2 or not all(re.fullmatch(r"[12]\d{3}", text) for text in texts.values()):
        return False
    lags = {int(text) - (axis.period_labels[row].year or 0) for row, text in texts.items()}
    labelled = any(view.text(at, row) for row in range(rows[0]))
    return len(lags) == 1 and (not labelled or (len(rows) > 2 and abs(lags.pop()) <= 1))
