"""How often planted events are found, and how often clean series raise a suggestion."""

import numpy as np

from forecasting.analysis.diagnosis.suggestions import suggestions
from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.event_search import Suggestion
from forecasting.methods.rules import THRESHOLD

RUNS = 300
SIZE = 5  # of a planted event, in standard deviations of the shocks


def made_up(season: int, logs: bool, random: np.random.Generator) -> tuple[Floats, float]:
    """A random walk or an airline process, of random length, and its shocks' standard deviation."""
    if logs:
        growth = random.uniform(0, 0.12)
        sigma = random.uniform(0.01, 0.04)
        return np.cumsum(random.normal(growth, sigma, random.integers(8, 30))), sigma
    if season == 1:
        return 100 + np.cumsum(random.normal(3, 3.5, random.integers(10, 21))), 3.5
    length = int(random.integers(6, 16) if season == 12 else random.integers(10, 21)) * season
    shocks = random.normal(0, 4, length + season + 1)
    plain = shocks[1:] - random.uniform(0.4, 0.9) * shocks[:-1]
    changes = plain[season:] - random.uniform(0.5, 0.9) * plain[:-season]
    wander = changes.reshape(-1, season).cumsum(axis=0).ravel().cumsum()
    return 500 + 0.5 * np.arange(length) + np.resize(
        random.normal(0, 30, season), length
    ) + wander, 4


def suggested_for(values: Floats, season: int, logs: bool) -> list[Suggestion]:
    values = np.exp(values) if logs else values
    return suggestions(Series("Made up", Calendar(season), 0, values), (), THRESHOLD)


def main() -> None:
    print("| Series | Found at the right period | And of the right kind | False per clean series |")
    print("|---|---|---|---|")
    for season, logs in ((12, False), (4, False), (1, False), (1, True)):
        random = np.random.default_rng(season)
        hits = 0
        kinds = 0
        false = 0
        for run in range(RUNS):
            values, sigma = made_up(season, logs, random)
            false += len(suggested_for(values, season, logs))
            at = int(random.integers(season + 2, len(values) - 2))
            since = np.arange(len(values)) - at
            shapes = {
                "one-off": since == 0,
                "step": since >= 0,
                "fading": (since >= 0) * 0.7 ** np.abs(since),
            }
            kind = list(shapes)[run % (3 if season > 1 else 2)]
            planted = values + random.choice([-SIZE, SIZE]) * sigma * shapes[kind]
            here = [s for s in suggested_for(planted, season, logs) if at in (s.period, s.end)]
            hits += bool(here)
            kinds += any(s.kind == kind for s in here)
        name = Calendar(season).frequency
        if logs:
            name += ", compound growth"
        print(f"| {name} | {hits / RUNS:.0%} | {kinds / RUNS:.0%} | {false / RUNS:.2f} |")


if __name__ == "__main__":
    main()
