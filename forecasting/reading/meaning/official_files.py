"""Official forecasts, from a list of them or from any table of figures."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.official import SAYS_BUDGET, SAYS_REVISED, ForecastKind, OfficialForecast
from forecasting.core.periods import MONTHLY, Calendar
from forecasting.core.phrases import say
from forecasting.core.words import alternatives, joined
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.assembly import FileSeries
from forecasting.reading.meaning.roles import date_made, made_text
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.messages import as_written, some_of
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.columns import Columns, period_code
from forecasting.reading.tables.period_labels import readings

_KIND_WORDS: dict[ForecastKind, str] = {
    "revision": SAYS_REVISED.pattern,
    "entry": "entry|participant",
    "projection": r"project|proyec|projec|\bround\b",
    "budget": SAYS_BUDGET.pattern,
}


def _dates_made(table: Columns, starts: list[int]) -> list[str | None]:
    """Dates, or vintages such as "Spring 2023". `starts` are the rows' fiscal-year starts."""
    for row, cell, start in zip(table.rows, table.cells("made"), starts, strict=True):
        if isinstance(cell, str) and re.match(r"\s*(?!FY)[^\W\d]{4,}", cell):
            label = readings(cell).get("")
            if not (label and label.per_year > 1):
                table.grid.rows[row][table.at["made"]] = date_made(text_of(cell), start)
    labels = table.period_labels("made", [True] * len(table.rows))
    for row, text, label in zip(table.rows, table.texts("made"), labels, strict=True):
        if label and label.split and label.per_year == 1:
            raise table.refusal(
                row,
                say(
                    "“{text}” does not say when the forecast was made. Give its month, as in "
                    "2024-03.",
                    text=text,
                ),
            )
    return [made_text(label) if label else None for label in labels]


def _left_out(table: Columns, blank: list[int]) -> list[str]:
    used = ("series", "period", "value", "made", "forecaster", "later_measures")
    notes = table.unused_options()
    absent = [name for name in used if name not in table.at]
    for at, name in enumerate(table.names):
        cells = (table.grid.rows[row][at] for row in table.rows)
        unused = name not in ("", "unit") and (name not in used or table.at[name] != at)
        if unused and any(is_amount(cell) or readings(cell) for cell in cells):
            heading = as_written(text_of(table.headings[at]))
            note = say(
                "“{file}”: the column “{column}” was not read.", file=table.file, column=heading
            )
            if absent:
                advice = say("To use it, head it {headings}.", headings=alternatives(absent))
                note = joined([note, advice])
            notes.append(note)
    if blank:
        notes.append(
            say(
                "“{file}”: left out for want of a value: {places}.",
                file=table.file,
                places=some_of(blank, table.place, 5),
            )
        )
    return notes


def _kinds(table: Columns) -> list[ForecastKind | None]:
    """A blank is left to be guessed. So is any other word under "Type", which may mean anything."""
    strict = "kind" in table.at and words.fold(text_of(table.headings[table.at["kind"]])) == "kind"
    kinds = []
    for row, text in zip(table.rows, table.texts("kind"), strict=True):
        named = (kind for kind, said in _KIND_WORDS.items() if re.search(said, words.fold(text)))
        kinds.append(next(named, None))
        if strict and text and not kinds[-1]:
            problem = unknown("There is no kind of forecast “{name}”.", text, sorted(_KIND_WORDS))
            raise table.refusal(row, problem)
    return kinds


def _without_repeats(
    table: Columns, rows: Iterable[OfficialForecast]
) -> tuple[OfficialForecast, ...]:
    kept: dict[object, OfficialForecast] = {}
    seen: dict[object, int] = {}
    for number, row in zip(table.rows, rows, strict=True):
        if seen.setdefault(row.key, number) == number or table.options.duplicates == "last":
            kept[row.key] = row
        elif table.options.duplicates == "sum":
            earlier = kept[row.key]
            measures = [m for m in (earlier.later_measures, row.later_measures) if m is not None]
            later = sum(measures) if measures else None
            kept[row.key] = row.but(value=earlier.value + row.value, later_measures=later)
        elif table.options.duplicates is None:
            raise FiscastError(
                say(
                    "“{file}”, rows {row} and {other_row}: two forecasts of “{series}” for "
                    "{period}. Remove one, or tell them apart in a “made” or “forecaster” column.",
                    file=table.file,
                    row=str(seen[row.key] + 1),
                    other_row=str(number + 1),
                    series=row.series,
                    period=row.period,
                )
            )
    return tuple(kept.values())


def _long_official(
    table: Columns, calendars: Mapping[str, Calendar], notes: list[str]
) -> tuple[OfficialForecast, ...]:
    table.check()
    notes += [*table.grid.notes, *table.grid.warnings]
    values = dict(zip(table.rows, table.amounts("value", notes), strict=True))
    table.rows = [row for row, value in values.items() if value is not None]
    if not table.rows:
        raise FiscastError(
            say("“{file}” holds no forecasts. Fill in its “value” column.", file=table.file)
        )
    notes += _left_out(table, [row for row, value in values.items() if value is None])
    names = table.series(calendars)
    own = [calendars.get(name, MONTHLY) for name in names]
    profiled = {
        name
        for name, cell in zip(names, table.cells("period"), strict=True)
        if readings(cell).keys() == {"month"}
    }
    labels = table.period_labels(
        "period",
        [
            False if c.per_year == 1 and n not in profiled else None
            for n, c in zip(names, own, strict=True)
        ],
    )
    dates = {label.part for label in labels if label and label.day}
    dates_in = 1 if len(dates) == 1 and len(set(labels)) > 1 else 12
    fields: dict[str, list[Any]] = {
        "series": names,
        "period": [
            period_code(s, calendars.get(n), dates_in) for s, n in zip(labels, names, strict=True)
        ],
        "made": _dates_made(table, [calendar.fiscal_start for calendar in own]),
        "forecaster": table.texts("forecaster"),
        "kind": _kinds(table),
        "unit": table.units("value"),
        "value": [values[row] for row in table.rows],
        "later_measures": table.amounts("later_measures", notes),
    }
    return _without_repeats(table, table.build(OfficialForecast.of, fields))


def official_in(series: Iterable[FileSeries]) -> tuple[OfficialForecast, ...]:
    """Series of official figures as rows. A vintage's restatement of finished years is left out."""
    items = list(series)
    rows = []
    several = len({item.label for item in items if not item.made}) > 1
    for item in items:
        calendar = item.series.calendar
        made = item.made
        if made:
            made = date_made(made, calendar.fiscal_start)
        revised = bool(SAYS_REVISED.search(item.label))
        named = (several or revised) and not made
        name = item.forecaster or (item.label if named else "") or "official"
        for period, value in item.series.figures.items():
            code = calendar.code(period)
            row = OfficialForecast.of(
                series=item.series.name,
                period=code,
                value=value,
                unit=item.series.unit,
                made=made,
                forecaster=name,
                kind="revision" if revised else None,
            )
            if row.years_ahead(calendar.fiscal_start) >= 0:
                rows.append(row)
    return tuple(rows)


def read_official(
    upload: Upload, options: Options, calendars: Mapping[str, Calendar], notes: list[str]
) -> tuple[OfficialForecast, ...]:
    """A long table; the "Budget" part of a table that has one; else every series of the table."""
    table = Columns.find(upload, options, {"series", "period", "value"}, "official")
    if (
        table
        and "month" not in table.at
        and not (options.cumulative or options.frequency or options.group_by)
        and not any(
            _has_roles(table, name) for name in table.at if name not in ("series", "forecaster")
        )
    ):
        return _long_official(table, calendars, notes)
    start = options.fiscal_start or next((c.fiscal_start for c in calendars.values()), None)
    reading = read_figures(upload, options.but(fiscal_start=start, sums="ignore"))
    notes += [note for note in reading.notes if note not in reading.notes_on_tree]
    forecasts = [item for item in reading.found if item.role == "official"] or list(reading.found)
    if len(calendars) == 1 and all(item.bare for item in forecasts):
        forecasts = [
            replace(item, series=replace(item.series, name=next(iter(calendars))))
            for item in forecasts
        ]
    return official_in(forecasts)


def _has_roles(table: Columns, name: str) -> bool:
    return any(words.OUTTURN.fullmatch(words.fold(text)) for text in set(table.texts(name)))
