"""Tie the lines' simulated figures together, so that a total's band keeps their correlation.

Each line's own draws are only reordered, so its band stays as it is. The order comes from a
Student's t copula. Lines share the economy's shocks as far as they follow it. The rest has the
correlation of their past errors, shrunk toward a small one shared by each side of the budget.
Then each side's band is checked against that side's own past errors.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, reduce

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import PATHS, PastMisses, independent_shocks, standard_grid
from forecasting.core.phrases import FigureWarning

_DATES = 24  # the latest origins whose errors are compared
_SHRINKAGE = 6  # origins' worth of doubt about the measured correlation
_WITHIN_A_SIDE = 0.15
_DEGREES = 4
_RECORD_DOUBT = 3  # origins' worth of doubt about a total's own record
_RECORD_ALLOWANCE = 0.8  # heavy tails make a sum's band wider than its mean error suggests
_CLOSE_ENOUGH = 0.03  # of the band's width, at which the fit to that record stops
_ROUNDS = 2  # of that fit, as each reorders every line
_BALANCE = {"revenue": 1.0, "expenditure": -1.0}


@dataclass(frozen=True)
class Draws:
    """One line over several years or periods: one column each.

    `of_the_economy` is each column's correlation with the economy's level.
    """

    points: Floats
    paths: Floats
    to_date: Floats
    past: PastMisses = field(default_factory=dict)  # of half a year, or of a yearly figure
    past_years: PastMisses = field(default_factory=dict)
    of_the_economy: Floats | None = None
    warnings: tuple[FigureWarning, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def nbytes(self) -> int:
        return 2 * self.paths.nbytes

    @cached_property
    def _sorted(self) -> Floats:
        return np.sort(self.paths, axis=0)

    @cached_property
    def _factor(self) -> Floats:
        """Cholesky's, of the correlation between the columns."""
        ranks = self.paths.argsort(axis=0).argsort(axis=0) / PATHS - 0.5
        ranks *= np.ptp(self.paths, axis=0) > 0
        correlation = 12 * ranks.T @ ranks / PATHS
        np.fill_diagonal(correlation, 1 + 1e-5)
        return np.linalg.cholesky(correlation).astype(float)

    @property
    def widths(self) -> Floats:
        """Of the 80% band."""
        return self._sorted[PATHS * 9 // 10] - self._sorted[PATHS // 10]

    def scores(self, shocks: Floats) -> Floats:
        """Independent shocks, given the line's own correlation from column to column."""
        return shocks @ self._factor.T

    def ordered_by(self, scores: Floats) -> Floats:
        paths = np.empty_like(scores)
        np.put_along_axis(paths, scores.argsort(axis=0), self._sorted, axis=0)
        return paths


@lru_cache(maxsize=1)
def _tail() -> Floats:
    """Shared by all lines, so that bad years are bad for many at once."""
    return np.sqrt(np.random.default_rng(0).chisquare(_DEGREES, (PATHS, 1)))


def economy_shocks(columns: int) -> Floats:
    """The shocks to the economy that every line and every ratio shares."""
    return independent_shocks("the economy", columns) / _tail()


def _loadings(past: PastMisses, dates: list[int]) -> tuple[Floats, float]:
    """A line's errors as a unit vector, clipped so that one year cannot decide; and the trust in it."""
    errors = np.array([past[date][0] / past[date][1] if date in past else 0.0 for date in dates])
    seen = np.abs(errors[errors != 0])
    if not len(seen):
        return errors, 0.0
    errors = np.clip(errors, -3 * np.median(seen), 3 * np.median(seen))
    return errors / np.linalg.norm(errors), len(seen) / (len(seen) + _SHRINKAGE)


def _scores(lines: Mapping[str, Draws], sides: Mapping[str, str]) -> dict[str, Floats]:
    columns = len(next(iter(lines.values())).points)
    dates = sorted({date for line in lines.values() for date in line.past})[-_DATES:]
    past = independent_shocks("past", columns * _DATES).T.reshape(columns, _DATES, PATHS)
    common = {side: independent_shocks(side, columns) for side in set(sides.values())}
    economy = economy_shocks(columns)
    scores = {}
    for name, line in lines.items():
        loadings, trust = _loadings(line.past, dates)
        own = independent_shocks(f"{name} alone", columns)
        untold = _WITHIN_A_SIDE**0.5 * common[sides[name]] + (1 - _WITHIN_A_SIDE) ** 0.5 * own
        told = (loadings @ past[:, : len(dates)]).T
        apart = line.scores((trust**0.5 * told + (1 - trust) ** 0.5 * untold) / _tail())
        share = _economy_shares(line)
        scores[name] = share * line.scores(economy) + np.sqrt(1 - share**2) * apart
    return scores


def _past_cancelling(lines: list[tuple[float, Draws]]) -> tuple[float, float]:
    """A total's past yearly errors over the sum of its lines', and how many years show it."""
    dates = sorted({date for _, line in lines for date in line.past_years})[-_DATES:]
    if len(dates) < 2:
        return 1.0, 0.0
    misses = np.array([[line.past_years.get(d, (0.0, 0.0)) for d in dates] for _, line in lines])
    weights = np.array([weight for weight, _ in lines])[:, None]
    errors = weights * misses[..., 0] / (np.abs(weights) * misses[..., 1]).sum(axis=0)
    gross = np.abs(errors).sum()
    years = min(len(dates), (dates[-1] - dates[0]) / 12 + 1)
    return (float(np.abs(errors.sum(axis=0)).sum() / gross), years) if gross else (1.0, 0.0)


def _width(paths: Floats) -> Floats:
    low, high = np.quantile(paths, [0.1, 0.9], axis=0)
    return high - low


def _economy_shares(line: Draws) -> Floats:
    return np.zeros(len(line.points)) if line.of_the_economy is None else line.of_the_economy


def _fitted_to_the_record(lines: list[tuple[float, Draws]], scores: list[Floats]) -> list[Floats]:
    """Scores under which the lines' errors cancel about as much as they have in this total's past.

    The economy's part is left out of that comparison, as it was out of the past errors.
    """
    cancelling, years = _past_cancelling(lines)
    if len(lines) < 2 or not years:
        return scores
    widths = np.array([weight * line.widths for weight, line in lines])
    shares = np.array([_economy_shares(line) for _, line in lines])
    apart = (np.abs(widths) * np.sqrt(1 - shares**2)).sum(axis=0)
    recorded = np.hypot(_RECORD_ALLOWANCE * cancelling * apart, (widths * shares).sum(axis=0))
    trust = years / (years + _RECORD_DOUBT)
    target = None
    for _ in range(_ROUNDS):
        paths = (w * line.ordered_by(score) for (w, line), score in zip(lines, scores, strict=True))
        width = np.maximum(_width(reduce(np.add, paths)), 1e-300)
        if target is None:
            target = recorded**trust * width ** (1 - trust)
        ratio = np.clip(np.where(width > 1e-300, target / width, 1), 0.3, 2)
        ratio[np.abs(ratio - 1) < _CLOSE_ENOUGH] = 1  # by column, so that no horizon changes a band
        if (ratio == 1).all():
            break
        scores = _stretched(scores, widths, ratio)
    return scores


def _stretched(scores: list[Floats], widths: Floats, ratio: Floats) -> list[Floats]:
    """Stretch the scores along their weighted sum, and leave what cancels in that sum as it is."""
    scores = [score / np.abs(score).mean(axis=0) for score in scores]
    total = reduce(np.add, (width * score for width, score in zip(widths, scores, strict=True)))
    signs = np.sign(total)
    size = np.maximum(np.abs(total).mean(axis=0), 1e-300)
    return [score + (ratio - 1) * (score * signs).mean(axis=0) / size * total for score in scores]


def joined(
    lines: Mapping[str, Draws], sides: Mapping[str, str], weights: Mapping[str, float]
) -> dict[str, Draws]:
    """The lines, with their paths in an order in which they can be added up row by row."""
    scores = _scores(lines, sides)
    by_side: dict[str, dict[str, Draws]] = {}
    for side in dict.fromkeys(sides.values()):
        names = [name for name in lines if sides[name] == side]
        own = [(weights[name], lines[name]) for name in names]
        fitted = _fitted_to_the_record(own, [scores[name] for name in names])
        by_side[side] = {
            name: replace(lines[name], paths=lines[name].ordered_by(score))
            for name, score in zip(names, fitted, strict=True)
        }
    if by_side.keys() >= _BALANCE.keys():
        by_side |= _balanced({side: by_side[side] for side in _BALANCE}, weights)
    return {name: line for own in by_side.values() for name, line in own.items()}


def _as_one(lines: dict[str, Draws], weights: Mapping[str, float]) -> Draws:
    """A side as if it were a line, with its past errors and its part in the economy's."""
    paths = reduce(np.add, (weights[name] * line.paths for name, line in lines.items()))
    side = Draws(np.zeros(paths.shape[1]), paths, np.zeros(paths.shape[1]))
    past: dict[int, tuple[float, float]] = {}
    for name, line in lines.items():
        for date, (error, size) in line.past_years.items():
            errors, sizes = past.get(date, (0.0, 0.0))
            past[date] = errors + weights[name] * error, sizes + abs(weights[name]) * size
    shared = sum(
        weights[name] * line.widths * _economy_shares(line) for name, line in lines.items()
    )
    share = np.clip(shared / np.maximum(side.widths, 1e-300), -1, 1)
    return replace(side, past_years=past, of_the_economy=share)


def _balanced(
    by_side: dict[str, dict[str, Draws]], weights: Mapping[str, float]
) -> dict[str, dict[str, Draws]]:
    """Fit the balance to its record too, by reordering each side's paths as a whole."""
    sides = [(_BALANCE[side], _as_one(lines, weights)) for side, lines in by_side.items()]
    orders = [side.paths.argsort(axis=0) for _, side in sides]
    scores = [np.empty(order.shape) for order in orders]
    for order, score in zip(orders, scores, strict=True):
        np.put_along_axis(score, order, standard_grid(_DEGREES)[:, None], axis=0)
    balanced = {}
    for side, order, score in zip(
        by_side, orders, _fitted_to_the_record(sides, scores), strict=True
    ):
        rows = np.empty_like(order)
        np.put_along_axis(rows, score.argsort(axis=0), order, axis=0)
        balanced[side] = {
            name: replace(line, paths=np.take_along_axis(line.paths, rows, axis=0))
            for name, line in by_side[side].items()
        }
    return balanced
