"""A project's tax law applied to records, which stay in memory and are never saved."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import pandas as pd

from forecasting.core.amounts import amount
from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say
from forecasting.core.units import unit_of
from forecasting.core.worded import unworded
from forecasting.core.words import shown
from forecasting.microsim.checks import warnings
from forecasting.microsim.guessing import Guess, guess
from forecasting.microsim.made_up import made_up_records, made_up_setup
from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import RARE_ROLES, Income, Microsim
from forecasting.microsim.simulation import revenues
from forecasting.microsim.templates import starting_law
from forecasting.model.microsim_economy import gdp_growth
from forecasting.project.document import Document
from forecasting.project.reforms import reform_measures, with_measures, without_yields, yields_in

_FAR_APART = 2  # a ratio of simulated to actual revenue that no gap in coverage explains
_YEAR_WITHOUT_LINES = 2024
_MADE_UP = say("made-up example")


@cache
def _made_up() -> Records:
    return Records(made_up_records())


@dataclass(frozen=True)
class Simulation:
    """`records` is None until they are uploaded, which is needed again at each visit."""

    project: Document
    setup: Microsim
    records: Records | None

    @classmethod
    def of(
        cls, project: Document, uploaded: Records | None = None, example: bool = False
    ) -> "Simulation":
        """Use the project's own law if it has one; otherwise the made-up `example`, or no law."""
        stored = project.microsim
        if stored and not stored.made_up:
            return cls(project, stored, uploaded)
        year = _YEAR_WITHOUT_LINES
        if project.lines:
            first = project.lines[0].series
            year = min(max(first.calendar.fiscal_year(first.end + 1) - 1, 1900), 2200)
        if example:
            return cls(project, stored or made_up_setup(year), _made_up())
        return cls(project, Microsim.of(year=year), uploaded)

    @property
    def calendar(self) -> Calendar:
        lines = self.project.lines
        return lines[0].series.calendar.yearly if lines else Calendar(1)

    @cached_property
    def population(self) -> Population:
        assert self.records is not None
        economy = gdp_growth(self.project, self.calendar, self.setup)
        return Population(self.records, self.setup, economy)

    @property
    def table(self) -> pd.DataFrame:
        assert self.records is not None
        return self.records.table

    @property
    def columns(self) -> list[str]:
        return list(self.table.columns)

    @cached_property
    def guess(self) -> Guess:
        assert self.records is not None
        return guess(self.records)

    @property
    def is_described(self) -> bool:
        """Whether the setup says what these records hold."""
        used = {getattr(self.setup, role) for role in ("weight", *RARE_ROLES)} - {None}
        used |= {income.column for income in self.setup.incomes}
        is_stated = self.setup.made_up or not self.has_room_for_example
        return is_stated and used <= set(self.columns)

    @property
    def has_room_for_example(self) -> bool:
        """Whether the project has no real law, which saved edits of the example would replace."""
        stored = self.project.microsim
        return stored is None or stored.made_up

    def guessed(self) -> Microsim:
        """The setup with the columns' roles guessed afresh, and the same laws."""
        setup = self.setup
        return Microsim.of(
            years=setup.years,
            elasticity=setup.elasticity,
            **self.guess.roles,
            incomes=[Income(column=column) for column in self.guess.incomes],
            year=self.guess.year or setup.year,
            baseline=setup.baseline,
            reform=setup.reform,
            template=setup.template,
        )

    @property
    def warnings(self) -> list[Phrase]:
        """Warnings to show beside the results. Without records, only the setup is checked."""
        said = [] if self.records is None else warnings(self.population)
        if self.setup.made_up:
            return [say("This is a made-up example. Its law and taxpayers are not real."), *said]
        if self.setup.baseline == self.setup.template:
            return [say("The current law still has a template's made-up rates."), *said]
        return said

    def from_template(self, kind: str) -> Microsim:
        """The setup with one of `TEMPLATES` as its law, and no reform."""
        law = starting_law(kind, self.population, self.guess.amounts)
        return self.setup.but(baseline=law, reform=law, template=law)

    def warnings_beside(self, setup: Microsim, line: str) -> list[Phrase]:
        """Warn if simulated revenue is far from the line's, as with a wrong unit or no weights."""
        series = self.project.series(line)
        first = setup.results[0]
        periods = series.calendar.periods_of(first.year)
        if periods[-1] > series.end:
            periods = range(series.end + 1 - len(periods), series.end + 1)
        outturn = float(series.over(periods).sum())
        simulated = first.baseline / unit_of(series.unit).scale
        if not outturn > 0 or 1 / _FAR_APART <= simulated / outturn <= _FAR_APART:
            return []
        return [
            say(
                "The current law raises {simulated} from the records, but “{line}” brings in "
                "{outturn} a year. Check the line, the weights and the records' unit, or give "
                "the actual collections.",
                simulated=amount(simulated, series.unit),
                line=line,
                outturn=amount(outturn, series.unit),
            )
        ]

    def taxed(self) -> tuple[Microsim, float]:
        """The setup with each year's revenue, and the factor that matches it to collections."""
        results, factor = revenues(self.population)
        return self.setup.but(results=results), factor

    def kept(self, setup: Microsim) -> Document:
        """The project with this setup, and with its yearly totals if they can be worked out."""
        setup = setup.but(results=())
        if setup.has_law:
            with suppress(FiscastError):  # said when the result is next asked for
                setup = replace(self, setup=setup).taxed()[0]
        return self.project.but(microsim=setup)

    def scenario_name(self, typed: str) -> str:
        """The typed name, marked as made up if the records are."""
        name = typed.strip()
        unlabelled = self.setup.made_up and name and shown(_MADE_UP) not in name
        return f"{name} ({_MADE_UP})" if unlabelled else name

    def other_lines_with_yield(self, line: str, scenario: str) -> list[str]:
        sent = yields_in(self.project, self.scenario_name(scenario))
        return list(dict.fromkeys(each.series for each in sent if each.series != line))

    def _has_this_yield(self, setup: Microsim, line: str, scenario: str) -> bool:
        sent = yields_in(self.project, self.scenario_name(scenario))
        held = [each.amount or 0.0 for each in sent if each.series == line]
        with suppress(FiscastError):  # the simulated years may all be past for that line
            due = [
                each.amount or 0.0 for each in reform_measures(self.project, line, setup.results)
            ]
            return len(held) == len(due) and bool(np.allclose(held, due, atol=0))
        return False

    def sent_to_scenario(
        self, setup: Microsim, line: str, scenario: str, instead_of: Collection[str] | None = None
    ) -> Document:
        """The yield leaves the lines `instead_of`: by default, those that have this very yield."""
        document = self.project.but(microsim=setup)
        document.series(line)
        if line not in self.revenue_lines:
            raise FiscastError(
                say("“{line}” is not a revenue line. Choose the tax's own line.", line=line)
            )
        if not any(result.change for result in setup.results):
            raise FiscastError(say("The reform changes nothing yet, so there is no yield to send."))
        if not document.series(line).unit and self.warnings_beside(setup, line):
            raise FiscastError(
                say(
                    "“{line}” has no unit, so the yield cannot be put in its scale. Give it one, such as “USD million”.",
                    line=line,
                )
            )
        if instead_of is None:
            others = self.other_lines_with_yield(line, scenario)
            instead_of = [each for each in others if self._has_this_yield(setup, each, scenario)]
        document = without_yields(document, self.scenario_name(scenario), [line, *instead_of])
        measures = reform_measures(document, line, setup.results)
        if setup.made_up:
            mark = unworded(_MADE_UP)  # a later yield replaces this one by its label
            measures = [each.but(label=f"{each.label} ({mark})") for each in measures]
        return with_measures(document, self.scenario_name(scenario), measures)

    @property
    def revenue_lines(self) -> list[str]:
        return [line.name for line in self.project.lines if line.side == "revenue"]
