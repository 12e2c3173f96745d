"""A line's year-end by temporal aggregation, and the weight that it has earned (Moulin, 6.2)."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.phrases import say
from forecasting.engine.aggregation import YearlyModel, yearly_model
from forecasting.engine.event_search import Suggestion, by_residuals, strongest
from forecasting.engine.prepare import fitted
from forecasting.methods.arima import Arima
from forecasting.methods.auto.robust import whole_years
from forecasting.methods.contract import History, Method
from forecasting.methods.sarima import Orders, Sarima, fit_sarima

_YEARS = 12  # fitted by the monthly model
_TESTED = 8  # past years that decide the blend
_DOUBT = 6  # years' worth of evidence that cumulation alone is best


@lru_cache(maxsize=2048)
def _searched(history: History) -> Orders:
    return Arima().candidates(history)[0].orders


def _recent(history: History, stop: int) -> History:
    return history.part(max(stop - _YEARS * history.season, 0), stop)


def _orders(method: Method, history: History, done: int) -> Orders:
    """The user's orders, or those that a search picks at the last year-end."""
    if len(history) - done < 3 * history.season:
        raise UnsuitableError(say("Aggregation needs three complete years."))
    if isinstance(method, Arima) and method.order:
        return method.orders(history.season)
    return _searched(replace(_recent(history, len(history) - done), economy=None, drivers={}))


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
    method: Method, history: History, orders: Orders, done: int, outliers: tuple[Suggestion, ...]
) -> float:
    """The share of aggregation that did best at this point of past years, shrunk toward none."""
    season = history.season
    pairs = []
    for stop in range(len(history) - season, 3 * season, -season)[:_TESTED]:
        with suppress(UnsuitableError):
            rest = fitted(method.in_the_past(), history.part(0, stop), season - done).mean.sum()
            total = _aggregated(_recent(history, stop), orders, done, outliers)[0]
            other = total - history.values[stop - done : stop].sum()
            other = max(other, 0) if history.values.min() >= 0 else other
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
    """`rest` is what the yearly model leaves for the periods to come, before their events."""

    rest: float
    weight: float
    monthly: Sarima
    yearly: YearlyModel
    outliers: tuple[Suggestion, ...]


@lru_cache(maxsize=4096)
def year_end(method: Method, history: History, done: int) -> YearEnd:
    """For the year of which the history has `done` periods."""
    orders = _orders(method, history, done)
    recent = _recent(history, len(history))
    outliers = _outliers(replace(recent, economy=None, drivers={}))
    total, monthly, yearly = _aggregated(recent, orders, done, outliers)
    rest = total - history.values[len(history) - done :].sum()
    return YearEnd(
        rest, _weight(method, history, orders, done, outliers), monthly, yearly, outliers
    )
