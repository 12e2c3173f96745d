"""The central forecast of one task, before any band: baseline + events (the annex's equation 1)."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.coverage import nil_filled
from forecasting.core.errors import UnsuitableError
from forecasting.core.forecast import Effect
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.drivers import aligned, periods_needed
from forecasting.engine.prepare import Impact, Prepared, bridged, prepare
from forecasting.engine.task import Part, Task
from forecasting.methods.contract import Fit, History, Method


@dataclass(frozen=True)
class Central:
    prepared: Prepared
    history: History  # the part of the prepared history that was fitted
    fit: Fit
    baseline: Floats
    effects: tuple[Effect, ...]
    point: Floats


@lru_cache(maxsize=16384)
def fitted(method: Method, history: History, horizon: int) -> Fit:
    """Remembered, because the bands at neighbouring origins need the same earlier fits."""
    return method.run(history, horizon)


def _effects(series: Series, impacts: tuple[Impact, ...], baseline: Floats) -> tuple[Effect, ...]:
    """A percentage is of the line as it stands after past events and earlier percentages."""
    calendar = series.calendar
    level = baseline
    effects = {}
    ahead = range(series.end + 1, series.end + 1 + len(baseline))
    for at, impact in sorted(enumerate(impacts), key=lambda pair: pair[1].event.relative):
        event = impact.event
        unit = event.shape(calendar, ahead)
        if event.relative and event.kind == "delay":
            unit = unit * level[min(event.span(calendar)[0] - ahead.start, len(level) - 1)] / 100
        elif event.relative:
            unit = unit * level / 100
        if event.relative or event.onset(calendar) <= series.end:
            level = level + impact.amount * unit
        if np.abs(unit).max() > 1e-6:
            low, _, high = event.bounds
            unsure = low < high and event.onset(calendar) > series.end
            edges = (low * unit, high * unit) if unsure else (None, None)
            effects[at] = Effect(event.name(calendar), impact.amount * unit, *edges)
    return tuple(effects[at] for at in sorted(effects))


def _prepared(task: Task) -> Prepared:
    series, absorbed = task.series, task.method.absorbs
    return prepare(
        series,
        tuple(
            e
            for e in task.events
            if e.kind not in absorbed or e.onset(series.calendar) > series.end
        ),
    )


def driver_path(driver: Task, calendar: Calendar, periods: range) -> Floats:
    """A driver's figures, with its gaps bridged, and continued by its own forecast."""
    try:
        whole = bridged(driver.series)
        if (needed := periods_needed(driver.series, calendar, periods[-1])) > 0:
            whole = whole.extended(central(driver, needed).point)
    except UnsuitableError as error:
        raise UnsuitableError(f"The driver “{driver.series.name}”: {error}") from None
    return aligned(whole, calendar, periods)


def whole_history(task: Task, horizon: int) -> History:
    series, history = task.series, _prepared(task).history
    if not (wanted := task.method.driver_names) and not task.method.companion_names:
        return history
    given, periods = (
        {driver.series.name: driver for driver in task.drivers},
        range(series.start, series.end + 1 + horizon),
    )
    for name in (name for name in wanted if name not in given):
        raise UnsuitableError(
            f"There is no series “{name}” to use as a driver. Add it, or choose another."
        )
    drivers = {name: driver_path(given[name], series.calendar, periods) for name in wanted}
    drivers |= {
        other.name: aligned(other, series.calendar, periods)
        for other in task.companions
        if len(other)
    }
    return replace(history, drivers=drivers)


def fitting_history(task: Task, horizon: int = 0) -> History:
    history = whole_history(task, horizon)
    begun = [place for place in history.breaks if history.known[place:].any()]
    return history.part(begun[-1], len(history)) if task.current_only and begun else history


def _judgement(task: Task, horizon: int) -> tuple[Effect, ...]:
    """What turns the model's fiscal years into the overriding figures, in proportion to its periods."""
    series, calendar = task.series, task.series.calendar
    due = [
        item for item in task.overrides if calendar.periods_of(item.year)[0] <= series.end + horizon
    ]
    if not due:
        return ()
    reach = max(horizon, calendar.periods_of(due[-1].year)[-1] - series.end)
    model = central(replace(task, overrides=(), measures=()), reach)
    whole, shift = (
        bridged(series).extended(model.point),
        model.point - sum((e.values for e in model.effects), model.baseline),
    )
    for override in due:
        periods = calendar.periods_of(override.year)
        ahead = slice(max(periods.start - series.end - 1, 0), periods.stop - series.end - 1)
        shape = np.abs(model.point[ahead])
        shape = shape if shape.any() and series.nature == "flow" else np.ones(len(shape))
        unit = series.combine(np.concatenate([np.zeros(len(periods) - len(shape)), shape]))
        shift[ahead] += (
            shape * (override.value - series.combine(np.nan_to_num(whole.over(periods)))) / unit
        )
    return (Effect("Judgement", shift[:horizon], cause="judgement"),)


def known_part(part: Part, periods: range) -> Floats:
    """The figures of those `periods` that need no forecast, with estimates in their gaps."""
    series = part.task.series
    stop = periods.stop if part.ended else min(series.end + 1, periods.stop)
    known = range(periods.start, max(stop, periods.start))
    values = nil_filled(series, known, part.ended)
    if np.isnan(values).any():
        return np.where(np.isnan(values), bridged(series).over(known), values)
    return values


def part_path(part: Part, periods: range) -> tuple[Floats, tuple[Effect, ...]]:
    """A line's outturns and central forecast over its own `periods`, and the effects in them."""
    known = known_part(part, periods)
    ahead = len(periods) - len(known)
    if not ahead:
        return known, ()
    try:
        line = central(part.task, periods[-1] - part.task.series.end)
    except UnsuitableError as error:
        raise UnsuitableError(f"Its line “{part.task.series.name}”: {error}") from None
    effects = (
        Effect(effect.label, np.pad(effect.values[-ahead:], (len(known), 0)), cause=effect.cause)
        for effect in line.effects
    )
    return np.concatenate([known, line.point[-ahead:]]), tuple(effects)


def _central_of_sum(task: Task, horizon: int) -> Central:
    """Effects that several lines share, by their label, become one."""
    series = task.series
    periods = range(series.end + 1, series.end + 1 + horizon)
    point = np.zeros(horizon)
    effects: dict[str, Effect] = {}
    for part in task.parts:
        cover = part.task.series.calendar.within(series.calendar, periods)
        values, own_effects = part_path(part, cover)
        point += part.weight * values.reshape(horizon, -1).sum(axis=1)
        for effect in own_effects:
            added = part.weight * effect.values.reshape(horizon, -1).sum(axis=1)
            earlier = effects[effect.label].values if effect.label in effects else 0
            effects[effect.label] = replace(effect, values=earlier + added)
    baseline = point - sum(effect.values for effect in effects.values())
    prepared = prepare(series, ())
    fit = Fit(baseline)
    return Central(prepared, prepared.history, fit, baseline, tuple(effects.values()), point)


def central(task: Task, horizon: int) -> Central:
    if task.parts:
        return _central_of_sum(task, horizon)
    series = task.series
    prepared = _prepared(task)
    history = fitting_history(task, horizon)
    fit = fitted(task.method, history, horizon)
    baseline = fit.mean - prepared.lift
    effects = _effects(series, prepared.impacts, baseline) + _judgement(task, horizon)
    point = sum((effect.values for effect in effects), baseline)
    if task.measures:
        added = _effects(
            series, tuple(Impact(event, event.amount or 0) for event in task.measures), point
        )
        effects += added
        point = sum((effect.values for effect in added), point)
    point = np.maximum(point, 0) if series.never_negative else point
    return Central(prepared, history, fit, baseline, effects, point)


def one_step_errors(task: Task) -> Floats:
    """The model's residuals; for one without fitted values, its errors when refitted each period."""
    result = central(task, 1)
    history = result.history
    predicted = result.fit.fitted
    if predicted is None:
        predicted = np.full(len(history), np.nan)
        for stop in range(max(history.season, 2), len(history))[-72:]:
            with suppress(UnsuitableError):
                predicted[stop] = fitted(task.method, history.part(0, stop), 1).mean[0]
    return np.where(history.known, history.values - predicted, np.nan)
