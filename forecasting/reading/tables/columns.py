"""A table with named columns, such as a list of events or of official forecasts."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.books import open_book
from forecasting.reading.grids.grid import Cell, Grid, text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.naming import unguarded
from forecasting.reading.messages import no_such_value
from forecasting.reading.options import Options, by_column
from forecasting.reading.own_files.lists import sheets_in_turn
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.axis import date_question, read_column
from forecasting.reading.tables.number_style import fill_values
from forecasting.reading.tables.period_labels import PeriodLabel, readings, serial_date
from forecasting.reading.tables.raw_series import RawSeries
from forecasting.reading.tables.record_shapes import place_of, stacked, turned
from forecasting.reading.tables.stated_layout import as_stated
from forecasting.reading.tables.view import StatedGrid

_OTHER_NAMES = {
    "period": "year|date|start|start_date|from|periode|periodo|annee|ano",
    "series": "serie",
    "kind": "type|tipo",
    "end": "end_date|end_period|to|until|fin|fim",
    "amount": "montant|monto|importe|montante|size",
    "unit": "unite|unidad|unidade|unit_of_measure",
    "label": "libelle|description|name",
}
_TITLE_ROWS = 50  # above the headings; more must be skipped by the user
_AMOUNTS = ("amount", "value", "later_measures")
_WORDS = ("label", "note", "source", "forecaster")
_UNSPLIT_ROW = re.compile(r"[,;\t|]\d{4}[-\w/]*[,;\t|]")


def _heading(cell: Cell) -> str:
    return words.fold(re.sub(r"\(.*\)", "", text_of(cell))).replace(" ", "_")


def _column_name(cell: Cell) -> str:
    name = _heading(cell)
    usual = (key for key, others in _OTHER_NAMES.items() if name in others.split("|"))
    return "made" if words.column_meaning(name) == "made" else next(usual, name)


def _column_names(grid: Grid, top: int, amount: str) -> list[str]:
    """What the user says of a column outranks its heading."""
    names = list(map(_column_name, grid.rows[top]))
    uses = grid.uses if isinstance(grid, StatedGrid) else {}
    for use, name in (("label", "series"), ("amount", amount), ("period",) * 2, ("kind",) * 2):
        if len(stated := [at for at in uses if uses[at] == use]) == 1:
            names = ["" if other == name else other for other in names]
            names[stated[0]] = name
    return ["" if uses.get(at) == "ignore" else name for at, name in enumerate(names)]


def _headings_rows(grid: Grid, options: Options) -> range:
    if isinstance(grid, StatedGrid) and grid.heading_rows:
        return grid.heading_rows[-1:]
    first = options.skip_rows or 0
    return range(first, min(first + _TITLE_ROWS, len(grid.rows)))


def _shapes(grid: Grid, options: Options, amount: str) -> Iterator[tuple[Grid, int]]:
    """Each way to see a sheet as a record a row, with a row that may hold the headings."""
    rows = _headings_rows(grid, options)
    yield from ((grid, top) for top in rows)
    if options.periods == "down" or not rows:
        return
    for top in rows if amount == "amount" else ():  # forecasts by period are read as figures
        names = set(_column_names(grid, top, amount))
        if {"series", "kind"} <= names and (table := stacked(grid, top)):
            table.rows[top][:-2] = [
                name if name in ("series", "kind", "") else table.rows[top][at]
                for at, (_, column) in enumerate(table.origins[top][:-2])
                for name in [_column_names(grid, top, amount)[column]]
            ]
            yield table, top
    if "series" in {_column_name(row[0]) for row in grid.rows[:_TITLE_ROWS]}:
        yield turned(grid), 0


def _unit_stated(text: str) -> str:
    """The unit that is all of a text, or stands in its brackets or after its last comma."""
    parts = [text, *re.findall(r"\(([^)]*)\)", text), text.rpartition(",")[2]]
    return next((words.unit_in(part) for part in parts if words.only_unit(part)), "")


class Columns:
    """Records under any title rows, on any sheet."""

    def __init__(self, file: str, grid: Grid, top: int, options: Options, amount: str) -> None:
        self.file = file
        self.grid = grid
        self.options = options
        self.headings = grid.rows[top]
        self.names = _column_names(grid, top, amount)
        self.at = {name: self._rivals(name)[0] for name in self.names}
        self.body = range(top + 1, len(grid.rows))
        filled = {r: sum(cell != "" for cell in grid.rows[r]) for r in self.body}
        self.rows = [r for r in self.body if filled[r] > 1 and grid.rows[r] != self.headings]
        for pairs, wanted in ((options.keep, True), (options.leave_out, False)):
            for column, values in by_column(pairs).items():
                self._filter(column, values, wanted)

    def _filter(self, column: str, values: list[str], wanted: bool) -> None:
        name = _column_name(column)
        if name not in self.at:
            raise unknown("There is no column “{name}”.", column, map(text_of, self.headings))
        texts = self.texts(name)
        present = {text.casefold() for text in texts}
        for value in values:
            if value.casefold() not in present:
                raise no_such_value(column, value, dict.fromkeys(texts))
        chosen = {value.casefold() for value in values}
        rows = zip(self.rows, texts, strict=True)
        self.rows = [row for row, text in rows if (text.casefold() in chosen) == wanted]

    def _rivals(self, name: str) -> list[int]:
        """The columns that could be the named one. Its own name outranks a synonym."""
        named = [at for at, other in enumerate(self.names) if other == name]
        return [at for at in named if _heading(self.headings[at]) == name] or named

    def place(self, row: int) -> str:
        return place_of(self.grid, row)

    def refusal(self, row: int, problem: object) -> FiscastError:
        return FiscastError(
            say(
                "“{file}”, {place}: {problem}",
                file=self.file,
                place=self.place(row),
                problem=problem,
            )
        )

    def unused_options(self, also: Iterable[str] = ()) -> list[str]:
        """A note for each option given that cannot bear on such a list."""
        return [
            say(
                "“{option}” has no bearing on “{file}”, a list whose rows say what they are.",
                option=Options.model_fields[name].title,
                file=self.file,
            )
            for name in ("estimates", "sums", "side", *also)
            if getattr(self.options, name)
        ]

    def check(self) -> None:
        """Refuse a table that would lose a row, a column or part of a number without a word."""
        for name in ("series", "period", "end", "made", *_AMOUNTS):
            rivals = self._rivals(name)
            if len({tuple(self.grid.rows[r][at] for r in self.rows) for at in rivals}) > 1:
                one, other = (text_of(self.headings[at]) for at in rivals[:2])
                raise FiscastError(
                    say(
                        "“{file}”: the columns “{column}” and “{other_column}” could both be "
                        "“{heading}”. Give that heading to one of them, and rename or remove the "
                        "other.",
                        file=self.file,
                        column=one,
                        other_column=other,
                        heading=name,
                    )
                )
        for row in sorted(set(self.body) - set(self.rows)):
            if any(_UNSPLIT_ROW.search(str(cell)) for cell in self.grid.rows[row]):
                raise self.refusal(
                    row, say("it is all in one cell. Separate it as the other rows are.")
                )
        if self.grid.separator == ",":
            for name in self.at.keys() & _AMOUNTS:
                self._check_unsplit(self.at[name])

    def _check_unsplit(self, at: int) -> None:
        """An unquoted `1,250` spills into the next column, and perhaps past the last heading."""
        if at + 1 == len(self.names):
            return
        width = max(i for i, name in enumerate(self.names) if name) + 1
        beside = self.names[at + 1]
        numbered = len(self.rows) > 1 and all(map(is_amount, self.cells(beside)))
        for row in self.rows:
            cells = self.grid.rows[row]
            both = f"{cells[at]},{cells[at + 1]}"
            spills = any(cell != "" for cell in cells[width:]) or (
                beside in _WORDS and not numbered
            )
            if spills and re.fullmatch(r"[^\w.]*\d+,\d{1,3}(\.\d+)?\W*", both):
                raise self.refusal(
                    row,
                    say(
                        "“{text}” looks like one number split at its comma. Put it in quotes; if "
                        "it is two cells, add “.0” to the first.",
                        text=both,
                    ),
                )

    @classmethod
    def find(
        cls, upload: Upload, options: Options, needed: set[str], word: str
    ) -> "Columns | None":
        """Sheets named after `word` are tried first."""
        book = open_book(upload, options)
        sheets = sheets_in_turn(book.sheets, word)
        amount = "value" if "value" in needed else "amount"
        for sheet in [book.find(options.sheet)] if options.sheet else sheets:
            for grid, top in _shapes(as_stated(book.grid(sheet), options), options, amount):
                if needed <= set(_column_names(grid, top, amount)):
                    return cls(upload.name, grid, top, options, amount)
        return None

    def cells(self, name: str) -> list[Cell]:
        return [self.grid.rows[r][self.at[name]] if name in self.at else "" for r in self.rows]

    def texts(self, name: str) -> list[str]:
        return [unguarded(text_of(cell)) for cell in self.cells(name)]

    def series(self, known: Iterable[str]) -> list[str]:
        """The names as the project spells them, where only the encoding of a letter differs."""
        names = self.texts("series")
        known = set(known)
        spelt = {unicodedata.normalize("NFKC", name): name for name in sorted(known)}
        return [n if n in known else spelt.get(unicodedata.normalize("NFKC", n), n) for n in names]

    def amounts(self, name: str, notes: list[str]) -> list[float | None]:
        raw = RawSeries((name,))
        for row, cell in zip(self.rows, self.cells(name), strict=True):
            raw.add(PeriodLabel(1), cell, (self.grid, row, self.at.get(name, 0)))
        if bad := fill_values([raw], self.options, notes):
            raise FiscastError(
                say(
                    "“{file}”: the column “{column}” must hold numbers: {cells}. Type a number, "
                    "or leave the cell blank.",
                    file=self.file,
                    column=name,
                    cells=bad,
                )
            )
        return [None if math.isnan(value) else value for value in raw.values]

    def units(self, name: str) -> list[str]:
        """Of each row's amount: as the user, its row, its heading or a title says; else blank."""
        above = [text_of(cell) for row in self.grid.rows[: self.body.start - 1] for cell in row]
        titled = [unit for unit in map(_unit_stated, above) if unit]
        heading = _unit_stated(text_of(self.headings[self.at[name]])) if name in self.at else ""
        usual = heading or next(iter(titled), "")
        stated = [text or usual for text in self.texts("unit")]
        return [unit if unit.startswith("%") else self.options.unit or unit for unit in stated]

    def period_labels(
        self, name: str, monthly: Iterable[bool | None] = ()
    ) -> list[PeriodLabel | None]:
        """Where a row's series is known to be monthly or not, that settles what `2010-11` means."""
        cells = [serial_date(text_of(cell)) or cell for cell in self.cells(name)]
        labels, warning = read_column(cells, self.options)
        if warning is not None:
            raise date_question(warning)
        for i, is_monthly in enumerate(monthly):
            ways = {} if is_monthly is None else readings(cells[i])
            if preferred := ways.get("month" if is_monthly else "fiscal") or ways.get("month"):
                labels[i] = preferred
        for i, label in labels.items():
            labels[i] = label if label.year else label._replace(year=self.options.year)
        for i, cell in enumerate(cells):
            if cell != "" and not (i in labels and labels[i].year):
                place = self.grid.address(self.rows[i], self.at[name])
                raise FiscastError(
                    say(
                        "“{file}”: “{text}” in {cell} is not a period. Write it as 2024 or "
                        "2024-07.",
                        file=self.file,
                        text=text_of(cell),
                        cell=place,
                    )
                )
        return [labels.get(i) for i in range(len(cells))]

    def build(self, kind: Any, fields: Mapping[str, list[Any]]) -> tuple[Any, ...]:
        made = []
        for i, row in enumerate(self.rows):
            try:
                made.append(
                    kind(**{key: v[i] for key, v in fields.items() if v[i] not in (None, "")})
                )
            except FiscastError as error:
                raise self.refusal(row, error) from None
        return tuple(made)


def period_code(
    label: PeriodLabel | None, calendar: Calendar | None, dates_in: int = 12
) -> str | None:
    """The period's code. A full date names the series' period that contains it."""
    if label is None:
        return None
    start = calendar.fiscal_start if calendar else 1
    if label.day:
        own = Calendar(min(calendar.per_year if calendar else 12, dates_in), start)
        return own.code(own.containing(label.period))
    own = Calendar(label.per_year, start)
    if label.fiscal and label.per_year > 1:
        first = own.periods_of(label.year or 0)[0]
        offset = first if label.per_year == 12 else 0  # only quarters count from the year's start
        return own.code(first + (label.part - 1 - offset) % label.per_year)
    return own.code(label.period)
