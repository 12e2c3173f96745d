"""What events do to a series' past and to its forecast, year by year."""

from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import Forecast
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec

_UNCHANGED = 1e-4  # a figure that the events move by a smaller share counts as the same


def coming_year(spec: LineSpec) -> float:
    """The forecast for the twelve months after the latest figure."""
    return float(spec.series.combine(point_forecast(spec, spec.series.calendar.per_year).point))


def without_events(spec: LineSpec) -> Floats:
    """The counterfactual where it departs from the figures, and a period either side; else NaN."""
    ordinary = prepare(spec.series, spec.events).counterfactual
    differs = ~np.isclose(ordinary, spec.series.values, rtol=_UNCHANGED)
    near = np.convolve(differs, np.ones(3))[1:-1] > 0
    return np.where(near, ordinary, np.nan)


def parts_by_year(forecast: Forecast) -> dict[int, list[float]]:
    """For each fiscal year: the outturn to date, each part of the explanation, and the forecast."""
    series = forecast.series
    parts = [series] + [
        replace(series, start=forecast.periods.start, values=values)
        for _, values in forecast.explanation()
    ]
    years = {}
    for year, outlook in forecast.by_year().items():
        periods = series.calendar.periods_of(year)
        amounts = [float(series.combine(np.nan_to_num(part.over(periods)))) for part in parts]
        years[year] = [*amounts, outlook.point]
    return years
