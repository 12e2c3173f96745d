"""Error measures, bias, and head-to-head comparisons over a table of cases."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.core import measures
from forecasting.core.comparison import Difference, diebold_mariano, paired

MEASURES = ["n", "me", "mae", "mse", "rmse", "mpe", "mape", "u1", "u2"]
CONTENDERS = ["official", "model", "naive", "average"]


def score(cases: pd.DataFrame, side: str = "official") -> dict[str, float]:
    """The error measures of one contender. A balance has no MPE or MAPE; see `errors`."""
    outturn, forecast, before = cases[["outturn", side, "year_before"]].to_numpy(float).T
    return measures.summarise(
        outturn, forecast, before, cases["base"].mask(cases["balance"]).to_numpy()
    )


def are_entries(cases: pd.DataFrame) -> pd.Series:
    return cases["entry"] if "entry" in cases else pd.Series(False, cases.index)


def records(cases: pd.DataFrame) -> pd.DataFrame:
    """Each forecaster's own record on all its cases, and the model's on the same dates.

    A contest's date counts for the model only where nobody else forecast the period.
    """
    entries = are_entries(cases)
    alone = entries.groupby([cases[key] for key in ("series", "period", "years_ahead")]).transform(
        "all"
    )
    model = (
        cases[~entries | alone].dropna(subset="model").drop_duplicates(["series", "period", "made"])
    )
    own = cases.assign(forecaster=cases["forecaster"].replace("model", "model (official)"))
    both = pd.concat([own, model.assign(forecaster="model", official=model["model"])])
    keys = ["series", "forecaster", "years_ahead"]
    rows = [(*key, *score(group).values()) for key, group in both.groupby(keys)]
    return pd.DataFrame(rows, columns=keys + MEASURES)


def in_percent(cases: pd.DataFrame) -> bool:
    return bool((cases["base"].abs() > 0).any())


def errors(cases: pd.DataFrame, side: str = "official") -> pd.Series:
    """Outturn less forecast: in per cent where there is a base, else in the series' unit."""
    gaps = (cases["outturn"] - cases[side]).to_numpy()
    return pd.Series(
        measures.percentages(gaps, cases["base"].to_numpy()) if in_percent(cases) else gaps,
        cases.index,
    )


def _by_year(cases: pd.DataFrame, values: pd.Series) -> np.ndarray:
    """The mean for each year. Forecasts of one year share its surprises, so tests count it once."""
    return values.groupby(cases["year"]).mean().dropna().to_numpy()


def _overlap(cases: pd.DataFrame) -> int:
    return int(max(cases["years_ahead"].max(), 1))


@dataclass(frozen=True)
class Bias:
    test: Difference
    above: int
    below: int
    years: int
    deviation: float
    middle: tuple[float, float]  # the range of the middle two-thirds of the errors


def bias(cases: pd.DataFrame) -> Bias:
    misses = errors(cases).dropna()
    years = _by_year(cases, misses)
    low, high = misses.quantile([1 / 6, 5 / 6])
    test = diebold_mariano(years, _overlap(cases))
    return Bias(
        test, int((years > 0).sum()), int((years < 0).sum()), len(years), misses.std(), (low, high)
    )


@dataclass(frozen=True)
class PairedTest:
    """A positive difference means that the official forecast missed by more than its rival."""

    lee: Difference  # paired, on absolute percentage errors
    diebold_mariano: Difference  # on squared ones


@dataclass(frozen=True)
class HeadToHead:
    cases: pd.DataFrame  # only those that every contender has
    misses: dict[str, float]
    paired_tests: dict[str, PairedTest]

    @property
    def years(self) -> int:
        return int(self.cases["year"].nunique())


def head_to_head(cases: pd.DataFrame) -> HeadToHead:
    common = cases.dropna(subset=CONTENDERS)
    misses = {side: errors(common, side).abs() for side in CONTENDERS}
    paired_tests = {
        side: PairedTest(
            paired(_by_year(common, misses["official"] - misses[side])),
            diebold_mariano(
                _by_year(common, misses["official"] ** 2 - misses[side] ** 2), _overlap(common)
            ),
        )
        for side in (CONTENDERS[1:] if len(common) else ())
    }
    return HeadToHead(common, {side: miss.mean() for side, miss in misses.items()}, paired_tests)


def error_grid(cases: pd.DataFrame) -> pd.DataFrame:
    """The ACT review's Appendix B: errors by series and year, with MPE, MAPE and rank."""
    relative = measures.percentages(
        (cases["outturn"] - cases["official"]).to_numpy(), cases["base"].to_numpy()
    )
    scored = cases.assign(error=relative)[~cases["balance"]].dropna(subset="error")
    grid = scored.pivot_table("error", "series", "year")
    by_series = scored["error"].groupby(scored["series"])
    mape = scored["error"].abs().groupby(scored["series"]).mean()
    return grid.assign(
        MPE=by_series.mean(), MAPE=mape, Rank=mape.rank(method="min").astype(int)
    ).sort_values("MAPE")
