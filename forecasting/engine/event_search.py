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
_MOST = 12  # suggestions for one series
_LONGEST = 360  # the latest periods searched
_FALSE_ALARMS = 0.01  # sets the critical value: this chance, shared among the periods
_YEARLY_ALARMS = 0.01  # the chance that an ordinary year stands out
_FEWEST_CHANGES, _CHANGES_FOR_A_SMALL_BREAK = 3, 5  # to judge another change against
_LAST_RULE_WITH_SLOPE = 8  # Lee's later rules fall back on a slope of zero
_CLIP = 2.5  # standard deviations; larger residuals count as this large in the scale
_MEDIAN_TO_DEVIATION = 1.483  # a normal variable's standard deviation over its median size
_CLIPPED_VARIANCE = 0.978  # the variance of a standard normal variable clipped at _CLIP
_REFIT_MARGIN = 0.7  # a score this far under the critical value may still pass after a refit
_DELAY_MISMATCH = 0.5  # the share of a dip or a spike that the other may leave uncancelled


@dataclass(frozen=True)
class Suggestion:
    """`strength` is in standard errors, or for yearly figures the miss as a share of the outturn.

    One that is `recent` could still turn out to be of another kind. One that is `ordinary` is no
    larger than the line's other changes. Either is a question, which only a person can settle.
    """

    kind: Kind
    period: int
    amount: float
    strength: float
    end: int | None = None
    recent: bool = False
    ordinary: bool = False

    @property
    def is_question(self) -> bool:
        return self.recent or self.ordinary

    def shape(self, calendar: Calendar, periods: range) -> Floats:
        return self.event("", calendar).shape(calendar, periods)

    def event(self, name: str, calendar: Calendar, answer: Kind | None = None) -> Event:
        """`answer` is the kind that a person says it was."""
        is_own = answer in (None, self.kind)
        end = calendar.code(self.end) if self.end is not None and is_own else None
        period = calendar.code(self.period)
        return Event(series=name, period=period, kind=answer or self.kind, end=end)


def _stands_out(values: Floats, t: int, fewest: int) -> bool:
    """The change into `t` is too far from the line's others, as an amount and as a percentage.

    The next change is left out, as it takes a one-off back.
    """
    changes = np.diff([values, np.log(values)] if values.min() > 0 else [values])
    others = np.hstack([changes[:, : t - 1], changes[:, t + 1 :]])
    if (count := others.shape[1]) < fewest:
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
    values = history.values.copy()
    suggested = []
    bases = np.where(values[:-1] > 0, values[:-1], np.inf)
    states = [values[:1]]
    growth = np.median(np.diff(values) / bases) if len(values) > 3 else 0
    for t in range(1, len(values)):
        slope, rule = slope_by_rules(states)
        slope = growth * values[t - 1] if rule > _LAST_RULE_WITH_SLOPE else slope
        expected = values[t - 1] + slope
        miss = values[t] - expected
        kind: Kind | None = None
        is_open = history.known[t] and t not in history.breaks
        needed = threshold / 2 if _stands_out(values, t, _CHANGES_FOR_A_SMALL_BREAK) else threshold
        if is_open and departs(values[t], expected, needed):
            after = values[t + 1] - expected - slope if t + 1 < len(values) else miss
            kind = "one-off" if abs(after) < abs(miss) / 2 else "step"
            share = abs(miss / values[t]) if values[t] else 1
            ordinary = not _stands_out(values, t, _FEWEST_CHANGES)
            suggested.append(Suggestion(kind, history.start + t, miss, share, ordinary=ordinary))
        if kind == "one-off":
            values[t] = (values[t - 1] + values[t + 1]) / 2
        if kind == "step":
            states.append(values[t : t + 1])
        else:
            states[-1] = np.append(states[-1], values[t])
    return suggested


def _shapes(length: int) -> Floats:
    """Every kind at every period, one a row."""
    since = np.arange(length) - np.arange(length)[:, None]
    return np.vstack([since == 0, (since >= 0) * DECAY ** np.maximum(since, 0), since >= 0])


def _scores(model: Sarima, shapes: Floats) -> Floats:
    """The t-statistic of adding each shape to the model, with a scale that outliers cannot inflate."""
    white = model.whiten(shapes)
    inside = model.white_regressors
    if len(inside):
        white = white - np.linalg.lstsq(inside.T, white.T)[0].T @ inside
    norms = np.linalg.norm(white, axis=1)
    size = np.abs(model.residuals)
    clipped = np.minimum(size, _CLIP * _MEDIAN_TO_DEVIATION * np.median(size))
    scale = max(
        np.sqrt(np.mean(clipped**2) / _CLIPPED_VARIANCE),
        0.2 * np.sqrt(model.variance),
        1e-9 * np.abs(model.values).max(),
    )
    return np.abs(white @ model.residuals) / np.where(norms > 1e-3, norms, np.inf) / scale


def _search(values: Floats, orders: Orders, tagged: Floats) -> dict[int, tuple[float, float]]:
    """Add the strongest shape and refit until none stands out; then drop any that has faded.

    The result maps rows of `_shapes` to their effect and its t-statistic.
    """
    length = len(values)
    shapes = _shapes(len(values))
    chosen = list[int]()
    critical = -scipy.special.ndtri(_FALSE_ALARMS / 2 / length)
    open_ = np.tile(~np.isin(np.arange(length), (tagged != 0).argmax(axis=1)), 3)
    # At either end, every kind looks like a one-off.
    open_[[length, 2 * length - 1, 2 * length, 3 * length - 1]] = False

    def fit(rows: list[int]) -> Sarima:
        given = TYPICAL_AIRLINE if len(tagged) > 2 * _MOST else None
        return fit_sarima(values, orders, np.vstack([tagged, shapes[rows]]), given, tolerance=1e-5)

    model = fit([])
    while len(chosen) < min(2 * _MOST, (length - orders.lost - len(tagged)) // 4):
        scores = _scores(model, shapes) * open_
        if scores.max() < critical - _REFIT_MARGIN:
            break
        # An event biases the model that looks for it, so each kind is judged after a refit.
        rivals = range(int(scores.argmax()) % length, 3 * length, length)
        fits = {row: fit([*chosen, row]) for row in rivals if scores[row] > 0}
        best = max(fits, key=lambda row: fits[row].log_likelihood)
        if max(scores.max(), _t_values(fits[best])[-1]) < critical:
            break
        chosen = [*chosen, best]
        model = fits[best]
        open_[best % length :: length] = False
    while chosen and (strengths := _t_values(model)[len(tagged) :]).min() < critical:
        del chosen[int(strengths.argmin())]
        model = fit(chosen)
    sized = zip(model.effects.tolist(), _t_values(model).tolist(), strict=True)
    return dict(zip(chosen, list(sized)[len(tagged) :], strict=True))


def _t_values(model: Sarima) -> Floats:
    floor = 1e-9 * np.abs(model.values).max()
    return np.abs(model.effects) / np.maximum(
        np.sqrt(np.abs(np.diag(model.effect_covariance))), floor
    )


def _paired(suggested: list[Suggestion], reach: int) -> list[Suggestion]:
    """A dip and a nearby spike that roughly cancel are one delay."""
    passing = sorted((s for s in suggested if s.kind != "step"), key=lambda s: -abs(s.amount))
    rest = list(suggested)
    for one in passing:
        for other in passing:
            near = one in rest and other in rest and 0 < abs(other.period - one.period) <= reach
            if near and abs(one.amount + other.amount) <= _DELAY_MISMATCH * abs(one.amount):
                dip, spike = sorted((one, other), key=lambda s: s.amount)
                moved = (spike.amount - dip.amount) / 2
                strength = max(dip.strength, spike.strength)
                rest = [s for s in rest if s not in (one, other)]
                rest.append(
                    replace(dip, kind="delay", end=spike.period, amount=moved, strength=strength)
                )
    return rest


def by_residuals(history: History, tagged: Floats) -> list[Suggestion]:
    """Moulin's search on the airline model, in logarithms if those fit better.

    `tagged` holds the shapes of events that are already known, one a row.
    """
    history = history.part(max(len(history) - _LONGEST, 0), len(history))
    tagged = tagged[:, -_LONGEST:]
    values = history.values
    length = len(history)
    orders = Orders(0, 1, 1, 0, 1, 1, history.season)
    if length < 3 * history.season + 2 or not orders.difference(values).any():
        return []
    logs = False
    if values.min() > 0:
        in_logs = (
            fit_sarima(np.log(values), orders).log_likelihood - np.log(values[orders.lost :]).sum()
        )
        logs = in_logs > fit_sarima(values, orders).log_likelihood
    suggested = []
    for row, (effect, strength) in _search(
        np.log(values) if logs else values, orders, tagged
    ).items():
        kind = _KINDS[row // length]
        at = row % length
        level = values[at : at + (history.season if kind == "step" else 1)].mean()
        amount = level * (1 - np.exp(-effect)) if logs else effect
        suggested.append(Suggestion(kind, history.start + at, float(amount), strength))
    return _paired(suggested, max(history.season // 3, 1))


def strongest(suggested: list[Suggestion]) -> list[Suggestion]:
    """A dozen at most, in order of date."""
    return sorted(sorted(suggested, key=lambda s: -s.strength)[:_MOST], key=lambda s: s.period)
