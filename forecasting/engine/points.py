"""The point forecast of one line, before any band: baseline + events (the annex's equation 1)."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.coverage import nil_filled
from forecasting.core.errors import UnsuitableError
from forecasting.core.forecast import Effect
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.units import scale_ratio
from forecasting.core.words import percent
from forecasting.engine import economy
from forecasting.engine.blending import official_weight, yearly_rows
from forecasting.engine.cleaning import Impact, Prepared
from forecasting.engine.drivers import aligned, periods_needed, stepwise
from forecasting.engine.effects import effects_of, shift_to
from forecasting.engine.prepare import bridged, fitted, linked, prepare
from forecasting.engine.spec import EconomicDrivers, LineSpec
from forecasting.engine.year_end import YearEnd, year_end
from forecasting.methods.auto.constants import CALM_BUDGET
from forecasting.methods.auto.method import Auto, response_to
from forecasting.methods.blend import Blend
from forecasting.methods.contract import Economy, Fit, History

_FEWEST_YEARS = 3  # of the whole budget, for its growth to mean anything
_NEW_SCALE = 5  # a step by this factor, as in a redenomination, is a proportion in any method


@dataclass(frozen=True)
class PointForecast:
    prepared: Prepared
    history: History  # the part of the prepared history that was fitted
    fit: Fit
    baseline: Floats
    effects: tuple[Effect, ...]
    point: Floats


def _prepared(spec: LineSpec) -> Prepared:
    series, absorbed = spec.series, spec.method.absorbs
    events = tuple(
        e for e in spec.events if e.kind not in absorbed or e.onset(series.calendar) > series.end
    )
    prepared = prepare(series, events)
    if not spec.method.adds_steps:
        return prepared
    modest = {
        impact.event
        for impact in prepared.impacts
        if impact.in_percent and not impact.event.sized_as
        if 1 / _NEW_SCALE < 1 + impact.amount / 100 < _NEW_SCALE
    }
    return prepare(series, tuple(e.but(sized_as="amount") if e in modest else e for e in events))


@lru_cache(maxsize=1024)
def _continued(driver: LineSpec, periods: int) -> Series:
    try:
        whole = bridged(driver.series)
        return whole.extended(point_forecast(driver, periods).point) if periods > 0 else whole
    except UnsuitableError as error:
        raise UnsuitableError(
            say("The driver “{driver}”: {reason}", driver=driver.series.name, reason=error)
        ) from None


def continued(driver: LineSpec, calendar: Calendar, last: int) -> Series:
    """A driver with its gaps bridged, and forecast as far as the line's period `last`.

    A driver of longer periods goes one further, so that its spread does not depend on the horizon.
    """
    series = driver.series
    needed = periods_needed(series, calendar, last)
    if series.calendar.per_year < calendar.per_year:
        needed += 1
    return _continued(driver, max(needed, 0))


def driver_path(driver: LineSpec, calendar: Calendar, periods: range) -> Floats:
    path = linked(continued(driver, calendar, periods[-1]), driver.series, driver.events)
    if (baseline := driver.baseline) and path.calendar.per_year < calendar.per_year:
        own = driver_path(baseline, path.calendar, path.periods)
        if not (own <= 0).any():
            return driver_path(baseline, calendar, periods) * stepwise(path, own, calendar, periods)
    return aligned(path, calendar, periods)


def _is_informative(economic_drivers: EconomicDrivers, line: Series) -> bool:
    """A monthly line learns nothing from calm neighbours."""
    series = economic_drivers.driver.series
    if not economic_drivers.is_current_for(line):
        return False
    if economic_drivers.followed != "budget":
        return True
    if len(series) < _FEWEST_YEARS:
        return False
    recent = series.values[-6:]
    return line.calendar.per_year == 1 or np.log(recent[-1] / recent[0]) > CALM_BUDGET * (
        len(recent) - 1
    )


def _economy(spec: LineSpec, horizon: int, shock: Series | None = None) -> Economy | None:
    line = spec.series
    economic_drivers = spec.economic_drivers
    if not (
        economic_drivers and spec.method.follows_economy and _is_informative(economic_drivers, line)
    ):
        return None
    season = line.calendar.per_year
    periods = range(line.start, line.end + 1 + -(-horizon // season) * season + season)
    driver = economic_drivers.driver
    if not driver.events:  # so that its own forecast does not take a new base for growth
        driver = replace(driver, series=economy.spliced(driver.series, line))
    try:
        path = continued(driver, line.calendar, periods[-1])
    except UnsuitableError:
        return None
    path = economy.spliced(linked(path, driver.series, driver.events), line)
    if shock:
        path = replace(path, values=path.values * np.nan_to_num(shock.over(path.periods), nan=1))
    index = economy.log_index(path, line.calendar, periods)
    gaps = economy.balance_gaps(economic_drivers.balance, line.calendar, periods)
    stated = driver.series.calendar.last_month(driver.series.end) > line.calendar.last_month(
        line.end
    )
    has_outlook = economic_drivers.followed != "budget" and (stated or bool(driver.overrides))
    return Economy(
        economic_drivers.followed,
        index,
        gaps,
        line.side,
        has_outlook,
        economic_drivers.has_many_lines,
    )


def whole_history(spec: LineSpec, horizon: int) -> History:
    """Since the line began, with its economy and its drivers."""
    history = _with_drivers_and_economy(spec, horizon)
    unfitted = _prepared(spec).unfitted
    return history.part(unfitted, len(history)) if unfitted else history


def _with_drivers_and_economy(spec: LineSpec, horizon: int) -> History:
    series = spec.series
    history = _prepared(spec).history
    if spec.is_economy or spec.economic_drivers:
        history = replace(history, economy=_economy(spec, horizon), is_economy=spec.is_economy)
    wanted = spec.method.driver_names
    if not wanted and not spec.method.companion_names:
        return history
    given = {driver.series.name: driver for driver in spec.drivers}
    periods = range(series.start, series.end + 1 + horizon)
    for name in (name for name in wanted if name not in given):
        raise UnsuitableError(
            say(
                "There is no series “{name}” to use as a driver. Add it, or choose another.",
                name=name,
            )
        )
    drivers = {name: driver_path(given[name], series.calendar, periods) for name in wanted}
    drivers |= {
        other.name: aligned(other, series.calendar, periods)
        for other in spec.companions
        if len(other)
    }
    scales = tuple((name, scale_ratio(given[name].series.unit, series.unit)) for name in wanted)
    return replace(history, drivers=drivers, driver_scales=scales)


def fitting_history(spec: LineSpec, horizon: int = 0) -> History:
    history = whole_history(spec, horizon)
    begun = [place for place in history.breaks if history.known[place:].any()]
    if spec.current_only and begun:
        history = history.part(begun[-1], len(history))
    return spec.method.ordinary(history)


def _judgement(spec: LineSpec, horizon: int) -> tuple[Effect, ...]:
    series = spec.series
    calendar = series.calendar
    due = [o for o in spec.overrides if calendar.periods_of(o.year)[0] <= series.end + horizon]
    if not due:
        return ()
    reach = max(horizon, calendar.periods_of(due[-1].year)[-1] - series.end)
    model = point_forecast(replace(spec, overrides=(), measures=()), reach)
    floor = model.point - sum((effect.values for effect in model.effects), model.baseline)
    shift = floor + shift_to(series, model.point, due)
    return (Effect(say("Judgement"), shift[:horizon], cause="judgement"),)


def _year_as_of(spec: LineSpec, year: int, month: int) -> float:
    """What the specification said of a fiscal year at an earlier month."""
    calendar = spec.series.calendar
    then = spec.until(calendar.last_complete(month))
    periods = calendar.periods_of(year)
    if (
        not len(then.series)
        or not then.series.start <= periods[0]
        or then.series.end >= periods[-1]
    ):
        return np.nan
    try:
        return float(line_points(then, False, calendar.yearly, range(year, year + 1))[0])
    except UnsuitableError:
        return np.nan


def _blend(spec: LineSpec, horizon: int) -> tuple[tuple[Effect, ...], tuple[str, ...]]:
    """What moves each fiscal year toward its latest official forecast, and a note of the weights."""
    if not isinstance(spec.method, Blend):
        return (), ()
    series = spec.series
    calendar = series.calendar
    rows = yearly_rows(spec.official, calendar.fiscal_start)
    years = range(
        calendar.fiscal_year(series.end + 1), calendar.fiscal_year(series.end + horizon) + 1
    )
    latest = {int(row.period): row.value for row in rows if int(row.period) in years}
    if not latest:
        return (), (
            say("There is no official forecast for these years, so this is the automatic one."),
        )
    alone = Auto(economy=spec.method.economy, transform=spec.method.transform)
    model = replace(
        spec, method=alone, unassumed=None, overrides=(), measures=(), official=(), held=()
    )
    plain = replace(
        model,
        economic_drivers=model.economic_drivers and replace(model.economic_drivers, shock=None),
    )
    point = point_forecast(
        plain, max(horizon, calendar.periods_of(max(latest))[-1] - series.end)
    ).point
    ours = bridged(series).extended(point).by_year()
    blended, said = [], []
    for year, official in sorted(latest.items()):
        lead = calendar.yearly.last_month(year) - calendar.last_month(series.end)
        if spec.method.weight is None:
            weight = official_weight(series, rows, lead, partial(_year_as_of, plain))
        else:
            weight = spec.method.weight / 100
        if not np.isnan(ours.at(year)):
            value = weight * official + (1 - weight) * ours.at(year)
            blended.append(Override(series=series.name, year=year, value=value, reason="Blend"))
            share, label = percent(100 * weight, 0), calendar.yearly.label(year)
            said.append(say("{percent} in {year}", percent=share, year=label))
    shift = shift_to(series, point, blended)[:horizon]
    note = say("The official forecast has a weight of {weights}.", weights=said)
    return (Effect(say("Official forecast"), shift, cause="judgement"),), (note,)


def known_part(series: Series, ended: bool, periods: range) -> Floats:
    """The figures of the first of `periods`, which need no forecast, with estimates in their gaps.

    A line that has `ended` is nil after its last figure.
    """
    stop = periods.stop if ended else min(series.end + 1, periods.stop)
    known = range(periods.start, max(stop, periods.start))
    values = nil_filled(series, known, ended)
    if np.isnan(values).any():
        return np.where(np.isnan(values), bridged(series).over(known), values)
    return values


def line_points(spec: LineSpec, ended: bool, calendar: Calendar, targets: range) -> Floats:
    """A line's outturns and then its point forecast, combined into the `targets` of `calendar`."""
    series = spec.series
    cover = series.calendar.within(calendar, targets)
    values = known_part(series, ended, cover)
    if ahead := len(cover) - len(values):
        values = np.append(values, point_forecast(spec, cover[-1] - series.end).point[-ahead:])
    return series.combine(values.reshape(len(targets), -1))


def _shock(spec: LineSpec, history: History, fit: Fit) -> tuple[Effect, ...]:
    """What a scenario's economy does to the line: the same as if it were typed into the outlook."""
    drivers, series, level = spec.economic_drivers, spec.series, fit.mean
    if not (drivers and (shock := drivers.shock) and history.economy):
        return ()
    ahead = range(series.end + 1, series.end + 1 + len(level))
    change = np.log(stepwise(shock, np.ones(len(shock)), series.calendar, ahead))
    if drivers.driver.series.calendar == shock.calendar and fit.timings is None:
        shocked = _economy(spec, len(level), shock)  # spread over the months as the outlook is
        assert shocked is not None
        moved = shocked.ahead(len(series), len(level))
        change = moved - history.economy.ahead(len(history), len(level))
    values = level * np.expm1(response_to(change, fit, history.season))
    return (Effect(shock.name, values, cause="economy"),) if values.any() else ()


def year_end_of(spec: LineSpec) -> YearEnd | None:
    """The yearly model of the first open year; None if the line is yearly or that year is set."""
    calendar, first = spec.series.calendar, spec.series.end + 1
    is_set = any(item.year == calendar.fiscal_year(first) for item in spec.overrides)
    if calendar.per_year == 1 or is_set or spec.method.name == "judgement":
        return None
    done = calendar.position(first)
    return year_end(spec.method, whole_history(spec, calendar.per_year - done), done)


def _toward_the_year_end(spec: LineSpec, horizon: int) -> tuple[Effect, ...]:
    """What moves the rest of the year in progress toward the yearly model's figure."""
    series = spec.series
    done = series.calendar.position(series.end + 1)
    is_blend = spec.approach == "recommended"
    if spec.approach == "cumulation" or (is_blend and not done):
        return ()
    try:
        yearly = year_end_of(spec)
    except UnsuitableError:
        if is_blend:
            return ()
        raise
    if yearly is None or not (weight := yearly.weight if is_blend else 1):
        return ()
    plain = replace(spec, approach="cumulation", overrides=(), measures=(), held=())
    months = point_forecast(plain, series.calendar.per_year - done)
    shocks = sum(effect.values for effect in months.effects if effect.cause == "economy")
    gap = yearly.rest - (months.fit.mean + shocks).sum()
    if series.never_negative:
        gap = max(gap, -months.point.sum())
    shape = np.abs(months.point) if months.point.any() else np.ones(len(months.point))
    shift = np.pad(weight * gap * shape / shape.sum(), (0, horizon))[:horizon]
    return (Effect(say("The yearly model of the year in progress"), shift, cause="reconciliation"),)


def point_forecast(spec: LineSpec, horizon: int) -> PointForecast:
    series = spec.series
    prepared = _prepared(spec)
    history = fitting_history(spec, horizon)
    fit = fitted(spec.method, history, horizon)
    baseline = fit.mean - prepared.lift
    effects = _shock(spec, history, fit)

    def so_far() -> Floats:
        return sum((effect.values for effect in effects), baseline)

    effects += effects_of(series, prepared.impacts, so_far()) + _toward_the_year_end(spec, horizon)
    toward_official, notes = _blend(spec, horizon)
    effects += toward_official + _judgement(spec, horizon)
    if spec.measures:
        measures = tuple(Impact(event, event.amount or 0) for event in spec.measures)
        effects += tuple(
            replace(effect, cause="measures") for effect in effects_of(series, measures, so_far())
        )
    if held := spec.held[:horizon]:
        gaps = np.pad(held - so_far()[: len(held)], (0, horizon - len(held)))
        effects += (Effect(say("Held to the printed total"), gaps, cause="reconciliation"),)
    if notes:
        fit = replace(fit, notes=fit.notes + notes)
    point = np.concatenate([held, series.with_its_sign(so_far())[len(held) :]])
    return PointForecast(prepared, history, fit, baseline, effects, point)
