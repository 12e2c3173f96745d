"""The headings and codes of the World Bank, the IMF, the OECD and Eurostat, as folded text."""

import re
from functools import cache

from forecasting.reading import vocabulary as words


def _heading(names: str) -> re.Pattern[str]:
    """The name, or that of its column of codes or labels."""
    return re.compile(rf"(?:weo )?(?:{names})(?:[ .]\(?(?:codes?|id|labels?|name)\)?)?")


COUNTRY = _heading(
    "country|country group|ref area|reference area|location|cou|geo|iso3?|economy|pays|pais"
    r"|geopolitical entity \(reporting\)"
)
# In the order in which they are trusted to name a series.
INDICATORS = tuple(
    map(
        _heading,
        (
            "subject descriptor|indicator",
            "series",
            r"transaction|na item|national accounts indicator.*|classification",
            "revenue category|standard revenue|tax revenue|tax|variable|var",
            "subject",
            "measure",
        ),
    )
)
UNIT = _heading("units?|unit measure|unit of measure")
CURRENCY = _heading("currency")
SCALE = _heading("scale|unit mult|unit multiplier|powercode")
PERIOD = _heading("time period|time|year")
VALUE = re.compile("obs value|value")
STATUS = _heading(r"obs status|obs flag|observation status.*|flags?|flag and footnotes|status")
LAST_OUTTURN = re.compile("estimates start after|latest actual annual data")
ATTRIBUTE = re.compile("attribute")  # the IMF's rows of Value, Status and Note
REMARK = re.compile(r".*\b(?:notes?|comments?|description|source|last update)\b.*")
# Any of these marks a table as a download that needs more than the ordinary reader.
MARKS = re.compile(
    f"obs value|obs flag|obs measure|flag codes|flag and footnotes|attribute|{LAST_OUTTURN.pattern}"
)
ESTAT_ITEMS = {"TR": "Total revenue", "TE": "Total expenditure", "B9": "Net lending"}

_POWERS = {"3": "thousand", "6": "million", "9": "billion", "12": "trillion"}
_SCALES = {
    "thousand": r"thousands?|\bths\b",
    "million": r"millions?|\bmio\b|\bcp m(?:eur|nac)\b",
    "billion": "billions?",
    "trillion": "trillions?",
}
_CURRENCIES = {
    "EUR": r"\beuros?\b|\bm?eur\b",
    "USD": r"\bu\.?s\.? dollars?|\busd\b",
    "LCU": r"(?:national|domestic|local) currency|\b(?:m?nac|xdc|lcu)\b",
}
_OWN_COUNTRY_CODES = {"EL": "GR", "UK": "GB"}  # Eurostat's


def label_in(text: str) -> str:
    """SDMX writes a code with its label as "KEN: Kenya"."""
    return re.sub(r"^[A-Z0-9_.]+: ?(?=\S)", "", text)


def unit_from(measure: str, currency: str, scale: str) -> str:
    """A unit as the reader writes them, from the texts of a row's three columns."""
    folded = words.fold(measure)
    if re.search(r"%|per ?cent|^p[ct]\b", folded):
        return "% of GDP" if re.search(r"gdp|b1gq|gross domestic", folded) else "%"
    said = f"{folded} {words.fold(scale)}"
    size = _POWERS.get(scale) or next((s for s, p in _SCALES.items() if re.search(p, said)), "")
    name = next((c for c, p in _CURRENCIES.items() if re.search(p, folded)), "")
    if name in ("", "LCU") and re.fullmatch("[A-Z]{3}", currency):
        name = currency
    if not name and not any(re.search(p, folded) for p in _SCALES.values()):
        name = measure
    return f"{name} {size}".strip()


def status_in(text: str) -> str:
    """ "projection", "estimate" or nothing, from a flag's letters or its words."""
    folded = words.fold(text)
    letters = folded if len(folded) <= 3 else ""
    if "f" in letters or re.search("forecast|project", folded):
        return "projection"
    if set(letters) & set("ep") or re.search("estimat|provisional|preliminary", folded):
        return "estimate"
    return ""


@cache
def country_name(text: str) -> str:
    """The name for an ISO code; any other text stays as it is."""
    from babel import Locale
    from babel.core import get_global

    if not re.fullmatch("[A-Z]{2,3}", text):
        return label_in(text)
    code = _OWN_COUNTRY_CODES.get(text, text)
    if len(code) == 3:
        code = get_global("territory_aliases").get(code, [code])[0]
    return str(Locale("en").territories.get(code, text))
