"""Where the fiscal year will end, as seen from any month or quarter of it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.budget.structure import EXPENDITURE, Structure, counted_lines, structure_from
from forecasting.budget.totals import add_up
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Outlook
from forecasting.core.official import OfficialForecast, latest_figures, original_budgets
from forecasting.core.periods import MONTHLY, Calendar, parse_code
from forecasting.core.series import Series
from forecasting.engine.batch import Progress, each
from forecasting.engine.joint import Draws
from forecasting.engine.prepare import prepare
from forecasting.engine.task import Task
from forecasting.methods.auto.robust import whole_years
from forecasting.monitor.year_end import Approach, YearEnd, year_end
from forecasting.project.document import Document, Line
from forecasting.project.tasks import task_for


def monitored(project: Document) -> list[Line]:
    lines = [line for line in project.lines if line.side != "driver" and line.nature == "flow"]
    if all(line.series.calendar.per_year == 1 for line in lines):
        raise FiscastError("The in-year monitor needs monthly or quarterly figures.")
    return lines


def months_seen(project: Document) -> tuple[Calendar, range]:
    """The finest calendar of the project, and the periods for which it has figures."""
    series = [line.series for line in monitored(project)]
    calendar = max((item.calendar for item in series), key=lambda calendar: calendar.per_year)
    alike = [item for item in series if item.calendar.per_year == calendar.per_year]
    return calendar, range(min(item.start for item in alike), max(item.end for item in alike) + 1)


def month_of(project: Document, code: str | None) -> int:
    """The last month of the period named; without one, of the latest figure."""
    calendar, periods = months_seen(project)
    if code is None:
        return calendar.last_month(periods[-1])
    per_year, period = parse_code(code)
    month = Calendar(per_year, calendar.fiscal_start).last_month(period)
    if calendar.last_complete(month) not in periods:
        span = f"{calendar.code(periods[0])} to {calendar.code(periods[-1])}"
        raise FiscastError(
            f"There are no figures for {code}. Choose a {calendar.noun} from {span}."
        )
    return month


def _task_at(task: Task, month: int) -> Task:
    """Looking back, a tag that had begun keeps its end, so that a delay is still a delay."""
    calendar = task.series.calendar
    origin = calendar.last_complete(month)
    if origin >= task.series.end:
        return task
    then = task.until(origin)
    begun = [e for e in task.events if e.onset(calendar) <= then.series.end]
    told = [
        e
        for e in task.events
        if e.known and e.amount is not None and e.announced(calendar) <= month
    ]
    return replace(then, events=tuple(dict.fromkeys(begun + told)))


def _usual_shares(task: Task) -> Floats:
    """The share of the year that had come in by each of its periods in the last five years."""
    history = prepare(task.series, task.events).history
    complete = history.values[
        : len(history) - (task.series.calendar.position(task.series.end) + 1) % history.season
    ]
    years = whole_years(complete, history.season)[-5:]
    steady = years[years.sum(axis=1) > 0.5 * np.abs(years).sum(axis=1)]
    done = np.arange(1, history.season + 1)
    if not len(steady):
        return done / history.season
    return np.median([steady[:, :n].sum(axis=1) / steady.sum(axis=1) for n in done], axis=1)


@dataclass(frozen=True)
class Position:
    """One line or total against its budget, which is NaN if there is none."""

    name: str
    outlook: Outlook
    budget: float
    profile: float  # the part of the budget that was due by now
    sign: int  # +1 where more is better

    @property
    def at_stake(self) -> float:
        """Positive when the year is forecast to end on the wrong side of the budget."""
        return self.sign * (self.budget - self.outlook.point)

    @property
    def chance_of_missing(self) -> float:
        missed = self.sign * (self.budget - self.outlook.draws) > 1e-9 * abs(self.budget)
        return float(missed.mean()) if self.budget == self.budget else np.nan


@dataclass(frozen=True)
class Monitor:
    project: Document
    month: int
    year: int
    tasks: dict[str, Task]
    lines: dict[str, YearEnd | FiscastError]
    structure: Structure | None

    @property
    def is_mid_year(self) -> bool:
        return self.month < months_seen(self.project)[0].yearly.last_month(self.year)

    def results(self, approach: Approach) -> tuple[dict[str, Draws], dict[str, str]]:
        """Lines and totals by one approach, and the reason for each that it cannot give."""
        lines = {
            name: found.approaches.get(approach) or FiscastError(found.reason)
            if isinstance(found, YearEnd)
            else found
            for name, found in self.lines.items()
        }
        if self.structure is None:
            failed = {
                name: str(found) for name, found in lines.items() if isinstance(found, FiscastError)
            }
            return {
                name: found for name, found in lines.items() if isinstance(found, Draws)
            }, failed
        budget = add_up(
            self.structure, self.structure.calendar.yearly, range(self.year, self.year + 1), lines
        )
        return budget.figures, budget.failed

    @cached_property
    def _rows(self) -> dict[str, list[OfficialForecast]]:
        start, grouped = (
            next(iter(self.tasks.values())).series.calendar.fiscal_start,
            defaultdict(list),
        )
        for row in self.project.official:
            if row.year(start) == self.year and row.month_made(start) <= self.month:
                grouped[row.series].append(row)
        return dict(grouped)

    def _with_totals(self, figures: dict[str, float]) -> dict[str, float]:
        """A total that is not given is the sum of its lines', if every running line has one."""
        if self.structure is None:
            return figures
        series = (task.series for task in self.tasks.values())
        running = {
            s.name
            for s in series
            if s.values[-s.calendar.per_year :].any() and not self.structure.has_ended(s)
        }
        for total, signs in self.structure.members.items():
            active = {
                name: sign for name, sign in signs.items() if name in figures or name in running
            }
            if total not in figures and active and all(name in figures for name in active):
                figures[total] = sum(sign * figures[name] for name, sign in active.items())
        return figures

    def budgets(self, original: bool = False) -> dict[str, float]:
        """The year's official figures: the original budget, or the latest made by now."""
        calendar, found = next(iter(self.tasks.values())).series.calendar.yearly, dict[str, float]()
        for name, rows in self._rows.items():
            years = (
                original_budgets(rows, calendar.fiscal_start).get(name, {})
                if original
                else latest_figures(rows, calendar)
            )
            found |= {name: years[self.year]} if self.year in years else {}
        return self._with_totals(found)

    def profile(self, name: str, budget: float) -> Series:
        """The budget accumulated through the year: as given, or by past seasonality; delays are moved."""
        task = self.tasks[name]
        calendar, periods = task.series.calendar, task.series.calendar.periods_of(self.year)
        given = latest_figures(self._rows.get(name, ()), calendar)
        if all(period in given for period in periods) and sum(given[p] for p in periods) != 0:
            due = (
                np.cumsum([given[period] for period in periods])
                * budget
                / sum(given[p] for p in periods)
            )
        else:
            due = budget * _usual_shares(task)
        for impact in prepare(task.series, task.events).impacts:
            moved = impact.event.shape(calendar, periods)
            if impact.event.kind == "delay" and not impact.event.percent and not moved.sum():
                due += impact.amount * moved.cumsum()
        return Series(name, calendar, periods.start, due)

    def positions(
        self, approach: Approach, original: bool
    ) -> tuple[dict[str, Position], dict[str, str]]:
        (figures, failed), budgets, due = self.results(approach), self.budgets(original), {}
        for name in (name for name in self.tasks if name in budgets and name in figures):
            profile = self.profile(name, budgets[name])
            due[name] = float(
                np.nan_to_num(profile.at(min(self.tasks[name].series.end, profile.end)))
            )
        due = self._with_totals(due)
        spending = {line.name for line in self.project.lines if line.side == "expenditure"} | {
            EXPENDITURE
        }
        return {
            name: Position(
                name,
                draws.outlook(0),
                budgets.get(name, np.nan),
                due.get(name, np.nan),
                -1 if name in spending else 1,
            )
            for name, draws in figures.items()
        }, failed


def monitor(
    project: Document,
    month: int,
    only: Iterable[str] | None = None,
    progress: Progress | None = None,
) -> Monitor:
    """Nothing dated after `month` is used, not even the fact that a line later started or ended."""
    year, wanted = (
        months_seen(project)[0].yearly.containing(month),
        None if only is None else set(only),
    )
    lines = [line for line in monitored(project) if wanted is None or line.name in wanted]
    tasks = {line.name: _task_at(task_for(project, line.name), month) for line in lines}
    tasks = {name: task for name, task in tasks.items() if len(task.series)}
    if not tasks:
        raise FiscastError("There were no figures yet at that date. Choose a later one.")
    then = [
        line.but(**Line.figures_of(tasks[line.name].series)) for line in lines if line.name in tasks
    ]
    counted = counted_lines(then)
    structure = replace(structure_from(counted), last_month=month) if counted else None
    clock = Structure(
        (),
        MONTHLY,
        "",
        min(t.series.calendar.first_month(t.series.start) for t in tasks.values()),
        month,
    )
    jobs = [
        (task, clock.filled(task.series), clock.has_ended(task.series), year)
        for task in tasks.values()
    ]
    return Monitor(
        project,
        month,
        year,
        tasks,
        dict(zip(tasks, each(year_end, jobs, progress), strict=True)),
        structure,
    )
