"""A series as one variable of a macro model."""

import numpy as np
from pydantic import Field

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.macro.equations import parse
from forecasting.macro.estimation import completed, estimate
from forecasting.macro.solution import MacroModel, clock, solve
from forecasting.methods.contract import Fit, History, Method


class Macro(Method):
    """A forecast from the macro model. The engine fills in both settings."""

    name = "macro-model"
    title = say("The macro model")
    when = say("For a series that has an equation on the Macro model page.")

    model: MacroModel = Field(MacroModel(), title=say("Model"))
    variable: str = Field("", title=say("Variable"))

    def _explains(self) -> bool:
        return (
            bool(self.model.equations) and self.variable in parse(self.model.equations).endogenous
        )

    @property
    def driver_names(self) -> tuple[str, ...]:
        return tuple(parse(self.model.equations).exogenous) if self._explains() else ()

    @property
    def companion_names(self) -> tuple[str, ...]:
        explained = parse(self.model.equations).endogenous if self._explains() else []
        return tuple(name for name in explained if name != self.variable)

    def in_the_past(self) -> "Macro":
        return self.but(model=self.model.but(add_factors=()))

    def objection(self, history: History) -> str | None:
        if self.transform != "none":
            return say("It takes no transform; write log(…) in the equation instead.")
        return (
            None
            if self._explains()
            else say("It needs an equation for this series on the Macro model page.")
        )

    def fit(self, history: History, horizon: int) -> Fit:
        model = parse(self.model.equations)
        count = len(history)
        calendar = history.calendar
        periods = range(history.start, history.start + count + horizon)
        given = {name: history.driver(name, horizon) for name in history.drivers}
        given[self.variable] = np.append(history.values, [np.nan] * horizon)
        for name in set(given) & set(model.endogenous):
            given[name] = np.where(np.arange(len(periods)) < count, given[name], np.nan)
        try:
            data = completed(model, given | clock(calendar, periods))
            estimates = estimate(
                model, {name: values[:count] for name, values in data.items()}, self.model.estimator
            )
            added = self.model.additions(calendar, periods)
            solved = solve(
                model,
                estimates,
                data,
                count,
                lambda at: calendar.label(periods.start + at),
                added,
                multipliers=self.model.multipliers(calendar, periods),
            )
        except FiscastError as error:
            raise self.refusal(say("It cannot run. {reason}", reason=error)) from None
        return Fit(solved[self.variable][0])
