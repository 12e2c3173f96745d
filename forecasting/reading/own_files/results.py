"""What Fiscast writes for people to read, and which would mislead if it were taken for figures."""

import re
from collections.abc import Sequence

from forecasting.core.errors import FiscastError
from forecasting.core.language import ENGLISH
from forecasting.core.phrases import say, say_as
from forecasting.reading.grids.grid import Grid, text_of
from forecasting.reading.messages import as_written, some_quoted
from forecasting.reading.own_files.by_year import END_OF_RANGE, as_phrase, compares_scenarios
from forecasting.reading.own_files.catalogue_words import in_language, other_languages
from forecasting.reading.own_files.framework import shows_percentages
from forecasting.reading.tables.raw_series import RawSeries, SheetTable

_FIGURES = say_as("the data", "Figures")
_IN_EVERY_REPORT = (_FIGURES, say("Forecasts by year"), say("Settings"), say("Chart data"))
_PAGES = (
    say("Summary"), say("Revenue"), say("Spending"), say("Debt"), say("Assumptions and scenarios"),
    say("In-year position"), say("Accuracy review"), say("Main lines"), say("Statistics"),
    say("Method and data"), say("Settings"), say("Chart data"),
)  # fmt: skip
# Headings of the analyses that are downloaded in the Python API's columns.
_ANALYSES = ({"series", "of_approved"}, {"series", "buoyancy_lo95"}, {"years_ahead", "rmse"})
_THEN_AND_NOW = (say_as("an earlier forecast", "Then"), say("Now"))
_LONGEST_SHEET_NAME = 31
_END_COLUMN = re.compile(r"(?:lo|hi)\d\d")


def _letters(title: str) -> str:
    """What is left of a title in a sheet's name, which is short and lacks some marks."""
    return re.sub(r"\W", "", title[:_LONGEST_SHEET_NAME])


def refuse_report_pages(sheets: Sequence[str], wanted: Sequence[str], file: str) -> None:
    """A report's pages mix sentences, charts and tables in several units."""
    if len(sheets) <= len(_IN_EVERY_REPORT):
        return
    named = {_letters(sheet): sheet for sheet in sheets}
    for language in (ENGLISH, *other_languages()):
        found = {
            title: named.get(_letters(in_language(title, language)), "")
            for title in (*_IN_EVERY_REPORT, *_PAGES)
        }
        pages = [found[title] for title in _PAGES if found[title] in wanted]
        if pages and all(found[title] for title in _IN_EVERY_REPORT):
            raise FiscastError(
                say(
                    "“{file}” is a Fiscast report, and its sheet “{sheet}” is not laid out for "
                    "uploading. Choose the sheet “{figures}” instead.",
                    file=file,
                    sheet=as_written(pages[0]),
                    figures=as_written(found[_FIGURES]),
                )
            )


def _explains_changes(headings: list[str]) -> bool:
    """A forecast then and now, with the causes between, under a corner such as "2025: USD"."""
    if not headings or not re.search(r"\d\d ?:", headings[0]):
        return False
    return any(
        [in_language(each, language) for each in _THEN_AND_NOW] == headings[1:2] + headings[-1:]
        for language in (ENGLISH, *other_languages())
    )


def refuse_analyses(grid: Grid, file: str) -> None:
    headings = list(map(text_of, grid.rows[0])) if grid.rows else []
    is_analysis = any(marks <= set(headings) for marks in _ANALYSES)
    is_by_year = compares_scenarios(grid.rows) or shows_percentages(grid)
    if is_analysis or is_by_year or _explains_changes(headings):
        raise FiscastError(
            say(
                "“{file}” holds results that Fiscast worked out. To move a project's figures, "
                "upload the file from “{button}” on its Data page.",
                file=file,
                button=say("Download the figures"),
            )
        )


def skip_ends_of_ranges(table: SheetTable) -> None:
    """They follow their row in a table by year, and its column in a list of forecasts."""
    is_list = any(raw.path[-1] == "forecast" for raw in table.raw_series)
    kept: list[RawSeries] = []
    ends: dict[RawSeries, RawSeries] = {}  # with the row that each belongs to
    for raw in table.raw_series:
        label = raw.path[-1]
        if kept and (END_OF_RANGE.search(label) or (is_list and _END_COLUMN.fullmatch(label))):
            ends[raw] = kept[-1]
        else:
            kept.append(raw)
    if not ends:
        return
    for raw in kept:
        raw.parent = ends.get(raw.parent, raw.parent) if raw.parent else None
        raw.path = tuple(END_OF_RANGE.sub("", part) for part in raw.path)
        raw.outline = tuple(END_OF_RANGE.sub("", part) for part in raw.outline)
    table.raw_series = kept
    labels = some_quoted(dict.fromkeys(as_phrase(raw.path[-1]) for raw in ends), 4)
    table.notes.append(say("Skipped the ends of ranges: {labels}.", labels=labels))
