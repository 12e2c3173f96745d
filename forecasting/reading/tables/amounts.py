"""One written amount. Which of two possible readings is meant is settled in `number_style`."""

import re
import unicodedata
from typing import NamedTuple

from forecasting.reading.grids.grid import Cell
from forecasting.reading.vocabulary import fold, unmarked

LARGEST = 1e30  # beyond any budget; a larger number is a code or a slip
_GROUPING = str.maketrans("", "", ".,' ")
_POWERS = {"k": "e3", "m": "e6", "mn": "e6", "bn": "e9"}
_MISSING = re.compile(
    r"[-. ]*|:|\?|x+|\*+|#?n\.? ?/?[ads]\.?|n/[cr]|nan|nat|null|none|nil|missing|s/[di]|<na>|\\n|\[[a-z]\]"
    r"|not available|\(na\)|[a-z]{0,3}[$€£] ?-"
)
_CURRENCY = (
    r"(?:[A-Z]{0,3}[$€£¥₹₦₱₵₩₽₺₪฿]|(?!FY)[A-Z]{3,4}(?<!JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
    r"|(?i:rs|kshs?|shs?|tk|kr|rp|fr)\.?|R(?= ))"
)
_AMOUNT = re.compile(
    rf"(?P<before>[-+( ]*(?:{_CURRENCY})?[-+( ]*)(?P<digits>[.,]?\d[\d.,' ]*?)(?P<power>[eE][-+]?\d{{1,3}})?"
    rf"(?P<after> ?(?:%|{_CURRENCY})?[-) ]*(?:%|{_CURRENCY})?)(?: ?\(?[epr]\)?| [bdepsu]{{1,3}})?"
)
_STYLES = {
    decimal: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+"
        rf"|[1-9]\d?(?:[{group} ]\d\d)+[{group} ]\d{{3}})"  # lakh and crore
        rf"(?:[{decimal}](\d*))?"
    )
    for decimal, group in (".,", ",.")
}


class Written(NamedTuple):
    """The value if the decimal mark is a point, and if it is a comma; None where impossible."""

    point: float | None
    comma: float | None
    percent: bool = False


def is_missing(cell: Cell) -> bool:
    return type(cell) is str and len(cell) < 40 and bool(_MISSING.fullmatch(fold(cell)))


def _value(digits: str, decimal: str, power: str, sign: int) -> float | None:
    match = _STYLES[decimal].fullmatch(digits)
    if not match:
        return None
    whole = match[1].translate(_GROUPING)
    value = sign * float(f"{whole or 0}.{match[2] or 0}{power}") + 0.0
    return value if abs(value) < LARGEST else None


def _tidied(text: str) -> str:
    text = unicodedata.normalize("NFKC", unmarked(text.strip())).replace("’", "'")
    text = re.sub(r"[‐-―−]", "-", re.sub(r"[\u200b-\u200f\ufeff]", "", text))
    text = re.sub(r"^[△▲](?=[ \d,.]+$)", "-", text)  # the minus of Japanese and Korean accounts
    text = re.sub(r"(?i)(?<=\d) ?(k|mn?|bn)$", lambda match: _POWERS[match[1].lower()], text)
    return text.lstrip("'=").strip('"')


def written(text: str) -> Written | None:
    if len(text) > 60:
        return None
    text = re.sub(r"(?<=\d)[.,][-–—]{1,2}$", "", text)  # 1'300.– is a round sum
    match = _AMOUNT.fullmatch(text) or _AMOUNT.fullmatch(_tidied(text))
    if not match:
        return None
    around = match["before"] + match["after"]
    if around.count("(") != around.count(")") or around.count("-") > 1:
        return None
    sign = -1 if "-" in around or "(" in around else 1
    digits = match["digits"].strip()
    point, comma = (_value(digits, mark, match["power"] or "", sign) for mark in ".,")
    return None if point is None and comma is None else Written(point, comma, "%" in around)


def is_amount(cell: Cell) -> bool:
    if isinstance(cell, str):
        return cell.replace(".", "", 1).isdecimal() or written(cell) is not None
    return isinstance(cell, float)


def rough_amount(cell: Cell) -> float | None:
    """For comparing cells before the decimal mark is known: three last digits are thousands."""
    if isinstance(cell, float):
        return cell
    text = re.sub(r"[\s%]|[.,](?=\d{3}(?!\d))", "", str(cell)).replace(",", ".")
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else None
