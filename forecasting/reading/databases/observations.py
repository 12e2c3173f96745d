"""Turn a download into the reader's long table, with short names, units and marked projections."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from forecasting.reading.databases import wording
from forecasting.reading.databases.listing import Listing
from forecasting.reading.grids.grid import Cell, text_of
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_missing

HEADINGS: tuple[Cell, ...] = ("series", "country", "period", "value", "unit")
_YEAR = re.compile(r"(?:1[6-9]|2[01])\d\d(?!\d)")
_FLAGGED = re.compile(r"(-?[\d.]+) ([a-z]{1,3})")  # Eurostat's "12.5 p"


class Observation(NamedTuple):
    row: int
    period: str
    value: Cell
    flag: str


def _first(listing: Listing, pattern: re.Pattern[str], coded: bool = False) -> list[str]:
    """The texts of the column with such a heading; blanks if there is none."""
    filled = [at for at in listing.matching(pattern) if any(listing.texts(at))]
    return listing.texts(filled[-1 if coded else 0]) if filled else [""] * len(listing.rows)


def _period_columns(listing: Listing) -> list[int]:
    return [at for at, name in enumerate(listing.names) if _YEAR.match(name)]


def _cells(listing: Listing) -> Iterator[Observation]:
    if values := listing.matching(wording.VALUE):
        periods = _first(listing, wording.PERIOD, coded=True)
        flags = _first(listing, wording.STATUS)
        for at, row in enumerate(listing.rows):
            yield Observation(at, periods[at], row[values[0]], flags[at])
        return
    attributes = _first(listing, wording.ATTRIBUTE)
    for column in _period_columns(listing):
        period = text_of(listing.headings[column])
        has_flags = listing.names[column + 1 : column + 2] == [""]
        for at, row in enumerate(listing.rows):
            if attributes[at] in ("", "Value"):
                yield Observation(
                    at, period, row[column], str(row[column + 1]) if has_flags else ""
                )


def _is_blank(cell: Cell) -> bool:
    """Anything else that is not a number goes on to the reader, which names it."""
    return cell == "" or is_missing(cell) or str(cell).startswith((":", "no data"))


def observations_in(listing: Listing) -> list[Observation]:
    found = []
    for each in _cells(listing):
        flagged = isinstance(each.value, str) and _FLAGGED.fullmatch(each.value.strip())
        read = each._replace(value=flagged[1], flag=flagged[2]) if flagged else each
        if not _is_blank(read.value) and _YEAR.search(read.period):
            found.append(read)
    return found


def _units(listing: Listing) -> list[str]:
    stated = list(
        zip(
            _first(listing, wording.UNIT),
            _first(listing, wording.CURRENCY, coded=True),
            _first(listing, wording.SCALE),
            strict=True,
        )
    )
    units = {texts: wording.unit_from(*map(wording.label_in, texts)) for texts in set(stated)}
    return [units[texts] for texts in stated]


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

    read = (wording.PERIOD, wording.VALUE, wording.STATUS, wording.REMARK, wording.SCALE)
    spent = {at for pattern in read for at in listing.matching(pattern)}
    others = set(range(len(listing.names))) - spent - set(_period_columns(listing))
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
    return [" | ".join(filter(None, row)) for row in zip(*(parts or [countries]), strict=True)]


def _last_outturns(listing: Listing) -> list[int]:
    """As each row states it; else the latest that any row states. No later year has ended."""
    years = map(_YEAR.search, _first(listing, wording.LAST_OUTTURN))
    stated = [int(year[0]) if year else 0 for year in years]
    usual = max(stated, default=0) or date.today().year
    return [year or usual for year in stated]


def long_table(
    listing: Listing, found: list[Observation], options: Options, notes: list[str]
) -> list[list[Cell]]:
    countries = list(map(wording.country_name, _first(listing, wording.COUNTRY)))
    units = _units(listing)
    names = _names(listing, found, countries, units)
    last = _last_outturns(listing)
    statuses = {
        flag: wording.status_in(wording.label_in(flag)) for flag in {each.flag for each in found}
    }
    running = str(date.today().year)
    rows = [list(HEADINGS)]
    projected = 0
    for at, period, value, flag in sorted(found, key=lambda each: (names[each.row], each.period)):
        status = statuses[flag]
        if period == running or int(_YEAR.findall(period)[0]) > last[at]:
            status = "projection"
        if status == "projection":
            projected += 1
            if options.estimates == "drop":
                continue
            status = "" if options.estimates == "outturn" else status
        rows.append([names[at], countries[at], f"{period} {status}".strip(), value, units[at]])
    if projected and options.estimates is None:
        notes.append(
            f"{projected:,} figures are the publisher's estimates or projections. They are official "
            "forecasts, or a driver's outlook, and not outturns. To change that, say so (--estimates)."
        )
    return rows
