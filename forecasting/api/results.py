"""Results for a whole project as tables. Series that fail are listed in `attrs["failed"]`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

from forecasting.accuracy.cases import contest
from forecasting.accuracy.matching import mismatches
from forecasting.accuracy.scores import records
from forecasting.api.inputs import warn
from forecasting.core.errors import FiscastError
from forecasting.engine.backtest import DEFAULT_HORIZON, backtest
from forecasting.engine.batch import Progress, each
from forecasting.engine.forecast import check_horizon, forecast
from forecasting.engine.task import Task, task_for
from forecasting.methods.registry import make_method
from forecasting.output.accuracy_views import rules_sentence
from forecasting.output.tables import forecast_table
from forecasting.project import edits
from forecasting.project.document import Project

T = TypeVar("T")


def choose(project: Project, method: str | None, settings: Mapping[str, Any] | None) -> Project:
    """Use one method for every series. Without one, a saved project keeps its own choices."""
    if method is None and not settings:
        return project
    return edits.with_method(project, project.names, make_method(method or "auto", settings))


def _run(
    function: Callable[[Task, int], T],
    project: Project,
    series: Sequence[str],
    horizon: int | None,
    progress: Progress | None,
) -> tuple[dict[Task, T], dict[str, str]]:
    if not project.lines:
        raise FiscastError("The file holds no outturns to work from.")
    jobs = []
    for name in dict.fromkeys(series or project.names):
        task = task_for(project, name)
        steps = DEFAULT_HORIZON[task.series.calendar.per_year] if horizon is None else horizon
        check_horizon(task.series.calendar, steps)
        jobs.append((task, steps))
    done, failed = {}, {}
    for (task, _), result in zip(jobs, each(function, jobs, progress), strict=True):
        if isinstance(result, FiscastError):
            failed[task.series.name] = str(result)
            warn(f"“{task.series.name}” was left out. {result}")
        else:
            done[task] = result
    return done, failed


def forecasts(
    project: Project,
    horizon: int,
    series: Sequence[str] = (),
    by_year: bool = False,
    progress: Progress | None = None,
) -> pd.DataFrame:
    done, failed = _run(forecast, project, series, horizon, progress)
    for found in done.values():
        for note in found.notes:
            warn(f"{found.series.name}: {note}")
    table = forecast_table(done.values(), by_year)
    table.attrs["failed"] = failed
    return table


def backtests(
    project: Project,
    horizon: int | None,
    series: Sequence[str] = (),
    progress: Progress | None = None,
) -> pd.DataFrame:
    done, failed = _run(backtest, project, series, horizon, progress)
    rows = [
        {"series": task.series.name, "method": task.method.name} | step
        for task, result in done.items()
        for step in result.by_step()
    ]
    columns = ["series", "method", "step", "n", "mae", "mape", "mase", "in80", "in95"]
    table = pd.DataFrame(rows, columns=columns)
    table.attrs["failed"] = failed
    return table


def accuracy(
    project: Project,
    rules: Mapping[str, Any],
    by_year: bool = False,
    totals: bool = False,
    progress: Progress | None = None,
) -> pd.DataFrame:
    if not project.official:
        raise FiscastError(
            "There are no official forecasts to score. Give a file of them (--official)."
        )
    project = project.but(
        review=project.review.but(**{k: v for k, v in rules.items() if v is not None})
    )
    found = contest(project, by_year, progress)
    for mismatch in mismatches(project):
        warn(mismatch.message)
    warn(rules_sentence(found, project))
    if found.cases.empty:
        raise FiscastError("No official forecast has a complete outturn to be scored against.")
    return records(
        found.cases if totals else found.cases[~found.cases["series"].isin(found.summed)]
    )
