"""Everything that one line's forecast depends on, and so the key under which it is cached."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal

from forecasting.core.events import Event
from forecasting.core.official import OfficialForecast
from forecasting.core.overrides import Override
from forecasting.core.phrases import FigureWarning
from forecasting.core.series import Series
from forecasting.methods.auto.constants import Followed
from forecasting.methods.auto.method import Auto
from forecasting.methods.contract import Method
from forecasting.methods.sum import SumOfLines

_MOST_MONTHS_BEHIND = 24

# How the year in progress is forecast: by adding up its months, by the yearly model that the
# months imply, or by the blend of the two that did best in past years.
Approach = Literal["cumulation", "aggregation", "recommended"]


@dataclass(frozen=True)
class EconomicDrivers:
    """What an automatic forecast follows: GDP, prices or the budget. `driver` is the baseline's.

    By fiscal year: `balance` is the logarithm of revenue over expenditure, and `shock` is a
    scenario's economy over the baseline's.
    """

    followed: Followed
    driver: "LineSpec"
    balance: Series | None = None
    shock: Series | None = None
    has_many_lines: bool = False  # for the budget as a whole

    def is_current_for(self, line: Series) -> bool:
        """A driver that stopped years ago, and has no outlook, says nothing of the line's future."""
        series = self.driver.series
        behind = line.calendar.last_month(line.end) - series.calendar.last_month(series.end)
        return behind <= _MOST_MONTHS_BEHIND or bool(self.driver.overrides)

    def until(self, month: int, told_by: int, true_driver: bool) -> "EconomicDrivers | None":
        series = self.driver.series
        last = series.calendar.last_complete(month)
        if true_driver and self.followed != "budget":
            last = series.end
        driver = self.driver.until(last, max(told_by, series.calendar.last_month(last)))
        balance = self.balance and self.balance.until(self.balance.calendar.last_complete(month))
        then = replace(self, driver=driver, balance=balance, shock=None)
        return then if len(driver.series) else None


@dataclass(frozen=True)
class LineSpec:
    """One line's figures, method and plans.

    `measures` are a scenario's events, and come on top of the overrides. `held` are figures for
    the first periods ahead, which a printed total already includes.
    """

    series: Series
    method: Method = field(default_factory=Auto)
    events: tuple[Event, ...] = ()
    current_only: bool = False
    overrides: tuple[Override, ...] = ()
    measures: tuple[Event, ...] = ()
    drivers: tuple["LineSpec", ...] = ()
    companions: tuple[Series, ...] = ()
    true_drivers: bool = False
    unassumed: Method | None = None  # the method before today's assumptions changed it
    economic_drivers: EconomicDrivers | None = None
    baseline: "LineSpec | None" = None  # of a driver that a scenario changes
    warnings: tuple[FigureWarning, ...] = ()  # about how its figures were read
    is_economy: bool = False  # GDP, prices and the like
    official: tuple[OfficialForecast, ...] = ()  # for a method that blends them in
    approach: Approach = "cumulation"
    held: tuple[float, ...] = ()
    is_held_exactly: bool = False  # no other line shares what the printed total leaves

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(getattr(self, each.name) for each in fields(self)))

    def __hash__(self) -> int:
        return self._hash  # every look-up of a result needs it

    def __getstate__(self) -> dict[str, object]:
        """Another process gives text other hashes."""
        return {name: value for name, value in vars(self).items() if name != "_hash"}

    def until(self, origin: int, told_by: int | None = None) -> "LineSpec":
        """The specification as it stood when `origin` was the latest period. Nothing later survives.

        Events count once they were announced: by the month `told_by`, or else by the origin's end.
        """
        calendar = self.series.calendar
        month = calendar.last_month(origin)
        told_by = month if told_by is None else told_by
        series = self.series.until(origin).trimmed()
        seen = (event.as_known(calendar, series.end, told_by) for event in self.events)
        drivers = []
        for driver in (each.baseline or each for each in self.drivers):
            own = driver.series
            last = own.end if self.true_drivers else own.calendar.last_complete(month)
            drivers.append(driver.until(last, max(told_by, own.calendar.last_month(last))))
        return replace(
            self,
            series=series,
            method=(self.unassumed or self.method).in_the_past(),
            unassumed=None,
            events=tuple(filter(None, seen)),
            overrides=(),
            measures=(),
            warnings=(),
            held=(),
            approach="cumulation",
            drivers=tuple(drivers),
            companions=tuple(s.until(s.calendar.last_complete(month)) for s in self.companions),
            economic_drivers=self.economic_drivers
            and self.economic_drivers.until(month, told_by, self.true_drivers),
            official=tuple(
                row
                for row in self.official
                if row.last_month_known(calendar.fiscal_start) <= told_by
            ),
        )

    def using(self, method: Method) -> "LineSpec":
        """With another method. Only the automatic one is blended in the year in progress."""
        series = self.series
        blends = type(method) is Auto and series.nature == "flow" and series.side != "driver"
        approach: Approach = "recommended" if blends else "cumulation"
        return replace(self, method=method, unassumed=None, approach=approach)

    @property
    def lines(self) -> tuple["LineSpec", ...]:
        """The lines under a total, or else the line itself."""
        return self.drivers if isinstance(self.method, SumOfLines) else (self,)
