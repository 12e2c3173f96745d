"""Events, steady states and suggestions as sentences, charts and tables."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasting.core.events import KINDS, Event
from forecasting.core.forecast import Forecast
from forecasting.core.series import Series
from forecasting.core.words import amount, counted, number, percent
from forecasting.diagnosis.event_search import Suggestion
from forecasting.diagnosis.precedents import Precedent
from forecasting.engine.central import central
from forecasting.engine.prepare import Impact, prepare
from forecasting.engine.steady_states import steady_states
from forecasting.engine.task import Task
from forecasting.views.chart import ACTUAL, EVENT, GOOD, MODEL, QUIET, Chart, Mark, Trace, waterfall
from forecasting.views.forecast_views import add_events


def _coming_year(task: Task) -> float:
    return float(task.series.combine(central(task, task.series.calendar.per_year).point))


def comparison(task: Task, without: Task, what: str) -> str:
    series = task.series
    ahead = "next year" if series.calendar.per_year == 1 else "over the next twelve months"
    with_it, without_it = (amount(_coming_year(each), series.unit) for each in (task, without))
    return f"With {what}, the forecast {ahead} is {with_it}; without, {without_it}."


def tagging_chart(task: Task, without: Task, horizon: int, what: str) -> Chart:
    """The figures, what they would have been, the steady states, and both forecasts."""
    series, chart = task.series, Chart(task.series.name, task.series.unit, task.series.calendar)
    ahead = range(series.end + 1, series.end + 1 + horizon)
    if task.events:
        ordinary = prepare(series, task.events).counterfactual
        differs = ~np.isclose(ordinary, series.values, rtol=1e-4)
        shown = np.convolve(differs, np.ones(3))[1:-1] > 0
        if shown.any():
            chart.traces.append(
                Trace(
                    "Without the events",
                    series.periods,
                    np.where(shown, ordinary, np.nan),
                    EVENT,
                    "dashed",
                )
            )
    chart.traces.append(Trace("Outturn", series.periods, series.values, ACTUAL, "dotted-line"))
    if without != task:
        chart.traces.append(
            Trace(
                f"Forecast without {what}", ahead, central(without, horizon).point, QUIET, "dashed"
            )
        )
    chart.traces.append(
        Trace("Forecast", ahead, central(task, horizon).point, MODEL, "dotted-line")
    )
    states = steady_states(task)
    for at, state in enumerate(states if len(states) > 1 else ()):
        label = f"{number(state.slope, signed=True)} a year" if state.slope == state.slope else ""
        chart.marks.append(Mark(label, state.first, state.last, (GOOD, MODEL)[at % 2]))
    return add_events(chart, series, task.events)


def when(event: Event, series: Series) -> str:
    first, last = event.span(series.calendar)
    return " to ".join(
        series.calendar.label(p) for p in dict.fromkeys([first, last]) if p is not None
    )


def size(impact: Impact, series: Series) -> str:
    event = impact.event

    def show(value: float) -> str:
        in_percent = event.relative
        return (
            percent(value, signed=True)
            if in_percent
            else amount(value, series.unit, event.kind != "delay")
        )

    each = (
        ""
        if event.kind in ("fading", "delay") or series.calendar.per_year == 1
        else f" a {series.calendar.noun}"
    )
    if event.amount is None:
        doubt = (
            f" ± {amount(1.96 * impact.error, series.unit)}" if impact.error == impact.error else ""
        )
        return f"{show(impact.amount)}{doubt}{each}, estimated"
    low, _, high = event.bounds
    return f"{show(impact.amount)}{each}" + (
        f", from {show(low)} to {show(high)}" if low < high else ""
    )


def describe(event: Event, task: Task) -> str:
    impacts = {impact.event: impact for impact in prepare(task.series, task.events).impacts}
    parts = [KINDS[event.kind][0], when(event, task.series)]
    parts += [size(impacts[event], task.series)] if event in impacts else []
    return " · ".join(filter(None, [event.label, *parts, "policy measure" * event.policy]))


def reason(found: Suggestion, series: Series) -> str:
    label, size_ = series.calendar.label, amount(abs(found.amount), series.unit)
    side = "above" if found.amount > 0 else "below"
    evidence = f"{found.strength:.0f} times the usual error"
    if series.calendar.per_year == 1:
        evidence = f"{found.strength:.0%} of the outturn"
    if found.end is not None:
        return f"Delay: about {size_} was missing in {label(found.period)} and extra in {label(found.end)} ({evidence})."
    sequel = {
        "one-off": "and the pattern resumed",
        "fading": "and the gap then faded",
        "step": "and stayed there",
    }
    after = (
        "and it is too early to tell if that will last"
        if found.period == series.end
        else sequel[found.kind]
    )
    return f"{KINDS[found.kind][0]}: {label(found.period)} was {size_} {side} the pattern ({evidence}), {after}."


def states_table(task: Task) -> pd.DataFrame:
    rows = [
        (state.span(task.series.calendar), state.points, state.slope)
        for state in steady_states(task)
    ]
    return pd.DataFrame(
        rows, columns=["Steady state", "Figures", "Average change on a year earlier"]
    )


def build_up(found: Forecast) -> pd.DataFrame:
    """Baseline + each event = forecast, with one column for each fiscal year."""
    series, calendar, columns = found.series, found.series.calendar, {}
    parts = [("Outturn to date", np.zeros(len(found.periods))), *found.explanation()]
    for year, outlook in found.by_year().items():
        periods, column = calendar.periods_of(year), []
        for at, (_, values) in enumerate(parts):
            ahead = np.nan_to_num(
                replace(series, start=found.periods.start, values=values).over(periods)
            )
            column.append(
                float(series.combine(np.nan_to_num(series.over(periods)) if at == 0 else ahead))
            )
        columns[calendar.yearly.label(year)] = [*column, outlook.point]
    table = pd.DataFrame({"Part": [*(name for name, _ in parts), "Forecast"], **columns})
    return table if table.iloc[0, 1:].any() else table.iloc[1:]


def build_up_chart(found: Forecast, year: str) -> Chart:
    parts = build_up(found).iloc[:-1]
    steps = [(name, value) for name, value in zip(parts["Part"], parts[year], strict=True) if value]
    return waterfall(f"{found.series.name}, {year}", found.series.unit, steps, "Forecast")


def events_table(events: Iterable[Event]) -> pd.DataFrame:
    """In the form that the reader takes back."""
    return pd.DataFrame([event.model_dump() for event in events], columns=list(Event.model_fields))


def library_table(precedents: list[Precedent]) -> pd.DataFrame:
    rows = [
        (
            item.event.name(item.series.calendar),
            KINDS[item.event.kind][0],
            when(item.event, item.series),
            amount(item.amount, item.series.unit, signed=True),
            item.percent,
            f"{amount(item.per_unit, item.series.unit, True)} for each of "
            f"{counted(round(item.event.units), item.event.unit_name or 'units', item.event.unit_name or 'units')}"
            if item.event.units
            else "",
            item.series.name,
            item.project,
        )
        for item in precedents
    ]
    return pd.DataFrame(
        rows,
        columns=[
            "Event",
            "Kind",
            "When",
            "Impact",
            "Of the line, %",
            "Per unit",
            "Series",
            "Project",
        ],
    )
