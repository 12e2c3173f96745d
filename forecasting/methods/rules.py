"""Lee's rule-based forecast (the second list of the paper's appendix).

A slope rests on at least three first differences, borrowed from earlier steady states where the
current one is short, and never taken across a jump.
"""

from collections.abc import Collection
from functools import cache
from itertools import pairwise

import numpy as np
from pydantic import Field

from forecasting.core.arrays import Flags, Floats
from forecasting.core.phrases import say, say_as
from forecasting.methods.auto.robust import whole_years
from forecasting.methods.contract import CHANGE, Fit, History, Method

THRESHOLD = 0.1  # a miss of this share of the figure begins a new steady state
_YEARS_NEEDED = 6  # in a steady state, for an accurate trend by Lee's findings
_RULE = say_as("fitted parameter", "rule")


def slope_by_rules(states: list[Floats]) -> tuple[float, int]:
    """The slope and the rule that gave it. The last state is the current one."""
    if len(states) > 3 and all(len(state) == 1 for state in states[-4:]):
        return 0.0, 9
    chain = [states[-1], *(state for state in reversed(states[:-1]) if len(state) > 1)][:4]
    counts = [len(state) for state in chain] + [0] * 3
    now, before, earlier, earliest = counts[:4]
    rules = (
        (now >= 4, (3,)),
        (now == 3 and before, (2, 1)),
        (now == 2 and before >= 3, (1, 2)),
        (now == 2 and before == 2 and earlier, (1, 1, 1)),
        (now == 1 and before >= 4, (0, 3)),
        (now == 1 and before == 3 and earlier, (0, 2, 1)),
        (now == 1 and before == 2 and earlier >= 3, (0, 1, 2)),
        (now == 1 and before == 2 and earlier == 2 and earliest, (0, 1, 1, 1)),
    )
    for number, (fires, thirds) in enumerate(rules, 1):
        if fires:
            weighted = zip(thirds, chain, strict=False)
            return float(
                sum(w * (s[-1] - s[0]) / (len(s) - 1) for w, s in weighted if w) / 3
            ), number
    return 0.0, 10


def departs(value: float, expected: float, threshold: float) -> bool:
    return value != expected and abs(value - expected) >= threshold * abs(value)


def states_by_threshold(values: Floats, threshold: float) -> list[Floats]:
    """A figure stays in its steady state while the rules' forecast of it is within the threshold."""
    return _states(values, threshold, np.ones(len(values), bool), (), ())


def _states(
    values: Floats,
    threshold: float,
    known: Flags,
    breaks: Collection[int],
    settled: Collection[int],
) -> list[Floats]:
    """Split the history into steady states, also at tagged `breaks`.

    A span with no `known` figure is not a state.
    """
    firsts = [0]

    def until(stop: int) -> list[Floats]:
        spans = pairwise([*firsts, stop])
        return [values[a:b] for a, b in spans if known[a:b].any()] or [values[:stop]]

    for at in range(1, len(values)):
        is_open = known[at] and at not in settled
        expected = values[at - 1] + slope_by_rules(until(at))[0]
        if at in breaks or (is_open and departs(values[at], expected, threshold)):
            firsts.append(at)
    return until(len(values))


@cache
def _note(rule: int, years: int) -> str:
    if years >= _YEARS_NEEDED:
        return say("Lee's rule {rule} applies.", rule=rule)
    return say(
        "Lee's rule {rule} applies; the current steady state has {years} of the {needed} years needed.",
        rule=rule,
        years=years,
        needed=_YEARS_NEEDED,
    )


class RuleBased(Method):
    name = "rule-based"
    title = say("Lee's rules")
    when = say("For short yearly series broken by jumps: the slope comes from steady states only.")
    adds_steps = True

    threshold: float = Field(
        THRESHOLD,
        gt=0,
        le=10,
        title=say("Threshold"),
        description=say(
            "Outside tagged steady states, a miss this large (0.1 is 10%) begins a new steady state."
        ),
    )

    def shortest(self, season: int) -> int:
        return season

    def fit(self, history: History, horizon: int) -> Fit:
        """Months and quarters go through their totals over each twelve months to the origin."""
        season = history.season
        values = history.values
        if season == 1:
            states = _states(values, self.threshold, history.known, history.breaks, history.settled)
        else:
            years = whole_years(values, season).sum(axis=1)
            states = states_by_threshold(years, self.threshold)
        slope, rule = slope_by_rules(states)
        mean = np.resize(values[-season:], horizon) + slope / season * (
            np.arange(horizon) // season + 1
        )
        notes = (_note(rule, len(states[-1])),)
        return Fit(mean, None, {CHANGE: slope, _RULE: rule}, notes=notes)
