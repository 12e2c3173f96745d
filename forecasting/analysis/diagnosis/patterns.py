"""Trend, seasonality and predictability of a series."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from forecasting.core import measures
from forecasting.core.arrays import Floats
from forecasting.core.comparison import LEVEL
from forecasting.core.transforms import Transform
from forecasting.methods.auto.robust import whole_years
from forecasting.methods.contract import History
from forecasting.methods.seasonality import centred_average, seasonal_indices

Form = Literal["none", "additive", "multiplicative", "unknown"]
_SEASON_LEVEL = 0.01  # of the F-test for a seasonal pattern
_CYCLE_YEARS = (1.5, 8)
_MOST_PARTS = 5
_YEARS_IN_A_PART = 4  # at least, where a year is a single figure
_SPREAD_RATIO = 1.5  # of the widest part to the narrowest, before a difference counts


def yearly_totals(history: History) -> Floats:
    """Totals over each twelve months, counted back from the latest figure."""
    return whole_years(history.values, history.season).sum(axis=1)


def lmape(values: Floats) -> float:
    """Lee's randomness: the mean absolute percentage residual around a least-squares line."""
    if len(values) < 3:
        return np.nan
    times = np.arange(len(values))
    residuals = values - np.polyval(np.polyfit(times, values, 1), times)
    return measures.mean(np.abs(measures.percentages(residuals, values)))


@dataclass(frozen=True)
class Direction:
    slope: float  # per year
    percent: float  # of the average year
    clear: bool


def direction(history: History) -> Direction | None:
    """The Theil-Sen slope of the yearly totals; clear if Kendall's test finds it at 5%."""
    from scipy import stats

    years = yearly_totals(history)
    if len(years) < 3:
        return None
    slope = float(stats.theilslopes(years).slope)
    changes = np.diff(years)
    one_way = len(years) > 3 and (changes.min() > 0 or changes.max() < 0)
    clear = one_way or (
        changes.any() and stats.kendalltau(np.arange(len(years)), years).pvalue < LEVEL
    )
    return Direction(slope, 100 * measures.ratio(slope, float(np.abs(years).mean())), bool(clear))


@dataclass(frozen=True)
class Components:
    """Figures = trend + season + remainder. `indices` are by position modulo the season."""

    form: Form
    trend: Floats
    season: Floats
    remainder: Floats
    indices: Floats
    strength: float  # the share of the movement around the trend that the season explains


def decompose(history: History) -> Components:
    """Multiplicative if ratios leave the smaller remainder; seasonal if an F-test at 1% says so."""
    values = history.values
    season = history.season
    trend = centred_average(values, season if season > 1 else 3)
    around = values - trend
    plain = Components("none", trend, np.zeros(len(values)), around, np.zeros(season), 0)
    spread = float(np.nansum(around**2))
    if season == 1 or (len(values) > 2 * season and spread <= 1e-18 * float(values @ values)):
        return plain
    if len(values) < 2 * season + 2:
        return Components("unknown", trend, plain.season, around, plain.indices, np.nan)
    options = []
    for form in ("additive", "multiplicative")[: 2 if values.min() > 0 else 1]:
        indices = seasonal_indices(values, season, form == "multiplicative")
        repeated = np.resize(indices, len(values))
        swing = trend * (repeated - 1) if form == "multiplicative" else repeated
        strength = 1 - float(np.nansum((around - swing) ** 2)) / spread
        options.append(Components(form, trend, swing, around - swing, indices, strength))  # type: ignore[arg-type]
    best = max(options, key=lambda option: option.strength)
    spare = len(values) - 2 * season
    statistic = best.strength / (season - 1) / (max(1 - best.strength, 1e-12) / spare)
    return (
        best if scipy.special.fdtrc(season - 1, spare, max(statistic, 0)) < _SEASON_LEVEL else plain
    )


def cycle(history: History) -> Floats | None:
    """What is left without the season, in so far as it swings every 1.5 to 8 years, as the annex defines a
    cycle. It comes from Christiano and Fitzgerald's filter, in logarithms if all is above zero."""
    from statsmodels.tsa.filters.cf_filter import cffilter

    season = history.season
    smooth = centred_average(history.values, season) if season > 1 else history.values
    inside = ~np.isnan(smooth)
    shortest, longest = (max(years * season, 2) for years in _CYCLE_YEARS)
    if inside.sum() < longest:
        return None
    values = smooth[inside]
    in_logs = values.min() > 0
    swings = cffilter(np.log(values) if in_logs else values, shortest, longest)[0]
    found = np.full(len(history), np.nan)
    found[inside] = -values * np.expm1(-swings) if in_logs else swings
    return found


@dataclass(frozen=True)
class SplitSample:
    """The annex's check (3.2.1.1): up to five consecutive parts, each with its mean and spread."""

    # Each part is its first period, last period, mean and standard deviation.
    parts: list[tuple[int, int, float, float]]
    mean_moves: bool
    variance_moves: bool
    transform: Transform


def _steadying(power: float, positive: bool) -> Transform:
    """If the spread grows as the mean to the power b, the power 1 − b steadies it.

    The limits lie between the b that each transform suits: 0, ½, ⅔ and 1.
    """
    if power < 0.3:
        return "none"
    if power < 0.58:
        return "square-root"
    if power < 0.8 or not positive:
        return "cube-root"
    return "log"


def split_sample(history: History) -> SplitSample | None:
    from scipy import stats

    season = history.season
    years = len(history) // season
    count = min(_MOST_PARTS, years if season > 1 else years // _YEARS_IN_A_PART)
    if count < 2:
        return None
    size = years // count * season
    offset = len(history) - count * size
    groups = history.values[offset:].reshape(count, size)
    means, deviations = groups.mean(axis=1), groups.std(axis=1, ddof=1)
    firsts = range(history.start + offset, history.start + len(history), size)
    parts = [
        (p, p + size - 1, float(m), float(d))
        for p, m, d in zip(firsts, means, deviations, strict=True)
    ]
    if deviations.min() <= 1e-12 * np.abs(means).max():
        return SplitSample(parts, bool(np.ptp(means) > 0), bool(deviations.max() > 0), "none")
    mean_moves = stats.f_oneway(*groups).pvalue < LEVEL
    variance_moves = (
        deviations.max() > _SPREAD_RATIO * deviations.min()
        and stats.bartlett(*groups).pvalue < LEVEL
    )
    transform: Transform = "none"
    if variance_moves and mean_moves and history.values.min() >= 0:
        power = np.polyfit(np.log(means), np.log(deviations), 1)[0]
        transform = _steadying(power, positive=history.values.min() > 0)
    return SplitSample(parts, bool(mean_moves), bool(variance_moves), transform)
