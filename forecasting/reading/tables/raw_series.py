"""What the layout yields: cells with their period, gathered under their labels."""

from dataclasses import dataclass, field

from forecasting.reading.grids.grid import Cell, Grid
from forecasting.reading.questions import Question
from forecasting.reading.tables.period_labels import PeriodLabel

Place = tuple[Grid, int, int]


@dataclass(eq=False)
class RawSeries:
    """The cells of one future series.

    `path` runs from the outermost heading to the series' own label, and its last `keep` parts
    are always in the name. A `verbatim` name is the user's own and is never tidied.
    """

    path: tuple[str, ...]
    keep: int = 1
    verbatim: bool = False
    facts: dict[str, str] = field(default_factory=dict)  # side, unit, made and so on
    parent: "RawSeries | None" = None
    outline: tuple[str, ...] = ()  # the path by cell indents too, which never enter a name
    context: tuple[str, ...] = ()  # the headings of its label columns, then the table's titles
    sheet: str = ""
    period_labels: list[PeriodLabel] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    values: list[float] = field(default_factory=list)  # filled in by `number_style`

    def add(self, label: PeriodLabel, cell: Cell, place: Place) -> None:
        self.period_labels.append(label)
        self.cells.append(cell)
        self.places.append(place)

    def absorb(self, other: "RawSeries") -> None:
        self.period_labels += other.period_labels
        self.cells += other.cells
        self.places += other.places
        self.values += other.values

    def address(self, index: int) -> str:
        grid, row, column = self.places[index]
        return grid.address(row, column)


@dataclass
class SheetTable:
    """What was found on one sheet."""

    grid: Grid
    across: bool
    titles: list[str] = field(default_factory=list)
    corner_unit: str = ""  # stated in the heading of the labels or of the periods
    footnotes: list[str] = field(default_factory=list)
    raw_series: list[RawSeries] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    runs: list[list[PeriodLabel]] = field(default_factory=list)  # periods in the order written
