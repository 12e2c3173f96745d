"""Say where a line's figures came from: the file, sheet and cell, or who typed them."""

from forecasting.core.phrases import Phrase, say, template
from forecasting.core.series import Series
from forecasting.core.words import joined, shown
from forecasting.project.document import Document
from forecasting.reading.figure_sources import FigureSource, Sources, cells_of
from forecasting.reading.grids.grid import CellRange, enclosing

SOURCE_COLUMNS = ["sheet", "cell", "file", "typed_by"]
_UNKNOWN = say("The source is unknown, as the figure was stored before Fiscast kept sources.")
_PARTLY_UNKNOWN = say("The other figures were stored before Fiscast kept sources.")
_WORKED_FROM = {
    "year-to-date": say("Worked out from year-to-date figures."),
    "growth": say("Worked out from growth rates."),
}
_FROM_FILE = {  # by whether there is a sheet, and whether there are cells
    (True, True): template("From “{file}”, sheet “{sheet}”, {cells}."),
    (True, False): template("From “{file}”, sheet “{sheet}”."),
    (False, True): template("From “{file}”, {cells}."),
    (False, False): template("From “{file}”."),
}


def _cells_in_words(cells: CellRange) -> Phrase:
    if not cells.is_whole:
        return say("{count} of the cells in {cells}", count=cells.used, cells=cells.address)
    if cells.used > 1:
        return say("cells {cells}", cells=cells.address)
    return say("cell {cell}", cell=cells.address)


def _sentence(source: FigureSource, cells: CellRange) -> Phrase:
    if source.kind == "table":
        return say("From a table in a script.")
    if source.kind == "file":
        text = _FROM_FILE[bool(source.sheet), bool(cells.used)]
        return say(text, file=source.file, sheet=source.sheet, cells=_cells_in_words(cells))
    if source.revision is None:
        return say("Typed, and not saved yet.")
    number = str(source.revision)
    if source.typed_by:
        return say("Typed by {author} in revision {number}.", author=source.typed_by, number=number)
    return say("Typed in revision {number}.", number=number)


def source_sentence(document: Document, name: str, periods: range) -> Phrase:
    """Where a stored line's figures in these of its own periods came from."""
    line = document.line(name)
    figures = line.series.figures.keys() & periods
    if not figures:
        return say("There is no figure for this period.")
    found = cells_of(line.sources, periods)
    if not found:
        return _UNKNOWN
    sentences = [
        _sentence(source, enclosing([each for own in cells.values() for each in own]))
        for source, cells in sorted(found.items(), key=lambda item: min(item[1]))
    ]
    sentences += [_WORKED_FROM[source.worked_from] for source in found if source.worked_from]
    unknown = figures.difference(*found.values())
    return joined([*dict.fromkeys(sentences), _PARTLY_UNKNOWN if unknown else ""])


def source_rows(series: Series, sources: Sources) -> list[list[str]]:
    """`SOURCE_COLUMNS` for each figure of the series. One made from two sheets names both."""
    rows: dict[int, list[tuple[str, ...]]] = {period: [] for period in series.figures}
    for source, found in cells_of(sources, series.periods).items():
        for period in found.keys() & rows.keys():
            cells = enclosing(found[period])
            address = cells.address if cells.is_whole else shown(_cells_in_words(cells))
            address = address if source.kind == "file" else ""
            rows[period].append((source.sheet, address, source.file, source.typed_by))
    return [
        ["; ".join(dict.fromkeys(each[at] for each in own)) for at in range(len(SOURCE_COLUMNS))]
        for own in rows.values()
    ]


def signed(document: Document, author: str, revision: int) -> Document:
    """The document with who typed its unsaved figures, and in which revision."""

    def is_unsaved(source: FigureSource) -> bool:
        return source.kind == "typed" and source.revision is None

    lines = list(document.lines)
    unsigned = [at for at, line in enumerate(lines) if any(map(is_unsaved, line.sources))]
    for at in unsigned:
        lines[at] = lines[at].but(
            sources=[
                source.but(typed_by=author, revision=revision) if is_unsaved(source) else source
                for source in lines[at].sources
            ]
        )
    return document.but(lines=lines) if unsigned else document
