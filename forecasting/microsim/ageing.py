"""How much larger each column of the records is in a later year."""

from collections.abc import Mapping

import numpy as np

from forecasting.microsim.setup import Microsim

# The growth of nominal GDP on the year before, in per cent, by fiscal year.
GdpGrowth = Mapping[int, float]


def own_rates(setup: Microsim) -> dict[str, float]:
    rates = {each.column: each.growth for each in setup.growths}
    return rates | {i.column: i.growth for i in setup.incomes if i.growth is not None}


def money_columns(setup: Microsim) -> set[str]:
    named = setup.baseline.named("column", "on") | setup.reform.named("column", "on")
    return named | set(setup.sources) | ({setup.spending} if setup.spending else set())


def count_columns(setup: Microsim) -> set[str]:
    """The columns that a law only multiplies an amount by, such as children or litres."""
    return (setup.baseline.named("per") | setup.reform.named("per")) - money_columns(setup)


def economy_factor(economy: GdpGrowth, year: int, ahead: int) -> float:
    """GDP `ahead` years on, over GDP in `year`. A year without a rate takes the nearest one's."""
    nearest = (
        min(economy, key=lambda known: abs(known - later))
        for later in range(year + 1, year + ahead + 1)
    )
    return float(np.prod([1 + economy[known] / 100 for known in nearest]))
