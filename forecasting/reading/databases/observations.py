"""Turn a download into the reader's long table, with short names, units and marked projections."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from forecasting.core.amounts import unit_name
from forecasting.core.phrases import say, say_counted
from forecasting.core.words import joined
from forecasting.reading import vocabulary as words
from forecasting.reading.databases import wording
from forecasting.reading.databases.listing import Listing
from forecasting.reading.databases.units import doubtful_scales, units_in
from forecasting.reading.grids.grid import Cell, text_of
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_missing

HEADINGS: tuple[Cell, ...] = ("series", "country", "code", "period", "value", "unit")
_FIGURES = re.compile("|(?:obs |observation )?values?(?::.*)?")  # not rows of statuses or notes
_FREQUENCIES = {
    "monthly": re.compile(r"\d{4}(?:-?M\d\d?|-\d\d)"),
    "quarterly": re.compile(r"\d{4}-?Q\d"),
    "yearly": re.compile(r"\d{4}"),
}
_FLAGGED = re.compile(r"(-?[\d.]+) ([a-z]{1,3})")  # Eurostat's "12.5 p"

_SPLIT_YEAR = re.compile(r"\d{4}[/-]\d\d")
_NAMED_BY_ITS_END = re.compile(r"FY ?\(t-1/t\) ?= ?CY ?\(t\)")  # in the IMF's notes


class Observation(NamedTuple):
    row: int
    column: int
    period: str
    value: Cell
    flag: str


def _cells(listing: Listing) -> Iterator[Observation]:
    attributes = listing.first(wording.ATTRIBUTE)
    of_figures = {text for text in set(attributes) if _FIGURES.fullmatch(words.fold(text))}
    rows = [(at, row) for at, row in enumerate(listing.rows) if attributes[at] in of_figures]
    if values := listing.matching(wording.VALUE):
        figures = min(values, key=lambda at: listing.names[at] != "obs value")
        periods = listing.first(wording.PERIOD, coded=True)
        flags = listing.first(wording.STATUS)
        for at, row in rows:
            yield Observation(at, figures, periods[at].partition(": ")[0], row[figures], flags[at])
        return
    for column in listing.periods:
        period = text_of(listing.headings[column])
        has_flags = listing.names[column + 1 : column + 2] == [""]
        for at, row in rows:
            flag = str(row[column + 1]) if has_flags else ""
            yield Observation(at, column, period, row[column], flag)


def _is_blank(cell: Cell) -> bool:
    """Anything else that is not a number goes on to the reader, which names it."""
    return cell == "" or is_missing(cell) or str(cell).startswith((":", "no data", "NaN"))


def observations_in(listing: Listing) -> list[Observation]:
    found = []
    for each in _cells(listing):
        flagged = isinstance(each.value, str) and _FLAGGED.fullmatch(each.value.strip())
        read = each._replace(value=flagged[1], flag=flagged[2]) if flagged else each
        if not _is_blank(read.value) and wording.YEAR.search(read.period):
            found.append(read)
    return found


def _names(
    listing: Listing, found: list[Observation], countries: list[str], units: list[str]
) -> list[str]:
    """The indicator, with only those other columns that tell two figures of a period apart."""
    parts = [countries] if len({countries[each.row] for each in found}) > 1 else []
    for at in listing.indicators[:1]:
        labels = map(wording.label_in, listing.texts(at))
        parts.append([wording.ESTAT_ITEMS.get(label, label) for label in labels])

    def distinct(columns: list[list[str]]) -> int:
        keys = list(zip(countries, *columns, strict=True))
        return len({(keys[each.row], each.period) for each in found})

    scale = wording.MULTIPLIER if listing.matching(wording.MULTIPLIER) else wording.SCALE
    read = (wording.PERIOD, wording.VALUE, wording.STATUS, wording.REMARK, scale)
    spent = {at for pattern in read for at in listing.matching(pattern)}
    others = set(range(len(listing.names))) - spent - set(listing.periods)
    ordered = sorted(
        sorted(at for at in others if listing.names[at]), key=listing.wordiness, reverse=True
    )
    told_apart = distinct(parts)
    for other in (None, *ordered):
        if told_apart == len(found):
            break
        column = units if other is None else list(map(wording.label_in, listing.texts(other)))
        if (count := distinct([*parts, column])) > told_apart:
            parts.append(column)
            told_apart = count
    named = zip(*(parts or [countries]), strict=True)
    return [" | ".join(filter(None, row)) or "Series" for row in named]


def _codes(listing: Listing, found: list[Observation]) -> list[str]:
    """Each row's indicator code, from the first column that has one for each indicator."""
    rows = {each.row for each in found}
    named = {listing.texts(at)[row] for at in listing.indicators[:1] for row in rows}
    for at in (at for pattern in wording.INDICATORS for at in listing.matching(pattern)):
        codes = {text: wording.code_in(text) for text in set(listing.texts(at))}
        used = {codes[listing.texts(at)[row]] for row in rows}
        if all(used) and len(used) >= len(named):
            return [codes[text] for text in listing.texts(at)]
    return [""] * len(listing.rows)


def _year_stated(text: str, row: list[Cell]) -> int:
    """FY2024/25 stands under 2024, unless a note in its row says that it stands under 2025."""
    if not (year := wording.YEAR.search(text)):
        return 0
    later = _SPLIT_YEAR.search(text) and any(_NAMED_BY_ITS_END.search(str(cell)) for cell in row)
    return int(year[0]) + bool(later)


def _last_outturns(listing: Listing, found: list[Observation]) -> list[int]:
    """As each row states it; else the latest that any row states. Failing that, no year had ended
    when its figure was published. Shorter periods may have, so those are only compared with today."""
    stated = list(map(_year_stated, listing.first(wording.LAST_OUTTURN), listing.rows))
    if usual := max(stated, default=0):
        return [year or usual for year in stated]
    editions = map(wording.YEAR.search, listing.first(wording.EDITION))
    yearly = {each.row for each in found if _FREQUENCIES["yearly"].fullmatch(each.period)}
    return [
        int(year[0]) - 1 if year and at in yearly else date.today().year
        for at, year in enumerate(editions)
    ]


def _frequency(period: str) -> str:
    return next((name for name, form in _FREQUENCIES.items() if form.fullmatch(period)), "")


def _at_one_frequency(
    found: list[Observation], names: list[str], options: Options, notes: list[str]
) -> list[Observation]:
    """Of a series published at several: the one asked for, else the one that covers most years."""
    frequencies = {period: _frequency(period) for period in {each.period for each in found}}
    years: dict[str, dict[str, set[str]]] = {}
    for each in found:
        if frequency := frequencies[each.period]:
            years.setdefault(names[each.row], {}).setdefault(frequency, set()).add(each.period[:4])
    chosen = {
        name: max(
            _FREQUENCIES, key=lambda f: (f in own and f == options.frequency, len(own.get(f, ())))
        )
        for name, own in years.items()
        if len(own) > 1
    }
    if chosen and not options.frequency:
        note = say(
            "Some series are published at several frequencies. Each was read at the one that covers "
            "most years. To read another, say so (--frequency)."
        )
        notes.append(note)
    return [
        each
        for each in found
        if names[each.row] not in chosen or frequencies[each.period] == chosen[names[each.row]]
    ]


def long_table(
    listing: Listing,
    found: list[Observation],
    options: Options,
    notes: list[str],
    warnings: list[str],
) -> tuple[list[list[Cell]], list[tuple[int, int]]]:
    """The table, and the listing's row and column for each row under its headings."""
    countries = list(map(wording.country_name, listing.first(wording.COUNTRY)))
    units = units_in(listing)
    names = _names(listing, found, countries, units)
    found = _at_one_frequency(found, names, options, notes)
    codes = _codes(listing, found)
    last = _last_outturns(listing, found)
    statuses = {flag: wording.status_in(flag) for flag in {each.flag for each in found}}
    running = str(date.today().year)
    rows = [list(HEADINGS)]
    places = []
    projected = 0
    ordered = sorted(found, key=lambda each: (names[each.row], each.period))
    for at, column, period, value, flag in ordered:
        status = statuses[flag]
        if period == running or int(wording.YEAR.findall(period)[0]) > last[at]:
            status = "projection"
        if status == "projection":
            projected += 1
            if options.estimates == "drop":
                continue
            status = "" if options.estimates == "outturn" else status
        dated = f"{period} {status}".strip()
        rows.append([names[at], countries[at], codes[at], dated, value, units[at]])
        places.append((at, column))
    if projected and options.estimates is None:
        notes.append(
            say_counted(
                "{count} figure is the publisher's estimate or projection. It is an official "
                "forecast, or a driver's outlook, and not an outturn. To change that, say so "
                "(--estimates).",
                "{count} figures are the publisher's estimates or projections. They are official "
                "forecasts, or a driver's outlook, and not outturns. To change that, say so "
                "(--estimates).",
                projected,
            )
        )
    doubtful = doubtful_scales(listing)
    if not options.unit and (
        example := next((o for o in reversed(found) if doubtful[o.row]), None)
    ):
        warning = say(
            "The IMF's files do not say whether their scale has been applied to the figures. "
            "“{name}” for {period} was read as {amount}. If that is wrong, give the unit (--unit).",
            name=names[example.row],
            period=example.period,
            amount=joined([text_of(example.value), unit_name(units[example.row])]),
        )
        warnings.append(warning)
    blank = [at for at, texts in ((1, countries), (2, codes)) if not any(texts)]
    return [[cell for at, cell in enumerate(row) if at not in blank] for row in rows], places
