"""Read the series of a file, and say what was guessed and what was skipped."""

import re
from dataclasses import dataclass, field, replace
from itertools import compress

from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError, message_of
from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import say, say_counted
from forecasting.core.series import Series
from forecasting.core.units import comparable
from forecasting.core.words import capital, joined
from forecasting.reading import vocabulary as words
from forecasting.reading.databases.bulk import bulk_book
from forecasting.reading.databases.download import NoSuchColumnError, as_picked
from forecasting.reading.databases.fred import described
from forecasting.reading.figure_sources import derived
from forecasting.reading.grids.books import Book, open_book
from forecasting.reading.grids.grid import Grid
from forecasting.reading.grids.upload import Upload
from forecasting.reading.hierarchy.build import build_hierarchy
from forecasting.reading.line_items.book import options_for_sums, summed_items
from forecasting.reading.meaning import naming, single_year, year_to_date
from forecasting.reading.meaning.assembly import Assembler, FileSeries, GroupHeading
from forecasting.reading.meaning.roles import assign_roles
from forecasting.reading.meaning.unread import unread_rows
from forecasting.reading.messages import some, some_quoted
from forecasting.reading.options import ALL_SHEETS, Options, QuestionError
from forecasting.reading.own_files import framework, results
from forecasting.reading.questions import Answer, Question, ranked
from forecasting.reading.tables.layout import NoTableError, find_table, sheets_of_years
from forecasting.reading.tables.number_style import fill_values
from forecasting.reading.tables.period_labels import year_in
from forecasting.reading.tables.raw_series import RawSeries, SheetTable
from forecasting.reading.tables.stated_layout import as_stated
from forecasting.reading.tables.timeline import place_in_time

_TITLES_READ = 4  # lines above a table; further ones are notes
_LONGEST_CAPTION = 12  # words
_USUAL_START = 7  # assumed for years written 2023/24 when nothing tells the month


@dataclass(frozen=True)
class Reading:
    found: tuple[FileSeries, ...]
    notes: tuple[str, ...]
    fiscal_start: int
    grid: Grid  # the first sheet that was read
    sheets: tuple[str, ...]
    across: bool
    looks_cumulative: bool
    estimates: tuple[str, ...]
    questions: tuple[Question, ...]  # `notes` ends with their sentences
    headings: tuple[GroupHeading, ...] = ()
    notes_on_tree: tuple[str, ...] = ()  # those of the notes that are about sides and totals
    printed_balance: str = ""  # the line that is the file's overall balance
    plan: Options = field(
        default_factory=Options
    )  # which reads the file so, with no guess on lines

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(question.text for question in self.questions)

    @property
    def outturns(self) -> list[FileSeries]:
        return [item for item in self.found if item.role == "outturn"]

    @property
    def series(self) -> list[Series]:
        return [item.series for item in self.outturns]


def _tables(book: Book, upload: Upload, options: Options, notes: list[str]) -> list[SheetTable]:
    """The chosen sheet; else every sheet that is named after a year; else the first with a table."""
    chosen = options.sheet not in (None, ALL_SHEETS)
    yearly = sheets_of_years(book, options)
    if chosen:
        groups = [[book.find(options.sheet or "")]]
    elif options.sheet is None and len(set(map(year_in, yearly))) > 1:
        groups = [yearly]
    elif options.sheet is None:
        groups = book.pages or [[name] for name in book.sheets]
    else:
        groups = [book.sheets]
    if options.sheet is not None:
        results.refuse_report_pages(book.sheets, groups[0], upload.name)
    tables: list[SheetTable] = []
    undated: list[Grid] = []
    reason = say("It has no sheets.")
    for names in groups:
        for name in names:
            grid = None
            try:
                grid = as_picked(described(book.grid(name), book), options)
                results.refuse_analyses(grid, upload.name)
                table = find_table(as_stated(grid, options), options)
                if single_year.took_figure_for_year(table):
                    raise NoTableError(say("No periods were found."))
                tables.append(table)
            except (NoTableError, NoSuchColumnError) as error:
                reason = message_of(error)
                undated += [grid] if grid else []
        if tables:
            break
    if not tables or groups == [yearly]:
        if book.pages:  # other pages are other tables, not other years
            undated = [grid for grid in undated if grid.name in groups[0]]
        found = single_year.tables_of(undated, options, upload.name, "" if tables else reason)
        tables = sorted(tables + found, key=lambda table: book.sheets.index(table.grid.name))
    if not tables:
        raise FiscastError(
            say(
                "“{file}” cannot be read as figures by period. {reason}",
                file=upload.name,
                reason=reason,
            )
        )
    read = {table.grid.name for table in tables}
    if not chosen and (others := [name for name in book.sheets if name not in read]):
        notes.append(
            say(
                "Read {sheets}. Sheets not read: {others}.",
                sheets=some_quoted((table.grid.name for table in tables), 3),
                others=some_quoted(others),
            )
        )
    return tables


def _title(table: SheetTable, upload: Upload) -> str:
    titles = [text for text in table.titles if not words.only_unit(text)]
    titles = [re.sub(r"(?i)\s+(forecasts|projections)$", "", text) for text in titles]
    return (
        words.unmarked(titles[0])
        if titles
        else table.grid.name or upload.name.rpartition(".")[0] or "Series"
    )


def _unit(table: SheetTable) -> str:
    corner = [
        str(cell) for row in table.grid.rows[:12] for cell in row[:2] if isinstance(cell, str)
    ]
    stated = [
        text for text in table.titles + corner + table.footnotes if text and words.only_unit(text)
    ]
    plain = [
        text
        for text in stated
        if text in table.titles or not words.PERCENT.search(words.fold(text))
    ]
    # A sentence may quote any unit, so the table's own heading outranks it.
    titles = [text for text in table.titles if not (table.corner_unit and _is_sentence(text))]
    return next(filter(None, map(words.unit_in, plain + titles)), table.corner_unit)


def _is_sentence(text: str) -> bool:
    return text.endswith(".") and len(text.split()) > _LONGEST_CAPTION


def _add_context(table: SheetTable, title: str) -> None:
    """Give each raw series the titles, which may tell its side."""
    for raw in table.raw_series:
        # A file's name says too little about series that the user has named in a column.
        fallback = () if raw.verbatim else (title,)
        raw.context = (*raw.context, *(table.titles[:_TITLES_READ] or fallback))
        if table.titles and table.grid.name:
            raw.context += (table.grid.name,)


def _on_calendar(series: Series, start: int) -> Series:
    return replace(series, calendar=Calendar(series.calendar.per_year, start))


def _at_frequency(item: FileSeries, wanted: int | None) -> FileSeries:
    series = item.series
    if wanted and wanted > series.calendar.per_year:
        frequency = series.calendar.frequency
        raise QuestionError(
            say(
                "“{series}” is {frequency} and cannot be made {wanted_frequency}.",
                series=series.name,
                frequency=frequency,
                wanted_frequency=Calendar(wanted).frequency,
            ),
            "frequency",
        )
    if not wanted or wanted == series.calendar.per_year:
        return item
    wider = series.coarsened(wanted).trimmed()
    first = -1 if series.nature == "stock" else 0
    parts = {
        period: series.calendar.within(wider.calendar, range(period, period + 1))[first:]
        for period in wider.figures
    }
    return replace(item, series=wider, sources=derived(item.sources, series.periods, parts))


def _start_question() -> Question:
    text = say("The years span two calendar years; July was assumed as the first month.")
    months = (_USUAL_START, 4, 10)
    answers = (Answer(capital(month_name(m)), {"fiscal_start": m}) for m in months)
    return Question(text, answers=tuple(answers), stake=0)


def read_figures(upload: Upload, options: Options) -> Reading:
    stated = options
    book = bulk_book(upload, options)
    if not book and (book := summed_items(upload, options)):
        options = options_for_sums(options)
    book = book or open_book(upload, options)
    notes: list[str] = []
    tables = _tables(book, upload, options, notes)
    starts = [place_in_time(table, options, upload.name) for table in tables]
    titles = {table.grid.name: _title(table, upload) for table in tables}
    units = {table.grid.name: _unit(table) for table in tables}
    for table in tables:
        results.skip_ends_of_ranges(table)
        if len(tables) == 1 and framework.state_tree(table, units[table.grid.name]):
            options = options.but(sums="ignore")
        naming.tidy_labels(table.raw_series, table.footnotes)
        assign_roles(table.raw_series, titles[table.grid.name])
        _add_context(table, titles[table.grid.name])
        apart = options.sheet == ALL_SHEETS or book.pages
        if apart and not year_in(table.grid.name) and len(tables) > 1:
            for raw in table.raw_series:
                raw.path = (table.grid.name, *raw.path)
                if raw.outline:
                    raw.outline = (table.grid.name, *raw.outline)
                raw.sheet = tables[0].grid.name
    notes += _merged_notes(tables)
    if len(set(units.values()) - {""}) > 1:
        by_unit = {unit: sheet for sheet, unit in units.items() if unit}
        each = [say("{unit} on “{sheet}”", unit=unit_name(u), sheet=s) for u, s in by_unit.items()]
        notes.append(say("The sheets state different units: {units}.", units=some(each)))
    raw_series = [raw for table in tables for raw in table.raw_series]
    names = naming.join_pieces(naming.name_series(raw_series, notes))
    names |= {r: f"{n} (line)" for r, n in names.items() if n == "Balance" and r.facts.get("side")}
    if bad := fill_values(list(names), options, notes):
        notes.append(say("Unreadable cells count as missing, not as zero: {cells}.", cells=bad))

    asked = [each for table in tables for each in (*table.grid.questions, *table.questions)]
    warnings = [warning for table in tables for warning in table.grid.warnings]
    start = options.fiscal_start or next(filter(None, starts), None)
    if start is None and any(
        label.split for table in tables for run in table.runs for label in run
    ):
        start = _USUAL_START
        asked.append(_start_question())
    starred = any(
        re.match(r"\W*\*", n) and words.ESTIMATE.search(words.fold(n))
        for t in tables
        for n in t.footnotes
    )
    assembler = Assembler(options, start or 1, starred, upload.name)
    pairs = [
        (item, raw)
        for raw, name in names.items()
        for item in assembler.assemble(raw, name, units[raw.places[0][0].name])
    ]
    reset = year_to_date.reset_month([item.series for item, _ in pairs])
    looks_cumulative = bool(
        reset
        or any(
            words.YEAR_TO_DATE.search(words.fold(t))
            for t in [*tables[0].titles, *{s.words for s in tables[0].runs[0]}]
        )
    )
    if reset and options.cumulative and start and (reset - start) % 12 not in (0, 11, 10):
        raise QuestionError(
            say(
                "The year-to-date figures restart in {month}, but the fiscal year is set to start "
                "in {first_month}. Correct the fiscal year's start.",
                month=month_name(reset),
                first_month=month_name(start),
            ),
            "fiscal_start",
        )
    if options.cumulative and not (start or reset):
        notes.append(
            say(
                "No yearly restart shows in the figures; they were taken to accumulate from "
                "January."
            )
        )
    start = start or (reset if options.cumulative is not False else None) or 1
    if looks_cumulative and options.cumulative is None:
        notes.append(
            say(
                "These look like year-to-date (cumulative) figures that restart each {month}. "
                "They were read as printed; to forecast them, difference them (--cumulative).",
                month=month_name(reset or start),
            )
        )
    notes += assembler.notes
    lines = [_on_calendar(item.series, start) for item, _ in pairs]
    flows = year_to_date.own_flows(lines, notes) if options.cumulative else lines
    for at, ((item, raw), line, own) in enumerate(zip(pairs, lines, flows, strict=True)):
        sources = item.sources
        if options.cumulative:
            sources = year_to_date.differenced_sources(line, own, sources)
        item = replace(item, series=own, sources=sources)
        pairs[at] = _at_frequency(item, options.per_year), raw
    pairs = _joined_outturns([(item, raw) for item, raw in pairs if len(item.series)], notes)
    pairs = _comparable_forecasts(pairs, notes)
    if not pairs:
        raise FiscastError(
            joined([say("“{file}” holds no figures that can be read.", file=upload.name), *notes])
        )
    hierarchy = build_hierarchy(pairs, options, tables[0].grid.is_download)
    notes += hierarchy.notes
    if assembler.other_frequency:
        notes.append(
            say(
                "Skipped figures of another frequency, such as yearly totals: {cells}.",
                cells=some(assembler.other_frequency),
            )
        )
    estimates = sorted(assembler.estimates)
    if estimates and options.estimates is None:
        notes.append(
            say(
                "Marked as estimates or provisional, and read as outturns: {periods}. To treat "
                "them otherwise, say so (--estimates official or --estimates drop).",
                periods=some(estimates),
            )
        )
    questions = ranked(
        [*asked, *assembler.questions, *warnings, *hierarchy.questions, *unread_rows(tables)]
    )
    return Reading(
        found=hierarchy.series,
        notes=(*notes, *(question.sentence for question in questions)),
        fiscal_start=start,
        grid=tables[0].grid,
        sheets=tuple(book.sheets),
        across=tables[0].across,
        looks_cumulative=looks_cumulative,
        estimates=tuple(estimates),
        questions=questions,
        headings=hierarchy.headings,
        notes_on_tree=(*hierarchy.notes, *(each.sentence for each in hierarchy.questions)),
        printed_balance=hierarchy.balance,
        plan=stated.model_copy(update={"fiscal_start": start, "line": hierarchy.plans}),
    )


def _merged_notes(tables: list[SheetTable]) -> list[str]:
    """The sheets' notes; one that every sheet repeats is given once."""
    alike: dict[str, list[str]] = {}
    for table in tables:
        for note in table.notes:
            alike.setdefault(re.sub(r"(?<=[:,] )[^:,“]*![A-Z]+\d+", "", note), []).append(note)
    return [_repeated(first, len(others)) if others else first for first, *others in alike.values()]


def _repeated(note: str, more: int) -> str:
    likewise = say_counted(
        "Likewise in {count} more place.", "Likewise in {count} more places.", more
    )
    return joined([note, likewise])


def _joined_outturns(
    pairs: list[tuple[FileSeries, RawSeries]], notes: list[str]
) -> list[tuple[FileSeries, RawSeries]]:
    """Outturns labelled "Actual" and "Provisional" are one series; the earlier column prevails."""
    kept: list[tuple[FileSeries, RawSeries]] = []
    places: dict[str, int] = {}
    for item, raw in pairs:
        series = item.series
        if item.role == "outturn" and series.name in places:
            first, first_raw = kept[places[series.name]]
            if first.series.calendar == series.calendar:
                kept[places[series.name]] = first.continued_by(item), first_raw
            else:
                notes.append(
                    say(
                        "Skipped the outturns of “{series}” whose frequency ({frequency}) is not "
                        "that of its others ({usual_frequency}). Give them a name of their own.",
                        series=series.name,
                        frequency=series.calendar.frequency,
                        usual_frequency=first.series.calendar.frequency,
                    )
                )
            continue
        if item.role == "outturn":
            places[series.name] = len(kept)
        kept.append((item, raw))
    return kept


def _comparable_forecasts(
    pairs: list[tuple[FileSeries, RawSeries]], notes: list[str]
) -> list[tuple[FileSeries, RawSeries]]:
    """Without the forecasts that are in another kind of unit than their outturns."""
    units = {item.series.name: item.series.unit for item, _ in pairs if item.role == "outturn"}
    fits = [comparable(item.series.unit, units.get(item.series.name, "")) for item, _ in pairs]
    if others := [item.shown_name for (item, _), fit in zip(pairs, fits, strict=True) if not fit]:
        notes.append(
            say(
                "Skipped forecasts in another unit than their outturns: {names}.",
                names=some(others),
            )
        )
    return list(compress(pairs, fits))
