"""Closing the loop: freeze today's forecasts, and see later which outturns fell outside their bands."""

from typing import NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import MONTHLY
from forecasting.engine.batch import Progress, each
from forecasting.engine.forecast import forecast, horizon_for
from forecasting.project.document import Document
from forecasting.project.edits import with_official
from forecasting.project.tasks import task_for

LEVEL = 80


def freeze(
    project: Document, name: str, years: int, progress: Progress | None = None
) -> tuple[Document, list[str]]:
    """The project with the new vintage, dated by each series' last figure; and the series left out."""
    name = name.strip()
    if not name or any(row.forecaster == name for row in project.official):
        raise FiscastError(
            "Give the vintage a name that no forecaster has yet, such as “Budget 2026”."
        )
    tasks, rows, failed = [task_for(project, each_name) for each_name in project.names], [], []
    for task, found in zip(
        tasks, each(forecast, [(t, horizon_for(t, years)) for t in tasks], progress), strict=True
    ):
        series, calendar = task.series, task.series.calendar
        if isinstance(found, FiscastError):
            failed.append(series.name)
            continue
        figures = dict(
            zip(
                map(calendar.code, found.periods),
                zip(found.point, *found.band(LEVEL), strict=True),
                strict=True,
            )
        )
        if calendar.per_year > 1:
            figures = dict(list(figures.items())[: calendar.per_year])
            figures |= {str(year): (o.point, *o.band(LEVEL)) for year, o in found.by_year().items()}
        made = MONTHLY.code(calendar.last_month(series.end))
        rows += [
            OfficialForecast.of(
                series=series.name,
                period=code,
                made=made,
                forecaster=name,
                value=v,
                low=lo,
                high=hi,
            )
            for code, (v, lo, hi) in figures.items()
        ]
    return with_official(project, rows), failed


class Breach(NamedTuple):
    forecast: OfficialForecast
    outturn: float


def outside_their_bands(project: Document) -> list[Breach]:
    """Lines whose latest outturn lies outside the band that the latest vintage gave it."""
    latest: dict[tuple[str, int], tuple[tuple[int, str], Breach]] = {}
    calendars = project.calendars
    for row in project.official:
        if row.low is not None and row.series in calendars:
            series = project.line(row.series).series
            calendar, period = row.target(series.calendar.fiscal_start)
            if calendar.per_year <= series.calendar.per_year:
                outturn = series.coarsened(calendar.per_year).at(period)
                order = calendar.last_month(period), row.made or ""
                key = row.series, calendar.per_year
                if outturn == outturn and (key not in latest or order >= latest[key][0]):
                    latest[key] = order, Breach(row, outturn)
    return [
        b
        for _, b in latest.values()
        if not (b.forecast.low or 0) <= b.outturn <= (b.forecast.high or 0)
    ]
