"""Numbers, dates and lists as a budget office writes them in the reader's language."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime
from functools import cache
from typing import Literal

from forecasting.core.language import Language, current
from forecasting.core.worded import Worded, worded

NONE = "–"
REMAINDER = ": remainder"


def _own_name(text: str) -> str:
    return text


# Names and reasons that Fiscast gives. Projects store them in English, and only their display is translated.
_OWN_NAMES = {
    _own_name("Total revenue"),
    _own_name("Total expenditure"),
    _own_name("Total financing"),
    _own_name("Balance"),
    _own_name("Baseline"),
    _own_name("% of GDP"),
    _own_name("% a year"),
    _own_name("persons"),
    _own_name("The economic outlook"),
    _own_name("The economic outlook: real growth with inflation"),
    _own_name("Simulated reform"),
    _own_name("The baseline"),
    _own_name("The shock"),
    _own_name("Higher inflation"),
    _own_name("A depreciation"),
}


def shown(value: object) -> str:
    """A phrase, an error or a name as the reader sees it. What a user typed is left as it is."""
    if isinstance(value, Worded):
        return str(value)
    text = str(value)
    if text in _OWN_NAMES and text not in current().as_typed:
        return current().catalogue.gettext(text)
    if text.endswith(REMAINDER):
        form = current().catalogue.gettext("{total}: remainder")
        return form.replace("{total}", shown(text.removesuffix(REMAINDER)))
    return text


def decimals_for(values: Iterable[float]) -> int:
    """Enough decimals to show the largest of the values to three or four digits."""
    largest = max((abs(v) for v in values if math.isfinite(v)), default=0)
    return 0 if largest >= 1000 or largest == 0 else max(1, 2 - math.floor(math.log10(largest)))


@cache
def _marks(language: Language) -> dict[int, str]:
    return dict(zip(map(ord, ".,-"), (*language.marks, "−"), strict=True))


@worded
def number(value: float, decimals: int | None = None, signed: bool = False) -> str:
    if not math.isfinite(value):
        return NONE
    places = min(decimals_for([value]) if decimals is None else decimals, 8)
    return f"{value:{'+' if signed else ''}z,.{places}f}".translate(_marks(current()))


@worded
def short_number(value: float) -> str:
    """With no more decimals than it has, for a rate or a setting that somebody stated."""
    return f"{value:g}".translate(_marks(current()))


def exact(value: float | None) -> str:
    """A figure as it can be typed back in: unrounded, and with an unambiguous decimal mark."""
    if value is None or math.isnan(value):
        return ""
    text = f"{value:.15g}"
    could_be_thousands = re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)
    return (f"{text}0" if could_be_thousands else text).replace(".", current().marks[0])


def percent_sign() -> str:
    """The per cent sign, with the space before it that French and Spanish have."""
    return (
        current()
        .catalogue.pgettext("the sign after a figure", "{figure}%")
        .removeprefix("{figure}")
    )


@worded
def percent(value: float, decimals: int = 1, signed: bool = False) -> str:
    return number(value, decimals, signed) + percent_sign() if math.isfinite(value) else NONE


@worded
def day(when: date) -> str:
    """`5 March 2026`."""
    from babel.dates import format_date

    return format_date(when, "long", locale=current().locale)


@worded
def moment(when: datetime) -> str:
    """`5 Mar 2026, 14:07`."""
    from babel.dates import format_skeleton

    on = format_skeleton("yMMMd", when.date(), locale=current().locale)
    return f"{on}, {when:%H:%M}"


def listed(items: Iterable[object], most: int = 5) -> str:
    """`a, b and c`, cut short after `most`."""
    names = tuple(items)
    return _listed(names[:most], max(len(names) - most, 0), "standard")


def alternatives(items: Iterable[object]) -> str:
    """`a, b or c`."""
    return _listed(tuple(items), 0, "or")


@worded
def _listed(items: tuple[object, ...], more: int, style: Literal["standard", "or"]) -> str:
    from babel.lists import format_list

    language = current()
    names = list(map(shown, items))
    if more:
        rest = language.catalogue.ngettext("{count} more", "{count} more", more)
        names.append(rest.replace("{count}", number(more, 0)))
    return format_list(names, style, language.locale)


def in_series(parts: Iterable[object]) -> str:
    """`a; b; c`, with the space that French has before each semicolon."""
    return joined(parts, current().catalogue.pgettext("between items", "; "))


def joined(parts: Iterable[object], between: str = " ") -> str:
    """Whole sentences one after another, or items with a separator. Blanks are left out."""
    return _joined(tuple(part for part in parts if part), between)


@worded
def _joined(parts: tuple[object, ...], between: str) -> str:
    return between.join(map(shown, parts))


@worded
def shortened(text: str, most: int) -> str:
    text = shown(text)
    return text if len(text) <= most else text[: most - 1] + "…"


@worded
def capital(text: str) -> str:
    text = shown(text)
    return text[:1].upper() + text[1:]
