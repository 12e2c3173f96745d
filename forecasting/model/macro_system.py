"""A project's macro model: its data, its estimates, and its solutions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.engine.drivers import aligned
from forecasting.engine.forecast import driver_paths
from forecasting.engine.points import driver_path
from forecasting.engine.spec import LineSpec
from forecasting.macro.equations import Model, parse
from forecasting.macro.estimation import Estimates, completed, estimate
from forecasting.macro.solution import MacroModel, clock, multiplier, solve
from forecasting.model.planner import planner_for
from forecasting.project.document import Document
from forecasting.project.plans import Scenario

_PATHS = 500


@dataclass(frozen=True)
class MacroSolution:
    periods: range
    values: dict[str, Floats]  # one row per path

    def band(self, name: str, level: float = 80) -> Floats:
        return np.nanquantile(self.values[name], [0.5 - level / 200, 0.5 + level / 200], axis=0)


@dataclass(frozen=True)
class System:
    spec: MacroModel
    explained: tuple[Series, ...]
    given: tuple[LineSpec, ...]  # the exogenous variables, whose paths are the user's or forecast
    jolts: tuple[tuple[str, int, float], ...] = ()  # an explained variable, a period, a multiplier

    @classmethod
    def of(cls, project: Document, scenario: Scenario | None = None) -> "System":
        model = parse(project.macro.equations)
        known = project.calendars
        explained = tuple(project.series(name) for name in model.endogenous if name in known)
        given = tuple(
            planner_for(project, scenario).spec(name) for name in model.exogenous if name in known
        )
        blank = {name: np.zeros(1) for name in known} | clock(Calendar(1), range(1))
        completed(model, blank)  # names any series that the project lacks
        if not explained and not given:
            raise FiscastError(
                say("The model uses none of the series. Write its equations with their names.")
            )
        return cls(project.macro, explained, given)

    @property
    def model(self) -> Model:
        return parse(self.spec.equations)

    @cached_property
    def _series(self) -> list[Series]:
        return [*self.explained, *(spec.series for spec in self.given)]

    @cached_property
    def calendar(self) -> Calendar:
        if self.model.yearly:  # the budget's years, rather than the economy's
            return min(self._series, key=lambda series: series.side == "driver").calendar.yearly
        return min(
            (series.calendar for series in self._series), key=lambda calendar: calendar.per_year
        )

    def _last(self, series: Series) -> int:
        own = Calendar(self.calendar.per_year, series.calendar.fiscal_start)
        calendar = self.calendar if self.model.yearly else own
        return calendar.last_complete(series.calendar.last_month(series.end))

    def ahead(self, years: int) -> range:
        """From the end of the shared past to `years` after the last of the budget's figures."""
        ends = [self._last(s) for s in self.explained if self.model.hold and s.side != "driver"]
        last = max([self.past[-1], *ends])
        return range(self.past.stop, last + 1 + years * self.calendar.per_year)

    @property
    def running_on(self) -> dict[str, int]:
        """The series whose figures after the shared past are held, each with its last period."""
        ends = {series.name: self._last(series) for series in self.explained}
        return {name: end for name, end in ends.items() if self.model.hold and end > self.past[-1]}

    @property
    def part_known(self) -> list[str]:
        """The series with figures for only part of the first year ahead, in a model of years."""
        if self.calendar.per_year > 1:
            return []
        opens = self.calendar.first_month(self.past.stop)
        return [
            series.name
            for series in self.explained
            if series.calendar.per_year > 1
            and self._last(series) < self.past.stop
            and series.calendar.last_month(series.end) >= opens
        ]

    @cached_property
    def past(self) -> range:
        first = min(
            self.calendar.containing(series.calendar.last_month(series.start))
            for series in self._series
        )
        return range(first, min(map(self._last, self.explained or self._series)) + 1)

    @property
    def last_given(self) -> int:
        """The last period for which every exogenous variable has a figure."""
        return min((self._last(spec.series) for spec in self.given), default=self.past[-1])

    def actual(self, periods: range) -> dict[str, Floats]:
        given = {series.name: aligned(series, self.calendar, periods) for series in self._series}
        return completed(self.model, given | clock(self.calendar, periods))

    @cached_property
    def estimates(self) -> Estimates:
        return estimate(self.model, self.actual(self.past), self.spec.estimator)

    @property
    def earliest(self) -> int:
        """The first period for which all the lags are known."""
        data = self.actual(self.past)
        needed = self.model.predetermined
        return self.past.start + max(
            (int(np.isnan(data[v.name]).argmin()) + v.lag for v in needed), default=0
        )

    def solved(
        self, first: int, last: int, dynamic: bool = True, simulated: bool = False
    ) -> MacroSolution:
        """Simulated paths draw whole periods of residuals, which keeps their correlation, and exogenous paths."""
        periods = range(self.past.start, last + 1)
        label = self.calendar.label
        if not self.past.start <= first <= min(last, self.past.stop):
            raise UnsuitableError(
                say(
                    "The solution cannot start in {period}. Choose a period from {first} to "
                    "{last}.",
                    period=label(first),
                    first=label(self.earliest),
                    last=label(min(last, self.past.stop)),
                )
            )
        data = self.actual(periods)
        is_held = (np.array(periods) >= self.past.stop) & self.model.hold
        held = {name: np.where(is_held, data[name], np.nan) for name in self.model.endogenous}
        added = self.spec.additions(self.calendar, periods)
        multipliers = self.spec.multipliers(self.calendar, periods)
        for name, period, times in self.jolts:
            own = np.where(np.array(periods) == period, times, 1.0)
            multipliers[name] = multipliers.get(name, 1.0) * own
        for spec in self.given:
            data[spec.series.name] = driver_path(spec, self.calendar, periods)
            if (
                simulated
                and (paths := driver_paths(spec, self.calendar, periods, _PATHS)) is not None
            ):
                data[spec.series.name] = paths
        if simulated and self.estimates.residuals:
            residuals = np.array(list(self.estimates.residuals.values()))
            usable = np.flatnonzero(~np.isnan(residuals).any(axis=0))
            drawn = np.random.default_rng(0).choice(usable, (_PATHS, len(periods)))
            added = added | {
                name: added.get(name, 0) + row[drawn]
                for name, row in self.estimates.residuals.items()
            }
        values = solve(
            self.model,
            self.estimates,
            data,
            first - periods.start,
            lambda at: label(periods.start + at),
            added,
            dynamic,
            held,
            multipliers,
        )
        return MacroSolution(range(first, last + 1), values)

    def shocked(self, name: str, size: float, percent: bool, first: int, last: int) -> "System":
        """The system with one exogenous variable moved from period `first` on; the estimates stay.

        An explained variable is moved in that period only, and the equations carry it on.
        """
        if name in self.model.endogenous:
            if not percent:
                level = float(self.solved(self.past.stop, first).values[name][0, -1])
                if not level:
                    raise FiscastError(
                        say("“{name}” is nil in that period. Use an add factor.", name=name)
                    )
                size = 100 * size / level
            return self._with_same_estimates(
                replace(self, jolts=((name, first, multiplier(size)),))
            )

        def moved(spec: LineSpec) -> LineSpec:
            periods = range(self.past.start, last + 1)
            values = driver_path(spec, self.calendar, periods)
            values = values + (np.array(periods) >= first) * (
                values * size / 100 if percent else size
            )
            return LineSpec(
                replace(
                    spec.series, calendar=self.calendar, start=periods.start, values=values
                ).trimmed()
            )

        other = replace(
            self,
            given=tuple(moved(spec) if spec.series.name == name else spec for spec in self.given),
        )
        return self._with_same_estimates(other)

    def _with_same_estimates(self, other: "System") -> "System":
        other.__dict__["estimates"] = self.estimates
        other.__dict__["past"] = self.past
        return other


def spending_ceiling(share: Floats, gdp: Floats, form: str) -> Floats:
    """The annex's equation 68: GDP times the modelled share, which is a "log", a "percent" or a "ratio"."""
    return gdp * (np.exp(share) if form == "log" else share / 100 if form == "percent" else share)


def path_of(project: Document, name: str, calendar: Calendar, periods: range) -> Floats:
    """A series that the model does not solve for, on the model's calendar."""
    return driver_path(planner_for(project, None).spec(name), calendar, periods)
