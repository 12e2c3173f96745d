"""The contest: each official forecast beside its outturn and what a model would have said then."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import Calendar
from forecasting.engine.batch import Progress, each
from forecasting.engine.central import central
from forecasting.engine.task import Task, task_for
from forecasting.project.document import Project

COLUMNS = [
    "series", "forecaster", "period", "year", "made", "years_ahead",
    "outturn", "year_before", "official", "model",
]  # fmt: skip


@dataclass(frozen=True)
class Contest:
    cases: pd.DataFrame
    left_out: Counter[str]


def _model_figure(task: Task, calendar: Calendar, period: int, known_month: int) -> float:
    own = task.series.calendar
    then = task.until(own.last_complete(known_month))
    parts = range(*(own.containing(calendar.first_month(p)) for p in (period, period + 1)))
    if not len(then.series) or then.series.end >= parts[-1]:
        return np.nan
    try:
        ahead = central(then, parts[-1] - then.series.end).point
    except FiscastError:
        return np.nan
    return float(task.series.combine(np.concatenate([then.series.values, ahead])[-len(parts) :]))


def _cases_of(task: Task, rows: tuple[OfficialForecast, ...]) -> list[list[object]]:
    start, found = task.series.calendar.fiscal_start, []
    for row in rows:
        calendar, period = row.target(start)
        if calendar.per_year > task.series.calendar.per_year:
            continue
        outturns = task.series.coarsened(calendar.per_year)
        if np.isnan(outturns.at(period)):
            continue
        model = _model_figure(task, calendar, period, row.last_month_known(start))
        when = row.period, row.year(start), row.month_made(start), row.years_ahead(start)
        known = outturns.at(period), outturns.at(period - calendar.per_year)
        found.append([row.series, row.forecaster, *when, *known, row.value, model])
    return found


def contest(project: Project, progress: Progress | None = None) -> Contest:
    grouped = defaultdict(list)
    for row in project.official:
        grouped[row.series].append(row)
    jobs = [(task_for(project, n), tuple(grouped[n])) for n in project.names if n in grouped]
    results = each(_cases_of, jobs, progress)
    cases = [case for result in results if isinstance(result, list) for case in result]
    left_out = Counter({"have no complete outturn": len(project.official) - len(cases)})
    return Contest(pd.DataFrame(cases, columns=COLUMNS), +left_out)
