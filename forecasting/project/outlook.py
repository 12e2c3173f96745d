"""The economy's past and outlook, taken as people have them: levels, growth rates or both."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from forecasting.core.errors import FiscastError
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say, template
from forecasting.core.roles import DriverRole
from forecasting.core.series import Series
from forecasting.core.units import conversion, unit_of
from forecasting.core.words import short_number, shown
from forecasting.project.document import Document
from forecasting.project.indicators import (
    KINDS,
    RATES,
    Measure,
    growth_of,
    has_gdp_level,
    last_past_year,
    line_of,
    money_unit,
    open_overrides,
    rates_on,
    stated_inflation,
    stated_levels,
    usual_calendar,
)
from forecasting.project.lines import Line
from forecasting.project.tree_edits import without
from forecasting.project.wording import in_full
from forecasting.reading.figure_sources import TYPED, FigureSource, file_source

EconomicOutlook = Mapping[Measure, Mapping[int, float | None]]  # None clears a year
_REASON = "The economic outlook"
_FROM_REAL = "The economic outlook: real growth with inflation"  # these move with their inflation
_INDEX_BASE = 100.0
_AGREES = 0.005  # between a stated level and the one that a stated growth rate gives
_SAME_GROWTH = 0.15  # points, as rates are printed to one decimal
_SCALE_SLIP = 200  # times the neighbouring year


@dataclass(frozen=True)
class _Entry:
    """What is given for one series, by the years of `calendar`."""

    calendar: Calendar
    levels: dict[int, float]
    rates: dict[int, float]
    cleared: set[int]
    from_real: set[int]

    def on(self, line: Line) -> "_Entry":
        """By the years of the series, each of which takes its months' share of two given ones."""
        given, own = self.calendar, line.series.calendar.yearly
        if given == own:
            return self
        levels = {}
        if self.levels:
            series = replace(Series.of(line.name, given, self.levels), nature=line.nature)
            if not (levels := series.on(own).figures):
                raise FiscastError(
                    say(
                        "The years of “{name}” start in another month. Give two years in a row, "
                        "or give the figure by its own years.",
                        name=line.name,
                    )
                )
        cleared = set(rates_on(dict.fromkeys(self.cleared, 0.0), given, own))
        rates = rates_on(self.rates, given, own)
        return _Entry(own, levels, {y: rates[y] for y in rates.keys() - levels}, cleared, set())


def _numbers(given: EconomicOutlook, measure: Measure) -> dict[int, float]:
    return {year: value for year, value in given.get(measure, {}).items() if value is not None}


def _check(given: EconomicOutlook) -> None:
    for role, kind in KINDS.items():
        for measure in (kind.level, *kind.rates):
            for year, value in _numbers(given, measure).items():
                said = {"name": kind.name, "year": str(year), "value": short_number(value)}
                if not 1600 <= year <= 2300 or not math.isfinite(value):
                    raise FiscastError(
                        say("“{name}” cannot be {value} in the year {year}.", **said)
                    )
                if measure in RATES and value <= -100:
                    raise FiscastError(
                        say("Growth of {value}% in {year} leaves nothing. Correct it.", **said)
                    )
                if measure not in RATES and (value < 0 or (value == 0 and "debt" not in role)):
                    raise FiscastError(
                        say("“{name}” for {year} must be above zero, not {value}.", **said)
                    )


def _entry(
    before: Document, now: Document, role: DriverRole, given: EconomicOutlook, years: Calendar
) -> _Entry:
    """Nominal growth is real growth compounded with inflation. `now` has the new inflation."""
    kind = KINDS[role]
    levels = _numbers(given, kind.level)
    rates = _numbers(given, kind.rates[0]) if kind.rates else {}
    cells = (
        cell for measure in (kind.level, *kind.rates) for cell in given.get(measure, {}).items()
    )
    cleared = {year for year, value in cells if value is None}
    if role != "gdp":
        return _Entry(years, levels, rates, cleared, set())
    old, inflation = stated_inflation(before, years), stated_inflation(now, years)
    inflation |= _numbers(given, "inflation")
    line = line_of(now, "gdp")
    real = {
        year: 100 * ((100 + item.value) / (100 + old[year]) - 1)
        for year, item in open_overrides(now, line).items()
        if item.reason == _FROM_REAL
        and years == usual_calendar(now)
        and year not in cleared
        and year in old.keys() & inflation.keys()
        and not math.isclose(old[year], inflation[year])
    }
    real |= _numbers(given, "real_growth")
    from_real = real.keys() - rates.keys() - levels.keys()
    for year in sorted(from_real):
        if year not in inflation:
            raise FiscastError(
                say(
                    "Real growth for {year} needs that year's inflation (the GDP deflator) too, "
                    "as budgets are in current prices.",
                    year=years.label(year),
                )
            )
        rates[year] = 100 * ((1 + real[year] / 100) * (1 + inflation[year] / 100) - 1)
    return _Entry(years, levels, rates, cleared, from_real)


def _check_levels(name: str, entry: _Entry, known: Mapping[int, float]) -> None:
    levels = dict(known) | entry.levels
    for year, level in entry.levels.items():
        label = entry.calendar.label(year)
        if year in entry.rates and year - 1 in entry.levels:
            implied = levels[year - 1] * (1 + entry.rates[year] / 100)
            if not math.isclose(implied, level, rel_tol=_AGREES):
                raise FiscastError(
                    say(
                        "“{name}” for {year} is given as {level}, but its growth gives {implied}. "
                        "Keep one of the two.",
                        name=name,
                        year=label,
                        level=in_full(level),
                        implied=in_full(implied),
                    )
                )
        for other in {year - 1, year + 1} & (known.keys() - entry.levels.keys()):
            if level * known[other] and abs(math.log(abs(level / known[other]))) > math.log(
                _SCALE_SLIP
            ):
                raise FiscastError(
                    say(
                        "“{name}” for {year} would be {level}, beside {other_level} for "
                        "{other_year}. "
                        "Check the scale of the figures.",
                        name=name,
                        year=label,
                        level=in_full(level),
                        other_level=in_full(known[other]),
                        other_year=entry.calendar.label(other),
                    )
                )


def _chained(levels: Mapping[int, float], rates: Mapping[int, float]) -> dict[int, float]:
    """The levels, with the missing ones that follow from the rates, forwards and backwards."""
    chained = dict(levels)
    for year in sorted(rates):
        if year - 1 in chained and year not in chained:
            chained[year] = chained[year - 1] * (1 + rates[year] / 100)
    for year in sorted(rates, reverse=True):
        if year in chained and year - 1 not in chained:
            chained[year - 1] = chained[year] / (1 + rates[year] / 100)
    return chained


def _regrown(index: Mapping[int, float], rates: Mapping[int, float]) -> dict[int, float]:
    """An index with other rates in some years. The years after them keep their own growth."""
    levels = dict(index)
    for year in sorted(rates):
        if year in levels and levels.get(year - 1):
            factor = levels[year - 1] * (1 + rates[year] / 100) / levels[year]
            levels = {y: level * factor if y >= year else level for y, level in levels.items()}
    return levels


def _rebased(
    project: Document, line: Line, levels: Mapping[int, float], unit: str, source: FigureSource
) -> Document:
    """GDP that was only an index takes the scale of its first level, in scenarios too."""
    index = stated_levels(project, "gdp")
    shared = index.keys() & levels.keys()
    if not shared:
        raise FiscastError(
            say(
                "“{name}” has only growth rates so far. Give its level for a year that they "
                "reach, such as {year}.",
                name=line.name,
                year=line.series.calendar.yearly.label(max(index)),
            )
        )
    factor = levels[max(shared)] / index[max(shared)]

    def scaled(items: tuple[Override, ...]) -> list[Override]:
        return [
            item if item.growth or item.series != line.name else item.but(value=item.value * factor)
            for item in items
        ]

    values = [value and value * factor for value in line.values]
    grown = source.but(worked_from="growth").over(line.series.figures.keys() - shared)
    new = line.but(unit=unit, values=values, sources=grown + source.over(shared))
    return project.but(
        lines=[new if other is line else other for other in project.lines],
        overrides=scaled(project.overrides),
        scenarios=[each.but(paths=scaled(each.paths)) for each in project.scenarios],
    )


def _new_line(project: Document, role: DriverRole, series: Series, unit: str) -> Line:
    name = series.name
    while project.can_refer_to(name):
        name = shown(say("{name} (economy)", name=name))
    described = replace(series, name=name, side="driver", unit=unit, nature=KINDS[role].nature)
    return Line.holding(described, role=role)


def _with_driver(
    project: Document,
    role: DriverRole,
    entry: _Entry,
    unit: str,
    source: FigureSource,
    notes: list[Phrase],
) -> Document:
    """Years that the budget has completed become figures, and later ones the driver's outlook."""
    old = line_of(project, role)
    name = old.name if old else shown(KINDS[role].name)  # stored as the user's own
    calendar, levels, rates = entry.calendar, entry.levels, entry.rates
    last = last_past_year(project, calendar)
    touched = {*levels, *rates, *entry.cleared}
    recorded = old.series.by_year().figures if old else {}
    is_yearly = old is None or old.series.calendar.per_year == 1
    if not is_yearly and recorded.keys() & {*levels, *entry.cleared}:
        raise FiscastError(
            say("“{name}” is not yearly. Change its figures under “Correct figures”.", name=name)
        )
    is_index = role == "prices" or unit_of(unit).kind == "index"
    ahead = {y: item for y, item in open_overrides(project, old).items() if y not in touched}
    # Projections that were stored as figures join the outlook, growing as they did.
    first_ahead = min((year for year in touched if year > last), default=math.inf)
    growth = growth_of(recorded)
    for year in recorded.keys() - touched if is_yearly else ():
        if year > first_ahead:
            value = growth.get(year, recorded[year])
            ahead[year] = _stated(name, year, value, year in growth)
    figures = {
        year: level
        for year, level in recorded.items()
        if not is_yearly or (year < first_ahead and year not in entry.cleared)
    }
    _check_levels(name, entry, figures)
    if is_index and is_yearly:
        figures = _regrown(figures, {y: rates[y] for y in rates.keys() - levels.keys()})
    elif unused := sorted(
        year
        for year, rate in growth_of(figures).items()
        if year not in levels and abs(rates.get(year, rate) - rate) > 100 * _AGREES / 10
    ):
        sentence = template(
            "“{name}” has its own figures for {years}, so the growth given there was not used."
        )
        notes.append(say(sentence, name=name, years=[calendar.label(year) for year in unused]))
    if not figures and not levels and rates and is_index:
        figures = {min(min(rates) - 1, last): _INDEX_BASE}
    # What was stated for an earlier year is overtaken, once a later one has a figure.
    passed = {y: item for y, item in ahead.items() if y <= max(levels, default=0) and y <= last}
    known = {y: item.value for y, item in passed.items() if not item.growth} | figures | levels
    chained = _chained(known, {y: item.value for y, item in passed.items() if item.growth} | rates)
    past = figures | {year: level for year, level in chained.items() if year <= last}
    if not past and chained:
        past = {min(chained): chained[min(chained)]}
    if not past and (rates or ahead):
        raise FiscastError(
            say("The outlook of “{name}” needs a figure to start from. Keep one.", name=name)
        )
    if not past:
        return without(project, [name]) if old else project
    if lost := sorted(year for year in rates if year < max(past) and year not in past):
        raise FiscastError(
            say(
                "The growth for {year} has no level to start from. Fill in the years before it.",
                year=calendar.label(lost[0]),
            )
        )
    line = old or _new_line(project, role, Series.of(name, calendar, past), unit)
    if is_yearly:
        changed = {year for year in {*past, *recorded} if past.get(year) != recorded.get(year)}
        grown = source.but(worked_from="growth").over(changed & past.keys() - levels.keys())
        line = line.revised(
            past, changed, source.over(changed & past.keys() & levels.keys()) + grown
        )
    for year, rate in rates.items():
        ahead[year] = _stated(name, year, rate, True, year in entry.from_real)
    ahead |= {year: _stated(name, year, level, False) for year, level in levels.items()}
    own = [ahead[year].but(series=line.name) for year in sorted(ahead) if year > max(past)]
    if old and not own and list(past.values()) == [_INDEX_BASE] and is_index and not levels:
        return without(project, [name])  # only the base of its rates is left
    others = [
        other.but(role=None) if other.role == role and other is not old else other
        for other in project.lines
    ]
    return project.but(
        lines=[line if other is old else other for other in others] if old else [*others, line],
        overrides=[*(item for item in project.overrides if item.series != line.name), *own],
    )


def _stated(name: str, year: int, value: float, growth: bool, real: bool = False) -> Override:
    reason = _FROM_REAL if real else _REASON
    return Override.of(
        series=name, year=year, value=value, growth=growth, lasting=True, reason=reason
    )


def _implied_inflation(
    project: Document, given: EconomicOutlook, unit: str, years: Calendar
) -> dict[int, float]:
    """Nominal growth over real growth, in the years for which both are given."""
    levels = _numbers(given, "gdp")
    line = line_of(project, "gdp")
    saved = {}
    if levels and line and has_gdp_level(project) and line.fiscal_start == years.fiscal_start:
        factor = conversion(unit, line.unit)
        saved = {year: level / factor for year, level in stated_levels(project, "gdp").items()}
    grown = {year: rate for year, rate in growth_of(saved | levels).items() if year in levels}
    nominal = _numbers(given, "gdp_growth") | grown
    return {
        year: 100 * ((100 + nominal[year]) / (100 + real) - 1)
        for year, real in _numbers(given, "real_growth").items()
        if year in nominal
    }


def _keeping_real_growth(
    project: Document, given: EconomicOutlook, unit: str, years: Calendar, notes: list[Phrase]
) -> EconomicOutlook:
    """Real growth beside nominal GDP is kept as the inflation between them, unless prices are known."""
    beside = _numbers(given, "real_growth").keys() & {
        *_numbers(given, "gdp"),
        *_numbers(given, "gdp_growth"),
    }
    if not beside:
        return given
    implied = _implied_inflation(project, given, unit, years)
    prices = _numbers(given, "prices")
    known = stated_inflation(project, years) | growth_of(prices) | _numbers(given, "inflation")
    last_price = max([*stated_levels(project, "prices"), *prices], default=0)
    stated = {*known, *given.get("inflation", {})}
    new = {year: rate for year, rate in implied.items() if year > last_price and year not in stated}
    if new:
        notes.append(say("Inflation (the GDP deflator) was worked out from GDP and real growth."))
    known |= new
    if differing := sorted(
        year
        for year, rate in implied.items()
        if year not in known or abs(known[year] - rate) > _SAME_GROWTH
    ):
        sentence = template(
            "Real growth for {years} was not used: there it follows from GDP and the prices given."
        )
        notes.append(say(sentence, years=[years.label(year) for year in differing]))
    if first := sorted(beside - implied.keys()):
        sentence = template(
            "Real growth for {years} was not used, as GDP for the year before is not known."
        )
        notes.append(say(sentence, years=[years.label(year) for year in first]))
    return {**given, "inflation": {**given.get("inflation", {}), **new}}


def with_outlook(
    project: Document,
    given: EconomicOutlook,
    units: Mapping[Measure, str] | None = None,
    year_start: int | None = None,
    file: str = "",
) -> tuple[Document, list[Phrase]]:
    """Set the economy's figures by year, with notes. Rates are in per cent; what is not given stays.

    Without `units` and `year_start`, figures are in each series' own unit and years. Without
    a `file` they were typed.
    """
    if not project.lines:
        raise FiscastError(say("Add the budget's figures before the economy's."))
    _check(given)
    source = file_source(file) if file else TYPED
    before = project
    notes: list[Phrase] = []
    usual = usual_calendar(project)
    gdp_years = Calendar(1, year_start or usual.fiscal_start)
    given = _keeping_real_growth(project, given, (units or {}).get("gdp", ""), gdp_years, notes)
    for role, kind in KINDS.items():
        old = line_of(project, role)
        years = Calendar(1, year_start or (old.fiscal_start if old else usual.fiscal_start))
        entry = _entry(before, project, role, given, years)
        if not (entry.levels or entry.rates or entry.cleared):
            continue
        entry = entry.on(old) if old else entry
        stated = (units or {}).get(kind.level, "")
        unit = stated or (money_unit(project) if kind.unit is None else kind.unit)
        if old and role == "gdp" and entry.levels and not has_gdp_level(project):
            project = _rebased(project, old, entry.levels, unit, source)
        elif old:
            unit = old.unit
            factor = conversion(stated, unit) if entry.levels else 1
            entry = replace(entry, levels={y: factor * level for y, level in entry.levels.items()})
        elif role == "gdp" and not entry.levels:
            unit = "index"
        project = _with_driver(project, role, entry, unit, source, notes)
    return project, notes
