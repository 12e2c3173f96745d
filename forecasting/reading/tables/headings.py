"""The labels of the columns of figures: stacked headings, or an indented list down the side."""

import re
from collections.abc import Sequence

from forecasting.reading import vocabulary as words
from forecasting.reading.meaning.roles import is_role
from forecasting.reading.tables.axis import names_time
from forecasting.reading.tables.stamps import readings
from forecasting.reading.tables.tracks import Track
from forecasting.reading.tables.view import View


def _heading(view: View, column: int, row: int) -> str:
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


def _heading_rows(view: View, rows: Sequence[int], columns: list[int], stub: int) -> list[int]:
    """The rows that name the columns. Rows of codes or sources below the names are left out."""
    kept, complete = [], False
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


def stacked(view: View, rows: Sequence[int], columns: list[int], stub: int) -> dict[int, Track]:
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

    spans, edges = {}, set[int]()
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
    tracks = {}
    for c, column in enumerate(columns):
        name = " ".join(own[c]) or f"Unlabelled {view.line_name(column)}"
        unit = next((words.unit_in(line[c]) for line in units if line[c]), "")
        tracks[column] = Track((*groups[c], name), facts={"unit": unit} if unit else {})
    return tracks


def distinct_labels(labels: dict[int, list[str]], keep_codes: Sequence[int] = ()) -> list[int]:
    """The label columns worth naming series by: not constant, and not another column in code."""
    varying = [at for at, texts in labels.items() if len(set(texts)) > 1]
    by_wordiness = sorted(
        varying, key=lambda at: -sum(c.islower() for t in set(labels[at]) for c in t)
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


def indented(
    view: View, rows: Sequence[int], lines: list[int], figures: list[int], stub: int
) -> dict[int, Track]:
    """Labels to the left of rows of figures, nested by their column and their leading spaces."""
    meanings = {row: words.column_meaning(view.text(stub, row)) for row in rows}
    facts = {
        row: meaning
        for row, meaning in meanings.items()
        if meaning not in (None, "series", "value")
    }
    if not any(view.text(at, row) for row in rows if row not in facts for at in figures[:50]):
        facts = dict(list(facts.items())[1:])  # a lone "Source" or "Unit" column holds the names
    labels = {
        row: [view.text(*view.anchor(at, row)) for at in figures]
        for row in rows
        if row not in facts
    }
    explicit = [row for row in labels if meanings[row] == "series"]
    kept = distinct_labels(labels)
    kept = sorted({*kept, *explicit}) if len(kept) > 1 or not explicit else explicit
    in_headings = [row for row in labels if not any(labels[row])]
    keep = max(sum(bool(labels[row][i]) for row in kept) for i in range(len(figures)))

    stack: list[tuple[tuple[float, float], str, Track | None]] = []
    tracks, with_figures = {}, set(figures)
    for at in lines:
        track = Track(()) if at in with_figures else None
        used = kept if track else sorted({*kept, *in_headings})
        cells = [(row, view.columns[at][row]) for row in used if view.text(at, row)]
        if track is None and not cells:
            unit = next((t for t in map(str, view.columns[at]) if t and words.only_unit(t)), None)
            cells = [(0, unit)] if unit else []
        for row, cell in cells:
            raw, text = (
                str(cell),
                " ".join(str(cell).split()) if isinstance(cell, str) else view.text(at, row),
            )
            level = (row, len(raw) - len(raw.lstrip()) - 0.5 * (track is None))
            level = (-1, 0) if track is None and words.only_unit(text) else level
            while stack and stack[-1][0] >= level:
                stack.pop()
            stack.append((level, text, track if (row, cell) == cells[-1] else None))
        if track:
            track.path = tuple(text for _, text, _ in stack)
            track.parent = next((t for _, _, t in reversed(stack[:-1]) if t), None)
            track.keep, track.verbatim = keep, kept == explicit
            if not cells:
                track.path, track.parent = (f"Unlabelled {view.line_name(at)}",), None
            track.facts = {
                name: text for row, name in facts.items() if name and (text := view.text(at, row))
            }
            tracks[at] = track
    return tracks
