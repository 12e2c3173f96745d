"""The words that budget tables use, in English, French, Spanish and Portuguese.

Patterns are matched against `fold`ed text: lower case, without accents.
"""

import re
import unicodedata
from functools import cache, lru_cache

from forecasting.core.series import Side

_MONTH_LANGUAGES = ("en", "fr", "es", "pt", "de", "it", "nl", "id", "sw", "tr", "ro", "ru", "ar")
_MARKS = re.compile(
    r"(?:\s*(?:[*†‡]+|\(\*+\)|[¹²³⁴⁵⁶⁷⁸⁹⁰]+\)?|\(\d\)|\[\w\]|(?:\d|(?<![^\s/])\w)/(?!\w)| /\w$))+$"
)


@lru_cache(maxsize=65536)
def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"[‐-―−]", "-", text).casefold())
    return " ".join(
        "".join(c for c in letters if not unicodedata.combining(c)).replace("_", " ").split()
    )


def unmarked(text: str) -> str:
    """The text without footnote marks at its end."""
    if text[-2:].isdecimal():
        return text
    return text[:-16] + _MARKS.sub("", text[-16:]) or text


@cache
def _months() -> dict[str, int]:
    from babel.dates import get_month_names

    names = {"setiembre": 9}
    for language in reversed(_MONTH_LANGUAGES):
        for context in ("format", "stand-alone"):
            for number, name in get_month_names("wide", context, language).items():
                names[fold(name)] = number
    for language in reversed(_MONTH_LANGUAGES[:5]):
        for number, name in get_month_names("wide", locale=language).items():
            names |= {fold(name)[:cut]: number for cut in (3, 4) if fold(name)[:cut] != "jui"}
        for number, name in get_month_names("abbreviated", locale=language).items():
            names[fold(name).rstrip(".")] = number
    return names


def month_number(word: str) -> int | None:
    return _months().get(word.rstrip("."))


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{words})(?![a-z])")


YEAR = _any(
    "(?:fiscal |financial |calendar |budget )?years?|yr|fy|annees?|anos?|anio"
    "|exercice|exercicio|ejercicio|gestion|jahr"
)
MONTH = _any("months?|mo|mth|mois|mes|monat")
QUARTER = _any("quarters?|qtr|trimestre|trim")
PERIOD = _any("(?:time )?periods?|periode|periodo|dates?|fecha|data|time|datum")
FISCAL = _any("fiscal|financial|fy")

# Headings of columns with a meaning of their own, matched in full.
COLUMNS = {
    "series": _any("series|serie|series name"),
    "value": _any(
        r"(?:obs )?values?(?: \(.*\))?|(?:amounts?|montants?|valeur|valor|monto|importe)(?: \(.*\))?"
    ),
    "side": _any("side"),
    "unit": _any("units?|unite|unidad|unidade|currency|scale|unit of measure"),
    "nature": _any("flow stock rate"),
    "group": _any("group"),
    "counted": _any("counted|in totals"),
    "made": _any(
        "made|date made|made on|vintage|forecast (?:date|year)|as of|published|publication date"
        "|date de publication|fecha de publicacion|data de publicacao"
    ),
    "forecaster": _any("forecaster"),
    "later_measures": _any("later measures"),
    "remark": _any(
        "notes?|comments?|remarks?|sources?|footnotes?|flags?|observations?|fuente|fonte"
        "|release date|next release|last updated?(?: date)?"
    ),
}
CODE = _any(r"codes?|codigo|account|compte|cuenta|conta|rubro|id|no|nr|n|s/n|index|unnamed: \d+")

OUTTURN = _any(
    r"actuals?|outturns?|out-turns?|outcomes?|realised|realized|audited|collected|act\.?|reel"
    "|realise[es]*|realisations?|execute[es]*|execution(?! rate)|ejecutad[oa]|recaudado|realizad[oa]|executad[oa]|arrecadado"
)
OFFICIAL = _any(
    "budget(?:ed|s)?|forecasts?|profile|targets?|projections?|projected|proj|approved|adopted|planned"
    "|proposed|recommended|requested|plf|plan|programmed|previsions?|prevu|lfi|lfr|presupuest(?:o|ado)|programado|proyeccion|meta"
    "|orcamento|orcado|previst[oa]|previsao|dotacao"
)
ESTIMATE = _any(
    "estimates?|estimated|estimations?|est|provisional|prov|preliminary|prelim|prel|unaudited"
    "|provisoire|estime|preliminar|estimad[oa]|estimativa|provisorio"
)
QUALIFIER = _any(
    "original|initial|revised|supplementary|final|data|annual|revise|rectificatif|inicial|vigente"
)
DERIVED = _any(
    r"variance|difference|diff|deviation|gap|ecart|desvio|diferencia|diferenca|execution rate"
)

TOTAL = _any("(?:sub-?|grand )?totals?|totaux|totales|totais|ensemble|sum|suma|soma")
BALANCE = _any(
    "balance|surplus|deficit|solde|saldo|superavit|resultado|financing|financement|financiamiento"
)
PART_OF = re.compile(
    r"\W*(?:of which|o\.?/?w\.?|dont|de los cuales|dos quais|memo(?:randum)?)(?![a-z])"
)
PERCENT = re.compile(
    r"%|(?<![a-z])(?:per ?cent(?:age)?|pour ?cent(?:age)?|porcentaje|por cento|percentual)"
)
YEAR_TO_DATE = _any("cumulative|year.to.date|ytd|cumule[es]*|acumulad[oa]s?")
_REVENUE = _any("revenues?|receipts|recettes?|ingresos?|receitas?")
_SPENDING = _any("expenditures?|spending|outlays|expenses?|depenses?|gastos?|egresos|despesas?")
_DRIVER = _any("gdp|pib|population|cpi|deflator|inflation|drivers?")

_SCALES = {
    "thousand": _any("thousands?|milliers|miles|milhares|'?000s?"),
    "million": _any("millions?|millones|milhoes|mn|mln|mio|m"),
    "billion": _any("billions?|milliards?|bilhoes|bn"),
    "trillion": _any("trillions?|tn"),
}
_CURRENCY = re.compile(
    r"[A-Z]{0,2}[$€£¥₹₦₱₵₩₽]|\b(?:USD|EUR|GBP|F?CFA|LCU|Kshs?|Rs)\b"
    r"|\b[A-Z]{3}(?= (?i:thousand|million|billion|trillion|mn?\b|bn\b))"
    r"|(?i:\b(?:dollars|euros|pounds|pesos|shillings|rupees|francs|reais|naira|rand|taka|dinars)\b)"
)
_FILLER = _any(
    "in|en|em|of|de|d|du|do|the|as|a|current|constant|prices|units?|gdp|pib|total|share|us"
)


def unit_in(text: str) -> str:
    """The unit that a title or heading states, such as `USD million`; else nothing."""
    folded = fold(text)
    if PERCENT.search(folded):
        return "% of GDP" if re.search("gdp|pib", folded) else "%"
    currency = _CURRENCY.search(text)
    scale = next((name for name, words in _SCALES.items() if words.search(folded)), "")
    if not currency and not re.search(
        r"[a-z]{3}|'000", "".join(m[0] for w in _SCALES.values() for m in w.finditer(folded))
    ):
        return ""
    name = currency[0] if currency else ""
    return f"{name.lower() if len(name) > 4 else name} {scale}".strip()


def only_unit(text: str) -> bool:
    """Whether the text says nothing but a unit."""
    rest = fold(_CURRENCY.sub(" ", text))
    for words in (PERCENT, *_SCALES.values(), _FILLER):
        rest = words.sub(" ", rest)
    return bool(unit_in(text)) and not re.search(r"\w", rest)


def side_in(text: str) -> Side | None:
    folded = fold(text)
    revenue, spending = _REVENUE.search(folded), _SPENDING.search(folded)
    if bool(revenue) != bool(spending):
        return "revenue" if revenue else "expenditure"
    return (
        "driver" if _DRIVER.search(folded) and not PERCENT.search(folded) and not revenue else None
    )


def column_meaning(heading: str) -> str | None:
    folded = fold(heading)
    return next((name for name, words in COLUMNS.items() if words.fullmatch(folded)), None)
