"""Remember how a source was read, and know its next file by its headings and labels."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from typing import Literal, Self

from forecasting.core.errors import FiscastError
from forecasting.core.validated import Record
from forecasting.reading.grids.blocks import with_new_periods
from forecasting.reading.grids.grid import Cell, Grid, text_of
from forecasting.reading.grids.opening import opening_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import ALL_SHEETS, Options
from forecasting.reading.tables.period_labels import readings

FileContent = Literal["figures", "events", "official"]

_ROWS_SEEN = 100  # enough labels to know a table by
_MOST_MARKS = 100  # keeps the project's file small
_SAME_HEADINGS = 0.7  # the share in common; a new column or a dated title leaves this much
_SAME_LABELS = 0.5
_TELLING_HEADINGS = 6  # so many tell a source by themselves, in whatever order its rows come
_LETTERS = re.compile(r"[A-Za-z]{1,2}( ?[-–:] ?[A-Za-z]{1,2})? ?=")
_FIGURE = re.compile(r"[\W_]*\d[\d\W_]*")


def _marks(cells: Iterable[Cell]) -> tuple[str, ...]:
    """Short digests of the cells' words. Figures and periods change with each file, so are left out."""
    texts = dict.fromkeys(text_of(cell) for cell in cells if isinstance(cell, str))
    worded = {" ".join(re.findall(r"[^\W\d_]+", text.casefold())): text for text in texts}
    kept = [words for words, text in worded.items() if words and not readings(text)]
    return tuple(sorted(hashlib.sha256(w.encode()).hexdigest()[:6] for w in kept[:_MOST_MARKS]))


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_FIGURE.fullmatch(str(cell)))


def _in_common(one: Sequence[str], other: Sequence[str]) -> float:
    return len({*one} & {*other}) / max(len(one), len(other)) if one or other else 1.0


class Layout(Record):
    """The words above a sheet's first row of figures, and those from there on.

    `top` is the number of the last row of headings, and `columns` has that row's words in order.
    """

    headings: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    top: int = 0
    columns: tuple[str, ...] = ()

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[Cell]]) -> Self:
        filled = [at for at, row in enumerate(rows[:_ROWS_SEEN]) if any(c != "" for c in row)]
        rows = [rows[at] for at in filled]
        figures = (at for at, row in enumerate(rows) if at and any(map(_is_figure, row)))
        first = next(figures, len(rows))
        columns = (
            ["".join(_marks([cell])) for cell in rows[first - 1][:_MOST_MARKS]] if rows else []
        )
        while columns and not columns[-1]:
            columns.pop()
        return cls(
            top=filled[first - 1] + 1 if rows else 0,
            columns=tuple(columns),
            headings=_marks(cell for row in rows[:first] for cell in row),
            labels=_marks(cell for row in rows[first:] for cell in row),
        )

    def likeness(self, other: "Layout") -> float:
        """Zero for another source's layout, and higher the more alike they are."""
        headings = _in_common(self.headings, other.headings)
        labels = _in_common(self.labels, other.labels)
        told = len(self.headings) >= _TELLING_HEADINGS or labels >= _SAME_LABELS
        return headings + labels if headings >= _SAME_HEADINGS and told else 0.0


class KnownSource(Record):
    layout: Layout
    options: Options
    subject: FileContent = "figures"

    def options_for(self, layouts: "Layouts") -> Options:
        """Rows given by number and columns by letter hold only while the headings stay in place."""
        layout, sheet = layouts.under(self.options)
        options = self.options.but(sheet=sheet)
        if options.range and (grid := layouts.grid(options)):
            options = options.but(range=with_new_periods(grid, options.range))
        if not layout or not self.layout.top:
            return options
        if layout.top != self.layout.top:
            options = options.but(heading_rows=None, skip_rows=None)
        if layout.columns[: len(self.layout.columns)] != self.layout.columns:
            options = options.but(column=[c for c in options.column if not _LETTERS.match(c)])
        return options


class Layouts:
    """A file's layouts, which depend on the sheet and on how its text is split."""

    def __init__(self, upload: Upload) -> None:
        self._upload = upload
        self._seen: dict[Options, tuple[Layout | None, str | None]] = {}

    def _look(self, how: Options) -> tuple[Layout | None, str | None]:
        book = opening_of(self._upload, how)
        if book is None or not book.sheets:
            return None, None
        named = {name.strip().casefold(): name for name in book.sheets}
        sheet = named.get((how.sheet or "").strip().casefold())
        try:
            layout = Layout.of_rows(book.grid(sheet or book.sheets[0]).rows)
        except FiscastError:
            return None, None
        return layout, ALL_SHEETS if how.sheet == ALL_SHEETS else sheet or None

    def grid(self, options: Options) -> Grid | None:
        book = opening_of(self._upload, options)
        if not (book and book.sheets):
            return None
        return book.grid(options.sheet if options.sheet in book.sheets else book.sheets[0])

    def under(self, options: Options) -> tuple[Layout | None, str | None]:
        """The layout, and the options' sheet if this file has it: a sheet may be named by its date."""
        how = Options(**options.model_dump(include={"sheet", "page", "encoding", "separator"}))
        if how not in self._seen:
            self._seen[how] = self._look(how)
        return self._seen[how]


def sources_like(
    known: Sequence[KnownSource], layouts: Layouts, subject: FileContent = "figures"
) -> list[KnownSource]:
    """Those that the file may come from: the most alike first, and of equals the latest."""
    scored = []
    for at, source in enumerate(known):
        layout = layouts.under(source.options)[0] if source.subject == subject else None
        if layout and (likeness := source.layout.likeness(layout)):
            scored.append((likeness, at))
    return [known[at] for _, at in sorted(scored, reverse=True)]


def source_of(
    layouts: Layouts, options: Options, usual_start: int, subject: FileContent = "figures"
) -> KnownSource | None:
    """What is worth remembering. A table's `year` is not, as the next file may be of the next."""
    start = None if options.fiscal_start == usual_start else options.fiscal_start
    lasting = options.but(year=None, fiscal_start=start)
    layout = layouts.under(lasting)[0] if lasting != Options() else None
    return KnownSource(layout=layout, options=lasting, subject=subject) if layout else None
