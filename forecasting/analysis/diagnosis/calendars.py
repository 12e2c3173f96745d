"""Find the date from which a line's money falls in other months, for good."""

from functools import partial

import numpy as np
import scipy

from forecasting.core.arrays import Floats
from forecasting.engine.event_search import Suggestion
from forecasting.methods.contract import History
from forecasting.methods.seasonality import centred_average

_YEARS = 3  # compared on each side
_YEARS_BACK = 6  # an older change has faded from every method's pattern
_FALSE_ALARMS = 0.001  # shared among the dates tried
_LEAST_MOVED = 0.05  # of a year's money
_LEAST_KEPT = 0.5  # of the first year's departure from the old pattern, for it to have lasted


def _ratios(values: Floats, season: int) -> Floats:
    """Each figure over the year around it, which at the ends is the nearest whole year."""
    level = centred_average(values, season)
    known = np.flatnonzero(~np.isnan(level))
    level = np.interp(np.arange(len(values)), known, level[known])
    return values / np.where(level > 0, level, np.nan)


def _years(ratios: Floats, season: int) -> Floats:
    return np.append(ratios, [np.nan] * (-len(ratios) % season)).reshape(-1, season)


def _change_at(ratios: Floats, at: int, season: int) -> tuple[float, float]:
    """The chance of so large a gain from having an old and a new pattern, and the share of a year's
    money that moved. That is nil unless the new pattern has come round again."""
    before = _years(ratios[at - min(_YEARS, at // season) * season : at], season)
    after = _years(ratios[at : at + _YEARS * season], season)
    old, new = before.mean(axis=0), np.nanmean(after, axis=0)
    misfit = np.nansum((before - old) ** 2) + np.nansum((after - new) ** 2)
    both = np.vstack([before, after])
    gain = np.nansum((both - np.nanmean(both, axis=0)) ** 2) - misfit
    spare = int((~np.isnan(both)).sum()) - 2 * season
    chance = scipy.special.fdtrc(season, spare, max(gain, 0) / season / max(misfit / spare, 1e-12))
    first, second = after[0] - old, after[1] - old
    seen = ~np.isnan(second)
    has_lasted = first[seen] @ second[seen] > _LEAST_KEPT * (first[seen] @ first[seen])
    is_tested = first[seen] @ first[seen] > first @ first / 4
    moved = np.abs(new - old).sum() / 2 / season
    return float(chance), float(moved * has_lasted * is_tested)


def _misfit(ratios: Floats, near: int, season: int, at: int) -> float:
    """Of two patterns that meet at `at`, over the same years whichever date is tried."""
    first, stop = max(near - _YEARS * season, 0), near + _YEARS * season
    sides = (_years(part, season) for part in (ratios[first:at], ratios[at:stop]))
    return float(sum(np.nansum((side - np.nanmean(side, axis=0)) ** 2) for side in sides))


def new_calendar(history: History) -> Suggestion | None:
    season = history.season
    dates = range(max(2 * season, len(history) - _YEARS_BACK * season), len(history) - season - 1)
    if not dates or np.isnan(ratios := _ratios(history.values, season)).any():
        return None
    tried = {at: _change_at(ratios, at, season) for at in dates}
    passed = [
        at
        for at, (chance, moved) in tried.items()
        if chance < _FALSE_ALARMS / len(dates) and moved > _LEAST_MOVED
    ]
    if not passed:
        return None
    at = min(passed, key=tried.__getitem__)
    chance, moved = tried[at]
    at = min(range(max(at - season, season), at + 2), key=partial(_misfit, ratios, at, season))
    strength = -scipy.special.ndtri(max(chance, 1e-300) / 2)
    amount = moved * history.values[-season:].sum()
    return Suggestion("calendar", history.start + at, float(amount), float(strength))
