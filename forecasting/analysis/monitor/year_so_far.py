"""Where the fiscal year will end, as seen from any month or quarter of it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, message_of
from forecasting.core.official import OfficialForecast, approved_budgets, latest_figures
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.phrases import FigureWarning, say, template
from forecasting.core.series import Series
from forecasting.engine.points import known_part, year_end_of
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import Approach, LineSpec
from forecasting.engine.year_end import YearEnd
from forecasting.methods.auto.robust import whole_years
from forecasting.model.figure import Figure
from forecasting.model.lines import load_ranges
from forecasting.model.results import Results, evaluate
from forecasting.project.document import Document
from forecasting.project.structure import Structure
from forecasting.project.tree import BALANCE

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


def _as_it_stood(spec: LineSpec, month: int) -> LineSpec:
    """A delay that had begun keeps the date of its arrival, so that it is still a delay."""
    calendar = spec.series.calendar
    origin = calendar.last_complete(month)
    delays = [
        event
        for event in spec.events
        if event.kind == "delay"
        and event.onset(calendar) <= spec.series.until(origin).trimmed().end
        and event.announced(calendar) <= month
    ]
    others = replace(spec, events=tuple(event for event in spec.events if event not in delays))
    then = others.until(origin, month)
    return replace(then, events=(*then.events, *delays)).using(then.method)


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
    figure: Figure
    year: int
    to_date: float
    budget: float
    profile: float  # the part of the budget that was due by now
    sign: int  # +1 where more is better
    unbudgeted: tuple[tuple[str, float], ...] = ()  # lines under it, each with its year-end

    @property
    def point(self) -> float:
        return self.figure.at(self.year)

    def band(self, level: float = 80) -> tuple[float, float]:
        return self.figure.range_at(self.year, level)

    @property
    def has_budget(self) -> bool:
        return not np.isnan(self.budget)

    @property
    def at_stake(self) -> float:
        """Positive when the year is forecast to end on the wrong side of the budget."""
        return self.sign * (self.budget - self.point)

    @property
    def chance_of_missing(self) -> float:
        missed = self.sign * (self.budget - self.figure.paths(self.year)) > 1e-9 * abs(self.budget)
        return float(missed.mean()) if self.has_budget else np.nan


@dataclass(frozen=True)
class Monitor:
    """`results` are the model's as of `month`, to the end of its fiscal `year`."""

    results: Results
    month: int
    year: int
    specs: dict[str, LineSpec]

    @property
    def project(self) -> Document:
        return self.results.document

    @property
    def structure(self) -> Structure | None:
        return None if self.results.no_budget else self.results.structure

    @property
    def names(self) -> list[str]:
        """The totals, the other parents, then the lines."""
        structure = self.structure
        parents = dict.fromkeys([*structure.totals, *structure.members] if structure else [])
        whole = [
            n for n in parents if structure and structure.members[n].keys() <= self.specs.keys()
        ]
        return [*whole, *(name for name in self.specs if name not in whole)]

    def outturns(self, name: str) -> Series:
        """Here the balance is always revenue less expenditure."""
        ledger = self.project.ledger
        return ledger.balance if name == BALANCE and ledger.has_balance else ledger.series(name)

    def to_date(self, name: str) -> float:
        members = self.structure.members.get(name) if self.structure else None
        if members:
            return sum(weight * self.to_date(line) for line, weight in members.items())
        series = self.specs[name].series
        return float(known_part(series, False, series.calendar.periods_of(self.year)).sum())

    def yearly_model(self, name: str) -> YearEnd | str:
        """The model behind a line's aggregation, or else why it has none."""
        spec = self.specs[name]
        try:
            is_open = spec.series.calendar.fiscal_year(spec.series.end + 1) == self.year
            yearly = year_end_of(spec) if is_open and not self.results.debt_behind(name) else None
        except FiscastError as error:
            return message_of(error)
        if yearly is None:
            return say("Nothing is left for a model to forecast.")
        is_blended = spec.approach == "recommended" and spec.series.calendar.position(
            spec.series.end + 1
        )
        return yearly if is_blended else replace(yearly, weight=0.0)

    @property
    def is_mid_year(self) -> bool:
        return self.month < months_seen(self.project)[0].yearly.last_month(self.year)

    def figures(self, approach: Approach) -> tuple[dict[str, Figure], dict[str, str]]:
        """Lines and totals by one approach, and the reason for each that it cannot give."""
        results = self.results
        if approach != "recommended":
            results = results.varied(
                lambda spec: (
                    replace(spec, approach=approach) if spec.series.name in self.specs else spec
                )
            )
        figures, failed = {}, {}
        for name in sorted(self.names, key=lambda name: name not in self.specs):
            try:
                if results.ledger.ancestors(name):
                    results.family(name).errors  # noqa: B018  (forecasts its lines in one batch)
                if not np.isnan((figure := results.figure(name)).at(self.year)):
                    figures[name] = figure
            except FiscastError as error:
                failed[name] = message_of(error)
        return figures, failed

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

    @property
    def late_budget(self) -> int | None:
        """The month of the figures that serve as the budget, if all date from within the year."""
        start = self.project.fiscal_start
        rows = [row for own in self._rows.values() for row in own if row.kind == "budget"]
        if not rows or any(row.years_ahead(start) > 0 for row in rows):
            return None
        return min(row.month_made(start) for row in rows)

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
        figures, failed = self.figures(approach)
        stated = self.budgets(original)
        unbudgeted = {name: self._unbudgeted(name, stated, figures) for name in figures}
        stand_ins = {
            line: value
            for name, lines in unbudgeted.items()
            if sum(map(abs, lines.values())) <= _FEW_UNBUDGETED * abs(figures[name].at(self.year))
            if name != BALANCE
            for line, value in lines.items()
        }
        budgets = self._with_totals(stated | stand_ins)
        due = {name: self.to_date(name) for name in stand_ins}
        for name in self.specs.keys() & stated.keys() & figures.keys():
            profile = self.profile(name, budgets[name])
            latest = min(self.specs[name].series.end, profile.end)
            due[name] = float(np.nan_to_num(profile.at(latest)))
        due = self._with_totals(due)
        positions = {}
        for name, figure in figures.items():
            sign = -1 if self.project.ledger.side(name) == "expenditure" else 1
            lacks_one = name in stand_ins or (name not in stated and not unbudgeted[name])
            yardsticks = (
                np.nan if lacks_one else each.get(name, np.nan) for each in (budgets, due)
            )
            budget, profile_due = yardsticks
            lines = tuple(unbudgeted[name].items())
            positions[name] = Position(
                name, figure, self.year, self.to_date(name), budget, profile_due, sign, lines
            )
        return positions, failed

    def warnings(self, name: str) -> list[FigureWarning]:
        """Of a line, or of all the lines under a parent."""
        results = self.results
        members = self.structure.members.get(name) if self.structure else None
        in_a_sum = members or results.ledger.ancestors(name)
        lines = (
            [results.family(name).lines[n] for n in members or [name]]
            if in_a_sum
            else [results.own(name)]
        )
        load_ranges(lines)
        return [warning for line in lines for warning in line.warnings]

    def _unbudgeted(
        self, name: str, budgets: dict[str, float], figures: dict[str, Figure]
    ) -> dict[str, float]:
        """The running lines that keep a parent from having a budget, if any of its lines has one."""
        members = self.structure.members.get(name, {}) if self.structure else {}
        ancestors = self.project.ledger.ancestors
        lacking = [n for n in members if budgets.keys().isdisjoint([n, *ancestors(n)])]
        if name in budgets or len(lacking) == len(members):
            return {}
        return {
            n: figures[n].at(self.year) for n in lacking if n in figures and self._is_running(n)
        }


def monitor(project: Document, month: int, within: str | None = None) -> Monitor:
    """Nothing dated after `month` is used, not even the fact that a line later started or ended.

    At the latest month these are the budget's own figures. `within` is the only series wanted.
    """
    calendar, periods = months_seen(project)
    year = calendar.yearly.containing(month)
    results = evaluate(project).through(calendar.yearly.last_month(year))
    if month < calendar.last_month(periods[-1]):
        results = results.as_of(month, within, partial(_as_it_stood, month=month))
    ledger = results.ledger
    names = [line.name for line in monitored(project)]
    if within not in (None, BALANCE):
        names = [name for name in names if within in (name, *ledger.ancestors(name))]
    running = (name for name in names if len(ledger.series(name)))
    specs = {n: results.spec(n) for n in running if ledger.ancestors(n) or not ledger.has_ended(n)}
    if ledger.has_balance:
        specs.pop(BALANCE, None)
    if not specs:
        raise FiscastError(say("There were no figures yet at that date. Choose a later one."))
    return Monitor(results, month, year, specs)
