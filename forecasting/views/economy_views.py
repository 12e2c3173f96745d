"""The economy's outlook as a sentence, a chart and a table."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecasting.core.amounts import unit_name
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say, template, tr_as
from forecasting.core.words import number, percent
from forecasting.model.outlook_figures import Indicators, IndicatorStatus
from forecasting.project.document import Document
from forecasting.project.indicators import KINDS, RATES, Measure, line_of, money_unit
from forecasting.views.chart import ACTUAL, MODEL, OFFICIAL, QUIET, Chart, Trace

TITLES: dict[Measure, str] = {
    "real_growth": say("Real GDP growth"),
    "inflation": say("Inflation (deflator)"),
    "gdp_growth": say("Nominal GDP growth"),
    "gdp": say("Nominal GDP"),
    "prices": say("Prices"),
    "population": say("Population"),
    "exchange_rate": say("Exchange rate"),
    "debt": say("Debt"),
    "foreign_debt": say("Foreign debt"),
}
_SOURCES: dict[IndicatorStatus, tuple[str, str]] = {
    "outturn": (say("Outturn"), ACTUAL),
    "estimate": (say("Estimate"), QUIET),
    "projection": (say("Your projection"), OFFICIAL),
    "forecast": (say("Our forecast"), MODEL),
}
_YEARS_DRAWN = 8  # of the past


def unit_for(project: Document, measure: Measure) -> str:
    if measure in RATES:
        return "%"
    role, kind = next(pair for pair in KINDS.items() if pair[1].level == measure)
    if line := line_of(project, role):
        return line.unit
    return money_unit(project) if kind.unit is None else kind.unit


def title_of(measure: Measure, unit: str) -> str:
    unstated = {
        "exchange_rate": tr_as("currencies of an exchange rate", "local/foreign"),
        "prices": tr_as("unit", "index"),
        "population": tr_as("unit", "persons"),
    }
    name = unit_name(unit) if unit else unstated.get(measure, tr_as("unit", "as the budget"))
    return f"{TITLES[measure]}, {name}"


def _followed(figures: Indicators) -> Measure | None:
    rates: tuple[Measure, ...] = ("gdp_growth", "inflation")
    return next((measure for measure in rates if measure in figures), None)


def headline(figures: Indicators, calendar: Calendar, last_past: int) -> Phrase:
    measure = _followed(figures)
    ahead = {y: f for y, f in figures[measure].items() if y > last_past} if measure else {}
    if not ahead:
        return say("Give the outlook for growth and inflation, and the forecasts will follow it.")
    year = min(ahead)
    stated = [each for each, figure in ahead.items() if figure.status == "projection"]
    if not stated:
        text = template("{rate} in {year} by our own forecast, as you have given no outlook.")
    elif year in stated:
        text = template("{rate} in {year}, on your projections to {last} and ours after that.")
    else:
        text = template(
            "{rate} in {year} by our own forecast, with projections of yours to {last}."
        )
    outlook = say(
        text,
        rate=percent(ahead[year].value, signed=True),
        year=calendar.label(year),
        last=calendar.label(max(stated, default=year)),
    )
    if measure == "gdp_growth":
        return say("Automatic forecasts follow GDP: {outlook}", outlook=outlook)
    return say("Automatic forecasts follow prices: {outlook}", outlook=outlook)


def outlook_chart(figures: Indicators, calendar: Calendar, last_past: int) -> Chart | None:
    """The growth that lines follow, coloured by where each year's figure comes from."""
    if (measure := _followed(figures)) is None:
        return None
    chart = Chart(TITLES[measure], title_of(measure, "%"), calendar)
    shown = {year: f for year, f in figures[measure].items() if year > last_past - _YEARS_DRAWN}
    for status, (name, colour) in _SOURCES.items():
        own = {year: figure.value for year, figure in shown.items() if figure.status == status}
        if own:
            bars = Trace(name, list(own), list(own.values()), colour, "bars", base=[0] * len(own))
            chart.traces.append(bars)
    return chart


def figures_table(
    figures: Mapping[Measure, Mapping[int, float]], units: Mapping[Measure, str], calendar: Calendar
) -> pd.DataFrame:
    years = sorted({year for own in figures.values() for year in own})
    rows = [
        [
            title_of(measure, units[measure]),
            *(number(own.get(year, np.nan), 1 if measure in RATES else None) for year in years),
        ]
        for measure, own in figures.items()
    ]
    return pd.DataFrame(
        rows, columns=[tr_as("economic indicator", "Measure"), *map(calendar.label, years)]
    )


def in_use_table(
    project: Document, figures: Indicators, calendar: Calendar, years: range
) -> pd.DataFrame:
    """Every figure in use, with an asterisk on Fiscast's estimates and forecasts."""
    units = {measure: unit_for(project, measure) for measure in figures}
    shown = {m: {y: f.value for y, f in own.items() if y in years} for m, own in figures.items()}
    table = figures_table(shown, units, calendar)
    for row, own in enumerate(figures.values()):
        for year, figure in own.items():
            if year in years and figure.status in ("estimate", "forecast"):
                table.loc[row, calendar.label(year)] += "*"
    return table
