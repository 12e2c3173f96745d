"""A specification's forecast, with its bands and its explanation."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from forecasting.core import words
from forecasting.core.arrays import Floats
from forecasting.core.coverage import nil_filled
from forecasting.core.errors import FiscastError, UnsuitableError, message_of
from forecasting.core.events import MOST_YEARS
from forecasting.core.forecast import (
    PATHS,
    Effect,
    Forecast,
    Spread,
    SumForecast,
    band_edges,
    standard_quantiles,
)
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning, say
from forecasting.core.series import Series
from forecasting.engine import bands
from forecasting.engine.batch import each
from forecasting.engine.drivers import periods_needed
from forecasting.engine.economy import rebasings
from forecasting.engine.joint import Draws, added, joined
from forecasting.engine.points import (
    PointForecast,
    continued,
    driver_path,
    fitted,
    known_part,
    point_forecast,
)
from forecasting.engine.prepare import bridged, linked
from forecasting.engine.sanity import warnings_about
from forecasting.engine.spec import LineSpec, Part
from forecasting.engine.steady_states import shortness, steady_states
from forecasting.methods.registry import make_method

_MOST_SHARED = 0.98  # a line's correlation with the economy


def check_horizon(calendar: Calendar, horizon: int) -> None:
    if not 1 <= horizon <= MOST_YEARS * calendar.per_year:
        most = calendar.count(MOST_YEARS * calendar.per_year)
        raise FiscastError(
            say(
                "The horizon must be from 1 to {length}, not {horizon}.",
                length=most,
                horizon=str(horizon),
            )
        )


def _offer(spec: LineSpec) -> str:
    """A sentence naming a method that does suit the series, if there is one."""
    additive = (
        ["holt-winters-additive"] if spec.method.name == "holt-winters-multiplicative" else []
    )
    for name in (*additive, "auto"):
        other = make_method(name)
        with suppress(UnsuitableError):
            point_forecast(spec.using(other), 1)
            return say("“{method}” ({code}) suits this series.", method=other.title, code=name)
    return ""


def driver_paths(driver: LineSpec, calendar: Calendar, periods: range, count: int) -> Floats | None:
    """Sample paths of a driver on a line's calendar; None if its figures cover the periods.

    Years that the user has set are taken as certain.
    """
    series = driver.series
    own = series.calendar
    needed = periods_needed(series, calendar, periods[-1])
    if needed <= 0:
        return None
    ahead = forecast(driver, needed)
    set_years = {override.year for override in driver.overrides}
    free = np.array([own.fiscal_year(period) not in set_years for period in ahead.periods])
    surprises = (ahead.paths()[:count] - ahead.point) * free
    one_period = replace(series, start=series.end + 1)
    reach = np.array(
        [_share_of(replace(one_period, values=row), calendar, periods) for row in np.eye(needed)]
    )
    return driver_path(driver, calendar, periods) + surprises @ reach


def _share_of(change: Series, calendar: Calendar, periods: range) -> Floats:
    """What a change in a driver's periods comes to in the line's."""
    before = change.calendar.per_year
    padded = replace(change, start=change.start - before, values=np.pad(change.values, (before, 0)))
    return np.nan_to_num(padded.on(calendar).over(periods))


def _driver_uncertainty(spec: LineSpec, middle: PointForecast) -> tuple[Effect, ...]:
    """How far the forecast moves with each driver at the ends of its own likely range."""
    history = middle.history
    horizon = len(middle.point)
    warnings = []
    periods = range(history.start, history.start + len(history) + horizon)
    for driver in (d for d in spec.drivers if d.series.name in spec.method.driver_names):
        if (paths := driver_paths(driver, history.calendar, periods, PATHS)) is not None:
            name = driver.series.name
            ahead = slice(len(history), None)
            moves = []
            for edge in np.quantile(paths[:, ahead], band_edges(80), axis=0):
                path = history.drivers[name].copy()
                path[ahead] = (
                    np.maximum(edge, 0.05 * path[ahead]) if (path[ahead] > 0).all() else edge
                )
                moves.append(
                    fitted(
                        spec.method,
                        replace(history, drivers=history.drivers | {name: path}),
                        horizon,
                    ).mean
                    - middle.fit.mean
                )
            warnings.append(Effect(name, np.zeros(horizon), moves[0], moves[1], "uncertainty"))
    return tuple(warnings)


def _warnings_about(spec: LineSpec, middle: PointForecast) -> tuple[FigureWarning, ...]:
    """A line is judged on today's basis, and one that is tagged to stop is expected to."""
    series = spec.series
    prepared = middle.prepared
    if prepared.links:
        series = replace(series, values=prepared.counterfactual)
        for impact in prepared.impacts:
            series = replace(series, values=impact.put_back(series.values, series))
    explained = any(
        event.stops or (event.kind == "rebasing" and event.onset(series.calendar) > series.end)
        for event in spec.events
    )
    warnings = warnings_about(series.since(series.start + prepared.unfitted), middle.point)
    warnings = tuple(d for d in warnings if not (explained and d.kind in ("jump", "sign")))
    year = series.calendar.periods_of(series.calendar.fiscal_year(series.end + 1))
    if any(e.kind == "rebasing" and e.onset(series.calendar) in year[1:] for e in spec.events):
        phrase = say(
            "“{name}” changes its currency or base within this fiscal year, so the year's total mixes the two. Upload the year's earlier figures on the new base, and move the tag to its start.",
            name=series.name,
        )
        warnings += (FigureWarning("unit-slip", series.name, phrase),)
    return warnings


def _driver_warnings(spec: LineSpec, middle: PointForecast) -> tuple[FigureWarning, ...]:
    """The economy is spliced, so only its new bases ahead matter. A chosen driver is used as given."""
    series = spec.series
    named = spec.method.driver_names
    drivers = [(driver, series.start) for driver in spec.drivers if driver.series.name in named]
    if (
        spec.economic_drivers
        and spec.economic_drivers.followed != "budget"
        and middle.history.economy
    ):
        drivers.append((spec.economic_drivers.driver, series.end))
    warnings = []
    for driver, after in drivers:
        if driver.overrides:
            stated = continued(driver, series.calendar, series.end + len(middle.point))
        else:
            stated = bridged(driver.series)
        warnings += rebasings(linked(stated, driver.series, driver.events), series, after)
    return tuple(warnings)


def line_draws(spec: LineSpec, ended: bool, calendar: Calendar, targets: range) -> Draws:
    """One line over the target years or periods: outturns where there are any, then its forecast."""
    series = spec.series
    cover = series.calendar.within(calendar, targets)
    past = known_part(Part(spec, ended=ended), cover)
    ahead = len(cover) - len(past)

    def combined(values: Floats) -> Floats:
        return series.combine(values.reshape(*values.shape[:-1], len(targets), -1))

    to_date = np.pad(past, (0, ahead)).reshape(len(targets), -1).sum(axis=1)
    known = range(cover.start, cover.start + len(past))
    has_estimates = bool(np.isnan(nil_filled(series, known, ended)).any())
    past_paths = np.tile(past, (PATHS, 1))
    if not ahead:
        return Draws(combined(past), combined(past_paths), to_date, has_estimates=has_estimates)
    line = forecast(spec, cover[-1] - series.end)
    points = combined(np.concatenate([past, line.point[-ahead:]]))
    paths = combined(np.hstack([past_paths, line.paths()[:, -ahead:]]))
    spread = line.spread
    share = None
    if spread.of_the_economy is not None:
        shared = combined(np.pad((spread.of_the_economy * spread.stretch)[-ahead:], (len(past), 0)))
        low, high = np.quantile(paths, band_edges(80), axis=0)
        whole = (high - low) / np.diff(standard_quantiles(band_edges(80), spread.degrees))
        share = np.clip(shared / np.maximum(whole, 1e-300), -_MOST_SHARED, _MOST_SHARED)
    return Draws(
        points, paths, to_date, spread.past, spread.past_years, share, has_estimates, line.warnings
    )


def _sum_draws(spec: LineSpec, calendar: Calendar, targets: range) -> Draws:
    jobs = [(part.spec, part.ended, calendar, targets) for part in spec.parts]
    lines = {}
    for part, draws in zip(spec.parts, each(line_draws, jobs), strict=True):
        if isinstance(draws, FiscastError):
            raise UnsuitableError(
                say("Its line “{line}”: {reason}", line=part.spec.series.name, reason=draws)
            )
        lines[part.spec.series.name] = draws
    sides = {part.spec.series.name: str(part.spec.series.side) for part in spec.parts}
    weights = {part.spec.series.name: part.weight for part in spec.parts}
    return added((weights[name], draws) for name, draws in joined(lines, sides, weights).items())


def _forecast_of_sum(spec: LineSpec, horizon: int) -> SumForecast:
    series = spec.series
    calendar = series.calendar
    periods = range(series.end + 1, series.end + 1 + horizon)
    years = range(calendar.fiscal_year(periods.start), calendar.fiscal_year(periods.stop))
    draws = _sum_draws(spec, calendar, periods)
    yearly = _sum_draws(spec, calendar.yearly, years) if years else draws
    middle = point_forecast(spec, horizon)
    return SumForecast(
        series,
        spec.method.name,
        middle.baseline,
        Spread(np.zeros(horizon), np.eye(horizon)),
        middle.effects,
        warnings=draws.warnings,
        draws=draws.paths,
        years={year: yearly.outlook(at) for at, year in enumerate(years)},
    )


def forecast(spec: LineSpec, horizon: int) -> Forecast:
    """Forecast the `horizon` periods after the series' last figure."""
    series = spec.series
    check_horizon(series.calendar, horizon)
    if spec.parts:
        return _forecast_of_sum(spec, horizon)
    try:
        middle = point_forecast(spec, horizon)
    except UnsuitableError as error:
        raise UnsuitableError(words.joined([message_of(error), _offer(spec)])) from None
    spread = (bands.model_spread if spec.method.model_bands else bands.spread)(spec, middle)
    notes = middle.prepared.notes + middle.fit.notes
    if middle.prepared.history.breaks and (warning := shortness(spec, steady_states(spec)[-1])):
        notes += (warning,)
    return Forecast(
        series,
        spec.method.name,
        middle.baseline,
        spread,
        middle.effects + _driver_uncertainty(spec, middle),
        notes,
        spec.warnings + _warnings_about(spec, middle) + _driver_warnings(spec, middle),
        bridged(series) if np.isnan(series.values).any() else None,
    )


def horizon_for(spec: LineSpec, years: int) -> int:
    """The periods needed to finish the current fiscal year, if begun, and `years` more."""
    calendar, end = spec.series.calendar, spec.series.end
    return calendar.periods_of(calendar.fiscal_year(end) + years)[-1] - end


def horizon_past_events(spec: LineSpec) -> int:
    """Two more fiscal years, or as far as the year in which the last event begins."""
    calendar = spec.series.calendar
    latest = max((event.onset(calendar) for event in spec.events), default=spec.series.end)
    years = calendar.fiscal_year(latest) - calendar.fiscal_year(spec.series.end)
    return horizon_for(spec, min(max(years, 3 if calendar.per_year == 1 else 2), MOST_YEARS - 1))
