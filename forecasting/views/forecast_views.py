"""One forecast as a sentence, a chart and tables."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.measures import percentages
from forecasting.core.official import OfficialForecast, latest_figures
from forecasting.core.phrases import say, template, tr, tr_as
from forecasting.core.series import Series
from forecasting.core.words import percent, short_number, shown
from forecasting.model.forecasts import SeriesForecast
from forecasting.model.results import Results
from forecasting.views.chart import ACTUAL, MODEL, OFFICIAL, OTHERS, Band, Chart, Mark, Style, Trace
from forecasting.views.scales import Scale

WIDE, WIDE_NAME = 95.0, say("Wide range (95%)")


def range_name(level: float) -> str:
    return say("Likely range ({level}%)", level=short_number(level))


def range_headings(level: float) -> tuple[str, str]:
    return (
        tr_as("end of a range", "Low ({level}%)", level=short_number(level)),
        tr_as("end of a range", "High ({level}%)", level=short_number(level)),
    )


def likely_range(span: str) -> str:
    return tr("The likely range is {range}.", range=span)


def levels(level: float) -> tuple[float, ...]:
    return (level, WIDE) if level < WIDE else (level,)


def _headline_text(growth: float) -> str:
    if np.isnan(growth):
        return template("{series}: {amount} in {year}.")
    if abs(growth) < 0.05:
        return template("{series}: {amount} in {year}, the same as the year before.")
    if growth > 0:
        return template("{series}: {amount} in {year}, {percent} above the year before.")
    return template("{series}: {amount} in {year}, {percent} below the year before.")


def headline(result: SeriesForecast, level: float = 80, year: int | None = None) -> str:
    """Of the fiscal `year` if it is forecast, else of the first that is."""
    series = result.series
    figure = result.by_year
    if not figure.ahead:
        return tr("{series} has no complete fiscal year within the forecast.", series=series.name)
    if year is None or year not in figure.ahead:
        year = figure.ahead[0]
    point = figure.at(year)
    scale = Scale.of_series(series)
    before = figure.at(year - 1) if year - 1 in figure.ahead else series.by_year().at(year - 1)
    growth = np.nan
    if before > 0 and point >= 0 and series.nature != "rate":
        growth = float(percentages(np.array(point - before), np.array(before)))
    said = [
        tr(
            _headline_text(growth),
            series=series.name,
            amount=scale.amount(point),
            year=series.calendar.yearly.label(year),
            percent=percent(abs(growth)),
        )
    ]
    if result.without_overrides and not np.isclose(result.without_overrides.at(year), point):
        said.append(tr("That is with your overrides."))
    return " ".join([*said, likely_range(scale.span(*figure.range_at(year, level)))])


def outturn_chart(series: Series) -> Chart:
    """In the series' own unit, for more to be drawn on before it is scaled."""
    chart = Chart(series.name, series.unit, series.calendar)
    dotted = len(series) <= 40 or bool(np.isnan(series.values).any())
    style: Style = "dotted-line" if dotted else "line"
    chart.traces.append(Trace(tr("Outturn"), series.periods, series.values, ACTUAL, style))
    return chart


def history_chart(series: Series, events: Iterable[Event] = ()) -> Chart:
    return add_events(outturn_chart(series), series, events).in_scale(Scale.of_series(series))


def add_events(chart: Chart, series: Series, events: Iterable[Event]) -> Chart:
    assert chart.calendar is not None
    own = series.calendar
    drawn = [int(x) for trace in chart.traces for x in trace.x]
    for event in events:
        place = chart.calendar.containing(own.first_month(event.span(own)[0]))
        if drawn and min(drawn) <= place <= max(drawn):
            chart.marks.append(Mark(event.name(own), place))
    return chart


def _official_trace(series: Series, rows: list[OfficialForecast], span: range) -> Trace | None:
    calendar = series.calendar
    own = {p: v for p, v in latest_figures(rows, calendar).items() if p in span}
    if own:
        style: Style = "points" if calendar.per_year == 1 else "dashed"
        return Trace(tr("Official forecast"), list(own), list(own.values()), OFFICIAL, style)
    years = latest_figures(rows, calendar.yearly)
    share = calendar.per_year if series.nature == "flow" else 1
    spread = np.array([years.get(calendar.fiscal_year(period), np.nan) / share for period in span])
    if np.isnan(spread).all():
        return None
    return Trace(
        tr("Official forecast, average per {period}", period=calendar.noun),
        span,
        spread,
        OFFICIAL,
        "dashed",
    )


def forecast_chart(
    result: SeriesForecast,
    events: Iterable[Event] = (),
    official: Iterable[OfficialForecast] = (),
    by_year: bool = False,
    level: float = 80,
    years_back: int | None = None,
) -> Chart:
    """History, events, bands and the latest official forecast of each period."""
    past = result.series.by_year().trimmed() if by_year else result.series
    if years_back:
        past = past.since(past.end - years_back * past.calendar.per_year + 1)
    figure = result.figure(by_year)
    ahead = list(figure.ahead)
    chart = outturn_chart(past)
    joined = past.calendar.per_year == 1 and len(past) > 0 and ahead[:1] == [past.end + 1]
    x, lead = ([past.end, *ahead], [past.values[-1]]) if joined else (ahead, [])
    for each in reversed(levels(level)):
        low, high = ([*lead, *edge] for edge in figure.band(each))
        name, opacity = (range_name(each), 0.28) if each == level else (WIDE_NAME, 0.13)
        chart.bands.append(Band(name, x, low, high, opacity=opacity))
    chart.traces.append(Trace(tr("Forecast"), x, [*lead, *figure.point], MODEL))
    if trace := _official_trace(
        past, list(official), range(past.start, max([past.end, *ahead]) + 1)
    ):
        chart.traces.append(trace)
    return add_events(chart, result.series, events).in_scale(Scale.of_series(result.series))


def overlay(chart: Chart, other: SeriesForecast, title: str) -> None:
    assert chart.calendar is not None
    figure = other.figure(by_year=chart.calendar.per_year == 1)
    colour = OTHERS[sum(trace.colour in OTHERS for trace in chart.traces) % len(OTHERS)]
    chart.traces.append(Trace(title, figure.ahead, figure.point / chart.divisor, colour))


def all_series_table(
    results: Results, made: dict[str, SeriesForecast | FiscastError], level: float
) -> pd.DataFrame:
    """Each series' first unfinished fiscal year, or why it cannot be forecast."""
    rows = []
    for name, result in made.items():
        row = {tr("Series"): shown(name), tr("Method"): shown(results.spec(name).method.title)}
        if isinstance(result, FiscastError):
            rows.append(row | {tr("Problem"): str(result)})
            continue
        first = readable_table(result, (), True, level).iloc[:1, :4]
        rows.append(row | next(iter(first.to_dict("records")), {}))
    return pd.DataFrame(rows)


def readable_table(
    result: SeriesForecast, official: Iterable[OfficialForecast], by_year: bool, level: float = 80
) -> pd.DataFrame:
    figure = result.figure(by_year)
    calendar, periods = figure.calendar, figure.ahead
    columns: dict[str, Any] = {
        tr("Fiscal year") if calendar.per_year == 1 else tr("Period"): [
            *map(calendar.label, periods)
        ],
        tr("Forecast"): figure.point,
    }
    for each in levels(level):
        columns |= zip(range_headings(each), figure.band(each), strict=True)
    if by_year and result.without_overrides:
        columns[tr("The model's figure")] = result.without_overrides.point
    published = latest_figures(official, calendar)
    if any(period in published for period in periods):
        columns[tr("Official forecast")] = [published.get(period, np.nan) for period in periods]
    return pd.DataFrame(columns)
