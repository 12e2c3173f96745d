"""Bring a file's figures into a project: new series and periods at once, revisions if approved."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.series import Series
from forecasting.project.document import Document, Line
from forecasting.project.edits import describe_lines, with_official
from forecasting.reading.meaning.assembly import FileSeries
from forecasting.reading.meaning.record_files import official_in


class Revised(NamedTuple):
    series: str
    period: int
    old: float
    new: float


@dataclass
class Changes:
    new_series: list[str] = field(default_factory=list)
    new_figures: int = 0
    revised: list[Revised] = field(default_factory=list)
    other_units: list[str] = field(default_factory=list)


def _stored(project: Document, series: Series) -> Series:
    old = project.line(series.name).series
    if old.calendar.per_year != series.calendar.per_year:
        raise FiscastError(
            f"“{series.name}” is {old.calendar.frequency} in the project but {series.calendar.frequency} "
            "in the file. Leave it out, or remove it from the project first."
        )
    return old


def compare(project: Document, found: Iterable[FileSeries]) -> Changes:
    changes, names = Changes(), set(project.names)
    for series in (item.series for item in found if item.role == "outturn"):
        if series.name not in names:
            changes.new_series.append(series.name)
            continue
        stored = _stored(project, series)
        if stored.unit and series.unit and stored.unit != series.unit:
            changes.other_units.append(series.name)
        old = stored.figures
        for period, value in series.figures.items():
            if period not in old:
                changes.new_figures += 1
            elif not math.isclose(value, old[period], rel_tol=1e-12):
                changes.revised.append(Revised(series.name, period, old[period], value))
    return changes


def with_reading(
    project: Document, found: Iterable[FileSeries], declined: Collection[Revised] = ()
) -> Document:
    """Add the file's series and official forecasts. Tags, choices and descriptions stay."""
    items, lines = list(found), {line.name: line for line in project.lines}
    kept: dict[str, dict[int, float]] = {}
    for revision in declined:
        kept.setdefault(revision.series, {})[revision.period] = revision.old
    for item in (item for item in items if item.role == "outturn"):
        name = item.series.name
        if name in lines:
            old = _stored(project, item.series)
            figures = old.figures | item.series.figures | kept.get(name, {})
            lines[name] = lines[name].but(**Line.figures_of(Series.of(name, old.calendar, figures)))
        else:
            lines[name] = Line.holding(item.series, group=item.parent, counted=not item.left_out)
    official = official_in(item for item in items if item.role == "official")
    return with_official(project.but(lines=tuple(lines.values())), official)


def with_figures(project: Document, name: str, corrections: dict[int, float | None]) -> Document:
    """Correct, add or (with None) blank single figures."""
    old = project.line(name).series
    figures = {p: v for p, v in (old.figures | corrections).items() if v is not None}
    return describe_lines(project, {name: Line.figures_of(Series.of(name, old.calendar, figures))})
