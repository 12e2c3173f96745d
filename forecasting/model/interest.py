"""What an interest line has paid so far, and how it shares the interest on the debt."""

from collections.abc import Container
from dataclasses import dataclass, replace

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.coverage import nil_filled
from forecasting.core.series import Series
from forecasting.engine.points import line_points
from forecasting.engine.prepare import prepare
from forecasting.engine.spec import LineSpec
from forecasting.model.formulas import Assumed, Formula, NotBelowZero, Sum, Where
from forecasting.model.lines import Fitted


def without_passing_events(spec: LineSpec) -> Series:
    """The line's figures less its tagged one-offs and delays, which say nothing of the rate."""
    series = spec.series
    passing = tuple(
        event
        for event in spec.events
        if event.kind in ("one-off", "fading", "delay")
        and event.onset(series.calendar) <= series.end
    )
    return replace(series, values=prepare(series, passing).counterfactual) if passing else series


def paid_in(series: Series, year: int) -> float:
    return float(np.nansum(series.over(series.calendar.periods_of(year))))


def still_due(usual: Series, year: int) -> float:
    """The share of a usual year's interest that falls in the periods of `year` that are not in."""
    periods = usual.calendar.periods_of(year)
    done = int(np.clip(usual.end + 1 - periods.start, 0, len(periods)))
    if not done:
        return 1.0
    before = np.abs(nil_filled(usual, usual.calendar.periods_of(year - 1), ended=False))
    if np.isnan(before).any() or not before.any() or periods.start - len(periods) < usual.start:
        return 1 - done / len(periods)
    return float(before[done:].sum() / before.sum())


@dataclass(frozen=True)
class InterestLine:
    """`weight` turns it into the budget's unit. It takes the given shares of the interest on the
    domestic and on the foreign debt."""

    spec: LineSpec
    weight: float
    of_domestic: float
    of_foreign: float
    follows_debt: bool

    def formula(
        self, own: Fitted, on_domestic: Formula, on_foreign: Formula, negative_years: Container[int]
    ) -> Formula:
        """What is paid already, plus its share of the interest still due, with its coming events.

        A year that is overridden, complete or held to a printed total keeps its `own` figure.
        A line that has never been negative may become so in `negative_years`, when a rate is.
        """
        spec, series, years = self.spec, self.spec.series, own.targets
        past = tuple(e for e in spec.events if e.onset(series.calendar) <= series.end)
        bare = replace(spec, events=past, measures=())
        with_percentages = replace(
            spec,
            events=tuple(e for e in spec.events if e.relative or e in past),
            measures=tuple(e for e in spec.measures if e.relative),
        )
        plain, scaled = (
            line_points(s, False, own.calendar, years) for s in (bare, with_percentages)
        )
        paid = np.array([paid_in(series, year) for year in years])
        due = np.array([still_due(without_passing_events(spec), year) for year in years])
        factors = np.divide(
            scaled - paid, plain - paid, out=np.ones(len(years)), where=plain != paid
        )

        def by_year(values: Floats) -> Assumed:
            return Assumed(Series(series.name, own.calendar, years.start, values).at)

        shares = (
            (self.of_domestic / self.weight, on_domestic),
            (self.of_foreign / self.weight, on_foreign),
        )
        to_come: Formula = by_year(due * factors) * Sum(shares) + by_year(own.points - scaled)
        if series.never_negative and self.weight > 0:
            to_come = Where(negative_years, to_come, NotBelowZero(to_come))
        known = series.calendar.fiscal_year(series.end + len(spec.held) + 1)
        fixed = {each.year for each in spec.overrides} | {
            year for year, share in zip(years, due, strict=True) if year < known or not share
        }
        return Where(fixed, own, by_year(paid) + to_come)
