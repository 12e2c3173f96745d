"""The contest: each official forecast beside its outturn and what a model would have said then."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from forecasting.budget.structure import REVENUE, Structure, structure_of
from forecasting.core.errors import FiscastError
from forecasting.core.official import OfficialForecast, yearly_from_profiles
from forecasting.core.periods import parse_code
from forecasting.core.series import Series
from forecasting.engine.batch import Progress, each
from forecasting.engine.central import central
from forecasting.engine.prepare import prepare
from forecasting.engine.task import Task
from forecasting.methods.simple import SeasonalNaive
from forecasting.project.document import Document, Review
from forecasting.project.tasks import task_for

KEYS = ["forecaster", "period", "year", "made", "years_ahead"]
FIGURES = ["outturn", "year_before", "official", "model", "naive", "later"]
_COVER = 0.9  # of a total's outturn that its lines' forecasts must cover to be added up
Rows = tuple[OfficialForecast, ...]


@dataclass(frozen=True)
class Contest:
    """`cases` has a row per forecast, with `later` policy already added to every contender.

    `series` holds the outturns by name, totals included, and `summed` names the totals whose
    cases were added up from their lines.
    """

    cases: pd.DataFrame
    left_out: Counter[str]
    series: dict[str, Series]
    summed: frozenset[str]


def _as_known(task: Task, month: int, rules: Review) -> Task:
    """Only the figures published by `month`, and only the tags that could have been set by then."""
    calendar = task.series.calendar
    known = tuple(e for e in task.events if rules.hindsight or e.announced(calendar) <= month)
    then = replace(task, events=known).until(calendar.last_complete(month - rules.lag))
    coming = [
        e for e in known if e.onset(calendar) > then.series.end and (e.known or rules.hindsight)
    ]
    if rules.hindsight and len(then.series):
        sizes = {
            impact.event: impact.amount for impact in prepare(task.series, task.events).impacts
        }
        coming = [e.but(amount=float(sizes[e])) for e in coming if e in sizes]
    return replace(then, events=then.events + tuple(e for e in coming if e.amount is not None))


def _figure(then: Task, parts: range) -> float:
    """Outturns to date plus the forecast of the rest; none if there was nothing left to forecast."""
    if not len(then.series) or not then.series.start <= parts[0] or then.series.end >= parts[-1]:
        return np.nan
    try:
        ahead = central(then, parts[-1] - then.series.end).point
    except FiscastError:
        return np.nan
    return float(then.series.combine(np.concatenate([then.series.values, ahead])[-len(parts) :]))


def _later_policy(task: Task, then: Task, month: int, parts: range) -> tuple[float, float]:
    """The effect of policy events decided after `month`: in all, and that which the model lacked."""
    series, effects = task.series, [0.0, 0.0]
    for impact in (
        prepare(series, task.events).impacts if any(e.policy for e in task.events) else ()
    ):
        event = impact.event
        if event.policy and event.announced(series.calendar) > month:
            effect = impact.amount * event.shape(series.calendar, parts)
            if event.relative:
                effect = series.over(parts) * effect / (100 + effect)
            given = any((e.period, e.kind) == (event.period, event.kind) for e in then.events)
            size = float(series.combine(effect))
            effects = [effects[0] + size, effects[1] + size * (not given)]
    return float(effects[0]), float(effects[1])


def _cases_of(task: Task, rows: Rows, rules: Review) -> list[list[object] | str]:
    """A case for each row, or the reason why it is left out."""
    series, start, found = (
        task.series,
        task.series.calendar.fiscal_start,
        list[list[object] | str](),
    )
    for row in rows:
        calendar, period = row.target(start)
        if calendar.per_year > series.calendar.per_year:
            found.append("are for shorter periods than their series has")
            continue
        outturns, month = series.coarsened(calendar.per_year), row.last_month_known(start)
        parts = series.calendar.within(calendar, range(period, period + 1))
        if np.isnan(outturns.at(period)):
            inside = parts[-1] >= series.start and parts[0] <= series.end
            found.append(
                "are for a part year or a gap" if inside else "are for a period that has no outturn"
            )
            continue
        then = _as_known(task, month, rules)
        later = lacked = (row.later_measures or 0.0) * (rules.net != "none")
        if rules.net == "all" and row.later_measures is None:
            later, lacked = _later_policy(task, then, month, parts)
        elif rules.hindsight and later:  # the model has had the tagged part already
            tagged, untold = _later_policy(task, then, month, parts)
            lacked -= tagged - untold
        model, naive = _figure(then, parts), _figure(Task(then.series, SeasonalNaive()), parts)
        when = row.period, row.year(start), row.month_made(start), row.years_ahead(start)
        known = outturns.at(period), outturns.at(period - calendar.per_year)
        found.append(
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
    return found


def _scored_rows(rows: list[OfficialForecast], series: Series, by_year: bool) -> tuple[Rows, int]:
    """The rows to score, and how many months of incomplete profiles had to go."""
    start = series.calendar.fiscal_start
    yearly = [row for row in rows if len(row.period) == 4]
    stated = {(row.forecaster, row.made, row.year(start)) for row in yearly}
    profiles = [row for row in rows if (row.forecaster, row.made, row.year(start)) not in stated]
    if series.nature != "flow" or not (by_year or series.calendar.per_year == 1):
        return (*yearly, *(() if by_year else profiles)), len(profiles) * by_year
    summed = yearly_from_profiles(profiles, start)
    whole = {(row.forecaster, row.made, row.year(start)) for row in summed}
    return (*yearly, *summed), sum(
        (row.forecaster, row.made, row.year(start)) not in whole for row in profiles
    )


def _summed(cases: pd.DataFrame, structure: Structure, total: str) -> pd.DataFrame:
    """A total's cases, from the lines that have one. A contender must have them all."""
    signs = pd.Series(structure.members[total])
    own = cases[cases["series"].isin(signs.index)]
    signed = (
        own[FIGURES]
        .mul(own["series"].map(signs).astype(float), axis=0)
        .assign(size=own["outturn"].abs())
    )
    groups = [own[key] for key in KEYS]
    sums = signed.groupby(groups).sum().mask(signed.isna().groupby(groups).any()).reset_index()
    sizes = replace(
        structure.outturns[total],
        values=np.abs([structure.outturns[name].values for name in signs.index]).sum(axis=0),
    )
    whole = [
        sizes.coarsened(per_year).at(period) if per_year <= sizes.calendar.per_year else np.nan
        for per_year, period in map(parse_code, sums["period"])
    ]
    return sums[sums["size"] >= _COVER * np.array(whole)].drop(columns="size").assign(series=total)


def _base(cases: pd.DataFrame, series: dict[str, Series], project: Document) -> pd.Series:
    """What percentages are taken of. A rate has none; a balance's is revenue or GDP."""
    base = cases["outturn" if project.review.percent_of == "outturn" else "official"].copy()
    if project.review.percent_of != "outturn":
        base -= cases["later"]
    yardstick = (
        series.get(project.gdp or "") if project.review.balance_of == "gdp" else series.get(REVENUE)
    )
    for name, rows in cases.groupby("series"):
        if series[name].nature == "rate" or series[name].is_balance:
            years = yardstick.by_year() if yardstick and series[name].nature != "rate" else None
            base[rows.index] = [
                years.at(int(p)) if years and len(p) == 4 else np.nan for p in rows["period"]
            ]
    return base


def contest(project: Document, by_year: bool = True, progress: Progress | None = None) -> Contest:
    """With `by_year`, monthly profiles are summed to fiscal years; without, each month is a case."""
    grouped, left_out, structure = defaultdict(list), Counter[str](), None
    for row in project.official:
        grouped[row.series].append(row)
    series = {line.name: line.series for line in project.lines}
    with suppress(FiscastError):
        structure = structure_of(project)
        series = {
            total: structure.outturns[total].trimmed() for total in structure.members
        } | series
    left_out["match no series"] = sum(
        len(rows) for name, rows in grouped.items() if name not in series
    )
    jobs, own = [], set(project.names)
    for name in (name for name in series if name in grouped):
        rows, dropped = _scored_rows(grouped[name], series[name], by_year)
        left_out["are for a part year or a gap"] += dropped
        jobs.append(
            (task_for(project, name) if name in own else Task(series[name]), rows, project.review)
        )
    found = []
    for (_, rows, _), result in zip(jobs, each(_cases_of, jobs, progress), strict=True):
        outcomes = (
            [f"have tags that cannot be sized ({result})"] * len(rows)
            if isinstance(result, FiscastError)
            else result
        )
        left_out.update(outcome for outcome in outcomes if isinstance(outcome, str))
        found += [outcome for outcome in outcomes if not isinstance(outcome, str)]
    cases = pd.DataFrame(found, columns=["series", *KEYS, *FIGURES]).astype(
        dict.fromkeys(FIGURES, float)
    )
    summed = [
        total
        for total in (structure.members if structure and found else ())
        if total not in grouped
    ]
    if structure and summed:
        cases = pd.concat(
            [*(_summed(cases, structure, total) for total in summed), cases], ignore_index=True
        )
    cases["average"] = (cases["official"] + cases["model"]) / 2
    cases["base"] = _base(cases, series, project)
    cases["balance"] = np.array([series[name].is_balance for name in cases["series"]], bool)
    return Contest(cases, +left_out, series, frozenset(summed))


def usual_horizon(cases: pd.DataFrame) -> int:
    """The years ahead shown first: the budget's, made the year before, or else the shortest."""
    ahead = cases["years_ahead"]
    return 1 if (ahead == 1).any() else int(ahead.min())
