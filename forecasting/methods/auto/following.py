"""How far a line follows the economy: its own record, set against what budget lines usually do."""

from dataclasses import dataclass

import numpy as np

from forecasting.core.arrays import Floats
from forecasting.methods.auto import constants
from forecasting.methods.auto.constants import Pulls
from forecasting.methods.auto.inflation import recent_mean, yearly_changes
from forecasting.methods.contract import Economy, History

_PACE_MEMORY = 0.55  # the weight of a year before, in the economy's recent pace
_RECORD_MEMORY = 0.93
_USUAL_NOISE = 0.05  # of a line's yearly growth, where the record is too short to tell
_MOST_RESPONSE = 2.0
_EXACT = 0.002  # yearly growth that stays within this is set by a rule, give or take rounding
_VISIBLE = 0.01  # a movement of the economy that a line which followed it would show


@dataclass(frozen=True)
class Link:
    """The line grows by `pace + drift + response × (the economy's growth − pace)`.

    `noisiness`, from 0 to 1, scales every pull, so that a regular line keeps to its own record.
    """

    response: float
    pace: float
    drift: float
    noisiness: float
    share_gap: float
    momentum: float

    def growth(self, economy: Floats, years: Floats) -> Floats:
        """After so many `years`, in which the economy grows by `economy` in all."""
        return (self.pace + self.drift) * years + self.response * (economy - self.pace * years)


def _yearly_index(history: History, economy: Economy, count: int) -> Floats:
    """The economy's level in the last `count` years, counted back from the latest figure."""
    levels = economy.index[len(history) - count * history.season : len(history)]
    return np.log(np.exp(levels).reshape(count, -1).mean(axis=1))


def _shrunk_drift(excess: Floats, usual: float, spread: float) -> float:
    """The mean of `excess`, near `usual` unless the record is clearly otherwise."""
    weights = _RECORD_MEMORY ** np.arange(len(excess) - 1, -1, -1)
    centre = np.median(excess)
    noise = 1.48 * np.median(np.abs(excess - centre)) if len(excess) > 2 else _USUAL_NOISE
    reach = 2 * max(noise, 0.01)
    mean = weights @ np.clip(excess, centre - reach, centre + reach) / weights.sum()
    points = weights.sum() ** 2 / (weights @ weights)
    doubt = (noise**2 * (points - 1) + min(_USUAL_NOISE, 10 * noise) ** 2) / points**2 + 1e-12
    room = spread**2 + 0.3 * max((mean - usual) ** 2 - 6 * doubt, 0)
    return float(usual + room / (room + doubt) * (mean - usual))


def _is_fixed(own: Floats, theirs: Floats) -> bool:
    """Whether the line has stood still, or grown at one rate, whatever the economy did."""
    if len(own) < 2 or np.ptp(own) > _EXACT:
        return False
    stands_still = np.abs(own).max() < _EXACT and np.abs(theirs).max() > _VISIBLE
    return bool(stands_still or np.ptp(theirs) > _VISIBLE)


def link_of(history: History, economy: Economy) -> Link:
    season = history.season
    totals = history.values[len(history) % season :].reshape(-1, season).sum(axis=1)
    own = yearly_changes(totals, constants.YEARS_OF_RECORD)
    usual_drift = constants.REAL_GROWTH if economy.followed == "prices" else 0.0
    theirs = np.diff(_yearly_index(history, economy, len(own) + 1)) if len(own) else own
    own = own[~np.isnan(theirs)]
    theirs = theirs[~np.isnan(theirs)]
    if not len(own):
        return Link(1.0, 0.0, usual_drift, 0.0, 0.0, 0.0)
    pace = recent_mean(theirs, _PACE_MEMORY)
    if _is_fixed(own, theirs):
        return Link(0.0, pace, float(own.mean()) - pace, 0.0, 0.0, 0.0)
    excess = own - theirs
    swings = theirs - theirs.mean()
    misses = excess - excess.mean()
    response = 1.0
    if len(own) > 3 and swings @ swings > 1e-10:
        unexplained = misses - (swings @ misses) / (swings @ swings) * swings
        variance = unexplained @ unexplained / (len(own) - 3)
        slope = swings @ misses / (swings @ swings + variance / constants.RESPONSE_SPREAD**2)
        response = float(np.clip(1 + slope, 0, _MOST_RESPONSE))
    excess = excess - (response - 1) * (theirs - pace)
    drift = _shrunk_drift(excess, usual_drift, constants.DRIFT_SPREAD[economy.followed])
    surprises = excess - drift
    noise = recent_mean(np.abs(surprises), 0.85)
    share = np.concatenate([[0], surprises.cumsum()])
    gap = recent_mean(share, constants.SHARE_MEMORY) - share[-1]
    return Link(
        response,
        pace,
        drift,
        noise / (noise + constants.HALF_NOISY),
        float(np.clip(gap, -constants.LARGEST_GAP, constants.LARGEST_GAP)),
        float(np.clip(surprises[-1], -constants.LARGEST_MOMENTUM, constants.LARGEST_MOMENTUM)),
    )


def _upswing(link: Link, history: History, economy: Economy) -> Floats:
    """The economy's growth above its recent pace, averaged up to each period of the coming year."""
    season = history.season
    before = np.resize(economy.index[max(len(history) - season, 0) : len(history)], season)
    growth = economy.ahead(len(history), season) - before
    means = np.nan_to_num(growth - link.pace).cumsum() / np.arange(1, season + 1)
    return means if link.pace else np.zeros(season)


def first_year_response(link: Link, history: History, economy: Economy) -> float:
    """How much more than its usual response a line of revenue moves with the coming year's growth."""
    is_capped = abs(_upswing(link, history, economy)[-1]) > constants.LARGEST_UPSWING
    if economy.side != "revenue" or is_capped or not link.pace:
        return 0.0
    return link.noisiness * constants.PULLS[economy.followed].revenue_upswing


def pull_terms(link: Link, history: History, economy: Economy, horizon: int) -> Floats:
    """One row for each of `Pulls`, one column for each period ahead.

    Monthly and quarterly lines take none from their own share, which their members smooth.
    """
    season = history.season
    years = np.arange(1, horizon + 1) / season
    spent = 1 - constants.PULL_KEPT**years
    upswing = _upswing(link, history, economy)[np.minimum(np.arange(horizon), season - 1)]
    upswing = np.clip(upswing, -constants.LARGEST_UPSWING, constants.LARGEST_UPSWING)
    balance_gap = economy.balance_gaps[len(history) - 1]
    is_revenue = economy.side == "revenue"
    nothing = np.zeros(horizon)
    noisy = link.noisiness * np.array(
        [
            link.share_gap * spent if season == 1 else nothing,
            balance_gap * spent if is_revenue else nothing,
            balance_gap * spent if economy.side == "expenditure" else nothing,
            upswing * np.minimum(years, 1) if is_revenue else nothing,
        ]
    )
    smooth = (1 - link.noisiness) * link.momentum * spent if season == 1 else nothing
    return np.vstack([noisy, smooth])


def pulled(link: Link, history: History, economy: Economy, horizon: int) -> Floats:
    """What the forecast is multiplied by, for all the pulls together."""
    pulls: Pulls = constants.PULLS[economy.followed]
    factor: Floats = np.exp(np.array(pulls) @ pull_terms(link, history, economy, horizon))
    return factor


def with_the_economy(link: Link, history: History, economy: Economy, horizon: int) -> Floats:
    """A yearly line's last figure, grown with the economy."""
    grown = economy.ahead(len(history), horizon) - economy.index[len(history) - 1]
    return history.values[-1] * np.exp(link.growth(grown, np.arange(1.0, horizon + 1)))
