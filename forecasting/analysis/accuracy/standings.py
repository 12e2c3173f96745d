"""All the forecasters of one series, and the model, on the periods that they share."""

from typing import NamedTuple

import pandas as pd

from forecasting.analysis.accuracy.scores import are_entries, errors
from forecasting.core.comparison import FEWEST

MODEL = "model"
COLUMNS = ["rank", "forecaster", "n", "miss", "lean"]


class Standings(NamedTuple):
    """`miss` and `lean` are as `scores.errors` gives them. The model's name is `MODEL`."""

    table: pd.DataFrame
    left_out: list[str]  # those who share too few periods with the rest
    as_published: bool  # later policy is left in, as it is not stated for all


def _entries_allowed_for(cases: pd.DataFrame, first: str | None) -> pd.DataFrame:
    """A contest's entries state no later policy, so they get the allowance that `first` has."""
    stated = cases[cases["forecaster"] == first].groupby("period")["later"].mean()
    lacking = are_entries(cases) & cases["later"].fillna(0).eq(0)
    added = cases["period"].map(stated).where(lacking).astype(float).fillna(0)
    return cases.assign(**{c: cases[c] + added for c in ("official", "model", "later")})


def standings(cases: pd.DataFrame, first: str | None = None) -> Standings:
    """Rank the forecasters in the cases of one series and horizon, averaging within a period.

    `first`, or else the longest record, is always ranked. Another is left out if it would leave
    too few shared periods to tell anyone apart. Later policy is allowed for in all or in none.
    The model forecasts at the dates of `first`, as it does when the two are compared alone.
    """
    cases = _entries_allowed_for(cases, first)
    has_allowance = cases["later"].fillna(0).ne(0).groupby(cases["forecaster"]).any()
    as_published = bool(has_allowance.any() and not has_allowance.all())
    if as_published:
        cases = cases.assign(**{c: cases[c] - cases["later"] for c in ("official", "model")})
    named = cases["forecaster"].replace(MODEL, f"{MODEL} (official)")
    made = pd.DataFrame({"who": named, "period": cases["period"], "error": errors(cases)})
    model = made.assign(who=MODEL, error=errors(cases, "model"), made=cases["made"])
    if (is_first := cases["forecaster"] == first).any():
        model = model[is_first]
    both = pd.concat([made, model.drop_duplicates(["period", "made"])]).dropna(subset="error")
    periods = {str(who): set(rows["period"]) for who, rows in both.groupby("who")}
    order = sorted(periods, key=lambda who: (who != first, who == MODEL, -len(periods[who])))
    ranked, shared = order[:1], periods[order[0]] if order else set()
    for who in order[1:]:
        if len(shared & periods[who]) >= min(len(shared), FEWEST):
            ranked.append(who)
            shared = shared & periods[who]
    kept = both[both["who"].isin(ranked) & both["period"].isin(shared)]
    by_period = kept.assign(miss=kept["error"].abs()).groupby(["who", "period"])[["miss", "error"]]
    table = by_period.mean().groupby("who").mean().sort_values("miss").reset_index()
    table = table.rename(columns={"who": "forecaster", "error": "lean"})
    table = table.assign(rank=table["miss"].rank(method="min").astype(int), n=len(shared))
    return Standings(table[COLUMNS], [who for who in order if who not in ranked], as_published)
