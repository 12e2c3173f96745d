"""Lee's first experiment (4.1, 4.3) on the user's series: simple methods within steady states."""

from contextlib import suppress
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from forecasting.analysis.accuracy.causes import yearly_breaks
from forecasting.analysis.diagnosis.patterns import lmape
from forecasting.analysis.diagnosis.significance import Z_95
from forecasting.core.comparison import FEWEST, LEVEL, paired
from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.phrases import say, say_as, say_counted
from forecasting.core.series import Series
from forecasting.engine.batch import each
from forecasting.engine.prepare import prepare
from forecasting.methods.registry import make_method
from forecasting.project.document import Document

METHODS = ("naive", "average", "last-difference", "average-difference", "trend", "holt")
STEPS = 3  # years ahead
_FIRST = 3  # years in the smallest sample
_POOLED = 10  # sample sizes above this are the regression's base case
_MOST_SERIAL = 0.95  # a correlation of 1 would take the constant out
_MOST_ORIGINS = 30  # the latest in each steady state
_CONSTANT = say_as("term of a regression", "Constant")
_CORRELATION = say("Correlation with the miss before, allowed for")


def _trials(years: Series, breaks: frozenset[int], outliers: frozenset[int]) -> list[list[object]]:
    """Try each method at each origin. Outliers are left out of fitting, but are still scored."""
    edges = [years.start, *sorted(b for b in breaks if years.start < b <= years.end), years.end + 1]
    cleaned = np.where(np.isin(years.periods, list(outliers)), np.nan, years.values)
    rows = []
    methods = [make_method(name) for name in METHODS]
    for first, stop in pairwise(edges):
        for origin in range(first + _FIRST - 1, stop - 1)[-_MOST_ORIGINS:]:
            sample = Series(
                years.name,
                years.calendar,
                first,
                cleaned[first - years.start : origin + 1 - years.start],
            )
            with suppress(UnsuitableError):
                history = prepare(sample, ()).history
                means = np.array([method.run(history, STEPS).mean for method in methods])
                described = int(history.known.sum()), lmape(history.values)
                for step, year in enumerate(range(origin + 1, min(origin + 1 + STEPS, stop))):
                    if abs(outturn := years.at(year)) > 0:
                        misses = 100 * np.abs(outturn - means[:, step]) / abs(outturn)
                        rows.append(
                            [years.name, origin, step + 1, *described, year in outliers, *misses]
                        )
    return rows


def trials(project: Document) -> pd.DataFrame:
    """One row per series, origin and step, with each method's absolute percentage error."""
    jobs = []
    for line in project.lines:
        years = line.series.by_year().trimmed()
        if len(years) > _FIRST and line.side != "driver" and line.counted and not years.is_balance:
            jobs.append((years, *map(frozenset, yearly_breaks(line.series, project))))
    rows = [
        row
        for of_series in each(_trials, jobs)
        if not isinstance(of_series, FiscastError)
        for row in of_series
    ]
    return pd.DataFrame(
        rows, columns=["series", "origin", "step", "size", "lmape", "outlier", *METHODS]
    )


def groups(results: pd.DataFrame) -> pd.DataFrame:
    """Methods by MAPE at each step. Those that share a letter do not differ.

    Pairs are compared by paired t-tests, with Holm's correction over the 15 pairs.
    """
    rows = []
    for step, cases in results.groupby("step"):
        order = list(cases[list(METHODS)].mean().sort_values().index)
        tests = {
            (a, b): paired((cases[a] - cases[b]).to_numpy()).p_value
            for a, b in combinations(order, 2)
        }
        differing = set()
        for done, (pair, p_value) in enumerate(sorted(tests.items(), key=lambda item: item[1])):
            if not p_value < LEVEL / (len(tests) - done):
                break
            differing.add(pair)
        runs: list[list[str]] = []
        for start in range(len(order)):
            stops = range(len(order), start, -1)
            stop = next(s for s in stops if differing.isdisjoint(combinations(order[start:s], 2)))
            if not runs or order[stop - 1] not in runs[-1]:
                runs.append(order[start:stop])
        for name in order:
            letters = "".join(chr(ord("A") + at) for at, run in enumerate(runs) if name in run)
            rows.append((step, name, cases[name].mean(), letters, len(cases)))
    return pd.DataFrame(rows, columns=["step", "method", "mape", "group", "n"])


def _serial_correlation(residuals: pd.Series, follows: pd.Series) -> float:
    """The correlation of residuals at neighbouring origins; zero if it could be chance."""
    now, before = residuals[follows], residuals.shift()[follows]
    if len(now) < FEWEST or not before @ before > 0:
        return 0.0
    correlation = float(np.clip(now @ before / (before @ before), -_MOST_SERIAL, _MOST_SERIAL))
    return correlation if abs(correlation) * np.sqrt(len(now)) > Z_95 else 0.0


def error_model(results: pd.DataFrame, method: str) -> pd.DataFrame:
    """Lee's equation 5: one-step errors on sample size, LMAPE and outliers.

    Where a series' errors follow each other, the fit is generalised least squares (Prais-Winsten),
    and their correlation is the last row.
    """
    from statsmodels.api import OLS

    cases = results[results["step"] == 1].dropna()
    sizes = sorted(set(cases["size"].clip(upper=_POOLED + 1)))[:-1]
    terms = {
        say_counted("{count} year of figures", "{count} years of figures", size): cases["size"]
        == size
        for size in sizes
    }
    terms |= {"LMAPE": cases["lmape"], say("The outturn is an outlier"): cases["outlier"]}
    design = pd.DataFrame(
        {name: column for name, column in terms.items() if column.nunique() > 1},
        cases.index,
        dtype=float,
    )
    design.insert(0, _CONSTANT, 1.0)
    if len(cases) < design.shape[1] + FEWEST or cases[method].std() < 1e-9:
        return pd.DataFrame()
    fit = OLS(cases[method], design).fit()
    follows = cases["series"].eq(cases["series"].shift()) & cases["origin"].diff().eq(1)
    if correlation := _serial_correlation(fit.resid, follows):
        both = design.assign(miss=cases[method])
        changes = both - correlation * both.shift()
        both = changes.where(follows, np.sqrt(1 - correlation**2) * both, axis=0)
        fit = OLS(both["miss"], both[design.columns]).fit()
    table = pd.DataFrame({"Estimate": fit.params, "t": fit.tvalues, "p-value": fit.pvalues})
    if correlation:
        table.loc[_CORRELATION, "Estimate"] = correlation
    phrases = {name: name for name in (*terms, _CONSTANT, _CORRELATION)}
    names = pd.Series([phrases[name] for name in table.index], dtype=object)  # keeps them phrases
    return table.rename_axis("Term").reset_index().assign(Term=names)
