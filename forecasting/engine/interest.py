"""Interest lines that follow the debt, which follows the whole budget."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.coverage import nil_filled
from forecasting.engine.debt import DebtPath, InterestLine, roll_forward
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import Financing, InterestPart, LineSpec, Part

YearFigures = Callable[[Part, range], Floats]  # a line's outturns and forecast by fiscal year


def without_passing_events(part: Part) -> Part:
    """The line's figures less its tagged one-offs and delays, which say nothing of the rate."""
    series = part.spec.series
    passing = tuple(
        event
        for event in part.spec.events
        if event.kind in ("one-off", "fading", "delay")
        and event.onset(series.calendar) <= series.end
    )
    if not passing:
        return part
    ordinary = replace(series, values=prepare(series, passing).counterfactual)
    return replace(part, spec=LineSpec(ordinary))


def in_so_far(part: Part, year: int) -> tuple[float, float]:
    """What has been paid in a year, and the share of a usual year that is still to come."""
    series = part.spec.series
    calendar = series.calendar
    periods = calendar.periods_of(year)
    done = int(np.clip(series.end + 1 - periods.start, 0, len(periods)))
    if not done:
        return 0.0, 1.0
    paid = float(np.nansum(series.over(periods)))
    usual = without_passing_events(part).spec.series
    before = np.abs(nil_filled(usual, calendar.periods_of(year - 1), ended=False))
    if np.isnan(before).any() or not before.any() or periods.start - len(periods) < series.start:
        return paid, 1 - done / len(periods)
    return paid, float(before[done:].sum() / before.sum())


def _interest_line(line: InterestPart, years: range, figures: YearFigures) -> InterestLine:
    part = line.part
    spec = part.spec
    series = spec.series
    own = figures(part, years)
    paid, still_due = np.array([in_so_far(part, year) for year in years]).T
    past = tuple(e for e in spec.events if e.onset(series.calendar) <= series.end)
    bare = replace(spec, events=past, measures=())
    with_percentages = replace(
        spec,
        events=tuple(e for e in spec.events if e.relative or e in past),
        measures=tuple(e for e in spec.measures if e.relative),
    )
    plain, scaled = (figures(replace(part, spec=t), years) for t in (bare, with_percentages))
    factors = np.divide(scaled - paid, plain - paid, out=np.ones(len(years)), where=plain != paid)
    set_years = [override.year for override in spec.overrides]
    return InterestLine(
        line.of_domestic,
        line.of_foreign,
        part.weight * own,
        part.weight * paid,
        still_due,
        factors,
        part.weight * (own - scaled),
        np.isin(years, set_years) | (still_due == 0) | (not line.follows_debt),
        series.never_negative and part.weight > 0,
    )


def debt_path(financing: Financing, last_year: int, figures: YearFigures) -> DebtPath:
    """For the years from the one after the last known stock up to `last_year`."""
    years = range(financing.terms.last_year + 1, last_year + 1)
    primary = sum(
        (part.weight * figures(part, years) for part in financing.primary), np.zeros(len(years))
    )
    lines = [_interest_line(line, years, figures) for line in financing.interest]
    return roll_forward(financing.terms, primary, lines)


def own_figures(spec: LineSpec, financing: Financing, path: DebtPath) -> Floats:
    """The specification's part of the debt's path, in its own unit."""
    terms = financing.terms
    if spec.stock:
        opening = terms.stock if spec.stock == "debt" else terms.foreign
        scale = spec.series.by_year().at(terms.last_year) / opening
        return scale * (path.debt if spec.stock == "debt" else path.foreign)
    names = [line.part.spec.series.name for line in financing.interest]
    row = names.index(spec.series.name)
    return np.asarray(path.lines[row] / financing.interest[row].part.weight, float)
