"""Where a series' figures came from, kept as runs of evenly spaced cells."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import sub
from pathlib import PureWindowsPath
from typing import Literal, NamedTuple

from pydantic import Field

from forecasting.core.validated import Record
from forecasting.reading.grids.grid import NO_CELLS, CellRange, Grid, enclosing
from forecasting.reading.grids.upload import SCRIPT_TABLE

_RUN = r"[0-9]{1,6},[0-9]{1,5}(,-?[0-9]{1,9}){7}"


class CellRun(NamedTuple):
    """The cells of consecutive periods. Each period's lie `down` and `across` from the last's."""

    first: int
    length: int = 1
    cells: CellRange = NO_CELLS
    down: int = 0
    across: int = 0

    @property
    def periods(self) -> range:
        return range(self.first, self.first + self.length)

    def at(self, period: int) -> CellRange:
        top, left, bottom, right, used = self.cells
        down, across = self.down * (period - self.first), self.across * (period - self.first)
        return CellRange(top + down, left + across, bottom + down, right + across, used)


class FigureSource(Record):
    """A sheet, a script's table or a person. A figure may have several, or several runs of one."""

    kind: Literal["file", "table", "typed"] = "file"
    file: str = ""
    sheet: str = ""
    typed_by: str = ""
    revision: int | None = None  # in which it was typed; None until it is saved
    worked_from: Literal["", "year-to-date", "growth"] = ""
    runs: str = Field("", pattern=f"^({_RUN}( {_RUN})*)?$")  # text is small, and quick to check

    def unpacked(self) -> Iterator[CellRun]:
        for run in self.runs.split():
            first, length, *cells, down, across = map(int, run.split(","))
            yield CellRun(first, length, CellRange(*cells), down, across)

    def holding(self, runs: Iterable[CellRun]) -> "FigureSource":
        numbers = ((run.first, run.length, *run.cells, run.down, run.across) for run in runs)
        text = " ".join(",".join(map(str, each)) for each in numbers)
        return self.model_copy(update={"runs": text})

    def over(self, periods: Iterable[int]) -> "Sources":
        """As the source of these periods, in no particular cell."""
        return packed({self: {period: [NO_CELLS] for period in periods}})


Sources = tuple[FigureSource, ...]
CellsBySource = dict[FigureSource, dict[int, list[CellRange]]]
TYPED = FigureSource(kind="typed")


def file_source(name: str, sheet: str = "") -> FigureSource:
    if name == SCRIPT_TABLE:
        return FigureSource(kind="table")
    return FigureSource(file=PureWindowsPath(name).name, sheet=sheet)


def _runs(cells: Mapping[int, Sequence[CellRange]]) -> Iterator[CellRun]:
    """Each period's first range, then each one's second, and so on."""
    for layer in range(max(map(len, cells.values()))):
        run = None
        for period in sorted(period for period in cells if len(cells[period]) > layer):
            own = cells[period][layer]
            if run and period == run.first + run.length:
                first, length, start, down, across = run
                if length == 1:
                    down, across = own.top - start.top, own.left - start.left
                longer = CellRun(first, length + 1, start, down, across)
                if longer.at(period) == own:
                    run = longer
                    continue
            if run:
                yield run
            run = CellRun(period, 1, own)
        if run:
            yield run


def packed(found: CellsBySource) -> Sources:
    return tuple(source.holding(_runs(cells)) for source, cells in found.items() if cells)


def cells_of(sources: Sources, periods: range) -> CellsBySource:
    found: CellsBySource = {}
    for source in sources:
        cells = found.setdefault(source.holding(()), {})
        for run in source.unpacked():
            for period in range(max(run.first, periods.start), min(run.periods.stop, periods.stop)):
                cells.setdefault(period, []).append(run.at(period))
    return {source: cells for source, cells in found.items() if cells}


def located(file: str, periods: list[int], places: list[tuple[Grid, int, int]]) -> Sources:
    """The sources of figures, given a period for each place. A period may have several places."""
    grids, rows, columns = zip(*places, strict=True)
    steps = [set(map(sub, each[1:], each)) for each in (periods, rows, columns)]
    plain = not grids[0].moved_from and len(set(map(id, grids))) == 1
    if plain and steps[0] == {1} and len(steps[1]) == len(steps[2]) == 1:  # most series, quickly
        start = grids[0].cells_at(rows[0], columns[0])
        run = CellRun(periods[0], len(periods), start, *steps[1], *steps[2])
        return (file_source(file, grids[0].name).holding([run]),)
    sheets: dict[str, dict[int, list[CellRange]]] = defaultdict(lambda: defaultdict(list))
    for period, (grid, row, column) in zip(periods, places, strict=True):
        sheets[grid.name][period].append(grid.cells_at(row, column))
    return packed(
        {
            file_source(file, sheet): {period: [enclosing(own)] for period, own in cells.items()}
            for sheet, cells in sheets.items()
        }
    )


def derived(sources: Sources, periods: range, parts: Mapping[int, Iterable[int]]) -> Sources:
    """The sources of new figures, each made from its `parts` among the old `periods`."""
    found = cells_of(sources, periods)
    for source, cells in found.items():
        own = {new: [c for old in olds for c in cells.get(old, ())] for new, olds in parts.items()}
        found[source] = {new: list(dict.fromkeys(each)) for new, each in own.items() if each}
    return packed(found)


def overlaid(old: Sources, new: Sources, periods: Container[int]) -> Sources:
    """The new sources in these periods, and the old ones in all others."""
    runs: dict[FigureSource, list[CellRun]] = defaultdict(list)
    for sources, inside in ((old, False), (new, True)):
        for source in sources:
            kept = runs[source.holding(())]
            for run in source.unpacked():
                for is_inside, group in groupby(run.periods, periods.__contains__):
                    if is_inside == inside:
                        first, *rest = group
                        kept.append(CellRun(first, len(rest) + 1, run.at(first), *run[3:]))
    return tuple(source.holding(kept) for source, kept in runs.items() if kept)
