"""Tie the lines' simulated figures together, so that a total's band keeps their correlation.

Each line's own draws are only reordered, so its band stays as it is. The order comes from a
Student's t copula. Its correlation is that of the lines' past errors, shrunk toward a small one
shared by each side of the budget, and its common tail makes bad years bad for many lines at once.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import PATHS, Outlook, independent_shocks
from forecasting.core.phrases import Doubt

_DATES = 24  # the latest origins whose errors are compared
_SHRINKAGE = 6  # origins' worth of doubt about the measured correlation
_WITHIN_A_SIDE = 0.15
_DEGREES = 4


@dataclass(frozen=True)
class Draws:
    """One line or total over several years or periods: one column each."""

    points: Floats
    paths: Floats
    to_date: Floats
    errors: Mapping[int, float]  # past errors, by the month of their origin
    has_estimates: bool = False  # for gaps among its outturns
    doubts: tuple[Doubt, ...] = ()

    @property
    def nbytes(self) -> int:
        return 2 * self.paths.nbytes

    def outlook(self, column: int) -> Outlook:
        return Outlook(
            float(self.points[column]), self.paths[:, column], float(self.to_date[column])
        )

    @cached_property
    def _parts(self) -> tuple[Floats, Floats]:
        """The sorted draws, and the Cholesky factor of the correlation between the columns."""
        ranks = self.paths.argsort(axis=0).argsort(axis=0) / PATHS - 0.5
        ranks *= np.ptp(self.paths, axis=0) > 0
        correlation = 12 * ranks.T @ ranks / PATHS
        np.fill_diagonal(correlation, 1 + 1e-5)
        return np.sort(self.paths, axis=0), np.linalg.cholesky(correlation).astype(float)

    def ordered_by(self, shocks: Floats) -> Floats:
        ordered, factor = self._parts
        paths = np.empty_like(ordered)
        np.put_along_axis(paths, (shocks @ factor.T).argsort(axis=0), ordered, axis=0)
        return paths


def _loadings(errors: Mapping[int, float], dates: list[int]) -> tuple[Floats, float]:
    """A line's errors as a unit vector, clipped so that one year cannot decide; and the trust in it."""
    found = np.array([errors.get(date, 0.0) for date in dates])
    seen = np.abs(found[found != 0])
    if not len(seen):
        return found, 0.0
    found = np.clip(found, -3 * np.median(seen), 3 * np.median(seen))
    return found / np.linalg.norm(found), len(seen) / (len(seen) + _SHRINKAGE)


def joined(lines: Mapping[str, Draws], sides: Mapping[str, str]) -> dict[str, Floats]:
    """Each line's paths, in an order in which they can be added up row by row."""
    columns = len(next(iter(lines.values())).points)
    dates = sorted({date for line in lines.values() for date in line.errors})[-_DATES:]
    past = independent_shocks("past", columns * _DATES).T.reshape(columns, _DATES, PATHS)[
        :, : len(dates)
    ]
    common = {side: independent_shocks(side, columns) for side in set(sides.values())}
    tail = np.sqrt(np.random.default_rng(0).chisquare(_DEGREES, (PATHS, 1)))
    found = {}
    for name, line in lines.items():
        loadings, trust = _loadings(line.errors, dates)
        own = independent_shocks(f"{name} alone", columns)
        untold = _WITHIN_A_SIDE**0.5 * common[sides[name]] + (1 - _WITHIN_A_SIDE) ** 0.5 * own
        found[name] = line.ordered_by(
            (trust**0.5 * (loadings @ past).T + (1 - trust) ** 0.5 * untold) / tail
        )
    return found


def added(parts: Iterable[tuple[float, Draws]]) -> Draws:
    """The sum of lines whose paths are `joined`, each with its multiplier. It keeps their doubts."""
    weighted = list(parts)
    points, paths, to_date = (
        reduce(np.add, (weight * getattr(draws, field) for weight, draws in weighted))
        for field in ("points", "paths", "to_date")
    )
    doubts = tuple(doubt for _, draws in weighted for doubt in draws.doubts)
    return Draws(points, paths, to_date, {}, any(d.has_estimates for _, d in weighted), doubts)
