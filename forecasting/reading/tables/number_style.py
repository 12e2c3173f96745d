"""Turn the cells of raw series into numbers, deciding what `1,250` and `1.250` mean.

The reading under which the sheet's totals add up wins. Failing that, cells that can be read in
one way only are the evidence. A doubtful cell follows the other cells of its year; then the size
of its neighbours in the series; then the rest of the file. If nothing tells, the user is asked.
"""

import math
import re
from bisect import bisect
from collections import Counter, defaultdict
from statistics import median
from typing import NamedTuple

from forecasting.core.phrases import say
from forecasting.core.worded import worded
from forecasting.core.words import exact
from forecasting.reading.grids.grid import Grid, Percent, Unreadable, text_of
from forecasting.reading.messages import as_written, some_of, with_text
from forecasting.reading.options import Options, QuestionError
from forecasting.reading.tables.amounts import LARGEST, Written, is_missing, written
from forecasting.reading.tables.decimal_marks import JUDGED, MAJORITY, CellRows, mark_by_sums
from forecasting.reading.tables.raw_series import RawSeries

_PLAIN = re.compile(r"-?[0-9]{1,25}(?:([.,])(?:[0-9]{1,2}|[0-9]{4,}))?")
_CUT_SHORT = re.compile(r"-?[1-9]\d{0,2}([.,])\d{1,2}")
_MOST_NAMED = 20  # unreadable cells


class _Doubt(NamedTuple):
    raw: RawSeries
    at: int
    mark: str
    as_decimal: float
    as_thousands: float


class _Evidence:
    """For each mark, how often it must be a decimal mark (True) or a thousands mark (False)."""

    def __init__(self) -> None:
        self.by_year: Counter[tuple[int | None, str, bool]] = Counter()

    def add(self, year: int | None, text: str, decimal_mark: str) -> None:
        for mark in ".,":
            if mark in text:
                self.by_year[year, mark, mark == decimal_mark] += 1

    def pool(self) -> None:
        for (_, mark, decimal), count in list(self.by_year.items()):
            self.by_year[0, mark, decimal] += count

    def is_decimal(self, mark: str, year: int | None = 0) -> bool | None:
        """The verdict in a year, or with 0 in the whole file. One mark's role implies the other's."""
        for asked, flip in ((mark, False), ("," if mark == "." else ".", True)):
            yes, no = self.by_year[year, asked, True], self.by_year[year, asked, False]
            if yes + no:
                return (yes > no) != flip if max(yes, no) >= MAJORITY * (yes + no) else None
        return None


class _Sizes:
    """The sizes of the settled figures around a cell."""

    def __init__(self) -> None:
        self.settled: dict[RawSeries, list[int]] = {}

    def is_decimal(self, warning: _Doubt) -> bool | None:
        values = warning.raw.values
        if warning.raw not in self.settled:
            self.settled[warning.raw] = [i for i, value in enumerate(values) if abs(value) > 0]
        known = self.settled[warning.raw]
        middle = bisect(known, warning.at)
        near = [math.log10(abs(values[i])) for i in known[max(middle - 3, 0) : middle + 3]]
        if not near:
            return None
        above = median(near) - math.log10(abs(warning.as_decimal))
        return True if above < 1 else False if above > 2 else None


def _first_pass(
    raw_series: list[RawSeries],
    options: Options,
    evidence: _Evidence,
    bad: list[tuple[RawSeries, int]],
) -> list[_Doubt]:
    warnings = []
    for raw in raw_series:
        raw.values = [math.nan] * len(raw.cells)
        percents = 0
        for at, cell in enumerate(raw.cells):
            if isinstance(cell, float) and abs(cell) < LARGEST:
                raw.values[at] = float(cell)
                percents += isinstance(cell, Percent)
                continue
            text = cell if isinstance(cell, str) else ""
            amount = None
            if not options.decimal and (plain := _PLAIN.fullmatch(text)):
                raw.values[at] = float(text.replace(",", "."))
                if plain[1]:
                    evidence.by_year[raw.period_labels[at].year, plain[1], True] += 1
                continue
            if (amount := written(text)) and options.decimal:
                chosen = amount.point if options.decimal == "point" else amount.comma
                amount = None if chosen is None else Written(chosen, chosen, amount.percent)
            if amount is None:
                if not is_missing(cell):
                    bad.append((raw, at))
            elif amount.point is None or amount.comma is None or amount.point == amount.comma:
                raw.values[at] = amount.point or amount.comma or 0.0
                if amount.point != amount.comma:
                    evidence.add(
                        raw.period_labels[at].year, text, "," if amount.point is None else "."
                    )
            else:
                small, large = sorted((amount.point, amount.comma), key=abs)
                warnings.append(
                    _Doubt(raw, at, "." if small == amount.point else ",", small, large)
                )
            percents += bool(amount and amount.percent)
        if percents > len(raw.cells) / 2:
            raw.facts.setdefault("unit", "%")
    return warnings


def _agreed(votes: list[bool | None], fewest: int = 1) -> bool | None:
    yes, no = votes.count(True), votes.count(False)
    return yes > no if max(yes, no) >= max(MAJORITY * (yes + no), fewest) else None


@worded
def _figure(value: float) -> str:
    return exact(value)


def _by_period(raw_series: list[RawSeries], grid: Grid) -> CellRows:
    """A sheet's series side by side, since a list may have a total far from its parts."""
    own = [raw for raw in raw_series if raw.places and raw.places[0][0] is grid][:JUDGED]
    cells = [dict(zip(raw.period_labels, raw.cells, strict=True)) for raw in own]
    periods = list(dict.fromkeys(period for row in cells for period in row))[:JUDGED]
    return [
        [" ".join(raw.path[-1:]), *(row.get(period, "") for period in periods)]
        for raw, row in zip(own, cells, strict=True)
    ]


def _settle_by_sums(
    raw_series: list[RawSeries], doubts: list[_Doubt], evidence: _Evidence, notes: list[str]
) -> list[_Doubt]:
    """Returns the doubts that are left. Sums do not speak for years in another style than theirs."""
    years = {year for year, _, _ in evidence.by_year}
    if {evidence.is_decimal(".", year) for year in years} >= {True, False}:
        return doubts
    marks: dict[int, str] = {}
    left = []
    for doubt in doubts:
        grid = doubt.raw.places[doubt.at][0]
        if is_first := id(grid) not in marks:
            tables = () if grid.is_download else (grid.rows, _by_period(raw_series, grid))
            marks[id(grid)] = mark_by_sums(*tables)
        if not (mark := marks[id(grid)]):
            left.append(doubt)
            continue
        value = doubt.as_decimal if doubt.mark == mark else doubt.as_thousands
        doubt.raw.values[doubt.at] = value
        if is_first and mark == "," and evidence.is_decimal(mark) is not True:
            notes.append(
                say(
                    "“{text}” in {cell} is {figure}, since the totals then add up.",
                    text=doubt.raw.cells[doubt.at],
                    cell=doubt.raw.address(doubt.at),
                    figure=_figure(value),
                )
            )
    return left


def _settle(warnings: list[_Doubt], evidence: _Evidence, notes: list[str]) -> None:
    sizes = _Sizes()
    verdicts = {}
    unproven = defaultdict(list)
    for warning in warnings:
        verdicts[warning] = evidence.is_decimal(
            warning.mark, warning.raw.period_labels[warning.at].year
        )
        if verdicts[warning] is None:
            unproven[warning.mark].append(warning)
    for mark, rest in unproven.items():
        votes = [sizes.is_decimal(warning) for warning in rest]
        whole = evidence.is_decimal(mark)
        commas = rest[0].raw.places[rest[0].at][0].separator == ","
        by_size = _agreed(votes, 1 if whole is None else 2)
        machine_written = commas and mark == "." and whole
        for warning, vote in zip(rest, votes, strict=True):
            ranked = (
                (whole,)
                if machine_written
                else (by_size, whole, vote, (mark == ".") if commas else None)
            )
            verdicts[warning] = next((verdict for verdict in ranked if verdict is not None), None)
        first = rest[0]
        if verdicts[first] not in (None, whole) and verdicts[first] != (mark == "."):
            value = first.as_decimal if verdicts[first] else first.as_thousands
            notes.append(
                say(
                    "Judging by its neighbours, “{text}” in {cell} is {figure}. If not, set the "
                    "decimal mark.",
                    text=first.raw.cells[first.at],
                    cell=first.raw.address(first.at),
                    figure=_figure(value),
                )
            )
    for warning, decimal in verdicts.items():
        if decimal is None:
            raise QuestionError(
                say(
                    "“{text}” in {cell} is ambiguous: {large} or {small}? Say which decimal mark "
                    "the file uses (--decimal point or --decimal comma).",
                    text=warning.raw.cells[warning.at],
                    cell=warning.raw.address(warning.at),
                    large=_figure(warning.as_thousands),
                    small=_figure(warning.as_decimal),
                ),
                "decimal",
            )
        warning.raw.values[warning.at] = warning.as_decimal if decimal else warning.as_thousands


def _restore_lost_zeros(raw_series: list[RawSeries], evidence: _Evidence, notes: list[str]) -> None:
    """A spreadsheet that took `122,830` for a decimal saves it as `122,83`."""
    suspect = {(year, mark) for year, mark, decimal in evidence.by_year if decimal}
    suspect = {key for key in suspect if key[0] and evidence.is_decimal(key[1], key[0]) is False}
    sizes = _Sizes()
    restored = []
    for raw in raw_series if suspect else ():
        years = {year for year, _ in suspect}
        cut = {
            at: _Doubt(raw, at, short[1], raw.values[at], round(raw.values[at] * 1000))
            for at, cell in enumerate(raw.cells)
            if raw.period_labels[at].year in years
            and isinstance(cell, str)
            and (short := _CUT_SHORT.fullmatch(cell))
            and (raw.period_labels[at].year, short[1]) in suspect
        }
        for at in cut:
            raw.values[at] = math.nan
        verdicts = {at: sizes.is_decimal(warning) for at, warning in cut.items()}
        for at, warning in cut.items():
            raw.values[at] = warning.as_decimal if verdicts[at] else float(warning.as_thousands)
            restored += [] if verdicts[at] else [(raw.address(at), str(raw.cells[at]))]
    if restored:
        notes.append(
            say(
                "These stand among numbers grouped in thousands, and were read as thousands that "
                "lost their last zeros: {cells}.",
                cells=some_of(restored, lambda cell: with_text(*cell), 3),
            )
        )


def _holds(place: tuple[RawSeries, int]) -> str:
    raw, at = place
    cell, address = raw.cells[at], raw.address(at)
    if not isinstance(cell, Unreadable):
        return say("{cell} holds “{text}”", cell=address, text=as_written(text_of(cell)[:30]))
    if cell.error:
        return say("{cell} holds the error {error}", cell=address, error=cell.error)
    return say(
        "{cell} holds a formula with no stored value (open the file in Excel and save it)",
        cell=address,
    )


def fill_values(raw_series: list[RawSeries], options: Options, notes: list[str]) -> str:
    """Returns the unreadable cells, each with its address and what it holds; or ""."""
    evidence = _Evidence()
    bad: list[tuple[RawSeries, int]] = []
    warnings = _first_pass(raw_series, options, evidence, bad)
    evidence.pool()
    _settle(_settle_by_sums(raw_series, warnings, evidence, notes), evidence, notes)
    _restore_lost_zeros(raw_series, evidence, notes)
    return some_of(bad, _holds, _MOST_NAMED) if bad else ""
