"""Growth that is fast and kept up is inflation, and carries on."""

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.auto.constants import FAST_FROM, FAST_IN_FULL, PERSISTENCE, Persistence

_YEARS = 12
_MEMORY = 0.8  # the weight of a year before, in the level of growth and its noise
_FEWEST_FOR_A_REBOUND = 5
_SLOWEST = 0.02  # below this, noise is no longer judged against the growth itself
_CALM_ENOUGH, _TOO_NOISY = 0.5, 0.8  # the noise in inflation, over its level


def recent_mean(values: Floats, memory: float) -> float:
    weights = memory ** np.arange(len(values) - 1, -1, -1)
    return float(weights @ values / weights.sum())


def yearly_changes(totals: Floats, years: int = _YEARS) -> Floats:
    """In logarithms, over the latest unbroken run above zero."""
    recent = totals[-years - 1 :]
    recent = recent[max(np.flatnonzero(~(recent > 0)), default=-1) + 1 :]
    return np.diff(np.log(recent))


def fastness(changes: Floats) -> float:
    """From 0 to 1: how surely the growth is inflation and not a run of good years."""
    if len(changes) < 2 or changes[-1] <= FAST_FROM / 1.5:
        return 0.0
    kept_up = (np.median(changes[-5:]) + changes[-3:].min()) / 2
    kept_up = min(kept_up, 1.5 * changes[-1])
    fast = np.clip((kept_up - FAST_FROM) / (FAST_IN_FULL - FAST_FROM), 0, 1)
    level, noise = _level_and_noise(changes)
    return float(fast * np.clip((_TOO_NOISY - noise / level) / (_TOO_NOISY - _CALM_ENOUGH), 0, 1))


def _level_and_noise(changes: Floats) -> tuple[float, float]:
    level = max(abs(recent_mean(changes, _MEMORY)), _SLOWEST)
    if len(changes) < 2:
        return level, level / 2
    return level, recent_mean(np.abs(np.diff(changes)), _MEMORY)


def coming_growth(changes: Floats, years: int, rule: Persistence = PERSISTENCE) -> Floats:
    """Growth in each year ahead. The more regular it has been, the more of it is kept."""
    level, noise = _level_and_noise(changes)
    irregular = noise**2 / (noise**2 + (rule.noise_scale * level) ** 2)
    rebound = _rebound(changes)
    forgetful = (1 - irregular) * (1 - min(2 * rebound, 1))
    rate = recent_mean(changes, 1 - (1 - rule.memory) * forgetful)
    fading = (1 - rule.lost_each_year * irregular) ** np.arange(years)
    growth = rule.usual + (rate - rule.usual) * (1 - rule.lost_at_once * irregular) * fading
    growth[0] -= (1 - irregular) * rebound * (changes[-1] - rate)
    return growth


def _rebound(changes: Floats) -> float:
    """How much of a year's surprise the next has given back, as it does when the noise is in the level."""
    surprises = changes - changes.mean()
    if len(changes) < _FEWEST_FOR_A_REBOUND or not surprises @ surprises > 1e-12:
        return 0.0
    return float(
        np.clip(
            -(surprises[1:] @ surprises[:-1]) / (surprises[:-1] @ surprises[:-1] + 1e-12), 0, 0.5
        )
    )
