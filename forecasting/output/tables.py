"""The tables of the command line and the Python API, at full precision."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from forecasting.core.forecast import Forecast, Outlook
from forecasting.core.series import Series

LEVELS = (80.0, 95.0)


def band_columns(levels: Iterable[float]) -> list[str]:
    return [f"{edge}{level:g}" for level in levels for edge in ("lo", "hi")]


def band_values(outlook: Outlook, levels: Iterable[float]) -> list[float]:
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
    for found in forecasts:
        if by_year and found.series.calendar.per_year > 1:
            years = found.by_year()
            codes = list(map(str, years))
            figures = [[year.point, *band_values(year, levels)] for year in years.values()]
        else:
            codes = list(map(found.series.calendar.code, found.periods))
            edges = [edge for level in levels for edge in found.band(level)]
            figures = np.column_stack([found.point, *edges]).tolist()
        name = found.series.name
        rows += [(name, c, *f, found.method) for c, f in zip(codes, figures, strict=True)]
    return pd.DataFrame(
        rows, columns=["series", "period", "forecast", *band_columns(levels), "method"]
    )
