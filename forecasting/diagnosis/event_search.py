"""Events worth tagging: by Lee's threshold in yearly figures, and Moulin's search in the rest."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from forecasting.core.arrays import Floats
from forecasting.core.events import DECAY, Event, Kind
from forecasting.core.periods import Calendar
from forecasting.methods.contract import History
from forecasting.methods.rules import departs, slope_by_rules
from forecasting.methods.sarima import TYPICAL_AIRLINE, Orders, Sarima, fit_sarima

_KINDS: tuple[Kind, ...] = ("one-off", "fading", "step")
_MOST = 12
_LONGEST = 360  # the latest periods searched
_FALSE_ALARMS = 0.01  # sets the critical value: this chance, shared among the periods
_YEARLY_ALARMS = 0.01  # the chance that an ordinary year stands out


@dataclass(frozen=True)
class Suggestion:
    """`strength` is in standard errors, or for yearly figures the miss as a share of the outturn."""

    kind: Kind
    period: int
    amount: float
    strength: float
    end: int | None = None

    def event(self, name: str, calendar: Calendar) -> Event:
        end = None if self.end is None else calendar.code(self.end)
        return Event(series=name, period=calendar.code(self.period), kind=self.kind, end=end)


def _stands_out(values: Floats, t: int) -> bool:
    """The change into `t` is too far from the line's others, as an amount and as a percentage.

    The next change is left out, as it takes a one-off back.
    """
    changes = np.diff([values, np.log(values)] if values.min() > 0 else [values])
    others = np.hstack([changes[:, : t - 1], changes[:, t + 1 :]])
    if (count := others.shape[1]) < 5:
        return False
    critical = -scipy.special.stdtrit(count - 1, _YEARLY_ALARMS / 2) * np.sqrt(1 + 1 / count)
    gaps = np.abs(changes[:, t - 1] - others.mean(axis=1))
    return bool((gaps > critical * others.std(axis=1, ddof=1)).all())


def by_threshold(history: History, threshold: float) -> list[Suggestion]:
    """Lee's rule. A departure that the next figure takes back is a one-off; any other is a step.

    Until the rules have three differences to go on, the median growth stands in for their slope;
    otherwise a line growing faster than the threshold would break every year. On a smooth line
    such as pay a real break can be small, so half the threshold is enough where it stands out.
    """
    values, found = history.values.copy(), []
    bases = np.where(values[:-1] > 0, values[:-1], np.inf)
    states, growth = [values[:1]], np.median(np.diff(values) / bases) if len(values) > 3 else 0
    for t in range(1, len(values)):
        slope, rule = slope_by_rules(states)
        slope = growth * values[t - 1] if rule > 8 else slope
        expected = values[t - 1] + slope
        miss, kind = values[t] - expected, None
        needed = threshold / 2 if _stands_out(values, t) else threshold
        if history.known[t] and t not in history.breaks and departs(values[t], expected, needed):
            after = values[t + 1] - expected - slope if t + 1 < len(values) else miss
            kind = "one-off" if abs(after) < abs(miss) / 2 else "step"
            share = abs(miss / values[t]) if values[t] else 1
            found.append(Suggestion(kind, history.start + t, miss, share))  # type: ignore[arg-type]
        if kind == "one-off":
            values[t] = (values[t - 1] + values[t + 1]) / 2
        if kind == "step":
            states.append(values[t : t + 1])
        else:
            states[-1] = np.append(states[-1], values[t])
    return found


def _shapes(length: int) -> Floats:
    """Every kind at every period, one a row."""
    since = np.arange(length) - np.arange(length)[:, None]
    return np.vstack([since == 0, (since >= 0) * DECAY ** np.maximum(since, 0), since >= 0])


def _scores(model: Sarima, shapes: Floats) -> Floats:
    """The t-statistic of adding each shape to the model, with a scale that outliers cannot inflate."""
    white, inside = model.whiten(shapes), model.white_regressors
    if len(inside):
        white = white - np.linalg.lstsq(inside.T, white.T)[0].T @ inside
    norms = np.linalg.norm(white, axis=1)
    size = np.abs(model.residuals)
    clipped = np.minimum(size, 2.5 * 1.483 * np.median(size))
    scale = max(
        np.sqrt(np.mean(clipped**2) / 0.978),
        0.2 * np.sqrt(model.variance),
        1e-9 * np.abs(model.values).max(),
    )
    return np.abs(white @ model.residuals) / np.where(norms > 1e-3, norms, np.inf) / scale


def _search(values: Floats, orders: Orders, tagged: Floats) -> dict[int, tuple[float, float]]:
    """Add the strongest shape and refit until none stands out; then drop any that has faded.

    The result maps rows of `_shapes` to their effect and its t-statistic.
    """
    length, shapes, chosen = len(values), _shapes(len(values)), list[int]()
    critical = -scipy.special.ndtri(_FALSE_ALARMS / 2 / length)
    open_ = np.tile(~np.isin(np.arange(length), (tagged != 0).argmax(axis=1)), 3)
    open_[[length, 2 * length - 1, 2 * length, 3 * length - 1]] = (
        False  # at either end, all are one-offs
    )

    def fit(rows: list[int]) -> Sarima:
        given = TYPICAL_AIRLINE if len(tagged) > 2 * _MOST else None
        return fit_sarima(values, orders, np.vstack([tagged, shapes[rows]]), given, tolerance=1e-5)

    model = fit([])
    while len(chosen) < min(2 * _MOST, (length - orders.lost - len(tagged)) // 4):
        scores = _scores(model, shapes) * open_
        if scores.max() < critical - 0.7:
            break
        # An event biases the model that looks for it, so each kind is judged after a refit.
        rivals = range(int(scores.argmax()) % length, 3 * length, length)
        fits = {row: fit([*chosen, row]) for row in rivals if scores[row] > 0}
        best = max(fits, key=lambda row: fits[row].log_likelihood)
        if max(scores.max(), _t_values(fits[best])[-1]) < critical:
            break
        chosen, model = [*chosen, best], fits[best]
        open_[best % length :: length] = False
    while chosen and (strengths := _t_values(model)[len(tagged) :]).min() < critical:
        del chosen[int(strengths.argmin())]
        model = fit(chosen)
    found = zip(model.effects.tolist(), _t_values(model).tolist(), strict=True)
    return dict(zip(chosen, list(found)[len(tagged) :], strict=True))


def _t_values(model: Sarima) -> Floats:
    floor = 1e-9 * np.abs(model.values).max()
    return np.abs(model.effects) / np.maximum(
        np.sqrt(np.abs(np.diag(model.effect_covariance))), floor
    )


def _paired(found: list[Suggestion], reach: int) -> list[Suggestion]:
    """A dip and a nearby spike that roughly cancel are one delay."""
    passing = sorted((s for s in found if s.kind != "step"), key=lambda s: -abs(s.amount))
    rest = list(found)
    for one in passing:
        for other in passing:
            near = one in rest and other in rest and 0 < abs(other.period - one.period) <= reach
            if near and abs(one.amount + other.amount) <= 0.5 * abs(one.amount):
                dip, spike = sorted((one, other), key=lambda s: s.amount)
                moved, strength = (spike.amount - dip.amount) / 2, max(dip.strength, spike.strength)
                rest = [s for s in rest if s not in (one, other)]
                rest.append(
                    replace(dip, kind="delay", end=spike.period, amount=moved, strength=strength)
                )
    return rest


def by_residuals(history: History, tagged: Floats) -> list[Suggestion]:
    """Moulin's search on the airline model, in logarithms if those fit better.

    `tagged` holds the shapes of events that are already known, one a row.
    """
    history, tagged = (
        history.part(max(len(history) - _LONGEST, 0), len(history)),
        tagged[:, -_LONGEST:],
    )
    values, length = history.values, len(history)
    orders = Orders(0, 1, 1, 0, 1, 1, history.season)
    if length < 3 * history.season + 2 or not orders.difference(values).any():
        return []
    logs = False
    if values.min() > 0:
        in_logs = (
            fit_sarima(np.log(values), orders).log_likelihood - np.log(values[orders.lost :]).sum()
        )
        logs = in_logs > fit_sarima(values, orders).log_likelihood
    found = []
    for row, (effect, strength) in _search(
        np.log(values) if logs else values, orders, tagged
    ).items():
        kind, at = _KINDS[row // length], row % length
        level = values[at : at + (history.season if kind == "step" else 1)].mean()
        amount = level * (1 - np.exp(-effect)) if logs else effect
        found.append(Suggestion(kind, history.start + at, float(amount), strength))
    return _paired(found, max(history.season // 3, 1))


def strongest(found: list[Suggestion]) -> list[Suggestion]:
    """A dozen at most, in order of date."""
    return sorted(sorted(found, key=lambda s: -s.strength)[:_MOST], key=lambda s: s.period)
