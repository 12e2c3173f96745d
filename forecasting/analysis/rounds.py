"""Freeze today's forecasts as a round, and see later which outturns fell outside their bands."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import MONTHLY
from forecasting.core.phrases import say
from forecasting.model.figure import Figure
from forecasting.model.forecasts import SeriesForecast, forecasts, horizon_for
from forecasting.model.results import check_years, evaluate
from forecasting.project.document import Document
from forecasting.project.lines import WITHOUT_SOURCES
from forecasting.project.plans import Scenario
from forecasting.project.rounds import Round

_Figure = tuple[str, float, float, float, float, float]  # a period, its forecast and two bands


def _figures(figure: Figure, periods: range) -> Iterator[_Figure]:
    codes = map(figure.calendar.code, periods)
    return zip(
        codes,
        figure.over(periods),
        *figure.band(80, periods),
        *figure.band(95, periods),
        strict=True,
    )


def _of_line(line: SeriesForecast) -> Iterator[_Figure]:
    """Each fiscal year, and the first year's months or quarters."""
    if (season := line.series.calendar.per_year) > 1:
        yield from _figures(line.by_period, line.by_period.ahead[:season])
    yield from _figures(line.by_year, line.by_year.ahead)


def _row(forecaster: str, series: str, month: int, figure: _Figure) -> OfficialForecast:
    fields = dict(zip(("period", "value", "low", "high", "lowest", "highest"), figure, strict=True))
    return OfficialForecast.of(
        series=series, made=MONTHLY.code(month), forecaster=forecaster, kind="round", **fields
    )


def _basis(project: Document, scenario: Scenario | None) -> dict[str, Any]:
    """All that the forecasts depend on. Official ones count only where a line is blended with them."""
    blended = [row for row in project.official if project.choice(row.series).method == "blend"]
    scenarios = (scenario,) if scenario else ()
    inputs = project.but(
        rounds=(), official=blended, scenarios=scenarios, dismissed=(), microsim=None
    )
    return inputs.model_dump(mode="json", exclude_defaults=True, exclude=WITHOUT_SOURCES)


def freeze(
    project: Document,
    name: str,
    years: int,
    scenario: Scenario | None = None,
    revision: int | None = None,
) -> tuple[Document, list[str]]:
    """The project with the new round, and the series that could not be forecast."""
    check_years(years)
    name = name.strip()
    taken = {row.forecaster for row in project.outside_forecasts} | {"model"}
    if not name or name in taken:
        raise FiscastError(
            say("Give the round a name that no forecaster has yet, such as “Spring 2026”.")
        )
    ledger = project.ledger
    names = [n for n in project.calendars if not ledger.is_parent(n) and not ledger.has_ended(n)]
    results = evaluate(project, scenario, years)
    horizons = [(each, horizon_for(project.series(each), years)) for each in names]
    rows, failed = [], []
    for each, line in forecasts(results, horizons, by_year=True).items():
        if isinstance(line, FiscastError):
            failed.append(each)
        else:
            month = line.series.calendar.last_month(line.series.end)
            rows += [_row(name, each, month, figure) for figure in _of_line(line)]
    for parent in () if results.no_budget else results.parents:
        figures = _figures(results.figure(parent), results.targets)
        rows += [_row(name, parent, results.structure.last_month, figure) for figure in figures]
    frozen = Round.of(
        name=name,
        frozen=date.today().isoformat(),
        revision=revision,
        scenario=scenario.name if scenario else None,
        figures=rows,
        basis=_basis(project, scenario),
    )
    return project.but(rounds=(*project.rounds, frozen)), failed


class Breach(NamedTuple):
    forecast: OfficialForecast
    outturn: float


def outside_their_bands(project: Document) -> list[Breach]:
    """Series whose latest outturn lies outside the band that the latest round gave it."""
    latest: dict[tuple[str, int], tuple[tuple[int, str], Breach]] = {}
    for row in (row for frozen in project.rounds for row in frozen.figures):
        if row.series not in project.calendars:
            continue
        series = project.series(row.series)
        calendar, period = row.target(series.calendar.fiscal_start)
        if len(series) and calendar.per_year <= series.calendar.per_year:
            outturn = series.coarsened(calendar.per_year).at(period)
            order = calendar.last_month(period), row.made or ""
            key = row.series, calendar.per_year
            if not math.isnan(outturn) and (key not in latest or order >= latest[key][0]):
                latest[key] = order, Breach(row, outturn)
    return [
        breach
        for _, breach in latest.values()
        if not (breach.forecast.low or 0) <= breach.outturn <= (breach.forecast.high or 0)
    ]


def round_named(project: Document, name: str) -> Round:
    known = {each.name: each for each in project.rounds}
    if name not in known:
        raise unknown("There is no round “{name}”.", name, known)
    return known[name]
