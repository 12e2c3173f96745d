"""Turn what a caller passes, a path or a pandas object, into a project."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from forecasting.core.errors import FiscastError, FiscastWarning
from forecasting.core.periods import MONTH_NAMES
from forecasting.core.series import Series
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tree_edits import described
from forecasting.project.updates import compare, document_of, updated
from forecasting.reading.grids.text_files import decode
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.record_files import read_events, read_official
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.options import Options
from forecasting.storage.exchange import import_revision, is_project

Source: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series


def warn(message: str) -> None:
    warnings.warn(message, FiscastWarning, stacklevel=4)


def reading_options(given: Mapping[str, Any]) -> Options:
    """From keywords named as the command line's options."""
    names = {"fiscal_year_start": "fiscal_start"}
    return Options.of(**{names.get(name, name): value for name, value in given.items()})


def _upload(source: Source) -> Upload:
    """A pandas object goes through the same reader as a file, with its index if that means anything."""
    if isinstance(source, pd.Series):
        source = source.to_frame("value" if source.name is None else source.name)
    if not isinstance(source, pd.DataFrame):
        return Upload.at(str(source))
    index, named = source.index, {str(column).lower() for column in source.columns}
    numbered = (
        index.dtype.kind == "i" and not any(index.names) and len(index) and index.min() < 1000
    )
    if not numbered and "period" not in named:
        source = source.rename_axis([name or "period" for name in index.names]).reset_index()
    return Upload("the table", source.to_csv(index=False).encode())


@dataclass(frozen=True)
class Loaded:
    """A project, and the file's series under the names that `read` prints."""

    project: Document
    printed: list[Series]
    aliases: dict[str, str]
    exported: tuple[Document, int | None] | None = None  # as the file has it, with its revision
    paths: tuple[Path, ...] = ()  # every file that was read

    def names(self, given: str | Sequence[str]) -> list[str]:
        return [
            self.aliases.get(name, name) for name in ([given] if isinstance(given, str) else given)
        ]


def _open(upload: Upload, options: Options) -> Loaded:
    if is_project(upload):
        exported = import_revision(upload)
        project = exported[0]
        if options.cumulative:
            raise FiscastError(
                "A saved project holds each period's own figures; leave out --cumulative."
            )
        if options.fiscal_start:
            changes = {name: {"fiscal_start": options.fiscal_start} for name in project.names}
            project = described(project, changes)
        return Loaded(project, [line.series for line in project.lines], {}, exported)
    reading = read_figures(upload, options)
    for note in reading.notes:
        warn(note)
    project = document_of(upload.name, reading)
    printed = [replace(item.series, name=item.shown_name) for item in reading.found]
    return Loaded(
        project, printed, {item.shown_name: item.series.name for item in reading.outturns}
    )


def text_of_file(path: str) -> str:
    upload = Upload.at(path)
    return decode(upload.content, upload.name, None)[0]


def _check_drivers(project: Document, drivers: Document, file: str) -> None:
    """A series with no side may be a driver whose future is being given; its past must agree."""
    sides = {line.name: line.side for line in project.lines}
    for item in drivers.lines:
        if (side := sides.get(item.name, "driver")) != "driver":
            changes = compare(project, drivers.but(lines=(item,)))
            if changes.revised or (side and changes.new_figures):
                raise FiscastError(
                    f"“{file}” would change “{item.series.name}”, which is not a driver. "
                    "Rename it there, or mark it as a driver in the main file."
                )


def load(
    data: Source,
    options: Options,
    events: Source | None = None,
    official: Source | None = None,
    drivers: Source | None = None,
    drivers_start: int | None = None,
) -> Loaded:
    upload = _upload(data)
    loaded = _open(upload, options)
    project = loaded.project
    notes: list[str] = []
    shared = Options(decimal=options.decimal, date_order=options.date_order)
    if drivers is not None:
        file = _upload(drivers)
        start = drivers_start or project.fiscal_start
        reading = read_figures(file, shared.but(fiscal_start=start, sums="ignore"))
        flat = {"side": "driver", "parent": None, "within": None, "counted": True}
        lines = [line.but(**flat) for line in document_of(file.name, reading).lines]
        economy = Document.of(name=file.name, lines=lines)
        _check_drivers(project, economy, file.name)
        project = updated(project, economy)
        notes += reading.notes
        yearly = any(line.series.calendar.per_year == 1 for line in lines)
        if yearly and start != 1 and not drivers_start:
            notes.append(
                f"The years of “{file.name}” were taken as fiscal years that start in "
                f"{MONTH_NAMES[start - 1]}. If they are calendar years, say so (--drivers-year-start 1)."
            )
    if events is not None:
        project = edits.with_events(
            project, read_events(_upload(events), shared, project.calendars, notes)
        )
    if official is not None:
        file = _upload(official)
        if file != upload or not project.official:
            rows = read_official(file, shared, project.calendars, notes)
            project = project.but(official=rows)
    for note in notes:
        warn(note)
    sources = (data, events, official, drivers)
    paths = tuple(Path(each).resolve() for each in sources if isinstance(each, str | PathLike))
    return replace(loaded, project=project, paths=paths)
