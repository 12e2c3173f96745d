"""A forecast that somebody published, to be set against the outturn."""

import calendar as gregorian
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Self

from pydantic import model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.validated import Record


class OfficialForecast(Record):
    """One figure for one period.

    `made` is a day, or a month whose end is meant. `later_measures` is the effect of policy
    decided after the forecast.
    """

    series: str
    period: str
    value: float
    made: str | None = None
    forecaster: str = "official"
    later_measures: float | None = None
    low: float | None = None  # with `high`, the likely range of a frozen forecast
    high: float | None = None

    @model_validator(mode="after")
    def _has_valid_dates(self) -> Self:
        parse_code(self.period)
        pattern = r"[0-9]{4}-(0[1-9]|1[0-2])(-(0[1-9]|[12][0-9]|3[01]))?"
        if self.made is not None and not re.fullmatch(pattern, self.made):
            raise FiscastError(f"“{self.made}” is not a date. Write it as 2024-03 or 2024-03-15.")
        return self

    @property
    def key(self) -> tuple[str, str, str | None, str]:
        return self.series, self.period, self.made, self.forecaster

    def target(self, fiscal_start: int) -> tuple[Calendar, int]:
        per_year, period = parse_code(self.period)
        return Calendar(per_year, fiscal_start), period

    def year(self, fiscal_start: int) -> int:
        calendar, period = self.target(fiscal_start)
        return calendar.fiscal_year(period)

    def month_made(self, fiscal_start: int) -> int:
        """The month of the forecast; without a date, the last one before its year began."""
        if self.made is None:
            return Calendar(1, fiscal_start).first_month(self.year(fiscal_start)) - 1
        return parse_code(self.made[:7])[1]

    def last_month_known(self, fiscal_start: int) -> int:
        """The latest month that was over when the forecast was made."""
        month, day = self.month_made(fiscal_start), (self.made or "")[8:]
        unfinished = bool(day) and int(day) < gregorian.monthrange(month // 12, month % 12 + 1)[1]
        return month - unfinished

    def years_ahead(self, fiscal_start: int) -> int:
        made_in = Calendar(1, fiscal_start).containing(self.month_made(fiscal_start))
        return self.year(fiscal_start) - made_in


def yearly_from_profiles(
    rows: Iterable[OfficialForecast], fiscal_start: int
) -> list[OfficialForecast]:
    """Monthly or quarterly profiles of a flow summed to fiscal years; part years are dropped."""
    profiles = defaultdict(list)
    for row in rows:
        per_year = row.target(fiscal_start)[0].per_year
        if per_year > 1:
            profiles[row.series, row.forecaster, row.made, row.year(fiscal_start), per_year].append(
                row
            )
    return [
        OfficialForecast(
            series=series,
            forecaster=forecaster,
            made=made,
            period=str(year),
            value=sum(part.value for part in parts),
            later_measures=sum(part.later_measures or 0 for part in parts) or None,
        )
        for (series, forecaster, made, year, per_year), parts in profiles.items()
        if len(parts) == per_year
    ]


def latest_figures(rows: Iterable[OfficialForecast], calendar: Calendar) -> dict[int, float]:
    """The most recent forecast of each period of the calendar, in order of period."""
    start, given = calendar.fiscal_start, list(rows)
    if calendar.per_year == 1:
        given = yearly_from_profiles(given, start) + given
    ordered = sorted(given, key=lambda row: (row.month_made(start), row.made or ""))
    found = {row.target(start)[1]: row.value for row in ordered if row.target(start)[0] == calendar}
    return dict(sorted(found.items()))


def original_budgets(
    rows: Iterable[OfficialForecast], fiscal_start: int
) -> dict[str, dict[int, float]]:
    """By series and fiscal year: the last forecast made before the year began, or else the first after."""
    given = list(rows)
    yearly = yearly_from_profiles(given, fiscal_start) + [
        row for row in given if len(row.period) == 4
    ]

    def preference(row: OfficialForecast) -> tuple[bool, int]:
        before = row.years_ahead(fiscal_start) > 0
        return before, row.month_made(fiscal_start) * (1 if before else -1)

    found: dict[str, dict[int, float]] = defaultdict(dict)
    for row in sorted(yearly, key=preference):
        found[row.series][int(row.period)] = row.value
    return dict(found)
