"""What an edit does to figures that are already saved, to be shown before it is."""

from contextlib import suppress
from math import isclose

from forecasting.core.amounts import amount
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, say_counted
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.project.document import Document
from forecasting.project.tree import EXPENDITURE, REVENUE


def _by_year(document: Document, total: str) -> Series | None:
    with suppress(FiscastError):  # the pages say why its lines cannot be added
        return document.series(total).by_year() if total in document.calendars else None
    return None


def moved_totals(before: Document, after: Document) -> list[Phrase]:
    """For revenue and for spending, the latest past year whose total changes."""
    said = []
    is_same = (before.lines, before.groups) == (after.lines, after.groups)
    for total in () if is_same else (REVENUE, EXPENDITURE):
        old, new = _by_year(before, total), _by_year(after, total)
        if old is None:
            continue
        unit = new.unit if new else old.unit
        scale = conversion(unit, old.unit) if comparable(unit, old.unit) else 1
        figures = new.figures if new else dict.fromkeys(old.figures, 0.0)
        shared = (year for year in reversed(old.figures) if year in figures)
        moved = (year for year in shared if not isclose(old.at(year), scale * figures[year]))
        if (year := next(moved, None)) is not None:
            said.append(
                say(
                    "{total} for {year} goes from {before} to {after}.",
                    total=total,
                    year=old.calendar.label(year),
                    before=amount(old.at(year), old.unit),
                    after=amount(figures[year], unit),
                )
            )
    return said


def replaced_forecasts(before: Document, after: Document) -> list[Phrase]:
    if before.official == after.official:
        return []
    saved = {row.key: row.value for row in before.official}
    replaced = [
        row for row in after.official if not isclose(saved.get(row.key, row.value), row.value)
    ]
    if not replaced:
        return []
    first = replaced[0]
    unit = after.ledger.unit(first.series) if after.ledger.knows(first.series) else ""
    return [
        say_counted(
            "{count} saved forecast is replaced: “{series}” for {period} goes from {before} to {after}.",
            "{count} saved forecasts are replaced. The first, “{series}” for {period}, goes from {before} to {after}.",
            len(replaced),
            series=first.series,
            period=first.period,
            before=amount(saved[first.key], unit),
            after=amount(first.value, unit),
        )
    ]


def brings_figures(before: Document, after: Document) -> bool:
    """Whether figures were typed or uploaded, which is meant to move the totals."""
    known = {(line.start, line.values) for line in before.lines}
    return any((line.start, line.values) not in known for line in after.lines)
