"""Events, steady states and suggestions as sentences, charts and tables."""

from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
import pandas as pd

from forecasting.analysis.diagnosis.precedents import Precedent
from forecasting.analysis.diagnosis.significance import Z_95
from forecasting.analysis.series import SeriesStudy
from forecasting.core.amounts import amount
from forecasting.core.events import KINDS, Event
from forecasting.core.phrases import say, template, tr, tr_as, tr_counted
from forecasting.core.series import Series
from forecasting.core.words import number, percent, shown
from forecasting.engine.cleaning import Impact
from forecasting.engine.event_effects import without_events
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec
from forecasting.engine.steady_states import steady_states
from forecasting.model import explain
from forecasting.model.forecasts import SeriesForecast
from forecasting.views.chart import ACTUAL, EVENT, GOOD, MODEL, QUIET, Chart, Mark, Trace, waterfall
from forecasting.views.forecast_views import add_events
from forecasting.views.scales import Scale

_EXACT = 1e-6  # a margin this small beside its estimate is rounding error
_SPANS = (5, 10, 20)  # years
_USUAL_SPAN = {
    12: 5,
    4: 10,
    1: 20,
}  # by periods a year, so that points are far enough apart to click
Tags = Literal["the tags", "this tag"]
_COMPARED = {  # when the forecast is the same without them, and when it differs
    "the tags": (
        template("With or without the tags, the forecast over the next twelve months is {amount}."),
        template(
            "With the tags, the forecast over the next twelve months is {amount}; without, {other_amount}."
        ),
    ),
    "this tag": (
        template("With or without this tag, the forecast over the next twelve months is {amount}."),
        template(
            "With this tag, the forecast over the next twelve months is {amount}; without, {other_amount}."
        ),
    ),
}
_COMPARED_YEARLY = {
    "the tags": (
        template("With or without the tags, the forecast next year is {amount}."),
        template("With the tags, the forecast next year is {amount}; without, {other_amount}."),
    ),
    "this tag": (
        template("With or without this tag, the forecast next year is {amount}."),
        template("With this tag, the forecast next year is {amount}; without, {other_amount}."),
    ),
}
_WITHOUT = {
    "the tags": say("Forecast without the tags"),
    "this tag": say("Forecast without this tag"),
}


def comparison(line: SeriesStudy, without: SeriesStudy, what: Tags) -> str:
    series = line.series
    same, different = (_COMPARED_YEARLY if series.calendar.per_year == 1 else _COMPARED)[what]
    scale = Scale.of_series(series)
    with_it, without_it = line.coming_year, without.coming_year
    said = scale.amount(with_it)
    text = same if said == scale.amount(without_it) else different
    return tr(text, amount=said, other_amount=scale.again(without_it))


def spans(series: Series) -> tuple[list[int | None], int | None]:
    """The numbers of years that the chart can show, None for all, and the one it opens on."""
    years = len(series) / series.calendar.per_year
    offered: list[int | None] = [span for span in _SPANS if span < years]
    usual = _USUAL_SPAN[series.calendar.per_year]
    return [*offered, None], usual if usual in offered else None


def tagging_chart(line: SeriesStudy, without: SeriesStudy, what: Tags) -> Chart:
    """The figures, what they would have been, the steady states, and both forecasts."""
    spec, series, horizon = line.spec, line.series, line.events_horizon
    chart = Chart(spec.series.name, spec.series.unit, spec.series.calendar)
    ahead = range(series.end + 1, series.end + 1 + horizon)
    if spec.events:
        ordinary = without_events(spec)
        if not np.isnan(ordinary).all():
            chart.traces.append(
                Trace(tr("Without the events"), series.periods, ordinary, EVENT, "dashed")
            )
    chart.traces.append(Trace(tr("Outturn"), series.periods, series.values, ACTUAL, "dotted-line"))
    if without.spec != spec:
        chart.traces.append(
            Trace(
                _WITHOUT[what],
                ahead,
                without.forecast_over(horizon).by_period.point,
                QUIET,
                "dashed",
            )
        )
    chart.traces.append(
        Trace(
            tr("Forecast"), ahead, line.forecast_over(horizon).by_period.point, MODEL, "dotted-line"
        )
    )
    scale = Scale.of_series(series)
    states = steady_states(spec)
    for at, state in enumerate(states if len(states) > 1 else ()):
        slope = tr("{amount} a year", amount=scale.again(state.slope, True))
        label = "" if np.isnan(state.slope) else slope
        chart.marks.append(Mark(label, state.first, state.last, (GOOD, MODEL)[at % 2]))
    return add_events(chart, series, spec.events).in_scale(scale)


def when(event: Event, series: Series) -> str:
    first, last = event.span(series.calendar)
    label = series.calendar.label
    if last is None or last == first:
        return str(label(first))
    return tr("{first} to {last}", first=label(first), last=label(last))


def size(impact: Impact, series: Series, again: bool = False) -> str:
    """`again` where the sentence has named the unit."""
    event = impact.event

    scale = Scale.of_series(series)
    first = scale.again if again else scale.amount

    def show(value: float, write: Callable[[float, bool], str] = first) -> str:
        if impact.relative:
            return percent(value, signed=True)
        return write(value, event.kind != "delay")

    said = show(impact.amount)
    if event.amount is None and (margin := Z_95 * impact.error) > _EXACT * abs(impact.amount):
        said += f" ± {percent(margin) if impact.relative else scale.again(margin)}"
    if not impact.relative and event.kind not in ("fading", "delay"):
        said = series.calendar.pick(
            said, tr("{amount} a quarter", amount=said), tr("{amount} a month", amount=said)
        )
    if event.amount is None:
        return tr("{size}, estimated", size=said)
    low, _, high = event.bounds
    if low < high:
        ends = {"low": show(low, scale.again), "high": show(high, scale.again)}
        return tr("{size}, from {low} to {high}", size=said, **ends)
    return said


def _link(event: Event, link: Impact | None) -> str:
    """What a split, merger or new base did to the past."""
    tag = event.stated
    if tag.other:
        if tag.series == event.series:
            way = tr_as("split or merged…", "into “{series}”", series=tag.other)
        else:
            way = tr_as("split or merged…", "from “{series}”", series=tag.series)
        if link and tag.kind == "split":
            share = tr("this line is {percent} of the whole", percent=percent(link.amount))
            return f"{way}; {share}"
        return way
    if link is None:
        return ""
    ratio = 100 / (100 + link.amount)
    change = (
        tr_as("a new currency", "{ratio} old to one new", ratio=number(ratio))
        if ratio >= 2
        else percent(link.amount, signed=True)
    )
    return change if event.amount is not None else tr("{size}, estimated", size=change)


def describe(event: Event, spec: LineSpec) -> str:
    prepared = prepare(spec.series, spec.events)
    impacts = {impact.event: impact for impact in prepared.impacts}
    parts = [KINDS[event.kind][0], when(event, spec.series)]
    links = {link.event: link for link in prepared.links}
    if event.kind == "rebasing" and event.amount is not None:
        links[event] = Impact(event, event.amount)
    elif event in impacts:
        parts.append(size(impacts[event], spec.series))
    elif event.amount is not None and event not in links:
        parts.append(size(Impact(event, event.amount), spec.series))
    parts.append(_link(event, links.get(event)))
    if event.policy:
        parts.append(tr("policy measure"))
    return " · ".join(shown(part) for part in (event.label, *parts) if part)


def states_table(spec: LineSpec) -> pd.DataFrame:
    rows = [
        (shown(state.span(spec.series.calendar)), state.points, state.slope)
        for state in steady_states(spec)
    ]
    return pd.DataFrame(
        rows, columns=[tr("Steady state"), tr("Figures"), tr("Average change on a year earlier")]
    )


def build_up(forecast: SeriesForecast) -> pd.DataFrame:
    """Baseline + each event = forecast, with one column for each fiscal year."""
    figure = forecast.by_year
    years = {year: explain.build_up(forecast.results, forecast.name, year) for year in figure.ahead}
    names = list(dict.fromkeys(name for parts in years.values() for name in parts))
    if names and not any(parts[names[0]] for parts in years.values()):
        del names[0]  # there is no outturn to date
    columns = {
        str(figure.calendar.label(year)): [
            *(parts.get(name, 0.0) for name in names),
            figure.at(year),
        ]
        for year, parts in years.items()
    }
    return pd.DataFrame(
        {tr_as("of a forecast", "Part"): [*map(shown, names), tr("Forecast")], **columns}
    )


def build_up_chart(forecast: SeriesForecast, year: str) -> Chart:
    parts = build_up(forecast).iloc[:-1]
    steps = [
        (name, value) for name, value in zip(parts.iloc[:, 0], parts[year], strict=True) if value
    ]
    chart = waterfall(
        f"{shown(forecast.series.name)}, {year}", forecast.series.unit, steps, tr("Forecast")
    )
    return chart.in_scale(Scale.of_series(forecast.series))


def events_table(events: Iterable[Event]) -> pd.DataFrame:
    """In the form that the reader takes back."""
    return pd.DataFrame([event.model_dump() for event in events], columns=list(Event.model_fields))


def _per_unit(item: Precedent) -> str:
    event = item.event
    if not event.units:
        return ""
    each = amount(item.per_unit, item.series.unit, True)
    count = round(event.units)
    if event.unit_name:
        return tr(
            "{amount} for each of {number} {things}",
            amount=each,
            number=count,
            things=event.unit_name,
        )
    return tr_counted(
        "{amount} for each of {count} unit",
        "{amount} for each of {count} units",
        count,
        amount=each,
    )


def library_table(precedents: list[Precedent]) -> pd.DataFrame:
    rows = [
        (
            shown(item.event.name(item.series.calendar)),
            shown(KINDS[item.event.kind][0]),
            when(item.event, item.series),
            amount(item.amount, item.series.unit, signed=True),
            item.percent,
            _per_unit(item),
            shown(item.series.name),
            item.project,
        )
        for item in precedents
    ]
    return pd.DataFrame(
        rows,
        columns=[
            tr("Event"),
            tr("Kind"),
            tr("When"),
            tr("Impact"),
            tr("Of the line, %"),
            tr("Per unit"),
            tr("Series"),
            tr("Project"),
        ],
    )
