"""A line's past as it would have been reported today: after a split, a merger or a new calendar."""

from dataclasses import replace
from typing import Self

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.events import Event
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say
from forecasting.core.series import Series

_YEARS_OF_PATTERN = 3  # before a new calendar
_SMALL_MONTH = 0.5  # of the average one; the noise of a smaller month is not magnified


class SplitOrMerger(Event):
    """A split or a merger, as one of the lines that go on sees it.

    `whole` has, from the period `since`, the figures of all the lines involved together.
    """

    tag: Event
    since: int
    whole: tuple[float | None, ...]

    @property
    def stated(self) -> Event:
        return self.tag

    @property
    def stops(self) -> bool:
        return False

    def as_known(self, calendar: Calendar, origin: int, month: int) -> Self | None:
        if self.announced(calendar) > month or self.onset(calendar) > origin:
            return None
        return self.model_copy(update={"whole": self.whole[: origin + 1 - self.since]})


class InheritedBase(Event):
    """A new base of another line, from before this one came out of it in `split`."""

    tag: Event
    split: Event

    @property
    def stated(self) -> Event:
        return self.tag

    def as_known(self, calendar: Calendar, origin: int, month: int) -> Event | None:
        if self.split.announced(calendar) > month or self.split.onset(calendar) > origin:
            return None
        return super().as_known(calendar, origin, month)


def with_its_share(series: Series, split: SplitOrMerger) -> tuple[Series, float]:
    """The line with a past that is its share of the whole's. The first year after sets the share."""
    whole = replace(series, start=split.since, values=np.array(split.whole, float))
    onset = split.onset(series.calendar)
    first_year = range(onset, onset + series.calendar.per_year)
    own, together = series.over(first_year), whole.over(first_year)
    both = ~np.isnan(own + together)
    if not together[both].sum():
        raise UnsuitableError(
            say(
                "“{event}” needs figures from {period} on for the lines involved. Correct its date, or add them.",
                event=split.name(series.calendar),
                period=series.calendar.label(onset),
            )
        )
    share = float(own[both].sum() / together[both].sum())
    is_before = np.array(series.periods) < onset
    values = np.where(is_before, share * whole.over(series.periods), series.values)
    return replace(series, values=values), share


def on_new_base(series: Series, onset: int, factor: float) -> Series:
    is_before = np.array(series.periods) < onset
    return replace(series, values=series.values * np.where(is_before, factor, 1))


def _detrended(values: Floats, at: int, season: int) -> Floats:
    """Without the growth of the years before position `at`."""
    totals = values[at % season : at].reshape(-1, season).sum(axis=1)[-_YEARS_OF_PATTERN - 1 :]
    growth = np.median(np.diff(np.log(totals))) if len(totals) > 1 and totals.min() > 0 else 0
    return values / np.exp(growth * (np.arange(len(values)) - at) / season)


def yearly_patterns(values: Floats, season: int) -> Floats:
    """A row for each twelve months: its periods as multiples of their mean."""
    years = values.reshape(-1, season)
    means = years.mean(axis=1, keepdims=True)
    return years / np.where(means > 0, means, np.nan)


def _new_pattern(flat: Floats, at: int, old: Floats) -> Floats:
    """Within the first year, the periods not yet seen make up for those that are: nearly all of
    it at first, and less as a gap comes to look like a change of level."""
    season = len(old)
    seen = len(flat) - at
    if seen >= season:
        recent = flat[-(seen // season) * season :]
        typical = np.median(yearly_patterns(recent, season), axis=0)
        return np.roll(typical / typical.mean(), seen)
    so_far = flat[at:] / flat[at - season : at].mean()
    moved = (so_far.sum() - old[:seen].sum()) * (season - seen) / season
    left = max(1 - moved / old[seen:].sum(), 0) if old[seen:].sum() > 0 else 1
    new = np.concatenate([so_far, old[seen:] * left])
    return new / new.mean()


def on_new_calendar(values: Floats, at: int, season: int) -> Floats:
    """The figures with each twelve months before position `at` spread as those after it are.

    Their totals stay, and so does each period's departure from the pattern of its time.
    """
    flat = _detrended(values, at, season)
    past = yearly_patterns(flat[at % season : at], season)
    with np.errstate(all="ignore"):
        old = past[-_YEARS_OF_PATTERN:].mean(axis=0) if len(past) else np.full(season, np.nan)
        new = _new_pattern(flat, at, old) if np.isfinite(old).all() else old
    if not np.isfinite(new).all():
        raise UnsuitableError(
            say(
                "A new payment calendar needs a full year before it, and years that add up to more than nil. Tag single months as delays instead."
            )
        )
    short = -at % season  # the first year may be incomplete
    years = np.concatenate([values[season - short : season], values[:at]]).reshape(-1, season)
    means = years.mean(axis=1, keepdims=True)
    departures = (years - means * old) / np.maximum(old, _SMALL_MONTH)
    spread = means * new + departures * np.maximum(new, 0)
    spread = np.maximum(spread, 0) if values.min() >= 0 else spread
    weights = np.abs(spread) / np.maximum(np.abs(spread).sum(axis=1, keepdims=True), 1e-300)
    spread += weights * (years - spread).sum(axis=1, keepdims=True)
    return np.concatenate([spread.ravel()[short:], values[at:]])
