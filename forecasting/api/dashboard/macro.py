"""A project's system of equations, solved and shocked."""

from dataclasses import dataclass, replace

from forecasting.api.base import changed, document_in
from forecasting.api.project import Project
from forecasting.core.arrays import Floats
from forecasting.core.events import Event
from forecasting.core.phrases import tr
from forecasting.engine.batch import one
from forecasting.methods.macro import Macro
from forecasting.model import macro_outlook
from forecasting.model.macro_matching import MacroDraft, warnings
from forecasting.model.macro_system import MacroSolution, System, path_of, spending_ceiling
from forecasting.project.reforms import with_measures


def with_draft(project: Project, draft: MacroDraft) -> Project:
    return changed(project, draft.applied(document_in(project)))


@dataclass(frozen=True)
class MacroRun:
    """The system under one scenario. `system` is what the views take."""

    project: Project
    system: System

    @classmethod
    def of(cls, project: Project, scenario: str | None) -> "MacroRun":
        document = document_in(project)
        return cls(project, System.of(document, document.scenario(scenario)))

    @property
    def exogenous(self) -> list[str]:
        return [spec.series.name for spec in self.system.given]

    def ahead(self, years: int) -> range:
        return self.system.ahead(years)

    @property
    def warnings(self) -> list[str]:
        return list(warnings(self.system))

    @property
    def outlook(self) -> macro_outlook.Rates:
        """What the solution would make of the economic outlook."""
        return macro_outlook.rates_ahead(document_in(self.project), self.system)

    def with_outlook(self) -> Project:
        document = macro_outlook.with_solution(document_in(self.project), self.system)[0]
        return changed(self.project, document)

    @property
    def can_follow(self) -> list[str]:
        """Lines at the model's frequency, and any that follow it already. A total is always a sum."""
        ledger, using = document_in(self.project).ledger, self.followers
        system = self.system
        return [
            series.name
            for series in system.explained
            if series.name in using
            or not (
                ledger.is_parent(series.name)
                or (system.model.yearly and series.calendar.per_year > 1)
                or system.running_on
            )
        ]

    def solved(self, start: int, years: int, static: bool) -> tuple[MacroSolution, MacroSolution]:
        """Without errors and with simulated ones. A start in the past runs to the data's end."""
        last = self.system.past[-1] if start < self.system.past.stop else self.ahead(years)[-1]
        plain = one(System.solved, self.system, start, last, not static, False)
        return plain, one(System.solved, self.system, start, last, not static, True)

    def shocked(
        self, variable: str, size: float, percent: bool, start: int, years: int
    ) -> tuple[MacroSolution, MacroSolution]:
        """The years ahead without the shock and with it."""
        periods = self.ahead(years)
        moved = self.system.shocked(variable, size, percent, start, periods[-1])
        return self.system.solved(periods[0], periods[-1]), moved.solved(periods[0], periods[-1])

    def unjudged(self, years: int) -> MacroSolution:
        """The years ahead without the add factors."""
        periods = self.ahead(years)
        system = replace(self.system, spec=self.system.spec.but(add_factors=()))
        return system.solved(periods[0], periods[-1])

    def open_to_shock(self, variable: str, years: int) -> range:
        """The periods ahead in which the variable is not held at its own figures."""
        periods = self.ahead(years)
        return range(self.system.running_on.get(variable, periods.start - 1) + 1, periods.stop)

    def shock_measure(self, variable: str, size: float, percent: bool, start: int) -> Event | None:
        """The shock in the variable's own periods; None if its figures already cover the start."""
        series = document_in(self.project).series(variable)
        begins = series.calendar.containing(self.system.calendar.first_month(start))
        if begins <= series.end:
            return None
        if series.nature == "flow" and not percent:
            size /= series.calendar.per_year // self.system.calendar.per_year
        period = series.calendar.code(begins)
        return Event.of(
            series=variable,
            period=period,
            kind="step",
            amount=size,
            percent=percent,
            label=tr("Shock"),
        )

    def with_scenario(self, name: str, shock: Event) -> Project:
        return changed(self.project, with_measures(document_in(self.project), name, [shock]))

    def ceiling(self, share: str, form: str, gdp: str, years: int) -> tuple[Floats, Floats]:
        """GDP in the years ahead, and the spending that the model's share of it allows."""
        periods = self.ahead(years)
        values = self.system.solved(periods[0], periods[-1]).values
        if gdp in values:
            level = values[gdp][0]
        else:
            level = path_of(document_in(self.project), gdp, self.system.calendar, periods)
        return level, spending_ceiling(values[share][0], level, form)

    @property
    def followers(self) -> list[str]:
        """The series that the model forecasts for the budget."""
        document = document_in(self.project)
        names = (series.name for series in self.system.explained)
        return [name for name in names if document.choice(name).method == Macro.name]

    def with_followers(self, names: list[str]) -> Project:
        released = [name for name in self.followers if name not in names]
        return self.project.set_method(Macro.name, series=names).set_method("auto", series=released)
