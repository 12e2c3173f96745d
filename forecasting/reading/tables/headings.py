"""The labels of the columns of figures: stacked headings, or an indented list down the side."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from forecasting.reading import vocabulary as words
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.axis import names_time
from forecasting.reading.tables.fact_columns import (
    code_column,
    country_column,
    is_free_text,
    names_code,
    shared_indicator,
    side_column,
    states_fact,
)
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.raw_series import RawSeries
from forecasting.reading.tables.stated_checks import kind_meaning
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


def _naming_columns(view: OrientedGrid, labels: dict[int, list[str]], stub: int) -> list[int]:
    """The label columns that make up the names."""
    plain = {
        row: texts for row, texts in labels.items() if not is_free_text(view.text(stub, row), texts)
    }
    kept = distinct_labels(plain if any(map(any, plain.values())) else labels)
    worded = [row for row in kept if not names_code(view.text(stub, row))]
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


def indented(
    view: OrientedGrid,
    rows: Sequence[int],
    lines: list[int],
    figures: list[int],
    periods: list[int],
    stub: int,
) -> dict[int, RawSeries]:
    """Labels to the left of rows of figures, nested by their column and their leading spaces."""
    meanings = {row: words.column_meaning(view.text(stub, row)) for row in rows}
    meanings |= {row: None for row in view.used_as("label") if meanings[row] != "series"}
    for row in view.used_as("kind"):
        meanings[row] = kind_meaning(view, ((at, row) for at in figures))
    facts = {
        row: meaning
        for row, meaning in meanings.items()
        if meaning not in (None, "series", "value")
    }
    columns = {row: [view.text(at, row) for at in figures] for row in rows}
    chosen = view.used_as("label", "kind")
    stubs = {row: view.text(stub, row) for row in rows if any(columns[row])}
    side = side_column(stubs, meanings, columns.__getitem__)
    if side is not None and side not in chosen:
        facts[side] = "side"
    names = {text for row in rows if row not in facts for text in columns[row]}
    has_series = "series" in meanings.values()
    facts = {
        row: meaning
        for row, meaning in facts.items()
        if states_fact(meaning or "", columns[row], names, has_series)
    }
    if not any(view.text(at, row) for row in rows if row not in facts for at in figures[:50]):
        facts = dict(list(facts.items())[1:])  # a lone "Source" or "Unit" column holds the names
    labels = {
        row: [view.text(*view.anchor(at, row)) for at in figures]
        for row in rows
        if row not in facts
    }
    explicit = [row for row in labels if meanings[row] == "series"]
    kept = _naming_columns(view, labels, stub)
    kept = sorted({*kept, *explicit}) if len(kept) > 1 or not explicit else explicit
    kept = sorted({*kept, *(row for row in view.used_as("label", "kind") if row in labels)})
    in_headings = [row for row in labels if not any(labels[row])]
    keep = max(sum(bool(labels[row][i]) for row in kept) for i in range(len(figures)))

    codes = code_column({row: columns[row] for row in labels})
    countries = country_column({row: view.text(stub, row) for row in labels})
    indicator = shared_indicator(labels)

    coding = {row for row in kept[:-1] if row == codes or names_code(view.text(stub, row))}

    by_spaces: list[_Label] = []  # gives the names
    by_indents: list[_Label] = []  # gives the parents
    raw_series = {}
    with_figures = set(figures)
    for at in lines:
        series = RawSeries(()) if at in with_figures else None
        used = kept if series else sorted({*kept, *in_headings})
        cells = [(row, view.columns[at][row]) for row in used if view.text(at, row)]
        if series is None and not cells:
            unit = next((t for t in map(str, view.columns[at]) if t and words.only_unit(t)), None)
            cells = [(0, unit)] if unit else []
        heads_rows = series is None and not _withheld(view, at, periods)
        if not any(is_role(str(cell)) for _, cell in cells):  # a code belongs to its own row
            for stack in (by_spaces, by_indents):
                stack[:] = [x for x in stack if x.level[0] not in coding or x.level[1] < 0]
        for row, cell in cells:
            raw = str(cell)
            text = " ".join(raw.split()) if isinstance(cell, str) else view.text(at, row)
            spaces: float = len(raw) - len(raw.lstrip())
            if heads_rows and (row in coding or (row, cell) == cells[-1]):
                spaces -= 0.5  # a heading holds the rows that are level with it
            owner = series if (row, cell) == cells[-1] else None
            if series is None and words.only_unit(text):
                level = deeper = (-1, 0.0)
            else:
                level = (row, spaces)
                deeper = (row, spaces + _SPACES_PER_INDENT * view.indent(at, row))
            _push(by_spaces, _Label(level, text, owner))
            _push(by_indents, _Label(deeper, text, owner))
        if series:
            series.keep = keep
            series.verbatim = kept == explicit
            if cells:
                series.path = tuple(label.text for label in by_spaces)
                owners = (label.raw for label in reversed(by_indents[:-1]))
                series.parent = next(filter(None, owners), None)
                if view.grid.indents:
                    series.outline = tuple(label.text for label in by_indents)
            else:
                series.path = (view.unlabelled(at),)
            series.facts = {
                name: text for row, name in facts.items() if name and (text := view.text(at, row))
            }
            if codes is not None:
                series.facts["code"] = view.text(at, codes)
            if countries is not None:
                series.facts["country"] = view.text(at, countries)
            if indicator:
                series.facts["indicator"] = indicator
            raw_series[at] = series
    return raw_series
