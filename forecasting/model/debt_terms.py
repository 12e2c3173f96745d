"""A project's debt: its past, and the terms on which it is carried forward."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from forecasting.core.amounts import unit_name
from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError
from forecasting.core.events import MOST_YEARS
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say, template
from forecasting.core.roles import DriverRole
from forecasting.core.units import comparable, conversion, unit_of
from forecasting.engine.spec import LineSpec
from forecasting.model.economy import driver_for, gdp_for
from forecasting.model.interest import InterestLine, paid_in, still_due, without_passing_events
from forecasting.project.document import Document
from forecasting.project.plans import DebtAssumption, Scenario
from forecasting.project.tree import EXPENDITURE
from forecasting.project.wording import in_full

_YEARS_BACK = 12  # enough to judge the spread of depreciation and of other flows
_MOST_YEARS_ROLLED = 5  # from the last figure of the debt to the budget's
# Debt over a year's spending. The range is a thousandfold, so that one scale alone can fit it.
_LEAST_DEBT, _MOST_DEBT = 0.015, 15


def past_sum(project: Document, weights: dict[str, float], years: range) -> Floats:
    """These leaves' outturns by fiscal year, nil where a line does not run."""
    ledger = project.ledger
    return sum(
        (w * ledger.by_year(name, years) for name, w in weights.items()), np.zeros(len(years))
    )


def is_foreign(project: Document, name: str) -> bool:
    lines = project.tree.lines
    return any(lines[n].foreign for n in (name, *project.ledger.ancestors(name)) if n in lines)


class DebtYear(NamedTuple):
    """Rates and the depreciation are fractions. With no `foreign_share` at the year's end, new
    borrowing is split as the revalued stock is."""

    domestic_rate: float
    foreign_rate: float
    depreciation: float
    other_flows: float
    foreign_share: float | None


@dataclass(frozen=True)
class PastDebt:
    """By fiscal year up to the last complete one, in the budget's unit. NaN is not known."""

    years: range
    debt: Floats
    foreign: Floats
    estimated: Flags  # carried forward by the balance, for want of a figure
    balance: Floats
    interest: Floats
    foreign_interest: Floats  # of the lines that are marked as foreign
    depreciation: Floats
    notes: tuple[Phrase, ...]


def _stock(
    project: Document, role: DriverRole, calendar: Calendar, years: range, size: float
) -> tuple[Floats, list[Phrase]]:
    """A debt's figures in the budget's unit. `size` is a year's spending; NaN guesses no scale."""
    if (name := project.driver(role)) is None:
        return np.full(len(years), np.nan), []
    series = replace(project.series(name), nature="stock")
    unit = project.ledger.budget_unit
    values = series.on(calendar).over(years)
    if unit_of(series.unit).kind == "per cent":
        return values / 100 * gdp_for(project, calendar, unit).path(years), []
    if not comparable(series.unit, unit):
        raise FiscastError(
            say(
                "“{name}” is in {unit} and the budget in {budget_unit}. Give the debt in the "
                "budget's currency, or correct the unit on the Data page.",
                name=name,
                unit=unit_name(series.unit),
                budget_unit=unit_name(unit),
            )
        )
    values = values * conversion(series.unit, unit)
    known = values[values > 0]
    unstated = unit_of(series.unit).power is None or unit_of(unit).power is None
    if not (unstated and len(known) and size > 0) or _LEAST_DEBT <= known[-1] / size <= _MOST_DEBT:
        return values, []
    factor = 1000.0 ** -np.ceil(np.log10(known[-1] / size / _MOST_DEBT) / 3)
    sentence = template(
        "The units do not say how “{name}” compares with the budget, so its figures were "
        "multiplied by {factor}. State both units to be sure."
    )
    return values * factor, [say(sentence, name=name, factor=in_full(factor))]


def _depreciation(
    project: Document, calendar: Calendar, years: range, scenario: Scenario | None
) -> Floats:
    if project.driver("exchange-rate") is None:
        return np.zeros(len(years))
    rate = driver_for(project, "exchange-rate", calendar)
    levels = rate.path(range(years.start - 1, years.stop), scenario)
    return np.nan_to_num(levels[1:] / np.where(levels[:-1] > 0, levels[:-1], np.nan) - 1)


def _set_aside(project: Document, calendar: Calendar, last_year: int) -> list[Phrase]:
    if (name := project.driver("debt")) is None:
        return []
    stated = [*project.series(name).on(calendar).figures]
    stated += [override.year for override in project.overrides if override.series == name]
    if max(stated, default=last_year) <= last_year:
        return []
    sentence = template(
        "The figures of “{name}” after {year} are set aside, as the balance gives the debt from "
        "then on."
    )
    return [say(sentence, name=name, year=calendar.label(last_year))]


def past_debt(project: Document, last_year: int) -> PastDebt | None:
    """None if the project has no debt, or no balance to carry it forward with."""
    ledger = project.ledger
    opening = project.limits.opening_debt
    if not ledger.has_balance or (project.driver("debt") is None and opening is None):
        return None
    calendar = Calendar(1, project.fiscal_start)
    years = range(last_year + 1 - _YEARS_BACK, last_year + 1)
    balance = (
        ledger.balance.by_year().over(years) if len(ledger.balance) else np.full(len(years), np.nan)
    )
    size = abs(ledger.by_year(EXPENDITURE, years)[-1])
    debt, notes = _stock(project, "debt", calendar, years, size)
    dated = project.limits.opening_debt_year or last_year
    if project.driver("debt") is None and dated in years:
        debt[dated - years.start] = opening
    known = np.flatnonzero(~np.isnan(debt))
    if not len(known) or known[-1] < len(years) - 1 - _MOST_YEARS_ROLLED:
        raise FiscastError(
            say(
                "The debt has no figure for {year} or the years just before. Add one.",
                year=calendar.label(last_year),
            )
        )
    foreign, _ = _stock(project, "foreign-debt", calendar, years, np.nan)
    whole, part = project.driver("debt"), project.driver("foreign-debt")
    if notes and whole and part and project.line(whole).unit == project.line(part).unit:
        as_given, _ = _stock(project, "debt", calendar, years, np.nan)
        foreign = foreign * debt[known[-1]] / as_given[known[-1]]
    notes += _set_aside(project, calendar, last_year)
    if (foreign > debt * (1 + 1e-9)).any():
        raise FiscastError(
            say(
                "The foreign debt is larger than the whole debt, of which it is a part. Check "
                "their units."
            )
        )
    depreciation = _depreciation(project, calendar, years, None)
    estimated = np.arange(len(years)) > known[-1]
    for at in range(1, len(years)):
        revaluation = np.nan_to_num(foreign[at - 1]) * depreciation[at]
        if estimated[at]:
            debt[at] = debt[at - 1] + revaluation - balance[at]
        if np.isnan(foreign[at]) and debt[at - 1] > 0:
            foreign[at] = (foreign[at - 1] + revaluation) / (debt[at - 1] + revaluation) * debt[at]
    if np.isnan(debt[-1]):
        raise FiscastError(
            say(
                "Give the debt at the end of {year}: the balance is not known for every year "
                "since its last figure.",
                year=calendar.label(last_year),
            )
        )
    if estimated.any():
        sentence = template(
            "The debt has no figure for {years}, so it was carried forward by the balance."
        )
        notes.append(
            say(
                sentence,
                years=[calendar.label(year) for year in np.array(years)[estimated].tolist()],
            )
        )
    interest = project.leaves_with_role("interest", EXPENDITURE)
    abroad = {name: weight for name, weight in interest.items() if is_foreign(project, name)}
    return PastDebt(
        years,
        debt,
        np.where(np.isnan(debt), np.nan, np.nan_to_num(foreign)),
        estimated,
        balance,
        past_sum(project, interest, years),
        past_sum(project, abroad, years),
        depreciation,
        tuple(notes),
    )


def has_two_rates(past: PastDebt) -> bool:
    return bool(
        0 < past.foreign[-1] < past.debt[-1] and 0 < past.foreign_interest[-1] < past.interest[-1]
    )


def debt_a_year_earlier(past: PastDebt) -> float:
    """What last year began with. A debt with one figure only is worked back by the balance."""
    if not np.isnan(past.debt[-2]):
        return float(past.debt[-2])
    debt = past.debt[-1] + np.nan_to_num(past.balance[-1])
    return float(debt if debt > past.debt[-1] / 2 else past.debt[-1])


def latest_rates(past: PastDebt) -> tuple[float, float]:
    """Last year's interest over the debt that it began with: domestic, then foreign."""
    debt, foreign = debt_a_year_earlier(past), past.foreign[-2]
    if not foreign > 0 and past.debt[-1] > 0:
        foreign = debt * past.foreign[-1] / past.debt[-1]
    revalued = foreign * (1 + past.depreciation[-1])
    interest = float(np.nan_to_num(past.interest[-1]))
    if has_two_rates(past) and 0 < foreign < debt:
        abroad = past.foreign_interest[-1]
        return float((interest - abroad) / (debt - foreign)), float(abroad / revalued)
    rate = interest / (debt - foreign + revalued) if debt > 0 else 0.0
    return float(rate), float(rate)


def _ordinary(project: Document, past: PastDebt, lines: list[InterestLine]) -> PastDebt:
    """With last year's interest as it would have been without its one-offs."""
    interest, abroad = past.interest.copy(), past.foreign_interest.copy()
    for line in lines:
        series, usual = line.spec.series, without_passing_events(line.spec)
        passing = line.weight * (paid_in(series, past.years[-1]) - paid_in(usual, past.years[-1]))
        interest[-1] -= passing
        abroad[-1] -= passing * is_foreign(project, series.name)
    return replace(past, interest=interest, foreign_interest=abroad)


def _rates_shown(
    past: PastDebt, rates: list[float], depreciation: float, lines: list[InterestLine]
) -> list[float]:
    """Last year's rates, moved as far as the months paid since have departed from them."""
    on_domestic = (past.debt[-1] - past.foreign[-1]) * rates[0]
    on_foreign = past.foreign[-1] * (1 + depreciation) * rates[1]
    modelled, shown = np.zeros((2, 2))
    for line in (line for line in lines if line.follows_debt):
        due = line.of_domestic * on_domestic + line.of_foreign * on_foreign
        usual, year = without_passing_events(line.spec), past.years.stop
        kinds = np.array([line.of_domestic, line.of_foreign]) != 0
        modelled += kinds * due
        shown += kinds * (line.weight * paid_in(usual, year) + still_due(usual, year) * due)
    factors = np.divide(shown, modelled, out=np.ones(2), where=modelled > 0)
    return [rate * factor for rate, factor in zip(rates, factors.tolist(), strict=True)]


def terms(
    project: Document, past: PastDebt, lines: list[InterestLine], scenario: Scenario | None
) -> dict[int, DebtYear]:
    """A stated rate holds until the next. Until one is stated, the latest that was paid holds."""
    calendar = Calendar(1, project.fiscal_start)
    years = range(past.years.stop, past.years.stop + MOST_YEARS + 2)
    shocks = scenario.shocks if scenario else {}
    first = project.first_forecast_year
    stated = {each.year: each for each in project.debt}
    depreciation = _depreciation(project, calendar, years, scenario)
    latest = list(latest_rates(_ordinary(project, past, lines)))
    set_rates: dict[int, float] = {}
    by_year = {}
    for year, dearer in zip(years, depreciation.tolist(), strict=True):
        given = stated.get(year, DebtAssumption(year=year))
        for at, rate in enumerate((given.domestic_rate, given.foreign_rate)):
            if rate is not None:
                set_rates[at] = rate / 100
        rates = [set_rates.get(at, rate) for at, rate in enumerate(latest)]
        flows = given.other_flows or 0.0
        if given.depreciation is not None:
            dearer = given.depreciation / 100
        if year == first and (
            given.depreciation is not None or not project.driver("exchange-rate")
        ):
            dearer = (1 + dearer) * (1 + shocks.get("depreciation", 0) / 100) - 1
        if year == first and shocks.get("liability"):
            gdp = gdp_for(project, calendar, project.ledger.budget_unit)
            flows += shocks["liability"] / 100 * float(gdp.path(range(year, year + 1), scenario)[0])
        rise = shocks.get("interest", 0) / 100 if year >= first else 0.0
        share = None if given.foreign_share is None else given.foreign_share / 100
        by_year[year] = DebtYear(rates[0] + rise, rates[1] + rise, dearer, flows, share)
        if year == years.start:
            latest = _rates_shown(past, latest, dearer, lines)
    return by_year


def interest_lines(
    project: Document, past: PastDebt, spec_of: Callable[[str], LineSpec], following: Container[str]
) -> list[InterestLine]:
    """Each line takes its last year's share of the interest on its kind of debt."""
    weights = project.leaves_with_role("interest", EXPENDITURE)
    year = range(past.years[-1], past.years.stop)
    sizes = {
        name: 0.0
        if project.ledger.has_ended(name)
        else float(np.nan_to_num(past_sum(project, {name: weight}, year)[0]))
        for name, weight in weights.items()
    }
    two_rates = has_two_rates(past)
    lines = []
    for name, weight in weights.items():
        abroad = is_foreign(project, name)
        alike = [n for n in weights if not two_rates or is_foreign(project, n) == abroad]
        whole = sum(sizes[n] for n in alike)
        share = sizes[name] / whole if whole else 1 / len(alike)
        domestic = 0.0 if two_rates and abroad else share
        foreign = 0.0 if two_rates and not abroad else share
        lines.append(InterestLine(spec_of(name), weight, domestic, foreign, name in following))
    return lines
