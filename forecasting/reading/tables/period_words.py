"""Periods in any language and script, respelt as the English that `period_labels` reads.

Names of months and quarters come from Babel. The other lists are machine translations.
"""

import re
import unicodedata
from functools import cache, lru_cache

from forecasting.core.periods import MONTH_NAMES
from forecasting.reading.vocabulary import PERCENT, any_of, fold, month_number

# Where two languages give one word different months, as with "listopad", neither is read.
_LANGUAGES = (
    "af am ar ar_DZ ar_IQ ar_MA az be bg bn bs ca cs da de el es et fa fi fil fr gu he hi hr hu hy "
    "id is it ka kk km ky lo lt lv mk mn ms my nb ne nl pl pt ro ru si sk sl so sq sr sr_Latn sv "
    "sw ta te tg th tr uk ur uz uz_Cyrl vi"
)
# Other languages' short names in Latin letters are too like labels, as "bal." and "pro" are.
_ABBREVIATING = ("da", "de", "id", "it", "ms", "nb", "nl", "pl", "ro", "sv", "tr")
_YEAR = (
    "年度|年份|年別|พ[.]ศ[.]|ปี พ[.]ศ[.]|年|년도|연도|년|годы|года|год|гг|г|рік|року|роки|рр|р|година|жыл|ปีงบประมาณ|ปี|السنة|سنة|العام"
    "|عام|سال|वर्ष|সাল|שנת|שנה|έτος|წელი|թ|năm|tahun|yılı|yıl|rok|roku|év|år|vuosi|jaar|anno|anul"
    "|godina|metai|gads|aasta|mwaka|ciclo|vigencia"
)
_MONTH = (
    "月份|月|월|месяц|місяць|เดือน|الشهر|شهر|ماه|माह|μήνας|tháng|bulan|ay|miesiąc|měsíc|hónap|maand"
    "|mese|luna|månad|mwezi"
)
_QUARTER = (
    "四半期|季度|季|분기|квартал|кв|ไตรมาสที่|ไตรมาส|الربع|तिमाही|τρίμηνο|quý|triwulan|kuartal|çeyrek"
    "|kwartał|kwartaal|kvartal|quartal|kw|čtvrtletí|negyedév|trimestrul"
)
_HALF = "half[ -]year|half|semester|semestre|sem|halbjahr|hj|półrocze|полугодие|півріччя|반기|半期|النصف"
_PERIOD = "日期|时间|時間|期间|期間|年月|일자|기간|시점|дата|период|період|วันที่|التاريخ|تاریخ|tanggal|tarih|ngày"
_CHANGE = any_of(
    "changes?|chg|growth|increase|decrease|var|variations?|variacion|variacao|evolution|crecimiento"
    "|croissance|veranderung|vs|versus|yoy|y/y"
)
_ERAS = {  # what is added to an era's year to give the common one
    "令和|reiwa": 2018,
    "平成|heisei": 1988,
    "昭和|showa": 1925,
    "中華民國|民國|民国|minguo|roc": 1911,
    "พ[.] ?ศ[.]?|b[.]e[.]": -543,
}
_ERA_LETTERS = {"r": 2018, "h": 1988, "s": 1925}
MINGUO_YEARS = range(65, 140)  # higher than any year of a Japanese era
THAI = re.compile("[ก-๛]")
_NUMERALS = "一 二 三 四 五 六 七 八 九 十 十一 十二".split()  # noqa: SIM905
_LETTER = r"[^\W\d]"


def _whole(choices: str) -> str:
    return rf"(?<!{_LETTER})(?:{fold(choices)})(?!{_LETTER})\.?"


_YEAR_WORD, _MONTH_WORD, _QUARTER_WORD = map(_whole, (_YEAR, _MONTH, _QUARTER))
_HEADINGS = {
    "year": _YEAR_WORD,
    "month": _MONTH_WORD,
    "quarter": _QUARTER_WORD,
    "half": _whole(_HALF),
    "period": _whole(f"{_PERIOD}|week ending"),
    "week": _whole("week|week no|week number|wk|semaine|semana|woche|неделя|周|週"),
    "day": _whole("day|jour|dia|день|日|일"),
}
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (fold(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]"), r"\1-\2-\3"),
        (fold(r"予算|预算|預算|예산|\bплан\b"), " budget "),
        (fold(r"決算|决算|実績|결산|\bфакт\b"), " actual "),
        (fold("上半年|上半期|上期|상반기"), " h1"),
        (fold("下半年|下半期|下期|하반기"), " h2"),
        (rf"第?([1-4])(?:/4)?[-. ]*(?:{fold('四半期|季度|季|분기')})", r" q\1"),
        (rf"(?<![\w/])([1-4]|iv|i{{1,3}})(?:-?[ийі])?[. ]*{_QUARTER_WORD}", r" \1 quarter "),
        (rf"{_QUARTER_WORD} ?([1-4])(?!\d)", r" q\1 "),
        (rf"{_QUARTER_WORD} ?(iv|i{{1,3}})\b", r" \1 quarter "),
        (rf"\b(?:first|1st|1er|1o|primer|1|i)[. ]*{_whole(_HALF)}", " h1 "),
        (rf"\b(?:second|2nd|2e|2eme|2o|segundo|2|ii)[. ]*{_whole(_HALF)}", " h2 "),
        (rf"{_whole(_HALF)} ?(?:1|i)\b", " h1 "),
        (rf"{_whole(_HALF)} ?(?:2|ii)\b", " h2 "),
        (rf"(?<=\d)[-. ]*{_YEAR_WORD}|{_YEAR_WORD} ?(?=\d{{4}})", " "),
        (r"(?<=\d{4}) ?(?:r\.?$|m\.|ж\.?|م$)", " "),
        (r"^(\d{4})([1-4]q|[12]h)$", r"\1 \2"),
        (r"^(\d{4})-?a1?$(?<=1)", r"\1"),  # SDMX's reporting year
    )
]
_NUMBERED_MONTHS = re.compile(
    rf"(?<!\d)(?:(\d\d?) ?[-~至] ?)?(\d\d?) ?(?:{fold('月份|月末|月|월')})|thang (\d\d?)(?!\d)"
)


def ascii_digits(text: str) -> str:
    """The text with any script's digits as 0 to 9, and without marks of writing direction."""
    if text.isascii():
        return text
    shown = (c for c in text if unicodedata.category(c) != "Cf")
    return "".join(str(unicodedata.decimal(c, c)) for c in shown)


@cache
def _names() -> dict[str, str]:
    """The English for every name of a month or quarter that has just one meaning."""
    from babel.dates import get_month_names, get_quarter_names

    meanings: dict[str, set[str]] = {}
    for language in _LANGUAGES.split():
        for context in ("format", "stand-alone"):
            named = [
                (name, MONTH_NAMES[number - 1].lower())
                for width in ("wide", "abbreviated")
                for number, name in get_month_names(width, context, language).items()
                if width == "wide" or language in _ABBREVIATING or not fold(name).isascii()
            ]
            named += [(n, f"q{q}") for q, n in get_quarter_names("wide", context, language).items()]
            for name, english in named:
                meanings.setdefault(_key(fold(ascii_digits(name))), set()).add(english)
    return {name: each.pop() for name, each in meanings.items() if len(each) == 1 and len(name) > 1}


def _key(name: str) -> str:
    return name.replace("ı", "i").strip(" .,-/")


def _in_english(name: str) -> str | None:
    key = _key(name)
    if month_number(key) or (key.isascii() and len(key) < 3):
        return None
    return _names().get(key)


def _common_era(text: str) -> str:
    if "年" in text:  # the year may be repeated in another era, as in 2019(令和元)年度
        text = re.sub(r"\((?:\d{4}|(?:令和|平成|昭和|民國)(?:\d+|元))(?:年度?)?\)", "", text)
    text = text.replace("元年", "1年")
    for names, offset in _ERAS.items():
        if match := re.search(rf"(?<![a-z])(?:{fold(names)}) ?(\d+)", text):
            return f"{text[: match.start()]} {int(match[1]) + offset}{text[match.end() :]}"
    if match := re.match(r"([rhs])\.?(\d\d?)(?=年)", text):
        return f"{int(match[2]) + _ERA_LETTERS[match[1]]}{text[match.end() :]}"
    if (match := re.match(r"\d{3}(?= ?年)", text)) and int(match[0]) in MINGUO_YEARS:
        return f"{int(match[0]) + 1911}{text[match.end() :]}"
    if THAI.search(text):  # Thai dates shorten 2566 to 66
        text = re.sub(r"(?<!\d)([3-9]\d)$", r"25\1", text)
        return re.sub(r"\d{4}", lambda m: str(int(m[0]) - 543 * (int(m[0]) > 2400)), text)
    return text


def _named_months(match: re.Match[str]) -> str:
    numbers = [int(group) for group in match.groups() if group]
    if not all(1 <= number <= 12 for number in numbers):
        return match[0]
    return f" {'-'.join(MONTH_NAMES[number - 1].lower() for number in numbers)} "


def respelt(text: str) -> str:
    """Folded text with its era, markers and names of months or quarters put into English."""
    if not re.search(_LETTER, text):
        return text
    text = _common_era(text)
    text = re.sub(
        "(十[一二]?|[一二三四五六七八九])(?=月|季|四半期)",
        lambda m: str(_NUMERALS.index(m[0]) + 1),
        text,
    )
    text = _RESPELLINGS[0][0].sub(_RESPELLINGS[0][1], text)
    text = _NUMBERED_MONTHS.sub(_named_months, text)
    for pattern, spelling in _RESPELLINGS[1:]:
        text = pattern.sub(spelling, text)
    name = re.sub(r"\d{4}", "", text)
    if english := _in_english(name):
        return " ".join([english, *re.findall(r"\d{4}", text)])
    if re.search(r"\d", text):
        text = re.sub(r"[^\d\s/,-]{3,}", lambda m: f"{_in_english(m[0]) or m[0]}", text)
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def time_heading(heading: str) -> str:
    """The folded heading; in English if it is only a word for a year, month, quarter or date."""
    folded = fold(heading)
    if len(folded) < 2 and folded.isalpha() and folded not in "年月季周週日":
        return folded
    return next((word for word, own in _HEADINGS.items() if re.fullmatch(own, folded)), folded)


def names_change(folded: str) -> bool:
    """Whether a heading is that of a change or a bare percentage, and not of an amount."""
    percent = PERCENT.search(folded) and not re.search("gdp|pib", folded)
    return bool(percent or _CHANGE.search(folded)) and len(folded.split()) < 7
