"""Results for a whole project as tables. Series that fail are listed in `attrs["failed"]`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd

from forecasting.analysis import following
from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.accuracy.matching import mismatches
from forecasting.analysis.accuracy.scores import records
from forecasting.analysis.changes import changes as changes_between
from forecasting.analysis.monitor.year_so_far import monitor, month_of
from forecasting.analysis.scenarios import unmoved, with_shocks
from forecasting.analysis.series import backtests as backtests_of
from forecasting.api.inputs import warn, warn_of
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import check_horizon
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.words import listed
from forecasting.engine.backtest import drivers_note, hindsight_note
from forecasting.macro.solution import MacroModel
from forecasting.methods.contract import Method
from forecasting.methods.price_volume import PriceVolume
from forecasting.methods.registry import make_method
from forecasting.model.explain import explain
from forecasting.model.figure import Figure
from forecasting.model.forecasts import forecasts as forecasts_of
from forecasting.model.framework import View, wanted
from forecasting.model.macro_system import System
from forecasting.model.results import Results, check_years, evaluate
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tree import ROOTS
from forecasting.reading.tables.period_labels import readings
from forecasting.views.accuracy_views import rules_sentence
from forecasting.views.tables import (
    changes_table,
    coefficients_table,
    explanation_table,
    forecast_table,
    framework_table,
    monitor_table,
)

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


def _names(project: Document, series: Sequence[str]) -> list[str]:
    """Those asked for; by default every line and remainder, less the drivers that are in use."""
    lines = [line.name for line in project.lines if line.side != "driver"]
    used = {driver for choice in project.choices.values() for driver in choice.build().driver_names}
    shown = [
        name
        for name in (lines if used else project.names)
        if name not in used or project.line(name).side in ROOTS
    ]
    shown += [name for name in project.ledger.totals_of_remainders if name in project.calendars]
    return list(dict.fromkeys(series or shown))


def _apart(outcomes: Mapping[str, T | FiscastError]) -> tuple[dict[str, T], dict[str, str]]:
    done = {name: each for name, each in outcomes.items() if not isinstance(each, FiscastError)}
    return done, {name: str(each) for name, each in outcomes.items() if name not in done}


def finished(table: pd.DataFrame, failed: dict[str, str]) -> pd.DataFrame:
    for name, reason in failed.items():
        warn(f"“{name}” was left out. {reason}")
    table.attrs["failed"] = {name: str(reason) for name, reason in failed.items()}
    return table


def _through_the_year(series: Series, horizon: int) -> int:
    calendar = series.calendar
    return calendar.periods_of(calendar.fiscal_year(series.end + horizon))[-1] - series.end


def _totals(results: Results, horizon: int, by_year: bool) -> tuple[Results, list[Figure]]:
    """The results as far as `horizon` of the budget's own periods, and every parent over them."""
    calendar = results.structure.calendar
    check_horizon(calendar, horizon)
    last = calendar.last_complete(results.structure.last_month)
    month = calendar.last_month(last + horizon)
    if by_year:
        results = results.through(calendar.yearly.last_month(calendar.yearly.containing(month)))
        return results, list(map(results.figure, results.parents))
    results, ahead = results.through(month), range(last + 1, last + 1 + horizon)
    return results, [
        results.figure(name, calendar.per_year).during(ahead) for name in results.parents
    ]


def forecasts(
    project: Document,
    horizon: int,
    series: Sequence[str] = (),
    by_year: bool = False,
    totals: bool = False,
    scenario: str | None = None,
) -> pd.DataFrame:
    """By year, the horizon is extended to the end of the fiscal year that it reaches into."""
    results, parents = evaluate(project, project.scenario(scenario)), list[Figure]()
    if totals:
        results, parents = _totals(results, horizon, by_year)
    summed = results.structure.members if totals else {}
    own = [name for name in series if name not in summed]
    horizons = []
    for name in _names(project, own) if own or not series else ():
        line, steps = results.spec(name).series, horizon
        check_horizon(line.calendar, horizon)
        if totals and line.side != "driver":  # lines run as far as their totals do
            if name in summed or (
                not project.ledger.is_parent(name) and project.ledger.has_ended(name)
            ):
                continue
            steps = max(line.calendar.containing(results.last_month) - line.end, 1)
        horizons.append((name, _through_the_year(line, steps) if by_year else steps))
    done, failed = _apart(forecasts_of(results, horizons, by_year))
    said: list[object] = [*filter(None, [following.summary(each.spec for each in done.values())])]
    for name, result in done.items():
        said += [*(f"{name}: {note}" for note in result.notes), *result.warnings]
        first = result.series.calendar.fiscal_year(result.series.end + 1)
        if by_year and first not in result.by_year.ahead:
            said.append(
                f"{name}: fiscal year {first} is not given, as its first months are missing."
            )
    if totals:
        said += [*results.warnings, *results.notes]
        failed |= results.failed
    warn_of(dict.fromkeys(map(str, said)))
    figures = [(each.figure(by_year), each.spec.method.name) for each in done.values()]
    return finished(forecast_table([*figures, *((each, "sum") for each in parents)]), failed)


def _note_zeros(names: Iterable[str]) -> None:
    if named := listed(f"“{name}”" for name in names):
        warn(f"Outturns of zero are left out of the percentage errors of {named}.")


def backtests(
    project: Document,
    horizon: int | None,
    series: Sequence[str] = (),
) -> pd.DataFrame:
    results, names = evaluate(project), _names(project, series)
    specs = list(map(results.spec, names))
    done, failed = _apart(backtests_of(results, names, horizon))
    for note in filter(None, dict.fromkeys([*map(drivers_note, specs), hindsight_note(specs)])):
        warn(note)
    _note_zeros(name for name, result in done.items() if (result.outturn == 0).any())
    rows = [
        {"series": name, "method": results.spec(name).method.name} | step
        for name, result in done.items()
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


def in_year(project: Document, as_of: str | None) -> pd.DataFrame:
    """A line that only aggregation cannot forecast has a note, and does not count as failed."""
    year = monitor(project, month_of(project, as_of and _code(as_of)))
    table, missing = monitor_table(year)
    made = (name for name in year.specs if (name, "recommended") not in missing)
    warn_of(dict.fromkeys(str(warning) for name in made for warning in year.warnings(name)))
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
) -> pd.DataFrame:
    if not project.outside_forecasts:
        raise FiscastError(
            say("There are no official forecasts to score. Give a file of them (--official).")
        )
    project = project.but(
        review=project.review.but(**{k: v for k, v in rules.items() if v is not None})
    )
    review = evaluation(project, by_year)
    for mismatch in mismatches(project):
        warn(mismatch.message)
    warn(rules_sentence(review, project))
    _note_zeros(review.cases.loc[review.cases["outturn"] == 0, "series"].unique())
    if review.cases.empty:
        raise FiscastError(say("No official forecast has a complete outturn to be scored against."))
    return records(
        review.cases if totals else review.cases[~review.cases["series"].isin(review.summed)]
    )


def budget_results(
    project: Document,
    years: int,
    scenario: str | None = None,
    shocks: Mapping[str, object] | None = None,
    spending_follows: bool | None = None,
) -> Results:
    """The whole budget, with its warnings and notes given as Python's warnings."""
    check_years(years)
    results = evaluate(project, with_shocks(project, scenario, shocks, spending_follows), years)
    warn_of(dict.fromkeys(map(str, [*results.warnings, *results.notes, *unmoved(results)])))
    return results


def fiscal_framework(results: Results, view: View = "money") -> pd.DataFrame:
    warn_of(wanted(results)[:1])
    return finished(framework_table(results, view), results.failed)


def explanation(
    project: Document, series: str, period: str, scenario: str | None = None, by: str = "line"
) -> pd.DataFrame:
    """Where an outturn comes from is given as a note."""
    per_year, year = parse_code(_code(period))
    if per_year != 1:
        raise FiscastError(say("“{text}” is not a year. Write it as 2025 or 2024/25.", text=period))
    steps = explain(evaluate(project, project.scenario(scenario)), series, year, by == "cause")
    warn_of(steps.sources)
    return explanation_table(steps)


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
