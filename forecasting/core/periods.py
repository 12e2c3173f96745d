"""Periods and fiscal years.

A period is a whole number that counts years, quarters or months from year 0, so that the next
period is always one more. A yearly period is the calendar year in which the fiscal year ends.
"""

import re
from dataclasses import dataclass

from forecasting.core.errors import FiscastError

MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
FREQUENCIES = {1: "yearly", 4: "quarterly", 12: "monthly"}
_NOUNS = {1: "year", 4: "quarter", 12: "month"}
_CODE = re.compile(r"([0-9]{4})(?:-Q([1-4])|-(0[1-9]|1[0-2]))?")


def parse_code(code: str) -> tuple[int, int]:
    """Periods per year and the period itself, from `2024`, `2024-Q3` or `2024-07`."""
    match = _CODE.fullmatch(code)
    if not match:
        raise FiscastError(f"“{code}” is not a period. Write it as 2024, 2024-Q3 or 2024-07.")
    year, quarter, month = match.groups()
    if quarter:
        return 4, int(year) * 4 + int(quarter) - 1
    if month:
        return 12, int(year) * 12 + int(month) - 1
    return 1, int(year)


@dataclass(frozen=True)
class Calendar:
    """How a series counts time: 1, 4 or 12 periods a year, and the fiscal year's first month.

    Where the fiscal year starts inside a calendar quarter, quarters are the fiscal year's own,
    each named after the calendar quarter in which it begins.
    """

    per_year: int
    fiscal_start: int = 1

    def __post_init__(self) -> None:
        if self.per_year not in FREQUENCIES:
            raise FiscastError("A series must be yearly, quarterly or monthly.")
        if not 1 <= self.fiscal_start <= 12:
            raise FiscastError("The fiscal year must start in a month from 1 to 12.")

    @property
    def frequency(self) -> str:
        return FREQUENCIES[self.per_year]

    @property
    def noun(self) -> str:
        return _NOUNS[self.per_year]

    @property
    def yearly(self) -> "Calendar":
        return Calendar(1, self.fiscal_start)

    @property
    def months(self) -> int:
        return 12 // self.per_year

    @property
    def _offset(self) -> int:
        offset = (self.fiscal_start - 1) % self.months
        return offset - 12 if self.per_year == 1 and offset else offset

    def first_month(self, period: int) -> int:
        return period * self.months + self._offset

    def last_month(self, period: int) -> int:
        return self.first_month(period + 1) - 1

    def containing(self, month: int) -> int:
        return (month - self._offset) // self.months

    def last_complete(self, month: int) -> int:
        """The latest period that is over by the end of `month`."""
        return self.containing(month + 1) - 1

    def fiscal_year(self, period: int) -> int:
        return self.yearly.containing(self.first_month(period))

    def periods_of(self, year: int) -> range:
        first = self.containing(self.yearly.first_month(year))
        return range(first, first + self.per_year)

    def within(self, wider: "Calendar", periods: range) -> range:
        """This calendar's periods that make up `periods` of a wider one."""
        return range(
            *(self.containing(wider.first_month(p)) for p in (periods.start, periods.stop))
        )

    def position(self, period: int) -> int:
        """The place of a period in its fiscal year, from 0."""
        return period - self.periods_of(self.fiscal_year(period))[0]

    def code(self, period: int) -> str:
        year, part = divmod(period, self.per_year)
        if self.per_year == 1:
            return str(year)
        return f"{year}-Q{part + 1}" if self.per_year == 4 else f"{year}-{part + 1:02d}"

    def label(self, period: int) -> str:
        """The period as a budget office writes it: `2023/24`, `2024 Q3` or `Jul 2024`."""
        year, part = divmod(period, self.per_year)
        if self.per_year == 1:
            return str(year) if self.fiscal_start == 1 else f"{year - 1}/{year % 100:02d}"
        return f"{year} Q{part + 1}" if self.per_year == 4 else f"{MONTH_NAMES[part][:3]} {year}"

    def part_name(self, period: int) -> str:
        """The month or quarter without its year."""
        part = period % self.per_year
        return MONTH_NAMES[part][:3] if self.per_year == 12 else f"Q{part + 1}"

    def locate(self, code: str) -> int:
        """The period that a code names, or the one that contains a shorter period."""
        per_year, period = parse_code(code)
        if per_year < self.per_year:
            raise FiscastError(
                f"{code} is a {_NOUNS[per_year]}, but the series is {self.frequency}. "
                f"Name the {self.noun}, as in {self.code(2024 * self.per_year)}."
            )
        return self.containing(Calendar(per_year, self.fiscal_start).first_month(period))

    def count(self, number: int) -> str:
        return f"{number} {self.noun}{'' if number == 1 else 's'}"


MONTHLY = Calendar(12)
