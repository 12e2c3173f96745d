"""Error measures by forecaster."""

import pandas as pd

from forecasting.core import measures

MEASURES = ["n", "me", "mae", "mse", "rmse", "mpe", "mape", "u1", "u2"]


def score(cases: pd.DataFrame, side: str) -> dict[str, float]:
    outturn, forecast, before = cases[["outturn", side, "year_before"]].to_numpy(float).T
    return measures.summarise(outturn, forecast, before, outturn)


def records(cases: pd.DataFrame) -> pd.DataFrame:
    """Each forecaster's own record on all its cases, and the model's on the same dates."""
    model = cases.dropna(subset="model").drop_duplicates(["series", "period", "made"])
    both = pd.concat([cases, model.assign(forecaster="model", official=model["model"])])
    keys = ["series", "forecaster", "years_ahead"]
    rows = [(*key, *score(group, "official").values()) for key, group in both.groupby(keys)]
    return pd.DataFrame(rows, columns=keys + MEASURES)
