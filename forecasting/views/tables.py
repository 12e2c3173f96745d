"""The tables of the command line and the Python API, at full precision."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, get_args

import numpy as np
import pandas as pd

from forecasting.analysis.changes import CAUSES, Changes
from forecasting.analysis.monitor.year_so_far import Monitor
from forecasting.core.series import Series
from forecasting.engine.spec import Approach
from forecasting.model.explain import Explanation
from forecasting.model.figure import Figure
from forecasting.model.forecasts import SeriesForecast
from forecasting.model.framework import View, is_money
from forecasting.model.macro_system import System
from forecasting.model.results import LONG_PAST, Results
from forecasting.project.tree import BALANCE

LEVELS = (80.0, 95.0)


def band_columns(levels: Iterable[float]) -> list[str]:
    return [f"{edge}{level:g}" for level in levels for edge in ("lo", "hi")]


def series_table(series: Iterable[Series]) -> pd.DataFrame:
    columns: dict[str, list[object]] = {"series": [], "period": [], "value": [], "side": []}
    codes = cache(lambda calendar: cache(calendar.code))
    for item in series:
        figures = item.figures
        columns["series"] += [item.name] * len(figures)
        columns["side"] += [item.side] * len(figures)
        columns["period"] += map(codes(item.calendar), figures)
        columns["value"] += figures.values()
    table = pd.DataFrame(columns)
    return table if table["side"].notna().any() else table.drop(columns="side")


def _rows(
    figure: Figure, periods: Iterable[int], levels: Iterable[float]
) -> Iterator[tuple[Any, ...]]:
    """Each period that has a figure: the period, its value and the ends of each range."""
    known = [period for period in periods if not np.isnan(figure.at(period))]
    edges = [edge for level in levels for edge in figure.band(level, known)]
    return zip(known, *(column.tolist() for column in (figure.over(known), *edges)), strict=True)


def forecast_table(
    figures: Iterable[tuple[Figure, str]], levels: tuple[float, ...] = LEVELS
) -> pd.DataFrame:
    """Each figure comes with the name of its method."""
    rows = [
        (figure.name, figure.calendar.code(period), *values, method)
        for figure, method in figures
        for period, *values in _rows(figure, figure.ahead, levels)
    ]
    return pd.DataFrame(
        rows, columns=["series", "period", "forecast", *band_columns(levels), "method"]
    )


def forecasts_table(
    forecasts: Iterable[SeriesForecast], by_year: bool = False, levels: tuple[float, ...] = LEVELS
) -> pd.DataFrame:
    return forecast_table(
        ((each.figure(by_year), each.spec.method.name) for each in forecasts), levels
    )


def budget_table(results: Results, view: View) -> pd.DataFrame:
    """The whole tree and the balance. An outturn has no range."""
    ledger, rows = results.ledger, []
    names = [name for root in results.structure.roots for name, _ in ledger.walk(root)]
    for name in names + [BALANCE] * (BALANCE in results.structure.totals):
        figure = results.in_terms(results.counted(name), view)
        years = [
            y
            for y in results.with_past(LONG_PAST)
            if y not in results.targets or name not in results.failed
        ]
        for year, value, *edges in _rows(figure, years, LEVELS):
            status = "forecast" if year in results.targets else results.status(figure, year)
            ends = [np.nan] * len(edges) if status == "outturn" else edges
            parent = next(iter(ledger.ancestors(name)), None)
            unit = results.unit if view == "money" else figure.unit
            rows.append((name, parent, str(year), status, value, *ends, unit))
    columns = ["series", "parent", "period", "status", "value", *band_columns(LEVELS), "unit"]
    return pd.DataFrame(rows, columns=columns)


def framework_table(results: Results, view: View = "money") -> pd.DataFrame:
    """An outturn's band is the outturn. Rates and indices have no share of GDP."""
    rows = []
    for key, row in results.rows.items():
        shares = {}
        if "gdp" in results.rows and is_money(key, row):
            share = results.row(key, "gdp")
            shares = {
                y: (*rest, results.status(share, y))
                for y, *rest in _rows(share, results.years, [80])
            }
        figure = results.row(key, view)
        for year, *values in _rows(figure, results.years, [80]):
            of_gdp = shares.get(year, (np.nan, np.nan, np.nan, ""))
            rows.append(
                (
                    key,
                    str(year),
                    results.status(figure, year),
                    *values,
                    *of_gdp,
                    figure.unit,
                    row.depth,
                )
            )
    names = ["row", "period", "status", "value", "lo80", "hi80", "percent_of_gdp"]
    names += ["percent_lo80", "percent_hi80", "percent_status", "unit", "depth"]
    return pd.DataFrame(rows, columns=names)


def changes_table(changes: Changes) -> pd.DataFrame:
    rows = [
        (str(name), str(year), cause, float(amounts[row, column]))
        for name, amounts in changes.causes.items()
        for column, year in enumerate(changes.years)
        for row, cause in enumerate(CAUSES)
    ]
    return pd.DataFrame(rows, columns=["series", "period", "cause", "amount"])


def explanation_table(explanation: Explanation) -> pd.DataFrame:
    steps = [(str(step.key), step.amount + 0.0) for step in explanation.steps]
    rows = [("previous", explanation.previous), *steps, ("result", explanation.result)]
    return pd.DataFrame(rows, columns=["step", "amount"])


def monitor_table(result: Monitor) -> tuple[pd.DataFrame, dict[tuple[str, str], str]]:
    """The table, and the reason for each series and approach that is missing from it."""
    rows = []
    missing: dict[tuple[str, str], str] = {}
    official = result.budgets()
    for approach in get_args(Approach):
        figures, failed = result.figures(approach)
        missing |= {(name, approach): reason for name, reason in failed.items()}
        for name, figure in figures.items():
            ((_, *values),) = _rows(figure, [result.year], LEVELS)
            ends = result.to_date(name), *values
            rows.append((name, str(result.year), approach, *ends, official.get(name, np.nan)))
    columns = [
        "series",
        "period",
        "approach",
        "to_date",
        "forecast",
        *band_columns(LEVELS),
        "official",
    ]
    places = {name: place for place, name in enumerate(dict.fromkeys(row[0] for row in rows))}
    return pd.DataFrame(sorted(rows, key=lambda row: places[row[0]]), columns=columns), missing


def coefficients_table(system: System) -> pd.DataFrame:
    result = system.estimates
    rows = [
        (equation.variable, *term)
        for equation in system.model.equations
        if equation.estimated
        for term in zip(
            ["constant", *(text for text, _ in equation.terms)],
            result.coefficients[equation.variable],
            result.errors[equation.variable],
            strict=True,
        )
    ]
    return pd.DataFrame(rows, columns=["equation", "term", "estimate", "std_error"])
