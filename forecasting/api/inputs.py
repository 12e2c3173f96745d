"""Turn what a caller passes, a path or a pandas object, into a project."""

import inspect
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from forecasting.api import plan_files
from forecasting.api.arguments import Names, Source, as_list
from forecasting.api.base import Base, document_in, origin_of
from forecasting.api.later_files import LaterFile
from forecasting.api.rate_drivers import with_driver_lines
from forecasting.api.record_inputs import events_in, official_in
from forecasting.core.errors import FiscastError, FiscastWarning, unknown
from forecasting.core.language import ENGLISH, speaking
from forecasting.core.periods import month_name
from forecasting.core.phrases import Phrase, say
from forecasting.core.series import Series
from forecasting.core.words import joined, listed
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tree_edits import described
from forecasting.project.updates import IncomingChanges, compare, document_of
from forecasting.reading.figure_sources import Sources
from forecasting.reading.grids.text_files import decode
from forecasting.reading.grids.upload import SCRIPT_TABLE, Upload
from forecasting.reading.meaning.series_files import read_figures
from forecasting.reading.options import Options, by_column
from forecasting.storage.exchange import import_revision, is_project


def warn(message: str) -> None:
    """The warning is in English, and points at the first line outside this package."""
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("forecasting."):
        frame = frame.f_back
        level += 1
    with speaking(ENGLISH):
        warnings.warn(str(message), FiscastWarning, stacklevel=level)


def warn_of(notes: Iterable[object]) -> None:
    with speaking(ENGLISH):
        for message in dict.fromkeys(map(str, notes)):
            warn(message)


def reading_options(given: Mapping[str, Any]) -> Options:
    """From keywords named as the command line's options."""
    names = {"fiscal_year_start": "fiscal_start"}
    known = [*names, *Options.model_fields, "plan"]
    for name in given.keys() - set(known):
        raise unknown("There is no option “{name}”.", name, known)
    options = Options.of(**{names.get(n, n): value for n, value in given.items() if n != "plan"})
    return plan_files.with_plan(given["plan"], options) if given.get("plan") else options


def upload_of(source: Source | Upload) -> Upload:
    """A pandas object goes through the same reader as a file, with its index if that means anything."""
    if isinstance(source, Upload):
        return source
    if not isinstance(source, str | PathLike | pd.DataFrame | pd.Series):
        raise FiscastError(
            say(
                "A {python_type} cannot be read. Give a path, a DataFrame or a Series.",
                python_type=type(source).__name__,
            )
        )
    if isinstance(source, pd.Series):
        source = source.to_frame("value" if source.name is None else source.name)
    if not isinstance(source, pd.DataFrame):
        return Upload.at(str(source))
    index = source.index
    named = {str(column).lower() for column in source.columns}
    numbered = (
        index.dtype.kind == "i" and not any(index.names) and len(index) and index.min() < 1000
    )
    if not numbered and "period" not in named:
        source = source.rename_axis([name or "period" for name in index.names]).reset_index()
    return Upload(SCRIPT_TABLE, source.to_csv(index=False).encode())


@dataclass(frozen=True)
class Loaded:
    """A project, and the file's series under the names that `read` prints."""

    project: Document
    printed: list[tuple[Series, Sources]]
    aliases: dict[str, str]
    exported: tuple[Document, int | None] | None = None  # as the file has it, with its revision
    paths: tuple[Path, ...] = ()  # every file that was read

    @classmethod
    def of(cls, project: Base) -> "Loaded":
        document = document_in(project)
        origin = origin_of(project)
        lines = [(line.series, line.sources) for line in document.lines]
        return cls(document, lines, {}, origin.opened, origin.paths)

    def names(self, given: Names) -> list[str]:
        return [self.aliases.get(name, name) for name in as_list(given)]


def _reopened(loaded: Loaded, options: Options) -> Loaded:
    """A project was read long ago, so only its fiscal year can still be changed."""
    project = loaded.project
    if options.cumulative:
        raise FiscastError(
            say("A saved project holds each period's own figures; leave out --cumulative.")
        )
    if options.fiscal_start:
        changes = {name: {"fiscal_start": options.fiscal_start} for name in project.names}
        project = described(project, changes)
    printed = [(line.series, line.sources) for line in project.lines]
    return replace(loaded, project=project, printed=printed)


def _open(upload: Upload | Base, options: Options, save_plan: str | None = None) -> Loaded:
    if isinstance(upload, Base):
        return _reopened(Loaded.of(upload), options)
    if is_project(upload):
        exported = import_revision(upload)
        return _reopened(Loaded(exported[0], [], {}, exported), options)
    file = LaterFile(Document.of(name=upload.name), upload)
    reading = file.read(options)
    for note in reading.notes:
        warn(note)
    if save_plan:
        plan_files.save_plan(reading.plan, save_plan)
    project = file.remembered_in(document_of(upload.name, reading))
    printed = [(replace(item.series, name=item.shown_name), item.sources) for item in reading.found]
    return Loaded(
        project, printed, {item.shown_name: item.series.name for item in reading.outturns}
    )


def text_of_file(path: str) -> str:
    upload = Upload.at(path)
    return decode(upload.content, upload.name, None)[0]


def _check_drivers(project: Document, drivers: Document, file: str) -> list[str]:
    """A line may be a driver whose future is being given, which is noted; its past must agree."""
    sides = {line.name: line.side for line in project.lines}
    notes = []
    for line in drivers.lines:
        if (side := sides.get(line.name, "driver")) != "driver":
            changes = compare(project, drivers.but(lines=(line,)))
            if changes.revised:
                raise FiscastError(
                    say(
                        "“{file}” would change “{line}”, which is not a driver. Rename it there, or mark it as a driver in the main file.",
                        file=file,
                        line=line.name,
                    )
                )
            if side and changes.new_figures:
                notes.append(
                    f"“{file}” adds figures to “{line.name}”, which is counted in the budget. They "
                    "are taken as outturns; if it is only a driver, mark it so in the main file."
                )
    return notes


def with_drivers(
    project: Document, drivers: Source, options: Options, year_start: int | None
) -> tuple[Document, list[str]]:
    """The project with the drivers in a file, and the reader's notes."""
    file = upload_of(drivers)
    options = options.but(
        fiscal_start=year_start or project.fiscal_start, sums="ignore", side="driver"
    )
    reading = read_figures(file, options)
    flat = {"side": "driver", "parent": None, "within": None, "counted": True}
    lines = [line.but(**flat) for line in document_of(file.name, reading).lines]
    economy = Document.of(name=file.name, lines=lines)
    notes = [*reading.notes, *_check_drivers(project, economy, file.name)]
    yearly = any(line.series.calendar.per_year == 1 for line in lines)
    if yearly and project.fiscal_start != 1 and not year_start:
        notes.append(
            f"The years of “{file.name}” were taken as fiscal years that start in "
            f"{month_name(project.fiscal_start)}. If they are calendar years, say so (--drivers-year-start 1)."
        )
    project, said = with_driver_lines(project, economy)
    return project, [*notes, *map(str, said)]


def later_file(
    project: Document, data: Source | Base, options: Options
) -> tuple[Document, Document]:
    """The figures of a file that updates the project, and the project remembering how it was read."""
    upload = data if isinstance(data, Base) else upload_of(data)
    if isinstance(upload, Base) or is_project(upload):
        return _open(upload, options).project, project
    file = LaterFile(project, upload)
    try:
        reading = file.read(options)
    except FiscastError as error:
        raise file.explained(error) from None
    warn_of(filter(None, [file.note, *reading.notes]))
    incoming = document_of(upload.name, reading)
    return incoming, file.remembered_in(project)


def _own_options(shared: Options, pairs: Iterable[str]) -> Options:
    """The options of a table of events or official forecasts, from `NAME=VALUE` texts."""
    given = {
        name.replace("-", "_"): values[0] if len(values) == 1 else values
        for name, values in by_column(pairs).items()
    }
    return reading_options(shared.model_dump(exclude_defaults=True) | given)


def changes_by(project: Document, incoming: Document, remedy: Phrase) -> IncomingChanges:
    """What a later file would change. Figures in a unit that cannot be converted are refused."""
    changes = compare(project, incoming)
    if changes.other_units:
        fault = say(
            "The file's unit cannot be turned into the project's for {names}.",
            names=listed(changes.other_units),
        )
        raise FiscastError(joined([fault, remedy]))
    return changes


def paths_among(*sources: object) -> tuple[Path, ...]:
    return tuple(Path(each).resolve() for each in sources if isinstance(each, str | PathLike))


def load(
    data: Source | Base,
    options: Options,
    events: Source | None = None,
    official: Source | None = None,
    drivers: Source | None = None,
    drivers_start: int | None = None,
    *,
    events_options: Iterable[str] = (),
    official_options: Iterable[str] = (),
    save_plan: str | None = None,
) -> Loaded:
    upload = data if isinstance(data, Base) else upload_of(data)
    loaded = _open(upload, options, save_plan)
    project = loaded.project
    shared = Options(decimal=options.decimal, date_order=options.date_order, hidden=options.hidden)
    if drivers is not None:
        project, notes = with_drivers(project, drivers, shared, drivers_start)
        warn_of(notes)
    if events is not None:
        tags = events_in(project, upload_of(events), _own_options(shared, events_options))
        warn_of(tags.notes)
        project = edits.with_events(tags.project, tags.rows)
    if official is not None:
        file = upload_of(official)
        if file != upload or official_options or not project.official:
            read = official_in(project, file, _own_options(shared, official_options))
            warn_of(read.notes)
            project = read.project.but(official=read.rows)
    paths = loaded.paths + paths_among(data, events, official, drivers)
    return replace(loaded, project=project, paths=paths)
