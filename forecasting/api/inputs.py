"""Turn what a caller passes, a path or a pandas object, into a project."""

import warnings
from os import PathLike
from typing import TypeAlias

import pandas as pd

from forecasting.core.errors import FiscastWarning
from forecasting.project import edits
from forecasting.project.document import Line, Project
from forecasting.project.exchange import import_project, is_project
from forecasting.reading.figures import Options, read_figures
from forecasting.reading.records import read_events, read_official
from forecasting.reading.upload import Upload

Source: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series


def warn(message: str) -> None:
    warnings.warn(message, FiscastWarning, stacklevel=4)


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


def load(
    data: Source,
    options: Options,
    events: Source | None = None,
    official: Source | None = None,
) -> Project:
    upload = _upload(data)
    if is_project(upload):
        project = import_project(upload)
        if options.fiscal_start:
            changes = {name: {"fiscal_start": options.fiscal_start} for name in project.names}
            project = edits.describe_lines(project, changes)
    else:
        reading = read_figures(upload, options)
        for note in reading.notes:
            warn(note)
        project = Project.of(name=upload.name, lines=[Line.holding(s) for s in reading.series])
    if events is not None:
        project = edits.with_events(project, read_events(_upload(events), Options()))
    if official is not None:
        project = edits.with_official(project, read_official(_upload(official), Options()))
    return project
