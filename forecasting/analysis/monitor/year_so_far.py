"""Where the fiscal year will end, as seen from any month or quarter of it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, message_of
from forecasting.core.forecast import Distribution
from forecasting.core.official import OfficialForecast, approved_budgets, latest_figures
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.phrases import FigureWarning, say, template
from forecasting.core.series import Series
from forecasting.engine.batch import Progress, each
from forecasting.engine.joint import Draws
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec
from forecasting.engine.year_end import Approach, YearEnd, year_end
from forecasting.methods.auto.robust import whole_years
from forecasting.model.specs import spec_for
from forecasting.model.totals import add_up
from forecasting.project.document import Document
from forecasting.project.ledger import Ledger
from forecasting.project.structure import Structure, structure_from
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE

_SMALL_REMAINDER = 0.01  # of its printed total
_FEW_UNBUDGETED = 0.1  # of a total


def monitored(project: Document) -> list[Series]:
    """The flows that are forecast: lines and remainders, but no parents."""
    ledger = project.ledger
    leaves = (project.series(name) for name in project.calendars if not ledger.is_parent(name))
    lines = [series for series in leaves if series.side != "driver" and series.nature == "flow"]
    if all(series.calendar.per_year == 1 for series in lines):
        raise FiscastError(say("The in-year monitor needs monthly or quarterly figures."))
    return lines


def months_seen(project: Document) -> tuple[Calendar, range]:
    """The finest calendar of the project, and the periods for which it has figures."""
    series = monitored(project)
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
        if calendar.per_year == 4:
            text = template(
                "There are no figures for {period}. Choose a quarter from {first} to {last}."
            )
        else:
            text = template(
                "There are no figures for {period}. Choose a month from {first} to {last}."
            )
        first, last = calendar.code(periods[0]), calendar.code(periods[-1])
        raise FiscastError(say(text, period=code, first=first, last=last))
    return month


def _spec_at(spec: LineSpec, month: int, latest: int) -> LineSpec:
    """Today's plans hold only at the `latest` month. Looking back, a delay that had begun keeps
    the date of its arrival, so that it is still a delay."""
    if month >= latest:
        return spec
    calendar = spec.series.calendar
    then = spec.until(calendar.last_complete(month), month)
    delays = [
        event
        for event in spec.events
        if event.kind == "delay"
        and event.onset(calendar) <= then.series.end
        and event.announced(calendar) <= month
    ]
    others = replace(spec, events=tuple(event for event in spec.events if event not in delays))
    return replace(
        then, events=(*others.until(calendar.last_complete(month), month).events, *delays)
    )


def _usual_shares(spec: LineSpec) -> Floats:
    """The share of the year that had come in by each of its periods in the last five years."""
    history = prepare(spec.series, spec.events).history
    complete = history.values[
        : len(history) - (spec.series.calendar.position(spec.series.end) + 1) % history.season
    ]
    years = whole_years(complete, history.season)[-5:]
    steady = years[years.sum(axis=1) > 0.5 * np.abs(years).sum(axis=1)]
    done = np.arange(1, history.season + 1)
    if not len(steady):
        return done / history.season
    return np.median([steady[:, :n].sum(axis=1) / steady.sum(axis=1) for n in done], axis=1)


@dataclass(frozen=True)
class Position:
    """One line or total against its budget, which is NaN if there is none.

    Where few of a total's lines lack a budget, they count as being on it.
    """

    name: str
    outlook: Distribution
    budget: float
    profile: float  # the part of the budget that was due by now
    sign: int  # +1 where more is better
    warnings: tuple[FigureWarning, ...] = ()
    unbudgeted: tuple[tuple[str, float], ...] = ()  # lines under it, each with its year-end

    @property
    def has_budget(self) -> bool:
        return not np.isnan(self.budget)

    @property
    def at_stake(self) -> float:
        """Positive when the year is forecast to end on the wrong side of the budget."""
        return self.sign * (self.budget - self.outlook.point)

    @property
    def chance_of_missing(self) -> float:
        missed = self.sign * (self.budget - self.outlook.draws) > 1e-9 * abs(self.budget)
        return float(missed.mean()) if self.has_budget else np.nan


@dataclass(frozen=True)
class Monitor:
    project: Document
    month: int
    year: int
    specs: dict[str, LineSpec]
    lines: dict[str, YearEnd | FiscastError]
    structure: Structure | None

    @property
    def is_mid_year(self) -> bool:
        return self.month < months_seen(self.project)[0].yearly.last_month(self.year)

    def results(self, approach: Approach) -> tuple[dict[str, Draws], dict[str, str]]:
        """Lines and totals by one approach, and the reason for each that it cannot give."""
        lines: dict[str, Draws | FiscastError] = {}
        for name, result in self.lines.items():
            if isinstance(result, YearEnd):
                lines[name] = result.approaches.get(approach) or FiscastError(result.reason)
            else:
                lines[name] = result
        if self.structure is None:
            figures = {name: draws for name, draws in lines.items() if isinstance(draws, Draws)}
            return figures, {
                name: message_of(error)
                for name, error in lines.items()
                if isinstance(error, FiscastError)
            }
        budget = add_up(
            self.structure, self.structure.calendar.yearly, range(self.year, self.year + 1), lines
        )
        return budget.figures, budget.failed

    @cached_property
    def _rows(self) -> dict[str, list[OfficialForecast]]:
        start = self.project.fiscal_start
        grouped = defaultdict(list)
        for row in self.project.official:
            if row.year(start) == self.year and row.month_made(start) <= self.month:
                grouped[row.series].append(row)
        return dict(grouped)

    def _is_running(self, name: str) -> bool:
        """Whether a sum would be wrong without the node. A small remainder has no budget."""
        assert self.structure is not None
        ledger = self.structure.ledger
        if ledger.is_parent(name):
            return any(map(self._is_running, ledger.children(name)))
        series = ledger.series(name)
        latest = np.nansum(np.abs(series.values[-series.calendar.per_year :]))
        if total := ledger.totals_of_remainders.get(name):
            return bool(
                latest
                > _SMALL_REMAINDER * series.calendar.per_year * ledger.recorded(total).typical
            )
        return bool(latest) and not ledger.has_ended(name)

    def _with_totals(self, figures: dict[str, float]) -> dict[str, float]:
        """A parent that is not given is the sum of its children's, if every running one has one."""
        if self.structure is None:
            return figures
        for parent in self.structure.from_the_bottom:
            children = self.structure.ledger.children(parent)
            active = [name for name in children if name in figures or self._is_running(name)]
            if parent not in figures and active and all(name in figures for name in active):
                figures[parent] = sum(children[name] * figures[name] for name in active)
        return figures

    def budgets(self, original: bool = False) -> dict[str, float]:
        """The year's official figures: the approved budget, or the latest published by now."""
        calendar = Calendar(1, self.project.fiscal_start)
        figures = {}
        for name, rows in self._rows.items():
            if original:
                years = approved_budgets(rows, calendar.fiscal_start).get(name, {})
            else:
                years = latest_figures(rows, calendar)
            if self.year in years:
                figures[name] = years[self.year]
        return self._with_totals(figures)

    def profile(self, name: str, budget: float) -> Series:
        """The budget accumulated through the year: as given, or by past seasonality; delays are moved."""
        spec = self.specs[name]
        calendar = spec.series.calendar
        periods = calendar.periods_of(self.year)
        given = latest_figures(self._rows.get(name, ()), calendar)
        if all(period in given for period in periods) and sum(given[p] for p in periods) != 0:
            due = (
                np.cumsum([given[period] for period in periods])
                * budget
                / sum(given[p] for p in periods)
            )
        else:
            due = budget * _usual_shares(spec)
        for impact in prepare(spec.series, spec.events).impacts:
            moved = impact.event.shape(calendar, periods)
            if impact.event.kind == "delay" and not impact.event.percent and not moved.sum():
                due += impact.amount * moved.cumsum()
        return Series(name, calendar, periods.start, due)

    def positions(
        self, approach: Approach, original: bool
    ) -> tuple[dict[str, Position], dict[str, str]]:
        figures, failed = self.results(approach)
        stated = self.budgets(original)
        unbudgeted = {name: self._unbudgeted(name, stated, figures) for name in figures}
        stand_ins = {
            line: value
            for name, lines in unbudgeted.items()
            if sum(map(abs, lines.values())) <= _FEW_UNBUDGETED * abs(figures[name].points[0])
            if name != BALANCE
            for line, value in lines.items()
        }
        budgets = self._with_totals(stated | stand_ins)
        due = {name: float(figures[name].to_date[0]) for name in stand_ins}
        for name in self.specs.keys() & stated.keys() & figures.keys():
            profile = self.profile(name, budgets[name])
            latest = min(self.specs[name].series.end, profile.end)
            due[name] = float(np.nan_to_num(profile.at(latest)))
        due = self._with_totals(due)
        positions = {}
        for name, draws in figures.items():
            sign = -1 if self.project.ledger.side(name) == "expenditure" else 1
            lacks_one = name in stand_ins or (name not in stated and not unbudgeted[name])
            yardsticks = (
                np.nan if lacks_one else each.get(name, np.nan) for each in (budgets, due)
            )
            budget, profile_due = yardsticks
            lines = tuple(unbudgeted[name].items())
            positions[name] = Position(
                name, draws.outlook(0), budget, profile_due, sign, draws.warnings, lines
            )
        return positions, failed

    def _unbudgeted(
        self, name: str, budgets: dict[str, float], figures: dict[str, Draws]
    ) -> dict[str, float]:
        """The running lines that keep a parent from having a budget, if any of its lines has one."""
        members = self.structure.members.get(name, {}) if self.structure else {}
        ancestors = self.project.ledger.ancestors
        lacking = [n for n in members if budgets.keys().isdisjoint([n, *ancestors(n)])]
        if name in budgets or len(lacking) == len(members):
            return {}
        return {
            n: float(figures[n].points[0]) for n in lacking if n in figures and self._is_running(n)
        }


def monitor(
    project: Document,
    month: int,
    only: Iterable[str] | None = None,
    progress: Progress | None = None,
) -> Monitor:
    """Nothing dated after `month` is used, not even the fact that a line later started or ended."""
    calendar, periods = months_seen(project)
    latest = calendar.last_month(periods[-1])
    year = calendar.yearly.containing(month)
    ledger = Ledger(project.tree, month, project.ledger.real_ends, project.ledger.known_new)
    wanted = None if only is None else set(only)
    specs = {}
    for name in (line.name for line in monitored(project)):
        if (wanted is None or name in wanted) and len(ledger.series(name)):
            specs[name] = _spec_at(spec_for(project, name), month, latest)
    if not specs:
        raise FiscastError(say("There were no figures yet at that date. Choose a later one."))
    has_sides = any(spec.series.side in ("revenue", "expenditure") for spec in specs.values())
    sided = has_sides and any(map(ledger.is_parent, (REVENUE, EXPENDITURE)))
    jobs = [(spec, ledger.has_ended(name), year) for name, spec in specs.items()]
    lines = dict(zip(specs, each(year_end, jobs, progress), strict=True))
    return Monitor(project, month, year, specs, lines, structure_from(ledger) if sided else None)
