"""The methods of `Project` that cost a change in the tax law on taxpayers' records."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, Self

import pandas as pd

from forecasting.analysis.tax_reform import Simulation
from forecasting.api.arguments import Names, Source, as_list, validated
from forecasting.api.base import Base
from forecasting.api.inputs import upload_of, warn_of
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.microsim.population import Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import Year
from forecasting.microsim.tax_law import Law
from forecasting.microsim.templates import rate_table
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.microdata import read_records

_SET_ELSEWHERE = ("made_up", "incomes", "baseline", "reform", "template", "results")
_SETTINGS = [name for name in Microsim.model_fields if name not in _SET_ELSEWHERE]


def _check_parts(given: Mapping[str, Any]) -> None:
    for name in given.keys() - Law.model_fields.keys():
        raise unknown("There is no part of a law “{name}”.", name, Law.model_fields)


def _records_in(source: Source) -> Records:
    if isinstance(source, pd.DataFrame):  # its index is neither an amount nor a period
        return Records(read_records(Upload("records.csv", source.to_csv(index=False).encode())))
    return Records(read_records(upload_of(source)))


class MicrosimMethods(Base):
    def _own_setup(self) -> Microsim:
        return Simulation.of(self._document).setup

    def _with_setup(self, setup: Microsim) -> Self:
        return self._with(self._document.but(microsim=setup.but(results=())))

    def _simulation(self, records: Source) -> Simulation:
        setup = self._document.microsim
        if setup is None:
            raise FiscastError(
                say(
                    "“{name}” has no tax law. Describe one on the Microsimulation page, or with set_tax_records and set_tax_law.",
                    name=self.name,
                )
            )
        simulation = Simulation(self._document, setup, _records_in(records))
        warn_of(simulation.warnings)
        return simulation

    @validated
    def set_tax_records(
        self, incomes: Mapping[str, float | None] | Names | None = None, **settings: Any
    ) -> Self:
        """Say what the columns of the tax records hold, and how they change in later years.

        Parameters
        ----------
        incomes : str, list of str or dict
            The columns that add up to income. A dict gives each its growth, in per cent a year;
            one without follows the project's economy.
        **settings
            Such as `weight`, `stratum`, `filer`, `status`, `year`, `years`, `collections` and
            `elasticity`. Those left out stay as they were.

        Examples
        --------
        >>> project = project.set_tax_records({"Pay": 5}, weight="Weight", year=2024, years=2)
        """
        for name in settings.keys() - set(_SETTINGS):
            raise unknown("There is no setting “{name}”.", name, _SETTINGS)
        if isinstance(incomes, Mapping):
            settings["incomes"] = [{"column": c, "growth": g} for c, g in incomes.items()]
        elif incomes is not None:
            settings["incomes"] = [{"column": column} for column in as_list(incomes)]
        return self._with_setup(self._own_setup().but(**settings))

    @validated
    def start_tax_law(self, template: Literal["income", "company", "vat"], records: Source) -> Self:
        """Replace the law by a made-up one that suits the records, to be corrected by `set_tax_law`.

        If `set_tax_records` has not described these records, their columns are guessed.

        Examples
        --------
        >>> taxed = project.set_tax_records("Profit")
        >>> taxed = taxed.start_tax_law("company", pd.DataFrame({"Profit": [900, -400]}))
        """
        simulation = Simulation.of(self._document, _records_in(records))
        if not simulation.is_described:
            simulation = replace(simulation, setup=simulation.guessed())
            found = {"incomes": ", ".join(simulation.guess.incomes), **simulation.guess.roles}
            guesses = "; ".join(f"{role}: {name}" for role, name in found.items() if name)
            warn_of([f"The columns were guessed ({guesses or 'none'})."])
        return self._with_setup(simulation.from_template(template))

    @validated
    def set_tax_law(self, **parts: Any) -> Self:
        """State the current law. Parts left out stay as they were.

        Each part is a list of dicts, as `tax_law` gives it. The reform follows the law in every
        figure that it has not changed.

        Examples
        --------
        >>> project = project.set_tax_law(brackets=[{"lower": 1000, "rate": 20}])
        """
        _check_parts(parts)
        setup = self._own_setup()
        return self._with_setup(setup.under_law(setup.baseline.but(**parts)))

    @validated
    def set_tax_reform(self, **parts: Any) -> Self:
        """State the reform: a copy of the current law with these parts replaced.

        Examples
        --------
        >>> project = project.set_tax_reform(brackets=[{"lower": 1000, "rate": 25}])
        """
        _check_parts(parts)
        setup = self._own_setup()
        return self._with_setup(setup.but(reform=setup.baseline.but(**parts)))

    def tax_law(self, reform: bool = False) -> dict[str, Any]:
        """The current law, or the reform, as the keywords that `set_tax_law` takes.

        Examples
        --------
        >>> project.set_tax_law(indexation=2).tax_law()["indexation"]
        2.0
        """
        setup = self._own_setup()
        return (setup.reform if reform else setup.baseline).model_dump(mode="json")

    def microsim(self, records: Source) -> pd.DataFrame:
        """Each year's revenue under the current law and the reform: `year`, `baseline`, `reform`.

        `records` is a path or a DataFrame with one row per taxpayer. It is never kept.

        Examples
        --------
        >>> taxed = project.set_tax_records({"Pay": 0}, years=0)
        >>> taxed = taxed.set_tax_law(brackets=[{"lower": 0, "rate": 10}])
        >>> taxed.microsim(pd.DataFrame({"Pay": [100, 300]}))["baseline"].tolist()
        [40.0]
        """
        results = self._simulation(records).taxed()[0].results
        rows = [(result.year, result.baseline, result.reform) for result in results]
        return pd.DataFrame(rows, columns=["year", "baseline", "reform"])

    @validated
    def tax_distribution(
        self, records: Source, year: int | None = None, *, by: str | None = None
    ) -> pd.DataFrame:
        """Winners, losers and tax rates by decile, or by the groups in the column `by`.

        `year` is by default that of the records. Groups of under five records are left out.

        Examples
        --------
        >>> taxed = project.set_tax_records("Pay").set_tax_law(brackets=[{"lower": 0, "rate": 10}])
        >>> len(taxed.tax_distribution(pd.DataFrame({"Pay": range(1, 101)})))
        10
        """
        simulation = self._simulation(records)
        first = simulation.setup.year
        last = first + simulation.setup.years
        if year is not None and not first <= year <= last:
            raise FiscastError(
                say(
                    "{year} is not simulated. Choose a year from {first} to {last}.",
                    year=str(year),
                    first=str(first),
                    last=str(last),
                )
            )
        table = Year(simulation.population, 0 if year is None else year - first).distribution(by)
        names = ["group", *map(_column_name, table.columns[1:])]
        return table.set_axis(names, axis="columns").reset_index(drop=True)

    def tax_rates(self, records: Source) -> pd.DataFrame:
        """Marginal and average rates by income under both laws, for the commonest kind of taxpayer.

        Examples
        --------
        >>> taxed = project.set_tax_records("Pay").set_tax_law(brackets=[{"lower": 0, "rate": 10}])
        >>> set(taxed.tax_rates(pd.DataFrame({"Pay": [100, 300]}))["marginal_rate_now_percent"])
        {10.0}
        """
        return rate_table(self._simulation(records).population).rename(columns=_column_name)

    @validated
    def add_reform_yield(self, scenario: str, series: str, records: Source) -> Self:
        """Add each year's yield of the reform to a revenue line in a scenario, new or not.

        The records' amounts are whole currency units. A yield sent earlier to this line is
        replaced, and so is the same yield on another line. The last year's yield holds for good.

        Examples
        --------
        >>> taxed = project.set_tax_records("Pay").set_tax_law(brackets=[{"lower": 0, "rate": 10}])
        >>> taxed = taxed.set_tax_reform(brackets=[{"lower": 0, "rate": 12}])
        >>> project = taxed.add_reform_yield("Reform", "VAT", pd.DataFrame({"Pay": [4e7, 6e7]}))
        """
        simulation = self._simulation(records)
        setup = simulation.taxed()[0]
        sent = simulation.sent_to_scenario(setup, series, scenario)
        warn_of(simulation.warnings_beside(setup, series))
        others = Simulation.of(sent).other_lines_with_yield(
            series, simulation.scenario_name(scenario)
        )
        warn_of(
            [
                say(
                    "The scenario also has a simulated yield on “{line}”. Both are counted.",
                    line=line,
                )
                for line in others
            ]
        )
        return self._with(sent)


def _column_name(heading: str) -> str:
    """`winners_percent` from “Winners, %”."""
    return heading.lower().replace(", %", " percent").replace(" ", "_")
