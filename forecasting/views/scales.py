"""One scale for a whole view, so that its sentence, axis and table say the same “billion”."""

import math
from dataclasses import dataclass, replace

from forecasting.core.units import SCALES, unit_of
from forecasting.core.words import NONE, number

_MOST_SCALED, _MOST_PLAIN = 1e4, 1e7  # the figures from which the next scale is used
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Scale:
    """Figures are divided by `divisor`, and written between `before` and `after`."""

    divisor: float = 1
    decimals: int = 1
    before: str = ""
    after: str = ""

    @classmethod
    def of(cls, unit: str, size: float) -> "Scale":
        """For amounts in `unit`, of which the largest that matter are about `size`."""
        if unit.startswith("%"):
            return cls(after=unit)
        parsed = unit_of(unit)
        size = abs(size) if math.isfinite(size) else 0
        step, odd = divmod(parsed.power or 0, 3)
        if odd or step >= len(SCALES) or parsed.kind == "index":  # lakh and crore stay
            return cls(1, _decimals(size), after=f" {unit}")
        divisor = 1.0
        while step < len(SCALES) - 1 and size / divisor >= (_MOST_SCALED if step else _MOST_PLAIN):
            jump = 1 if step else 2
            divisor *= 1000**jump
            step += jump
        is_symbol = 0 < len(parsed.name) <= 3 and not parsed.name.islower()
        after = "".join(f" {w}" for w in (SCALES[step], "" if is_symbol else parsed.name) if w)
        return cls(
            divisor, _decimals(size / divisor), f"{parsed.name} " if is_symbol else "", after
        )

    @property
    def unit(self) -> str:
        return " ".join(f"{self.before}{self.after}".split())

    @property
    def caption(self) -> str:
        return self.unit or "In the unit of your figures"

    def places(self, value: float) -> int:
        """Enough decimals for a small amount not to read as nil."""
        size = abs(value) / self.divisor
        if not 0 < size < math.inf:
            return self.decimals
        digits = 1 if self.after.startswith("%") else 2
        return min(max(self.decimals, digits - 1 - math.floor(math.log10(size))), _MOST_DECIMALS)

    def amount(self, value: float) -> str:
        if not math.isfinite(value):
            return NONE
        figure = number(abs(value) / self.divisor, self.places(value))
        return f"{'−' if value < 0 else ''}{self.before}{figure}{self.after}"

    def again(self, value: float) -> str:
        """For a sentence that has said “of GDP” already."""
        return (replace(self, after="%") if self.after.startswith("%") else self).amount(value)


def _decimals(size: float) -> int:
    return 0 if size >= 1000 else 1 if size >= 100 or not size else 2 if size >= 10 else 3
