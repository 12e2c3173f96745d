"""A consensus of people's estimates (the PER annex, 3.1)."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.events import KINDS
from forecasting.core.forecast import Z_LIKELY
from forecasting.core.phrases import say
from forecasting.methods.contract import FROM_TEXT, Fit, History, Method

_Estimates = Annotated[tuple[float, ...], FROM_TEXT]
_ACROSS_YEARS = 0.5  # the correlation of a contributor's errors from one year to another


class Judgement(Method):
    """Each position in the lists is one estimate of a fiscal year's figure.

    An estimate for year 0 holds for every year that has none of its own; otherwise the latest
    earlier year's estimates carry on.
    """

    name = "judgement"
    title = say("Judgement")
    when = say(
        "For grants, asset sales and new revenues, where history says little and people know more."
    )
    absorbs = tuple(KINDS)

    likely: _Estimates = Field(
        (),
        title=say("Likely figures"),
        description=say("For a whole fiscal year, one per estimate."),
    )
    low: _Estimates = Field(
        (), title=say("Low figures"), description=say("One chance in ten of less.")
    )
    high: _Estimates = Field(
        (), title=say("High figures"), description=say("One chance in ten of more.")
    )
    weights: Annotated[tuple[NonNegativeFloat, ...], FROM_TEXT] = Field((), title=say("Weights"))
    years: Annotated[tuple[int, ...], FROM_TEXT] = Field((), title=say("Fiscal years"))
    contributors: Annotated[tuple[str, ...], FROM_TEXT] = Field((), title=say("Contributors"))

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        for name in ("low", "high", "weights", "years", "contributors"):
            if len(getattr(self, name)) not in (0, len(self.likely)):
                raise FiscastError(
                    say("Give one of “{setting}” for each likely figure, or none.", setting=name)
                )
        for at, row in enumerate(
            zip(self.low or self.likely, self.likely, self.high or self.likely, strict=True)
        ):
            if sorted(row) != list(row):
                raise FiscastError(
                    say(
                        "Estimate {number}: the likely figure must lie between the low and the high one.",
                        number=at + 1,
                    )
                )
        if self.transform != "none":
            raise FiscastError(say("Estimates are taken as given, with no transform."))
        return self

    @property
    def model_bands(self) -> bool:
        return True

    def in_the_past(self) -> "Judgement":
        return Judgement()

    def objection(self, history: History) -> str | None:
        if not self.likely or (self.weights and not any(self.weights)):
            return say(
                "It needs somebody's low, likely and high figures, with a weight above zero."
            )
        return None

    def estimates(self, year: int) -> Floats:
        """Rows of low, likely, high and weight."""
        count = len(self.likely)
        years = np.array(self.years or [0] * count)
        weights = np.array(self.weights or [1.0] * count)
        given = set(years[weights > 0].tolist())
        earlier = max((other for other in given if other <= year), default=min(given))
        table = np.column_stack(
            [self.low or self.likely, self.likely, self.high or self.likely, weights]
        )
        return table[years == (year if year in given else 0 if 0 in given else earlier)]

    def consensus(self, year: int) -> tuple[float, float, float]:
        """The weighted mean, with a range from the contributors' own ranges and disagreement."""
        low, likely, high, weights = self.estimates(year).T
        centre = float(np.average(likely, weights=weights))
        between = Z_LIKELY**2 * np.average((likely - centre) ** 2, weights=weights)
        below, above = (
            np.sqrt(np.average(gap**2, weights=weights) + between)
            for gap in (likely - low, high - likely)
        )
        return centre - float(below), centre, centre + float(above)

    def fit(self, history: History, horizon: int) -> Fit:
        """What a year's figure leaves after the outturns to date is spread evenly over its remaining periods."""
        calendar = history.calendar
        first = history.start + len(history)
        years = np.array([calendar.fiscal_year(period) for period in range(first, first + horizon)])
        figures = np.empty((3, horizon))
        for year in set(years.tolist()):
            periods = calendar.periods_of(year)
            to_date = history.values[max(periods.start - history.start, 0) :].sum()
            left = periods.stop - max(periods.start, first)
            stated = np.array(self.consensus(year))[:, None]
            total = stated * (len(periods) if history.nature == "rate" else 1)
            each = stated if history.nature == "stock" else (total - to_date) / left
            figures[:, years == year] = each
        below, above = np.diff(figures, axis=0) / Z_LIKELY
        widths = np.maximum(below, above)
        together = np.where(years == years[:, None], 1, _ACROSS_YEARS)
        sides = np.array([below, above]) / np.where(widths > 0, widths, 1)
        return Fit(figures[1], covariance=np.outer(widths, widths) * together, sides=sides)
