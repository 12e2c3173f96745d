"""Numbers and lists as a budget office writes them."""

import math
import re
from collections.abc import Iterable

from forecasting.core.units import SCALES, unit_of

NONE = "–"


def decimals_for(values: Iterable[float]) -> int:
    """Enough decimals to show the largest of the values to three or four digits."""
    largest = max((abs(v) for v in values if math.isfinite(v)), default=0)
    return 0 if largest >= 1000 or largest == 0 else max(1, 2 - math.floor(math.log10(largest)))


def number(value: float, decimals: int | None = None, signed: bool = False) -> str:
    if not math.isfinite(value):
        return NONE
    places = min(decimals_for([value]) if decimals is None else decimals, 8)
    return f"{value:{'+' if signed else ''}z,.{places}f}".replace("-", "−")


def exact(value: float | None) -> str:
    """A figure as it can be typed back in, with no rounding and no doubt about its point."""
    if value is None or math.isnan(value):
        return ""
    text = f"{value:.15g}"
    could_be_thousands = re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)
    return f"{text}0" if could_be_thousands else text


def amount(value: float, unit: str = "", signed: bool = False) -> str:
    """`USD 1.25 billion`, from 1250 and `USD million`."""
    if not math.isfinite(value):
        return NONE
    if unit.startswith("%"):
        return number(value, signed=signed) + unit
    if value < 0 or signed:
        return ("−" if value < 0 else "+") + amount(abs(value), unit)
    parsed = unit_of(unit)
    if (parsed.power or 0) % 3 or (parsed.power or 0) >= 3 * len(SCALES):
        return f"{number(value)} {unit}"  # lakh and crore are kept as they are
    scale = (parsed.power or 0) // 3
    while scale < len(SCALES) - 1 and value >= (10_000 if scale else 1_000_000):
        jump = 1 if scale else 2
        value /= 1000**jump
        scale += jump
    if scale and value >= 1000 and parsed.power is None and scale < len(SCALES) - 1:
        value /= 1000
        scale += 1
    figure = f"{number(value)} {SCALES[scale]}".strip()
    is_symbol = len(parsed.name) <= 3 and not parsed.name.islower()
    return f"{parsed.name} {figure}".strip() if is_symbol else f"{figure} {parsed.name}"


def percent(value: float, decimals: int = 1, signed: bool = False) -> str:
    return number(value, decimals, signed) + "%" if math.isfinite(value) else NONE


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 5) -> str:
    """`a, b and c`, cut short after `most`."""
    from babel.lists import format_list

    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return format_list(names, locale="en_GB")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
