"""Years of other eras that only their neighbours or their heading tell from plain numbers."""

import re
from dataclasses import replace
from itertools import pairwise

from forecasting.reading.grids.grid import Grid, text_of
from forecasting.reading.tables.period_words import MINGUO_YEARS, THAI, time_heading
from forecasting.reading.vocabulary import fold

_SEARCHED = 80  # rows and columns in which the years are looked for
_SHORTEST_RUN = 3  # of years; a shorter one may be a year and its amount
_BUDDHIST_YEARS = range(2480, 2620)
_JAPANESE = re.compile(r"(令和|平成|昭和|[rhs])? ?(\d\d?|元)(年度?)?")

Line = list[str]  # the texts of a row or a column


def _headed(line: Line) -> bool:
    return any(time_heading(text) == "year" for text in line[:12])


def _shifted(line: Line, years: range, shift: int, by_run: bool) -> dict[int, str]:
    """The line's numbers as common years, if all of them are years of the era."""
    found = {at: m for at, text in enumerate(line) if (m := re.fullmatch(r"(\d+)(年度?)?", text))}
    numbers = sorted({int(match[1][:9]) for match in found.values()})
    steps = {after - before for before, after in pairwise(numbers)}
    marked = all(match[2] for match in found.values()) and any(n >= 100 for n in numbers)
    if all(n in years for n in numbers) and (_headed(line) or marked or (by_run and steps == {1})):
        return {at: f"{int(match[1]) + shift}{match[2] or ''}" for at, match in found.items()}
    return {}


def _japanese(line: Line) -> dict[int, str]:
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


def in_common_era(grid: Grid) -> Grid:
    """The sheet with its bare Buddhist, Minguo or Japanese years spelt out."""
    top = [[text_of(cell) for cell in row] for row in grid.rows[:_SEARCHED]]
    texts = " ".join(text for row in top for text in row)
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
                era, first = "Buddhist" if buddhist else "Minguo", min(years)
                notes.append(f"{era} years were converted: {line[first]} is {years[first]}.")
            for at, year in (years or _japanese(line)).items():
                rows[place if across else at][at if across else place] = year
            if years:
                return replace(grid, rows=rows, notes=[*grid.notes, *notes])
    return replace(grid, rows=rows)
