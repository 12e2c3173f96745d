"""Check each role against its figures: an index or a rate, a flow or a stock, an annual rate."""

import re
from dataclasses import replace

import numpy as np

from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.reading.hierarchy.asking import question
from forecasting.reading.hierarchy.nodes import Node, quoted
from forecasting.reading.line_plans import Printing
from forecasting.reading.meaning.pieces import nature_by_name
from forecasting.reading.questions import Question

_ANNUAL_RATE = re.compile(
    r"\bsaar\b|annual rates?\b|annuali[sz]|rythme annuel|taux annuel|anualizad|tasa anual"
)
_ON_YEAR_BEFORE = re.compile(
    r"(?:previous|preceding|last) year|year before|annee precedente|ano anterior|vorjahr ?= ?100"
)
_BASE_YEAR = re.compile(r"\d\d ?= ?100")
_LARGEST_RATE = 60  # per cent; the median of an index is seldom lower, nor that of inflation higher
_ERRATIC = 0.1  # the usual change from one figure to the next, as a share of it
_LINK_RANGE = (85, 160)  # of figures on the year before, short of hyperinflation
_FALLING = 0.25  # of the years: prices seldom fall, but inflation does so about half the time
_FEWEST_FIGURES = 4


def _is_a_rate(series: Series) -> bool:
    """A level is positive and seldom falls. Growth is small, and goes up and down."""
    values = series.values[~np.isnan(series.values)]
    if len(values) < _FEWEST_FIGURES or np.median(np.abs(values)) > _LARGEST_RATE:
        return False
    if (values <= 0).any():
        return True
    changes = np.diff(np.log(values))
    wild = np.median(np.abs(changes)) > _ERRATIC / series.calendar.per_year
    return bool(wild and (changes < 0).mean() >= _FALLING)


def _is_on_year_before(row: Node, series: Series) -> bool:
    values = series.values[~np.isnan(series.values)]
    if _BASE_YEAR.search(row.wording.text) or values.min() < _LINK_RANGE[0]:
        return False
    if _ON_YEAR_BEFORE.search(row.wording.text):
        return True
    if len(values) <= _FEWEST_FIGURES or values.max() > _LINK_RANGE[1]:
        return False
    above = (values > 100).mean() > 1 - _FALLING / 2
    return bool(
        series.calendar.per_year == 1 and above and (np.diff(values) < 0).mean() >= _FALLING
    )


def _check_level(row: Node, series: Series, questions: list[Question]) -> None:
    if row.budget_role == "prices" and _is_a_rate(series):
        row.printing = "inflation"
        text = say(
            "“{line}” moves like a rate of inflation, not like an index. It was read as inflation "
            "on the year before, and chained into an index.",
            line=row.name,
        )
        questions.append(question(text, [row], "inflation", "as-printed"))
    elif row.budget_role == "prices" and _is_on_year_before(row, series):
        row.printing = "previous-year-100"
        text = say(
            "Each figure of “{line}” seems to be on the year before, so they were chained into an "
            "index.",
            line=row.name,
        )
        questions.append(question(text, [row], "previous-year-100", "as-printed"))
    elif row.budget_role == "gdp" and not series.unit and _is_a_rate(series):
        row.nature = "rate"
        text = say("“{line}” moves like growth, not like a level, and was read so.", line=row.name)
        questions.append(question(text, [row], "rate", "flow"))


def check_figures(rows: list[Node], questions: list[Question]) -> None:
    annual, stocks = [], []
    for row in rows:
        if (series := row.series) is None or series.unit.startswith("%"):
            continue
        _check_level(row, series, questions)
        if series.calendar.per_year == 1 or row.fact("nature") or series.nature != "flow":
            continue
        said = " ".join([row.wording.text, *(row.raw.context if row.raw else ())]).casefold()
        if row.budget_role in ("prices", "population", "exchange-rate"):
            row.nature = "rate"
        elif row.side == "driver" and not row.budget_role and nature_by_name(row.label):
            row.nature = nature_by_name(row.label)
        elif row.fact("year") == "last":
            row.nature = "stock"
            stocks.append(row)
        elif row.fact("year") == "mean" or (_ANNUAL_RATE.search(said) and not row.fact("year")):
            row.printing = "annual-rate"
            annual.append(row)
    if annual:
        text = say(
            "Read as being at an annual rate, so a year is the mean of its printed figures, and "
            "those of the budget were divided: {lines}.",
            lines=quoted(annual),
        )
        questions.append(question(text, annual, "annual-rate", "as-printed"))
    if stocks:
        text = say(
            "Read as stocks, since each printed year is its last figure: {lines}.",
            lines=quoted(stocks),
        )
        questions.append(question(text, stocks, "stock", "flow"))


def _chained(series: Series, links: np.ndarray) -> Series:
    """An index that is 100 in the year before the first. A gap starts it again."""
    season = series.calendar.per_year
    first = len(links) - int(np.argmax(np.isnan(np.append(links[::-1], np.nan))))
    index = np.concatenate([np.full(season, 100.0), links[first:]])
    for at in range(season, len(index)):
        index[at] *= index[at - season]
    values = index[season:]
    return replace(series, start=series.start + first, values=values, unit="index", nature="rate")


def as_kept(series: Series, printing: Printing) -> Series:
    """At an annual rate, a line of the budget is divided. Any other keeps its figures."""
    if printing == "negative":
        return replace(series, values=0.0 - series.values)
    if printing == "annual-rate" and series.side in ("driver", None):
        return replace(series, nature="rate")
    if printing == "annual-rate":
        return replace(series, values=series.values / series.calendar.per_year)
    if printing == "as-printed":
        return series
    return _chained(series, series.values / 100 + (printing == "inflation"))
