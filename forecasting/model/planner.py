"""Gather all that a project and a scenario say about a line into its specification."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Literal

from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.events import Event
from forecasting.core.overrides import Override
from forecasting.core.phrases import FigureWarning, say
from forecasting.core.roles import DriverRole
from forecasting.core.series import Series
from forecasting.core.units import unit_of
from forecasting.core.words import joined
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import EconomicDrivers, LineSpec
from forecasting.methods.auto.constants import MANY_LINES, Followed
from forecasting.methods.blend import Blend
from forecasting.methods.macro import Macro
from forecasting.methods.price_volume import PriceVolume
from forecasting.methods.registry import make_method
from forecasting.methods.sum import SumOfLines
from forecasting.model import shocks
from forecasting.model.allocation import (
    Interest,
    allocated_event,
    allocated_overrides,
    held_to_printed,
)
from forecasting.model.budget_drivers import balance_ratio, budget_growth
from forecasting.model.paths import at_the_outlooks_pace
from forecasting.project.document import Choice, Document
from forecasting.project.plans import BASELINE, Assumption, Scenario
from forecasting.project.splits import splits_and_mergers, with_room_for_its_past

_BASELINE = Scenario(name=BASELINE)
_ECONOMY = ""  # among a specification's users: no series has this name


def _under(spec: LineSpec, assumption: Assumption, value: float) -> LineSpec:
    if assumption.effect == "growth":
        return spec.using(make_method("growth", {"rate": value}))
    if assumption.effect == "setting" and assumption.setting in type(spec.method).model_fields:
        return spec.using(spec.method.but(**{assumption.setting: value}))
    if assumption.effect == "level":
        step = Event.of(
            series=spec.series.name,
            period=assumption.period,
            kind="step",
            amount=value,
            percent=True,
            label=assumption.name[:200],
        )
        if step.onset(spec.series.calendar) > spec.series.end:  # afterwards it is in the figures
            return replace(spec, events=(*spec.events, step))
    return spec


class Planner:
    """The line specifications of one project under one scenario.

    A parent's override and a printed total are allocated by the lines' own forecasts. Those come
    from a planner that `leaves_out` the step.
    """

    def __init__(
        self,
        project: Document,
        scenario: Scenario | None,
        interest: Interest = (),
        leaves_out: tuple[Literal["overrides", "printed totals"], ...] = (),
    ) -> None:
        self.project = project
        self.ledger = project.ledger
        self.scenario = scenario or _BASELINE
        self.interest = interest
        self.leaves_out = leaves_out
        self._specs: dict[tuple[str, tuple[str, ...]], LineSpec] = {}
        self._allocated: dict[str, dict[str, dict[int, Override]]] = {}
        self._held: dict[str, dict[str, tuple[tuple[float, ...], bool]]] = {}

    def _handed_down(self, events: Iterable[Event]) -> dict[str, tuple[Event, ...]]:
        """By line: its own events, and its part of those of its parents."""
        tags: dict[str, tuple[Event, ...]] = defaultdict(tuple)
        of_parents = []
        for event in events:
            if self.ledger.is_parent(event.series):
                of_parents.append(event)
            else:
                tags[event.series] += (event,)
        for event in sorted(of_parents, key=lambda e: -len(self.ledger.ancestors(e.series))):
            for part in allocated_event(self.ledger, event, tags.__getitem__):
                tags[part.series] += (part,)
        return tags

    @cached_property
    def _events(self) -> dict[str, tuple[Event, ...]]:
        own = [event for event in self.project.events if not event.other]
        return self._handed_down([*own, *splits_and_mergers(self.ledger, self.project.events)])

    @cached_property
    def _measures(self) -> dict[str, tuple[Event, ...]]:
        return self._handed_down(self.scenario.measures)

    @cached_property
    def _overrides(self) -> dict[str, dict[int, Override]]:
        stated: dict[str, dict[int, Override]] = defaultdict(dict)
        for override in (*self.project.overrides, *self.scenario.paths):
            stated[override.series][override.year] = override
        return dict(stated)

    def _overrides_of(self, series: Series) -> tuple[Override, ...]:
        by_year = self._overrides.get(series.name, {})
        overridden = [
            name for name in self.ledger.ancestors(series.name) if name in self._overrides
        ]
        if overridden and "overrides" not in self.leaves_out:
            by_year = by_year | self._allocation(overridden[-1]).get(series.name, {})
        return tuple(
            override
            for year, override in sorted(by_year.items())
            if series.calendar.periods_of(year)[-1] > series.end
        )

    def _allocation(self, top: str) -> dict[str, dict[int, Override]]:
        if top not in self._allocated:
            plain = Planner(self.project, self.scenario, leaves_out=("overrides",))
            overrides = [
                override
                for name, _ in self.ledger.walk(top)
                if self.ledger.is_parent(name)
                for override in self._overrides.get(name, {}).values()
            ]
            self._allocated[top] = allocated_overrides(
                self.ledger,
                overrides,
                lambda name: replace(plain.spec(name), measures=()),
                self.interest,
            )
        return self._allocated[top]

    def _held_to_printed(self, spec: LineSpec) -> LineSpec:
        """A line that is late under a printed total takes its share of what that total leaves."""
        series, ledger = spec.series, self.ledger
        totals = map(
            ledger.series, filter(ledger.tree.printed.__contains__, ledger.ancestors(series.name))
        )
        month = series.calendar.last_month(series.end)
        with suppress(FiscastError):  # the total says why it cannot be made
            later = [each.name for each in totals if each.calendar.last_month(each.end) > month]
            if later and "printed totals" not in self.leaves_out:
                if later[-1] not in self._held:
                    plain = Planner(self.project, None, leaves_out=("overrides", "printed totals"))
                    self._held[later[-1]] = held_to_printed(ledger, later[-1], plain.spec)
                held, is_exact = self._held[later[-1]].get(series.name, ((), False))
                return replace(spec, held=held, is_held_exactly=is_exact)
        return spec

    @cached_property
    def _economy_names(self) -> dict[str, Followed]:
        roles: tuple[Literal["gdp", "prices"], ...] = ("gdp", "prices")
        return {name: role for role in roles if (name := self.project.driver(role))}

    @cached_property
    def _of_the_budget(self) -> EconomicDrivers | None:
        growth = budget_growth(self.ledger)
        if growth is None:
            return None
        lines = [line for line in self.project.lines if line.side in ("revenue", "expenditure")]
        whole = LineSpec(growth, is_economy=True)
        return EconomicDrivers(
            "budget", whole, self._balance, has_many_lines=len(lines) >= MANY_LINES
        )

    @cached_property
    def _balance(self) -> Series | None:
        return balance_ratio(self.ledger)

    @cached_property
    def _of_the_economy(self) -> EconomicDrivers | None:
        """GDP, or else prices, if it is a level and not a rate of growth."""
        for name, role in self._economy_names.items():
            series = self.ledger.series(name)
            if unit_of(series.unit).kind != "per cent":
                return EconomicDrivers(role, self._baseline(name), self._balance)
        return None

    def _baseline(self, driver: str) -> LineSpec:
        return planner_for(self.project, None).spec(driver, (_ECONOMY,))

    @cached_property
    def _ratios(self) -> dict[DriverRole, float]:
        return shocks.level_ratios(self.project, self.scenario, self._baseline)

    def _relative(self, role: DriverRole) -> Series | None:
        name = self.project.driver(role)
        base = self._baseline(name) if name else None
        own = self.spec(name, (_ECONOMY,)) if name else None
        return shocks.relative_level(self.project, base, own, self._ratios.get(role, 1.0))

    @cached_property
    def _shocks(self) -> dict[bool, Series | None]:
        """The scenario's economy over the baseline's, for lines that follow growth and for the rest."""
        prices = growth = None
        if self.scenario != _BASELINE:
            prices, growth = self._relative("prices"), self._relative("gdp")
            if not self.project.driver("gdp") and "gdp" not in self._ratios:
                growth = prices
        if self.project.spending_follows == "never" and (gdp := self.project.driver("gdp")):
            index = self.project.driver("prices")
            outlook = self._baseline(gdp), self._baseline(index) if index else None
            prices = shocks.at_trend_growth(self.project, *outlook, prices)
        return {True: growth, False: prices}

    @property
    def spending_follows(self) -> bool:
        """Whether spending moves with a change in real growth."""
        exception = self.scenario.spending_follows
        return self.project.spending_follows == "always" if exception is None else exception

    def _under_the_scenario(self, series: Series, users: tuple[str, ...]) -> EconomicDrivers | None:
        economic_drivers = self._economic_drivers(series, users)
        follows_growth = series.side != "expenditure" or self.spending_follows
        shock = economic_drivers and self._shocks[follows_growth]
        return (
            replace(economic_drivers, shock=shock)
            if economic_drivers and shock
            else economic_drivers
        )

    def _changed_driver(self, name: str, users: tuple[str, ...]) -> LineSpec | None:
        """A driver that the scenario shocks, or changes where its projections are stored as figures."""
        role = next((role for role in self._ratios if self.project.driver(role) == name), None)
        paths = [path for path in self.scenario.paths if path.series == name]
        measures = self._measures.get(name, ())
        if not (role or paths or measures):
            return None
        baseline = planner_for(self.project, None).spec(name, users)
        series = baseline.series
        is_ahead = series.calendar.last_month(series.end) > self.project.last_month
        if not (role or is_ahead or any(path.lasting for path in paths)):
            return None
        spec = shocks.with_paths(shocks.as_outlook(baseline, self.project), paths, baseline)
        own = spec.series
        measures = tuple(m for m in measures if m.onset(own.calendar) > own.end)
        if role:
            year = self.project.first_forecast_year
            measures += (shocks.step(own, year, self._ratios[role], role),)
        return replace(spec, measures=measures)

    def _economic_drivers(self, series: Series, users: tuple[str, ...]) -> EconomicDrivers | None:
        """Only flows of money follow the economy, and never one that the economy is forecast from."""
        name = series.name
        is_money = series.nature == "flow" and unit_of(series.unit).kind == "money"
        if _ECONOMY in users or not is_money or name in self._economy_names:
            return None
        if series.side == "driver" and self.project.line(name).role:
            return None
        economy = self._of_the_economy
        if economy and name in _sources(economy.driver):
            return None
        if economy and economy.is_current_for(series):
            return economy
        return self._of_the_budget if series.side in ("revenue", "expenditure") else None

    def _warnings(self, series: Series) -> tuple[FigureWarning, ...]:
        if series.name not in self.ledger.real_ends:
            return ()
        phrase = say(
            "The zeros in “{name}” after {period} were taken as figures that are not in yet. "
            "If the line really stopped, tag its end as an event.",
            name=series.name,
            period=series.calendar.label(series.end),
        )
        return (FigureWarning("late", series.name, phrase),)

    def _assumed(self, spec: LineSpec) -> LineSpec:
        name = spec.series.name
        chosen = spec.method
        reached = {name, *self.ledger.ancestors(name)}
        for assumption in self.project.assumptions:
            if reached.isdisjoint(assumption.series):
                continue
            value = self.scenario.assumptions.get(assumption.name, assumption.value)
            try:
                spec = _under(spec, assumption, value * assumption.factor)
            except FiscastError as error:
                raise FiscastError(
                    say(
                        "The assumption “{assumption}” does not fit “{name}”. {reason}",
                        assumption=assumption.name,
                        name=name,
                        reason=error,
                    )
                ) from None
        return spec if spec.method == chosen else replace(spec, unassumed=chosen)

    @cached_property
    def _without_growth(self) -> "Planner":
        """The planner without the growth shock, for spending whose plans hold in money."""
        scenario = self.scenario
        if self.spending_follows or "growth" not in scenario.shocks:
            return self
        others = {kind: size for kind, size in scenario.shocks.items() if kind != "growth"}
        return planner_for(self.project, scenario.but(shocks=others))

    def _with_drivers(self, spec: LineSpec, users: tuple[str, ...]) -> LineSpec:
        """A driver that the project lacks is left out here, and named when the method is run."""
        name = spec.series.name
        if name in users:
            circle = joined((*users, name), " → ")
            raise FiscastError(
                say("A series cannot drive itself: {circle}. Choose another driver.", circle=circle)
            )
        chosen = spec.unassumed or spec.method  # past tests go without the assumptions
        drivers = filter(self.ledger.knows, chosen.driver_names)
        source = self._without_growth if spec.series.side == "expenditure" else self
        companions = filter(self.ledger.knows, chosen.companion_names)
        return replace(
            spec,
            drivers=tuple(source._driver(driver, (*users, name)) for driver in drivers),
            companions=tuple(map(self.ledger.series, companions)),
        )

    def _driver(self, name: str, users: tuple[str, ...]) -> LineSpec:
        spec = self.spec(name, users)
        if self.scenario == _BASELINE:
            return spec
        baseline = planner_for(self.project, None).spec(name, users)
        return spec if spec == baseline else replace(spec, baseline=baseline)

    def _sum(self, series: Series, users: tuple[str, ...]) -> LineSpec:
        members = self.ledger.members(series.name)
        running = [(name, w) for name, w in members.items() if not self.ledger.has_ended(name)]
        lines = tuple(self.spec(name, users) for name in members)
        return LineSpec(series, SumOfLines(weights=tuple(running)), drivers=lines)

    def spec(self, name: str, users: tuple[str, ...] = ()) -> LineSpec:
        """`users` are the series for which this one is wanted as a driver."""
        if (name, users) not in self._specs:
            self._specs[name, users] = self._spec(name, users)
        return self._specs[name, users]

    def _spec(self, name: str, users: tuple[str, ...]) -> LineSpec:
        """A total that drives one of its own lines is forecast from its own past."""
        series = self.ledger.series(name)
        if not len(series):
            raise UnsuitableError(
                say("“{name}” has no period in which all its lines have a figure.", name=name)
            )
        if self.ledger.is_parent(name) and set(users).isdisjoint(self.ledger.members(name)):
            return self._sum(series, users)
        scenario = self.scenario
        if (
            series.side == "driver"
            and scenario != _BASELINE
            and (changed := self._changed_driver(name, users))
        ):
            return changed
        total = self.ledger.totals_of_remainders.get(name)
        if total in self.project.choices and name not in self.project.choices:
            with suppress(UnsuitableError):  # a remainder goes by its total's method, if that suits
                spec = self._leaf(series, self.project.choices[total], users)
                point_forecast(spec, 1)
                return spec
        return self._leaf(series, self.project.choice(name), users)

    def _leaf(self, series: Series, choice: Choice, users: tuple[str, ...]) -> LineSpec:
        name = series.name
        series = with_room_for_its_past(series, self._events.get(name, ()))
        method = choice.build()
        if isinstance(method, Macro):
            method = method.but(model=self.project.macro, variable=name)
        if isinstance(method, PriceVolume):
            values = {
                a.name: self.scenario.assumptions.get(a.name, a.value)
                for a in self.project.assumptions
            }
            method = method.but(assumed=[(n, values[n]) for n in method.factors if n in values])
        measures = self._measures.get(name, ())
        spec = LineSpec(
            series,
            method,
            self._events.get(name, ()),
            choice.current_only,
            self._overrides_of(series),
            tuple(item for item in measures if item.onset(series.calendar) > series.end),
            true_drivers=choice.true_drivers,
            economic_drivers=self._under_the_scenario(series, users),
            official=tuple(self.project.official_of(name)) if isinstance(method, Blend) else (),
            warnings=self._warnings(series),
            is_economy=name in self._economy_names,
        )
        spec = self._with_drivers(self._assumed(spec.using(method)), users)
        if spec.overrides and series.side == "driver" and any(d.baseline for d in spec.drivers):
            baseline = planner_for(self.project, None).spec(name, users)
            spec = shocks.on_top_of_the_outlook(spec, baseline, self.scenario)
        spec = self._held_to_printed(spec)
        return at_the_outlooks_pace(spec) if spec.is_economy else spec


def _sources(spec: LineSpec) -> set[str]:
    """The series that a forecast is made from, beside its own."""
    own = {series.name for series in spec.companions}
    return own.union(*({driver.series.name} | _sources(driver) for driver in spec.drivers))


def planner_for(project: Document, scenario: Scenario | None, interest: Interest = ()) -> Planner:
    key = Planner, scenario and scenario.model_dump_json(), interest
    if key not in project.derived:
        project.derived[key] = Planner(project, scenario, interest)
    planner: Planner = project.derived[key]
    return planner
