"""A method's errors at earlier origins, on the history as it is prepared for fitting."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.events import RESTATING
from forecasting.engine.points import fitting_history
from forecasting.engine.prepare import fitted
from forecasting.engine.spec import LineSpec
from forecasting.methods.contract import History, Method

_OWN_PART = 0.6  # of a period's size; the rest is the line's general level
_FAR_STEPS = 1.4  # how fast the weight of an error falls with its horizon, a year


@dataclass(frozen=True)
class Sampling:
    reach: int  # steps ahead at which errors are measured
    stride: int  # periods between origins
    origins: int
    memory: float  # the weight of an error that is a year older

    def stride_for(self, history: History) -> int:
        return self.stride if len(history) > 3 * history.season else 1


SAMPLINGS = {1: Sampling(5, 1, 14, 0.75), 4: Sampling(8, 1, 20, 0.85), 12: Sampling(24, 3, 24, 0.9)}


@dataclass(frozen=True)
class PastErrors:
    """One row per origin and one column per step; NaN where there is no error to measure."""

    months: list[int]  # in which each origin's first step begins
    errors: Floats
    sizes: Floats
    weights: Floats
    places: np.ndarray  # the month or quarter of each, counted from the first one to forecast

    def summed(self, steps: int) -> dict[int, tuple[float, float]]:
        """By origin: the error of the first `steps` together, and their size."""
        errors, sizes = (values[:, :steps].sum(axis=1) for values in (self.errors, self.sizes))
        triples = zip(self.months, errors.tolist(), sizes.tolist(), strict=True)
        return {
            month: (error, size)
            for month, error, size in triples
            if size > 0 and not np.isnan(error)
        }


def sizes_of(forecast: Floats, past: Floats, season: int) -> Floats:
    """What errors are relative to: the forecast, tempered by the level of its year or of the past."""
    own = np.abs(forecast)
    level = np.abs(past[-max(3, 2 * season) :]).mean()
    if season == 1:
        return _OWN_PART * own + (1 - _OWN_PART) * np.maximum(own, level)
    years = np.arange(len(own)) // season
    whole = np.abs(np.concatenate([past[-season:], forecast])[: len(past[-season:]) + len(own)])
    ends = np.minimum((years + 1) * season, len(own)) + len(past[-season:])
    running = np.concatenate([[0], whole.cumsum()])
    firsts = np.maximum(ends - season, 0)
    yearly = (running[ends] - running[firsts]) / (ends - firsts)
    return _OWN_PART * own + (1 - _OWN_PART) * np.maximum(yearly, level)


def histories_then(spec: LineSpec, horizon: int) -> list[tuple[int, History]]:
    """For each month in which a past tag became known: the history as it was taken until then.

    A tag with no date, and one that only changes what the figures mean, holds at every origin.
    """
    calendar = spec.series.calendar
    dated = {
        event: event.announced(calendar)
        for event in spec.events
        if event.known and event.kind not in RESTATING and not event.stops
        if event.onset(calendar) <= spec.series.end
    }
    periods = fitting_history(spec, horizon).periods if dated else None
    histories = []
    for month in sorted(set(dated.values())):
        events = tuple(event for event in spec.events if dated.get(event, month - 1) < month)
        with suppress(UnsuitableError):
            then = fitting_history(replace(spec, events=events), horizon)
            histories += [(month, then)] if then.periods == periods else []
    return histories


def past_errors(
    method: Method, history: History, earlier: Sequence[tuple[int, History]] = ()
) -> PastErrors:
    """`earlier` is as `histories_then` gives it."""
    count = len(history)
    season = history.season
    sampling = SAMPLINGS[season]
    steps = np.arange(sampling.reach)
    # Origins keep their dates as the series grows, so that earlier fits are found in the cache.
    stride = sampling.stride_for(history)
    earliest = next((years * season for years in (3, 2, 1) if count >= (years + 1.5) * season), 1)
    stops = [stop for stop in range(count - 1, 0, -1) if (history.start + stop) % stride == 0]
    stops = [stop for stop in stops if stop >= earliest][: sampling.origins]
    errors, sizes = np.full((2, len(stops), sampling.reach), np.nan)
    for row, stop in enumerate(stops):
        month = history.calendar.last_month(history.start + stop - 1)
        then = next((older for until, older in earlier if month < until), history)
        outturns = np.concatenate([np.where(then.known, then.values, np.nan), steps * np.nan])
        with suppress(UnsuitableError):
            mean = fitted(method, then.part(0, stop), sampling.reach).mean
            mean = np.maximum(mean, 0) if then.values[:stop].min() >= 0 else mean
            errors[row] = outturns[stop : stop + sampling.reach] - mean
            sizes[row] = sizes_of(mean, then.values[:stop], season)
    targets = np.array(stops, int)[:, None] + steps - count
    weights = sampling.memory ** (-(targets + 1) / season) / (1 + _FAR_STEPS * steps / season)
    months = [history.calendar.first_month(history.start + stop) for stop in stops]
    return PastErrors(
        months, errors, sizes, np.where(np.isnan(errors), 0, weights), targets % season
    )
