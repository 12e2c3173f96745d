"""The tables of the command line and the Python API, at full precision."""

from collections.abc import Iterable
from functools import cache
from typing import get_args

import numpy as np
import pandas as pd

from forecasting.analysis.monitor.year_so_far import Monitor
from forecasting.core.forecast import Distribution, Forecast
from forecasting.core.series import Series
from forecasting.engine.year_end import Approach
from forecasting.model.macro_system import System
from forecasting.model.totals import Budget

LEVELS = (80.0, 95.0)


def band_columns(levels: Iterable[float]) -> list[str]:
    return [f"{edge}{level:g}" for level in levels for edge in ("lo", "hi")]


def band_values(outlook: Distribution, levels: Iterable[float]) -> list[float]:
    return [edge for level in levels for edge in outlook.band(level)]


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


def forecast_table(
    forecasts: Iterable[Forecast], by_year: bool = False, levels: tuple[float, ...] = LEVELS
) -> pd.DataFrame:
    rows = []
    for result in forecasts:
        if by_year and result.series.calendar.per_year > 1:
            years = result.by_year()
            codes = list(map(str, years))
            figures = [[year.point, *band_values(year, levels)] for year in years.values()]
        else:
            codes = list(map(result.series.calendar.code, result.periods))
            edges = [edge for level in levels for edge in result.band(level)]
            figures = np.column_stack([result.point, *edges]).tolist()
        name = result.series.name
        rows += [(name, c, *f, result.method) for c, f in zip(codes, figures, strict=True)]
    return pd.DataFrame(
        rows, columns=["series", "period", "forecast", *band_columns(levels), "method"]
    )


def totals_table(budget: Budget) -> pd.DataFrame:
    rows = [
        (name, budget.calendar.code(target), outlook.point, *band_values(outlook, LEVELS), "sum")
        for name in budget.parents
        for target, outlook in zip(
            budget.targets,
            map(budget.figures[name].outlook, range(len(budget.targets))),
            strict=True,
        )
    ]
    return pd.DataFrame(
        rows, columns=["series", "period", "forecast", *band_columns(LEVELS), "method"]
    )


def monitor_table(result: Monitor) -> tuple[pd.DataFrame, dict[tuple[str, str], str]]:
    """The table, and the reason for each series and approach that is missing from it."""
    rows = []
    missing: dict[tuple[str, str], str] = {}
    official = result.budgets()
    for approach in get_args(Approach):
        figures, failed = result.results(approach)
        missing |= {(name, approach): reason for name, reason in failed.items()}
        for name, draws in figures.items():
            outlook = draws.outlook(0)
            ends = outlook.to_date, outlook.point, *band_values(outlook, LEVELS)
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
