"""The one field for a typed figure, and its twin for the cells of an editable table."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import streamlit as st

from forecasting.core.amounts import scale_step
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template, tr
from forecasting.core.series import Series
from forecasting.core.units import SCALES, unit_of
from forecasting.core.words import exact, joined, number, percent_sign, shown
from forecasting.model.results import Results
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.views.framework_views import scale_of
from forecasting.views.scales import Scale
from forecasting.views.words import labelled
from pages.ui import widgets

GROWTH = template("growth of {share}")
OF_LINE = template("{share} of the line")
_PER_CENT_SIGNS = "%％"


def _in_full(value: float) -> str:
    """With its thousands apart and every decimal, so that a misread mark shows."""
    return number(value, len(f"{value:.8f}".rstrip("0").partition(".")[2]))


@dataclass(frozen=True)
class Quantity:
    """What a field takes. Values, and the typical size `near`, are in the stored `unit`.

    Money is typed in `scale`. There “5%” means `share` if that is worded, else that much of
    `gdp` if that is known, and is otherwise refused. A plain figure whose unit the user names
    may be `per_cent_too`, and “5%” is then 5.
    """

    kind: Literal["money", "per cent", "points", "plain"]
    unit: str = ""
    near: float = 0
    scale: Scale = field(default_factory=Scale)
    share: str = ""
    gdp: float = math.nan
    per_cent_too: bool = False

    @classmethod
    def of(cls, unit: str, near: float, scale: Scale | None = None) -> "Quantity":
        """Figures in `unit`, which are typed in that same unit unless a `scale` is given."""
        if unit_of(unit).kind == "per cent":
            return cls("per cent", unit, near, Scale.of(unit, near))
        return cls("money", unit, near, scale or Scale.of(unit, 0))

    @classmethod
    def of_series(cls, series: Series, near: float | None = None, share: str = "") -> "Quantity":
        near = series.typical if near is None else near
        return replace(cls.of(series.unit, near, Scale.of_series(series)), share=share)

    @classmethod
    def of_budget(
        cls, results: Results, near: float | None = None, gdp_of: int | None = None
    ) -> "Quantity":
        """Money as the Budget's tables show it. With `gdp_of`, “5%” is of that year's GDP."""
        revenue = results.rows.get("revenue")
        if near is None:
            near = float(revenue.point[-1]) if revenue else math.nan
        gdp = results.rows["gdp"].at(gdp_of) if gdp_of and "gdp" in results.rows else math.nan
        return replace(cls.of(results.unit, near, scale_of(results)), gdp=gdp)

    def label(self, title: str) -> str:
        return ", ".join([shown(title), self.scale.unit or tr("in the unit of your figures")])

    def text(self, value: float | None) -> str:
        """A stored value as it would be typed."""
        return exact(None if value is None else value / self.scale.divisor)

    def in_words(self, value: float) -> str:
        if self.kind == "points":
            return tr("{figure} in percentage points", figure=_in_full(value))
        if self.kind == "per cent":
            return _in_full(value) + percent_sign()
        return f"{_in_full(value / self.scale.divisor)} {self.scale.unit}".strip()

    def entry(self, text: str, place: str, saved: float | None = None) -> "TypedFigure":
        return TypedFigure(self, text.strip(), place, saved)


PER_CENT = Quantity("per cent", near=5)
POINTS = Quantity("points", near=5)
PLAIN = Quantity("plain")


@dataclass(frozen=True)
class TypedFigure:
    """What was typed at `place`. Asking for its value raises an error if it cannot be read."""

    quantity: Quantity
    text: str
    place: str
    saved: float | None = None

    @property
    def has_per_cent_sign(self) -> bool:
        return any(sign in self.text for sign in _PER_CENT_SIGNS)

    @property
    def is_share(self) -> bool:
        """Whether the value is a percentage of something, in a field that also takes money."""
        quantity = self.quantity
        return self.has_per_cent_sign and quantity.kind == "money" and bool(quantity.share)

    @property
    def value(self) -> float | None:
        """None if blank. Text left as it was gives the saved value, to the last digit."""
        quantity, scale = self.quantity, self.quantity.scale
        if self.saved is not None and self.text == quantity.text(self.saved):
            return self.saved
        if quantity.kind in ("per cent", "points") or quantity.per_cent_too:
            return typed_amount(self.text, self.place, quantity.near)
        if self.has_per_cent_sign:
            return self._from_percentage()
        unit = quantity.unit if scale_step(quantity.unit) is None else SCALES[scale.step]
        # Figures with no unit may be in billions already, so “30 trillion” cannot be converted.
        is_unknown = quantity.kind == "money" and not quantity.unit and not scale.step
        near = quantity.near / scale.divisor
        typed = typed_amount(self.text, self.place, near, None if is_unknown else unit)
        return None if typed is None else float(f"{typed * scale.divisor:.15g}")

    def _from_percentage(self) -> float | None:
        quantity = self.quantity
        if self.is_share or quantity.gdp > 0:
            share = typed_amount(self.text, self.place, 0)
            return share if self.is_share or share is None else share * quantity.gdp / 100
        refusal = (
            template("{place}: “{text}” is a percentage. Type an amount in {unit}.")
            if quantity.scale.unit
            else template("{place}: “{text}” is a percentage. Type a figure with no % sign.")
        )
        raise FiscastError(say(refusal, place=self.place, text=self.text, unit=quantity.scale.unit))

    def required(self) -> float:
        if (value := self.value) is None:
            raise FiscastError(say("{place}: give a figure.", place=self.place))
        return value

    def understood(self) -> str:
        """The entry in words. Blank if it is, or if it cannot be read."""
        with suppress(FiscastError):
            if (value := self.value) is not None:
                return self._in_words(value)
        return ""

    def _in_words(self, value: float) -> str:
        quantity = self.quantity
        if self.is_share:
            return tr(quantity.share, share=_in_full(value) + percent_sign())
        if quantity.kind != "money" or not self.has_per_cent_sign:
            return quantity.in_words(value)
        share = _in_full(100 * value / quantity.gdp) + percent_sign()
        return tr("{share} of GDP, or {amount}", share=share, amount=quantity.scale.amount(value))


def _say_back(readings: Iterable[str]) -> None:
    if said := joined(list(filter(None, readings)), "; "):
        widgets.note(tr("Read as {reading}.", reading=said))


def ask(label: str, quantity: Quantity, saved: float | None = None, **options: Any) -> TypedFigure:
    """A field that says under it how it was understood. `options` are those of a text input."""
    with st.container(gap="xxsmall", width=options.pop("width", "stretch")):
        text = st.text_input(widgets.plain(label), quantity.text(saved), **options)
        entry = quantity.entry(text, label, saved)
        if not options.get("disabled"):
            _say_back([entry.understood()])
    return entry


def ask_several(label: str, quantity: Quantity, **options: Any) -> list[TypedFigure]:
    """A field for figures with semicolons between them."""
    with st.container(gap="xxsmall"):
        text = st.text_input(widgets.plain(label), **options)
        entries = [quantity.entry(each, label) for each in text.split(";")]
        _say_back(entry.understood() for entry in entries)
    return entries


def setting(
    label: str,
    quantity: Quantity,
    usual: float,
    between: tuple[float, float] = (-math.inf, math.inf),
    width: int = 240,
    **options: Any,
) -> float:
    """A figure that applies at once. A refused one gets a message, and `usual` holds."""
    low, high = between
    with st.container(width=width), widgets.problems():
        value = ask(label, quantity, usual, **options).required()
        if value == usual or low <= value <= high:
            return value
        raise FiscastError(
            say(
                "{place}: give a figure from {low} to {high}.",
                place=label,
                low=quantity.text(low),
                high=quantity.text(high),
            )
        )
    return usual


def cell(typed: object, place: str, quantity: Quantity, saved: float | None = None) -> TypedFigure:
    """A cell of an editable table. If it is not as saved, its reading is noted under the table."""
    entry = quantity.entry(widgets.text_cell(typed), place, saved)
    if entry.text != quantity.text(saved) and (reading := entry.understood()):
        widgets.note(labelled(place, tr("Read as {reading}.", reading=reading)))
    return entry
