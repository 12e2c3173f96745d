"""The economy's series on a budget's fiscal years and in its unit, and the range of GDP."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from forecasting.core.amounts import unit_name
from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import independent_shocks, standard_quantiles
from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import FigureWarning, Phrase, say, template
from forecasting.core.roles import DriverRole
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion, unit_of
from forecasting.core.words import decimals_for, joined, percent
from forecasting.engine.bands import DEGREES
from forecasting.engine.economy import uncertainty
from forecasting.engine.joint import economy_shocks
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import bridged
from forecasting.methods.auto.method import Auto
from forecasting.model.formulas import Value
from forecasting.model.planner import planner_for
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tree import EXPENDITURE, REVENUE
from forecasting.project.wording import in_full

if TYPE_CHECKING:
    from forecasting.model.results import Results

# A budget's share of GDP. The range is a thousandfold, so that one scale alone can fit it.
_LEAST_SHARE, _MOST_SHARE = 0.0015, 1.5
_YEARS_OF_RECORD = 15  # from which GDP's uncertainty is judged
_WILDEST = 2  # in logarithms; heavy tails would otherwise give a few paths no GDP at all
_LACKING: dict[DriverRole, Phrase] = {
    "gdp": say("No series stands for GDP."),
    "prices": say("No series stands for the price index."),
    "population": say("No series stands for the population."),
    "exchange-rate": say("No series stands for the exchange rate."),
    "debt": say("No series stands for the debt."),
    "foreign-debt": say("No series stands for the foreign debt."),
}


@dataclass(frozen=True)
class Driver:
    """One of the economy's series, for a budget's fiscal years and in its unit."""

    project: Document
    name: str
    calendar: Calendar
    factor: float = 1.0
    notes: tuple[Phrase, ...] = ()
    warnings: tuple[FigureWarning, ...] = ()

    @property
    def outturns(self) -> Series:
        series = self.project.series(self.name).on(self.calendar)
        return replace(series, values=self.factor * series.values)

    def path(self, years: range, scenario: Scenario | None = None) -> Floats:
        """Its outturns, with gaps bridged, continued by its forecast."""
        spec = planner_for(self.project, scenario).spec(self.name)
        series = bridged(spec.series)
        last = series.calendar.containing(self.calendar.last_month(years[-1]))
        if last > series.end:
            series = series.extended(point_forecast(spec, last - series.end).point)
        return self.factor * series.on(self.calendar).over(years)

    def estimated(self, years: range) -> Flags:
        """The years in which `path` is not an outturn."""
        return np.isnan(self.outturns.over(years))


def driver_for(project: Document, role: DriverRole, calendar: Calendar) -> Driver:
    name = project.driver(role)
    if name is None:
        remedy = say("Upload one, and give it that role on the Data page.")
        raise FiscastError(joined([_LACKING[role], remedy]))
    own = project.series(name).calendar
    notes = []
    if own.per_year == 1 and own != calendar:
        sentence = template(
            "The years of “{name}” start in {month} and the budget's in {budget_month}, so each "
            "fiscal "
            "year takes its months' share of two of them."
        )
        month, budget_month = (month_name(each.fiscal_start) for each in (own, calendar))
        notes.append(say(sentence, name=name, month=month, budget_month=budget_month))
    return Driver(project, name, calendar, notes=tuple(notes))


def _latest_share(project: Document, gdp: Series, unit: str) -> float:
    """The larger side over GDP, in the years nearest each other; failing sides, the largest line."""
    ledger = project.ledger
    names = [name for name in (REVENUE, EXPENDITURE) if ledger.is_parent(name)]
    names = names or [line.name for line in project.lines if line.can_be_added]
    shares = []
    for series in map(ledger.series, names):
        own, whole = series.by_year().figures, gdp.figures
        if own and whole and comparable(series.unit, unit):
            year = min(own, key=lambda y: (min(abs(y - other) for other in whole), -y))
            nearest = whole[min(whole, key=lambda other: abs(other - year))]
            if nearest > 0:
                shares.append(abs(own[year]) * conversion(series.unit, unit) / nearest)
    return max(shares, default=np.nan)


def _other_currency(name: str, own: str, unit: str) -> FiscastError:
    if unit:
        sentence = template(
            "“{name}” is in {unit} and the budget in {budget_unit}, so one cannot be a share of "
            "the other."
        )
    else:
        sentence = template(
            "“{name}” is in {unit} and the budget in money, so one cannot be a share of the other."
        )
    fault = say(sentence, name=name, unit=unit_name(own), budget_unit=unit_name(unit))
    remedy = say("Upload GDP in the budget's currency, or correct the unit on the Data page.")
    return FiscastError(joined([fault, remedy]))


def gdp_for(project: Document, calendar: Calendar, unit: str) -> Driver:
    """GDP in the budget's `unit`. Where a scale is not stated, it is the one that can be right."""
    gdp = driver_for(project, "gdp", calendar)
    own = project.line(gdp.name).unit
    if unit_of(own).kind == "index":
        raise FiscastError(
            say(
                "“{name}” is only an index. For shares of GDP, give its level for one year.",
                name=gdp.name,
            )
        )
    if not comparable(own, unit) or unit_of(own).kind != "money":
        raise _other_currency(gdp.name, own, unit)
    gdp = replace(gdp, factor=conversion(own, unit))
    share = _latest_share(project, gdp.outturns, unit)
    if not share > 0 or _LEAST_SHARE <= share <= _MOST_SHARE:
        return gdp
    if unit_of(own).power is None or unit_of(unit).power is None:
        factor = 1000.0 ** np.ceil(np.log10(share / _MOST_SHARE) / 3)
        note = say(
            "The units do not say how “{name}” compares with the budget. Its figures were "
            "multiplied by {factor}, which makes the budget {share} of GDP. State both units to "
            "be sure.",
            name=gdp.name,
            factor=in_full(gdp.factor * factor),
            share=percent(100 * share / factor),
        )
        return replace(gdp, factor=gdp.factor * factor, notes=(*gdp.notes, note))
    phrase = say(
        "The budget comes to {share} of “{name}”. Check that the units are right: {unit} for "
        "the budget and {gdp_unit} for GDP.",
        share=percent(100 * share, decimals_for([100 * share]) if share < 1 else 0),
        name=gdp.name,
        unit=unit_name(unit),
        gdp_unit=unit_name(own),
    )
    return replace(gdp, warnings=(FigureWarning("share-of-gdp", gdp.name, phrase),))


def gdp_paths(results: "Results", year: int, point: float) -> Value:
    """GDP's paths around its figure for a year. They share the lines' shocks to the economy, so
    that the two parts of a share of GDP move together."""
    project, targets = results.document, results.targets
    gdp = driver_for(project, "gdp", results.calendar)
    recorded = gdp.outturns.trimmed()
    first = min(targets.start, recorded.end + 1)
    if (count := year + 1 - first) < 1:
        return point
    earlier = independent_shocks("GDP not yet in", targets.start - first)
    shocks = np.hstack([earlier, economy_shocks(max(year + 1 - targets.start, 0))])
    wandering = shocks[:, :count].sum(axis=1)
    own = results.own(gdp.name)
    if not isinstance(own.spec.method, Auto) and year in own.targets and own.at(year) > 0:
        drawn = np.sort(own.evaluate(year, True)) / own.at(year)  # the range of the chosen method
        return point * np.maximum(drawn, np.exp(-_WILDEST))[wandering.argsort().argsort()]
    past = gdp.path(range(first - _YEARS_OF_RECORD, first))
    is_stated = any(override.series == gdp.name for override in project.overrides)
    has_outlook = recorded.end >= targets.start or is_stated
    error = uncertainty(np.log(np.where(past > 0, past, np.nan)), 1, count, has_outlook)[-1]
    likely = standard_quantiles(np.array(0.9), DEGREES) / np.quantile(np.abs(wandering), 0.8)
    return point * np.exp(np.clip(error * likely * wandering, -_WILDEST, _WILDEST))
