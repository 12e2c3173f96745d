"""The default: with the economy where there is one, and otherwise the middle of several methods."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from forecasting.core.arrays import Floats
from forecasting.core.phrases import say, say_as
from forecasting.methods.auto import constants, following, hard_lines, inflation, members, robust
from forecasting.methods.auto.following import Link
from forecasting.methods.auto.members import Members
from forecasting.methods.contract import DRIFT, Economy, Fit, History, Method

_INFLATION = say("Its growth carried on")
_WITH_THE_BUDGET = say("With the budget as a whole")
_STOPPED = say("The line has stopped, so it is forecast as nil.")
RESPONSE = say_as("fitted parameter", "response")
FIRST_YEAR = say_as("fitted parameter", "further response in the first year")
_MOSTLY = 0.95  # of recent periods above zero, for their growth to be read as inflation
_RESPONSE_STEP = 0.25  # coarse, so that neighbouring origins share their fits


def _blended(calm: Floats, fast: Floats, weight: float) -> Floats:
    return (1 - weight) * calm + weight * fast


def _yearly_alone(history: History, horizon: int) -> Fit:
    each = members.yearly(history, horizon)
    mean = members.middle(each)
    changes = inflation.yearly_changes(history.values)
    weight = 1.0 if history.is_economy and len(changes) else inflation.fastness(changes)
    if not weight:
        return Fit(mean, members=each)
    fast = history.values[-1] * np.exp(inflation.coming_growth(changes, horizon).cumsum())
    return Fit(_blended(mean, fast, weight), members=each | {_INFLATION: fast})


def _with_inflation(fit: Fit, history: History, horizon: int) -> Fit:
    """For months or quarters, whose latest figures are the best guide to fast inflation."""
    totals = robust.whole_years(history.values, history.season).sum(axis=1)
    changes = inflation.yearly_changes(totals)
    weight = inflation.fastness(changes)
    if not weight or (history.values[-2 * history.season :] > 0).mean() < _MOSTLY:
        return fit
    fast = members.at_the_running_rate(history, changes, horizon)
    return replace(
        fit, mean=_blended(fit.mean, fast, weight), members=fit.members | {_INFLATION: fast}
    )


def _seasonal_alone(history: History, horizon: int) -> Fit:
    each = members.seasonal(history, horizon)
    return _with_inflation(Fit(members.middle(each), members=each), history, horizon)


def _seasonal_members(
    link: Link, response: float, history: History, economy: Economy, horizon: int
) -> Members:
    """The members forecast the line's share of the economy, which is then multiplied back."""
    index = economy.filled(len(history) + horizon, history.season)
    index = response * (index - index[0])
    shares = replace(history, values=history.values / np.exp(index[: len(history)]), economy=None)
    expected = round(link.drift + (1 - response) * link.pace, 2)
    scale = np.exp(index[len(history) :])
    return {
        name: mean * scale for name, mean in members.seasonal(shares, horizon, expected).items()
    }


def _following(history: History, economy: Economy, horizon: int) -> Fit:
    link = following.link_of(history, economy)
    pull = following.pulled(link, history, economy, horizon)
    parameters = {RESPONSE: link.response, DRIFT: link.drift}
    if further := following.first_year_response(link, history, economy):
        parameters[FIRST_YEAR] = further
    if history.season > 1:
        response = parameters[RESPONSE] = round(link.response / _RESPONSE_STEP) * _RESPONSE_STEP
        each = _seasonal_members(link, response, history, economy, horizon)
        fit = Fit(members.middle(each) * pull, parameters=parameters, members=each)
        return fit if economy.has_outlook else _with_inflation(fit, history, horizon)
    mean = following.with_the_economy(link, history, economy, horizon)
    if not economy.is_one_of_many:
        return Fit(mean * pull, parameters=parameters)
    alone = _yearly_alone(replace(history, economy=None), horizon)
    weight = constants.OWN_PAST * link.noisiness
    each = alone.members | {_WITH_THE_BUDGET: mean * pull}
    return Fit(_blended(mean * pull, alone.mean, weight), parameters=parameters, members=each)


def _forecast(history: History, horizon: int) -> Fit:
    season = history.season
    if season == 1 and (fit := hard_lines.occasional(history, horizon)):
        return fit
    if hard_lines.is_lumpy(history):
        yearly, rows, so_far = hard_lines.fiscal_years(history)
        totals = _forecast(yearly, -(-(len(so_far) + horizon) // season))
        lumps = hard_lines.spread_lumps(totals.mean, rows, so_far, horizon)
        parameters = {
            k: v for k, v in totals.parameters.items() if k != FIRST_YEAR or not len(so_far)
        }
        return replace(lumps, parameters=parameters, notes=totals.notes + lumps.notes)
    if hard_lines.has_stopped(history):
        return Fit(np.zeros(horizon), notes=(_STOPPED,))
    latest = history.values[-3 * season :]
    is_positive = latest.min() > 0 if season == 1 else latest.sum() > 0.5 * np.abs(latest).sum()
    if history.economy and is_positive and history.economy.covers(len(history)):
        return _following(history, history.economy, horizon)
    alone = replace(history, economy=None)
    return (_yearly_alone if season == 1 else _seasonal_alone)(alone, horizon)


def response_to(change: Floats, fit: Fit, season: int) -> Floats:
    """How the logarithm of a forecast moves when that of its economy moves by `change`."""
    first_year = np.where(np.arange(len(change)) < season, change, 0).cumsum() / season
    return fit.parameters.get(RESPONSE, 0) * change + fit.parameters.get(FIRST_YEAR, 0) * first_year


def _is_negative(values: Floats) -> bool:
    return bool(values.sum() < -0.8 * np.abs(values).sum())


class Auto(Method):
    name = "auto"
    title = say("Automatic")
    when = say(
        "For any line, and the best first choice: it follows GDP or prices as far as the line's record supports, and otherwise takes the middle of several robust methods."
    )

    economy: bool = Field(
        True,
        title=say("Follow the economy"),
        description=say("Untick it to forecast the line from its own past alone."),
    )

    @property
    def follows_economy(self) -> bool:
        return self.economy and self.transform == "none"

    def ordinary(self, history: History) -> History:
        history = hard_lines.since_it_began(history)
        if _is_negative(history.values):
            mirrored = hard_lines.without_corrections(history.with_values(-history.values))
            return history.with_values(-mirrored.values)
        return hard_lines.without_corrections(history)

    def fit(self, history: History, horizon: int) -> Fit:
        history = hard_lines.since_it_began(history)
        if not self.follows_economy:
            history = replace(history, economy=None)
        if not _is_negative(history.values[-5 * history.season :]):
            return _forecast(history, horizon)
        fit = _forecast(history.with_values(-history.values), horizon)
        timings = None if fit.timings is None else -fit.timings
        each = {name: -mean for name, mean in fit.members.items()}
        return replace(fit, mean=-fit.mean, members=each, timings=timings)
