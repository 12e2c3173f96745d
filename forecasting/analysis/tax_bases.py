"""A line that follows its base, and the evidence for that."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from forecasting.analysis.buoyancy import TaxRecord, tax_records
from forecasting.analysis.diagnosis import relation
from forecasting.analysis.diagnosis.significance import Outcome
from forecasting.analysis.series import SeriesStudy
from forecasting.methods.causal import RateBase, Regression
from forecasting.methods.contract import History, Method
from forecasting.methods.elasticity import Elasticity
from forecasting.methods.registry import make_method
from forecasting.project.document import Document

MODELS = (Elasticity.name, Regression.name, RateBase.name)


def all_taxes(project: Document) -> list[TaxRecord]:
    derived = project.derived
    if TaxRecord not in derived:
        derived[TaxRecord] = list(tax_records(project))
    return list(derived[TaxRecord])


def starting_model(document: Document, name: str, model: str) -> Method:
    """The line's saved method if it is this model; else the model on the likeliest base."""
    saved = document.choice(name).build()
    if saved.name == model:
        return saved
    drivers = [line.name for line in document.lines if line.side == "driver"]
    free = [each for each in drivers if not SeriesStudy.of(document, each).spec.drivers] or drivers
    gdp = document.driver("gdp")
    base = next(iter(saved.driver_names), gdp if gdp in free else free[0])
    return make_method(model, {"driver": base})


@dataclass(frozen=True)
class Relation:
    line: SeriesStudy

    @cached_property
    def history(self) -> History:
        return self.line.fitted_history

    @property
    def elasticity(self) -> Elasticity | None:
        method = self.line.spec.method
        return method if isinstance(method, Elasticity) else None

    def short_run(self) -> relation.Interval | None:
        method = self.elasticity
        is_used = method and method.form == "error-correction" and method.assumed is None
        return relation.short_run(method, self.history) if method and is_used else None

    def may_be_spurious(self) -> bool:
        method = self.elasticity
        if (
            method is None
            or method.form not in ("levels", "error-correction")
            or method.assumed is not None
        ):
            return False
        return relation.spuriousness(method, self.history).possible

    def spuriousness_tests(self) -> list[tuple[str, Outcome]]:
        return relation.spuriousness(self.elasticity, self.history).tests if self.elasticity else []

    def regression(self) -> tuple[pd.DataFrame, float, Outcome | None] | None:
        """The coefficients, the share explained and the test of the seasons, if any is estimated."""
        method = self.line.spec.method
        if self.elasticity and self.short_run():
            return relation.coefficients(
                self.elasticity.short_run_design(self.history), self.history
            )
        if isinstance(method, Regression) or (
            isinstance(method, Elasticity) and method.assumed is None
        ):
            return relation.coefficients(method.design(self.history, 0), self.history)
        return None
