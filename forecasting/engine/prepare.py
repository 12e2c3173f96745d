"""The one place where events and gaps are dealt with, so that every method honours them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.core.errors import UnsuitableError
from forecasting.core.events import Event, check_events
from forecasting.core.series import Series
from forecasting.engine.counterfactual import estimate
from forecasting.methods.contract import History


@dataclass(frozen=True)
class Impact:
    """An event with its size: the user's, or an estimate with its standard error."""

    event: Event
    amount: float
    error: float = np.nan


@dataclass(frozen=True)
class Prepared:
    history: History
    impacts: tuple[Impact, ...] = ()
    notes: tuple[str, ...] = ()


def _keep_sign(filled: Floats, known: Floats) -> Floats:
    """Stop a filled-in figure from being the only one that is negative, or zero."""
    return np.maximum(filled, known.min() / 2) if known.min() >= 0 else filled


@lru_cache(maxsize=4096)
def prepare(series: Series, events: tuple[Event, ...]) -> Prepared:
    """Take the events out of the series and fill its gaps. The series itself is untouched."""
    check_events(series, events)
    calendar, missing = series.calendar, np.isnan(series.values)
    if missing.all():
        raise UnsuitableError("There are no figures to work from.")
    if not events and not missing.any():
        return Prepared(History(series.values, ~missing, calendar, series.start))
    shapes = {event: event.shape(calendar, series.periods) for event in events}
    impacts = {e: Impact(e, e.amount) for e in events if e.amount is not None}
    left_out = [e for e in events if e.amount is None and e.kind == "one-off"]
    sized = [e for e in events if e.amount is None and e.kind != "one-off"]
    values = series.values - sum(shapes[e] * impact.amount for e, impact in impacts.items())
    unknown = missing | (sum(shapes[e] for e in left_out) > 0)
    notes = []
    if sized or unknown.any():
        rows = np.array([shapes[e] for e in sized]).reshape(len(sized), len(series))
        found = estimate(values, unknown, rows, calendar.per_year)
        if found is None:
            raise UnsuitableError("The tags leave too few ordinary figures to size the events.")
        impacts |= {
            e: Impact(e, *s) for e, *s in zip(sized, found.amounts, found.errors, strict=True)
        }
        actual, values = values - found.amounts @ rows, found.filled - found.amounts @ rows
        values[unknown] = _keep_sign(values[unknown], values[~unknown])
        for event in left_out:
            seen = (shapes[event] > 0) & ~missing
            if seen.any():
                error = np.sqrt(
                    np.abs(found.fill_covariance[seen[unknown]][:, seen[unknown]].mean())
                )
                impacts[event] = Impact(event, float((actual - values)[seen].mean()), float(error))
        if missing.any():
            notes.append(
                f"Gaps ({calendar.count(int(missing.sum()))}) were bridged from {found.model}."
            )
    jumps = {int(t) + 1 for e in sized for t in np.flatnonzero(np.diff(shapes[e]))}
    history = History(values, ~unknown, calendar, series.start, tuple(sorted(jumps)))
    return Prepared(history, tuple(impacts[e] for e in events if e in impacts), tuple(notes))
