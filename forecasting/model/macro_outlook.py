"""A macro model's solution as the project's economic outlook."""

import math
from dataclasses import replace

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say
from forecasting.core.roles import DriverRole
from forecasting.model.macro_matching import MacroDraft
from forecasting.model.macro_system import System
from forecasting.project.document import Document
from forecasting.project.indicators import (
    Measure,
    growth_of,
    last_past_year,
    line_of,
    usual_calendar,
)
from forecasting.project.outlook import with_outlook

Rates = dict[Measure, tuple[Calendar, dict[int, float]]]  # in per cent, by each series' own years
YEARS = 5  # a medium-term framework's, at the longest
_MEASURES: dict[DriverRole, Measure] = {"gdp": "gdp_growth", "prices": "inflation"}


def rates_ahead(project: Document, system: System, years: int = YEARS) -> Rates:
    """The growth of GDP and prices, if the model explains them, after their own last figures.

    A year that the budget has completed is left out, as it would be kept as an outturn.
    """
    draft = MacroDraft.in_use(project)
    explained = {series.name: series for series in system.explained}
    found: Rates = {}
    for role, measure in _MEASURES.items():
        name = (draft.matches.get(role) if draft else None) or project.driver(role)
        if name not in explained:
            continue
        line = line_of(project, role)
        recorded = line.series if line else explained[name]
        own = recorded.calendar.yearly if line else usual_calendar(project)
        known = own.last_complete(recorded.calendar.last_month(recorded.end))
        first = max(known, last_past_year(project, own)) + 1
        last = system.calendar.containing(own.last_month(first + years - 1))
        if last < system.past.stop:
            continue
        solved = system.solved(system.past.stop, last).values[name][0]
        values = np.append(system.actual(system.past)[name], solved)
        path = replace(
            explained[name], calendar=system.calendar, start=system.past.start, values=values
        )
        growth = growth_of(path.on(own).figures)
        rates = {y: growth.get(y, math.nan) for y in range(first, first + years)}
        if not all(-100 < rate < math.inf for rate in rates.values()):
            raise FiscastError(
                say(
                    "The model does not keep “{name}” above zero, so it cannot be the outlook. "
                    "Check its equation.",
                    name=name,
                )
            )
        found[measure] = own, rates
    return found


def with_solution(
    project: Document, system: System, years: int = YEARS
) -> tuple[Document, list[Phrase]]:
    rates = rates_ahead(project, system, years)
    if not rates:
        raise FiscastError(
            say(
                "The model explains neither GDP nor prices, so it gives no outlook. Use the small "
                "template, or give those roles to series that it explains."
            )
        )
    return with_outlook(project, {measure: by_year for measure, (_, by_year) in rates.items()})
