"""Three ways to forecast one line's year-end from the months so far (Moulin, 6.2)."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, UnsuitableError, message_of
from forecasting.core.forecast import normal_draws
from forecasting.core.phrases import say
from forecasting.engine.aggregation import YearlyModel, yearly_model
from forecasting.engine.event_search import Suggestion, by_residuals, strongest
from forecasting.engine.forecast import line_draws
from forecasting.engine.joint import Draws
from forecasting.engine.points import fitted, point_forecast, whole_history
from forecasting.engine.spec import LineSpec
from forecasting.methods.arima import Arima
from forecasting.methods.auto.robust import whole_years
from forecasting.methods.contract import History
from forecasting.methods.sarima import Orders, Sarima, fit_sarima

Approach = Literal["cumulation", "aggregation", "recommended"]
_YEARS = 12  # fitted by the monthly model
_TESTED = 8  # past years that decide the blend
_DOUBT = 6  # years' worth of evidence that cumulation alone is best


@lru_cache(maxsize=2048)
def _searched(history: History) -> Orders:
    return Arima().candidates(history)[0].orders


def _recent(history: History, stop: int) -> History:
    return history.part(max(stop - _YEARS * history.season, 0), stop)


def _orders(spec: LineSpec, history: History, done: int) -> Orders:
    """The user's orders, or those that a search picks at the last year-end."""
    if len(history) - done < 3 * history.season:
        raise UnsuitableError(say("Aggregation needs three complete years."))
    if isinstance(spec.method, Arima) and spec.method.order:
        return spec.method.orders(history.season)
    return _searched(_recent(history, len(history) - done))


@lru_cache(maxsize=2048)
def _outliers(history: History) -> tuple[Suggestion, ...]:
    return tuple(strongest(by_residuals(history, np.eye(len(history))[~history.known])))


def _regressors(history: History, orders: Orders, outliers: Iterable[Suggestion]) -> Floats:
    """The shapes of the outliers, as far as these figures can tell them apart."""
    calendar = history.calendar
    rows = np.zeros((0, len(history)))
    for outlier in outliers:
        more = np.vstack([rows, outlier.shape(calendar, history.periods)])
        is_told = np.linalg.matrix_rank(orders.difference(more)) == len(more)
        if is_told and len(more) <= (len(history) - orders.lost) // 4:
            rows = more
    return rows


def _aggregated(
    history: History, orders: Orders, done: int, outliers: Iterable[Suggestion]
) -> tuple[float, Sarima, YearlyModel]:
    """The year's total. The months of the year so far enter through the coefficients only.

    As in Moulin, outliers are regressors of the monthly model, and stay in the yearly totals.
    """
    totals = whole_years(history.values[: len(history) - done], history.season).sum(axis=1)
    if len(totals) <= max(orders.d + orders.seasonal_d, 2):
        raise UnsuitableError(
            say("Aggregation needs more complete years than the model has differences.")
        )
    monthly = fit_sarima(
        history.values, orders, _regressors(history, orders, outliers), tolerance=1e-6
    )
    yearly = yearly_model(monthly)
    return yearly.next_year(totals), monthly, yearly


def _weight(
    spec: LineSpec, history: History, orders: Orders, done: int, outliers: tuple[Suggestion, ...]
) -> float:
    """The share of aggregation that did best at this point of past years, shrunk toward none."""
    season = history.season
    pairs = []
    for stop in range(len(history) - season, 3 * season, -season)[:_TESTED]:
        with suppress(UnsuitableError):
            rest = fitted(
                spec.method.in_the_past(), history.part(0, stop), season - done
            ).mean.sum()
            total = _aggregated(_recent(history, stop), orders, done, outliers)[0]
            other = total - history.values[stop - done : stop].sum()
            other = max(other, 0) if spec.series.never_negative else other
            pairs.append((other - rest, history.values[stop : stop + season - done].sum() - rest))
    gaps, errors = np.reshape(pairs, (-1, 2)).T
    weights = gaps / (gaps**2 + errors**2 + 1e-300)  # so that no one year decides
    if not weights @ gaps > 1e-9:
        return 0.0
    return (
        float(np.clip(weights @ errors / (weights @ gaps), 0, 1))
        * len(pairs)
        / (len(pairs) + _DOUBT)
    )


@dataclass(frozen=True)
class YearEnd:
    """Where `reason` says that aggregation cannot run, it is absent and its weight is nil."""

    approaches: dict[Approach, Draws]
    weight: float = 0.0
    models: tuple[Sarima, YearlyModel] | None = None
    reason: str = ""
    outliers: tuple[Suggestion, ...] = ()

    @property
    def nbytes(self) -> int:
        return sum(draws.nbytes for draws in self.approaches.values())


def year_end(spec: LineSpec, ended: bool, year: int) -> YearEnd:
    series = spec.series
    calendar = series.calendar
    cumulation = line_draws(spec, ended, calendar.yearly, range(year, year + 1))
    periods = calendar.periods_of(year)
    alone: dict[Approach, Draws] = {"cumulation": cumulation, "recommended": cumulation}
    done = series.end + 1 - periods.start
    decided = spec.method.name == "judgement" or any(item.year == year for item in spec.overrides)
    if ended or done >= calendar.per_year or decided or spec.financing or calendar.per_year == 1:
        return YearEnd(alone | {"aggregation": cumulation})
    try:
        if done < 0:
            raise UnsuitableError(say("Aggregation needs last year's figures in full."))
        history = whole_history(spec, calendar.per_year - done)
        orders = _orders(spec, history, done)
        recent = _recent(history, len(history))
        outliers = _outliers(replace(recent, economy=None, drivers={}))
        total, monthly, yearly = _aggregated(recent, orders, done, outliers)
    except FiscastError as error:
        return YearEnd(alone, reason=message_of(error))
    ahead = point_forecast(spec, calendar.per_year - done)
    to_date = float(cumulation.to_date[0])
    events_so_far = to_date - history.values[len(history) - done :].sum()
    point = total + events_so_far + (ahead.point - ahead.fit.mean).sum()
    lowest = to_date if series.never_negative else -np.inf
    paths = point + np.sqrt(yearly.variance) * normal_draws(series.name)[:, None]
    aggregation = replace(
        cumulation, points=np.maximum([point], lowest), paths=np.maximum(paths, lowest)
    )
    weight = _weight(spec, history, orders, done, outliers)
    shift = weight * (aggregation.points - cumulation.points)
    blend = replace(
        cumulation,
        points=cumulation.points + shift,
        paths=np.maximum(cumulation.paths + shift, lowest),
    )
    return YearEnd(
        {"cumulation": cumulation, "aggregation": aggregation, "recommended": blend},
        weight,
        (monthly, yearly),
        outliers=outliers,
    )
