"""A line that grows with its base (the PER annex, equations 56–58 and 69, and its eight steps)."""

from dataclasses import replace
from functools import lru_cache
from typing import Literal

import numpy as np
from pydantic import Field

from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, say_as
from forecasting.core.validated import labelled
from forecasting.methods.causal import (
    DRIVER,
    INTERCEPT,
    NEEDS_DRIVER,
    Design,
    positive_drivers,
    season_columns,
)
from forecasting.methods.contract import Fit, History, lagged, needs_positive
from forecasting.methods.trend import ModelBands, exponentiated

BASE = say_as("of a tax", "Base")
GAP = say("Gap a year before")
_SHORT_RUN = say("short-run elasticity")
_LONG_RUN = say("long-run elasticity")
_GAP_CLOSED = say("gap closed a year")
_ESTIMATED = say("estimated elasticity")


def proportionally_adjusted(actual: Floats, history: History) -> Floats:
    """Past figures as they would have been under today's policy.

    Each measure scales all that came before it by its share of the line in its first year.
    """
    adjusted = actual.copy()
    for position, amount in history.policy:
        first_year = actual[position : position + history.season].mean()
        adjusted[:position] *= first_year / (first_year - amount) if first_year > amount else np.nan
    return adjusted


@lru_cache(maxsize=256)
def _policy_terms(calendar: Calendar, period: int) -> tuple[str, str]:
    """The names of a measure's dummy, and of its product with the base."""
    name = say("Policy from {period}", period=calendar.label(period))
    return name, say("{base} × {policy}", base=BASE, policy=name)


def _slope(parameters: dict[str, float]) -> float:
    return sum(value for name, value in parameters.items() if name.startswith(BASE))


class Elasticity(ModelBands):
    name = "elasticity"
    title = say("Elasticity to a base")
    when = say(
        "For a line that follows a base, such as VAT and consumption; it answers “what if growth slows?”."
    )

    driver: str | None = DRIVER
    form: Literal["levels", "growth-rates", "error-correction", "assumed"] = Field(
        "levels",
        title=say("Elasticity from"),
        description=say(
            "Use growth rates if the relation in levels may be spurious. Error correction has a short and a long run."
        ),
        json_schema_extra=labelled(
            {
                "levels": say_as("elasticity from", "Levels"),
                "growth-rates": say("Growth rates"),
                "error-correction": say("Error correction"),
                "assumed": say_as("elasticity from", "Assumed"),
            }
        ),
    )
    elasticity: float | None = Field(
        None,
        ge=-20,
        le=20,
        title=say("Assumed elasticity"),
        description=say("If assumed and left blank, it is 1."),
    )
    deflator: str | None = Field(
        None,
        title=say("Price index"),
        description=say("Estimate in constant prices, then return to current ones."),
    )
    measures: Literal["proportional", "dummies", "interactions"] = Field(
        "proportional",
        title=say("Policy steps are removed by"),
        description=say("Steps that are tagged as policy measures."),
        json_schema_extra=labelled(
            {
                "proportional": say_as("policy steps are removed by", "Proportional"),
                "dummies": say_as("policy steps are removed by", "Dummies"),
                "interactions": say_as("policy steps are removed by", "Interactions"),
            }
        ),
    )
    anchor: bool = Field(
        True,
        title=say("Start from the latest outturn"),
        description=say("Otherwise, from the regression line."),
    )

    @property
    def driver_names(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.driver, self.deflator])) if self.driver else ()

    @property
    def assumed(self) -> float | None:
        return 1.0 if self.elasticity is None and self.form == "assumed" else self.elasticity

    @property
    def model_bands(self) -> bool:
        return self.bands == "model" and self.assumed is None

    def real(self, history: History, horizon: int) -> tuple[Floats, Floats, Floats]:
        """The line with its policy steps back in, its base, and the prices that both were divided by."""
        prices = (
            history.driver(self.deflator, horizon)
            if self.deflator
            else np.ones(len(history) + horizon)
        )
        actual = history.values + history.policy_effect()
        return (
            actual / prices[: len(history)],
            history.driver(str(self.driver), horizon) / prices,
            prices,
        )

    def adjusted(self, history: History) -> Floats:
        actual = history.values + history.policy_effect()
        return proportionally_adjusted(actual, history) / self.real(history, 0)[2]

    def _log_line(self, history: History) -> Floats:
        """What the regression explains, in logarithms and before any differencing."""
        proportional = self.measures == "proportional"
        return np.log(self.adjusted(history) if proportional else self.real(history, 0)[0])

    def design(self, history: History, horizon: int) -> Design:
        base = self.real(history, horizon)[1]
        season = history.season
        times = np.arange(len(base))
        proportional = self.measures == "proportional"
        target = self._log_line(history)
        columns = {BASE: np.log(base)}
        for position in () if proportional else dict(history.policy):
            name, interaction = _policy_terms(history.calendar, history.start + position)
            after = (times >= position).astype(float)
            columns[name] = after
            if self.measures == "interactions":
                columns[interaction] = after * (columns[BASE] - columns[BASE][position])
        if self.form == "growth-rates":
            changes = {name: column - lagged(column, season) for name, column in columns.items()}
            known = history.known & (lagged(history.known.astype(float), season) == 1)
            return Design.of(
                target - lagged(target, season), known, {INTERCEPT: np.ones(len(base))} | changes
            )
        return Design.of(
            target,
            history.known,
            {INTERCEPT: np.ones(len(base))} | columns | season_columns(history, len(base)),
        )

    def short_run_design(self, history: History) -> Design:
        """Engle and Granger's second step: growth on the base's, and on the gap to the long run."""
        season = history.season
        levels = self.but(form="levels").design(history, 0)
        gaps = levels.residuals(levels.fit())
        columns = {INTERCEPT: np.ones(len(history)), GAP: lagged(gaps, season)}
        for name, column in levels.columns.items():
            if name != INTERCEPT and name not in season_columns(history, 1):
                columns[name] = column - lagged(column, season)
        return Design.of(levels.target - lagged(levels.target, season), history.known, columns)

    def shortest(self, season: int) -> int:
        return season

    def objection(self, history: History) -> str | None:
        if self.driver is None:
            return NEEDS_DRIVER
        if self.transform != "none":
            return say("It works in logarithms already, so it takes no transform.")
        if objection := positive_drivers(history, self.driver_names):
            return objection
        if self.assumed is not None:
            lacks_base = np.isnan(self.real(history, 0)[1][-history.season :]).any()
            return say("It needs its base for the latest year.") if lacks_base else None
        return (
            needs_positive(history.with_values(history.values + history.policy_effect()))
            or self.design(history, 0).objection()
            or (
                self.short_run_design(history).objection()
                if self.form == "error-correction"
                else None
            )
        )

    def _by_assumption(self, history: History, horizon: int, elasticity: float) -> Fit:
        """Equation 69: the line's growth on a year earlier is the elasticity times its base's."""
        line, base, _ = self.real(history, horizon)
        season = history.season
        factors = 1 + elasticity * (base / lagged(base, season) - 1)
        path = np.append(line, np.zeros(horizon))
        for at in range(len(line), len(path)):
            path[at] = path[at - season] * factors[at]
        return Fit(path[len(line) :], None, {"elasticity": elasticity})

    def _by_correction(self, history: History, horizon: int) -> Fit:
        """Forecast by error correction: each year follows the base and closes part of the gap."""
        season, count = history.season, len(history)
        levels = self.design(history, horizon)
        long_run = levels.fit()
        assert long_run.fitted is not None
        lasting = np.append(long_run.fitted, long_run.mean)
        changes = self.short_run_design(history)
        short = changes.fit()
        terms = dict(short.parameters)
        constant, pull = terms.pop(INTERCEPT), float(np.clip(terms.pop(GAP), -1, 0))
        path = np.append(levels.target, np.zeros(horizon))
        for at in range(count, count + horizon):
            before = at - season
            moved = sum(
                b * (levels.columns[n][at] - levels.columns[n][before]) for n, b in terms.items()
            )
            path[at] = path[before] + constant + moved + pull * (path[before] - lasting[before])
        variance = np.nansum(changes.residuals(short) ** 2) / short.degrees
        years, odd = np.divmod(np.subtract.outer(np.arange(horizon), np.arange(horizon)), season)
        chain = ((years >= 0) & (odd == 0)) * (1 + pull) ** np.maximum(years, 0)
        parameters = {
            _SHORT_RUN: _slope(terms),
            _LONG_RUN: _slope(long_run.parameters),
            _GAP_CLOSED: -pull,
        }
        in_logs = Fit(
            path[count:], path[:count], parameters, variance * chain @ chain.T, short.degrees
        )
        return replace(exponentiated(in_logs), fitted=None)

    def _by_regression(self, history: History, horizon: int) -> Fit:
        if self.form == "error-correction":
            return self._by_correction(history, horizon)
        design = self.design(history, horizon)
        season = history.season
        count = len(history)
        fit = design.fit()
        assert fit.fitted is not None and fit.covariance is not None
        mean = fit.mean
        covariance = fit.covariance
        if self.form == "growth-rates":
            steps = np.subtract.outer(np.arange(horizon), np.arange(horizon))
            chain = ((steps >= 0) & (steps % season == 0)).astype(float)
            mean = np.resize(self._log_line(history)[-season:], horizon) + chain @ mean
            covariance = chain @ covariance @ chain.T
        elif self.anchor:
            mean = mean + (design.target - fit.fitted)[:count][design.usable][-season:].mean()
        return replace(
            exponentiated(replace(fit, mean=mean, covariance=covariance)),
            fitted=None,
            parameters={_ESTIMATED: _slope(fit.parameters)},
        )

    def fit(self, history: History, horizon: int) -> Fit:
        assumed = self.assumed
        prices = self.real(history, horizon)[2][len(history) :]
        real_fit = (
            self._by_regression(history, horizon)
            if assumed is None
            else self._by_assumption(history, horizon, assumed)
        )
        covariance = (
            None if real_fit.covariance is None else real_fit.covariance * np.outer(prices, prices)
        )
        # Past measures grow with the base here, and the engine adds their first size back.
        return replace(
            real_fit,
            mean=real_fit.mean * prices - history.policy_effect()[-1],
            covariance=covariance,
        )
