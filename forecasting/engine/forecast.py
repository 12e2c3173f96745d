"""One line's forecast with its bands, and its sample paths by period or by fiscal year."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from forecasting.core import words
from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError, message_of
from forecasting.core.forecast import (
    PATHS,
    Effect,
    Forecast,
    band_edges,
    check_horizon,
    normal_draws,
    standard_quantiles,
)
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning, say
from forecasting.core.series import Series
from forecasting.engine import bands
from forecasting.engine.batch import one
from forecasting.engine.drivers import periods_needed
from forecasting.engine.economy import rebasings
from forecasting.engine.joint import Draws
from forecasting.engine.points import (
    PointForecast,
    continued,
    driver_path,
    known_part,
    line_points,
    point_forecast,
    year_end_of,
)
from forecasting.engine.prepare import bridged, fitted, linked
from forecasting.engine.sanity import warnings_about
from forecasting.engine.spec import LineSpec
from forecasting.engine.steady_states import shortness, steady_states
from forecasting.methods.registry import make_method
from forecasting.methods.sum import SumOfLines

_MOST_SHARED = 0.98  # a line's correlation with the economy


@contextmanager
def _offering_another_method(spec: LineSpec) -> Iterator[None]:
    """Add to a method's refusal the name of one that does suit the series, if there is one."""
    try:
        yield
    except UnsuitableError as error:
        said = [message_of(error)]
        is_multiplicative = spec.method.name == "holt-winters-multiplicative"
        for name in ("holt-winters-additive", "auto") if is_multiplicative else ("auto",):
            other = make_method(name)
            with suppress(UnsuitableError):
                point_forecast(replace(spec.using(other), approach="cumulation"), 1)
                said.append(
                    say("“{method}” ({code}) suits this series.", method=other.title, code=name)
                )
                break
        raise UnsuitableError(words.joined(said)) from None


def checked_points(spec: LineSpec, ended: bool, calendar: Calendar, targets: range) -> Floats:
    """`line_points`, with the limit on the horizon and the refusals of `forecast`."""
    series = spec.series
    if not ended:
        check_horizon(
            series.calendar, max(series.calendar.within(calendar, targets)[-1] - series.end, 1)
        )
    with _offering_another_method(spec):
        return line_points(spec, ended, calendar, targets)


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
    named = (
        () if isinstance(spec.method, SumOfLines) else spec.method.driver_names
    )  # counted in its errors
    for driver in (d for d in spec.drivers if d.series.name in named):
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
    past = known_part(series, ended, cover)
    ahead = len(cover) - len(past)

    def combined(values: Floats) -> Floats:
        return series.combine(values.reshape(*values.shape[:-1], len(targets), -1))

    to_date = np.pad(past, (0, ahead)).reshape(len(targets), -1).sum(axis=1)
    past_paths = np.tile(past, (PATHS, 1))
    if not ahead:
        return Draws(combined(past), combined(past_paths), to_date)
    line = one(forecast, spec, cover[-1] - series.end)
    points = combined(np.concatenate([past, line.point[-ahead:]]))
    paths = combined(np.hstack([past_paths, line.paths()[:, -ahead:]]))
    if spec.approach == "aggregation" and (yearly := year_end_of(spec)):
        errors = np.sqrt(yearly.yearly.variance) * normal_draws(series.name)[:, None]
        paths = np.maximum(points + errors, to_date if series.never_negative else -np.inf)
    spread = line.spread
    share = None
    if spread.of_the_economy is not None:
        shared = combined(np.pad((spread.of_the_economy * spread.stretch)[-ahead:], (len(past), 0)))
        low, high = np.quantile(paths, band_edges(80), axis=0)
        whole = (high - low) / np.diff(standard_quantiles(band_edges(80), spread.degrees))
        share = np.clip(shared / np.maximum(whole, 1e-300), -_MOST_SHARED, _MOST_SHARED)
    return Draws(
        points, paths, to_date, spread.past, spread.past_years, share, line.warnings, line.notes
    )


def forecast(spec: LineSpec, horizon: int) -> Forecast:
    """Forecast the `horizon` periods after the series' last figure."""
    series = spec.series
    check_horizon(series.calendar, horizon)
    with _offering_another_method(spec):
        middle = point_forecast(spec, horizon)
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
        len(spec.held) if spec.is_held_exactly else 0,
    )
