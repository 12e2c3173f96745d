"""What a law is told about the taxpayers in one year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from forecasting.core.arrays import Flags, Floats
from forecasting.microsim.tax_law import Condition, Provision


@dataclass(frozen=True, eq=False)
class Taxpayers:
    """`sources` are the columns that add up to income. `ahead` counts from the records' year."""

    columns: Mapping[str, Floats] = field(repr=False)
    sources: tuple[str, ...]
    matches: Mapping[Condition, Flags] = field(default_factory=dict, repr=False)
    ahead: int = 0

    def zeros(self) -> Floats:
        return np.zeros(len(next(iter(self.columns.values()))))

    @cached_property
    def income(self) -> Floats:
        total = self.zeros()
        for name in self.sources:
            total += self.columns[name]
        return total

    def base(self, column: str | None) -> Floats:
        return self.columns[column] if column else self.income

    def count(self, column: str | None) -> Floats | float:
        return self.columns[column] if column else 1.0

    def only(self, part: Provision, amounts: Floats | float) -> Floats:
        """The amounts, with zero for records that do not meet the provision's condition."""
        if part.condition:
            return np.asarray(self.matches[part.condition] * amounts, float)
        return np.broadcast_to(amounts, self.income.shape)

    def earning(self, factor: Floats | float) -> "Taxpayers":
        """The same taxpayers, with every source of income `factor` times as large."""
        scaled = {name: self.columns[name] * factor for name in self.sources}
        return replace(self, columns={**self.columns, **scaled})
