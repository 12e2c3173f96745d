"""Every series' central figures by fiscal year, without the cost of their bands."""

from contextlib import suppress

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.engine.batch import each
from forecasting.engine.points import part_path
from forecasting.engine.spec import LineSpec, Part
from forecasting.model.specs import spec_for
from forecasting.project.document import Document
from forecasting.project.plans import Scenario


def line_points(spec: LineSpec, ended: bool, calendar: Calendar, targets: range) -> Floats:
    """One line's outturns and central forecast over the target years or periods."""
    series = spec.series
    values, _ = part_path(Part(spec, ended=ended), series.calendar.within(calendar, targets))
    return series.combine(values.reshape(len(targets), -1))


def yearly_points(
    project: Document, years: range, scenario: Scenario | None = None
) -> dict[str, Floats]:
    """By series, parents included. One that cannot be forecast is NaN, and so are those above it."""
    ledger = project.ledger
    points = {name: np.full(len(years), np.nan) for name in project.calendars}
    jobs = {}
    for name in (name for name in points if not ledger.is_parent(name)):
        with suppress(FiscastError):
            spec = spec_for(project, name, scenario)
            jobs[name] = spec, ledger.has_ended(name), spec.series.calendar.yearly, years
    for name, result in zip(jobs, each(line_points, list(jobs.values())), strict=True):
        if not isinstance(result, FiscastError):
            points[name] = result
    for name in filter(ledger.is_parent, points):
        summed = sum(
            (w * points[leaf] for leaf, w in ledger.members(name).items()), np.zeros(len(years))
        )
        outturns = ledger.series(name).by_year().over(years) if len(ledger.series(name)) else summed
        points[name] = np.where(np.isnan(outturns), summed, outturns)
    return points
