"""What one cell says about time. A doubtful cell has several readings; its column picks one."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Cell, text_of
from forecasting.reading.tables import numerals
from forecasting.reading.tables.period_words import ascii_digits, respelt

_YEARS = range(1600, 2200)
_SERIALS = range(18264, 73051)  # 1950 to 2099, as Excel counts days
_PLAIN_AMOUNT = re.compile(r"-[\d.,]+|\d{1,3}(?:[.,]\d{1,3})?|\d{6,}[.,]\d*[1-9]\d*|\d{7}|\d{9,}")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_LETTERS = {
    "e": "estimate",
    "p": "provisional",
    "f": "forecast",
    "b": "budget",
    "a": "actual",
    "r": "",
}
_QUARTER = re.compile(
    r"(?<![a-z])(?:(?:quarter|qtr|trimestre|trim|q|t)\.? ?([1-4])(?!\d)"
    r"|(?<!\d)([1-4]|iv|i{1,3})\.?(?:st|nd|rd|th|er|eme|e|o|°)?\.? ?(?:quarter|qtr|trimestre|trim|q|t)(?![a-z])"
    r"|(iv|i{1,3})(?![a-z]))"
)
_HALF = re.compile(r"(?<![a-z])(?:[hs]([12])(?!\d)|(?<!\d)([12])[hs](?![a-z]))")
_ENDED = re.compile(
    r"(?:for )?(?:the )?(?:(?:fiscal |financial )?year|fy|(\d\d?) months?) (?:ended|ending|end|to) (.+)"
)
_FISCAL_WORD = re.compile(
    r"^(?:fiscal year|financial year|f\.?y\.?|(cy|year|exercice|ano))[ -]?|[ ]?fy$"
)


class PeriodLabel(NamedTuple):
    """A period, or part of one. `part` is the month or quarter, from 1.

    A `fiscal` year is the calendar year in which it ends; a `split` one was written as two.
    `words` is what else the cell said, such as "budget" or "provisional".
    """

    year: int | None
    per_year: int = 1
    part: int = 1
    day: int = 0
    fiscal: bool = False
    split: bool = False
    words: str = ""
    ordinal: bool = False  # `part` counts from the start of the fiscal year
    months: int = 0  # the length of a span such as "Apr 2018 to Mar 2019"
    closes: int = 0  # the last month of such a span
    opening: bool = False  # a fiscal year is named after the year in which it begins, as 年度 is
    piece: int = 0  # which day (an ordinal date) or half (1 or 2) of the period the figure covers

    @property
    def period(self) -> int:
        return (self.year or 0) * self.per_year + self.part - 1


Readings = dict[str, PeriodLabel]  # by convention; "" is the only reading of an unambiguous cell


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (2000 if year < 55 else 1900)


def _month(year: str, month: str | int, day: str | int = 0) -> PeriodLabel | None:
    try:
        date(_full_year(year), int(month), int(day) or 1)
    except ValueError:
        return None
    return (
        PeriodLabel(_full_year(year), 12, int(month), int(day))
        if _full_year(year) in _YEARS
        else None
    )


def _year(text: str, short: bool) -> PeriodLabel | None:
    """`2024`, `2023/24` or `FY24`; with `short`, `24` too."""
    word = _FISCAL_WORD.search(text)
    text = _FISCAL_WORD.sub("", text).strip(" '")
    fiscal = bool(word and not word[1])
    if match := re.fullmatch(r"(\d{4}|\d\d) ?(?:[-/]|to) ?(\d{4}|\d\d?)", text):
        ending = _full_year(match[1]) + 1
        follows = ending % 10 ** len(match[2]) == int(match[2]) and ending in _YEARS
        return PeriodLabel(ending, fiscal=True, split=True) if follows else None
    if re.fullmatch(r"\d{4}(\.0+)?", text) or (re.fullmatch(r"\d\d", text) and (short or fiscal)):
        year = _full_year(text.partition(".")[0])
        return PeriodLabel(year, fiscal=fiscal) if year in _YEARS else None
    return None


def _with_part(rest: str, per_year: int, part: int) -> PeriodLabel | None:
    rest = re.sub(r"\b(?:de|del|of|fin|end)\b", " ", rest).strip(" -/.,:'()")
    if not rest:
        return PeriodLabel(None, per_year, part)
    year = _year(rest, short=True)
    return year._replace(per_year=per_year, part=part) if year else None


def serial_date(text: str) -> date | None:
    """The day that a spreadsheet's count of days stands for."""
    if re.fullmatch(r"\d{5}(\.\d+)?", text) and int(text[:5]) in _SERIALS:
        return date(1899, 12, 30) + timedelta(int(text[:5]))
    return None


def _numeric(text: str) -> dict[str, PeriodLabel | None]:
    if match := re.fullmatch(r"(\d{4})([-/. ])(\d\d?)\2(\d\d?)|(\d{4})()(\d\d)(\d\d)", text):
        year, _, month, day = (group for group in match.groups() if group is not None)
        return {"": _month(year, month, day)}
    if match := re.fullmatch(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4}|\d\d)", text):
        one, two, year = match.groups()
        return {"day-first": _month(year, two, one), "month-first": _month(year, one, two)}
    if match := re.fullmatch(r"(\d{4}) ?(?:[-/.: ] ?m?|m) ?(\d\d?)|(\d{4})(\d\d)", text):
        year, month = (group for group in match.groups() if group)
        split = f"{year}/{month}" if match[3] else text
        return {"month": _month(year, month), "fiscal": _year(split, short=False)}
    if match := re.fullmatch(r"[m0]??(\d\d?)[-/. ](\d{4})|(\d\d?)[-/](\d\d)", text):
        month, year = (group for group in match.groups() if group)
        return {"month": _month(year, month), "fiscal": _year(text, short=False)}
    if day := serial_date(text):
        edge = day.day in (1, 15) or (day + timedelta(1)).day == 1  # else it is likelier an amount
        return {"serial": PeriodLabel(day.year, 12, day.month, day.day) if edge else None}
    return {"": _year(text, short=False)}


def _span(last: PeriodLabel, months: int) -> PeriodLabel | None:
    """A run of months stands for its last one, unless it is a split year."""
    if months == 12 and last.part != 12:
        year = PeriodLabel(last.year, fiscal=True, split=True, months=12, closes=last.part)
        return year if last.year else None
    said = "" if months in (3, 12) else "cumulative"
    return last._replace(day=0, words=said, months=months, closes=last.part) if months > 0 else None


def _between(
    text: str, first: tuple[re.Match[str], int], second: tuple[re.Match[str], int]
) -> PeriodLabel | None:
    """`Jan-Mar 2024`, `2024 Jan-Mar` or `1 July 2021 to 31 December 2022`."""
    before, after = text[: first[0].start()], text[second[0].end() :].rstrip(")")
    last = _with_part(re.sub(r"^ \d\d?, ", "", after) or before, 12, second[1])
    if last is None:
        return None
    months = (second[1] - first[1]) % 12 + 1
    opened = re.search(r"\d{4}", text[first[0].end() : second[0].start()])
    if opened and last.year:
        months = (last.year - int(opened[0])) * 12 + second[1] - first[1] + 1
    elif not after and last.year and not last.fiscal and second[1] < first[1]:
        last = last._replace(year=last.year + 1)
    return _span(last, months)


def _week(year: str, week: str) -> PeriodLabel | None:
    """A numbered week, dated by its Thursday as in ISO 8601."""
    try:
        day = date.fromisocalendar(int(year), int(week), 4)
    except ValueError:
        return None
    return _month(str(day.year), day.month, day.day)


def _worded(text: str) -> PeriodLabel | None:
    if match := re.fullmatch(r"(\d{4})[- ]?(?:w|week )(\d\d?)", text):
        return _week(match[1], match[2])
    if match := re.fullmatch(r"(?:w|week )(\d\d?)[-/, ]+(\d{4})", text):
        return _week(match[2], match[1])
    if match := _ENDED.fullmatch(text):
        last = _worded(match[2]) or next(filter(None, _numeric(match[2]).values()), None)
        return _span(last, int(match[1] or 12)) if last and last.per_year == 12 else None
    if match := re.fullmatch(r"(.+?) ?\((\d\d?) months?\)", text):
        year = _year(match[1], short=False)
        return year._replace(months=int(match[2])) if year else None
    # Alone, S1 is likelier a sector's code than a semester.
    if (match := _HALF.search(text)) and text not in ("s1", "s2"):
        rest = text[: match.start()] + " " + text[match.end() :]
        return _with_part(rest, 2, int(match[1] or match[2]))
    if match := _QUARTER.search(text):
        number = next(group for group in match.groups() if group)
        rest = text[: match.start()] + " " + text[match.end() :]
        return _with_part(rest, 4, _ROMAN.get(number) or int(number))
    if match := re.fullmatch(r"m(0?[1-9]|1[0-2])", text):
        return PeriodLabel(None, 12, int(match[1]))
    named = [(m, n) for m in re.finditer(r"[^\W\d]{3,}", text) if (n := words.month_number(m[0]))]
    if len(named) == 2:
        return _between(text, *named)
    if len(named) != 1:
        return None
    match, month = named[0]
    rest = text[: match.start()] + " " + text[match.end() :]
    dated = re.fullmatch(r"\W*(\d\d?)(?:st|nd|rd|th|er)?(?:\W|de)+(\d{4}|\d\d)\W*", rest)
    if (dated and match.start() > 0) or (dated and not _year(rest.strip(), short=True)):
        return _month(dated[2], month, dated[1])
    if dated := re.fullmatch(r"(\d{4})\W{2,}(\d\d?)", rest):
        return _month(dated[1], month, dated[2])
    return _with_part(rest, 12, month)


def _qualifiers(text: str) -> tuple[str, str]:
    """Split off what is said beside the period: `2024 (prov.)`, `2025f`, `Budget 2025`."""
    said = []
    text = words.estimates_spelt_out(text)
    text = re.sub(r" ?\[yr\d{4}\]", "", text)
    text = re.sub(
        r"^(ca|bp) (?=\d)", lambda match: "actual " if match[1] == "ca" else "budget ", text
    )
    for pattern in (words.OUTTURN, words.OFFICIAL, words.ESTIMATE, words.QUALIFIER):
        said += pattern.findall(text)
        text = pattern.sub(" ", text)
    if letter := re.search(r"(?:(?<=\d)|[ (/\[])([epfbar])[.)/\]]?$", text):
        said = [*said, _LETTERS[letter[1]]]
        text = text[: letter.start()]
    text = re.sub(r"[(\[][ .]*[)\]]", " ", text) if said else text
    return " ".join(text.split()).strip(" .,:-/" if said else " .:"), " ".join(said).strip()


@lru_cache(maxsize=65536, typed=True)
def readings(cell: Cell) -> Readings:
    if isinstance(cell, date):
        label = PeriodLabel(cell.year, 12, cell.month, cell.day)
        # Excel turns a typed fiscal year such as 2010-11 into 1 November 2010.
        if cell.day == 1 and (cell.year + 1) % 100 == cell.month:
            return {"month": label, "fiscal": PeriodLabel(cell.year + 1, fiscal=True, split=True)}
        return {"": label} if cell.year in _YEARS else {}
    if numerals.is_dated_month(cell):
        cell = numerals.as_months(cell)
    raw = (
        f"{cell:.2f}"
        if isinstance(cell, float) and cell % 1 and round(cell, 2) == cell
        else ascii_digits(text_of(cell))
    )
    if not raw or len(raw) > 48 or _PLAIN_AMOUNT.fullmatch(raw):
        return {}
    bare = raw if re.search(r"\d\d/$", raw) and " " not in raw else words.unmarked(raw)
    text = re.sub(r"[t ]\d\d?:\d\d[\d:.]*( ?[ap]m| ?z| ?utc| ?[-+][\d:]+)?$", "", words.fold(bare))
    text, said = _qualifiers(respelt(text.lstrip("'=").strip('"')))
    if not said and re.search(r"\bp/|/p\b", raw):
        said = "provisional"
    elif not said and "*" in raw:
        said = "*"
    labels = {key: label for key, label in _numeric(text).items() if label}
    if not labels and (label_in_words := _worded(text)):
        labels = {"": label_in_words}
    return {
        key: label._replace(words=said or label.words, opening="年度" in raw)
        for key, label in labels.items()
    }


def year_in(text: str) -> PeriodLabel | None:
    """The year that a title or a sheet's name mentions, if it mentions just one."""
    pattern = r"(?:fiscal year |fy ?)?(?<![\d.])\d{4}(?: ?[-/ ] ?\d{2,4})?(?!\d|\.\d)|fy ?\d\d(?:[-/]\d\d)?"
    folded = words.fold(ascii_digits(text))
    mentions = re.findall(pattern, re.sub(r"\(.*?\)", "", folded)) or re.findall(pattern, folded)
    years = {_year(re.sub(r"(?<=\d) (?=\d)", "-", mention), short=False) for mention in mentions}
    return years.pop() if len(years) == 1 else None
