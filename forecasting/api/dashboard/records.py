"""Tables of events and official forecasts that arrive through the dashboard. Not promised."""

from typing import NamedTuple

import pandas as pd

from forecasting.api.base import changed, document_in
from forecasting.api.project import Project
from forecasting.api.record_inputs import events_in, official_in, tagged
from forecasting.core.events import KINDS
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import number, percent_sign, shown
from forecasting.project import edits
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options
from forecasting.views.accuracy_views import forecaster_name


class Addition(NamedTuple):
    project: Project
    table: pd.DataFrame  # what was read, for the user to check
    notes: list[str]


def typed_table(table: pd.DataFrame) -> Upload | None:
    """Typed cells as a file, or None while all are blank. Tabs leave commas to the numbers."""
    cells = table.fillna("")
    if not cells.ne("").any(axis=None):
        return None
    return Upload(tr("Typed rows"), cells.to_csv(index=False, sep="\t").encode())


def with_events_in(project: Project, upload: Upload, options: Options) -> Addition:
    read = events_in(document_in(project), upload, options)
    rows = []
    for event in read.rows:
        kind, size = shown(KINDS[event.kind][0]), _size(event.amount, event.percent)
        rows.append((shown(event.series), event.period, kind, event.end or "", size, event.label))
    columns = [
        tr("Series"),
        tr("Period"),
        tr("Kind"),
        tr_as("an event's last period", "End"),
        tr("Amount"),
        tr("Label"),
    ]
    table = pd.DataFrame(rows, columns=columns)
    return Addition(changed(project, tagged(read.project, read.rows)), table, read.notes)


def _size(amount: float | None, percent: bool) -> str:
    if amount is None:
        return ""
    decimals = len(f"{amount:.8f}".rstrip("0").partition(".")[2])
    return number(amount, decimals) + (percent_sign() if percent else "")


def with_official_in(project: Project, upload: Upload, options: Options) -> Addition:
    document = document_in(project)
    read = official_in(document, upload, options)
    rows = []
    for row in read.rows:
        calendar, period = row.target(document.fiscal_start)
        label = shown(calendar.label(period))
        who = forecaster_name(row.forecaster)
        rows.append((shown(row.series), label, row.value, row.made or "", who))
    columns = [tr("Series"), tr_as("the period that a forecast is for", "For"), tr("Forecast")]
    columns += [tr_as("when a forecast was made", "Made"), tr("Forecaster")]
    table = pd.DataFrame(rows, columns=columns)
    return Addition(
        changed(project, edits.with_official(read.project, read.rows)), table, read.notes
    )
