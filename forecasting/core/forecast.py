"""One line's forecast as a distribution."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from statistics import NormalDist
from typing import Literal

import numpy as np
import scipy  # its submodules load on first use

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.events import MOST_YEARS, Event
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning, say
from forecasting.core.series import Series
from forecasting.core.transforms import Transform, back, forward
from forecasting.core.words import short_number

PATHS = 4000
PastMisses = Mapping[int, tuple[float, float]]  # an error and its size, by the month of the origin
EffectCause = Literal["economy", "events", "measures", "judgement", "reconciliation", "uncertainty"]
_SKEW_LIMIT = 2  # so that no error is stretched by more than a half
Z_LIKELY = NormalDist().inv_cdf(0.9)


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


def band_edges(level: float) -> Floats:
    """The two probabilities that enclose `level` per cent."""
    if not 1 <= level <= 99.9:
        raise FiscastError(
            say(
                "A band's level must be from 1 to 99.9 per cent, not {level}.",
                level=short_number(level),
            )
        )
    return np.array([0.5 - level / 200, 0.5 + level / 200])


def standard_quantiles(probabilities: Floats, degrees: float) -> Floats:
    if np.isinf(degrees):
        return scipy.special.ndtri(probabilities)
    return scipy.special.stdtrit(degrees, probabilities)


@lru_cache(maxsize=64)
def standard_grid(degrees: float) -> Floats:
    return standard_quantiles((np.arange(PATHS) + 0.5) / PATHS, degrees)


def independent_shocks(name: str, horizon: int) -> Floats:
    """Standard normal draws, seeded by a name. A longer horizon leaves the earlier ones as they are."""
    return np.random.default_rng([zlib.crc32(name.encode()), 1]).standard_normal((horizon, PATHS)).T


def normal_draws(name: str) -> Floats:
    """The standard normal's exact quantiles, in an order seeded by a name."""
    return np.random.default_rng(zlib.crc32(name.encode())).permutation(standard_grid(np.inf))


@dataclass(frozen=True)
class Spread:
    """The errors around a baseline: Student's t with a scale for each step, and correlated.

    With a `skew`, errors toward zero shrink so as never to reach it, and the others stretch.
    With `timings`, each path takes one of its rows as the shape of the baseline.
    """

    scale: Floats
    correlation: Floats
    degrees: float = np.inf
    transform: Transform = "none"
    sides: Floats | None = None  # two rows that stretch the errors below and above the baseline
    skew: Floats | None = None  # the stretch of a small error, per unit of it
    timings: Floats | None = None
    stretch: Floats | float = 1.0  # of every error, where events scale the line
    of_the_economy: Floats | None = None  # the part of `scale` that is the economy's
    past: PastMisses = field(default_factory=dict)  # of half a year, or of a yearly figure
    past_years: PastMisses = field(default_factory=dict)

    def _around(self, centre: Floats, standard: Floats) -> Floats:
        if self.sides is not None:
            standard = standard * np.where(standard < 0, *self.sides)
        errors = standard * self.scale
        if self.skew is None:
            return back(forward(centre, self.transform) + errors * self.stretch, self.transform)
        size = np.abs(errors)
        away = size * (1 + self.skew * size / (1 + _SKEW_LIMIT * self.skew * size))
        toward = -np.abs(centre) * np.expm1(-size / np.maximum(np.abs(centre), 1e-300))
        toward = np.where(centre == 0, size, toward)
        return centre + self.stretch * np.sign(errors) * np.where(
            errors * centre >= 0, away, toward
        )

    def quantiles(self, centre: Floats, probabilities: Floats) -> Floats:
        return self._around(centre, standard_quantiles(probabilities, self.degrees)[:, None])

    def paths(self, centre: Floats, shocks: Floats, random: np.random.Generator) -> Floats:
        """Paths from independent standard normal `shocks`, one row per path.

        Each period's draws are replaced, rank for rank, by its exact quantiles, so the paths
        give the same bands as `quantiles` does.
        """
        steady = self.correlation + 1e-9 * np.eye(len(self.scale))
        draws = shocks @ np.linalg.cholesky(steady).T
        if np.isfinite(self.degrees):
            draws /= np.sqrt(random.chisquare(self.degrees, (PATHS, 1)))
        np.put_along_axis(
            draws, draws.argsort(axis=0), standard_grid(self.degrees)[:, None], axis=0
        )
        paths = self._around(centre, draws)
        if self.timings is None:
            return paths
        usual = self.timings.mean(axis=0)
        shapes = self.timings[random.permutation(PATHS) % len(self.timings)]
        return centre - usual + shapes * (1 + (paths - centre) / np.where(usual == 0, 1, usual))


@dataclass(frozen=True)
class Effect:
    """Something added to the baseline. `low` and `high` are its own 80% range."""

    label: str
    values: Floats
    low: Floats | None = None
    high: Floats | None = None
    cause: EffectCause = "events"
    event: Event | None = None

    def surprises(self, line: str) -> Floats:
        """How far the effect differs from `values` on each path."""
        if self.low is None or self.high is None:
            return np.zeros((1, 1))
        draws = normal_draws(f"{line}: {self.label}")[:, None] / Z_LIKELY
        return draws * np.where(draws < 0, self.values - self.low, self.high - self.values)


@dataclass(frozen=True)
class Forecast:
    """The periods after the end of `series`: baseline + effects = the published figure.

    The first `certain` periods have no range.
    """

    series: Series
    method: str
    baseline: Floats
    spread: Spread
    effects: tuple[Effect, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[FigureWarning, ...] = ()
    certain: int = 0

    @property
    def periods(self) -> range:
        return range(self.series.end + 1, self.series.end + 1 + len(self.baseline))

    @cached_property
    def _added(self) -> Floats:
        return sum((effect.values for effect in self.effects), np.zeros(len(self.baseline)))

    @property
    def point(self) -> Floats:
        return self.series.with_its_sign(self.baseline + self._added)

    def band(self, level: float) -> tuple[Floats, Floats]:
        edges = band_edges(level)
        low, high = self.series.with_its_sign(
            self.spread.quantiles(self.baseline, edges) + self._added
        )
        if self.spread.timings is not None or any(e.low is not None for e in self.effects):
            wider = np.quantile(self.paths(), edges, axis=0, method="hazen")
            low, high = np.minimum(low, wider[0]), np.maximum(high, wider[1])
        low[: self.certain] = high[: self.certain] = self.point[: self.certain]
        return np.minimum(low, self.point), np.maximum(high, self.point)

    def paths(self) -> Floats:
        """Seeded sample paths, one a row."""
        random = np.random.default_rng(zlib.crc32(self.series.name.encode()))
        shocks = independent_shocks(self.series.name, len(self.baseline))
        drawn = self.spread.paths(self.baseline, shocks, random) + self._added
        drawn = sum((effect.surprises(self.series.name) for effect in self.effects), drawn)
        drawn[:, : self.certain] = self.point[: self.certain]
        return self.series.with_its_sign(drawn)
