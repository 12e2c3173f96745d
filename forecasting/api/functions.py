"""The functions in `forecasting.__all__`.

`data`, `events`, `drivers` and `official` are each a path or a pandas object, in any layout that the reader
takes, and `data` may be a `Project`. `drivers_year_start` is the month in which the years of `drivers`
start, by default the budget's. Bad input raises `FiscastError`; notes come as `FiscastWarning`. Every function takes the
command line's reading options as keywords, such as `sheet`, `fiscal_year_start` and `cumulative`.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from forecasting.api import results
from forecasting.api.arguments import FilePath, Names, Source, as_list, pairs, validated
from forecasting.api.inputs import Loaded, load, reading_options
from forecasting.api.listing_methods import figures_table
from forecasting.api.project import Project
from forecasting.api.reports import write_report
from forecasting.methods.registry import METHODS


def _load(
    data: Source | Project,
    reading: dict[str, Any],
    events: Source | None = None,
    official: Source | None = None,
    drivers: Source | None = None,
) -> Loaded:
    drivers_start = reading.pop("drivers_year_start", None)
    options = reading_options({n: value for n, value in reading.items() if n != "save_plan"})
    saved = reading.get("save_plan")
    return load(data, options, events, official, drivers, drivers_start, save_plan=saved)


def read(data: Source | Project, *, sources: bool = False, **reading: Any) -> pd.DataFrame:
    """Read a file or an exported project as a long table: `series`, `period`, `value`.

    `sources` adds where each figure came from: `sheet`, `cell`, `file` and `typed_by`.
    """
    return figures_table(_load(data, reading).printed, sources)


@validated
def forecast(
    data: Source | Project,
    horizon: int,
    *,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    series: Names = (),
    events: Source | None = None,
    drivers: Source | None = None,
    by_year: bool = False,
    totals: bool = False,
    scenario: str | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Forecast `horizon` periods of each series, with 80% and 95% bands.

    A series that cannot be forecast is left out, with a warning, and is named with the reason
    in the result's `attrs["failed"]`.
    """
    loaded = _load(data, reading, events, None, drivers)
    project = results.choose(loaded.project, method, settings)
    return results.forecasts(project, horizon, loaded.names(series), by_year, totals, scenario)


@validated
def backtest(
    data: Source | Project,
    horizon: int | None = None,
    *,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    series: Names = (),
    events: Source | None = None,
    drivers: Source | None = None,
    true_drivers: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Errors and band coverage at each step ahead, from rolling origins."""
    loaded = _load(data, reading, events, None, drivers)
    project = results.choose(loaded.project, method, settings, true_drivers)
    return results.backtests(project, horizon, loaded.names(series))


@validated
def review_accuracy(
    data: Source | Project,
    official: Source | None = None,
    *,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    events: Source | None = None,
    drivers: Source | None = None,
    rules: Mapping[str, Any] | None = None,
    by_year: bool = False,
    totals: bool = False,
    **reading: Any,
) -> pd.DataFrame:
    """Each forecaster's record by series and years ahead, and the model's on the same dates.

    `rules` may set `lag`, `net`, `percent_of`, `balance_of` and `hindsight`.
    """
    project = _load(data, reading, events, official, drivers).project
    return results.accuracy(results.choose(project, method, settings), rules or {}, by_year, totals)


@validated
def monitor(
    data: Source | Project,
    as_of: str | None = None,
    *,
    official: Source | None = None,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    events: Source | None = None,
    drivers: Source | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """The year-end forecast of each line and total by each approach, as of a month or quarter."""
    project = _load(data, reading, events, official, drivers).project
    return results.in_year(results.choose(project, method, settings), as_of)


@validated
def solve_macro(
    data: Source | Project,
    model: str | None = None,
    *,
    start: str | None = None,
    coefficients: bool = False,
    estimator: str | None = None,
    static: bool = False,
    horizon: int | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Estimate the equations in the text `model`, and solve them or list their coefficients."""
    project = _load(data, reading).project
    return results.macro(project, model, start, coefficients, estimator, static, horizon)


@validated
def report(
    data: Source | Project,
    out: FilePath,
    *,
    sections: Names = (),
    years: int = 2,
    scenario: str | None = None,
    for_year: int | None = None,
    language: str = "en",
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    events: Source | None = None,
    official: Source | None = None,
    drivers: Source | None = None,
    **reading: Any,
) -> Path:
    """Write a report to `out`, which ends in .docx, .pptx, .xlsx or .html, and return its path.

    `language` is "en", "fr", "es" or "pt", or a regional tag such as "pt-PT" or "es-MX".
    """
    loaded = _load(data, reading, events, official, drivers)
    loaded = replace(loaded, project=results.choose(loaded.project, method, settings))
    write_report(
        loaded, out, as_list(sections), years, scenario, for_year=for_year, language=language
    )
    return Path(out)


def microsim(records: Source, project: FilePath | Project) -> pd.DataFrame:
    """Each year's revenue from tax records, under a project's current law and its reform.

    `project` is a `Project` or the path of an exported one.
    """
    if not isinstance(project, Project):
        project = Project.read(project)
    return project.microsim(records)


def list_methods() -> pd.DataFrame:
    """Every method's name, title, use and settings."""
    rows = [
        (
            m.name,
            str(m.title),
            str(m.when),
            " ".join(name for name in m.model_fields if name != "assumed"),
        )
        for m in METHODS.values()
    ]
    return pd.DataFrame(rows, columns=["method", "title", "when", "settings"])


@validated
def framework(
    data: Source | Project,
    years: int = 3,
    *,
    drivers: Source | None = None,
    scenario: str | None = None,
    shock: Mapping[str, float] | Names | None = None,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    events: Source | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """The medium-term fiscal framework by fiscal year: the budget, its debt and its economy.

    `shock` is such as `{"growth": -2}` or `"growth=-2"`. The other kinds are `inflation`,
    `interest`, `depreciation` and `liability`.
    """
    project = results.choose(_load(data, reading, events, None, drivers).project, method, settings)
    shocks = shock if shock is None or isinstance(shock, Mapping) else pairs(as_list(shock))
    return results.fiscal_framework(results.budget_results(project, years, scenario, shocks))


@validated
def explain(
    data: Source | Project,
    series: str,
    period: str,
    *,
    by: Literal["line", "cause"] = "line",
    scenario: str | None = None,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    events: Source | None = None,
    drivers: Source | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Why a fiscal year's figure is what it is: `step`, `amount`.

    The first step is `previous` and the last is `result`; those before it add up to it. A line's
    steps are its causes, a parent's are its children (or their causes, `by="cause"`), and the
    debt's are the deficit, the exchange rate and other flows.
    """
    loaded = _load(data, reading, events, None, drivers)
    project = results.choose(loaded.project, method, settings)
    return results.explanation(project, loaded.names(series)[0], period, scenario, by)


@validated
def changes(
    old: Source | Project,
    new: Source | Project,
    *,
    years: int = 3,
    scenario: str | None = None,
    method: str | None = None,
    settings: Mapping[str, Any] | None = None,
    events: Source | None = None,
    drivers: Source | None = None,
    old_events: Source | None = None,
    old_drivers: Source | None = None,
    **reading: Any,
) -> pd.DataFrame:
    """Split the change in each series' forecast, by fiscal year, into its five causes.

    `events` and `drivers` serve both, unless `old_events` or `old_drivers` is given.
    """
    earlier = (
        events if old_events is None else old_events,
        None,
        drivers if old_drivers is None else old_drivers,
    )
    loaded = _load(old, dict(reading), *earlier), _load(new, dict(reading), events, None, drivers)
    before, after = (results.choose(each.project, method, settings) for each in loaded)
    return results.what_changed(before, after, years, scenario)
