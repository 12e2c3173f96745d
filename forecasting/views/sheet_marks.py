"""What the user can say of the selected part of a sheet, in plain words."""

from forecasting.core.phrases import say
from forecasting.core.roles import ROLE_TITLES
from forecasting.core.words import joined, listed
from forecasting.reading.grids.grid import column_letters
from forecasting.reading.line_plans import USES, LinePlan
from forecasting.reading.messages import column_name, in_quotes
from forecasting.reading.options import Options
from forecasting.reading.questions import Answer
from forecasting.views.sheet_views import ColouredSheet, Selection
from forecasting.views.words import labelled

_TABLE, _HEADINGS = say("The table to read"), say("Rows of headings")
_COLUMN_USES = {
    "period": say("Years, months or dates"),
    "label": say("The names or codes of the lines"),
    "amount": say("Amounts"),
    "kind": say("Says whether a row is an outturn, a budget or a forecast"),
    "ignore": say("Columns that are not to be read"),
}
_LINE_USES: dict[str, str] = {
    "revenue": say("Revenue"),
    "expenditure": say("Spending"),
    "financing": say("Financing: borrowing or repayment"),
    "memo": say("A memo item, kept out of totals"),
    "counted": say("Counted in totals"),
    "subtracted": say("Subtracted from its total"),
    "added": say("Added to its total"),
    "ignore": say("Lines that are not to be read"),
    **{str(role): title for role, title in ROLE_TITLES.items()},
    "driver": say("Another series of the economy"),
    "no-role": say("An ordinary line, with no special role"),
    "top": say("Not part of any other line"),
    "stock": say("A stock at the end of each period"),
    "flow": say("A flow during each period"),
    "rate": say("A rate or an index"),
    "negative": say("Printed with the opposite sign"),
    "annual-rate": say("Printed at an annual rate"),
    "inflation": say("Inflation, in per cent"),
    "previous-year-100": say("An index with the previous year as 100"),
    "as-printed": say("To be taken as printed"),
}


def _span(rows: list[int]) -> str:
    return "-".join(dict.fromkeys(str(row + 1) for row in (min(rows), max(rows))))


def selected(sheet: ColouredSheet, selection: Selection) -> str:
    """The selection in words: its lines, or else its place."""
    if names := sheet.lines_in(selection):
        return listed(map(in_quotes, names), 3)
    if selection.rows:
        return sheet.block(selection)
    return listed(column_name(column_letters(column)) for column in selection.columns)


def marks(sheet: ColouredSheet, selection: Selection) -> dict[str, Answer]:
    """By what is offered. Only what can apply to such a selection is."""
    rows, letters = list(selection.rows), list(map(column_letters, selection.columns))
    offered: dict[str, Answer] = {}
    if names := sheet.lines_in(selection):
        for use, title in _LINE_USES.items():
            plans = tuple(LinePlan(name=name, **USES[use]) for name in names)
            offered[title] = Answer(labelled(selected(sheet, selection), title), {"line": plans})
    if len(rows) > 1 and len(letters) != 1:
        block = sheet.block(selection)
        table: dict[str, Answer] = {_TABLE: Answer(labelled(block, _TABLE), {"range": block})}
        offered = table | offered
    if rows:
        span = _span(rows)
        offered[_HEADINGS] = Answer(labelled(_HEADINGS, span), {"heading_rows": span})
    for use, title in _COLUMN_USES.items() if letters else ():
        pairs = tuple(f"{letter}={use}" for letter in letters)
        label = labelled(listed(map(column_name, letters)), title)
        offered[title] = Answer(label, {"column": pairs})
    return offered


def _plan_in_words(plan: LinePlan) -> str:
    stated = plan.stated
    exact = [title for use, title in _LINE_USES.items() if USES[use] == stated]
    uses = exact or [t for use, t in _LINE_USES.items() if USES[use].items() <= stated.items()]
    if plan.parent:
        uses.append(say("Part of “{parent}”", parent=plan.parent))
    return joined(uses, "; ")


def marks_in(options: Options) -> list[Answer]:
    """What options say of columns and lines, as when they were remembered from an earlier file."""
    found = []
    for pair in options.column:
        column, _, use = pair.rpartition("=")
        label = labelled(column_name(column), _COLUMN_USES.get(use, use))
        found.append(Answer(label, {"column": (pair,)}))
    alike: dict[str, list[LinePlan]] = {}
    for plan in options.line:
        alike.setdefault(repr(plan.stated), []).append(plan)
    for plans in alike.values():
        names = listed((in_quotes(plan.name) for plan in plans), 3)
        found.append(Answer(labelled(names, _plan_in_words(plans[0])), {"line": tuple(plans)}))
    return found
