"""An uploaded sheet with how each cell was read, and its totals beside those that it prints."""

import html
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from forecasting.core.amounts import amount
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_as, tr
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.core.words import shown
from forecasting.model.checks import headline_totals
from forecasting.project.document import Document
from forecasting.project.ledger import Ledger
from forecasting.project.printed_totals import compare
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.reading.grids.grid import (
    Cell,
    CellRange,
    Grid,
    Unreadable,
    column_letters,
    text_of,
)
from forecasting.reading.meaning.assembly import FileSeries
from forecasting.reading.meaning.series_files import Reading
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.period_labels import readings

SheetPlace = tuple[int, int]  # a row and a column, from 0

_MOST_CELLS = 12_000  # more take seconds to colour
_MOST_ROWS, _MOST_COLUMNS = 400, 200
_MOST_CAPTIONS = 4
_INK = "#1C2733"
_ROUNDING = 1e-3  # of the larger side
_LETTER, _NARROWEST, _WIDEST, _FOR_LABELS = 7, 36, 260, 340  # pixels
READ_AS = "read-as"  # the column that says in words what the colours say


class Shade(NamedTuple):
    title: str
    colour: str
    ink: str = _INK
    weight: str = "normal"

    @property
    def style(self) -> str:
        return f"background-color: {self.colour}; color: {self.ink}; font-weight: {self.weight}"


# Tints of Okabe and Ito's colours, which also differ in lightness.
SHADES = {
    "revenue": Shade(say("Revenue"), "#BDEBDD"),
    "expenditure": Shade(say("Spending"), "#F0A878"),
    "financing": Shade(say("Financing"), "#C9A0DC"),
    "driver": Shade(say("Economy"), "#6FBDEB"),
    "total": Shade(say("Printed total"), "#33475B", "#FFFFFF", "bold"),
    "official": Shade(say("Official forecast"), "#F7EE8A"),
    "out": Shade(say("Kept out of totals"), "#B9C0C7"),
    "sideless": Shade(say("Side not known"), "#E9DDC7"),
    "among": Shade(say("Some of these are added up"), "#DCE9F7"),
    "heading": Shade(say_as("of a table", "Heading"), "#EEF1F5", weight="bold"),
    "unused": Shade(say("Number not used"), "#FFFFFF", "#B3261E", "bold"),
}


@dataclass(frozen=True)
class Selection:
    """Whole rows, whole columns or a block of cells."""

    rows: Sequence[int] = ()
    columns: Sequence[int] = ()

    def __bool__(self) -> bool:
        return bool(self.rows or self.columns)

    def holds(self, place: SheetPlace) -> bool:
        row, column = place
        return row in (self.rows or [row]) and column in (self.columns or [column])


def _text(cell: Cell) -> str:
    return shown(cell.reason) if isinstance(cell, Unreadable) else text_of(cell)


def _may_be_period(cell: Cell) -> bool:
    """Months and quarters may be bare numbers."""
    text = text_of(cell)
    return bool(readings(cell)) or (text.isdecimal() and len(text) <= 2)


def _kind(item: FileSeries, draft: Document, balance: str) -> str:
    """By the draft, which has the user's changes to the tree."""
    if item.role != "outturn":
        return "driver" if item.series.side == "driver" else "official"
    tree = draft.tree
    line = tree.lines.get(draft.current_names.get(item.series.name, item.series.name))
    if line is None:
        return "unused"
    if line.side == "driver":
        return "driver"
    if item.series.name == balance:
        return "total"
    top = tree.nodes.get([line.name, *tree.ancestors(line.name)][-1])
    if not line.can_be_added or (top and not top.counted):
        return "out"
    return "total" if line.name in tree.printed else line.side or "sideless"


def _blocks(item: FileSeries, sheet: str) -> Iterator[CellRange]:
    for source in item.sources:
        for run in source.unpacked() if source.sheet == sheet else ():
            yield from map(run.at, run.periods if run.cells.used else ())


@dataclass
class ColouredSheet:
    """As much of a sheet as is shown. `kinds` are keys of `SHADES`, and `lines` are by name."""

    grid: Grid
    kinds: dict[SheetPlace, str] = field(default_factory=dict)
    lines: dict[SheetPlace, str] = field(default_factory=dict)
    lines_are_rows: bool = True

    @classmethod
    def read(cls, grid: Grid, reading: Reading | None, draft: Document | None) -> "ColouredSheet":
        sheet = cls(grid)
        if reading and draft:
            sheet._mark_figures(reading, draft)
            columns = {column for _, column in sheet.lines}
            sheet.lines_are_rows = reading.across or len(columns) < len({*sheet.lines.values()})
            sheet._mark_the_rest()
        return sheet

    @property
    def full_width(self) -> int:
        return len(self.grid.rows[0]) if self.grid.rows else 0

    @property
    def width(self) -> int:
        return min(self.full_width, _MOST_COLUMNS)

    @property
    def height(self) -> int:
        return min(len(self.grid.rows), _MOST_ROWS, _MOST_CELLS // max(self.width, 1))

    @property
    def is_cut(self) -> bool:
        return self.height < len(self.grid.rows) or self.width < self.full_width

    def _filled(self) -> Iterator[tuple[SheetPlace, Cell]]:
        for row, cells in enumerate(self.grid.rows[: self.height]):
            yield from (((row, at), c) for at, c in enumerate(cells[: self.width]) if c != "")

    def _mark_figures(self, reading: Reading, draft: Document) -> None:
        in_file = {place: self.grid.cells_at(*place) for place, _ in self._filled()}
        shown_at = {cells[:2]: place for place, cells in in_file.items() if cells.used}
        last_row = max((row for row, _ in shown_at), default=-1)
        scattered: dict[int, tuple[int, int]] = {}  # the first and last row, by column
        for item in reading.found:
            kind = _kind(item, draft, reading.printed_balance)
            for block in _blocks(item, self.grid.name):
                for column in range(block.left, block.right + 1) if block.top <= last_row else ():
                    if not block.is_whole:
                        top, bottom = scattered.get(column, (block.top, block.bottom))
                        scattered[column] = min(top, block.top), max(bottom, block.bottom)
                        continue
                    for row in range(block.top, min(block.bottom, last_row) + 1):
                        if place := shown_at.get((row, column)):
                            self.kinds.setdefault(place, kind)
                            self.lines.setdefault(place, item.series.name)
        for (row, column), place in shown_at.items():
            if column in scattered and scattered[column][0] <= row <= scattered[column][1]:
                self.kinds.setdefault(place, "among")

    def _mark_the_rest(self) -> None:
        if not self.kinds:
            return
        rows, columns = map(set, zip(*self.kinds, strict=True))
        top, left = min(rows), min(columns)
        of_rows = self._kinds_along(0) if self.lines_are_rows else {}
        for (row, column), cell in self._filled():
            if (row, column) in self.kinds:
                continue
            heads = (row < top and column in columns) or (column < left and row in rows)
            if is_amount(cell) and not (heads and _may_be_period(cell)):
                self.kinds[row, column] = "unused"
            elif heads:
                self.kinds[row, column] = of_rows.get(row, "heading")

    def _kinds_along(self, axis: int) -> dict[int, str]:
        """What each row (0) or column (1) is. Its outturns count before its forecasts."""
        ordered = sorted(self.lines, key=lambda place: self.kinds[place] != "official")
        return {place[axis]: self.kinds[place] for place in ordered}

    def _in_words(self, axis: int) -> dict[int, str]:
        return {at: shown(SHADES[kind].title) for at, kind in self._kinds_along(axis).items()}

    @property
    def widths(self) -> dict[str, int]:
        """In pixels. Titles and labels must leave room for the figures, as they cannot spill over."""
        rows = {row for row, _ in self.lines}
        left = min((column for _, column in self.lines), default=0)
        needed = dict.fromkeys(range(self.width), 0)
        for (row, column), cell in self._filled():
            if row in rows or not rows or (column >= left and (row, column) in self.kinds):
                most = _WIDEST if row in rows or not rows else _WIDEST // 2
                size = min(_LETTER * len(_text(cell)) + 24, most)
                needed[column] = max(needed[column], size)
        squeeze = max(sum(needed[at] for at in range(left)) / _FOR_LABELS, 1)
        titles = self.titles
        widths = {
            column_letters(at): int(size / squeeze) if at < left else size
            for at, size in needed.items()
        }
        widths[READ_AS] = _LETTER * (2 + max(map(len, self._in_words(0).values()), default=0))
        return {n: max(w, _NARROWEST, _LETTER * len(titles[n])) for n, w in widths.items()}

    @property
    def cut_captions(self) -> list[str]:
        """The texts that stand alone above the table, such as its unit, and overflow their column."""
        top = min((row for row, _ in self.kinds), default=0)
        widths = self.widths
        captions = []
        for cells in self.grid.rows[:top]:
            texts = [(at, _text(cell)) for at, cell in enumerate(cells[: self.width]) if cell != ""]
            if len(texts) == 1:
                at, text = texts[0]
                if _LETTER * len(text) > widths[column_letters(at)]:
                    captions.append(text)
        return captions[-_MOST_CAPTIONS:]

    @property
    def titles(self) -> dict[str, str]:
        """Of the frame's columns."""
        words = {} if self.lines_are_rows else self._in_words(1)
        letters = {column_letters(at): words.get(at) for at in range(self.width)}
        titles = {name: f"{name} · {word}" if word else name for name, word in letters.items()}
        return titles | {READ_AS: tr("Read as")}

    def styled(self) -> "pd.io.formats.style.Styler":
        rows = [map(_text, row[: self.width]) for row in self.grid.rows[: self.height]]
        letters = list(map(column_letters, range(self.width)))
        frame = pd.DataFrame(map(list, rows), range(1, self.height + 1), letters)
        cells = [[""] * self.width for _ in rows]
        for (row, column), kind in self.kinds.items():
            cells[row][column] = SHADES[kind].style
        styles = pd.DataFrame(cells, frame.index, letters)
        if self.lines and self.lines_are_rows:
            words = self._in_words(0)
            frame.insert(0, READ_AS, [words.get(row, "") for row in range(self.height)])
            styles.insert(0, READ_AS, "")
        return frame.style.apply(lambda _: styles, axis=None)

    def legend(self) -> str:
        """As HTML."""
        present = set(self.kinds.values())
        box = "padding: 2px 8px; border: 1px solid #A9B2BB; border-radius: 4px; font-size: 0.85rem"
        keys = "".join(
            f'<span style="{shade.style}; {box}">{html.escape(shown(shade.title))}</span>'
            for kind, shade in SHADES.items()
            if kind in present
        )
        return f'<div style="display: flex; flex-wrap: wrap; gap: 6px">{keys}</div>'

    def lines_in(self, selection: Selection) -> list[str]:
        """A line is selected by its figures or its label, but not by a whole period."""
        along = Selection(rows=selection.rows)
        if not self.lines_are_rows:
            along = Selection(columns=selection.columns)
        for each in (selection, along) if along else ():
            if names := [self.lines[place] for place in sorted(self.lines) if each.holds(place)]:
                return list(dict.fromkeys(names))
        return []

    def block(self, selection: Selection) -> str:
        """The address of the cells that enclose a selection which has rows."""
        columns = selection.columns or (0, self.full_width - 1)
        rows = selection.rows
        return CellRange(min(rows), min(columns), max(rows), max(columns), 1).address


class KeyFigure(NamedTuple):
    title: str
    ours: str
    printed: str  # a sentence
    agrees: bool | None  # None if the file prints no such figure


class KeyFigures(NamedTuple):
    year: str
    figures: list[KeyFigure]


def _yearly_totals(ledger: Ledger) -> dict[str, Series]:
    totals = {}
    for name in filter(ledger.is_parent, (REVENUE, EXPENDITURE, BALANCE)):
        with suppress(FiscastError):  # the tree says why it cannot be added up
            series = ledger.balance if name == BALANCE else ledger.series(name)
            if len(series) and series.by_year().figures:
                totals[name] = series.by_year()
    return totals


def _printed(ledger: Ledger, name: str | None, year: int, unit: str) -> float:
    line = ledger.tree.lines.get(name or "")
    if line is None or not comparable(line.unit, unit):
        return math.nan
    return line.series.by_year().at(year) * conversion(line.unit, unit)


def _sum_of_lines(ledger: Ledger, total: str | None, year: int) -> str:
    """Blank if they come to their printed total."""
    if total and ledger.tree.printed.get(total):
        comparison = compare(ledger, total)
        at = year - comparison.printed.start
        if 0 <= at < len(comparison.agrees) and not comparison.agrees[at]:
            return amount(float(comparison.summed[at]), comparison.printed.unit)
    return ""


def _by_convention(ledger: Ledger, total: str | None, year: int, unit: str) -> float:
    """What a side rightly has beyond its printed total: grants are in, and financing is out."""
    tree = ledger.tree
    if total is None:
        return 0
    root = [total, *ledger.ancestors(total)][-1]
    weights: dict[str, float] = {
        name: weight
        for name, weight in ledger.members(root).items()
        if total not in ledger.ancestors(name)
        and any(
            tree.lines[above].role == "grants"
            for above in (name, *ledger.ancestors(name))
            if above in tree.lines
        )
    }
    grants = sum(w * ledger.series(name).by_year().at(year) for name, w in weights.items())
    financing = sum(
        tree.printed_sign(name) * _printed(ledger, name, year, unit)
        for name in tree.lines
        if tree.side(name) == "financing" and total in (above := tree.printed_above(name))
        if tree.side(above[0]) != "financing"
    )
    return grants - financing


def key_figures(draft: Document, balance: str) -> KeyFigures | None:
    """For the last year that is complete. `balance` names the line that prints the balance."""
    ledger = draft.ledger
    if not (totals := _yearly_totals(ledger)):
        return None
    last = totals.get(BALANCE) or next(iter(totals.values()))
    year, unit = max(last.figures), last.unit
    ours = {name: series.at(year) for name, series in totals.items() if year in series.figures}
    heads = {ledger.side(total): total for total in headline_totals(ledger)}
    names = {
        REVENUE: heads.get("revenue"),
        EXPENDITURE: heads.get("expenditure"),
        BALANCE: draft.current_names.get(balance, balance),
    }
    printed = {name: _printed(ledger, names[name], year, unit) for name in ours}
    allowance = _ROUNDING * max(map(abs, ours.values()))
    beyond = {n: _by_convention(ledger, names[n], year, unit) for n in ours if n != BALANCE}
    matches = {n: abs(ours[n] - printed[n] - beyond.get(n, 0)) <= allowance for n in ours}
    if BALANCE in ours and abs(ours[BALANCE] + printed[BALANCE]) <= allowance:
        matches[BALANCE] = True  # a deficit may be printed as a positive number
    titles = {REVENUE: tr("Revenue"), EXPENDITURE: tr("Spending"), BALANCE: tr("Balance")}
    figures = []
    for name, value in ours.items():
        # A printed side may include borrowing, which the printed balance then leaves out too.
        agrees: bool | None = matches[name] or matches.get(BALANCE, False)
        theirs = amount(printed[name], unit)
        if math.isnan(printed[name]):
            said, agrees = tr("No printed figure was found"), None
        elif name != BALANCE and (summed := _sum_of_lines(ledger, names[name], year)):
            said = tr(
                "The file prints {printed}, but its lines come to {summed}",
                printed=theirs,
                summed=summed,
            )
            agrees = False
        elif matches[name] and abs(beyond.get(name, 0)) > allowance:
            said = tr(
                "The file prints {printed}, as it counts grants or financing otherwise",
                printed=theirs,
            )
        else:
            said = tr("The file prints {printed}", printed=theirs)
        figures.append(KeyFigure(titles[name], amount(value, unit), said, agrees))
    return KeyFigures(last.calendar.label(year), figures)
