"""Events and official forecasts, read with the same eye for periods and amounts as series are."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.events import KINDS, Event
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import Calendar
from forecasting.reading import vocabulary as words
from forecasting.reading.amounts import is_amount
from forecasting.reading.assembly import Found
from forecasting.reading.axis import date_question, read_column
from forecasting.reading.books import open_book
from forecasting.reading.figures import read_figures
from forecasting.reading.grid import Cell, Grid, text_of
from forecasting.reading.naming import unguarded
from forecasting.reading.number_style import fill_values
from forecasting.reading.options import Options
from forecasting.reading.roles import date_made, made_text
from forecasting.reading.stamps import Stamp, readings
from forecasting.reading.tracks import Track
from forecasting.reading.upload import Upload

_YES, _NO = (
    ("yes", "y", "true", "1", "x", "oui", "si", "sim"),
    ("no", "n", "false", "0", "", "non", "nao"),
)


_OTHER_NAMES = {
    "period": "year|date|start|start_date|from|periode|periodo|annee|ano",
    "series": "serie",
    "kind": "type|tipo",
    "end": "end_date|end_period|to|until|fin|fim",
    "amount": "montant|monto|importe|montante|size",
    "label": "libelle|description|name",
}


def _column_name(cell: Cell) -> str:
    name = words.fold(re.sub(r"\(.*\)", "", text_of(cell))).replace(" ", "_")
    usual = (key for key, others in _OTHER_NAMES.items() if name in others.split("|"))
    return "made" if words.column_meaning(name) == "made" else next(usual, name)


class Columns:
    """A table with named columns, found under any title rows on any sheet."""

    def __init__(self, grid: Grid, top: int, options: Options) -> None:
        self.grid, self.options = grid, options
        names = list(map(_column_name, grid.rows[top]))
        self.at = {name: at for at, name in reversed(list(enumerate(names)))}
        body = range(top + 1, len(grid.rows))
        filled = {r: sum(cell != "" for cell in grid.rows[r]) for r in body}
        self.rows = [r for r in body if filled[r] > 1 and grid.rows[r] != grid.rows[top]]

    @classmethod
    def find(cls, upload: Upload, options: Options, needed: set[str]) -> "Columns | None":
        book = open_book(upload, options)
        for sheet in [book.find(options.sheet)] if options.sheet else book.sheets:
            grid = book.grid(sheet)
            for top, row in enumerate(grid.rows[:50]):
                if needed <= set(map(_column_name, row)):
                    return cls(grid, top, options)
        return None

    def cells(self, name: str) -> list[Cell]:
        return [self.grid.rows[r][self.at[name]] if name in self.at else "" for r in self.rows]

    def texts(self, name: str) -> list[str]:
        return [unguarded(text_of(cell)) for cell in self.cells(name)]

    def amounts(self, name: str) -> list[float | None]:
        track, notes = Track((name,)), list[str]()
        for row, cell in zip(self.rows, self.cells(name), strict=True):
            track.add(Stamp(1), cell, (self.grid, row, self.at.get(name, 0)))
        fill_values([track], self.options, notes)
        for note in notes:
            if note.startswith("Unreadable"):
                raise FiscastError(
                    f"The column “{name}” must hold numbers:{note.partition(':')[2]}"
                )
        return [value if value == value else None for value in track.values]

    def stamps(self, name: str, monthly: Iterable[bool] = ()) -> list[Stamp | None]:
        """Where a row's series is known to be monthly or not, that settles what `2010-11` means."""
        cells = self.cells(name)
        stamps, doubt = read_column(cells, self.options)
        if doubt is not None:
            raise date_question(doubt)
        for i, is_monthly in enumerate(monthly):
            found = readings(cells[i])
            if preferred := found.get("month" if is_monthly else "fiscal") or found.get("month"):
                stamps[i] = preferred
        for i, cell in enumerate(cells):
            if cell != "" and not (i in stamps and stamps[i].year):
                place = self.grid.address(self.rows[i], self.at[name])
                raise FiscastError(
                    f"“{text_of(cell)}” in {place} is not a period. Write it as 2024 or 2024-07."
                )
        return [stamps.get(i) for i in range(len(cells))]

    def build(self, kind: Any, fields: Mapping[str, list[Any]], name: str) -> tuple[Any, ...]:
        made = []
        for i, row in enumerate(self.rows):
            try:
                made.append(
                    kind(**{key: v[i] for key, v in fields.items() if v[i] not in (None, "")})
                )
            except FiscastError as error:
                raise FiscastError(f"“{name}”, row {row + 1}: {error}") from None
        return tuple(made)


def _code(stamp: Stamp | None, calendar: Calendar | None, dates_in: int = 12) -> str | None:
    """The period's code. A full date names the series' period that contains it."""
    if stamp is None:
        return None
    start = calendar.fiscal_start if calendar else 1
    if stamp.day:
        own = Calendar(min(calendar.per_year if calendar else 12, dates_in), start)
        return own.code(own.containing(stamp.period))
    own = Calendar(stamp.per_year, start)
    if stamp.fiscal and stamp.per_year > 1:
        first = own.periods_of(stamp.year or 0)[0]
        return own.code(first + (stamp.part - 1 - first * (stamp.per_year == 12)) % stamp.per_year)
    return own.code(stamp.period)


def _event(kind: str = "", **fields: Any) -> Event:
    kind = re.sub(r"^one.?off$", "one-off", words.fold(kind).replace(" ", "-"))
    if kind not in KINDS:
        raise unknown("kind of event", kind, KINDS)
    for name in ("policy", "percent"):
        said = words.fold(fields.get(name, ""))
        if said not in _YES + _NO:
            raise FiscastError(f"“{name}” must be yes or no, not “{fields[name]}”.")
        fields[name] = said in _YES
    return Event.of(kind=kind, **fields)


def read_events(
    upload: Upload, options: Options, calendars: Mapping[str, Calendar]
) -> tuple[Event, ...]:
    table = Columns.find(upload, options, {"series", "period", "kind"})
    if table is None:
        raise FiscastError(f"“{upload.name}” needs the columns series, period and kind.")
    for name in table.at.keys() - Event.model_fields.keys() - {""}:
        if any(map(is_amount, table.cells(name))) and name not in ("id", "no"):
            raise FiscastError(
                f"“{upload.name}”: {unknown('column of events', name, Event.model_fields)}"
            )
    names = table.texts("series")
    own = [calendars.get(name) for name in names]
    fields: dict[str, list[Any]] = {}
    for name, field in Event.model_fields.items():
        if name in ("period", "end", "known"):
            stamps = table.stamps(name, [not c or c.per_year > 1 or name == "known" for c in own])
            fields[name] = [_code(s, c) for s, c in zip(stamps, own, strict=True)]
        else:
            fields[name] = (
                table.amounts(name) if "float" in str(field.annotation) else table.texts(name)
            )
    signs = ("%" in amount for amount in table.texts("amount"))
    fields["percent"] = [
        "yes" if sign else said for sign, said in zip(signs, fields["percent"], strict=True)
    ]
    return table.build(_event, fields, upload.name)


def _dates_made(table: Columns) -> list[str | None]:
    stamps = table.stamps("made", [True] * len(table.rows))
    return [made_text(stamp) if stamp else None for stamp in stamps]


def _long_official(
    table: Columns, name: str, calendars: Mapping[str, Calendar]
) -> tuple[OfficialForecast, ...]:
    table.rows = [
        r for r, value in zip(table.rows, table.amounts("value"), strict=True) if value is not None
    ]
    names, stamps = table.texts("series"), table.stamps("period")
    dates = {stamp.part for stamp in stamps if stamp and stamp.day}
    dates_in = 1 if len(dates) == 1 and len(set(stamps)) > 1 else 12
    fields: dict[str, list[Any]] = {
        "series": names,
        "period": [
            _code(s, calendars.get(n), dates_in) for s, n in zip(stamps, names, strict=True)
        ],
        "made": _dates_made(table),
        "forecaster": table.texts("forecaster"),
        **{key: table.amounts(key) for key in ("value", "later_measures")},
    }
    rows = table.build(OfficialForecast.of, fields, name)
    seen: dict[object, int] = {}
    for number, row in zip(table.rows, rows, strict=True):
        if seen.setdefault(row.key, number) != number:
            raise FiscastError(
                f"“{name}”, rows {seen[row.key] + 1} and {number + 1}: two forecasts of “{row.series}” for "
                f"{row.period}. Remove one, or tell them apart in a “made” or “forecaster” column."
            )
    return rows


def official_in(found: Iterable[Found]) -> tuple[OfficialForecast, ...]:
    """Series of official figures as rows. A vintage's restatement of finished years is left out."""
    items, rows = list(found), []
    several = len({item.label for item in items if not item.made}) > 1
    for item in items:
        calendar, made = item.series.calendar, item.made
        if made:
            made = date_made(made, calendar.fiscal_start)
        name = item.forecaster or (item.label if several and not made else "") or "official"
        for period, value in item.series.figures.items():
            code = calendar.code(period)
            row = OfficialForecast.of(
                series=item.series.name, period=code, value=value, made=made, forecaster=name
            )
            if row.years_ahead(calendar.fiscal_start) >= 0:
                rows.append(row)
    return tuple(rows)


def read_official(
    upload: Upload, options: Options, calendars: Mapping[str, Calendar], notes: list[str]
) -> tuple[OfficialForecast, ...]:
    """A long table; the "Budget" part of a table that has one; else every series of the table."""
    table = Columns.find(upload, options, {"series", "period", "value"})
    if (
        table
        and "month" not in table.at
        and not any(
            _has_roles(table, name) for name in table.at if name not in ("series", "forecaster")
        )
    ):
        return _long_official(table, upload.name, calendars)
    start = options.fiscal_start or next((c.fiscal_start for c in calendars.values()), None)
    reading = read_figures(upload, options.but(fiscal_start=start, sums="ignore"))
    notes += reading.notes
    found = [item for item in reading.found if item.role == "official"] or list(reading.found)
    if len(calendars) == 1 and all(item.bare for item in found):
        found = [
            replace(item, series=replace(item.series, name=next(iter(calendars)))) for item in found
        ]
    return official_in(found)


def _has_roles(table: Columns, name: str) -> bool:
    return any(words.OUTTURN.fullmatch(words.fold(text)) for text in set(table.texts(name)))
