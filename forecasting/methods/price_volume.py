"""Spending at unchanged policy: last year's base times a price and a volume."""

import numpy as np
from pydantic import Field

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say
from forecasting.methods.contract import Fit, History, Method


class PriceVolume(Method):
    """A line as a product of factors. The project fills in `assumed` for the non-drivers."""

    name = "price-volume"
    title = say("Price times volume")
    when = say(
        "For spending at unchanged policy: wages by pay and staff, pensions by prices and pensioners, schools by pupils."
    )
    absorbs = ("step", "slope", "steady-state")  # the base already reflects these

    price: str | None = Field(
        None,
        title=say("Price"),
        description=say(
            "A driver such as prices, or an assumption in per cent a year such as the pay award."
        ),
    )
    volume: str | None = Field(
        None,
        title=say("Volume"),
        description=say(
            "A driver such as the number of pupils, or an assumption in per cent a year."
        ),
    )
    assumed: tuple[tuple[str, float | None], ...] = Field((), title=say("Assumed growth, % a year"))

    @property
    def factors(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.price, self.volume]))

    @property
    def driver_names(self) -> tuple[str, ...]:
        return tuple(name for name in self.factors if name not in dict(self.assumed))

    def in_the_past(self) -> "PriceVolume":
        return self.but(assumed=tuple((name, None) for name, _ in self.assumed))

    def shortest(self, season: int) -> int:
        return season

    def objection(self, history: History) -> str | None:
        if not self.factors:
            return say("It needs a price, a volume or both: a driver, or an assumption.")
        if self.transform != "none":
            return say("It takes no transform.")
        for name in self.driver_names:
            if not (history.driver(name, 0)[-history.season :] > 0).all():
                return say(
                    "It needs “{driver}” to be above zero in the line's latest year.", driver=name
                )
        return None

    def _by_drivers(self, history: History, horizon: int) -> Floats:
        index = np.ones(len(history) + horizon)
        for name in self.driver_names:
            index = index * history.driver(name, horizon)
        return index

    def _growth(self, history: History, per_unit: Floats) -> float:
        """The yearly growth factor from the assumptions.

        If any is missing, it is last year's growth in what the drivers leave unexplained.
        """
        rates = [rate for _, rate in self.assumed]
        if None not in rates:
            return float(np.prod([1 + (rate or 0) / 100 for rate in rates]))
        season = history.season
        now = per_unit[-season:].sum()
        before = per_unit[-2 * season : -season].sum()
        return float(now / before) if len(per_unit) >= 2 * season and now > 0 < before else 1.0

    def fit(self, history: History, horizon: int) -> Fit:
        count = len(history)
        index = self._by_drivers(history, horizon)
        per_unit = history.values / np.where(index[:count] > 0, index[:count], np.nan)
        years = np.arange(horizon) // history.season + 1
        base = np.resize(per_unit[-history.season :], horizon)
        return Fit(base * self._growth(history, per_unit) ** years * index[count:])
