"""The automatic method's constants. Growth is in logarithms, a year. `docs/methods.md` has the formulas.

`PERSISTENCE` and `PULLS` are fitted by `python -m benchmarks.fit_auto`, on two thirds of the
countries in a table of past budgets. The others were set by hand.
"""

from typing import Literal, NamedTuple

Followed = Literal["gdp", "prices", "budget"]


class Persistence(NamedTuple):
    """How fast growth carries on. Each share applies in full to a wholly irregular series."""

    noise_scale: float  # of the growth rate: noise of this size makes a series half irregular
    memory: float  # the weight of a year before, for a regular series; an irregular one has 1
    lost_at_once: float  # of the growth above the usual
    lost_each_year: float
    usual: float


class Pulls(NamedTuple):
    """What moves a noisy line off the economy's path, by the time the pull is spent."""

    share_gap: float  # of the gap to its recent share
    revenue_balance_gap: float  # of the gap between the balance and its own average
    spending_balance_gap: float
    revenue_upswing: float  # of the economy's coming growth above its recent pace
    momentum: float  # of a smooth line's last surprise


PERSISTENCE = Persistence(0.41, 0.156, 0.492, 0.41, 0.036)
PULLS: dict[Followed, Pulls] = {
    "gdp": Pulls(0.46, 0.22, -0.46, 0.57, 0.53),
    "prices": Pulls(0.0, 0.63, -0.78, 0.04, 0.66),
    "budget": Pulls(0.0, 0.56, -0.43, 0.0, 0.11),
}

USUAL_GROWTH = 0.035  # of a calm nominal budget line, where nothing else is known
GROWTH_SPREAD = 0.025  # how much lasting growth differs from line to line
SETTLED_GROWTH = 0.03  # toward which an irregular line's growth fades
REAL_GROWTH = 0.02  # of a budget line, on top of prices

FAST_FROM, FAST_IN_FULL = 0.15, 0.25  # growth kept up at these rates is taken for inflation
CALM_BUDGET = 0.07  # below this growth, monthly lines learn nothing from their neighbours
OWN_PAST = (
    0.8  # the weight that a very noisy yearly line keeps, against its many neighbours' growth
)
MANY_LINES = 5

RESPONSE_SPREAD = 0.2  # how much lines differ in their response to the economy, around 1
DRIFT_SPREAD: dict[Followed, float] = {"gdp": 0.004, "prices": 0.012, "budget": 0.008}
HALF_NOISY = 0.025  # the mean yearly change in a line's share at which pulls act by half
PULL_KEPT = 0.5  # the part of a pull that is still to come after each year
SHARE_MEMORY = 0.7  # the weight of a year before, in a line's recent share
BALANCE_MEMORY = 0.8
LARGEST_GAP = 0.3
LARGEST_MOMENTUM = 0.05
LARGEST_UPSWING = 0.1

YEARS_OF_RECORD = 20
YEARS_FITTED = 12  # of months or quarters, by the time-series models
SMOOTHING_PRECISION = 0.02  # finer weights change nothing that matters
