"""Put the period labels of a sheet on one calendar: years, fiscal years and the frequency."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from itertools import compress, pairwise
from math import gcd

from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import say, template
from forecasting.reading import vocabulary as words
from forecasting.reading.options import Options, QuestionError
from forecasting.reading.tables import year_ends
from forecasting.reading.tables.axis import fiscal_start_of
from forecasting.reading.tables.period_labels import PeriodLabel, readings, year_in
from forecasting.reading.tables.raw_series import RawSeries, SheetTable

_MOST_DATES = 2  # in a month of a monthly table, where a second one is a slip or a revision
_FEWEST_HALVES = 4  # dates six months apart, before they count as half-years
_LATEST_LIKELY_YEAR = 2060  # a table that begins later counts years in another calendar


def _stated_start(texts: list[str]) -> int | None:
    """From words such as "year ended 30 June" or "fiscal year July–June"."""
    for text in map(words.fold, texts):
        months = [m for word in re.findall(r"[^\W\d]{3,}", text) if (m := words.month_number(word))]
        if len(months) == 2 and months[1] % 12 + 1 == months[0]:
            return months[0]
        if len(months) == 1 and re.search(
            r"years? (end|to (?!date))|(exercice|annee) clos|terminado", text
        ):
            return months[0] % 12 + 1
        if len(months) == 1 and re.search(r"year (start|begin)", text):
            return months[0]
    return None


def _sheet_year(table: SheetTable, options: Options, file_name: str) -> PeriodLabel:
    if options.year:
        return PeriodLabel(options.year)
    stubs = table.raw_series[0].path[:-1]
    for text in (table.grid.name, *table.titles, *stubs, file_name.rpartition(".")[0]):
        if year := year_in(text):
            return year
    if table.grid.name:
        text = template(
            "The sheet “{sheet}” has months or quarters but no year. Say which (--year)."
        )
    else:
        text = template("The table has months or quarters but no year. Say which (--year).")
    raise QuestionError(say(text, sheet=table.grid.name), "year")


def _spacing(labels: set[PeriodLabel], coded: bool, options: Options) -> tuple[int, int | None]:
    """Periods per year of dates and months, judged by their gaps, and the start that they imply."""
    monthly = {label for label in labels if label.per_year == 12}
    dated = any(label.day for label in monthly)
    months = sorted({label.period for label in monthly})
    step = gcd(*(after - before for before, after in pairwise(months)))
    wanted = options.per_year
    telling = len(months) > (1 if dated else 2) and (dated or not coded)
    per_year = wanted or (
        12 if not telling else 1 if step % 12 == 0 else 4 if step % 3 == 0 else 12
    )
    if not months or step % (12 // per_year):
        return 12, None
    if per_year != 1:
        return per_year, None
    month = months[0] % 12 + 1
    opening = all(label.day == 1 for label in monthly)
    return 1, month if month == 1 or (opening and month in (4, 7, 10)) else month % 12 + 1


def _is_daily(raw: RawSeries) -> bool:
    days = defaultdict(set)
    for label in set(raw.period_labels):
        days[label[:3]].add(label.day)
    counts = [len(each) for each in days.values()]
    return max(counts, default=0) > _MOST_DATES or counts.count(_MOST_DATES) > len(counts) / 2 > 1


def _as_day(label: PeriodLabel) -> PeriodLabel:
    if not (label.day and label.year):
        return label
    return label._replace(piece=date(label.year, label.part, label.day).toordinal())


def _as_half(label: PeriodLabel, start: int) -> PeriodLabel:
    """The fiscal year, and the half of it, in which a month lies."""
    calendar = Calendar(12, start)
    half = calendar.position(label.period) // 6 + 1
    said = "" if label.words == "cumulative" else label.words
    return PeriodLabel(calendar.fiscal_year(label.period), words=said, piece=half)


def _twice_a_year(labels: set[PeriodLabel], coded: bool, options: Options) -> bool:
    monthly = [label for label in labels if label.per_year == 12]
    if monthly and all(label.months == 6 for label in monthly):
        return len({label.part for label in monthly}) > 1
    months = sorted({label.period for label in monthly})
    step = gcd(*(after - before for before, after in pairwise(months)))
    telling = not coded or any(label.day for label in monthly)
    return step == 6 and len(months) >= _FEWEST_HALVES and telling and options.per_year in (None, 1)


def _spanned_years(
    table: SheetTable, labels: set[PeriodLabel], coded: bool, options: Options
) -> year_ends.Years | None:
    """The years of a table whose periods are spans of months, or dates with a moved year end."""
    spans = year_ends.written_spans(labels)
    parts = {label.period for label in labels if label.per_year == 12 and label.months != 12}
    years = {span for span in spans.values() if span.months == 12}
    if spans:
        return year_ends.as_years(spans) if len(parts) <= len(years) else None
    if options.per_year in (None, 1) and (not coded or any(label.day for label in labels)):
        return year_ends.as_years(year_ends.dated_spans(labels, table.notes))
    return None


def _relabel(table: SheetTable, placed: Mapping[PeriodLabel, PeriodLabel | None]) -> None:
    """Give every cell its new period label, and drop those that have none."""
    if all(old == new for old, new in placed.items()):
        return
    for raw in table.raw_series:
        labels = [placed[label] for label in raw.period_labels]
        raw.cells = list(compress(raw.cells, labels))
        raw.places = list(compress(raw.places, labels))
        raw.period_labels = list(filter(None, labels))
    table.raw_series = [raw for raw in table.raw_series if raw.period_labels]


def _on_calendar(
    table: SheetTable, labels: set[PeriodLabel], told: int | None, options: Options
) -> tuple[Mapping[PeriodLabel, PeriodLabel | None], int | None]:
    """The period that each dated label stands for, and the fiscal start that they imply."""
    coded = any(raw.verbatim for raw in table.raw_series)
    if any(label.day for label in labels) and any(map(_is_daily, table.raw_series)):
        return {label: _as_day(label) for label in labels}, None
    spans = year_ends.written_spans(labels)
    if year_ends.accumulate(set(spans.values())):
        ends = {
            s: PeriodLabel(s.year, 12, s.closes, words=s.words) if s in spans else s for s in labels
        }
        start = next(iter(spans.values())).first % 12 + 1
        if _twice_a_year(set(ends.values()), coded, options):  # the full years say it all
            years = year_ends.as_years(spans)
        else:
            placed, _ = _by_spacing(set(ends.values()), coded, start, options)
            return {label: placed[end] for label, end in ends.items()}, start
    else:
        years = _spanned_years(table, labels, coded, options)
    if years:
        table.notes += years.notes
        return {label: years.placed.get(label, label) for label in labels}, years.start
    # Whole years among months or quarters are totals, and not December's figure.
    totals = {s: PeriodLabel(s.year, words=s.words) for s in spans if s.months == 12}
    rest = labels - totals.keys()
    if _twice_a_year(rest, coded, options):
        start = options.fiscal_start or told or 1
        return {s: _as_half(s, start) if s.per_year == 12 else s for s in rest} | totals, None
    placed, implied = _by_spacing(rest, coded, told, options)
    return placed | totals, implied


def _by_spacing(
    labels: set[PeriodLabel], coded: bool, told: int | None, options: Options
) -> tuple[dict[PeriodLabel, PeriodLabel], int | None]:
    per_year, implied = _spacing(labels, coded, options)
    calendar = Calendar(per_year, options.fiscal_start or implied or told or 1)
    placed = {label: label for label in labels}
    for label in labels:
        if label.per_year == 12 != per_year:
            year, part = divmod(calendar.containing(label.period), per_year)
            placed[label] = PeriodLabel(year, per_year, part + 1, words=label.words)
    return placed, implied


def place_in_time(table: SheetTable, options: Options, file_name: str) -> int | None:
    """Rewrite every label as a calendar period. Return the fiscal start, if the sheet tells it."""
    labels = {label for raw in table.raw_series for label in raw.period_labels}
    undated = any(label.year is None for label in labels)
    year = _sheet_year(table, options, file_name) if undated else PeriodLabel(None)
    runs = [
        [s._replace(fiscal=year.fiscal) if s.year is None else s for s in run] for run in table.runs
    ]
    wraps = next(filter(None, map(fiscal_start_of, runs)), None)
    heads = (cell for row in table.grid.rows[:12] for cell in row[:3] if isinstance(cell, str))
    of_years = [
        text for text in heads if words.YEAR.search(words.fold(text)) and not readings(text)
    ]
    told = wraps or _stated_start(table.titles + table.footnotes + of_years)
    start = options.fiscal_start or told
    opening = any(label.opening for label in labels) or (
        undated and "年度" in " ".join([table.grid.name, *table.titles])
    )
    if wraps and not opening and not any(label.split for label in (*labels, year)):
        table.notes.append(
            say(
                "The months run from {month}, so each year was taken as the fiscal year that ends "
                "in it.",
                month=month_name(wraps),
            )
        )

    def halved(label: PeriodLabel) -> PeriodLabel:
        if label.fiscal or label.ordinal or (start or 1) == 1:
            return PeriodLabel(label.year, words=label.words, piece=label.part)
        if start != 7:
            raise QuestionError(
                say(
                    "Halves of calendar years do not add up to fiscal years that start in "
                    "{month}. If they are the fiscal year's own halves, write them as 2023/24 H1.",
                    month=month_name(start or 1),
                )
            )
        return _as_half(label._replace(per_year=12, part=6 * label.part), start)

    def dated(label: PeriodLabel) -> PeriodLabel:
        if label.year is None:
            label = label._replace(year=year.year, fiscal=year.fiscal, split=year.split)
        if opening and (start or 1) > 1 and (wraps or label.opening) and not label.split:
            label = label._replace(year=(label.year or 0) + 1, fiscal=True)
        if label.per_year == 2:
            return halved(label)
        if label.per_year == 1 or not (label.fiscal or label.ordinal or (wraps and not label.day)):
            return label
        if start is None:
            raise QuestionError(
                say(
                    "The periods are parts of fiscal years. Say in which month the fiscal year "
                    "starts (--fiscal-year-start)."
                ),
                "fiscal_start",
            )
        first = Calendar(label.per_year, wraps or start).periods_of(label.year or 0)[0]
        inside = (
            label.part - 1
            if label.per_year == 4 or label.ordinal
            else (label.part - 1 - first) % 12
        )
        calendar_year, part = divmod(first + inside, label.per_year)
        return label._replace(
            year=calendar_year, part=part + 1, day=0, fiscal=False, split=False, ordinal=False
        )

    placed = {label: dated(label) for label in labels}
    periods, implied = _on_calendar(table, set(placed.values()), told, options)
    odd = {s for s in labels if s.per_year == 1 and s.months not in (0, 12)}
    if odd:
        table.notes.append(year_ends.odd_lengths((str(s.year), s.months) for s in sorted(odd)))
    _relabel(table, {s: None if s in odd else periods[new] for s, new in placed.items()})
    shorter = {label.period for label in periods.values() if label and label.per_year > 1}
    years = {label.year for label in periods.values() if label and label.per_year == 1}
    if not shorter or (len(shorter) < len(years) and options.per_year in (None, 1)):
        table.runs = [[s._replace(words="") for s in run] for run in table.runs]  # not year-to-date
    if (earliest := min(label.year or 0 for label in placed.values())) > _LATEST_LIKELY_YEAR:
        table.notes.append(
            say(
                "The years begin in {year} and were kept as written. If they are Bikram Sambat "
                "years, take 57 from each before joining them to other figures.",
                year=str(earliest),
            )
        )
    return implied or told
