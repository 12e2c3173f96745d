"""Amounts with their scale and currency. A billion is 10⁹ in every language, whatever its word."""

import math
import re
from decimal import Decimal

from forecasting.core.language import ENGLISH, current
from forecasting.core.phrases import tr, tr_as, tr_counted
from forecasting.core.units import SCALES, unit_of
from forecasting.core.worded import worded
from forecasting.core.words import NONE, decimals_for, number, percent_sign, shown

_LONGEST_SYMBOL = 3  # letters, as in USD
_MOST_SCALED, _MOST_PLAIN = 1e4, 1e6  # the figures from which the next scale is used
AT_PRICES = re.compile(r"(.*?) ?\bat (\S+) prices")


def _is_symbol(currency: str) -> bool:
    return len(currency) <= _LONGEST_SYMBOL and not currency.islower()


def _begins_with_vowel(currency: str) -> bool:
    """Whether French elides before it: “millions de francs”, but “millions d’euros”."""
    return currency[0].lower() in "aeiouéè"


def _scaled(figure: str, step: int, count: int) -> str:
    match step:
        case 1:
            return tr_counted("{figure} thousand", "{figure} thousand", count, figure=figure)
        case 2:
            return tr_counted("{figure} million", "{figure} million", count, figure=figure)
        case 3:
            return tr_counted("{figure} billion", "{figure} billion", count, figure=figure)
        case 4:
            return tr_counted("{figure} trillion", "{figure} trillion", count, figure=figure)
    return figure


def _count_like(value: float, decimals: int) -> int:
    """A whole number with the same plural form as `value`, since gettext takes no fractions.

    French has “1,5 milliard”, but Spanish “1,5 millones”.
    """
    language = current()
    if language == ENGLISH:
        return 2
    return 1 if language.locale.plural_form(Decimal(f"{abs(value):.{decimals}f}")) == "one" else 2


def written(figure: str, step: int, currency: str, value: float = 2, decimals: int = 0) -> str:
    """`figure` with the word of `SCALES[step]`, which agrees with `value`, and with any currency."""
    scaled = _scaled(figure, step, _count_like(value, decimals))
    if not currency:
        return scaled
    if _is_symbol(currency):
        return tr_as("USD 5 million", "{code} {amount}", code=currency, amount=scaled)
    if step > 1 and _begins_with_vowel(currency):
        return tr_as(
            "5 million euros: a vowel follows",
            "{amount} {currency}",
            amount=scaled,
            currency=currency,
        )
    if step > 1:
        return tr_as("5 million francs", "{amount} {currency}", amount=scaled, currency=currency)
    return f"{scaled} {shown(currency)}"


def heading(step: int, currency: str) -> str:
    """`USD million`, for an axis or the top of a table."""
    if not step:
        return shown(currency)
    scale = (
        tr_as("heading: figures are in…", "thousand"),
        tr_as("heading: figures are in…", "million"),
        tr_as("heading: figures are in…", "billion"),
        tr_as("heading: figures are in…", "trillion"),
    )[step - 1]
    if not currency:
        return scale
    if _is_symbol(currency):
        return tr_as("heading: USD million", "{code} {scale}", code=currency, scale=scale)
    if _begins_with_vowel(currency):
        return tr_as(
            "heading: million euros: a vowel follows",
            "{scale} {currency}",
            scale=scale,
            currency=currency,
        )
    return tr_as("heading: million francs", "{scale} {currency}", scale=scale, currency=currency)


def scale_step(unit: str) -> int | None:
    """The place of a unit's scale in `SCALES`. Lakh, crore and indices have none."""
    parsed = unit_of(unit)
    step, odd = divmod(parsed.power or 0, 3)
    return None if odd or step >= len(SCALES) or parsed.kind in ("index", "per cent") else step


def readable_scale(step: int, size: float) -> tuple[int, float]:
    """The step of `SCALES` in which to show `size`, now in `step`, and the divisor that gets there."""
    divisor = 1.0
    while step < len(SCALES) - 1 and size / divisor >= (_MOST_SCALED if step else _MOST_PLAIN):
        jump = 1 if step else 2
        divisor *= 1000**jump
        step += jump
    return step, divisor


def at_prices(text: str, year: str) -> str:
    return tr("{amount} at {year} prices", amount=text, year=year).strip()


def per_cent_unit(unit: str) -> str:
    """A unit such as `% of GDP`, to follow a figure."""
    return percent_sign() + shown(unit).removeprefix("%")


@worded
def unit_name(unit: str) -> str:
    """A stored unit for display. The scale is translated, and the currency left as it was typed."""
    if unit == "index":
        return tr_as("unit", "index")
    if real := AT_PRICES.fullmatch(unit):
        return at_prices(unit_name(real[1]), real[2])
    step = scale_step(unit)
    is_english = step and SCALES[step] in unit.lower() and current() != ENGLISH
    return heading(step, unit_of(unit).name) if step and is_english else shown(unit)


def in_unit(value: float, unit: str) -> str:
    """`1,250 USD million`: in the scale that it is kept and typed in."""
    step = scale_step(unit)
    if step and current() != ENGLISH:
        return written(number(value), step, unit_of(unit).name, value, decimals_for([value]))
    return f"{number(value)} {unit_name(unit)}"


@worded
def amount(value: float, unit: str = "", signed: bool = False) -> str:
    """`USD 1.25 billion`, from 1250 and `USD million`."""
    if not math.isfinite(value):
        return NONE
    if unit.startswith("%"):
        return number(value, signed=signed) + per_cent_unit(unit)
    if value < 0 or signed:
        return ("−" if value < 0 else "+") + amount(abs(value), unit)
    parsed = unit_of(unit)
    step = scale_step(unit)
    if step is None:
        return f"{number(value)} {unit_name(unit)}"
    step, divisor = readable_scale(step, value)
    value /= divisor
    if step and value >= 1000 and parsed.power is None and step < len(SCALES) - 1:
        value /= 1000
        step += 1
    return written(number(value), step, parsed.name, value, min(decimals_for([value]), 8))
