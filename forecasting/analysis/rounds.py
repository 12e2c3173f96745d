"""Freeze today's forecasts as a round, and see later which outturns fell outside their bands."""

import math
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Distribution, Forecast
from forecasting.core.official import OfficialForecast
from forecasting.core.periods import MONTHLY
from forecasting.core.phrases import say
from forecasting.engine.batch import Progress, each
from forecasting.engine.forecast import forecast, horizon_for
from forecasting.model.specs import spec_for
from forecasting.model.totals import budget_by_year
from forecasting.project.document import Document
from forecasting.project.lines import WITHOUT_SOURCES
from forecasting.project.plans import Scenario
from forecasting.project.rounds import Round

_Figure = tuple[str, float, float, float, float, float]  # a period, its forecast and two bands


def _of_outlook(year: int, outlook: Distribution) -> _Figure:
    return str(year), outlook.point, *outlook.band(80), *outlook.band(95)


def _of_line(line: Forecast) -> Iterator[_Figure]:
    """Each fiscal year, and the first year's months or quarters."""
    calendar = line.series.calendar
    codes = map(calendar.code, line.periods)
    figures = list(zip(codes, line.point, *line.band(80), *line.band(95), strict=True))
    if calendar.per_year == 1:
        yield from figures
    else:
        yield from figures[: calendar.per_year]
        yield from (_of_outlook(*item) for item in line.by_year().items())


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
    progress: Progress | None = None,
) -> tuple[Document, list[str]]:
    """The project with the new round, and the series that could not be forecast."""
    name = name.strip()
    taken = {row.forecaster for row in project.outside_forecasts} | {"model"}
    if not name or name in taken:
        raise FiscastError(
            say("Give the round a name that no forecaster has yet, such as “Spring 2026”.")
        )
    ledger = project.ledger
    names = [n for n in project.calendars if not ledger.is_parent(n) and not ledger.has_ended(n)]
    specs = [spec_for(project, each_name, scenario) for each_name in names]
    results = each(forecast, [(spec, horizon_for(spec, years)) for spec in specs], progress)
    rows, failed = [], []
    for spec, line in zip(specs, results, strict=True):
        series = spec.series
        if isinstance(line, FiscastError):
            failed.append(series.name)
        else:
            month = series.calendar.last_month(series.end)
            rows += [_row(name, series.name, month, figure) for figure in _of_line(line)]
    with suppress(FiscastError):  # a project need not have totals
        budget = budget_by_year(project, years, scenario, progress)
        for parent in budget.parents:
            for column, year in enumerate(budget.targets):
                figure = _of_outlook(year, budget.figures[parent].outlook(column))
                rows.append(_row(name, parent, budget.structure.last_month, figure))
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
