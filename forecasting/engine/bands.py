"""Bands from a method's own errors at earlier origins. `docs/methods.md` gives the reasoning.

An error is measured relative to the size of its forecast. The scale of those relative errors is
one number, times a curve over the steps ahead, times a factor for each month. Each of the three
is shrunk toward what is usual for budget lines, the more so the shorter the record. A line that
follows the economy has the economy's uncertainty on top.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.forecast import Spread, band_edges, standard_quantiles
from forecasting.engine import economy
from forecasting.engine.past_errors import (
    SAMPLINGS,
    PastErrors,
    histories_then,
    past_errors,
    sizes_of,
)
from forecasting.engine.points import PointForecast
from forecasting.engine.prepare import fitted
from forecasting.engine.spec import LineSpec
from forecasting.methods.auto.hard_lines import fiscal_years
from forecasting.methods.contract import History

DEGREES = 2.6  # of Student's t: budget errors have heavy tails
_FOLLOWING = 0.9  # of a line's past errors that is left when the economy's are counted apart
_USUAL_WITH_THE_ECONOMY = 0.04  # a yearly line's error, beside the economy's
_SHORT_RECORD = 0.4  # the widening of a band that has no record at all
_SHARED_IN_A_YEAR = 0.2  # the usual correlation of a line's errors within a year
_SHARED_BETWEEN_YEARS = 0.85  # the part of a yearly line's error that lasts
_SMALLEST_SIZE = 0.1  # of the line's level, so that a month near nil does not magnify its error
_SKEW = 0.5  # as for an error in logarithms
_LEAST_WIDENING = 0.3  # of the usual
_YEARS_OF_DOUBT = 1.5  # about the record of a monthly line's yearly totals
_LEAST_ERROR = 0.002  # no budget line is known better than this
_LUMP_ERROR = 0.2  # of the size of a payment that comes in some years only: too few to learn from
_WORST_FALL = 0.5  # the part left, at the edge of the 95% band, of a line that has never fallen


@dataclass(frozen=True)
class _Usual:
    """What is expected of a budget line before its record is seen."""

    error: float
    widening: float
    widening_weight: float
    errors_a_year: float  # how many independent errors a year of the record is worth


_USUAL = {1: _Usual(0.06, 0.55, 15, 1), 4: _Usual(0.06, 0.5, 4, 2), 12: _Usual(0.12, 0.3, 3, 4)}


def _widening(relative: Floats, weights: Floats, reach: Floats, usual: _Usual) -> float:
    """The power of the horizon with which errors grow: a ridge regression toward the usual one."""
    counts = weights.sum(axis=0)
    logs = np.log(np.maximum((weights * relative).sum(axis=0) / np.maximum(counts, 1e-9), 1e-3))
    centred = reach - np.average(reach, weights=counts)
    prior = usual.widening_weight
    expected = usual.widening
    if usual.errors_a_year > 1:  # month-to-month noise does not build up
        expected *= min(usual.error / max(np.average(relative, weights=weights), 1e-9), 1)
    slope = (counts @ (centred * logs) + prior * expected) / (counts @ centred**2 + prior)
    return float(np.clip(slope, _LEAST_WIDENING * expected, 1.2))


def _wander(count: int, season: int) -> Floats:
    """The correlation of a level that takes a random step each year."""
    clock = np.maximum(np.arange(1, count + 1) / season, 1)
    return np.sqrt(np.minimum.outer(clock, clock) / np.maximum.outer(clock, clock))


def _correlation(widths: Floats, shared: float, season: int) -> Floats:
    """Each error is noise of its own plus a lasting part, which wanders and takes up the widening."""
    first_year = np.mean(widths[:season] ** 2)
    lasting = 1 - (1 - shared) * np.minimum(first_year / widths**2, 1)
    correlation = np.sqrt(np.outer(lasting, lasting)) * _wander(len(widths), season)
    np.fill_diagonal(correlation, 1)
    return correlation


def _yearly_error(record: PastErrors, season: int) -> tuple[float, float]:
    """The mean relative error of the first twelve months together, and the weight of that record."""
    errors, sizes = (values[:, :season].sum(axis=1) for values in (record.errors, record.sizes))
    known = ~np.isnan(errors) & (sizes > 0)
    if not known.any():
        return 0.0, 0.0
    relative = np.abs(errors[known]) / sizes[known]
    relative = np.minimum(relative, 4 * np.median(relative))
    weights = record.weights[known, 0]
    return float(np.average(relative, weights=weights)), float(weights.sum())


def _fitted_to_whole_years(
    scale: Floats, correlation: Floats, sizes: Floats, record: PastErrors, history: History
) -> Floats:
    """The correlation under which a year's total errs about as much as past years' did.

    Months that make up for each other cancel, and a level that is wrong all year does not.
    """
    season = history.season
    error, weight = _yearly_error(record, season)
    years = weight * SAMPLINGS[season].stride_for(history) / season
    first = slice(season)

    def spread_of_the_year() -> float:
        return float(np.sqrt(scale[first] @ correlation[first, first] @ scale[first]))

    if not years or not spread_of_the_year() > 0:
        return correlation
    trust = years / (years + _YEARS_OF_DOUBT)
    recorded = max(error, _LEAST_ERROR) * sizes[first].sum()
    target = recorded**trust * spread_of_the_year() ** (1 - trust)
    places = (history.calendar.position(history.periods.stop) + np.arange(len(scale))) // season
    for _ in range(2):
        ratio = np.clip(target / spread_of_the_year(), 0.2, 2)
        covariance = np.outer(scale, scale) * correlation
        stretch = np.eye(len(scale))
        for year in np.unique(places):
            inside = (places == year).astype(float)
            shares = inside * (covariance @ inside) / max(inside @ covariance @ inside, 1e-300)
            stretch += (ratio ** (inside.sum() / season) - 1) * np.outer(shares, inside)
        covariance = stretch @ covariance @ stretch.T
        spreads = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
        correlation = covariance / np.outer(spreads, spreads)
        np.fill_diagonal(correlation, 1)
    return correlation


def _stretch(spec: LineSpec, middle: PointForecast) -> Floats:
    """An event given as a percentage scales the line's errors as it scales the line."""
    series = spec.series
    factor = np.ones(len(middle.point))
    ahead = range(series.end + 1, series.end + 1 + len(factor))
    for impact in middle.prepared.impacts:
        if impact.relative and impact.event.kind != "delay":
            factor *= np.abs(impact.factor(series, ahead))
    return factor


def _learnt(
    record: PastErrors, history: History, level: float, years: float
) -> tuple[float, float, Floats]:
    """The scale of the relative errors, their widening, and each month's factor."""
    season = history.season
    usual = _USUAL[season]
    if history.economy and season == 1:
        usual = replace(usual, error=_USUAL_WITH_THE_ECONOMY)
    weights = record.weights
    if not (level > 0 and weights.any()):
        return usual.error, usual.widening, np.ones(season)
    reach = np.log1p(np.arange(SAMPLINGS[season].reach) / season)
    relative = np.nan_to_num(
        np.abs(record.errors) / np.maximum(record.sizes, _SMALLEST_SIZE * level)
    )
    relative = np.minimum(relative, np.clip(4 * np.median(relative[weights > 0]), 0.8, 4))
    widening = _widening(relative, weights, reach, usual)
    relative = relative / np.exp(widening * reach)
    own = max(np.average(relative, weights=weights), _LEAST_ERROR)
    evidence = usual.errors_a_year * years
    if own < usual.error:
        scale = (own**evidence * usual.error) ** (1 / (evidence + 1))
    else:
        scale = (evidence * own + usual.error) / (evidence + 1)
    by_month, counts = (
        np.bincount(record.places.ravel(), w.ravel(), season) for w in (weights * relative, weights)
    )
    trust = 0.65 * years / (years + 1) * (counts > 0) if season > 1 else 0
    return scale, widening, 1 + trust * (by_month / np.maximum(counts, 1e-9) / own - 1)


def _in_whole_years(spec: LineSpec, history: History, mean: Floats) -> Floats:
    """The forecast to the end of its last twelve months, so that no band depends on the horizon,
    and then a year repeated, so that the last fiscal year is complete."""
    season = history.season
    whole = -(-len(mean) // season) * season
    if whole > len(mean):
        with suppress(UnsuitableError):
            mean = np.append(mean, fitted(spec.method, history, whole).mean[len(mean) :])
    last_year = np.append(history.values, mean)[-season:]
    return np.append(mean, np.resize(last_year, whole + season - len(mean)))


def _own_spread(spec: LineSpec, history: History, mean: Floats) -> Spread:
    season = history.season
    horizon = len(mean)
    is_as_fitted = history.calendar == spec.series.calendar  # and not lumps added up to years
    earlier = histories_then(spec, horizon) if is_as_fitted else []
    record = past_errors(spec.method.in_the_past(), history, earlier)
    level = float(np.abs(history.values[-max(3, 2 * season) :]).mean())
    years = (
        record.weights[:, 0].sum() * SAMPLINGS[season].stride_for(history) / season if level else 0
    )
    scale, widening, months = _learnt(record, history, level, years)
    repeated = _in_whole_years(spec, history, mean)
    whole = len(repeated)
    widths = np.exp(widening * np.log1p(np.arange(whole) / season))
    sizes = np.maximum(sizes_of(repeated, history.values, season), _SMALLEST_SIZE * level)
    doubt = 1 + _SHORT_RECORD / (_USUAL[season].errors_a_year * years + 1)
    scales = scale * doubt * widths * np.resize(months, whole) * sizes
    correlation = _correlation(
        widths, _SHARED_IN_A_YEAR if season > 1 else _SHARED_BETWEEN_YEARS, season
    )
    if season > 1 and level:
        correlation = _fitted_to_whole_years(scales, correlation, sizes, record, history)
    recent = history.values[-max(5, 3 * season) :]
    one_signed = (recent > 0).all() or (recent < 0).all()
    return Spread(
        scales[:horizon],
        correlation[:horizon, :horizon],
        DEGREES,
        skew=_SKEW / sizes[:horizon] if one_signed else None,
        past=record.summed(max(season // 2, 1)),
        past_years=record.summed(season),
    )


def _with_the_economy(own: Spread, history: History, mean: Floats, response: float) -> Spread:
    assert history.economy is not None
    season = history.season
    errors = economy.uncertainty(
        history.economy.index[: len(history)], season, len(mean), history.economy.has_outlook
    )
    shared = response * errors * np.abs(mean)
    apart = own.scale * _FOLLOWING
    covariance = np.outer(apart, apart) * own.correlation
    covariance += np.outer(shared, shared) * _wander(len(mean), season)
    scale = np.sqrt(np.diag(covariance))
    correlation = covariance / np.maximum(np.outer(scale, scale), 1e-300)
    np.fill_diagonal(correlation, 1)
    return replace(own, scale=scale, correlation=correlation, of_the_economy=shared * np.sign(mean))


def _of_lumps(spec: LineSpec, middle: PointForecast) -> Spread:
    """The errors of the years' totals, and the ways in which each may fall among its periods."""
    history = middle.history
    mean = middle.fit.mean
    if history.season == 1:
        return Spread(
            _LUMP_ERROR * np.abs(mean), np.eye(len(mean)), DEGREES, timings=middle.fit.timings
        )
    yearly, _, so_far = fiscal_years(history)
    places = (len(so_far) + np.arange(len(mean))) // history.season
    totals = np.full(places[-1] + 1, yearly.values[np.flatnonzero(yearly.values)[-1]])
    by_year = _own_spread(spec, replace(yearly, economy=None), totals)
    relative = by_year.scale / np.abs(totals)
    correlation = by_year.correlation[np.ix_(places, places)]
    return Spread(relative[places] * np.abs(mean), correlation, DEGREES, timings=middle.fit.timings)


def _held_up(errors: Spread, history: History, mean: Floats) -> Spread:
    """The errors of a line that has never fallen come from its rises, so they say little of a fall."""
    season = history.season
    sign = np.sign(history.values[-season:].sum())
    values = sign * history.values
    if len(values) < season + 2 or values.min() < 0 or (values[season:] < values[:-season]).any():
        return errors
    centre = np.maximum(sign * mean, 0)
    floor = _WORST_FALL * np.minimum(np.resize(values[-season:], len(mean)), centre)
    room = centre - floor
    if errors.skew is not None:  # a fall is then in logarithms
        room = centre * np.log(np.maximum(centre, 1e-300) / np.maximum(floor, 1e-300))
    reach = standard_quantiles(band_edges(95), errors.degrees)[1] * errors.scale
    sides = np.array([np.minimum(room / np.maximum(reach, 1e-300), 1), np.ones(len(mean))])
    return replace(errors, sides=sides if sign > 0 else sides[::-1])


def spread(spec: LineSpec, middle: PointForecast) -> Spread:
    if middle.fit.timings is not None:
        errors = _of_lumps(spec, middle)
    else:
        errors = _own_spread(spec, middle.history, middle.fit.mean)
        if middle.history.economy and (response := middle.fit.parameters.get("response")):
            errors = _with_the_economy(errors, middle.history, middle.fit.mean, response)
        errors = _held_up(errors, middle.history, middle.fit.mean)
    return replace(errors, stretch=_stretch(spec, middle))


def model_spread(spec: LineSpec, middle: PointForecast) -> Spread:
    fit = middle.fit
    assert fit.covariance is not None
    scale = np.sqrt(np.diag(fit.covariance))
    safe = np.where(scale > 0, scale, 1)
    correlation = fit.covariance / np.outer(safe, safe)
    np.fill_diagonal(correlation, 1)
    if spec.method.transform == "none":
        scale = scale * _stretch(spec, middle)
        if fit.in_logs and middle.baseline.min() > 0:
            return Spread(scale / middle.baseline, correlation, fit.degrees, "log")
    return Spread(scale, correlation, fit.degrees, spec.method.transform, fit.sides)
