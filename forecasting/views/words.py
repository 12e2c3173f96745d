"""Numbers as a budget office writes them."""

import math
import re
from collections.abc import Iterable

import pandas as pd

from forecasting.core.series import SCALE_WORD, SCALES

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
    if value is None or value != value:
        return ""
    text = f"{value:.15g}"
    return text + "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text))


def amount(value: float, unit: str = "", signed: bool = False) -> str:
    """`USD 1.25 billion`, from 1250 and `USD million`."""
    if not math.isfinite(value):
        return NONE
    if unit.startswith("%"):
        return number(value, signed=signed) + unit
    if value < 0 or signed:
        return ("−" if value < 0 else "+") + amount(abs(value), unit)
    word = SCALE_WORD.search(unit)
    scale = SCALES.index(word[1].lower()) if word else 0
    name = SCALE_WORD.sub("", unit).strip(" ,()")
    while scale < len(SCALES) - 1 and abs(value) >= (10_000 if scale else 1_000_000):
        jump = 1 if scale else 2
        value, scale = value / 1000**jump, scale + jump
    if scale and abs(value) >= 1000 and not word and scale < len(SCALES) - 1:
        value, scale = value / 1000, scale + 1
    figure = f"{number(value)} {SCALES[scale]}".strip()
    is_currency = len(name) <= 3 and not name.islower()
    return f"{name} {figure}".strip() if is_currency else f"{figure} {name}"


def percent(value: float, decimals: int = 1, signed: bool = False) -> str:
    return number(value, decimals, signed) + "%" if math.isfinite(value) else NONE


def column_decimals(table: pd.DataFrame, decimals: int | None = None) -> dict[str, int]:
    """Amounts share one rounding; percentages (“…, %”), p-values and ratios have their own."""
    fixed = {}
    for column in table.select_dtypes("float").columns:
        name = str(column)
        if name.endswith(", %"):
            fixed[column] = 1
        elif name.endswith((" p", "p-value")) or name in ("U1", "U2"):
            fixed[column] = 3 if name == "p-value" else 2
        elif name == "MSE":
            fixed[column] = decimals_for(table[column])
    amounts = [column for column in table.select_dtypes("float").columns if column not in fixed]
    shared = decimals_for(table[amounts].to_numpy().ravel()) if decimals is None else decimals
    return fixed | dict.fromkeys(amounts, shared)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 5) -> str:
    """`a, b and c`, cut short after `most`."""
    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def without_flags(message: object) -> str:
    """A message without its advice on command-line options."""
    return re.sub(r" \(--[^)]*\)", "", str(message))
