"""A bulk download, too large to hold as cells: only the rows that are picked become a grid."""

import csv
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, reduce
from itertools import zip_longest
from typing import Any

from forecasting.core.phrases import say, say_counted
from forecasting.reading import vocabulary as words
from forecasting.reading.databases import selection, wording
from forecasting.reading.databases.listing import Listing, listing_in
from forecasting.reading.grids import text_files
from forecasting.reading.grids.archives import LargeText, large_text
from forecasting.reading.grids.books import Book, reported_damage
from forecasting.reading.grids.grid import MOST_CELLS, NO_CELLS, Cell, CellRange, Grid, text_of
from forecasting.reading.grids.long_text import TextLayout, blocks, encoding_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.hierarchy.panels import are_countries
from forecasting.reading.options import Options, QuestionError, by_column


@dataclass
class _BulkLayout:
    top: Listing  # the headings, and the first rows
    separator: str
    skipped: int  # lines down to the headings
    width: int  # of a line as written
    packed: int  # dimensions that share the first column, in Eurostat's TSV


def _layout(text: LargeText, options: Options) -> _BulkLayout | None:
    """None unless the file lists figures by country and indicator."""
    opening = text_files.decode(text.opening, text.name, options.encoding)[0].lstrip("\ufeff")
    opening, separator = text_files.with_separator(opening, options)
    if len(separator) > 1:
        return None
    try:
        rows: list[list[Cell]] = [list(row) for row in text_files.split(opening, separator)]
    except csv.Error:
        return None
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    top = listing_in(Grid("", rows), wording.COUNTRY.fullmatch)
    if top is None:
        return None
    has_figures = top.periods or top.matching(wording.VALUE)
    countries = top.matching(wording.COUNTRY)
    is_panel = any(
        "country" in top.names[at] or are_countries(set(top.texts(at))) for at in countries
    )
    if not (top.is_download or (is_panel and top.indicators and has_figures)):
        return None
    packed = len(top.headings) - len(rows[0])
    width = max(width, max(at for at, name in enumerate(top.names) if name) + 1 - packed)
    top.headings = top.headings[: width + packed]
    return _BulkLayout(top, separator, len(top.above) + 1, width, packed + 1 if packed else 0)


def _unpacked(columns: list[Any], packed: int) -> list[Any]:
    """With Eurostat's first column split."""
    from pyarrow import compute as pc

    if packed:
        parts = pc.split_pattern(columns[0], ",")
        whole = pc.equal(pc.list_value_length(parts), packed)
        dimensions = [pc.list_element(parts.filter(whole), at) for at in range(packed)]
        return dimensions + [column.filter(whole) for column in columns[1:]]
    return columns


def _scanned(
    parts: Iterator[list[Any]], layout: _BulkLayout, options: Options
) -> tuple[list[list[Cell]] | None, list[int], Listing, int]:
    """The picked rows (None if too many), their places, the values to pick from, the count of rows."""
    import pyarrow as pa
    from pyarrow import compute as pc

    top = layout.top
    picks = [
        (selection.columns_named(top, given), set(map(words.fold, values)), keep)
        for pairs, keep in ((options.keep, True), (options.leave_out, False))
        for given, values in by_column(pairs).items()
    ]
    offered = [*top.matching(wording.COUNTRY), *top.indicators, *top.matching(wording.UNIT)]
    watched = {*offered, *(at for columns, _, _ in picks for at in columns)}
    seen: list[dict[str, None]] = [{} for _ in top.headings]
    spellings = cache(lambda text: selection.spellings(text_of(text)))
    rows: list[list[Cell]] | None = []
    places: list[int] = []
    count = 0
    for block in parts:
        *columns, numbers = _unpacked(block, layout.packed)
        texts = {at: columns[at].unique().to_pylist() for at in watched}
        filled = reduce(pc.add, (pc.not_equal(column, "").cast("int32") for column in columns))
        listed = pc.greater(filled, selection.FOOTER_CELLS)
        for at in watched:
            seen[at] |= dict.fromkeys(columns[at].filter(listed).unique().to_pylist())
        wanted = pc.greater(filled, 0)
        count += wanted.true_count
        for twins, values, keep in picks:
            meant = [text for at in twins for text in texts[at] if values & spellings(text)]
            found = (pc.is_in(columns[at], pa.array(meant, pa.string())) for at in twins)
            wanted = pc.and_(wanted, pc.equal(reduce(pc.or_, found), keep))
        if rows is None or (len(rows) + wanted.true_count + 1) * len(columns) > MOST_CELLS:
            rows = None
        else:
            rows += map(list, zip(*(c.filter(wanted).to_pylist() for c in columns), strict=True))
            places += numbers.filter(wanted).to_pylist()
    values_seen: list[list[Cell]] = [list(row) for row in zip_longest(*seen, fillvalue="")]
    return rows, places, Listing([], top.headings, values_seen, True), count


def bulk_book(upload: Upload, options: Options) -> Book | None:
    """None for any other file, which is then read whole."""
    stated = options.column or options.heading_rows or options.skip_rows or options.range
    if options.group_by or stated:
        return None
    with reported_damage(upload.name):
        text = large_text(upload)
    if not text or not (layout := _layout(text, options)):
        return None
    with reported_damage(text.name), text.open() as file:
        encoding, notes = encoding_of(file, text.name, options)
    written = TextLayout(text.name, encoding, layout.separator, layout.skipped, layout.width)
    with text.open() as file:
        rows, places, values, count = _scanned(blocks(file, written), layout, options)
    choices = selection.choices_among(values)
    for pairs in (options.keep, options.leave_out):
        for given, picked in by_column(pairs).items():
            selection.rows_with(values, given, picked)  # names a value that no row has
    if rows is None or (not options.keep and len(choices.values.get("country", ())) > 1):
        raise QuestionError(selection.TOO_LARGE, "keep", choices)
    if not rows:
        raise QuestionError(selection.NONE_LEFT, "keep", choices)
    kept = say_counted(
        "Kept {kept} of the {count} row of “{file}”.",
        "Kept {kept} of the {count} rows of “{file}”.",
        count,
        kept=len(rows),
        file=text.name,
    )
    notes.append(kept)
    if text.others:
        notes.append(say("Not read from the archive: {names}.", names=text.others))
    top = layout.top
    above = [*([] if top.is_download else top.above), top.headings]

    def moved_from(row: int, column: int) -> CellRange:
        if row < len(above):
            return NO_CELLS
        row, column = places[row - len(above)], column - max(layout.packed - 1, 0)
        return CellRange(row, column, row, column, 1)

    grid = Grid(
        "",
        [*above, *rows],
        separator=layout.separator,
        notes=notes,
        choices=choices,
        is_download=top.is_download,
        is_picked=True,
        moved_from=moved_from,
    )
    return Book([""], lambda _: grid)
