"""Regressions on time (the PER annex, equations 8, 11–15 and 52–55)."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from forecasting.core.arrays import Flags, Floats
from forecasting.core.phrases import say, say_as
from forecasting.core.transforms import back
from forecasting.core.validated import labelled
from forecasting.methods.contract import (
    CONSTANT,
    DRIFT,
    SLOPE,
    Fit,
    History,
    Method,
    needs_positive,
    needs_season,
)
from forecasting.methods.seasonality import seasonally_adjusted

_CURVATURE = say_as("fitted parameter", "curvature")
_TREND = say_as("fitted parameter", "trend")
_NO_SEASON = say("With under two years of figures, the trend has no seasonal terms.")


class ModelBands(Method):
    """A method whose model gives bands of its own."""

    bands: Literal["past-errors", "model"] = Field(
        "past-errors",
        title=say("Bands from"),
        description=say(
            "The model's own bands assume that it is right, and are usually too narrow."
        ),
        json_schema_extra=labelled(
            {"past-errors": say("Past errors"), "model": say_as("bands from", "Model")}
        ),
    )

    @property
    def model_bands(self) -> bool:
        return self.bands == "model"


def seasonal_dummies(start: int, length: int, season: int) -> Floats:
    """A column for each month or quarter but the first of the calendar year."""
    return np.eye(season)[np.arange(start, start + length) % season][:, 1:]


def least_squares(values: Floats, known: Flags, design: Floats, names: list[str]) -> Fit:
    """Fit the known values on the first rows of `design`, and forecast its remaining rows."""
    past, future = design[: len(values)], design[len(values) :]
    inverse = np.linalg.pinv(past[known])
    coefficients = inverse @ values[known]
    fitted = past @ coefficients
    degrees = max(int(known.sum()) - design.shape[1], 1)
    variance = np.sum((values - fitted)[known] ** 2) / degrees
    leverage = future @ inverse
    covariance = variance * (np.eye(len(future)) + leverage @ leverage.T)
    parameters = dict(zip(names, coefficients.tolist(), strict=False))
    return Fit(future @ coefficients, fitted, parameters, covariance, degrees)


def exponentiated(fit: Fit) -> Fit:
    """Turn a fit in logarithms back into levels."""
    assert fit.fitted is not None and fit.covariance is not None
    mean = back(fit.mean, "log")
    return replace(
        fit,
        mean=mean,
        fitted=back(fit.fitted, "log"),
        covariance=fit.covariance * np.outer(mean, mean),
        in_logs=True,
    )


class Trend(ModelBands):
    name = "trend"
    title = say("Trend line")
    when = say("For lines that follow a straight line or a smooth curve over their whole history.")

    shape: Literal["linear", "quadratic", "exponential"] = Field(
        "linear",
        title=say_as("of a trend", "Shape"),
        json_schema_extra=labelled(
            {
                "linear": say_as("shape of a trend", "Linear"),
                "quadratic": say_as("shape of a trend", "Quadratic"),
                "exponential": say_as("shape of a trend", "Exponential"),
            }
        ),
    )
    seasonal: bool = Field(
        True,
        title=say("Seasonal terms"),
        description=say(
            "A dummy variable for each month or quarter, once there are two full years."
        ),
    )

    def shortest(self, season: int) -> int:
        return 4 if self.shape == "quadratic" else 2

    def objection(self, history: History) -> str | None:
        return needs_positive(history) if self.shape == "exponential" else None

    def fit(self, history: History, horizon: int) -> Fit:
        length = len(history) + horizon
        notes = []
        names = [CONSTANT, SLOPE, _CURVATURE][: 3 if self.shape == "quadratic" else 2]
        design = np.vander(np.arange(1.0, length + 1), len(names), increasing=True)
        known = history.known
        if self.seasonal and history.season > 1:
            if len(history) >= 2 * history.season:
                dummies = seasonal_dummies(history.start, length, history.season)
                design = np.hstack([design, dummies])
            else:
                notes.append(_NO_SEASON)
        if not known.all() and np.linalg.matrix_rank(design[: len(known)][known]) < design.shape[1]:
            known = np.ones_like(known)
        if self.shape != "exponential":
            return replace(least_squares(history.values, known, design, names), notes=tuple(notes))
        fit = exponentiated(least_squares(np.log(history.values), known, design, names))
        return replace(fit, notes=tuple(notes))


class DriftTrend(ModelBands):
    name = "drift-trend"
    title = say("Changing change")
    when = say(
        "For lines whose increase itself grows or shrinks steadily (a random walk with drift and trend)."
    )

    def shortest(self, season: int) -> int:
        return 4

    def objection(self, history: History) -> str | None:
        if len(history) - len(history.jumps) < 4:
            return say("It needs three changes with no step.")
        return None

    def fit(self, history: History, horizon: int) -> Fit:
        values = history.values
        count = len(history)
        usable = ~np.isin(np.arange(1, count), history.jumps)
        design = np.vander(np.arange(2.0, count + horizon + 1), 2, increasing=True)
        fit = least_squares(np.diff(values), usable, design, [DRIFT, _TREND])
        assert fit.fitted is not None and fit.covariance is not None
        fitted = np.append(np.nan, values[:-1] + fit.fitted)
        covariance = fit.covariance.cumsum(0).cumsum(1)
        return replace(
            fit, mean=values[-1] + fit.mean.cumsum(), fitted=fitted, covariance=covariance
        )


class Decomposition(Method):
    name = "decomposition"
    title = say("Trend times season")
    when = say("For monthly or quarterly lines with a straight trend and a fixed seasonal pattern.")

    form: Literal["multiplicative", "additive"] = Field(
        "multiplicative",
        title=say("Seasonal form"),
        json_schema_extra=labelled(
            {
                "multiplicative": say_as("seasonal form", "Multiplicative"),
                "additive": say_as("seasonal form", "Additive"),
            }
        ),
    )

    def shortest(self, season: int) -> int:
        return 2 * season

    def objection(self, history: History) -> str | None:
        return needs_season(history) or (
            needs_positive(history) if self.form == "multiplicative" else None
        )

    def fit(self, history: History, horizon: int) -> Fit:
        return seasonally_adjusted(
            lambda adjusted: Trend(seasonal=False).fit(adjusted, horizon),
            history,
            horizon,
            multiplicative=self.form == "multiplicative",
        )
