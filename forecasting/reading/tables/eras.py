"""Years of other eras that only their neighbours or their heading tell from plain numbers."""

import re
from dataclasses import replace
from itertools import pairwise

from forecasting.core.phrases import say, template
from forecasting.reading.grids.grid import Grid, text_of
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.tables.period_words import MINGUO_YEARS, THAI, time_heading
from forecasting.reading.tables.year_ends import Span
from forecasting.reading.vocabulary import fold

_SEARCHED = 80  # rows and columns in which the years are looked for
_SHORTEST_RUN = 3  # of years; a shorter one may be a year and its amount
_BUDDHIST_YEARS = range(2480, 2620)
_JAPANESE = re.compile(r"(令和|平成|昭和|[rhs])? ?(\d\d?|元)(年度?)?")
_ETHIOPIAN = r"(?:(?<![a-z.])(?:e\.?f\.?y|e\. ?c(?!\W*(?:\$|dollar)))(?![a-z])\.?|ዓ[./]? ?ም\.?)"
_ETHIOPIAN_YEAR = re.compile(  # perhaps with the common years in brackets
    rf"(?i)(?:{_ETHIOPIAN} ?(\d{{4}})(?![-–/\d])|(?<![-–/\d])(\d{{4}}) ?\(?{_ETHIOPIAN}\)?)"
    r"(?: ?\(\d{4}[-–/]\d{2,4}\))?"
)
_ETHIOPIAN_HEADING = re.compile(
    rf"(?i)(?:(?:fiscal |budget )?year\W*(?:in )?)?"
    rf"(?:{_ETHIOPIAN}|(?<=\()ec|ethiopian (?:calendar|(?:fiscal )?years?))\)?"
)
_ETHIOPIAN_MENTION = re.compile(rf"(?i){_ETHIOPIAN}|ethiopian (?:calendar|fiscal|budget|year)")
_ETHIOPIAN_LAG = 8  # the fiscal year 2010 ended on 7 July 2018
_BUDDHIST_NOTE = template("Buddhist years were converted: {written_year} is {year}.")
_MINGUO_NOTE = template("Minguo years were converted: {written_year} is {year}.")

Texts = list[str]  # the texts of a row or a column


def _headed(line: Texts) -> bool:
    return any(time_heading(text) == "year" for text in line[:12])


def _shifted(line: Texts, years: range, shift: int, by_run: bool) -> dict[int, str]:
    """The line's numbers as common years, if all of them are years of the era."""
    found = {at: m for at, text in enumerate(line) if (m := re.fullmatch(r"(\d+)(年度?)?", text))}
    numbers = sorted({int(match[1][:9]) for match in found.values()})
    steps = {after - before for before, after in pairwise(numbers)}
    marked = all(match[2] for match in found.values()) and any(n >= 100 for n in numbers)
    if all(n in years for n in numbers) and (_headed(line) or marked or (by_run and steps == {1})):
        return {at: f"{int(match[1]) + shift}{match[2] or ''}" for at, match in found.items()}
    return {}


def _japanese(line: Texts) -> dict[int, str]:
    """Years such as H30 under a heading for years, and those that leave their era unsaid."""
    years = {}
    era, marker, last = "", "年度" if "年度" in line else "年", 0
    for at, text in enumerate(line):
        if not (match := _JAPANESE.fullmatch(fold(text))):
            continue
        number = int(match[2].replace("元", "1"))
        if match[1] and (match[3] or _headed(line)):
            era, marker = match[1], match[3] or marker
        elif not era or number != last + 1:
            continue
        years[at] = f"{era}{number}{marker}"
        last = number
    return years if _headed(line) or len(years) >= _SHORTEST_RUN else {}


def _ethiopian_span(year: str) -> str:
    ending = int(year) + _ETHIOPIAN_LAG
    return f"Jul {ending - 1} to Jun {ending}"


def _span_in_words(cell: str) -> str:
    """The cell stays in English, to be read as a period."""
    ending = int(re.findall(r"Jun (\d{4})", cell)[0])
    return Span(last=ending * 12 + 5, months=12).in_words()


def _ethiopian(line: Texts) -> dict[int, str]:
    """Years marked as Ethiopian, and bare ones that follow a heading which calls them so."""
    years = {}
    for at, text in enumerate(line):
        spelt = _ETHIOPIAN_YEAR.sub(lambda match: _ethiopian_span(match[1] or match[2]), text)
        if spelt != text and readings(spelt):
            years[at] = spelt
    marks = [*years, *(at for at, text in enumerate(line) if _ETHIOPIAN_HEADING.fullmatch(text))]
    numbers = {at: text for at, text in enumerate(line) if is_amount(text)}
    distinct = sorted({int(t) for t in numbers.values() if re.fullmatch(r"(19|20)\d\d", t)})
    all_years = len(distinct) == len(set(numbers.values()))
    if marks and all_years and all(after - before == 1 for before, after in pairwise(distinct)):
        years |= {at: _ethiopian_span(text) for at, text in numbers.items()}
    return years


def _from_ethiopian(grid: Grid) -> Grid:
    texts = [[text_of(cell) for cell in row] for row in grid.rows]
    years = {
        (row, at): year
        for row, line in enumerate(texts[:_SEARCHED])
        for at, year in _ethiopian(line).items()
    }
    for at in range(min(len(texts[0]), _SEARCHED)):
        years |= {(row, at): year for row, year in _ethiopian([r[at] for r in texts]).items()}
    rows = [list(row) for row in grid.rows]
    for (row, at), year in years.items():
        rows[row][at] = year
    if years:
        row, at = min(years)
        note = say(
            "Ethiopian years were converted as fiscal years: {written_year} is {years}.",
            written_year=texts[row][at],
            years=_span_in_words(years[row, at]),
        )
        return replace(grid, rows=rows, notes=[*grid.notes, note])
    note = say(
        "The sheet mentions the Ethiopian calendar, but its years were kept as written. If they "
        "are Ethiopian, head them “EFY” and they will be converted."
    )
    return replace(grid, notes=[*grid.notes, note])


def in_common_era(grid: Grid) -> Grid:
    """The sheet with its Ethiopian, or bare Buddhist, Minguo or Japanese years spelt out."""
    top = [[text_of(cell) for cell in row] for row in grid.rows[:_SEARCHED]]
    texts = " ".join(text for row in top for text in row)
    if _ETHIOPIAN_MENTION.search(texts):
        return _from_ethiopian(grid)
    buddhist = THAI.search(texts) or re.search(r"\bB\.E\.|Buddhist", texts)
    if not buddhist and "年" not in texts:
        return grid
    rows = [list(row) for row in grid.rows]
    columns = [[text_of(row[at]) for row in rows] for at in range(min(len(top[0]), _SEARCHED))]
    notes = []
    for across, lines in ((False, columns), (True, top)):
        for place, line in enumerate(lines):
            if buddhist:
                years = _shifted(line, _BUDDHIST_YEARS, -543, by_run=True)
            else:
                years = _shifted(line, MINGUO_YEARS, 1911, by_run=False)
            if years:
                text, first = _BUDDHIST_NOTE if buddhist else _MINGUO_NOTE, min(years)
                notes.append(say(text, written_year=line[first], year=years[first]))
            for at, year in (years or _japanese(line)).items():
                rows[place if across else at][at if across else place] = year
            if years:
                return replace(grid, rows=rows, notes=[*grid.notes, *notes])
    return replace(grid, rows=rows)
