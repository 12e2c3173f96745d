"""Tax records checked and made ready, and their weights in later years. They live only in memory."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.core.words import joined
from forecasting.microsim.ageing import (
    GdpGrowth,
    count_columns,
    economy_factor,
    money_columns,
    own_rates,
)
from forecasting.microsim.setup import Microsim, Transition
from forecasting.microsim.tax_law import Condition
from forecasting.microsim.taxpayers import Taxpayers
from forecasting.reading.meaning.microdata import amounts, column_of, refuse_rows
from forecasting.reading.vocabulary import answer_in

MOST_STATUSES = 30  # a column with more different values is not a status
LARGEST_COUNT = 30  # numbers up to this count people or things, and are not money
_NOT_STATED = say("Not stated")


def _label(value: Any) -> str:
    """A cell as the name of a group. A code that was read as a float keeps all its digits."""
    if pd.isna(value):
        return _NOT_STATED
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


@dataclass(frozen=True, eq=False)
class Records:
    """The uploaded table, with each column converted at most once."""

    table: pd.DataFrame = field(repr=False)
    _numbers: dict[str, Floats] = field(default_factory=dict, repr=False)
    _groups: dict[str | None, tuple[np.ndarray, list[str]]] = field(
        default_factory=dict, repr=False
    )

    def numbers(self, name: str) -> Floats:
        """A column's amounts, with zero for blanks."""
        if name not in self._numbers:
            self._numbers[name] = np.nan_to_num(amounts(self.table, name))
        return self._numbers[name]

    def groups(self, name: str | None) -> tuple[np.ndarray, list[str]]:
        """Each record's group as a number, and the groups' names."""
        if name is None:
            return np.zeros(len(self.table), int), ["All"]
        if name not in self._groups:
            codes, values = pd.factorize(column_of(self.table, name), use_na_sentinel=False)
            labels = list(map(_label, values))
            merged, names = pd.factorize(np.array(labels, object), sort=True)
            self._groups[name] = merged[codes], list(names)
        return self._groups[name]

    def meeting(self, condition: Condition) -> Flags:
        """Which records meet a condition, ignoring case. Raises if none does."""
        column, value = condition
        codes, names = self.groups(column)
        same = np.array([name.casefold() == value.strip().casefold() for name in names])
        if not same.any():
            fault = say(
                "No record has “{value}” in “{column}”. Correct that row of the law.",
                value=value,
                column=column,
            )
            # As they must be typed, so a blank's name stays in English.
            choices = say("Choose from: {names}.", names=", ".join(names))
            raise FiscastError(joined([fault, choices]) if len(names) < MOST_STATUSES else fault)
        meets: Flags = same[codes]
        return meets


@dataclass(frozen=True, eq=False)
class Population:
    """Records with their setup, giving amounts and weights in any simulated year.

    Without an `economy`, money that has no growth rate follows the incomes that have one.
    """

    records: Records
    setup: Microsim
    economy: GdpGrowth = field(default_factory=dict)

    @cached_property
    def first_weights(self) -> Floats:
        if self.setup.weight is None:
            return np.ones(len(self.records.table))
        weights = self.records.numbers(self.setup.weight)
        refuse_rows(
            self.records.table,
            weights <= 0,
            say("the weight “{column}” must be a number above zero", column=self.setup.weight),
        )
        return weights

    @cached_property
    def filers(self) -> Flags:
        codes, names = self.records.groups(self.setup.filer)
        said = [answer_in(name) if self.setup.filer else True for name in names]
        refuse_rows(
            self.records.table,
            np.array([s is None for s in said])[codes],
            say("“{column}” must be 1 or 0, or yes or no", column=self.setup.filer),
        )
        return np.array(said, bool)[codes]

    @cached_property
    def matches(self) -> dict[Condition, Flags]:
        parts = (*self.setup.baseline.parts, *self.setup.reform.parts)
        return {
            part.condition: self.records.meeting(part.condition) for part in parts if part.condition
        }

    @cached_property
    def _income_totals(self) -> dict[str, float]:
        """The weighted total of each income that has its own growth rate."""
        return {
            name: float(np.abs(self.records.numbers(name)) @ self.first_weights)
            for name in self.setup.sources
            if name in own_rates(self.setup)
        }

    def _usual_factor(self, years: int) -> float:
        """The growth factor of money that has no rate of its own.

        GDP's growth is shared between more taxpayers and larger amounts, so totals follow GDP.
        """
        if self.economy:
            more_taxpayers = self._counts(years).sum() / self._counts(0).sum()
            return economy_factor(self.economy, self.setup.year, years) / float(more_taxpayers)
        totals, rates = self._income_totals, own_rates(self.setup)
        grown = sum(total * (1 + rates[name] / 100) ** years for name, total in totals.items())
        return grown / sum(totals.values()) if any(totals.values()) else 1.0

    def taxpayers(self, years: int) -> Taxpayers:
        """The records `years` later. Money grows and counts do not, unless they have a rate."""
        setup = self.setup
        if not setup.can_run:
            raise FiscastError(
                say("Choose at least one income column, or list the items that VAT is on.")
            )
        factors = dict.fromkeys(sorted(count_columns(setup)), 1.0)
        factors |= dict.fromkeys(sorted(money_columns(setup)), self._usual_factor(years))
        factors |= {name: (1 + rate / 100) ** years for name, rate in own_rates(setup).items()}
        numbers = self.records.numbers
        columns = {
            name: numbers(name) if factor == 1 else numbers(name) * factor
            for name, factor in factors.items()
        }
        return Taxpayers(columns, setup.sources, self.matches, years)

    @cached_property
    def household_sizes(self) -> Floats | float:
        if self.setup.household_size is None:
            return 1.0
        sizes = self.records.numbers(self.setup.household_size)
        refuse_rows(
            self.records.table,
            sizes <= 0,
            say(
                "“{column}” must be a number above zero",
                column=self.setup.household_size,
            ),
        )
        return sizes

    def _place(self, status: str, names: list[str]) -> int:
        if status not in names:
            raise unknown(
                "There is no status “{name}”.", status, names if len(names) < MOST_STATUSES else []
            )
        return names.index(status)

    @cached_property
    def _first_counts(self) -> Floats:
        codes = self.records.groups(self.setup.status)[0]
        return np.bincount(codes, self.first_weights).astype(float)

    def weights(self, years: int) -> Floats:
        codes = self.records.groups(self.setup.status)[0]
        return self.first_weights * (self._counts(years) / self._first_counts)[codes]

    def _counts(self, years: int) -> Floats:
        """Each year the counts by status move by the transitions and grow, then meet that year's targets."""
        setup = self.setup
        names = self.records.groups(self.setup.status)[1]
        counts = self._first_counts
        moves = [
            (self._place(m.origin, names), self._place(m.destination, names), m.chance / 100)
            for m in setup.transitions
        ]
        for year in range(setup.year, setup.year + years + 1):
            if year > setup.year:
                before = counts
                counts = before.copy()
                for origin, destination, chance in moves:
                    counts[origin] -= before[origin] * chance
                    counts[destination] += before[origin] * chance
                counts = counts * (1 + setup.taxpayer_growth / 100)
            fixed = {
                self._place(t.status, names): t.count
                for t in setup.targets
                if t.year == year and t.status
            }
            counts = np.array([fixed.get(at, count) for at, count in enumerate(counts)])
            free = ~np.isin(np.arange(len(names)), list(fixed))
            for total in (t.count for t in setup.targets if t.year == year and not t.status):
                if total < sum(fixed.values()) or not counts[free].sum() > 0:
                    raise FiscastError(
                        say(
                            "The targets for {year} by status leave no room for the total. "
                            "Correct them.",
                            year=str(year),
                        )
                    )
                counts[free] *= (total - sum(fixed.values())) / counts[free].sum()
        return counts

    def estimated_transitions(self) -> tuple[Transition, ...]:
        """Weighted shares of each earlier status that moved. Records without one are left out."""
        (now, names), (before, earlier) = (
            self.records.groups(n) for n in (self.setup.status, self.setup.earlier_status)
        )
        if max(len(names), len(earlier)) > MOST_STATUSES:
            raise FiscastError(
                say(
                    "A status column can have at most {most} different values.",
                    most=MOST_STATUSES,
                )
            )
        flows = np.bincount(
            before * len(names) + now, self.first_weights, len(earlier) * len(names)
        ).reshape(len(earlier), -1)
        return tuple(
            Transition(
                origin=origin,
                destination=destination,
                chance=round(100 * flows[i, j] / flows[i].sum(), 3),
            )
            for i, origin in enumerate(earlier)
            for j, destination in enumerate(names)
            if origin != destination and origin in names and origin != _NOT_STATED and flows[i, j]
        )
