"""Lists of events, read with the same eye for periods and amounts as series are."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError, message_of, nearest, unknown
from forecasting.core.events import KINDS, Event
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.units import comparable, conversion
from forecasting.core.words import joined
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Cell, text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.unmatched import unmatched
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.columns import Columns, period_code
from forecasting.reading.tables.period_labels import readings

_NEEDED = {"series", "period", "kind"}
_OTHER_NAMES = {title.lower().replace(" ", "-"): kind for kind, (title, _) in KINDS.items()}
_OTHER_NAMES |= {"redenomination": "rebasing", "abolished": "ends"}


def _event(kind: str = "", **fields: Any) -> Event:
    kind = re.sub(r"^one.?off$", "one-off", words.fold(kind).replace(" ", "-"))
    kind = _OTHER_NAMES.get(kind, kind)
    if kind not in KINDS:
        raise unknown("There is no kind of event “{name}”.", kind, KINDS)
    for name in ("policy", "percent"):
        said = words.answer_in(fields.get(name) or "no")
        if said is None:
            raise FiscastError(
                say("“{column}” must be yes or no, not “{text}”.", column=name, text=fields[name])
            )
        fields[name] = said
    return Event.of(kind=kind, **fields)


def _check_event_columns(table: Columns) -> None:
    """A column of remarks may have any heading. One of amounts or end dates must be understood."""
    for name in sorted(table.at.keys() - Event.model_fields.keys() - {"", "id", "no", "unit"}):
        cells = table.cells(name)
        ends = "end" not in table.at and nearest(name, ["end"]) and any(map(readings, cells))
        if ends or any(map(is_amount, cells)):
            problem = unknown("There is no column of events “{name}”.", name, Event.model_fields)
            raise FiscastError(say("“{file}”: {problem}", file=table.file, problem=problem))


def _check_event_rows(table: Columns, names: list[str], calendars: Mapping[str, Calendar]) -> None:
    seen: dict[tuple[Cell, ...], int] = {}
    rows = zip(table.rows, names, table.texts("period"), table.texts("amount"), strict=True)
    for row, name, period, amount in rows:
        if name and calendars and name not in calendars:
            others = unmatched((other for other in names if other != name), calendars)
            problem = message_of(unknown("There is no series “{name}”.", name, calendars))
            also = others and say("These match no line either: {names}.", names=others)
            raise table.refusal(row, joined([problem, also]))
        months = [
            word
            for word in re.findall(r"[^\W\d]{3,}", words.fold(period))
            if words.month_number(word)
        ]
        if len(months) > 1 and name in calendars and calendars[name].per_year == 12:
            raise table.refusal(
                row,
                say(
                    "“{period}” is several months. Put the first under “period” and the last "
                    "under “end”.",
                    period=period,
                ),
            )
        first = seen.setdefault(tuple(table.grid.rows[row]), row)
        if amount and first != row and table.options.duplicates not in ("first", "last"):
            raise table.refusal(
                row,
                say(
                    "it repeats an earlier entry ({place}). Remove it, or give it a label of its "
                    "own.",
                    place=table.place(first),
                ),
            )


def _in_percent(table: Columns, name: str) -> list[bool]:
    """By row: whether the cell or its heading has a per cent sign."""
    heading = text_of(table.headings[table.at[name]]) if name in table.at else ""
    whole = re.search(r"\((in )?(%|per ?cent)\)", heading, re.IGNORECASE)
    return [bool(text and whole) or "%" in text for text in table.texts(name)]


def _in_units_of_lines(
    table: Columns, events: Iterable[Event], units: Mapping[str, str], notes: list[str]
) -> Iterator[Event]:
    converted: set[tuple[str, str]] = set()
    for row, event, unit in zip(table.rows, events, table.units("amount"), strict=True):
        own = units.get(event.series, "")
        if event.percent or event.amount is None:
            yield event
            continue
        if not comparable(unit, own):
            raise table.refusal(
                row,
                say(
                    "its amount is in {unit}, and “{series}” in {line_unit}. Give it in "
                    "{line_unit}.",
                    unit=unit_name(unit),
                    series=event.series,
                    line_unit=unit_name(own),
                ),
            )
        factor = conversion(unit, own)
        if factor != 1 and (unit, own) not in converted:
            converted.add((unit, own))
            notes.append(
                say(
                    "“{file}”: amounts in {unit} were turned into {line_unit}.",
                    file=table.file,
                    unit=unit_name(unit),
                    line_unit=unit_name(own),
                )
            )
        sizes = {name: getattr(event, name) for name in ("amount", "low", "high")}
        yield event.but(**{name: size and size * factor for name, size in sizes.items()})


def names_in_events(upload: Upload, options: Options, known: Iterable[str]) -> list[str]:
    """The series that a table of events names, whether or not its rows can be read."""
    table = Columns.find(upload, options, _NEEDED, "event")
    return [] if table is None else [*table.series(known), *table.texts("other")]


def read_events(
    upload: Upload,
    options: Options,
    calendars: Mapping[str, Calendar],
    notes: list[str] | None = None,
    units: Mapping[str, str] | None = None,
) -> tuple[Event, ...]:
    """`units` are those of the project's lines, into which amounts are turned."""
    notes = [] if notes is None else notes
    table = Columns.find(upload, options, _NEEDED, "event")
    if table is None:
        raise FiscastError(
            say(
                "“{file}” needs the columns {columns}. Head them so, or say which they are "
                "(--column), or fill in the template.",
                file=upload.name,
                columns=["series", "period", "kind"],
            )
        )
    notes += [
        *table.grid.notes,
        *table.grid.warnings,
        *table.unused_options(["cumulative", "frequency", "group_by"]),
    ]
    if not table.rows:
        notes.append(say("“{file}” holds no events.", file=upload.name))
    names = table.series(calendars)
    table.check()
    _check_event_columns(table)
    _check_event_rows(table, names, calendars)
    own = [calendars.get(name) for name in names]
    fields: dict[str, list[Any]] = {}
    for name, field in Event.model_fields.items():
        if name in ("period", "end", "known"):
            labels = table.period_labels(
                name, [not c or c.per_year > 1 or name == "known" for c in own]
            )
            fields[name] = [period_code(s, c) for s, c in zip(labels, own, strict=True)]
        else:
            fields[name] = (
                table.amounts(name, notes)
                if "float" in str(field.annotation)
                else table.texts(name)
            )
    fields["series"] = names
    said = zip(_in_percent(table, "amount"), table.units("amount"), fields["percent"], strict=True)
    fields["percent"] = ["yes" if sign or unit == "%" else word for sign, unit, word in said]
    fields["decay"] = [
        decay / 100 if sign and decay else decay
        for sign, decay in zip(_in_percent(table, "decay"), fields["decay"], strict=True)
    ]
    events = _in_units_of_lines(table, table.build(_event, fields), units or {}, notes)
    return tuple(dict.fromkeys(events))
