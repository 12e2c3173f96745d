"""`evaluate` gives `Results`, which is the only way to get a figure.

A leaf is its own forecast, a parent is the sum of its children, interest follows the debt, and
the debt follows the balance. Pages, reports, the API and the command line only format these.
"""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, UnsuitableError, message_of
from forecasting.core.events import MOST_YEARS
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import FigureWarning, Phrase, say
from forecasting.core.series import Series
from forecasting.engine.effects import shift_to
from forecasting.engine.spec import LineSpec
from forecasting.model import checks, framework
from forecasting.model.allocation import Interest
from forecasting.model.debt import Debt, debt_of, follows_the_debt
from forecasting.model.economy import gdp_paths
from forecasting.model.figure import Figure, Status
from forecasting.model.formulas import Assumed, Formula, Sum
from forecasting.model.lines import Family, Fitted
from forecasting.model.planner import Planner, planner_for
from forecasting.project.document import Document
from forecasting.project.ledger import Ledger
from forecasting.project.plans import Scenario
from forecasting.project.structure import Structure, structure_from
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE

T = TypeVar("T")
SpecChange = Callable[[LineSpec], LineSpec]

YEARS_AHEAD = 3  # a medium-term framework's, unless the user chooses
PAST_YEARS = 4  # that a table shows
LONG_PAST = 10  # that the Overview and `Project.budget` show
_KEPT = 16  # results for one document, as each what-if and each horizon has its own
_lock = threading.Lock()


def check_years(years: int, least: int = 1) -> None:
    if not least <= years < MOST_YEARS:
        raise FiscastError(
            say(
                "The years ahead must be from {least} to {most}, not {given}.",
                least=least,
                most=MOST_YEARS - 1,
                given=str(years),
            )
        )


def evaluate(
    document: Document, scenario: Scenario | None = None, years: int = YEARS_AHEAD
) -> "Results":
    """The unfinished fiscal year, if there is one, and `years` more."""
    if not document.lines:
        raise FiscastError(say("The project holds no outturns to work from. Add figures first."))
    check_years(years, least=0)
    try:
        calendar, latest = document.structure.calendar.yearly, document.structure.last_month
    except FiscastError:
        calendar, latest = Calendar(1, document.fiscal_start), document.last_month
    return _kept(document, scenario, calendar.last_month(calendar.containing(latest) + years))


def _kept(document: Document, scenario: Scenario | None, last_month: int) -> "Results":
    key = scenario and scenario.model_dump_json(), last_month
    with _lock:
        kept = document.derived.setdefault(Results, LRUCache(_KEPT))
        results: Results = kept.setdefault(key, Results(document, scenario, last_month))
    return results


def _only_moves(spec: LineSpec, baseline: LineSpec) -> bool:
    """Whether a scenario shifts the line without adding to its uncertainty."""
    is_certain = all(measure.low is None and measure.high is None for measure in spec.measures)
    is_alike = type(spec.method) is type(baseline.method) and spec.series == baseline.series
    return is_certain and is_alike


@dataclass(frozen=True, eq=False)
class Results:
    """A document's figures under one scenario, forecast as far as `last_month`.

    Each is worked out when it is first asked for. The lines' forecasts are remembered by their
    specifications, so after an edit only those that depend on it are made again.
    """

    document: Document
    scenario: Scenario | None
    last_month: int
    known_until: int | None = None
    changes: tuple[SpecChange, ...] = ()
    within: str | None = None  # the only parent that is wanted, which spares the other lines' work
    interest: Interest | None = None
    _memory: dict[object, Any] = field(default_factory=dict, init=False)

    def remembered(self, key: object, work: Callable[[], T]) -> T:
        if key not in self._memory:
            self._memory.setdefault(key, work())
        result: T = self._memory[key]
        return result

    def _but(self, scenario: Scenario | None, last_month: int) -> "Results":
        if self.changes or self.within:
            return replace(self, scenario=scenario, last_month=last_month)
        return _kept(self.document, scenario, last_month)

    def under(self, scenario: Scenario | None) -> "Results":
        return self if scenario == self.scenario else self._but(scenario, self.last_month)

    def through(self, month: int) -> "Results":
        return self if month == self.last_month else self._but(self.scenario, month)

    def varied(self, change: SpecChange) -> "Results":
        """With each line's specification changed, to try something that is not saved."""
        return replace(self, changes=(*self.changes, change))

    def as_of(
        self, month: int, within: str | None = None, cut: SpecChange | None = None
    ) -> "Results":
        """What would have been forecast at the end of an earlier month, without today's plans."""

        def as_it_stood(spec: LineSpec) -> LineSpec:
            return spec.until(spec.series.calendar.last_complete(month), month)

        changes = (*self.changes, cut or as_it_stood)
        return replace(self, known_until=month, within=within, changes=changes)

    @cached_property
    def ledger(self) -> Ledger:
        today = self.document.ledger
        if self.known_until is None:
            return today
        then = Ledger(today.tree, self.known_until, today.real_ends, today.known_new)
        kept: Ledger = self.document.derived.setdefault((Ledger, self.known_until), then)
        return kept

    @cached_property
    def structure(self) -> Structure:
        """Raises the reason if the lines make no budget."""
        return self.document.structure if self.known_until is None else structure_from(self.ledger)

    @cached_property
    def no_budget(self) -> FiscastError | None:
        try:
            self.structure  # noqa: B018
        except FiscastError as error:
            return error
        return None

    @property
    def calendar(self) -> Calendar:
        return self.structure.calendar.yearly

    @property
    def unit(self) -> str:
        return self.structure.unit

    @cached_property
    def targets(self) -> range:
        """The budget's fiscal years that are not complete."""
        last = self.calendar.containing(self.last_month)
        return range(min(self.structure.first_open_year, last), last + 1)

    @property
    def whole_years(self) -> range:
        """Those of which nothing is in yet."""
        return range(self.document.first_forecast_year, self.targets.stop)

    def with_past(self, count: int) -> range:
        first = max(
            self.calendar.containing(self.structure.first_month), self.targets.start - count
        )
        return range(min(first, self.targets.start - 1), self.targets.stop)

    @property
    def years(self) -> range:
        """Those that a table shows."""
        return self.with_past(PAST_YEARS)

    def status(self, figure: Figure, year: int) -> Status:
        if year >= self.document.first_forecast_year:
            return "forecast"
        return "estimate" if year in figure.estimated or year in self.targets else "outturn"

    @cached_property
    def planner(self) -> Planner:
        interest = self._interest_in_overrides() if self.interest is None else self.interest
        return planner_for(self.document, self.scenario, interest)

    def _interest_in_overrides(self) -> Interest:
        """Interest in each year in which a total above it is overridden, for the rest to make room.

        It is taken without shocks, so that a shock to interest comes on top of the override.
        """
        document, scenario = self.document, self.scenario
        overrides = (*document.overrides, *(scenario.paths if scenario else ()))
        leaves = document.leaves_with_role("interest", EXPENDITURE) if overrides else {}
        names = [name for name in leaves if follows_the_debt(document, name)]
        above = {parent for name in names for parent in document.ledger.ancestors(name)}
        interest: Interest = tuple((name, 0, 0.0) for name in names) if above else ()
        years = sorted({each.year for each in overrides if each.series in above})
        for year in (year for year in years if year > document.last_complete_year):
            last = Calendar(1, document.fiscal_start).last_month(year)
            trial = Results(document, scenario and scenario.but(shocks={}), last, interest=interest)
            if trial.debt is None:
                return ()
            interest += tuple((name, year, trial.figure(name).at(year)) for name in names)
        return interest if years else ()

    def spec(self, name: str) -> LineSpec:
        def changed() -> LineSpec:
            spec = self.planner.spec(name)
            for change in self.changes:
                spec = change(spec)
            return spec

        return self.remembered((LineSpec, name), changed)

    @cached_property
    def baseline(self) -> "Results":
        return self.under(None)

    def fitted(
        self, name: str, calendar: Calendar, targets: range, family: Family | None = None
    ) -> Fitted:
        """A leaf's own forecast. Alone, even a line that is discontinued is carried on."""
        spec, baseline = self.spec(name), self.baseline.spec(name)
        drawn = baseline if _only_moves(spec, baseline) else spec
        settle = None
        if calendar.per_year > 1 and follows_the_debt(self.document, name):
            settle = partial(self._settled, name, calendar, targets)
        ended = family is not None and self.ledger.has_ended(name)
        return Fitted(spec, drawn, ended, calendar, targets, family, settle)

    def _settled(self, name: str, calendar: Calendar, targets: range, points: Floats) -> Floats:
        """Months or quarters moved in proportion, so that they make the model's fiscal years."""
        spec = self.spec(name)
        series, own = spec.series, spec.series.calendar
        years = range(own.fiscal_year(series.end + 1), calendar.fiscal_year(targets[-1]) + 1)
        ahead = range(series.end + 1, own.periods_of(years[-1]).stop) if years else range(0)
        if len(ahead) <= len(spec.held):
            return points
        whole = self.through(own.yearly.last_month(years[-1])).figure(name)
        held, free = np.split(Fitted(spec, spec, False, own, ahead).points, [len(spec.held)])
        figures = [
            Override(series=name, year=year, value=whole.at(year), reason="The debt")
            for year in years
            if own.periods_of(year)[-1] > series.end + len(held)
        ]
        known = series.extended(held)
        shift = replace(series, values=np.pad(shift_to(known, free, figures), (len(known), 0)))
        return points + np.nan_to_num(shift.coarsened(calendar.per_year).over(targets))

    def _open_periods(self, series: Iterable[Series], calendar: Calendar) -> range:
        last = calendar.containing(self.last_month)
        firsts = (calendar.containing(each.calendar.first_month(each.end + 1)) for each in series)
        return range(min([*firsts, last]), last + 1)

    def family(self, name: str, per_year: int = 1) -> Family:
        """The budget's lines; or for a node outside it, those of the highest sum that it is in."""
        ledger = self.ledger
        top = self.within or BALANCE
        if top == BALANCE and (self.no_budget or name not in self.structure.weights):
            above = (each for each in ledger.ancestors(name) if each in self.document.calendars)
            top = [name, *above][-1]

        def gathered() -> Family:
            is_budget = top == BALANCE
            calendar = Calendar(per_year, ledger.calendar(name).fiscal_start)
            weights = self.structure.weights if is_budget else ledger.members(top)
            leaves = map(ledger.series, self.structure.leaves if is_budget else weights)
            series = [each for each in leaves if each.calendar.per_year >= per_year]
            running = (each for each in series if not ledger.has_ended(each.name))
            yearly_budget = is_budget and per_year == 1
            targets = self.targets if yearly_budget else self._open_periods(running, calendar)
            family = Family(weights, targets)
            family.lines = {s.name: self.fitted(s.name, calendar, targets, family) for s in series}
            return family

        return self.remembered((Family, top, per_year), gathered)

    def figure(self, name: str, per_year: int = 1) -> Figure:
        """Any line, group or total in its own unit, by fiscal year or by quarter or month."""
        return self.remembered((Figure, name, per_year), partial(self._figure, name, per_year))

    def _figure(self, name: str, per_year: int) -> Figure:
        ledger = self.ledger
        is_balance = name == BALANCE and ledger.has_balance
        series = ledger.balance if is_balance else ledger.series(name)
        if not (is_balance or ledger.is_parent(name) or ledger.ancestors(name)):
            return self.alone(name, per_year)
        calendar = Calendar(per_year, series.calendar.fiscal_start)
        family = self.family(name, per_year)
        outturns = series.coarsened(per_year) if len(series) else series
        define: Callable[[], Formula] = partial(self._sum, name, per_year)
        if not (is_balance or ledger.is_parent(name)):
            define = partial(self._leaf, name, family.lines[name])
            first = family.targets.start
            if per_year == 1:  # nil in the years in which it does not run
                years = range(min(self._first_year, first), first)
                outturns = replace(outturns, start=years.start, values=ledger.by_year(name, years))
            outturns = outturns.until(first - 1)
        return Figure(name, calendar, series.unit, family.targets, define, outturns)

    @cached_property
    def _first_year(self) -> int:
        return min(
            line.series.calendar.fiscal_year(line.series.start) for line in self.document.lines
        )

    def alone(self, name: str, per_year: int = 1) -> Figure:
        """A leaf from its own last figure on, which needs no other line unless it follows the debt."""

        def made() -> Figure:
            series = self.spec(name).series
            calendar = Calendar(per_year, series.calendar.fiscal_start)
            ahead = self._open_periods([series], calendar)
            define = partial(self._leaf, name, self.own(name, per_year))
            outturns = series.coarsened(per_year)
            if per_year == 1 and self.debt_behind(name):  # its figures for open years are set aside
                ahead = range(min(ahead.start, self.targets.start), ahead.stop)
                outturns = outturns.until(ahead.start - 1)
            return Figure(name, calendar, series.unit, ahead, define, outturns)

        return self.remembered((Results.alone, name, per_year), made)

    def own(self, name: str, per_year: int = 1) -> Fitted:
        """The forecast that `alone` starts from."""
        series = self.spec(name).series
        calendar = Calendar(per_year, series.calendar.fiscal_start)
        ahead = self._open_periods([series], calendar)
        return self.remembered(
            (Fitted, name, per_year), partial(self.fitted, name, calendar, ahead)
        )

    def _leaf(self, name: str, own: Fitted) -> Formula:
        if self.known_until is not None or self.no_budget:
            return own
        if debt := self.debt_behind(name):
            if own.calendar.per_year == 1:
                return debt.following[name]
            if own.spec.series.nature == "stock":
                return Assumed(own.at, partial(self._between_year_ends, name, own.calendar))
        if name == self.document.driver("gdp") and own.calendar.per_year == 1:
            return Assumed(own.at, partial(gdp_paths, self))
        return own

    def _between_year_ends(
        self, name: str, calendar: Calendar, period: int, point: float
    ) -> Floats:
        """A stock's paths within a year run from those of one year-end to those of the next."""
        year = calendar.fiscal_year(period)
        stock = self.through(calendar.yearly.last_month(year)).figure(name)
        opening, closing = (np.nan_to_num(stock.paths(y) - stock.at(y)) for y in (year - 1, year))
        return (
            point
            + opening
            + (closing - opening) * (calendar.position(period) + 1) / calendar.per_year
        )

    def _sum(self, name: str, per_year: int) -> Formula:
        """A parent that has a line with no forecast has none itself, and is never a smaller sum."""
        ledger = self.ledger
        children = {REVENUE: 1.0, EXPENDITURE: -1.0} if name == BALANCE else ledger.children(name)
        errors = self.family(name, per_year).errors
        for leaf in (leaf for leaf in ledger.members_through(children) if leaf in errors):
            raise UnsuitableError(
                say("Its line “{line}”: {reason}", line=leaf, reason=errors[leaf])
            )
        return Sum.of((weight, self.figure(child, per_year)) for child, weight in children.items())

    def counted(self, name: str) -> Figure:
        """A node of the budget, with the sign and the scale with which it counts toward its side."""
        figure, weight = self.figure(name), self.structure.weights[name]
        if weight == 1:
            return figure
        return replace(figure, unit=self.unit, define=lambda: weight * figure, outturns=None)

    @cached_property
    def failed(self) -> dict[str, str]:
        """The budget's lines and parents that have no forecast, with the reasons."""
        errors = self.family(self.structure.totals[0]).errors
        failed = {name: message_of(error) for name, error in errors.items()}
        for parent, leaves in self.structure.members.items() if errors else ():
            if missing := [name for name in leaves if name in errors]:
                failed[parent] = say(
                    "Its line “{name}” cannot be forecast. Give that line another method, or keep "
                    "it out of totals.",
                    name=missing[0],
                )
        return failed

    @property
    def totals(self) -> list[str]:
        """Revenue, expenditure and the balance, as far as they can be forecast."""
        return [] if self.no_budget else [n for n in self.structure.totals if n not in self.failed]

    @property
    def parents(self) -> list[str]:
        """All that can be forecast, the totals last."""
        others = (name for name in self.structure.members if name not in self.structure.totals)
        return [name for name in others if name not in self.failed] + self.totals

    @cached_property
    def _debt(self) -> Debt | FiscastError | None:
        try:
            return debt_of(self) if self.known_until is None and not self.no_budget else None
        except FiscastError as error:
            return error

    @property
    def debt(self) -> Debt | None:
        return self._debt if isinstance(self._debt, Debt) else None

    def debt_behind(self, name: str) -> Debt | None:
        """The debt, if this series follows it."""
        debt = self.debt if follows_the_debt(self.document, name) else None
        return debt if debt and name in debt.following else None

    @cached_property
    def rows(self) -> dict[str, Figure]:
        """The fiscal framework, by the keys of `framework.KEYS` and the lines' names."""
        return framework.rows(self)

    def row(self, key: str, view: framework.View = "money") -> Figure:
        return self.in_terms(self.rows[key], view)

    def in_terms(self, figure: Figure, view: framework.View) -> Figure:
        return self.remembered((figure, view), partial(framework.in_terms, self, figure, view))

    @property
    def views(self) -> list[framework.View]:
        return framework.views(self)

    @cached_property
    def warnings(self) -> list[FigureWarning]:
        """Reasons not to trust the budget's figures yet."""
        own = self.debt.warnings if self.debt else ()
        return list(dict.fromkeys([*checks.warnings(self), *own]))

    @cached_property
    def debt_notes(self) -> list[Phrase]:
        if isinstance(self._debt, FiscastError):
            return [say("The debt is left out. {reason}", reason=self._debt)]
        return self.debt.notes(self.targets) if self.debt else []

    @cached_property
    def notes(self) -> list[Phrase]:
        """How the totals, the debt and the economy were made."""
        return list(dict.fromkeys([*checks.notes(self), *self.debt_notes, *framework.notes(self)]))
