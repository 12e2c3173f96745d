"""What events and set figures add to a forecast path, whichever method made it."""

from collections.abc import Iterable

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.forecast import Effect, EffectCause
from forecasting.core.overrides import Override
from forecasting.core.series import Series
from forecasting.engine.cleaning import Impact
from forecasting.engine.prepare import bridged


def _delayed(impact: Impact, unit: Floats, level: Floats, due_at: int) -> Floats:
    """A delay's effect for each unit of its amount. No more can be late than was due."""
    if due_at < 0 and not impact.relative:
        return unit
    due = level[min(due_at, len(level) - 1)]
    if impact.relative:
        return unit * due / 100
    return unit * due / impact.amount if 0 <= due < impact.amount else unit


def effects_of(series: Series, impacts: tuple[Impact, ...], baseline: Floats) -> tuple[Effect, ...]:
    """A percentage is of the line as it stands after past events and earlier percentages."""
    calendar = series.calendar
    level = baseline
    effects = {}
    ahead = range(series.end + 1, series.end + 1 + len(baseline))
    for at, impact in sorted(enumerate(impacts), key=lambda pair: pair[1].relative):
        event = impact.event
        unit = event.shape(calendar, ahead)
        if event.kind == "delay":
            unit = _delayed(impact, unit, level, event.span(calendar)[0] - ahead.start)
        elif impact.relative:
            unit = unit * level / 100
        if impact.relative or event.onset(calendar) <= series.end:
            level = level + impact.amount * unit
        if np.abs(unit).max() > 1e-6:
            low, _, high = event.bounds
            unsure = low < high and event.onset(calendar) > series.end
            below, above = (low * unit, high * unit) if unsure else (None, None)
            cause: EffectCause = "measures" if event.policy else "events"
            effects[at] = Effect(
                event.name(calendar), impact.amount * unit, below, above, cause, event
            )
    return tuple(effects[at] for at in sorted(effects))


def shift_to(series: Series, point: Floats, overrides: Iterable[Override]) -> Floats:
    """What turns the fiscal years of `point` into the given figures, in proportion to its periods."""
    calendar = series.calendar
    past = bridged(series)
    shift = np.zeros(len(point))
    for override in overrides:
        whole = past.extended(point + shift)
        periods = calendar.periods_of(override.year)
        value = override.value
        if override.growth:
            value = whole.by_year().at(override.year - 1) * (1 + value / 100)
        ahead = slice(max(periods.start - series.end - 1, 0), periods.stop - series.end - 1)
        before = (point + shift)[ahead]
        shape = np.abs(before) if before.any() and series.nature == "flow" else np.ones(len(before))
        unit = series.combine(np.pad(shape, (len(periods) - len(shape), 0)))
        change = (
            shape * np.nan_to_num(value - series.combine(np.nan_to_num(whole.over(periods)))) / unit
        )
        shift[ahead] += change
        if override.lasting and before[-1] > 0:
            later = slice(ahead.stop, None)
            shift[later] += (point + shift)[later] * change[-1] / before[-1]
    return shift
