"""Everything that one forecast depends on, and so the key under which it is cached."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Literal

from forecasting.core.coverage import has_ended
from forecasting.core.events import Event
from forecasting.core.official import OfficialForecast
from forecasting.core.overrides import Override
from forecasting.core.phrases import FigureWarning
from forecasting.core.series import Series
from forecasting.engine.debt import DebtTerms
from forecasting.methods.auto.constants import Followed
from forecasting.methods.auto.method import Auto
from forecasting.methods.contract import Method

_MOST_MONTHS_BEHIND = 24


@dataclass(frozen=True)
class Part:
    """A line in a sum: what it is multiplied by, and whether it is nil after its last figure."""

    spec: "LineSpec"
    weight: float = 1.0
    ended: bool = False

    def until(self, month: int, told_by: int) -> "Part":
        spec = self.spec.until(self.spec.series.calendar.last_complete(month), told_by)
        return Part(spec, self.weight, has_ended(spec.series, month))


@dataclass(frozen=True)
class EconomicDrivers:
    """The economy as a line sees it. `driver` is always the baseline's.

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
class InterestPart:
    """An interest line, and its shares of the interest on the domestic and on the foreign debt."""

    part: Part
    of_domestic: float
    of_foreign: float
    follows_debt: bool


@dataclass(frozen=True)
class Financing:
    """The debt's terms, the lines of the primary balance with their signs, and the interest lines."""

    terms: DebtTerms
    primary: tuple[Part, ...]
    interest: tuple[InterestPart, ...]

    @cached_property
    def _hash(self) -> int:
        return hash((self.terms, self.primary, self.interest))

    def __hash__(self) -> int:
        return self._hash  # it holds the whole budget's specifications

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_hash"}


@dataclass(frozen=True)
class LineSpec:
    """`measures` are a scenario's events; they come on top of everything else, overrides included.

    A specification with `parts` is their sum, and its series is only their past.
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
    parts: tuple[Part, ...] = ()
    economic_drivers: EconomicDrivers | None = None
    financing: Financing | None = None  # for interest that follows the debt, and for the debt
    stock: Literal["debt", "foreign"] | None = None  # which of the financing's stocks it is
    baseline: "LineSpec | None" = None  # of a driver that a scenario changes
    warnings: tuple[FigureWarning, ...] = ()  # about how its figures were read
    is_economy: bool = False  # GDP, prices and the like
    official: tuple[OfficialForecast, ...] = ()  # for a method that blends them in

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
        parts = (part.until(month, told_by) for part in self.parts)
        return replace(
            self,
            series=series,
            method=(self.unassumed or self.method).in_the_past(),
            unassumed=None,
            events=tuple(filter(None, seen)),
            overrides=(),
            measures=(),
            warnings=(),
            financing=None,
            drivers=tuple(drivers),
            companions=tuple(s.until(s.calendar.last_complete(month)) for s in self.companions),
            economic_drivers=self.economic_drivers
            and self.economic_drivers.until(month, told_by, self.true_drivers),
            official=tuple(
                row
                for row in self.official
                if row.last_month_known(calendar.fiscal_start) <= told_by
            ),
            parts=tuple(part for part in parts if len(part.spec.series)),
        )

    def using(self, method: Method) -> "LineSpec":
        return replace(self, method=method, unassumed=None, parts=(), financing=None)

    def with_each_line(self, change: Callable[["LineSpec"], "LineSpec"]) -> "LineSpec":
        """The specification changed, or for a sum each of its lines."""
        if not self.parts:
            return change(self)
        parts = tuple(replace(part, spec=change(part.spec)) for part in self.parts)
        return replace(self, parts=parts)
