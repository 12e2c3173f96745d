"""A forecast as a distribution, with the explanation of its central figure."""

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
from forecasting.core.phrases import FigureWarning, say, say_as
from forecasting.core.series import Series
from forecasting.core.transforms import Transform, back, forward
from forecasting.core.words import short_number

PATHS = 4000
PastMisses = Mapping[int, tuple[float, float]]  # an error and its size, by the month of the origin
_SKEW_LIMIT = 2  # so that no error is stretched by more than a half
Z_LIKELY = NormalDist().inv_cdf(0.9)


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
    cause: Literal["event", "economy", "debt", "official", "judgement", "uncertainty"] = "event"

    def surprises(self, random: np.random.Generator) -> Floats:
        """How far the effect differs from `values` on each path."""
        if self.low is None or self.high is None:
            return np.zeros((1, 1))
        draws = random.permutation(standard_grid(np.inf))[:, None] / Z_LIKELY
        return draws * np.where(draws < 0, self.values - self.low, self.high - self.values)


@dataclass(frozen=True)
class Distribution:
    """The distribution of one figure, such as a fiscal year's total."""

    point: float
    draws: Floats = field(repr=False)
    to_date: float = 0.0

    def band(self, level: float) -> tuple[float, float]:
        low, high = np.quantile(self.draws, band_edges(level), method="hazen")
        return min(float(low), self.point), max(float(high), self.point)


@dataclass(frozen=True)
class Forecast:
    """The periods after the end of `series`: baseline + effects = the published figure.

    `bridged` is the series with estimates in its gaps, if it has any.
    """

    series: Series
    method: str
    baseline: Floats
    spread: Spread
    effects: tuple[Effect, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[FigureWarning, ...] = ()
    bridged: Series | None = None

    @property
    def periods(self) -> range:
        return range(self.series.end + 1, self.series.end + 1 + len(self.baseline))

    @cached_property
    def _added(self) -> Floats:
        return sum((effect.values for effect in self.effects), np.zeros(len(self.baseline)))

    def _floored(self, values: Floats) -> Floats:
        return self.series.with_its_sign(values)

    @property
    def point(self) -> Floats:
        return self._floored(self.baseline + self._added)

    @property
    def judgement(self) -> Floats | None:
        """What overrides add to the model's figures, if there are any."""
        shifts = [effect.values for effect in self.effects if effect.cause == "judgement"]
        return np.sum(shifts, axis=0) if shifts else None

    def years_without_judgement(self) -> dict[int, float]:
        """What the fiscal years would come to with no overrides."""
        shift = 0 if self.judgement is None else self.judgement
        years = (self.bridged or self.series).extended(self.point - shift).by_year()
        return {year: years.at(year) for year in self.by_year()}

    def explanation(self) -> list[tuple[str, Floats]]:
        """Named parts that add up to `point`."""
        parts = [
            (say_as("the forecast before events and judgement", "Baseline"), self.baseline),
            *((e.label, e.values) for e in self.effects if e.cause != "uncertainty"),
        ]
        lifted = self.point - (self.baseline + self._added)
        return [*parts, (say("Held at zero"), lifted)] if lifted.any() else parts

    def band(self, level: float) -> tuple[Floats, Floats]:
        edges = band_edges(level)
        low, high = self._floored(self.spread.quantiles(self.baseline, edges) + self._added)
        if self.spread.timings is not None or any(e.low is not None for e in self.effects):
            wider = np.quantile(self.paths(), edges, axis=0, method="hazen")
            low, high = np.minimum(low, wider[0]), np.maximum(high, wider[1])
        return np.minimum(low, self.point), np.maximum(high, self.point)

    def paths(self) -> Floats:
        """Seeded sample paths, one a row."""
        random = np.random.default_rng(zlib.crc32(self.series.name.encode()))
        shocks = independent_shocks(self.series.name, len(self.baseline))
        drawn = self.spread.paths(self.baseline, shocks, random) + self._added
        return self._floored(sum((effect.surprises(random) for effect in self.effects), drawn))

    def by_year(self) -> dict[int, Distribution]:
        """Each fiscal year that outturns and forecast together cover in full."""
        series = self.bridged or self.series
        calendar = series.calendar
        point = self.point
        paths = self.paths()
        years = {}
        first = calendar.fiscal_year(self.periods[0])
        for year in range(first, calendar.fiscal_year(self.periods.stop)):
            periods = calendar.periods_of(year)
            past = series.over(range(periods.start, self.periods.start))
            if np.isnan(past).any():
                continue
            ahead = slice(max(periods.start - self.periods.start, 0), periods.stop - series.end - 1)
            central = series.combine(np.concatenate([past, point[ahead]]))
            draws = series.combine(np.hstack([np.tile(past, (PATHS, 1)), paths[:, ahead]]))
            to_date = float(series.combine(past)) if len(past) else 0.0
            years[year] = Distribution(float(central), draws, to_date)
        return years


@dataclass(frozen=True, kw_only=True)
class SumForecast(Forecast):
    """A parent's forecast: its lines' paths added up, by period and by fiscal year."""

    draws: Floats
    years: dict[int, Distribution]

    @property
    def nbytes(self) -> int:
        return self.draws.nbytes

    def _floored(self, values: Floats) -> Floats:
        return values  # each line has its own floor

    def band(self, level: float) -> tuple[Floats, Floats]:
        low, high = np.quantile(self.draws, band_edges(level), axis=0, method="hazen")
        return np.minimum(low, self.point), np.maximum(high, self.point)

    def paths(self) -> Floats:
        return self.draws

    def by_year(self) -> dict[int, Distribution]:
        return self.years
