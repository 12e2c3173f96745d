"""The evaluation: each official forecast beside its outturn and what a model would have said then."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.official import OfficialForecast, yearly_from_profiles
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion
from forecasting.engine.batch import attempt, each, once
from forecasting.engine.points import point_forecast
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec
from forecasting.methods.simple import SeasonalNaive
from forecasting.methods.sum import SumOfLines
from forecasting.model.economy import gdp_for
from forecasting.model.results import Results, evaluate
from forecasting.project.document import Document, Review
from forecasting.project.structure import Structure
from forecasting.project.tree import BALANCE, REVENUE

KEYS = ["forecaster", "period", "year", "made", "years_ahead"]
_NOTHING_LEFT = 1e-9  # per cent of a line that a measure has ended
FIGURES = ["outturn", "year_before", "official", "model", "naive", "later"]
_COVER = 0.9  # of a total's outturn that its lines' forecasts must cover to be added up
# Why a forecast is left out.
_TOO_SHORT = say("shorter periods than the series has")
_PART_YEAR = say("a part year or a gap")
_NO_OUTTURN = say("a period that has no outturn")
_NO_SERIES = say("no matching series")
Rows = tuple[OfficialForecast, ...]


@dataclass(frozen=True)
class Evaluation:
    """`cases` has a row per forecast, with `later` policy already added to every contender.

    `series` holds the outturns by name, totals included, and `summed` names the totals whose
    cases were added up from their lines. The column `entry` marks a contest's entries.
    """

    cases: pd.DataFrame
    left_out: Counter[str]
    series: dict[str, Series]
    summed: frozenset[str]

    @property
    def nbytes(self) -> int:
        return int(self.cases.memory_usage().sum())


def _with_hindsight(spec: LineSpec, origin: int) -> LineSpec:
    """Every tag as if it had been announced in time, those still to come with their sizes."""
    calendar = spec.series.calendar
    sizes = {impact.event: impact for impact in prepare(spec.series, spec.events).impacts}
    events = []
    for event in spec.events:
        if event.onset(calendar) <= origin:
            events.append(event.but(known=None))
        elif event in sizes:
            size = {"amount": float(sizes[event].amount), "percent": sizes[event].relative}
            events.append(event.but(**size, known=calendar.code(origin)))
    return replace(spec, events=tuple(events))


def _as_known(spec: LineSpec, month: int, rules: Review) -> LineSpec:
    """Only the figures published by `month`, and only the tags that could have been set by then."""
    published = month - rules.lag
    origin = spec.series.calendar.last_complete(published)
    if isinstance(spec.method, SumOfLines):
        lines = tuple(_as_known(line, month, rules) for line in spec.lines)
        return replace(spec.until(origin, month), drivers=lines)
    return (_with_hindsight(spec, origin) if rules.hindsight else spec).until(origin, month)


def _figure(then: LineSpec, calendar: Calendar, period: int, model: Results | None = None) -> float:
    """Outturns to date plus the forecast of the rest; none if there was nothing left to forecast.

    A parent's is that of the `model` as it stood then.
    """
    series = then.series
    parts = series.calendar.within(calendar, range(period, period + 1))
    if len(series) and series.start <= parts[0] and series.end < parts[-1]:
        with suppress(FiscastError):
            if model:
                return (
                    model.through(calendar.last_month(period))
                    .figure(series.name, calendar.per_year)
                    .at(period)
                )
            ahead = point_forecast(then, parts[-1] - series.end).point
            return float(series.combine(np.append(series.values, ahead)[-len(parts) :]))
    return np.nan


def _later_policy(spec: LineSpec, then: LineSpec, month: int, parts: range) -> tuple[float, float]:
    """The effect of policy events decided after `month`: in all, and that which the model lacked."""
    series = spec.series
    effects = [0.0, 0.0]
    if isinstance(spec.method, SumOfLines):
        earlier, weights = (
            {line.series.name: line for line in then.lines},
            dict(spec.method.weights),
        )
        for line in (line for line in spec.lines if line.series.name in weights):
            name, cover = line.series.name, line.series.calendar.within(series.calendar, parts)
            own = _later_policy(line, earlier[name], month, cover)
            effects = [
                total + weights[name] * size for total, size in zip(effects, own, strict=True)
            ]
        return effects[0], effects[1]
    for impact in (
        prepare(series, spec.events).impacts if any(e.policy for e in spec.events) else ()
    ):
        event = impact.event
        if event.policy and event.announced(series.calendar) > month:
            effect = impact.amount * event.shape(series.calendar, parts)
            if impact.relative:
                untagged = replace(series, values=prepare(series, spec.events).counterfactual)
                left = np.maximum(100 + effect, _NOTHING_LEFT)
                effect = np.where(
                    left > _NOTHING_LEFT, series.over(parts) * effect / left, -untagged.over(parts)
                )
            given = any((e.period, e.kind) == (event.period, event.kind) for e in then.events)
            size = float(series.combine(effect))
            effects = [effects[0] + size, effects[1] if given else effects[1] + size]
    return float(effects[0]), float(effects[1])


def _cases_of(
    spec: LineSpec, rows: Rows, rules: Review, today: Results | None = None
) -> list[list[object] | str]:
    """A case for each row, or the reason why it is left out. A parent needs `today`'s results."""
    series = spec.series
    start = series.calendar.fiscal_start
    outcomes: list[list[object] | str] = []
    for row in rows:
        calendar, period = row.target(start)
        if calendar.per_year > series.calendar.per_year:
            outcomes.append(_TOO_SHORT)
            continue
        outturns = series.coarsened(calendar.per_year)
        month = row.last_month_known(start)
        parts = series.calendar.within(calendar, range(period, period + 1))
        if np.isnan(outturns.at(period)):
            inside = parts[-1] >= series.start and parts[0] <= series.end
            outcomes.append(_PART_YEAR if inside else _NO_OUTTURN)
            continue
        then = _as_known(spec, month, rules)
        later = lacked = 0.0 if rules.net == "none" else row.later_measures or 0.0
        if rules.net == "all" and row.later_measures is None:
            later, lacked = _later_policy(spec, then, month, parts)
        elif rules.hindsight and later:  # the model has had the tagged part already
            tagged, untold = _later_policy(spec, then, month, parts)
            lacked -= tagged - untold
        cut = partial(_as_known, month=month, rules=rules)
        model = _figure(
            then, calendar, period, today and today.as_of(month - rules.lag, series.name, cut)
        )
        naive = _figure(LineSpec(then.series, SeasonalNaive()), calendar, period)
        when = row.period, row.year(start), row.month_made(start), row.years_ahead(start)
        known = outturns.at(period), outturns.at(period - calendar.per_year)
        outcomes.append(
            [
                row.series,
                row.forecaster,
                *when,
                *known,
                row.value + later,
                model + lacked,
                naive + later,
                later,
            ]
        )
    return outcomes


def _scored_rows(rows: list[OfficialForecast], series: Series, by_year: bool) -> tuple[Rows, int]:
    """The rows to score, and how many months of incomplete profiles had to go."""
    start = series.calendar.fiscal_start
    yearly = [row for row in rows if row.is_yearly]
    stated = {(row.forecaster, row.made, row.year(start)) for row in yearly}
    profiles = [row for row in rows if (row.forecaster, row.made, row.year(start)) not in stated]
    if series.nature != "flow" or not (by_year or series.calendar.per_year == 1):
        return (tuple(yearly), len(profiles)) if by_year else ((*yearly, *profiles), 0)
    summed = yearly_from_profiles(profiles, start)
    whole = {(row.forecaster, row.made, row.year(start)) for row in summed}
    return (*yearly, *summed), sum(
        (row.forecaster, row.made, row.year(start)) not in whole for row in profiles
    )


def _size(structure: Structure, name: str, period: str) -> float:
    """The absolute outturns of all a parent's leaves, added up."""
    per_year, at = parse_code(period)
    leaves = [(structure.leaves[leaf], weight) for leaf, weight in structure.members[name].items()]
    if any(series.calendar.per_year < per_year for series, _ in leaves):
        return np.nan
    calendar = Calendar(per_year, structure.calendar.fiscal_start)
    return sum(
        abs(weight * np.nansum(series.over(series.calendar.within(calendar, range(at, at + 1)))))
        for series, weight in leaves
    )


def _summed(cases: pd.DataFrame, structure: Structure, parent: str) -> pd.DataFrame:
    """A parent's cases, from its children's. They must cover nearly all of it, and a balance needs
    both its sides."""
    weights = pd.Series(structure.ledger.children(parent))
    own = cases[cases["series"].isin(weights.index)]
    factors = own["series"].map(weights).astype(float)
    signed = own[FIGURES].mul(factors, axis=0).assign(size=own["size"] * factors.abs(), count=1)
    groups = [own[key] for key in KEYS]
    sums = signed.groupby(groups).sum().mask(signed.isna().groupby(groups).any()).reset_index()
    whole = {period: _size(structure, parent, period) for period in sums["period"].unique()}
    covered = sums["size"] >= _COVER * sums["period"].map(whole).astype(float)
    if parent == BALANCE:
        covered = sums["count"] == len(weights)
    return sums[covered].drop(columns="count").assign(series=parent)


def _with_parents(cases: pd.DataFrame, structure: Structure) -> tuple[pd.DataFrame, set[str]]:
    """Add the cases of parents that nobody forecast as such, from the bottom of the tree up."""
    cases = cases.assign(size=cases["outturn"].abs())
    summed = set()
    for parent in structure.from_the_bottom:
        stated = cases["series"] == parent
        cases.loc[stated, "size"] = [_size(structure, parent, p) for p in cases["period"][stated]]
        both = pd.concat([cases[stated], _summed(cases, structure, parent)])
        both = both.drop_duplicates(KEYS)
        if len(both) and not stated.any():
            summed.add(parent)
        cases = pd.concat([both, cases[~stated]], ignore_index=True)
    order = {name: at for at, name in enumerate(structure.totals)}
    places = cases["series"].map(lambda name: order.get(name, len(order)))
    return cases.iloc[places.argsort(kind="stable")].drop(columns="size").reset_index(
        drop=True
    ), summed


def _yardstick(project: Document, balance: Series) -> Series | None:
    """What a balance's errors are a share of, by fiscal year and in its unit."""
    if project.review.balance_of == "gdp":
        return gdp_for(project, balance.calendar.yearly, balance.unit).outturns
    if REVENUE not in project.calendars or not comparable(
        project.ledger.unit(REVENUE), balance.unit
    ):
        return None
    revenue = project.series(REVENUE).by_year()
    return replace(revenue, values=revenue.values * conversion(revenue.unit, balance.unit))


def _base(cases: pd.DataFrame, series: dict[str, Series], project: Document) -> pd.Series:
    """What percentages are taken of. A rate has none; a balance's is revenue or GDP."""
    base = cases["outturn" if project.review.percent_of == "outturn" else "official"].copy()
    if project.review.percent_of != "outturn":
        base -= cases["later"]
    for name, rows in cases.groupby("series"):
        if series[name].nature == "rate":
            base[rows.index] = np.nan
        elif series[name].is_balance:
            years = _yardstick(project, series[name])
            base[rows.index] = [
                years.at(int(p)) if years and len(p) == 4 else np.nan for p in rows["period"]
            ]
    return base


def evaluation(project: Document, by_year: bool = True) -> Evaluation:
    """With `by_year`, monthly profiles are summed to fiscal years; without, each month is a case."""
    key = project.derived.setdefault((Evaluation, by_year), object())  # a document has no hash
    shared = once(key, lambda: _evaluation(project, by_year))
    entrants = {row.forecaster for row in project.official if row.kind == "entry"}
    return replace(
        shared, cases=shared.cases.assign(entry=shared.cases["forecaster"].isin(entrants))
    )


def _evaluation(project: Document, by_year: bool) -> Evaluation:
    grouped = defaultdict(list)
    for row in project.outside_forecasts:
        grouped[row.series].append(row)
    series = {name: project.series(name) for name in project.calendars}
    series = {name: outturns for name, outturns in series.items() if len(outturns)}
    left_out = Counter[str]()
    left_out[_NO_SERIES] = sum(len(rows) for name, rows in grouped.items() if name not in series)
    jobs = []
    for name in (name for name in series if name in grouped):
        rows, dropped = _scored_rows(grouped[name], series[name], by_year)
        left_out[_PART_YEAR] += dropped
        jobs.append((evaluate(project).spec(name), rows, project.review))
    scored = []
    of_lines = iter(
        each(_cases_of, [job for job in jobs if not isinstance(job[0].method, SumOfLines)])
    )
    for spec, rows, rules in jobs:
        is_sum = isinstance(spec.method, SumOfLines)
        result = (
            attempt(_cases_of, (spec, rows, rules, evaluate(project))) if is_sum else next(of_lines)
        )
        if isinstance(result, FiscastError):
            left_out[say("tags that cannot be sized: {reason}", reason=result)] += len(rows)
            continue
        left_out.update(outcome for outcome in result if isinstance(outcome, str))
        scored += [outcome for outcome in result if not isinstance(outcome, str)]
    cases = pd.DataFrame(scored, columns=["series", *KEYS, *FIGURES]).astype(
        dict.fromkeys(FIGURES, float)
    )
    summed: set[str] = set()
    with suppress(FiscastError):  # a project need not have totals
        if scored:
            cases, summed = _with_parents(cases, project.structure)
    cases["average"] = (cases["official"] + cases["model"]) / 2
    cases["base"] = _base(cases, series, project)
    cases["balance"] = np.array([series[name].is_balance for name in cases["series"]], bool)
    return Evaluation(cases, +left_out, series, frozenset(summed))


def usual_horizon(cases: pd.DataFrame) -> int:
    """The years ahead shown first: the budget's, made the year before, or else the shortest."""
    ahead = cases["years_ahead"]
    return 1 if (ahead == 1).any() else int(ahead.min())
