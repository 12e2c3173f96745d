"""The methods of `Project` for the fiscal framework: the table, debt, rules, shocks and changes."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
import pandas as pd

from forecasting.analysis.rules import rule_outlook, rules_of
from forecasting.analysis.scenarios import differences, ready_reckoner, under_each_scenario
from forecasting.analysis.sustainability import Sustainability
from forecasting.api.arguments import validated
from forecasting.api.base import Base
from forecasting.api.results import budget_results, finished, fiscal_framework
from forecasting.api.revisions import changes_since
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.project.plans import DebtAssumption, Rule
from forecasting.views.tables import changes_table

if TYPE_CHECKING:
    from forecasting.api.project import Project

_SPLIT = ("change", "primary_deficit", "real_interest", "growth", "exchange_rate", "other_flows")


def earlier(since: object) -> str | int | Base:
    """A round's name, a revision's number or a project."""
    if isinstance(since, bool) or not isinstance(since, str | int | np.integer | Base):
        raise FiscastError(say("“since” must be a round's name, a revision's number or a project."))
    return int(since) if isinstance(since, np.integer) else since


class FrameworkMethods(Base):
    @validated
    def framework(
        self,
        years: int = 3,
        *,
        terms: Literal["money", "gdp", "prices", "growth", "per-head"] = "money",
        scenario: str | None = None,
        shocks: Mapping[str, float] | None = None,
        spending_follows: bool | None = None,
    ) -> pd.DataFrame:
        """The medium-term fiscal framework, as `forecasting.framework` gives it.

        Parameters
        ----------
        terms : {"money", "gdp", "prices", "growth", "per-head"}
            What `value`, `lo80` and `hi80` are in. Rates stay as they are.
        shocks, spending_follows : optional
            As for `set_shocks`, but for this result only. A warning names the lines that they
            did not move, and says why.

        Examples
        --------
        >>> slump = project.framework(terms="gdp", shocks={"growth": -2})
        """
        results = budget_results(self._document, years, scenario, shocks, spending_follows)
        return fiscal_framework(results, terms)

    def changes(
        self, since: "str | int | Project", years: int = 3, *, scenario: str | None = None
    ) -> pd.DataFrame:
        """Why the forecasts are not what they were: `series`, `period`, `cause`, `amount`.

        Parameters
        ----------
        since : str, int or Project
            A round's name, a number from `history`, or another project.

        Examples
        --------
        >>> later = project.freeze("Spring").set_override("VAT", 2025, 530, "Agreed")
        >>> why = later.changes("Spring").set_index(["series", "period", "cause"])["amount"]
        >>> round(why["VAT", "2025", "judgement"])
        10
        """

        @validated
        def changes(years: int, scenario: str | None) -> pd.DataFrame:
            result = changes_since(self, earlier(since), years, self._document.scenario(scenario))
            lost = (name for name in self._document.calendars if name not in result.causes)
            failed = dict.fromkeys(lost, "It cannot be forecast in both.")
            return finished(changes_table(result), failed)

        return changes(years, scenario)

    @validated
    def debt(
        self,
        years: int = 3,
        *,
        ceiling: float | None = None,
        scenario: str | None = None,
        shocks: Mapping[str, float] | None = None,
    ) -> pd.DataFrame:
        """The debt by fiscal year, and why it moves: in per cent of GDP, or without GDP in money.

        Returns
        -------
        DataFrame
            `period`, `status`, `debt`, `lo80`, `hi80`; its `change`, split into `primary_deficit`,
            `real_interest`, `growth`, `exchange_rate` and `other_flows`; the
            `stabilising_primary_balance`; `chance_over_ceiling`, from 0 to 1; and the `unit`.

        Examples
        --------
        >>> debt = project.configure(limits={"opening_debt": 2500}).debt(ceiling=60)
        """
        result = budget_results(self._document, years, scenario, shocks)
        debt = Sustainability.of(result)
        low, high = debt.row.band(80, result.years)
        chances = np.full(len(result.years), np.nan)
        if ceiling is not None:
            chances[-len(result.targets) :] = debt.chance_over(ceiling)
        columns = {
            "period": list(map(str, result.years)),
            "status": [result.status(debt.row, year) for year in result.years],
            "debt": debt.row.over(result.years),
            "lo80": low,
            "hi80": high,
            **{
                name: getattr(debt.split, name) for name in (*_SPLIT, "stabilising_primary_balance")
            },
            "chance_over_ceiling": chances,
            "unit": debt.row.unit,
        }
        return pd.DataFrame(columns).dropna(subset="debt").reset_index(drop=True)

    @validated
    def debt_effort(
        self,
        target: float,
        year: int,
        *,
        scenario: str | None = None,
        shocks: Mapping[str, float] | None = None,
    ) -> dict[str, float]:
        """How much better the primary balance must be for the debt to be `target` by `year`.

        Returns
        -------
        dict
            `at_once` is for every year from the first forecast one. `each_year` is the step by
            which it could rise instead. They and `target` are in the terms of `debt`.

        Examples
        --------
        >>> effort = project.configure(limits={"opening_debt": 2500}).debt_effort(40, 2027)
        """
        years = year + 1 - self._document.first_forecast_year if self._document.lines else 1
        debt = Sustainability.of(budget_results(self._document, max(years, 1), scenario, shocks))
        return dict(zip(("at_once", "each_year"), debt.effort(target, year), strict=True))

    @validated
    def set_debt_assumptions(self, year: int, **figures: Any) -> Self:
        """Set the debt's terms for one fiscal year. None clears one, and those left out stay.

        Parameters
        ----------
        **figures
            `domestic_rate` and `foreign_rate`, in per cent, which hold until others are set;
            `depreciation`, in per cent; `other_flows`, in the budget's unit; and `foreign_share`,
            in per cent at the year's end.

        Examples
        --------
        >>> project = project.set_debt_assumptions(2025, domestic_rate=8, other_flows=40)
        """
        document = self._document
        stated = {each.year: each for each in document.debt}
        new = stated.pop(year, None) or DebtAssumption.of(year=year)
        new = new.but(**figures)
        if new != DebtAssumption(year=year):
            if document.lines and year <= (last := document.last_complete_year):
                raise FiscastError(
                    say(
                        "{year} is over, so its terms would change nothing. Choose a year from {first} on.",
                        year=str(year),
                        first=str(last + 1),
                    )
                )
            stated[year] = new
        return self._with(document.but(debt=[stated[each] for each in sorted(stated)]))

    def debt_assumptions(self) -> pd.DataFrame:
        """The `year` and the figures of `set_debt_assumptions`, for each year that has any.

        Examples
        --------
        >>> project.debt_assumptions().empty
        True
        """
        rows = [each.model_dump() for each in self._document.debt]
        return pd.DataFrame(rows, columns=list(DebtAssumption.model_fields))

    @validated
    def add_rule(
        self,
        kind: Literal["deficit", "primary-deficit", "debt", "spending-growth"],
        limit: float,
        *,
        of_gdp: bool = True,
        from_year: int | None = None,
    ) -> Self:
        """Add a fiscal rule: a ceiling in per cent of GDP, or else in the budget's unit.

        A deficit is a positive number, and spending growth is in per cent a year.

        Examples
        --------
        >>> project = project.add_rule("deficit", 3).add_rule("spending-growth", 5)
        """
        of_gdp = of_gdp or kind == "spending-growth"
        rule = Rule.of(kind=kind, limit=limit, of_gdp=of_gdp, from_year=from_year)
        if rule in rules_of(self._document):
            raise FiscastError(say("The project has that rule already."))
        return self._with(self._document.but(rules=(*self._document.rules, rule)))

    @validated
    def remove_rule(self, number: int) -> Self:
        """Remove a rule, by its number in `rules`.

        Examples
        --------
        >>> project = project.add_rule("debt", 60).remove_rule(1)
        """
        document = self._document
        if not 1 <= number <= len(rules_of(document)):
            raise FiscastError(say("There is no rule number {number}. See `rules`.", number=number))
        if number > len(document.rules):
            return self._with(document.but(limits=document.limits.but(deficit_ceiling=0)))
        kept = [rule for at, rule in enumerate(document.rules, 1) if at != number]
        return self._with(document.but(rules=kept))

    def rules(self) -> pd.DataFrame:
        """The fiscal rules: `number`, `kind`, `limit`, `of_gdp`, `from_year`.

        A `deficit_ceiling` among the limits is the last of them.

        Examples
        --------
        >>> project.add_rule("debt", 60).rules()["kind"].tolist()
        ['debt']
        """
        rows = [{"number": n, **r.model_dump()} for n, r in enumerate(rules_of(self._document), 1)]
        table = pd.DataFrame(rows, columns=["number", *Rule.model_fields])
        return table.astype({"from_year": "Int64"})

    @validated
    def rule_results(
        self,
        years: int = 3,
        *,
        scenario: str | None = None,
        shocks: Mapping[str, float] | None = None,
    ) -> pd.DataFrame:
        """Each rule by fiscal year: `number`, `kind`, `limit`, `period`, `value`, `chance_met`, `space`.

        `value` is in the rule's terms, and `chance_met` from 0 to 1. `space` is what the rule leaves
        above the forecast, in the budget's unit; below nil, it is what must be found.

        Examples
        --------
        >>> project.add_rule("deficit", 3).rule_results(1)["space"].round().tolist()
        [128.0]
        """
        outlook = budget_results(self._document, years, scenario, shocks)
        rows = [
            (number, result.rule.kind, result.rule.limit, str(year), *figures)
            for number, result in enumerate(
                (rule_outlook(outlook, rule) for rule in rules_of(self._document)), 1
            )
            for year, *figures in zip(
                result.years, result.values, result.chance_met, result.space, strict=True
            )
        ]
        columns = ["number", "kind", "limit", "period", "value", "chance_met", "space"]
        return pd.DataFrame(rows, columns=columns)

    @validated
    def ready_reckoner(
        self,
        years: int = 3,
        *,
        terms: Literal["money", "gdp"] = "money",
        scenario: str | None = None,
    ) -> pd.DataFrame:
        """What one point of each shock does: `shock`, `period`, `balance`, `debt`.

        The point is off growth, and onto the others. Shocks that can have no effect are left out.

        Examples
        --------
        >>> effects = project.ready_reckoner(terms="gdp")
        """
        outlook = budget_results(self._document, years, scenario)
        if terms not in outlook.views:
            raise FiscastError(say("Shares of GDP need the level of GDP. Add it to the project."))
        rows = [
            (kind, str(year), *figures)
            for kind, effect in ready_reckoner(outlook, terms).items()
            for year, *figures in zip(outlook.whole_years, *effect, strict=True)
        ]
        return pd.DataFrame(rows, columns=["shock", "period", "balance", "debt"])

    @validated
    def compare_scenarios(
        self, years: int = 3, *, terms: Literal["money", "gdp", "prices"] = "money"
    ) -> pd.DataFrame:
        """Revenue, expenditure, the balance and debt under the baseline and each scenario.

        Returns
        -------
        DataFrame
            `scenario`, `row`, `period`, `value`, and its `difference` from the baseline.

        Examples
        --------
        >>> debt = project.compare_scenarios().query("row == 'debt'")
        """
        base = budget_results(self._document, years)
        rows = [
            (name, key, str(year), *figures)
            for name, each in under_each_scenario(base).items()
            for key, gaps in differences(base, each, terms).items()
            for year, *figures in zip(base.targets, each.row(key, terms).point, gaps, strict=True)
        ]
        table = pd.DataFrame(rows, columns=["scenario", "row", "period", "value", "difference"])
        return finished(table, base.failed)
