"""Carry a scenario's economy to a line, fiscal year by fiscal year."""

from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import Effect
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.spec import LineSpec
from forecasting.methods.contract import Fit


def shock_effect(spec: LineSpec, fit: Fit, level: Floats) -> tuple[Effect, ...]:
    """What the other economy does to a line that follows it."""
    economic_drivers = spec.economic_drivers
    response = fit.parameters.get("response")
    if not (economic_drivers and economic_drivers.shock and response):
        return ()
    series = spec.series
    shock = economic_drivers.shock
    ahead = range(series.end + 1, series.end + 1 + len(level))
    years = (shock.calendar.containing(series.calendar.last_month(period)) for period in ahead)
    ratios = np.nan_to_num([shock.at(year) for year in years], nan=1.0)
    return (Effect(shock.name, level * (ratios**response - 1), cause="economy"),)


def stepwise(changed: Series, baseline: Floats, calendar: Calendar, periods: range) -> Floats:
    """A driver over its baseline, the same in every month of a year.

    Spreading the changed driver smoothly would turn a change of level into a slope within its year.
    """
    ratios = replace(changed, values=changed.values / baseline, nature="rate")
    return np.nan_to_num(ratios.on(calendar).over(periods), nan=1.0)
