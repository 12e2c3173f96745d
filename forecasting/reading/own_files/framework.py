"""The Budget page's table, once it is in English. Its indents and its own rows state the tree."""

import re
from itertools import dropwhile, takewhile

from forecasting.core.phrases import say
from forecasting.core.series import Side
from forecasting.core.words import REMAINDER
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Cell, Grid, text_of
from forecasting.reading.meaning.naming import unguarded
from forecasting.reading.messages import some_quoted
from forecasting.reading.own_files import by_year
from forecasting.reading.tables.raw_series import RawSeries, SheetTable

_YEAR = re.compile(rf"\d{{4}}(?:\W\d\d)? (?:{'|'.join(by_year.STATUSES)})")
_SIDES: dict[str, Side] = {
    "Revenue": "revenue",
    "Revenue and grants": "revenue",
    "Expenditure": "expenditure",
    "Net financing": "financing",
}
_WORKED_OUT = {  # by depth
    (0, "Primary balance"), (0, "Overall balance"), (0, "Net financing"),
    (1, "of which grants"), (1, "of which interest"),
    (1, "Grants, included above"), (1, "Interest, included above"),
}  # fmt: skip
_ROLES = {
    "Debt": "debt",
    "GDP": "gdp",
    "Population": "population",
    "Exchange rate": "exchange-rate",
}
_FOREIGN_DEBT = "Foreign debt"

_IndentedLabel = tuple[int, str]  # its depth and its text


def _label(cell: Cell) -> _IndentedLabel:
    indent = by_year.INDENTED.match(str(cell))
    start = indent[0] if indent else ""
    return len(start.lstrip("'")), unguarded(text_of(str(cell).removeprefix(start)))


def _is_ours(label: str) -> bool:
    return not {label, label.partition(", ")[0]}.isdisjoint(by_year.FRAMEWORK_ROWS)


def _framework(grid: Grid) -> tuple[str, dict[int, _IndentedLabel]]:
    """The caption, and the labels by row. There are none if the first table is not ours."""
    if len(grid.rows) > by_year.MOST_ROWS:
        return "", {}
    rest = dropwhile(
        lambda each: len(each[1]) < 2 or not _YEAR.fullmatch(text_of(each[1][1])),
        enumerate(grid.rows),
    )
    block = list(takewhile(lambda each: any(cell != "" for cell in each[1]), rest))
    every = ((at, _label(row[0])) for at, row in block[1:])
    labels = {at: label for at, label in every if not by_year.END_OF_RANGE.search(label[1])}
    outer = [text for depth, text in labels.values() if not depth]
    if not outer or outer[0] not in _SIDES or sum(map(_is_ours, outer)) < by_year.OURS * len(outer):
        return "", {}
    caption = text_of(block[0][1][0])
    # Anybody may have rows named Revenue and Expenditure, so one more mark is needed.
    is_marked = len(outer) < len(labels) or "Net financing" in outer
    has_our_corner = caption in by_year.CAPTIONS or words.only_unit(caption)
    is_one_side = len(_SIDES.keys() & set(outer)) == 1
    return (caption, labels) if is_marked or (is_one_side and has_our_corner) else ("", {})


def shows_percentages(grid: Grid) -> bool:
    """Whether it is the framework in shares of GDP or in growth, from which no budget follows."""
    return "%" in _framework(grid)[0]


def _place(raw: RawSeries, name: str, **facts: str) -> None:
    raw.path, raw.outline, raw.keep, raw.verbatim = (name,), (), 1, True
    raw.facts |= {"role": "outturn", **facts}


def state_tree(table: SheetTable, unit: str) -> bool:
    """Give the raw series their sides and parents, and tell whether the table is the framework."""
    _, labels = _framework(table.grid)
    if not labels or not table.across:
        return False
    rows = {raw.places[0][1]: raw for raw in table.raw_series}
    taken = {_FOREIGN_DEBT, *(text for depth, text in labels.values() if not depth)}
    skipped: dict[RawSeries, str] = {}
    side: Side | None = None
    above: list[_IndentedLabel] = []
    for at, (depth, text) in labels.items():
        raw = rows.get(at)
        if not depth and not _is_ours(text):
            continue  # added by hand, and in no total
        if not depth:
            side = _SIDES.get(text)
        above = [each for each in above if each[0] < depth]
        is_total = depth == (1 if side == "financing" else 0)
        name = f"Total {side}" if is_total else f"{text} (line)" if text in taken else text
        parent = above[-1][1] if above and not is_total else ""
        above.append((depth, name))
        if raw is None:
            continue
        if (depth, text) in _WORKED_OUT or (side and text.endswith(REMAINDER)):
            skipped[raw] = by_year.as_phrase(text)
        elif side:
            _place(raw, name, side=side, parent=parent, unit=unit, nature="flow", subtracted="no")
        elif text == "of which foreign":
            _place(raw, _FOREIGN_DEBT, budget_role="foreign-debt")
        elif not depth and (role := _ROLES.get(text.partition(", ")[0])):
            raw.facts["budget_role"] = role
    table.raw_series = [raw for raw in table.raw_series if raw not in skipped]
    if skipped:
        table.notes.append(
            say(
                "Skipped the rows that Fiscast works out from others: {labels}.",
                labels=some_quoted(skipped.values(), 4),
            )
        )
    return True
