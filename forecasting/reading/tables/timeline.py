"""Put the stamps of a sheet on one calendar: years, fiscal years and the frequency."""

import re
from collections import defaultdict
from itertools import pairwise
from math import gcd

from forecasting.core.errors import FiscastError
from forecasting.core.periods import MONTH_NAMES, Calendar
from forecasting.reading import vocabulary as words
from forecasting.reading.options import Options, QuestionError
from forecasting.reading.tables.axis import fiscal_start_of
from forecasting.reading.tables.stamps import Stamp, year_in
from forecasting.reading.tables.tracks import Table

_ASK = "Say in which month the fiscal year starts (--fiscal-year-start)."


def _stated_start(texts: list[str]) -> int | None:
    """From words such as "year ended 30 June" or "fiscal year July–June"."""
    for text in map(words.fold, texts):
        months = [m for word in re.findall(r"[a-z]{3,}", text) if (m := words.month_number(word))]
        if len(months) == 2 and months[1] % 12 + 1 == months[0]:
            return months[0]
        if len(months) == 1 and re.search(r"years? (end|to )", text):
            return months[0] % 12 + 1
        if len(months) == 1 and re.search(r"year (start|begin)", text):
            return months[0]
    return None


def _sheet_year(table: Table, options: Options, file_name: str) -> Stamp:
    if options.year:
        return Stamp(options.year)
    stubs = table.tracks[0].path[:-1]
    for text in (table.grid.name, *table.titles, *stubs, file_name.rpartition(".")[0]):
        if year := year_in(text):
            return year
    place = f"The sheet “{table.grid.name}”" if table.grid.name else "The table"
    raise QuestionError(f"{place} has months or quarters but no year. Say which (--year).", "year")


def _spacing(stamps: set[Stamp], coded: bool, options: Options) -> tuple[int, int | None]:
    """Periods per year of dates and months, judged by their gaps, and the start that they imply."""
    monthly = {stamp for stamp in stamps if stamp.per_year == 12}
    dated = any(stamp.day for stamp in monthly)
    months = sorted({stamp.period for stamp in monthly})
    step = gcd(*(after - before for before, after in pairwise(months)))
    wanted = options.per_year
    telling = len(months) > (1 if dated else 2) and (dated or not coded)
    if dated and not wanted and step == 6 and len(months) > 3:
        raise FiscastError("The dates are half-yearly. Add the figures up by year first.")
    per_year = wanted or (
        12 if not telling else 1 if step % 12 == 0 else 4 if step % 3 == 0 else 12
    )
    if not months or step % (12 // per_year):
        return 12, None
    if per_year != 1:
        return per_year, None
    month = months[0] % 12 + 1
    opening = all(stamp.day == 1 for stamp in monthly)
    return 1, month if month == 1 or (opening and month in (4, 7, 10)) else month % 12 + 1


def _check_not_daily(stamps: set[Stamp]) -> None:
    days = defaultdict(set)
    for stamp in stamps:
        days[stamp[:3]].add(stamp.day)
    if max(map(len, days.values())) > 3:
        raise FiscastError("The dates are daily or weekly. Add the figures up by month first.")


def place_in_time(table: Table, options: Options, file_name: str) -> int | None:
    """Rewrite every stamp as a calendar period. Return the fiscal start, if the sheet tells it."""
    stamps = {stamp for track in table.tracks for stamp in track.stamps}
    _check_not_daily(stamps)
    undated = any(stamp.year is None for stamp in stamps)
    year = _sheet_year(table, options, file_name) if undated else Stamp(None)
    runs = [
        [s._replace(fiscal=year.fiscal) if s.year is None else s for s in run] for run in table.runs
    ]
    wraps = next(filter(None, map(fiscal_start_of, runs)), None)
    told = wraps or _stated_start(table.titles + table.footnotes)
    start = options.fiscal_start or told
    if wraps and not any(stamp.split for stamp in (*stamps, year)):
        table.notes.append(
            f"The months run from {MONTH_NAMES[wraps - 1]}, so each year was taken as the fiscal "
            "year that ends in it."
        )

    def dated(stamp: Stamp) -> Stamp:
        if stamp.year is None:
            stamp = stamp._replace(year=year.year, fiscal=year.fiscal, split=year.split)
        if stamp.per_year == 1 or not (stamp.fiscal or stamp.ordinal or (wraps and not stamp.day)):
            return stamp
        if start is None:
            raise QuestionError(f"The periods are parts of fiscal years. {_ASK}", "fiscal_start")
        first = Calendar(stamp.per_year, wraps or start).periods_of(stamp.year or 0)[0]
        inside = (
            stamp.part - 1
            if stamp.per_year == 4 or stamp.ordinal
            else (stamp.part - 1 - first) % 12
        )
        calendar_year, part = divmod(first + inside, stamp.per_year)
        return Stamp(calendar_year, stamp.per_year, part + 1, words=stamp.words)

    placed = {stamp: dated(stamp) for stamp in stamps}
    coded = any(track.verbatim for track in table.tracks)
    per_year, implied = _spacing(set(placed.values()), coded, options)
    calendar = Calendar(per_year, options.fiscal_start or implied or told or 1)
    for old, stamp in placed.items():
        if stamp.per_year == 12 != per_year:
            calendar_year, part = divmod(calendar.containing(stamp.period), per_year)
            placed[old] = Stamp(calendar_year, per_year, part + 1, words=stamp.words)
    if any(old != new for old, new in placed.items()):
        for track in table.tracks:
            track.stamps = [placed[stamp] for stamp in track.stamps]
    return implied or told
