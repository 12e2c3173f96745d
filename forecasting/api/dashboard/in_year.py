"""The year in progress, and replays of past ones. Not promised."""

from dataclasses import dataclass

import pandas as pd

from forecasting.analysis.monitor import replay
from forecasting.analysis.monitor.year_so_far import Monitor, Position, monitor, months_seen
from forecasting.api.base import Base, document_in
from forecasting.core.errors import message_of
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.batch import Progress
from forecasting.engine.year_end import Approach, YearEnd


def periods_seen(project: Base) -> tuple[Calendar, range]:
    """The periods as of which the year can be looked at."""
    return months_seen(document_in(project))


@dataclass(frozen=True)
class YearSoFar:
    calendar: Calendar
    monitor: Monitor
    positions: dict[str, Position]
    failed: dict[str, str]

    @classmethod
    def of(
        cls,
        project: Base,
        as_of: int,
        approach: Approach,
        against_budget: bool,
        progress: Progress | None = None,
    ) -> "YearSoFar":
        """Against the approved budget, or else the latest official forecast."""
        calendar = periods_seen(project)[0]
        year = monitor(document_in(project), calendar.last_month(as_of), progress=progress)
        return cls(calendar, year, *year.positions(approach, against_budget))

    @property
    def names(self) -> list[str]:
        """The totals, the other parents, then the lines."""
        structure = self.monitor.structure
        parents = dict.fromkeys([*structure.totals, *structure.members] if structure else [])
        return [*(name for name in parents if name not in self.monitor.specs), *self.monitor.specs]

    def outturns(self, name: str) -> Series:
        return replay.outturns_of(self.monitor.project, name)

    def blend(self, name: str) -> YearEnd | str:
        """A line's year-end with the two models behind it, or else why it has none."""
        line = self.monitor.lines[name]
        if not isinstance(line, YearEnd):
            return message_of(line)
        return line if line.models else line.reason

    def complete_years(self, name: str) -> list[int]:
        return replay.complete_years(self.monitor.project, name)

    def replayed(self, name: str, year: int, progress: Progress | None = None) -> pd.DataFrame:
        return replay.replay(self.monitor.project, name, [year], 1, progress)

    def past_errors(
        self, name: str, years: list[int], every_period: bool, progress: Progress | None = None
    ) -> pd.DataFrame:
        """From each period of those years, or from each quarter."""
        document = self.monitor.project
        step = 1 if every_period else self.calendar.per_year // 4
        replayed = replay.replay(document, name, years, step, progress)
        return replay.past_errors(document, name, replayed)
