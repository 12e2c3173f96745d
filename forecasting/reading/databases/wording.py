"""The headings and codes of the World Bank, the IMF, the OECD and Eurostat, as folded text."""

import re
from functools import cache

from forecasting.reading import vocabulary as words


def _heading(names: str) -> re.Pattern[str]:
    """The name, or that of its column of codes or labels."""
    return re.compile(rf"(?:weo )?(?:{names})(?:[ .]\(?(?:codes?|id|labels?|name)\)?)?")


YEAR = re.compile(r"(?:1[6-9]|2[01])\d\d(?!\d)")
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
            "subject|concept",
            "measure",
        ),
    )
)
SECTOR = _heading(
    "(?:ref |institutional |reference )?sector|secteur|gov|government|level of government"
)
UNIT = _heading("units?|unit measure|unit of measure")
CURRENCY = _heading("currency")
TRANSFORMATION = _heading("type of transformation|transformation")  # the IMF's, for want of a unit
MULTIPLIER = _heading("unit mult|unit multiplier|powercode")
SCALE = _heading("scale")
SERVICE = re.compile("dataflow|structure id")  # as an SDMX web service heads its answer
IMF_FORMS = re.compile(f"dataset|series code|obs measure|{SERVICE.pattern}")
PERIOD = _heading("time period|time|year")
VALUE = re.compile("obs value|value")
STATUS = _heading(r"obs status|obs flag|observation status.*|flags?|flag and footnotes|status")
LAST_OUTTURN = re.compile("estimates start after|latest actual annual data|lastactualdate")
EDITION = re.compile("publication date|country update date")
ATTRIBUTE = re.compile("attribute|obs measure")  # the IMF's rows of Value, Status and Note
REMARK = re.compile(r".*\b(?:notes?|comments?|description|source|last update)\b.*")
# Any of these marks a table as a download that needs more than the ordinary reader.
MARKS = re.compile(
    f"obs value|obs flag|obs measure|flag codes|flag and footnotes|attribute|{LAST_OUTTURN.pattern}"
    f"|{SERVICE.pattern}"
)
ESTAT_ITEMS = {"TR": "Total revenue", "TE": "Total expenditure", "B9": "Net lending"}

_OWN_COUNTRY_CODES = {"EL": "GR", "UK": "GB"}  # Eurostat's


def label_in(text: str) -> str:
    """SDMX writes a code with its label as "KEN: Kenya"."""
    return re.sub(r"^[A-Z0-9_.]+: ?(?=\S)", "", text)


def code_in(text: str) -> str:
    """The indicator's code in "G11: Taxes", "KEN.S13.G11_T.XDC.A" or "W0|S1|G11"; else nothing."""
    code = text.partition(":")[0].rpartition("|")[2]
    if key := re.fullmatch(r"[A-Z]{3}\.(?:S1\w*\.)?(\w+)(?:\.\w+)*\.[AQM]", code):
        code = key[1]
    return re.sub(r"(?<=\d)_T$", "", code) if re.fullmatch(r"[A-Z\d][A-Z\d_.]*", code) else ""


def status_in(text: str) -> str:
    """ "projection", "estimate" or nothing, from a flag's letters or its words."""
    folded = words.fold(text)
    code = folded.partition(":")[0]
    letters = code if len(code) <= 3 else ""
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
