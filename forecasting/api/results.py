"""Results for a whole project as tables. Series that fail are listed in `attrs["failed"]`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.accuracy.matching import mismatches
from forecasting.analysis.accuracy.scores import records
from forecasting.analysis.changes import changes as changes_between
from forecasting.analysis.monitor.year_so_far import monitor, month_of
from forecasting.analysis.shock_effects import unmoved
from forecasting.api.dashboard.framework import changes_table, check_years, framework_table, shocked
from forecasting.api.inputs import warn, warn_of
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.words import listed
from forecasting.engine.backtest import DEFAULT_HORIZON, backtest, drivers_note, hindsight_note
from forecasting.engine.batch import Progress, each
from forecasting.engine.forecast import check_horizon, forecast
from forecasting.engine.spec import LineSpec
from forecasting.macro.solution import MacroModel
from forecasting.methods.contract import Method
from forecasting.methods.price_volume import PriceVolume
from forecasting.methods.registry import make_method
from forecasting.model import checks
from forecasting.model.framework import framework
from forecasting.model.macro_system import System
from forecasting.model.specs import spec_for
from forecasting.model.totals import Budget, budget_over
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.structure import structure_of
from forecasting.project.tree import ROOTS
from forecasting.reading.tables.period_labels import readings
from forecasting.views import following
from forecasting.views.accuracy_views import rules_sentence
from forecasting.views.tables import coefficients_table, forecast_table, monitor_table, totals_table

T = TypeVar("T")


def method_for(project: Document, method: str, settings: Mapping[str, Any] | None) -> Method:
    """The named method, whose drivers must be in the project."""
    given = dict(settings or {})
    for key in ("driver", "drivers"):
        if (
            method == "regression"
            and isinstance(names := given.get(key), str)
            and names not in project.calendars
        ):
            given[key] = [name.strip() for name in names.split(",")]
    chosen = make_method(method, given)
    assumed = {each.name for each in project.assumptions if isinstance(chosen, PriceVolume)}
    for name in chosen.driver_names:
        if name not in assumed:
            project.series(name)
    return chosen


def choose(
    project: Document,
    method: str | None,
    settings: Mapping[str, Any] | None,
    true_drivers: bool = False,
) -> Document:
    """Use one method for every series but its drivers. Without one, a saved project keeps its choices."""
    if method is not None or settings:
        chosen = method_for(project, method or "auto", settings)
        drivers = set(chosen.driver_names)
        drivers |= {line.name for line in project.lines if line.side == "driver" and drivers}
        project = edits.with_method(project, [n for n in project.names if n not in drivers], chosen)
    if true_drivers:
        project = project.but(
            choices={
                name: choice.but(true_drivers=True) for name, choice in project.choices.items()
            }
        )
    return project


def _specs(
    project: Document, series: Sequence[str], scenario: Scenario | None = None
) -> list[LineSpec]:
    if not project.lines:
        raise FiscastError(say("The file holds no outturns to work from."))
    lines = [line.name for line in project.lines if line.side != "driver"]
    used = {driver for choice in project.choices.values() for driver in choice.build().driver_names}
    shown = [
        name
        for name in (lines if used else project.names)
        if name not in used or project.line(name).side in ROOTS
    ]
    shown += [name for name in project.ledger.totals_of_remainders if name in project.calendars]
    return [spec_for(project, name, scenario) for name in dict.fromkeys(series or shown)]


def _run(
    function: Callable[[LineSpec, int], T],
    jobs: list[tuple[LineSpec, int]],
    progress: Progress | None,
) -> tuple[dict[LineSpec, T], dict[str, str]]:
    for spec, steps in jobs:
        check_horizon(spec.series.calendar, steps)
    done = {}
    failed = {}
    for (spec, _), result in zip(jobs, each(function, jobs, progress), strict=True):
        if isinstance(result, FiscastError):
            failed[spec.series.name] = str(result)
        else:
            done[spec] = result
    return done, failed


def finished(table: pd.DataFrame, failed: dict[str, str]) -> pd.DataFrame:
    for name, reason in failed.items():
        warn(f"“{name}” was left out. {reason}")
    table.attrs["failed"] = {name: str(reason) for name, reason in failed.items()}
    return table


def _through_the_year(series: Series, horizon: int) -> int:
    calendar = series.calendar
    return calendar.periods_of(calendar.fiscal_year(series.end + horizon))[-1] - series.end


def _totals(
    project: Document,
    horizon: int,
    by_year: bool,
    scenario: Scenario | None,
    progress: Progress | None,
) -> Budget:
    structure = structure_of(project)
    calendar = structure.calendar
    last = calendar.last_complete(structure.last_month)
    check_horizon(calendar, horizon)
    if by_year:
        years = range(structure.first_open_year, calendar.fiscal_year(last + horizon) + 1)
        return budget_over(project, calendar.yearly, years, scenario, progress)
    return budget_over(project, calendar, range(last + 1, last + 1 + horizon), scenario, progress)


def forecasts(
    project: Document,
    horizon: int,
    series: Sequence[str] = (),
    by_year: bool = False,
    totals: bool = False,
    scenario: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """By year, the horizon is extended to the end of the fiscal year that it reaches into."""
    changes = project.scenario(scenario)
    budget = _totals(project, horizon, by_year, changes, progress) if totals else None
    summed = budget.structure.members if budget else {}
    own = [name for name in series if name not in summed]
    jobs = []
    for spec in _specs(project, own, changes) if own or not series else ():
        line = spec.series
        steps = horizon
        check_horizon(line.calendar, horizon)
        if budget and line.side != "driver":  # lines run as far as their totals do
            if line.name in summed or (not spec.parts and project.ledger.has_ended(line.name)):
                continue
            last = line.calendar.containing(budget.calendar.last_month(budget.targets[-1]))
            steps = max(last - line.end, 1)
        jobs.append((spec, _through_the_year(line, steps) if by_year else steps))
    done, failed = _run(forecast, jobs, progress)
    said: list[object] = [*filter(None, [following.summary(done)])]
    for result in done.values():
        name = result.series.name
        said += [f"{name}: {note}" for note in result.notes]
        said += result.warnings
        first = result.series.calendar.fiscal_year(result.periods[0])
        if by_year and result.series.calendar.per_year > 1 and first not in result.by_year():
            said.append(
                f"{name}: fiscal year {first} is not given, as its first months are missing."
            )
    table = forecast_table(done.values(), by_year)
    if budget:
        said += [*checks.warnings(project, budget), *checks.notes(budget)]
        table = pd.concat([table, totals_table(budget)], ignore_index=True)
        failed |= budget.failed
    warn_of(said)
    return finished(table, failed)


def _note_zeros(names: Iterable[str]) -> None:
    if named := listed(f"“{name}”" for name in names):
        warn(f"Outturns of zero are left out of the percentage errors of {named}.")


def backtests(
    project: Document,
    horizon: int | None,
    series: Sequence[str] = (),
    progress: Progress | None = None,
) -> pd.DataFrame:
    specs = _specs(project, series)
    jobs = [
        (t, DEFAULT_HORIZON[t.series.calendar.per_year] if horizon is None else horizon)
        for t in specs
    ]
    done, failed = _run(backtest, jobs, progress)
    for note in filter(None, dict.fromkeys([*map(drivers_note, specs), hindsight_note(specs)])):
        warn(note)
    _note_zeros(spec.series.name for spec, result in done.items() if (result.outturn == 0).any())
    rows = [
        {"series": spec.series.name, "method": spec.method.name} | step
        for spec, result in done.items()
        for step in result.by_step()
    ]
    columns = ["series", "method", "step", "n", "mae", "mape", "mase", "in80", "in95"]
    return finished(pd.DataFrame(rows, columns=columns), failed)


def _code(period: str) -> str:
    stamp = next(iter(readings(str(period)).values()), None)
    return Calendar(stamp.per_year).code(stamp.period) if stamp and stamp.year else period


def macro(
    project: Document,
    model: str | None,
    start: str | None = None,
    coefficients: bool = False,
    estimator: str | None = None,
    static: bool = False,
    horizon: int | None = None,
) -> pd.DataFrame:
    """Without a start: from the end of the data, or over the past if there is nothing further to solve."""
    spec = project.macro if model is None else MacroModel.of(equations=model)
    system = System.of(project.but(macro=spec.but(estimator=estimator or spec.estimator)))
    if coefficients:
        return coefficients_table(system)
    if horizon is not None:
        check_horizon(system.calendar, horizon)
    last = system.last_given if horizon is None else system.past[-1] + horizon
    first = system.past.stop if last >= system.past.stop else system.earliest
    solution = system.solved(
        system.calendar.locate(_code(start)) if start else first, last, not static
    )
    rows = [
        (name, system.calendar.code(period), value)
        for name, values in solution.values.items()
        for period, value in zip(solution.periods, values[0], strict=True)
    ]
    return pd.DataFrame(rows, columns=["series", "period", "forecast"])


def in_year(project: Document, as_of: str | None, progress: Progress | None = None) -> pd.DataFrame:
    """A line that only aggregation cannot forecast has a note, and does not count as failed."""
    year = monitor(project, month_of(project, as_of and _code(as_of)), progress=progress)
    table, missing = monitor_table(year)
    figures = year.results("recommended")[0]
    for warning in dict.fromkeys(
        warning for draws in figures.values() for warning in draws.warnings
    ):
        warn(str(warning))
    failed = {
        name: reason for (name, approach), reason in missing.items() if approach == "recommended"
    }
    for (name, approach), reason in missing.items():
        if name not in failed:
            warn(f"“{name}” has no {approach} forecast. {reason}")
    return finished(table, failed)


def accuracy(
    project: Document,
    rules: Mapping[str, Any],
    by_year: bool = False,
    totals: bool = False,
    progress: Progress | None = None,
) -> pd.DataFrame:
    if not project.outside_forecasts:
        raise FiscastError(
            say("There are no official forecasts to score. Give a file of them (--official).")
        )
    project = project.but(
        review=project.review.but(**{k: v for k, v in rules.items() if v is not None})
    )
    review = evaluation(project, by_year, progress)
    for mismatch in mismatches(project):
        warn(mismatch.message)
    warn(rules_sentence(review, project))
    _note_zeros(review.cases.loc[review.cases["outturn"] == 0, "series"].unique())
    if review.cases.empty:
        raise FiscastError(say("No official forecast has a complete outturn to be scored against."))
    return records(
        review.cases if totals else review.cases[~review.cases["series"].isin(review.summed)]
    )


def fiscal_framework(
    project: Document,
    years: int,
    scenario: str | None = None,
    shocks: Mapping[str, object] | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    check_years(years)
    scenario_as_given = shocked(project, scenario, shocks)
    result = framework(project, years, scenario_as_given, progress)
    said: list[object] = [
        *result.warnings,
        *checks.notes(result.budget),
        *result.notes,
        *result.wanted[:1],
    ]
    if scenario_as_given:
        said += unmoved(
            project, range(result.first_forecast_year, result.years.stop), scenario_as_given
        )
    for message in dict.fromkeys(map(str, said)):
        warn(message)
    return finished(framework_table(result), result.budget.failed)


def what_changed(
    old: Document, new: Document, years: int, scenario: str | None = None
) -> pd.DataFrame:
    """An old project that lacks the scenario is taken at its baseline."""
    check_years(years)
    was = next((each for each in old.scenarios if each.name == scenario), None)
    result = changes_between(old, new, years, was, new.scenario(scenario))
    failed = {
        name: "It cannot be forecast in both."
        for name in new.calendars
        if name not in result.causes
    }
    return finished(changes_table(result), failed)
