"""The evidence for a relation between a line and its drivers, from statsmodels."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from forecasting.analysis.diagnosis.significance import FEWEST, Outcome, unit_root_tests
from forecasting.core.arrays import Floats
from forecasting.core.phrases import say, say_as
from forecasting.core.quiet import quiet
from forecasting.methods.causal import Design, season_columns
from forecasting.methods.contract import History
from forecasting.methods.elasticity import BASE, Elasticity


class Interval(NamedTuple):
    estimate: float
    low: float  # at 95%
    high: float


def _fitted(design: Design, season: int) -> Any:
    """Least squares with Newey-West errors, over the usual number of lags and at least a year."""
    from statsmodels.api import OLS

    columns = pd.DataFrame(
        {name: column[: len(design.target)] for name, column in design.columns.items()}
    )
    count = int(design.usable.sum())
    lags = min(max(int(4 * (count / 100) ** (2 / 9)), season), count - 1)
    model = OLS(design.target[design.usable], columns[design.usable])
    return model.fit(cov_type="HAC", cov_kwds={"maxlags": lags, "use_correction": True}, use_t=True)


def coefficients(design: Design, history: History) -> tuple[pd.DataFrame, float, Outcome | None]:
    """The table, R², and the joint F-test of the seasonal dummies if there are any.

    The table's headings and terms are phrases, which pandas keeps only as objects.
    """
    with quiet():
        fit = _fitted(design, history.season)
        low, high = fit.conf_int().to_numpy().T
        seasonal = None
        columns = {
            say_as("of a regression", "Term"): pd.Series(list(design.columns), dtype=object),
            say("Estimate"): fit.params.to_numpy(),
            say("Standard error"): fit.bse.to_numpy(),
            "t": fit.tvalues.to_numpy(),
            say("p-value"): fit.pvalues.to_numpy(),
            say("Low (95%)"): low,
            say("High (95%)"): high,
        }
        dummies = np.isin(list(design.columns), list(season_columns(history, 1)))
        if dummies.any():
            test = fit.model.fit().f_test(np.eye(len(dummies))[dummies])
            seasonal = Outcome(
                say("Seasonal terms together"),
                float(test.fvalue),
                float(test.pvalue),
                say("The seasons differ"),
                say("The seasons may not differ"),
            )
        table = pd.DataFrame(columns).set_axis(pd.Index(list(columns), dtype=object), axis=1)
        return table, float(fit.rsquared), seasonal


def _interval(design: Design, season: int) -> Interval:
    with quiet():
        test = _fitted(design, season).t_test([float(n.startswith(BASE)) for n in design.columns])
        return Interval(float(test.effect[0]), *map(float, test.conf_int()[0]))


def _slope(method: Elasticity, history: History) -> Interval | None:
    return (
        None if method.objection(history) else _interval(method.design(history, 0), history.season)
    )


def short_run(method: Elasticity, history: History) -> Interval | None:
    """The elasticity within a year, from the error-correction form."""
    method = method.but(form="error-correction", elasticity=None)
    if method.objection(history):
        return None
    return _interval(method.short_run_design(history), history.season)


def elasticity_and_buoyancy(
    method: Elasticity, history: History, actual: Floats
) -> tuple[Interval | None, Interval | None]:
    """Buoyancy is the same regression on the `actual` figures, with policy and events left in."""
    estimated = method.but(
        elasticity=None, form="levels" if method.form == "assumed" else method.form
    )
    known = ~np.isnan(actual)
    raw = replace(history, values=np.where(known, actual, history.values), known=known, policy=())
    return _slope(estimated, history), _slope(estimated, raw)


@dataclass(frozen=True)
class Spuriousness:
    tests: list[tuple[str, Outcome]]
    possible: bool


def spuriousness(method: Elasticity, history: History) -> Spuriousness:
    """A relation in levels may be spurious unless both series are stationary, or they are cointegrated."""
    from statsmodels.tsa.stattools import coint

    with quiet():
        line, base = np.log(method.adjusted(history)), np.log(method.real(history, 0)[1])
        both = np.isfinite(line + base)
        if both.sum() < FEWEST:
            return Spuriousness([], True)
        pairs = ((say("The line"), line[both]), (say_as("of a tax", "The base"), base[both]))
        tests = [
            (name, test)
            for name, values in pairs
            for test in unit_root_tests(values, trend=False)[:1]
        ]
        stationary = len(tests) == 2 and all(test.rejects for _, test in tests)
        statistic, p_value, _ = coint(line[both], base[both], maxlag=1, autolag=None)
    together = Outcome(
        "Engle-Granger",
        float(statistic),
        float(p_value),
        say("They move together"),
        say("No lasting link is shown"),
    )
    return Spuriousness(
        [*tests, (say_as("the line and its base", "Both"), together)],
        not (stationary or together.rejects),
    )
