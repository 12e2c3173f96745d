"""One series' forecast as pages and commands ask for it: so far ahead of its own last figure."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from forecasting.core.errors import FiscastError
from forecasting.core.forecast import check_horizon
from forecasting.core.phrases import FigureWarning, say
from forecasting.core.series import Series
from forecasting.engine.forecast import checked_points
from forecasting.engine.spec import LineSpec
from forecasting.model.debt import follows_the_debt
from forecasting.model.figure import Figure
from forecasting.model.lines import Fitted, load, load_ranges
from forecasting.model.results import Results


def horizon_for(series: Series, years: int) -> int:
    """The periods needed to finish the current fiscal year, if begun, and `years` more."""
    calendar = series.calendar
    return calendar.periods_of(calendar.fiscal_year(series.end) + years)[-1] - series.end


@dataclass(frozen=True)
class SeriesForecast:
    """`results` reach exactly as far as the horizon."""

    results: Results
    name: str

    @classmethod
    def of(cls, results: Results, name: str, horizon: int) -> "SeriesForecast":
        series = results.spec(name).series
        check_horizon(series.calendar, horizon)
        return cls(results.through(series.calendar.last_month(series.end + horizon)), name)

    @property
    def spec(self) -> LineSpec:
        return self.results.spec(self.name)

    @property
    def series(self) -> Series:
        return self.spec.series

    @property
    def is_sum(self) -> bool:
        return self.results.ledger.is_parent(self.name)

    def _figure(self, per_year: int, ahead: range) -> Figure:
        figure = (self.results.figure if self.is_sum else self.results.alone)(self.name, per_year)
        return figure.during(ahead)

    @cached_property
    def by_period(self) -> Figure:
        calendar = self.series.calendar
        last = calendar.containing(self.results.last_month)
        return self._figure(calendar.per_year, range(self.series.end + 1, last + 1))

    @cached_property
    def by_year(self) -> Figure:
        """Over the fiscal years that outturns and forecast together cover in full."""
        series, calendar = self.series, self.series.calendar
        first = calendar.fiscal_year(series.end + 1)
        first += series.start > calendar.periods_of(first)[0]
        last = calendar.yearly.last_complete(self.results.last_month)
        return self._figure(1, range(first, last + 1))

    def figure(self, by_year: bool) -> Figure:
        return self.by_year if by_year else self.by_period

    def lines(self, by_year: bool = False) -> list[Fitted]:
        """The own forecasts that it is made of."""
        per_year = 1 if by_year else self.series.calendar.per_year
        if not self.is_sum:
            return [self.results.own(self.name, per_year)]
        lines = self.results.family(self.name, per_year).lines
        return [lines[leaf] for leaf in self.results.ledger.members(self.name)]

    @cached_property
    def without_overrides(self) -> Figure | None:
        """The model's own fiscal years; None if no override applies."""
        if not any(line.overrides for line in self.spec.lines):
            return None
        names = {line.series.name for line in self.spec.lines}
        plain = self.results.varied(
            lambda spec: replace(spec, overrides=()) if spec.series.name in names else spec
        )
        return replace(self, results=plain).by_year

    @property
    def warnings(self) -> list[FigureWarning]:
        load_ranges(lines := self.lines())
        return [warning for line in lines for warning in line.warnings]

    @property
    def notes(self) -> list[str]:
        if self.is_sum:
            return []
        results, notes = self.results, list(self.lines()[0].notes)
        if follows_the_debt(results.document, self.name) and not results.debt:
            notes += results.debt_notes
        if results.ledger.ancestors(self.name) and results.ledger.has_ended(self.name):
            notes.append(say("It is discontinued, so the totals count it as nil."))
        return notes


def forecasts(
    results: Results, horizons: Iterable[tuple[str, int]], by_year: bool = False
) -> dict[str, SeriesForecast | FiscastError]:
    """Many at once, with the reason in place of any that cannot be made."""
    wanted = [SeriesForecast.of(results, name, horizon) for name, horizon in horizons]
    lines = [line for each in wanted for line in each.lines(by_year)]
    load_ranges(lines)
    load(lines, checked_points)
    made: dict[str, SeriesForecast | FiscastError] = {}
    for each in wanted:
        try:
            each.figure(by_year).point  # noqa: B018
            made[each.name] = each
        except FiscastError as error:
            made[each.name] = error
    return made
