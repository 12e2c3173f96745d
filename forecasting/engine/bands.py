"""Bands from a method's own errors at earlier origins. `docs/methods.md` gives the reasoning.

An error is measured relative to the size of its forecast. The scale of those relative errors is
one number, times a curve over the steps ahead, times a factor for each month. Each of the three
is shrunk toward what is usual for budget lines, the more so the shorter the record.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.forecast import Spread
from forecasting.engine.central import Central, fitted
from forecasting.engine.task import Task
from forecasting.methods.contract import History, Method

DEGREES = 2.6  # of Student's t: budget errors have heavy tails


@dataclass(frozen=True)
class _Design:
    reach: int  # steps ahead at which errors are measured
    stride: int  # periods between origins
    origins: int
    memory: float  # the weight of an error that is a year older
    usual_error: float
    usual_widening: float
    widening_weight: float
    errors_a_year: float  # how many independent errors a year of the record is worth

    def stride_for(self, history: History) -> int:
        return self.stride if len(history) > 3 * history.season else 1


_DESIGNS = {
    1: _Design(5, 1, 14, 0.75, 0.06, 0.55, 15, 1),
    4: _Design(8, 1, 20, 0.85, 0.06, 0.5, 4, 2),
    12: _Design(24, 3, 24, 0.9, 0.12, 0.3, 3, 4),
}


@dataclass(frozen=True)
class _Record:
    """Past errors and their sizes: one row per origin, one column per step; NaN if not known."""

    stops: list[int]
    errors: Floats
    sizes: Floats
    weights: Floats
    places: np.ndarray  # the month or quarter of each, counted from the first one to forecast


def _size(forecast: Floats, past: Floats, season: int) -> Floats:
    return 0.6 * np.abs(forecast) + 0.4 * np.abs(past[-max(3, 2 * season) :]).mean()


def _record(method: Method, history: History, design: _Design) -> _Record:
    count, season, steps = len(history), history.season, np.arange(design.reach)
    outturns = np.concatenate([np.where(history.known, history.values, np.nan), steps * np.nan])
    # Origins keep their dates as the series grows, so that earlier fits are found in the cache.
    stride = design.stride_for(history)
    earliest = next((years * season for years in (3, 2, 1) if count >= (years + 1.5) * season), 1)
    stops = [stop for stop in range(count - 1, 0, -1) if (history.start + stop) % stride == 0]
    stops = [stop for stop in stops if stop >= earliest][: design.origins]
    errors, sizes = np.full((2, len(stops), design.reach), np.nan)
    for row, stop in enumerate(stops):
        with suppress(UnsuitableError):
            mean = fitted(method, history.part(0, stop), design.reach).mean
            mean = np.maximum(mean, 0) if history.values[:stop].min() >= 0 else mean
            errors[row] = outturns[stop : stop + design.reach] - mean
            sizes[row] = _size(mean, history.values[:stop], season)
    targets = np.array(stops, int)[:, None] + steps - count
    weights = design.memory ** (-(targets + 1) / season) / (1 + 1.4 * steps / season)
    return _Record(stops, errors, sizes, np.where(np.isnan(errors), 0, weights), targets % season)


def _widening(relative: Floats, weights: Floats, reach: Floats, design: _Design) -> float:
    """The power of the horizon with which errors grow: a ridge regression toward the usual one."""
    counts = weights.sum(axis=0)
    logs = np.log(np.maximum((weights * relative).sum(axis=0) / np.maximum(counts, 1e-9), 1e-3))
    centred = reach - np.average(reach, weights=counts)
    prior = design.widening_weight
    slope = (counts @ (centred * logs) + prior * design.usual_widening) / (
        counts @ centred**2 + prior
    )
    return float(np.clip(slope, 0.1, 1.2))


def _shared_part(record: _Record, season: int, years: float) -> float:
    """The correlation of errors within a year, from how much they cancel in its total."""
    whole = record.errors[:, :season][~np.isnan(record.errors[:, :season]).any(axis=1)]
    sizes = np.linalg.norm(whole, axis=1)
    if not (sizes > 0).any():
        return 0.3
    sums = whole.sum(axis=1)[sizes > 0] / sizes[sizes > 0]
    seen = (1.25 * np.mean(sums**2) - 1) / (season - 1)
    return float(np.clip((years * seen + 1.5 * 0.2) / (years + 1.5), 0, 0.9))


def _correlation(widths: Floats, shared: float, season: int) -> Floats:
    """Each error is noise of its own plus a lasting part, which wanders and takes up the widening."""
    first_year = np.mean(widths[:season] ** 2)
    lasting = 1 - (1 - shared) * np.minimum(first_year / widths**2, 1)
    clock = np.maximum(np.arange(1, len(widths) + 1) / season, 1)
    wander = np.sqrt(np.minimum.outer(clock, clock) / np.maximum.outer(clock, clock))
    correlation = np.sqrt(np.outer(lasting, lasting)) * wander
    np.fill_diagonal(correlation, 1)
    return correlation


def _past(record: _Record, history: History) -> dict[int, float]:
    """The relative error of the first half-year (or year) after each origin, to compare lines by."""
    steps = max(history.season // 2, 1)
    errors, sizes = (
        np.nansum(values[:, :steps], axis=1) for values in (record.errors, record.sizes)
    )
    months = (history.calendar.first_month(history.start + stop) for stop in record.stops)
    return {month: float(e / s) for month, e, s in zip(months, errors, sizes, strict=True) if s > 0}


def _stretch(task: Task, found: Central) -> Floats:
    """An event given as a percentage scales the line's errors as it scales the line."""
    series, factor = task.series, np.ones(len(found.point))
    ahead = range(series.end + 1, series.end + 1 + len(factor))
    for impact in found.prepared.impacts:
        if impact.event.relative and impact.event.kind != "delay":
            factor *= np.abs(1 + impact.amount * impact.event.shape(series.calendar, ahead) / 100)
    return factor


def spread(task: Task, found: Central) -> Spread:
    history, season = found.history, found.history.season
    design, horizon = _DESIGNS[season], len(found.point)
    record = _record(task.method.in_the_past(), history, design)
    reach = np.log1p(np.arange(max(horizon, design.reach, season)) / season)
    level = np.abs(history.values[-max(3, 2 * season) :]).mean()
    weights = record.weights * (level > 0)
    years = weights[:, 0].sum() * design.stride_for(history) / season
    scale, widening, months = design.usual_error, design.usual_widening, np.ones(season)
    if weights.any():
        relative = np.nan_to_num(np.abs(record.errors) / np.maximum(record.sizes, 0.1 * level))
        relative = np.minimum(relative, max(0.8, 4 * np.median(relative[weights > 0])))
        widening = _widening(relative, weights, reach[: design.reach], design)
        relative = relative / np.exp(widening * reach[: design.reach])
        own, evidence = (
            max(np.average(relative, weights=weights), 0.002),
            design.errors_a_year * years,
        )
        scale = (
            (own**evidence * scale) ** (1 / (evidence + 1))
            if own < scale
            else (evidence * own + scale) / (evidence + 1)
        )
        sums = (
            np.bincount(record.places.ravel(), w.ravel(), season)
            for w in (weights * relative, weights)
        )
        by_month, counts = sums
        trust = 0.65 * years / (years + 1) * (counts > 0) * (season > 1)
        months = 1 + trust * (by_month / np.maximum(counts, 1e-9) / own - 1)
    widths = np.exp(widening * reach)
    size = _size(found.fit.mean, history.values, season)
    size = np.maximum(size, 0.1 * level) * (1 + 0.4 / (design.errors_a_year * years + 1))
    shared = _shared_part(record, season, years) if season > 1 else 0.85
    correlation = _correlation(widths, shared, season)[:horizon, :horizon]
    return Spread(
        scale * widths[:horizon] * np.resize(months, horizon) * size * _stretch(task, found),
        correlation,
        DEGREES,
        past=_past(record, history),
    )


def model_spread(task: Task, found: Central) -> Spread:
    covariance = found.fit.covariance
    assert covariance is not None
    scale = np.sqrt(np.diag(covariance))
    safe = np.where(scale > 0, scale, 1)
    correlation = covariance / np.outer(safe, safe)
    np.fill_diagonal(correlation, 1)
    if task.method.transform == "none":
        scale = scale * _stretch(task, found)
    return Spread(scale, correlation, found.fit.degrees, task.method.transform, found.fit.sides)
