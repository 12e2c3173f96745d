"""The labels of the columns of figures: stacked headings, or an indented list down the side."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Cell
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.axis import names_time
from forecasting.reading.tables.fact_columns import (
    LabelColumns,
    code_column,
    is_free_text,
    names_code,
    shared_indicator,
)
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.raw_series import RawSeries
from forecasting.reading.tables.view import OrientedGrid

_SPACES_PER_INDENT = 2  # a cell's indent is about as wide, which matters where a file mixes both


class _Label(NamedTuple):
    level: tuple[int, float]  # its column, then its indent
    text: str
    raw: RawSeries | None


def _push(stack: list[_Label], label: _Label) -> None:
    while stack and stack[-1].level >= label.level:
        stack.pop()
    stack.append(label)


def _heading(view: OrientedGrid, column: int, row: int) -> str:
    text = view.text(column, row)
    return text if re.search(r"[^-–—.=_ ]", text) else ""


def numbers_columns(texts: list[str]) -> bool:
    """Whether a row only numbers the columns, as in 1, 2, 3 under the headings."""
    plain = [text.strip("()") for text in texts]
    return len(plain) > 3 and any(
        plain == [str(n + i) for i in range(len(plain))] for n in (1, 2, 3)
    )


def _states_units(texts: list[str]) -> bool:
    return 2 * sum(map(words.only_unit, texts)) > sum(map(bool, texts))


def _heading_rows(
    view: OrientedGrid, rows: Sequence[int], columns: list[int], stub: int
) -> list[int]:
    """The rows that name the columns. Rows of codes or sources below the names are left out."""
    if rows == view.stated.heading_rows:
        lines = {row: [_heading(view, column, row) for column in columns] for row in rows}
        return [row for row, texts in lines.items() if any(texts) and not numbers_columns(texts)]
    kept = []
    complete = False
    for row in rows[-12:]:
        texts = [_heading(view, column, row) for column in columns]
        units = _states_units(texts)
        label = view.text(stub, row)
        if (
            any(texts)
            and not numbers_columns(texts)
            and (units or not (complete and label and not names_time(label)))
        ):
            kept.append(row)
            complete |= (
                (len(columns) > 1 or bool(label)) and all(texts) and len(set(texts)) == len(texts)
            )
    if len(columns) == 1:
        return [row for row in kept if words.only_unit(view.text(columns[0], row))] + [
            row for row in kept if not words.only_unit(view.text(columns[0], row))
        ][-1:]
    return kept


def stacked(
    view: OrientedGrid, rows: Sequence[int], columns: list[int], stub: int
) -> dict[int, RawSeries]:
    """Headings above the columns.

    A cell that spans several columns is a group. Cells that stand one above the other are one
    name, wrapped over several rows.
    """
    rows = _heading_rows(view, rows, columns, stub)
    table = [[_heading(view, column, row) for column in columns] for row in rows]
    units = [line for line in table if _states_units(line)]
    if len(units) < len(table):
        rows = [row for row, line in zip(rows, table, strict=True) if line not in units]
        table = [line for line in table if line not in units]
    count = len(columns)
    lowest = [max((r for r, line in enumerate(table) if line[c]), default=-1) for c in range(count)]

    spans = {}
    edges: set[int] = set()
    for r, line in enumerate(table):
        for c in (c for c in range(count) if line[c] and r < lowest[c]):
            stop = c + 1
            while stop < count and not line[stop] and lowest[stop] > r and stop not in edges:
                stop += 1
            spans[r, c] = stop - c
        edges |= {c for (row, c), span in spans.items() if row == r and span > 2}
    repeats = {
        (r, c)
        for r, c in spans
        if table[r][c] in table[r][max(c - 1, 0) : c] + table[r][c + 1 : c + 2]
    }
    wrapped = sum(span == 1 for at, span in spans.items() if at not in repeats) > count / 3

    groups: list[list[str]] = [[] for _ in columns]
    own: list[list[str]] = [[] for _ in columns]
    for r, line in enumerate(table):
        for c in (c for c in range(count) if line[c]):
            span = spans.get((r, c), 1)
            merged = span > 1 and view.anchor(columns[c + 1], rows[r]) == (columns[c], rows[r])
            leaf = table[lowest[c]][c]
            separate = is_role(leaf) or bool(readings(leaf)) or not wrapped
            grouping = merged or span > 2 or separate or ((r, c) in repeats and not own[c])
            if (r, c) in spans and grouping:
                for member in range(c, c + span):
                    groups[member].append(line[c])
            else:
                own[c].append(line[c])
    raw_series = {}
    for c, column in enumerate(columns):
        name = " ".join(own[c]) or view.unlabelled(column)
        unit = next((words.unit_in(line[c]) for line in units if line[c]), "")
        raw_series[column] = RawSeries((*groups[c], name), facts={"unit": unit} if unit else {})
    return raw_series


def distinct_labels(labels: dict[int, list[str]], keep_codes: Sequence[int] = ()) -> list[int]:
    """The label columns worth naming series by: not constant, and not another column in code."""
    varying = [at for at, texts in labels.items() if len(set(texts)) > 1]
    by_wordiness = sorted(
        varying,
        key=lambda at: [
            -sum(test(c) for t in set(labels[at]) for c in t) for test in (str.islower, str.isalpha)
        ],
    )
    kept: list[int] = []
    for at in by_wordiness:
        texts = set(labels[at])
        is_code = not any(
            re.search(r"[^\W\d]{4}", t) and (t != t.upper() or " " in t) for t in texts
        )
        twins = (
            len(set(zip(labels[at], labels[other], strict=True))) == len(set(labels[other]))
            and "" not in labels[other]
            and not is_role(labels[other][0])
            for other in kept
        )
        if at in keep_codes or not (is_code and any(twins)):
            kept.append(at)
    return (
        sorted(kept)
        or sorted(
            (at for at in labels if any(labels[at])),
            key=lambda at: -sum(map(str.islower, labels[at][0])),
        )[:1]
    )


def _withheld(view: OrientedGrid, line: int, periods: list[int]) -> bool:
    """Whether a row has a word or mark, such as "n.a.", where each of its figures would be."""
    texts = [_heading(view, line, row) for row in periods]
    return all(texts) and not any(words.only_unit(text) or readings(text) for text in texts)


def _naming_columns(labels: dict[int, list[str]], headings: dict[int, str]) -> list[int]:
    """The label columns that make up the names."""
    plain = {row: texts for row, texts in labels.items() if not is_free_text(headings[row], texts)}
    kept = distinct_labels(plain if any(map(any, plain.values())) else labels)
    worded = [row for row in kept if not names_code(headings[row])]
    with_codes, without = (
        set(zip(*(labels[row] for row in rows), strict=True)) for rows in (kept, worded)
    )
    # Codes stay where they tell rows apart, or where "Account" heads words.
    numbered = all(
        re.search(r"\d", "".join(labels[row])) and "" in labels[row]
        for row in kept
        if row not in worded
    )
    return (
        worded if numbered and len(without) == len(with_codes) and all(map(any, without)) else kept
    )


class _Outline:
    """The labels under which the line now being read stands."""

    def __init__(self, view: OrientedGrid, coding: set[int]) -> None:
        self.view = view
        self.coding = coding
        self.by_spaces: list[_Label] = []  # gives the names
        self.by_indents: list[_Label] = []  # gives the parents

    def enter(
        self, at: int, cells: list[tuple[int, Cell]], series: RawSeries | None, heads_rows: bool
    ) -> None:
        if not any(is_role(str(cell)) for _, cell in cells):  # a code belongs to its own row
            for stack in (self.by_spaces, self.by_indents):
                stack[:] = [x for x in stack if x.level[0] not in self.coding or x.level[1] < 0]
        for row, cell in cells:
            raw, last = str(cell), row == cells[-1][0]
            text = " ".join(raw.split()) if isinstance(cell, str) else self.view.text(at, row)
            spaces: float = len(raw) - len(raw.lstrip())
            if heads_rows and (row in self.coding or last):
                spaces -= 0.5  # a heading holds the rows that are level with it
            level = (row, spaces)
            deeper = (row, spaces + _SPACES_PER_INDENT * self.view.indent(at, row))
            if series is None and words.only_unit(text):
                level = deeper = (-1, 0.0)
            _push(self.by_spaces, _Label(level, text, series if last else None))
            _push(self.by_indents, _Label(deeper, text, series if last else None))
        if series and cells:
            series.path = tuple(label.text for label in self.by_spaces)
            series.parent = next((x.raw for x in reversed(self.by_indents[:-1]) if x.raw), None)
            if self.view.grid.indents:
                series.outline = tuple(label.text for label in self.by_indents)

    def read(
        self,
        lines: list[int],
        heads: dict[int, RawSeries],
        kept: list[int],
        blank: list[int],
        periods: list[int],
    ) -> None:
        """`blank` are the columns that hold text only in lines without figures."""
        view = self.view
        for at in lines:
            series = heads.get(at)
            used = kept if series else sorted({*kept, *blank})
            cells = [(row, view.columns[at][row]) for row in used if view.text(at, row)]
            if series is None and not cells:
                units = [t for t in map(str, view.columns[at]) if t and words.only_unit(t)]
                cells = [(0, unit) for unit in units[:1]]
            self.enter(at, cells, series, series is None and not _withheld(view, at, periods))


def indented(
    view: OrientedGrid,
    rows: Sequence[int],
    lines: list[int],
    figures: list[int],
    periods: list[int],
    stub: int,
) -> dict[int, RawSeries]:
    """Labels to the left of rows of figures, nested by their column and their leading spaces."""
    headings = {row: view.text(stub, row) for row in rows}
    columns = LabelColumns(view, headings, figures, turned=True)
    if columns.stated and not any(any(columns.texts[row][:50]) for row in columns.free):
        del columns.stated[min(columns.stated)]  # a lone "Source" or "Unit" column holds the names
    labels = {row: [view.text(*view.anchor(at, row)) for at in figures] for row in columns.free}
    kept, explicit = _naming_columns(labels, headings), columns.explicit
    kept = sorted({*kept, *explicit}) if len(kept) > 1 or not explicit else explicit
    kept = sorted({*kept, *labels.keys() & view.used_as("label", "kind")})
    keep = max(sum(bool(labels[row][i]) for row in kept) for i in range(len(figures)))
    written = {row: columns.texts[row] for row in labels}
    facts = columns.facts() | columns.identities(written)
    facts["indicator"] = [shared_indicator(labels)] * len(figures)
    heads = {
        at: RawSeries(
            (view.unlabelled(at),),
            keep,
            verbatim=kept == explicit,
            facts={name: texts[i] for name, texts in facts.items() if texts[i]},
        )
        for i, at in enumerate(figures)
    }
    codes = code_column(written)
    coding = {row for row in kept[:-1] if row == codes or names_code(headings[row])}
    blank = [row for row in labels if not any(labels[row])]
    _Outline(view, coding).read(lines, heads, kept, blank, periods)
    return heads
