"""Why a figure is what it is: the steps from the year before, which add up to it exactly."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError, UnsuitableError, unknown
from forecasting.core.events import Event
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say, say_as
from forecasting.core.units import unit_of
from forecasting.engine.points import PointForecast, known_part, point_forecast
from forecasting.engine.prepare import fitted, prepare
from forecasting.engine.spec import LineSpec
from forecasting.methods.auto.method import response_to
from forecasting.model.debt_terms import debt_a_year_earlier
from forecasting.model.figure import Figure
from forecasting.model.formulas import Formula, Lag, Sum
from forecasting.model.results import Results, check_years
from forecasting.project.provenance import source_sentence
from forecasting.project.tree import BALANCE

# The steps of a line, in order. The first four appear only where they apply.
CAUSES: dict[str, Phrase] = {
    "outturns": say("Outturns"),
    "debt": say("The debt"),
    "rate": say("The interest rate"),
    "outlook": say("The economic outlook"),
    "economy": say("The economy"),
    "trend": say("Its own trend"),
    "events": say("Events"),
    "measures": say_as("of policy", "Measures"),
    "judgement": say("Judgement"),
    "reconciliation": say("Reconciliation"),
}
_OCCASIONAL = ("outturns", "debt", "rate", "outlook")
# The framework's rows that show one of the project's series.
_OF_A_SERIES = ("revenue", "expenditure", "balance", "gdp", "prices", "population", "exchange-rate")
_NOISE = 1e-12  # as a share of the figure: the error of adding floating-point numbers


class Step(NamedTuple):
    """`opens` names the figure that the step comes from, if that can be explained in turn."""

    key: str
    title: str
    amount: float
    opens: str | None = None


@dataclass(frozen=True)
class Explanation:
    """`previous` is nil where the year before has no figure."""

    figure: Figure
    year: int
    previous: float
    steps: list[Step]
    result: float
    unit: str
    sources: list[Phrase]  # of the outturns that it starts from or ends in

    def times(self, weight: float, unit: str) -> "Explanation":
        steps = [step._replace(amount=weight * step.amount) for step in self.steps]
        previous, result = weight * self.previous, weight * self.result
        return replace(self, previous=previous, steps=steps, result=result, unit=unit)


def _economy(spec: LineSpec, forecast: PointForecast, before: Floats) -> Floats:
    """What the economy's growth adds in each period of the forecast's last year.

    `before` is the line a year earlier. A method with drivers of its own is fitted again with
    them held at that year's figures.
    """
    history, fit, season = forecast.history, forecast.fit, forecast.history.season
    horizon, count = len(fit.mean), len(before)
    if history.economy and history.economy.followed != "budget":
        latest = np.resize(history.economy.index[: len(history)][-season:], horizon)
        since = np.nan_to_num(history.economy.ahead(len(history), horizon) - latest)
        levels = np.pad(response_to(since, fit, season), (season, 0))
        return before * np.expm1(levels[season:] - levels[:-season])[-count:]
    stop = len(history) + horizon
    if spec.method.driver_names and stop >= count + season:
        held = {name: history.driver(name, horizon).copy() for name in spec.method.driver_names}
        for path in held.values():
            path[stop - count :] = path[stop - count - season : stop - season]
        with suppress(UnsuitableError):
            without = fitted(spec.method, replace(history, drivers=history.drivers | held), horizon)
            return (fit.mean - without.mean)[-count:]
    return np.zeros(count)


def _own_causes(spec: LineSpec, ended: bool, year: int) -> dict[str, float]:
    """How each part of a line's own forecast changes from the year before."""
    series, calendar = spec.series, spec.series.calendar
    season = calendar.per_year
    periods = calendar.within(calendar.yearly, range(year - 1, year + 1))
    values = known_part(series, ended, periods)
    known = periods[: len(values)]
    parts: dict[str, Floats] = defaultdict(lambda: np.zeros(len(periods)))

    def is_settled(event: Event | None) -> bool:
        """A step that holds through both years is by now part of the line."""
        return bool(event and event.kind == "step" and not np.ptp(event.shape(calendar, periods)))

    prepared = prepare(series, spec.events)
    ordinary = np.nan_to_num(replace(series, values=prepared.counterfactual).over(known))
    for impact in (each for each in prepared.impacts if known and not is_settled(each.event)):
        size = impact.amount * impact.event.shape(calendar, known)
        cause = "measures" if impact.event.policy else "events"
        parts[cause][: len(known)] += size * (ordinary / 100 if impact.relative else 1)
    if ahead := len(periods) - len(known):
        forecast = point_forecast(spec, periods[-1] - series.end)
        values = np.append(values, forecast.point[-ahead:])
        for effect in (each for each in forecast.effects if not is_settled(each.event)):
            parts[effect.cause][-ahead:] += effect.values[-ahead:]
    base = values - sum(parts.values())
    changes = {cause: part[season:] - part[:season] for cause, part in parts.items()}
    is_in = np.arange(season) < season - ahead
    changes["outturns"] = (base[season:] - base[:season]) * is_in
    if coming := min(ahead, season):
        economy = np.pad(_economy(spec, forecast, base[:season][-coming:]), (season - coming, 0))
        changes["economy"] = changes.get("economy", 0) + economy
    return {cause: float(series.combine(change)) for cause, change in changes.items()}


def _causes(results: Results, name: str, year: int) -> dict[str, float]:
    """A leaf's steps. What no other cause explains is its trend, or for interest its rate."""
    spec, ledger, figure = results.spec(name), results.ledger, results.figure(name)
    before, now = figure.at(year - 1), figure.at(year)
    if np.isnan(before):
        return {"outturns": now}
    ended = bool(ledger.ancestors(name)) and ledger.has_ended(name)
    causes = _own_causes(spec, ended, year)
    rest = "judgement" if spec.method.name == "judgement" else "trend"
    if ended or spec.series.calendar.periods_of(year)[-1] <= spec.series.end:
        rest = "outturns"
    elif (debt := results.debt_behind(name)) and spec.series.nature == "flow":
        causes = {cause: causes.get(cause, 0.0) for cause in ("events", "measures")}
        earlier, opening = debt.stock.over([year - 2, year - 1])
        if np.isnan(earlier):
            earlier = debt_a_year_earlier(debt.past)
        causes["debt"] = before * (opening / earlier - 1) if earlier > 0 else 0.0
        rest = "judgement" if any(each.year == year for each in spec.overrides) else "rate"
    elif spec.is_economy and results.scenario:
        causes, rest = _causes(results.baseline, name, year), "economy"  # the shock is on top
    elif spec.is_economy and any(each.year == year for each in spec.overrides):
        causes = {cause: causes.get(cause, 0.0) for cause in ("outturns", "events", "measures")}
        rest = "outlook"
    elif spec.is_economy:
        causes["outlook"] = causes.pop("judgement", 0.0)  # carried on from its last year
    causes[rest] = now - before - sum(size for cause, size in causes.items() if cause != rest)
    return causes


def _by_cause(causes: dict[str, float]) -> list[Step]:
    return [
        Step(cause, title, causes.get(cause, 0.0))
        for cause, title in CAUSES.items()
        if cause not in _OCCASIONAL or causes.get(cause)
    ]


def _terms(figure: Figure) -> Sum:
    formula: Formula = figure
    while isinstance(formula, Figure):
        formula = formula.formula
    assert isinstance(formula, Sum)
    return formula


def _of_the_debt(results: Results, stock: Figure, year: int) -> list[Step]:
    """The terms that its formula adds to last year's stock."""
    assert results.debt is not None
    debt = results.debt
    revaluation = Step("exchange-rate", debt.revaluation.name, debt.revaluation.at(year))
    if stock is debt.foreign:
        borrowed = stock.at(year) - stock.at(year - 1) - revaluation.amount
        return [Step("borrowing", say("Net borrowing"), borrowed), revaluation]
    keys: dict[Formula, str] = {debt.revaluation: "exchange-rate", debt.other_flows: "other-flows"}
    return [
        Step(keys[term], term.name, weight * term.at(year))
        if term in keys and isinstance(term, Figure)
        else Step("deficit", say("Deficit"), weight * term.at(year), BALANCE)
        for weight, term in _terms(stock).terms
        if not isinstance(term, Lag)
    ]


def _of_a_sum(figure: Figure, year: int) -> list[Step]:
    steps = []
    for weight, term in _terms(figure).terms:
        assert isinstance(term, Figure)
        change = weight * (term.at(year) - np.nan_to_num(term.at(year - 1)))
        opens = "interest" if term.kind == "memo" else term.name
        steps.append(Step(term.name, term.name, change, opens))
    return steps


def _sources(results: Results, name: str, year: int) -> list[Phrase]:
    """Of a stored line or a printed total, in this year and the one before."""
    project, said = results.document, []
    if name in project.tree.lines and not (name == BALANCE and results.ledger.has_balance):
        series = results.ledger.recorded(name)
        for each in (year - 1, year):
            periods = series.calendar.periods_of(each)
            if not np.isnan(series.over(periods)).all():
                source = source_sentence(project, name, periods)
                said.append(
                    say("{label}: {value}", label=series.calendar.yearly.label(each), value=source)
                )
    return said


def _figure(results: Results, name: str) -> Figure:
    """A series by its name, or else a row of the framework by its key."""
    ledger, project = results.ledger, results.document
    if debt := results.debt_behind(name):
        stocks = {project.driver("debt"): debt.stock, project.driver("foreign-debt"): debt.foreign}
        return stocks.get(name) or results.figure(name)
    if ledger.knows(name):
        return results.figure(name)
    rows = {} if results.no_budget else results.rows
    key = name.casefold()
    if (row := rows.get(key)) is None or row.kind == "rate":
        raise unknown("There is no series “{name}”.", name, project.calendars)
    if row.kind == "stock" or key == "foreign-debt":
        assert results.debt is not None
        return results.debt.stock if row.kind == "stock" else results.debt.foreign
    return results.figure(row.name) if key in _OF_A_SERIES else row


def explain(results: Results, name: str, year: int, by_cause: bool = False) -> Explanation:
    """A parent opens into its children, or with `by_cause` into their causes added up."""
    calendar = results.document.calendars.get(name)
    calendar = Calendar(1, calendar.fiscal_start if calendar else results.document.fiscal_start)
    if calendar.last_month(year) > results.last_month:
        check_years(max(year + 1 - results.document.first_forecast_year, 1))
        results = results.through(calendar.last_month(year))
    figure, ledger = _figure(results, name), results.ledger
    result, previous = figure.at(year), float(np.nan_to_num(figure.at(year - 1)))
    if np.isnan(result):
        raise FiscastError(
            say(
                "“{name}” has no figure for {year}. Choose another year.",
                name=figure.name,
                year=calendar.label(year),
            )
        )
    is_node = ledger.knows(figure.name) and figure is results.figure(figure.name)
    if figure.kind == "stock":
        steps = _of_the_debt(results, figure, year)
    elif is_node and not (
        ledger.is_parent(figure.name) or (figure.name == BALANCE and ledger.has_balance)
    ):
        steps = _by_cause(_causes(results, figure.name, year))
    elif is_node and by_cause:
        members = (
            results.structure.members[BALANCE]
            if figure.name == BALANCE
            else ledger.members(figure.name)
        )
        causes: dict[str, float] = defaultdict(float)
        for leaf, weight in members.items():
            for cause, size in _causes(results, leaf, year).items():
                causes[cause] += weight * size
        steps = _by_cause(causes)
    else:
        steps = _of_a_sum(figure, year)
    steps = [step for step in steps if not np.isnan(step.amount)]
    left = result - previous - sum(step.amount for step in steps)
    if abs(left) > _NOISE * max(abs(result), *(abs(step.amount) for step in steps), 1e-300):
        cause = "outturns" if figure.is_given(year) else "reconciliation"  # such as rounding
        left += sum(step.amount for step in steps if step.key == cause)
        steps = [*(step for step in steps if step.key != cause), Step(cause, CAUSES[cause], left)]
    explanation = Explanation(
        figure, year, previous, steps, result, figure.unit, _sources(results, figure.name, year)
    )
    if figure.kind == "stock" and ledger.knows(name) and unit_of(ledger.unit(name)).kind == "money":
        return explanation.times(
            results.figure(name).at(year) / result if result else 1, ledger.unit(name)
        )
    return explanation


def build_up(results: Results, name: str, year: int) -> dict[str, float]:
    """A year's figure as outturns to date, the baseline and each event (the annex's equation 1)."""
    ledger = results.ledger
    parts: dict[str, float] = defaultdict(float)
    is_sum = ledger.is_parent(name)
    for leaf, weight in ledger.members(name).items():
        spec = results.spec(leaf)
        series = spec.series
        periods = series.calendar.periods_of(year)
        known = known_part(series, is_sum and ledger.has_ended(leaf), periods)
        own = [(say("Outturn to date"), np.pad(known, (0, len(periods) - len(known))))]
        if ahead := len(periods) - len(known):
            forecast = point_forecast(spec, periods[-1] - series.end)
            coming = [
                (say_as("the forecast before events and judgement", "Baseline"), forecast.baseline)
            ]
            coming += [(effect.label, effect.values) for effect in forecast.effects]
            own += [(label, np.pad(values[-ahead:], (len(known), 0))) for label, values in coming]
        rest = (results.figure if is_sum else results.alone)(leaf).at(year)
        for label, values in own:
            parts[label] += weight * float(series.combine(values))
            rest -= float(series.combine(values))
        if abs(rest) > _NOISE**0.5 * series.typical:
            follows = results.debt_behind(leaf)
            parts[say("The debt and its interest rate") if follows else say("Held at zero")] += (
                weight * rest
            )
    return dict(parts)
