"""The economy that a budget stands in. Shares of GDP and constant prices are made only here."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from forecasting.core.amounts import unit_name
from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import FigureWarning, Phrase, say, template
from forecasting.core.roles import DriverRole
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion, unit_of
from forecasting.core.words import decimals_for, joined, percent
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import bridged
from forecasting.model.planner import planner_for
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tree import EXPENDITURE, REVENUE
from forecasting.project.wording import at_prices_of, in_full

Terms = Literal["money", "gdp", "prices"]
# A budget's share of GDP. The range is a thousandfold, so that one scale alone can fit it.
_LEAST_SHARE, _MOST_SHARE = 0.0015, 1.5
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


@dataclass(frozen=True)
class Divisors:
    """What amounts are divided by in each year, and the years in which that is an estimate."""

    values: Floats
    estimated: Flags
    unit: str
    notes: tuple[Phrase, ...] = ()


def divisors(
    project: Document,
    terms: Terms,
    calendar: Calendar,
    unit: str,
    years: range,
    base_year: int,
    scenario: Scenario | None = None,
) -> Divisors:
    """For amounts as they are, in per cent of GDP, or at the prices of `base_year`."""
    if terms == "money":
        return Divisors(np.ones(len(years)), np.zeros(len(years), bool), unit)
    if terms == "gdp":
        driver = gdp_for(project, calendar, unit)
        values = driver.path(years, scenario) / 100
        shown_unit = "% of GDP"
    else:
        driver = driver_for(project, "prices", calendar)
        values = driver.path(years, scenario) / driver.path(range(base_year, base_year + 1))
        shown_unit = at_prices_of(unit, calendar, base_year)
    estimated = driver.estimated(years)
    notes = driver.notes
    if past := [year for year in np.array(years)[estimated & (values > 0)] if year <= base_year]:
        sentence = template(
            "“{name}” has no figure for {years}, so those years are estimates, not outturns."
        )
        notes += (say(sentence, name=driver.name, years=[calendar.label(int(y)) for y in past]),)
    return Divisors(np.where(values > 0, values, np.nan), estimated, shown_unit, notes)
