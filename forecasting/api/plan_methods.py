"""The methods of `Project` that state the future: overrides, assumptions and scenarios."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

from forecasting.analysis.scenarios import with_shocks
from forecasting.api.arguments import Names, as_list, validated
from forecasting.api.base import Base
from forecasting.api.measures import from_yearly_size, on_own_periods
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.events import Event
from forecasting.core.overrides import Override
from forecasting.core.phrases import say
from forecasting.core.words import short_number
from forecasting.model.results import evaluate
from forecasting.project import edits
from forecasting.project.indicators import first_path_year
from forecasting.project.plans import Assumption, Scenario
from forecasting.views.scenario_views import changes


class PlanMethods(Base):
    def _first_open_year(self, name: str) -> int:
        series = self._document.series(name)
        return series.calendar.fiscal_year(series.end + 1)

    def _future_figure(
        self, series: str, year: int, value: float, reason: str, first: int, growth: bool
    ) -> Override:
        if growth and self._document.ledger.is_parent(series):
            raise FiscastError(
                say("Give “{series}” as an amount: it is a sum of other lines.", series=series)
            )
        if growth and value <= -100:
            raise FiscastError(
                say(
                    "Growth of {rate}% in {year} leaves nothing. Correct it.",
                    rate=short_number(value),
                    year=str(year),
                )
            )
        if year < first:
            raise FiscastError(
                say(
                    "“{series}” has its outturn for {year}. Choose a year from {first} on, or "
                    "correct the figure.",
                    series=series,
                    year=str(year),
                    first=str(first),
                )
            )
        return Override.of(series=series, year=year, value=value, reason=reason, growth=growth)

    @validated
    def set_override(
        self,
        series: str,
        year: int,
        value: float,
        reason: str,
        *,
        growth: bool = False,
        lasting: bool = False,
    ) -> Self:
        """Put your own figure in place of the model's for one fiscal year.

        One on a group or total is shared among its lines. On a driver, it gives the driver's path.

        Parameters
        ----------
        year : int
            The calendar year in which the fiscal year ends.
        growth : bool
            Whether `value` is the growth on the year before, in per cent.
        lasting : bool
            Whether later years move in proportion, instead of returning to the model's figures.

        Examples
        --------
        >>> project = project.set_override("VAT", 2025, 530, "Agreed with the tax office")
        """
        first = self._first_open_year(series)
        new = self._future_figure(series, year, value, reason, first, growth).but(lasting=lasting)
        edits.with_overrides(self._document, series, [new])  # refuses less than is already in
        kept = (old for old in self._document.overrides if (old.series, old.year) != (series, year))
        return self._with(self._document.but(overrides=(*kept, new)))

    @validated
    def remove_overrides(self, series: str, years: Sequence[int] | None = None) -> Self:
        """Go back to the model's figures for a series, in all years or in those given.

        Examples
        --------
        >>> project = project.remove_overrides("VAT")
        """
        self._document.series(series)
        kept = tuple(
            old
            for old in self._document.overrides
            if old.series != series or (years is not None and old.year not in years)
        )
        return self._with(self._document.but(overrides=kept))

    def _assumption(self, name: str) -> Assumption:
        known = {each.name: each for each in self._document.assumptions}
        if name not in known:
            raise unknown("There is no assumption “{name}”.", name, known)
        return known[name]

    def _assuming(self, old_name: str | None, new: Assumption) -> Self:
        document = edits.with_named(self._document, "assumptions", old_name, new)
        for name in new.series:
            evaluate(document).spec(name)  # refuses a value that does not fit the line's method
        return self._with(document)

    @validated
    def add_assumption(
        self,
        name: str,
        value: float,
        *,
        effect: Literal["none", "growth", "level", "setting"] = "none",
        series: Names = (),
        factor: float = 1,
        period: str | None = None,
        setting: str = "",
        category: Literal["economic", "population", "policy", "administrative"] = "economic",
        unit: str = "",
        source: str = "",
    ) -> Self:
        """Record a figure that forecasts rest on, and that scenarios can vary.

        Parameters
        ----------
        effect : {"none", "growth", "level", "setting"}
            What `value` times `factor` does to each of `series`: nothing; sets its growth in per
            cent a year; moves it by that percentage from `period`; or sets its method's `setting`.

        Examples
        --------
        >>> project = project.add_assumption("Pay rise", 4, effect="growth", series="Wages")
        """
        new = Assumption.of(
            name=name, value=value, category=category, unit=unit, source=source,
            effect=effect, series=as_list(series), factor=factor, period=period, setting=setting,
        )  # fmt: skip
        return self._assuming(None, new)

    @validated
    def change_assumption(self, assumption: str, /, **changes: Any) -> Self:
        """Change any of the arguments that an assumption was added with, its `name` included.

        Examples
        --------
        >>> project = project.add_assumption("Oil", 70).change_assumption("Oil", value=80)
        """
        if isinstance(changes.get("series"), str):
            changes["series"] = [changes["series"]]
        return self._assuming(assumption, self._assumption(assumption).but(**changes))

    @validated
    def remove_assumption(self, name: str) -> Self:
        """Remove an assumption, and its values in scenarios.

        Examples
        --------
        >>> project = project.add_assumption("Oil", 70).remove_assumption("Oil")
        """
        self._assumption(name)
        return self._with(edits.with_named(self._document, "assumptions", name, None))

    def _scenario(self, name: str) -> Scenario:
        if scenario := self._document.scenario(name):
            return scenario
        raise FiscastError(
            say("Name the scenario to change. The baseline has no changes of its own.")
        )

    def _replacing(self, scenario: Scenario) -> Self:
        return self._with(edits.with_named(self._document, "scenarios", scenario.name, scenario))

    @validated
    def add_scenario(self, name: str) -> Self:
        """Start a scenario: a named set of changes over the baseline, which it never alters.

        Examples
        --------
        >>> project = project.add_scenario("Recession")
        """
        new = Scenario.of(name=name)
        return self._with(edits.with_named(self._document, "scenarios", None, new))

    @validated
    def remove_scenario(self, name: str) -> Self:
        """Remove a scenario.

        Examples
        --------
        >>> project = project.remove_scenario("Reform")
        """
        self._scenario(name)
        return self._with(edits.with_named(self._document, "scenarios", name, None))

    @validated
    def add_measure(
        self,
        scenario: str,
        series: str,
        period: str,
        amount: float,
        *,
        kind: Literal["step", "one-off", "fading", "slope"] = "step",
        per: Literal["year", "period"] = "year",
        end: str | None = None,
        percent: bool = False,
        low: float | None = None,
        high: float | None = None,
        label: str = "",
    ) -> Self:
        """Add a measure to a scenario. One on a parent is shared among its lines.

        Parameters
        ----------
        period, end : str
            Its first and last fiscal year, quarter or month, after the series' last figure.
        amount, low, high : float
            Its size, and that size's 80% range. They are in per cent of the line if `percent`.
        per : {"year", "period"}
            By the year, a step adds `amount` in a full year, a one-off adds it once, a fading
            measure adds it in its first year, and a slope adds that much more each year. By the
            period, it is the size in each of the series' own months or quarters.

        Examples
        --------
        >>> project = project.add_measure("Reform", "VAT", "2025", 10, percent=True)
        """
        old = self._scenario(scenario)
        line = self._document.series(series)
        measure = Event.of(
            series=series, period=period, end=end, kind=kind, label=label, policy=True,
            amount=amount, percent=percent, low=low, high=high,
        )  # fmt: skip
        measure = on_own_periods(measure, line)
        if per == "year":
            measure = from_yearly_size(measure, line)
        if measure.onset(line.calendar) <= line.end:
            raise FiscastError(
                say(
                    "“{series}” has its outturn for {period}, when the measure would change nothing. "
                    "Start it in {first} or later.",
                    series=series,
                    period=measure.period,
                    first=line.calendar.code(line.end + 1),
                )
            )
        return self._replacing(old.but(measures=(*old.measures, measure)))

    @validated
    def set_path(
        self, scenario: str, series: str, figures: Mapping[int, float], *, growth: bool = False
    ) -> Self:
        """Give a driver or a line its own figures, by fiscal year, in a scenario.

        A driver's later years keep their growth, so that they do not fall back to the baseline.

        Parameters
        ----------
        growth : bool
            Whether the figures are growth on the year before, in per cent.

        Examples
        --------
        >>> project = project.set_path("Reform", "GDP", {2025: 5100, 2026: 5150})
        """
        old = self._scenario(scenario)
        kept = [path for path in old.paths if path.series != series or path.year not in figures]
        first = first_path_year(self._document, series)
        lasting = self._document.series(series).side == "driver"
        added = [
            self._future_figure(series, year, value, scenario, first, growth).but(lasting=lasting)
            for year, value in figures.items()
        ]
        return self._replacing(old.but(paths=(*kept, *added)))

    @validated
    def set_shocks(
        self, scenario: str, shocks: Mapping[str, float], *, spending_follows: bool | None = None
    ) -> Self:
        """Give a scenario shocks, from the first forecast year. A size of 0 takes one away.

        Parameters
        ----------
        shocks : dict
            `growth` and `inflation` are points for one year; `interest` is points for good;
            `depreciation` is in per cent; and `liability` is in per cent of GDP.
        spending_follows : bool, optional
            Whether spending moves with real growth in this scenario, whatever the project's
            setting (see `configure`). By default its plans hold in money under a shock.

        Examples
        --------
        >>> project = project.set_shocks("Reform", {"growth": -2, "interest": 1})
        """
        old = self._scenario(scenario)
        return self._replacing(
            with_shocks(self._document, scenario, shocks, spending_follows) or old
        )

    @validated
    def vary_assumption(self, scenario: str, assumption: str, value: float) -> Self:
        """Give an assumption another value in a scenario.

        Examples
        --------
        >>> project = project.add_assumption("Oil", 70).vary_assumption("Reform", "Oil", 50)
        """
        old = self._scenario(scenario)
        varied = {self._assumption(assumption).name: value}
        return self._replacing(old.but(assumptions=old.assumptions | varied))

    @validated
    def remove_change(self, scenario: str, number: int) -> Self:
        """Remove one of a scenario's changes, by its number in `scenarios`.

        Examples
        --------
        >>> project = project.add_measure("Reform", "VAT", "2025", 10).remove_change("Reform", 1)
        """
        others = [without for _, without in changes(self._document, self._scenario(scenario))]
        if not 1 <= number <= len(others):
            raise FiscastError(
                say(
                    "“{scenario}” has no change number {number}. See `scenarios`.",
                    scenario=scenario,
                    number=number,
                )
            )
        return self._replacing(others[number - 1])
