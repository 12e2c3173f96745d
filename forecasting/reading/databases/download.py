"""The grid that the reader should see: only the rows picked, and a download in the long form."""

from dataclasses import replace

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, say_counted
from forecasting.reading import vocabulary as words
from forecasting.reading.databases import wording
from forecasting.reading.databases.listing import listing_in
from forecasting.reading.databases.observations import HEADINGS, long_table, observations_in
from forecasting.reading.databases.sectors import widest_sector
from forecasting.reading.databases.selection import TOO_LARGE, choices_in, picked
from forecasting.reading.grids.grid import MOST_CELLS, CellRange, Grid
from forecasting.reading.options import Options, QuestionError, by_column


class NoSuchColumnError(FiscastError):
    """A sheet lacks the column by which rows are to be picked."""


def as_picked(grid: Grid, options: Options) -> Grid:
    sought = set(map(words.fold, by_column((*options.keep, *options.leave_out))))
    listing = listing_in(grid, lambda name: name in sought or wording.COUNTRY.fullmatch(name))
    if listing is None:
        if sought:
            raise NoSuchColumnError(
                say(
                    "No column is headed “{column}”. Give --keep and --leave-out a column's "
                    "heading.",
                    column=min(sought),
                )
            )
        return grid
    choices = grid.choices if grid.is_picked else choices_in(listing)
    kept = listing if grid.is_picked else picked(listing, options)
    stated = options.column or options.heading_rows or options.skip_rows
    kept = kept.with_its_indicator() if kept.is_download and not stated else kept
    found = observations_in(kept) if kept.is_download and not stated else []
    read, questions = widest_sector(kept, {each.row for each in found}, options)
    found = [each for each in found if each.row in read]
    if len(found) * len(HEADINGS) >= MOST_CELLS:
        raise QuestionError(TOO_LARGE, "keep", choices)
    notes = list(grid.notes)

    def listed_at(row: int, column: int) -> CellRange:
        if row < 0:  # among the headings, which stay in place
            return grid.cells_at(row + len(kept.above) + 1, column)
        return grid.cells_at(kept.grid_rows[row], column - kept.added)

    if found:
        warnings = list(grid.warnings)
        table, places = long_table(kept, found, options, notes, warnings)
        return Grid(
            grid.name,
            table,
            notes=notes,
            choices=choices,
            is_download=True,
            warnings=warnings,
            questions=questions,
            moved_from=lambda row, _: listed_at(*places[row - 1]),
        )
    if kept is listing:
        return replace(grid, choices=choices) if choices.values else grid
    notes.append(
        say_counted(
            "Kept {kept} of {count} row.",
            "Kept {kept} of {count} rows.",
            len(listing.rows),
            kept=len(kept.rows),
        )
    )
    rows = [*kept.above, kept.headings, *kept.rows]
    return Grid(
        grid.name,
        rows,
        separator=grid.separator,
        notes=notes,
        choices=choices,
        warnings=grid.warnings,
        moved_from=lambda row, column: listed_at(row - len(kept.above) - 1, column),
    )
