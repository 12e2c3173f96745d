"""One scale for a whole view, so that its sentence, axis and table say the same “billion”."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from forecasting.core.amounts import (
    AT_PRICES,
    at_prices,
    heading,
    per_cent_unit,
    readable_scale,
    scale_step,
    unit_name,
    written,
)
from forecasting.core.phrases import tr, tr_as
from forecasting.core.series import Series
from forecasting.core.units import comparable, conversion, unit_of
from forecasting.core.words import NONE, number, percent_sign, shown

_MOST_DECIMALS = 6
_PER_HEAD = "per head"


@dataclass(frozen=True)
class Scale:
    """Figures are divided by `divisor`, and are then in `SCALES[step]` of `currency`.

    A unit with no such scale, such as per cent, lakh or an index, is kept whole in `other`.
    """

    divisor: float = 1
    decimals: int = 1
    step: int = 0
    currency: str = ""
    other: str = ""
    price_year: str = ""
    per_head: bool = False

    @classmethod
    def of(cls, unit: str, size: float) -> "Scale":
        """The scale for amounts in `unit`, of which the largest are about `size`."""
        if unit.startswith("%"):
            return cls(other=unit)
        if base := AT_PRICES.fullmatch(unit):
            return cls.of(base[1], size).at_prices(base[2])
        if unit.endswith(_PER_HEAD):
            return replace(cls.of(unit.removesuffix(_PER_HEAD).strip(), size), per_head=True)
        size = abs(size) if math.isfinite(size) else 0
        step = scale_step(unit)
        if step is None:
            return cls(1, _decimals(size), other=unit)
        step, divisor = readable_scale(step, size)
        return cls(divisor, _decimals(size / divisor), step, unit_of(unit).name)

    def at_prices(self, year: str) -> "Scale":
        return replace(self, price_year=year)

    @classmethod
    def of_series(cls, series: Series) -> "Scale":
        """The scale that suits a recent year, so that every view of a line has the same one."""
        return cls.of(series.unit, _yearly_size(series))

    @classmethod
    def beside(cls, lead: Series, lines: Iterable[Series]) -> list["Scale"]:
        """A scale for each of `lines`, matching that of `lead` where the units convert."""
        return cls.shared((line.unit for line in lines), lead.unit, _yearly_size(lead))

    @classmethod
    def shared(cls, units: Iterable[str], unit: str, size: float) -> list["Scale"]:
        """For each of `units`, the scale that shows it as `of(unit, size)` would, if one can."""
        common = cls.of(unit, size)
        return [
            replace(common, divisor=common.divisor / conversion(own, unit))
            if _converts(own, unit)
            else cls.of(own, 0)
            for own in units
        ]

    @property
    def _is_per_cent(self) -> bool:
        return self.other.startswith("%")

    def _qualified(self, text: str) -> str:
        if self.per_head:
            text = tr("{amount} per head", amount=text).strip()
        return at_prices(text, self.price_year) if self.price_year else text

    @property
    def unit(self) -> str:
        return self._qualified(shown(unit_name(self.other)) or heading(self.step, self.currency))

    @property
    def caption(self) -> str:
        return self.unit or tr("In the unit of your figures")

    def places(self, value: float) -> int:
        """Enough decimals for a small amount not to read as nil."""
        size = abs(value) / self.divisor
        if not 0 < size < math.inf:
            return self.decimals
        digits = 1 if self._is_per_cent else 2
        usual = min(self.decimals, _decimals(size))
        return min(max(usual, digits - 1 - math.floor(math.log10(size))), _MOST_DECIMALS)

    def _figure(self, value: float) -> str:
        return number(value / self.divisor, self.places(value))

    def _with_unit(self, figure: str, value: float, named: bool) -> str:
        if self._is_per_cent:
            return figure + (per_cent_unit(self.other) if named else percent_sign())
        if self.other:
            return self._qualified(f"{figure} {shown(unit_name(self.other))}")
        currency = self.currency if named else ""
        text = written(figure, self.step, currency, value / self.divisor, self.places(value))
        return self._qualified(text) if named else text

    def _signed(self, value: float, signed: bool, named: bool) -> str:
        if not math.isfinite(value):
            return NONE
        sign = "−" if value < 0 else "+" if signed else ""
        return sign + self._with_unit(self._figure(abs(value)), value, named)

    def amount(self, value: float, signed: bool = False) -> str:
        return self._signed(value, signed, named=True)

    def again(self, value: float, signed: bool = False) -> str:
        """An amount without the currency or “of GDP”, for a sentence that has named it already."""
        return self._signed(value, signed, named=False)

    def amounts(self, values: Iterable[float], signed: bool = False) -> list[str]:
        """Amounts for one sentence, of which only the first names the unit."""
        return [(self.again if at else self.amount)(v, signed) for at, v in enumerate(values)]

    def span(self, low: float, high: float, named: bool = False) -> str:
        """`52.1 to 57.4 billion`, with the currency if it is to be `named`."""
        write = self.amount if named else self.again
        if write(low) == write(high):
            return write(low)
        figures = tr_as("range", "{low} to {high}", low=self._figure(low), high=self._figure(high))
        return self._with_unit(figures, high, named)


def _yearly_size(series: Series) -> float:
    periods = series.calendar.per_year if series.nature == "flow" else 1
    return series.typical * periods if series.figures else 0


def _converts(own: str, unit: str) -> bool:
    """Whether amounts in `own` can be shown in `unit`. A blank unit converts to no other."""
    is_money = all(text and unit_of(text).kind == "money" for text in (own, unit))
    return own == unit or (is_money and comparable(own, unit))


def _decimals(size: float) -> int:
    return 0 if size >= 1000 else 1 if size >= 100 or not size else 2 if size >= 10 else 3
