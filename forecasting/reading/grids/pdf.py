"""The tables of a text PDF, as sheets."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from statistics import median

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template
from forecasting.reading import vocabulary as words
from forecasting.reading.grids import pdf_text
from forecasting.reading.grids.grid import Cell, Grid, check_cells
from forecasting.reading.grids.pdf_text import MOST_PAGES, Piece
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import QuestionError
from forecasting.reading.questions import Answer, Question
from forecasting.reading.tables.amounts import is_amount, is_missing

TextLine = list[Piece]
Extent = tuple[float, float]

MOST_SECONDS = 60
_LONGEST_GAP = 5  # lines without figures, inside a table
_YEAR = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?![.,]?\d)|FY ?\d{2,4}")
_CHANGE = re.compile(r"\b(change|growth|increase|differen|varia[nct]|ecart|evolution)")
_CAPTION = re.compile(r"(?i)(tab(le|leau|ela|elle)|cuadro|quadro|annex)\b")
_BULLET = re.compile(r"^[-–•·▪\ue000-\uf8ff]( |$)")
_UNFINISHED = re.compile(r"(?i)([,&/-]| (and|of|for|on|to|from|the|in|de|des|du|et|y|e|und))$")


@lru_cache(maxsize=2)  # a screen reads its file again at every choice
def _extracted(content: bytes, page: int) -> bytes | None:
    """Empty if the file is broken, and None if it takes too long."""
    command = [sys.executable, "-P", pdf_text.__file__, str(page)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    return b"" if done.returncode else done.stdout


def _pages(upload: Upload, page: int) -> dict[int, list[TextLine]]:
    output = _extracted(upload.content, page)
    count, has_text, pages = json.loads(output) if output else (0, False, [])
    if output is None:
        text = template(
            "“{file}” took too long to read. Give one page (--page), or save that page as a file "
            "of its own."
        )
    elif not count:
        text = template(
            "“{file}” is damaged, protected by a password, or too complex to read. Print the page "
            "that you need to a new PDF."
        )
    elif page > count:
        text = template("“{file}” ends at page {last}. Give another page (--page).")
    elif not page and count > MOST_PAGES:
        text = template("“{file}” has too many pages to search. Give the page (--page).")
    elif not has_text:
        text = template(
            "“{file}” has no text where it was read: it looks like a scan. Ask its publisher for "
            "a spreadsheet, or put it through text recognition (OCR) and check the figures."
        )
    else:
        return {n: [[Piece(*cell) for cell in line] for line in lines] for n, lines in pages}
    raise QuestionError(say(text, file=upload.name, last=str(count)), "page")


def _figures(line: TextLine) -> TextLine:
    """None in a row of years, or in one that numbers the columns."""
    texts = [cell.text for cell in line]
    found = [cell for cell in line[1:] if is_amount(cell.text) or is_missing(cell.text)]
    if len(line) > 2 and [t.strip("()") for t in texts] == [str(n + 1) for n in range(len(line))]:
        return []
    if all(_YEAR.match(cell.text) for cell in found) and (len(found) > 1 or len(line) > 2):
        return []
    worded = [cell.left for cell in line if cell not in found and len(cell.text) > 8]
    return [cell for cell in found if cell.left > max(worded, default=line[0].left)] or (
        found if len(found) > 1 else []
    )


def _text(line: TextLine) -> str:
    return " ".join(cell.text for cell in line)


def _runs(lines: list[TextLine]) -> list[list[int]]:
    """The lines of figures in each table. New headings, or a long gap, start another table."""
    runs: list[list[int]] = []
    for at, line in enumerate(lines):
        if not (figures := _figures(line)):
            continue
        gap = lines[runs[-1][-1] + 1 : at] if runs else []
        over = [[cell for cell in other if cell.right > figures[0].left] for other in gap]
        headed = any(len(cells) > 1 for cells in over)
        if runs and len(gap) <= _LONGEST_GAP and not headed:
            runs[-1].append(at)
        elif not all(_YEAR.match(cell.text) for cell in figures):
            runs.append([at])
    return [run for run in runs if sum(len(_figures(lines[at])) for at in run) > 1]


def _columns(lines: list[TextLine]) -> list[Extent]:
    spans: list[Extent] = []
    for left, right in sorted(cell[1:3] for line in lines for cell in _figures(line)):
        if spans and left < spans[-1][1]:
            spans[-1] = spans[-1][0], max(right, spans[-1][1])
        else:
            spans.append((left, right))
    return spans


def _distance(cell: Piece, span: Extent) -> float:
    """Negative where they overlap."""
    return max(cell.left, span[0]) - min(cell.right, span[1])


def _split(
    line: TextLine, columns: list[Extent], heading: bool = False
) -> tuple[TextLine, list[str]]:
    """The label, and the text in each column. A heading is repeated over the columns it spans."""
    edge = columns[0][0] - (line[0].height if heading else 0)
    label = [c for c in line if (c.right if heading else (c.left + c.right) / 2) < edge]
    cells = [cell for cell in line if cell not in label]
    texts: list[list[str]] = [[] for _ in columns]
    each = len(columns) // len(cells) if cells and not len(columns) % len(cells) else 1
    shared = heading and each > 1 and len(cells) > 1 and all(_YEAR.search(c.text) for c in cells)
    for place, cell in enumerate(cells):
        gaps = [_distance(cell, span) for span in columns]
        under = [gaps.index(min(gaps))]
        if shared and under[0] // each == place:
            under = list(range(place * each, (place + 1) * each))
        elif heading:
            under = [at for at, gap in enumerate(gaps) if gap < 0] or under
            beside = [at for at, gap in enumerate(gaps) if gap < cell.height]
            middle = (columns[beside[0]][0] + columns[beside[-1]][1]) / 2 if beside else 0
            if abs(middle - (cell.left + cell.right) / 2) < cell.height:
                under = beside
        for at in under:
            texts[at].append(cell.text)
    return label, [" ".join(text) for text in texts]


def _body(lines: list[TextLine], columns: list[Extent]) -> list[list[str]]:
    """Rows whose wrapped labels are joined, and whose indents are leading spaces."""
    steps = [below[0].level - above[0].level for above, below in pairwise(lines)]
    rows: list[tuple[str, float, list[str]]] = []
    for line, step in zip(lines, [0, *steps], strict=True):
        label, cells = _split(line, columns) if len(line) > 1 else (line, [])
        if len(line) == 1 and is_amount(line[0].text):
            label, cells = _split(line, columns)
        text, left = _BULLET.sub("", _text(label)), (label or line)[0].left
        bulleted = text != _text(label)
        if rows and not (any(cells) and any(rows[-1][2])) and not bulleted:
            above, start, figures = rows[-1]
            goes_on = text[:1].islower() or text[:1] in "(" or _UNFINISHED.search(above)
            tight = step < 0.85 * median(steps) and (any(figures) or abs(left - start) < 1)
            near = step < 1.6 * line[0].height and left > start - line[0].height / 3
            if near and (goes_on or tight) and ":" not in (above[-1:], text[-1:]):
                rows[-1] = f"{above} {text}".strip(), start, cells if any(cells) else figures
                continue
        rows.append((text, left + bulleted * 0.5 * line[0].height, cells))
    starts = sorted(left for text, left, _ in rows if text)
    stops = [b for a, b in pairwise(starts) if b - a > 0.35 * lines[0][0].height]
    return [
        ["  " * sum(left >= stop for stop in stops) * bool(text) + text, *cells]
        for text, left, cells in rows
    ]


def _heading(stack: tuple[str, ...]) -> tuple[str, str]:
    """The lines over a column as its period and its unit. A change since some year has no period."""
    text = " ".join(filter(None, stack))
    if _CHANGE.search(words.fold(text)):
        return _YEAR.sub("", text), ""
    unit = [part for part in stack if part and words.only_unit(part) and not _YEAR.search(part)]
    return " ".join(part for part in stack if part and part not in unit), " ".join(unit)


def _with_revised_budgets(headings: tuple[str, ...]) -> list[str]:
    """Beside the budget of the same year, “Revised” is that budget revised, and no outturn."""
    folded = [words.fold(text) for text in headings]
    return [
        re.sub(r"(?i)revised", r"\g<0> budget", text)
        if "revised" in plain and plain.replace("revised", "budget") in folded
        else text
        for text, plain in zip(headings, folded, strict=True)
    ]


def _is_title(line: TextLine, below: TextLine, columns: list[Extent], headed: bool) -> bool:
    """Whether a line stands above the headings. `headed` says that some have been found."""
    cell, edge = line[0], columns[0][0]
    if below[0].level - cell.level > 4 * cell.height or _CAPTION.match(cell.text):
        return True
    if any(each.left < edge - 4 * each.height < edge < each.right for each in line):
        return True
    is_long = len(cell.text.split()) > 2 and sum(_distance(cell, span) < 0 for span in columns) > 1
    is_last = len(line) == 1 or bool(
        words.only_unit(line[-1].text) or _CAPTION.match(line[-1].text)
    )
    return headed and len(line) < 3 and is_last and (is_long or bool(words.only_unit(cell.text)))


def _tables(lines: list[TextLine]) -> Iterator[list[list[Cell]]]:
    runs = _runs(lines)
    start = 0
    for run in runs:
        columns = _columns([lines[at] for at in run])
        edge = columns[0][0]
        first, stop = run[0], run[-1] + 1
        while first > start and lines[first - 1][-1].right < edge - lines[first][0].height:
            first -= 1  # labels between the headings and the first figures
        body = _body(lines[first:stop], columns)
        if stop < len(lines) and lines[stop][-1].right < edge:  # the last label may wrap
            longer = _body(lines[first : stop + 1], columns)
            body, stop = (longer, stop + 1) if len(longer) == len(body) else (body, stop)
        top = first
        while top > start and not _is_title(lines[top - 1], lines[top], columns, top < first):
            top -= 1
        while top < first and not any(_split(lines[top], columns, True)[1]):
            top += 1
        headings = [_split(line, columns, True) for line in lines[top:first]]
        stacks = zip(*([_text(label), *cells] for label, cells in headings), strict=True)
        periods, units = zip(*map(_heading, stacks), strict=True) if headings else ((), ())
        heads = _with_revised_budgets(periods), units
        titles = [[_text(line)] for line in lines[start:top] if not _text(line).isdecimal()]
        notes = [[_text(line)] for line in lines[stop:] if run is runs[-1]]
        notes = [note for note in notes if not note[0].isdecimal()]
        yield [list(row) for row in (*titles[-6:], *filter(any, heads), *body, [], *notes)]
        start = stop


def _promise(grids: list[Grid]) -> tuple[bool, int]:
    """A page is likelier if it has years over its figures, and then if it has more figures."""
    cells = [str(cell) for grid in grids for row in grid.rows for cell in row[1:]]
    return any(map(_YEAR.search, cells)), sum(map(is_amount, cells))


def _ask_about_repeats(grids: list[Grid]) -> None:
    """Tables of one page that have the same lines may be the same money, or shares of it."""
    labels = [
        {str(row[0]).strip() for row in g.rows if any(map(is_amount, row[1:]))} for g in grids
    ]
    if any(2 * len(a & b) > min(len(a), len(b)) for a, b in pairwise(labels)):
        text = say(
            "Tables on this page have the same lines, and all were read. Money may count twice."
        )
        each = (Answer(grid.name, {"sheet": grid.name}) for grid in grids)
        grids[0].questions.append(Question(text, answers=(Answer(say("All tables"), {}), *each)))


def pdf_grids(upload: Upload, page: int | None, ask: bool) -> dict[int, list[Grid]]:
    """The tables of each page, the likeliest page first."""
    found: dict[int, list[Grid]] = {}
    count = 0
    for number, lines in _pages(upload, page or 0).items():
        for place, rows in enumerate(_tables(lines), 1):
            check_cells(count := count + len(rows) * max(map(len, rows)), upload.name)
            # Plans and sources store this name, so it is the same in every language.
            found.setdefault(number, []).append(Grid(f"Page {number}, table {place}", rows))
    if not found:
        raise FiscastError(
            say(
                "No table of figures was found in “{file}”. Check the page (--page). A table "
                "that is a scan or a picture cannot be read.",
                file=upload.name,
            )
        )
    for grids in found.values() if ask else ():
        _ask_about_repeats(grids)
    order = sorted(found, key=lambda number: _promise(found[number]), reverse=True)
    for number in order if ask and len(order) > 1 else ():
        text = say("Several pages have tables; page {page} was read.", page=str(number))
        offered = dict.fromkeys([*order[order.index(number) :], *order][:5])
        answers = (Answer(say("Page {page}", page=str(n)), {"page": n}) for n in offered)
        question = Question(text, answers=tuple(answers))
        for grid in found[number]:
            grid.questions.append(question)
    return {number: found[number] for number in order}
