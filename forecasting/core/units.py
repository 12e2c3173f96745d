"""What an amount is counted in. Every change of scale goes through `conversion`."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say

UnitKind = Literal["money", "per cent", "index", "count"]

SCALES = ("", "thousand", "million", "billion", "trillion")


class ScaleWords(NamedTuple):
    """Patterns that fit with or without accents. `short` words mean other things in a sentence."""

    power: int
    words: str
    short: str = ""


_MILLIONS = "millions?|mill[oó]n|millones|milh[aã]o|milh[oõ]es"
_BILLIONS = "billions?|milliards?|millardos?|bilh[aã]o|bilh[oõ]es"
_THOUSANDS = "thousands?|milliers?|miles|millar(?:es)?|milhar(?:es)?"
_THOUSANDS_OF = rf"(?:{_THOUSANDS}|mille|mil)\s+(?:(?:of|de)\s+)?"
# Largest first, so that “mil millones” is taken before “millones”.
SCALE_WORDS = {
    "trillion": ScaleWords(
        12,
        rf"{_THOUSANDS_OF}(?:{_BILLIONS})|millones\s+de\s+millones|trillions?|tn"
        "|bill[oó]n|billones|bili[aã]o|bili[oõ]es|trilh[aã]o|trilh[oõ]es",
        "trn",
    ),
    "billion": ScaleWords(9, f"{_THOUSANDS_OF}(?:{_MILLIONS})|{_BILLIONS}|bn", "b|bln|mr?ds?"),
    "crore": ScaleWords(7, "crores?"),
    "million": ScaleWords(6, f"{_MILLIONS}|mn|mln|mio|m"),
    "lakh": ScaleWords(5, "lakhs?"),
    "thousand": ScaleWords(3, f"{_THOUSANDS}|'?000s?", "k|ths?|mil"),
}
_SCALE_WORDS = [
    (re.compile(rf"(?<!\w)'?({words}|{short or words})(?!\w)", re.I), power)
    for power, words, short in SCALE_WORDS.values()
]
_COUNT = re.compile(r"\b(persons?|people|heads?|inhabitants|pupils|staff|number|jobs)\b", re.I)
_INDEX = re.compile(r"\bindex\b|=\s*100\b", re.I)
_ANY_CURRENCY = re.compile(r"(current )?(lcu|(local|national|domestic) currency( units?)?)", re.I)
_FILLER = re.compile(r"^((in|of|de|en|em)\s+|d['’])+", re.I)
# Locales whose symbols budget offices write, such as Ksh and R$.
_SYMBOL_LOCALES = (
    "en", "en_KE", "en_UG", "en_TZ", "en_NG", "en_GH", "en_ZA", "en_PH", "en_IN", "en_PK",
    "fr", "fr_CM", "es", "es_MX", "es_AR", "es_UY", "es_PE", "pt_BR", "kk_KZ",
)  # fmt: skip


@cache
def _currencies() -> dict[str, set[str]]:
    """The ISO codes that each code, symbol or English name can stand for."""
    from babel import Locale

    codes = defaultdict(set)
    for code, name in Locale("en").currencies.items():
        for word in (code, name, name.split()[-1]):
            codes[word.casefold()].add(code)
    for locale in _SYMBOL_LOCALES:
        for code, symbol in Locale.parse(locale).currency_symbols.items():
            codes[symbol.casefold()].add(code)
    codes["$"] |= codes["dollar"] | codes["peso"]
    return dict(codes)


def is_currency_code(word: str) -> bool:
    return word in _currencies().get(word.casefold(), ())


def _codes(currency: str) -> set[str]:
    word = currency.casefold()
    return _currencies().get(word) or _currencies().get(word.removesuffix("s"), {word})


@dataclass(frozen=True)
class Unit:
    """`name` is the text without its scale, and `power` the scale's power of ten, if it has one."""

    kind: UnitKind
    name: str
    power: int | None

    @property
    def scale(self) -> float:
        return 10.0 ** (self.power or 0)

    @property
    def currency(self) -> str:
        """Blank where the unit does not say which."""
        if self.kind != "money" or _ANY_CURRENCY.fullmatch(self.name):
            return ""
        return self.name

    def compares_with(self, other: "Unit") -> bool:
        if self.kind != other.kind:
            return False
        if self.kind == "per cent":
            return self.name == other.name
        if not (self.currency and other.currency) or self.currency == other.currency:
            return True
        return bool(_codes(self.currency) & _codes(other.currency))


@lru_cache(maxsize=1024)
def unit_of(text: str) -> Unit:
    """The unit that a text such as “USD million” or “% of GDP” stands for."""
    if text.startswith("%"):
        return Unit("per cent", text, None)
    if _INDEX.search(text):
        return Unit("index", text, None)
    name, power = text, None
    for word, word_power in _SCALE_WORDS:
        if word.search(name):
            name = word.sub("", name, count=1)
            power = (power or 0) + word_power
    name = _FILLER.sub("", " ".join(name.split()).strip(" ,()."))
    return Unit("count" if _COUNT.search(name) else "money", name, power)


def comparable(one: str, other: str) -> bool:
    """A blank unit is taken to be the other one."""
    return not (one and other) or unit_of(one).compares_with(unit_of(other))


def scale_ratio(source: str, target: str) -> float:
    """The ratio of two stated scales, whatever is counted. A blank, an index or a rate has none."""
    one, other = unit_of(source), unit_of(target)
    if not (source and target) or {one.kind, other.kind} & {"index", "per cent"}:
        return 1.0
    return one.scale / other.scale


def conversion(source: str, target: str) -> float:
    """What an amount in `source` is multiplied by to be in `target`."""
    if source == target or not (source and target):
        return 1.0
    if not comparable(source, target):
        raise FiscastError(
            say(
                "Amounts in “{source}” cannot be turned into “{target}”.",
                source=source,
                target=target,
            )
        )
    return unit_of(source).scale / unit_of(target).scale
