"""A table as a row of headings and the rows under it, whichever way a database packs them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from forecasting.reading import vocabulary as words
from forecasting.reading.databases import wording
from forecasting.reading.grids.grid import Cell, Grid, text_of

_SEARCHED = 30  # rows in which the headings are looked for
_SAMPLED = 200  # rows by which a column of names is told from one of codes
_DATAMAPPER = re.compile(r"©\s*IMF, (\d{4})")


@dataclass
class Listing:
    above: list[list[Cell]]
    headings: list[Cell]
    rows: list[list[Cell]]
    is_download: bool = False
    grid_rows: Sequence[int] = ()  # where each row stands in the grid
    added: int = 0  # columns before the figures that the grid does not have
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False)

    @cached_property
    def names(self) -> list[str]:
        """The folded headings. SDMX may follow a heading's code with its label."""
        return [
            words.fold(re.sub(r"^([A-Z_]+|[a-z_]+):.*", r"\1", text_of(cell)))
            for cell in self.headings
        ]

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            said = {cell: text_of(cell) for cell in {row[column] for row in self.rows}}
            self._texts[column] = [said[row[column]] for row in self.rows]
        return self._texts[column]

    def only(self, kept: list[int]) -> "Listing":
        rows, grid_rows = [self.rows[at] for at in kept], [self.grid_rows[at] for at in kept]
        return replace(self, rows=rows, grid_rows=grid_rows)

    def matching(self, pattern: re.Pattern[str]) -> list[int]:
        """The columns with such a heading, those in words before those in codes."""
        found = [at for at, name in enumerate(self.names) if pattern.fullmatch(name)]
        return sorted(found, key=self.wordiness, reverse=True)

    def first(self, pattern: re.Pattern[str], coded: bool = False) -> list[str]:
        """The texts of the column with such a heading; blanks if there is none."""
        filled = [at for at in self.matching(pattern) if any(self.texts(at))]
        return self.texts(filled[-1 if coded else 0]) if filled else [""] * len(self.rows)

    def wordiness(self, column: int) -> int:
        return sum(c.islower() for row in self.rows[:_SAMPLED] for c in str(row[column])[:40])

    @property
    def periods(self) -> list[int]:
        return [at for at, name in enumerate(self.names) if wording.YEAR.match(name)]

    @property
    def indicators(self) -> list[int]:
        return next(filter(None, map(self.matching, wording.INDICATORS)), [])

    def with_its_indicator(self) -> "Listing":
        """A sheet cut down to one indicator may name it only as the heading of its units."""
        if self.indicators or self.matching(wording.UNIT):
            return self
        for at in set(range(len(self.names))) - set(self.periods):
            if (texts := set(self.texts(at)) - {""}) and all(map(words.unit_in, texts)):
                headings = [*self.headings[:at], "Unit", *self.headings[at + 1 :], "Indicator"]
                rows = [[*row, self.headings[at]] for row in self.rows]
                return replace(self, headings=headings, rows=rows)
        return self


def _unpacked(grid: Grid) -> Listing | None:
    """Eurostat's TSV holds all its dimensions in the first column."""
    packed = re.fullmatch(r"(.+,.+)\\time.*", text_of(grid.rows[0][0]), re.IGNORECASE)
    if not packed:
        return None
    names = packed[1].split(",")
    rows = [[*text_of(row[0]).split(","), *row[1:]] for row in grid.rows[1:]]
    headings = [*names, *grid.rows[0][1:]]
    listing = Listing([], headings, rows, True, range(1, len(grid.rows)), len(names) - 1)
    return listing.only([at for at, row in enumerate(rows) if len(row) == len(headings)])


def _eurostat_sheet(grid: Grid) -> Listing | None:
    """The years stand over "GEO (Labels)", and the other dimensions above the table."""
    top = grid.rows[:_SEARCHED]
    at = next((i for i, row in enumerate(top) if re.match(r"GEO \(", text_of(row[0]))), 0)
    if not at or text_of(top[at - 1][0]) != "TIME":
        return None
    stated = [cells for row in top[: at - 1] if len(cells := [c for c in row if c != ""]) == 2]
    names: list[Cell] = [re.sub(r" \[.*", "", text_of(name)) for name, _ in stated]
    values: list[Cell] = [re.sub(r" \[.*", "", text_of(value)) for _, value in stated]
    own = [geo if "(" in str(geo) else year for year, geo in zip(top[at - 1], top[at], strict=True)]
    body = grid.rows[at + 1 :]
    end = next((i for i, row in enumerate(body) if row[0] == ""), len(body))
    rows = [[*values, *row] for row in body[:end]]
    return Listing([], [*names, *own], rows, True, range(at + 1, at + 1 + end), len(names))


def _datamapper(grid: Grid) -> Listing | None:
    """The IMF's DataMapper has its indicator in the corner, and its edition's year at the foot."""
    marks = (_DATAMAPPER.fullmatch(text_of(row[0])) for row in grid.rows[-3:])
    if not (edition := next(filter(None, marks), None)):
        return None
    title = text_of(grid.rows[0][0])
    named = re.fullmatch(r"(.+?) \((.+)\)", title)
    stated: list[Cell] = [*(named.groups() if named else (title, "")), float(edition[1]) - 1]
    headings = ["Indicator", "Units", "Estimates Start After", "Country", *grid.rows[0][1:]]
    filled = [at for at, row in enumerate(grid.rows) if at and row[1] != ""]
    return Listing([], headings, [[*stated, *grid.rows[at]] for at in filled], True, filled, 3)


def listing_in(grid: Grid, is_sought: Callable[[str], object]) -> Listing | None:
    """The table of a download, or else the one that has a heading which is sought."""
    if not grid.rows or len(grid.rows[0]) < 2:
        return None
    if packed := _unpacked(grid) or _eurostat_sheet(grid) or _datamapper(grid):
        return packed
    for at, row in enumerate(grid.rows[:_SEARCHED]):
        listing = Listing(grid.rows[:at], row, [], grid_rows=range(at + 1, len(grid.rows)))
        marked = any(map(wording.MARKS.fullmatch, listing.names))
        placed = any(map(wording.COUNTRY.fullmatch, listing.names))
        is_sdmx = {"obs value", "time period"} <= set(listing.names)
        listing.is_download = grid.is_download or is_sdmx or (marked and placed)
        if listing.is_download or (
            any(map(is_sought, listing.names)) and row.count("") < len(row) - 1
        ):
            listing.rows = grid.rows[at + 1 :]
            return listing
    return None
