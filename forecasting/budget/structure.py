"""Which lines make up each total, and when a line counts as nil."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.project.document import Document, Line

REVENUE, EXPENDITURE, BALANCE = "Total revenue", "Total expenditure", "Balance"
TOTALS = {"revenue": REVENUE, "expenditure": EXPENDITURE}


@dataclass(frozen=True)
class Structure:
    """The counted lines, on the calendar that all of them can share."""

    lines: tuple[Line, ...]
    calendar: Calendar
    unit: str
    first_month: int
    last_month: int

    @cached_property
    def members(self) -> dict[str, dict[str, int]]:
        """For each total, its lines with their signs."""
        found: dict[str, dict[str, int]] = {}
        for side, total in TOTALS.items():
            if names := [line.name for line in self.lines if line.side == side]:
                found[total] = dict.fromkeys(names, 1)
        if len(found) == 2:
            found[BALANCE] = found[REVENUE] | dict.fromkeys(found[EXPENDITURE], -1)
        return found

    @property
    def first_open_year(self) -> int:
        """The first fiscal year that some running line has not completed."""
        running = [line.series for line in self.lines if not self.has_ended(line.series)]
        return min(series.calendar.fiscal_year(series.end + 1) for series in running)

    def has_ended(self, series: Series) -> bool:
        """A line is discontinued once it has had no figure for a year; until then it is only late."""
        return series.calendar.last_month(series.end) <= self.last_month - 12

    def filled(self, series: Series) -> Series:
        """The line over the whole budget's span: nil before it starts, once it has ended, and through
        whole fiscal years without a figure. A gap inside a year stays a gap."""
        own = series.calendar
        first = own.periods_of(own.yearly.containing(self.first_month))[0]
        last = own.last_complete(self.last_month) if self.has_ended(series) else series.end
        periods = range(first, last + 1)
        values = series.over(periods)
        values[: series.start - first] = values[series.end + 1 - first :] = 0
        for at in range(0, len(values) - own.per_year + 1, own.per_year):
            if np.isnan(values[at : at + own.per_year]).all():
                values[at : at + own.per_year] = 0
        return replace(series, start=first, values=values).since(own.containing(self.first_month))

    @cached_property
    def outturns(self) -> dict[str, Series]:
        """Each line and total on the shared calendar. A total with a missing part has no figure."""
        calendar = self.calendar
        periods = range(
            calendar.containing(self.first_month), calendar.last_complete(self.last_month) + 1
        )
        figures = {
            line.name: self.filled(line.series).coarsened(calendar.per_year).over(periods)
            for line in self.lines
        }
        figures |= {
            total: sum(
                (sign * figures[name] for name, sign in signs.items()), np.zeros(len(periods))
            )
            for total, signs in self.members.items()
        }
        recorded = [line.series.coarsened(calendar.per_year).over(periods) for line in self.lines]
        for total in self.members:  # a period with no figure at all is unknown, not nil
            figures[total][np.isnan(recorded).all(axis=0)] = np.nan
        return {
            name: Series(name, calendar, periods.start, values, self.unit)
            for name, values in figures.items()
        }


def counted_lines(lines: Iterable[Line]) -> list[Line]:
    reserved = (*TOTALS.values(), BALANCE)
    return [
        line
        for line in lines
        if line.side in TOTALS
        and line.counted
        and line.nature == "flow"
        and line.name not in reserved
    ]


def structure_of(project: Document) -> Structure:
    return structure_from(counted_lines(project.lines))


def structure_from(lines: list[Line]) -> Structure:
    if not lines:
        raise FiscastError(
            "Totals need lines that are marked as revenue or expenditure. Mark them on the Data page, "
            "or give the file a “side” column (--side)."
        )
    for fact, name in (("unit", "units"), ("fiscal_start", "fiscal years")):
        kinds = {getattr(line, fact): line.name for line in lines if getattr(line, fact)}
        if len(kinds) > 1:
            one, other = list(kinds.values())[:2]
            raise FiscastError(
                f"“{one}” and “{other}” have different {name}, so they cannot be added. Correct one."
            )
    series = [line.series for line in lines]
    return Structure(
        tuple(lines),
        Calendar(min(item.calendar.per_year for item in series), lines[0].fiscal_start),
        max(line.unit for line in lines),
        min(item.calendar.first_month(item.start) for item in series),
        max(item.calendar.last_month(item.end) for item in series),
    )
