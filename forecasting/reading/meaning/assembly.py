"""From a raw series' cells to a series: one frequency, one figure per period, and its description."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, get_args

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.periods import FREQUENCIES, Calendar
from forecasting.core.phrases import say, template
from forecasting.core.roles import DRIVER_ROLES, LINE_ROLES
from forecasting.core.roles import Role as BudgetRole
from forecasting.core.series import Nature, Series, Side
from forecasting.core.words import capital
from forecasting.reading import vocabulary as words
from forecasting.reading.figure_sources import Sources, located, overlaid
from forecasting.reading.meaning import pieces
from forecasting.reading.meaning.duplicates import duplicate_question
from forecasting.reading.meaning.roles import ColumnStatus, role_in
from forecasting.reading.meaning.year_to_date import reset_month
from forecasting.reading.messages import SIDE_NAMES, in_quotes
from forecasting.reading.options import Options
from forecasting.reading.questions import Answer, Question
from forecasting.reading.tables.fact_columns import role_named
from forecasting.reading.tables.raw_series import RawSeries

MOST_PERIODS = 6000  # five centuries of months; a longer span comes from a mistyped date
_ESTIMATES_AS: dict[str, ColumnStatus] = {
    "outturn": "outturn",
    "official": "official",
    "drop": "derived",
}
STOCK_ROLES = ("debt", "foreign-debt")
_COMBINED = {  # by whether the pieces are days, and by nature
    (True, "flow"): template("Days or weeks were added up by the month of their date: {items}."),
    (True, "stock"): template("Read as stocks, by each month's last figure: {items}."),
    (True, "rate"): template("Read as rates, by each month's mean: {items}."),
    (False, "flow"): template("Given twice a year, and read by whole years: {items}."),
    (False, "stock"): template(
        "Given twice a year, and read as stocks, by each year's last figure: {items}."
    ),
    (False, "rate"): template(
        "Given twice a year, and read as rates, by each year's mean: {items}."
    ),
}
_PARTIAL = {
    True: template(
        "Part months were left out, as some of their days or weeks are missing: {items}."
    ),
    False: template("Years with only one half were left out: {items}."),
}
_ROUNDING = 0.002  # by which a printed year may differ from its rounded parts
_ASSUMED_LEVELS = ("GDP", "Exchange rate", "Population")
_UNIT_TAIL = 12  # characters at a label's end in which "%" is its unit, not a tax rate in its name


@dataclass(frozen=True)
class GroupHeading:
    """A row or column label with no figures of its own, under which series stand."""

    name: str
    parent: str = ""
    side: Side | None = None


@dataclass(frozen=True)
class FileSeries:
    """One series of the file. `label` is what set it apart from its namesakes, such as "Budget"."""

    series: Series
    role: ColumnStatus = "outturn"
    label: str = ""
    made: str | None = None
    forecaster: str = ""
    bare: bool = False  # the file gave only the label, and the name comes from its title
    left_out: str = ""  # why it does not count toward totals
    parent: str = ""  # the series or heading that it stands under; blank at the top of its side
    subtracted: bool = False  # its figures are taken off its parent, as in "less: refunds"
    budget_role: BudgetRole | None = None
    sources: Sources = ()

    def continued_by(self, other: "FileSeries") -> "FileSeries":
        """With the other's figures in the periods that this one lacks."""
        own = self.series.figures
        both = Series.of(self.series.name, self.series.calendar, other.series.figures | own)
        series = replace(self.series, start=both.start, values=both.values)
        return replace(self, series=series, sources=overlaid(other.sources, self.sources, own))

    @property
    def shown_name(self) -> str:
        if self.bare and self.label:
            return self.label
        said = [self.label] if self.label else [self.forecaster, self.made or ""]
        return " | ".join(filter(None, [self.series.name, *said]))


def _stated(raw: RawSeries, fact: str, choices: tuple[Any, ...]) -> Any:
    text = raw.facts.get(fact, "")
    if not text:
        return None
    side = words.side_in(text) if fact == "side" else None
    value = side or role_named(text)
    if value not in choices:
        column = "role" if fact == "budget_role" else fact
        raise FiscastError(
            say(
                "“{text}” beside {cell}, in the column “{column}”, must be one of: {choices}.",
                text=text,
                cell=raw.address(0),
                column=column,
                choices=", ".join(choices),
            )
        )
    return value


def _spell_answers(raw: RawSeries) -> None:
    """Write the raw series' yes-or-no facts as "yes" or "no"."""
    for fact in ("counted", "subtracted"):
        answer = words.answer_in(raw.facts.get(fact, ""))
        if answer is not None:
            raw.facts[fact] = "yes" if answer else "no"
        elif fact == "subtracted":
            _stated(raw, fact, ("yes", "no"))


def _own_unit(label: str) -> str:
    if "%" in label[-_UNIT_TAIL:]:
        return words.unit_in(label)
    return words.unit_in(label.rpartition("(")[2]) if "(" in label else words.unit_after(label)


def _assumed_unit(raw: RawSeries, unit: str) -> str:
    """The levels at the foot of our framework share its unit only if they are amounts like it."""
    name, _, own = raw.path[-1].partition(", ")
    if "Economic assumptions" not in raw.path[-2:-1] or name not in _ASSUMED_LEVELS:
        return unit
    if own:
        return words.unit_after(raw.path[-1]) or own
    is_money = not unit.startswith("%") and not unit.endswith((" prices", "per head"))
    return unit if name == "GDP" and is_money else ""


def _described(
    raw: RawSeries, series: Series, options: Options, sheet_unit: str, role: BudgetRole | None
) -> Series:
    """The series with its unit, its nature, and the side that the file states for it."""
    unit = raw.facts.get("unit") or _own_unit(raw.path[-1])
    unit = unit or _own_unit(raw.facts.get("indicator", "")) or sheet_unit
    unit = _assumed_unit(raw, unit)
    if not unit.startswith("%"):
        unit = options.unit or unit
    nature: Nature | None = _stated(raw, "nature", get_args(Nature))
    if nature is None and unit.startswith("%"):
        nature = "rate"
    elif nature is None:
        nature = "stock" if role in STOCK_ROLES else "flow"
    side = _stated(raw, "side", get_args(Side))
    if role in DRIVER_ROLES:
        if side not in (None, "driver"):
            raise FiscastError(
                say(
                    "“{series}” has the role {role}, which is a driver's, but the side {side}. "
                    "Correct one of them.",
                    series=series.name,
                    role=role,
                    side=SIDE_NAMES[side],
                )
            )
        side = "driver"
    return replace(series, unit=unit, side=side, nature=nature)


def _figures(
    raw: RawSeries,
    name: str,
    entries: list[int],
    calendar: Calendar,
    options: Options,
    flow: bool,
) -> tuple[pieces.Pieces, list[tuple[tuple[int, int], int]]]:
    """The figures, and the period and piece of each entry that went into them."""
    figures: pieces.Pieces = {}
    source: dict[tuple[int, int], int] = {}
    added = []
    for at in entries:
        label = raw.period_labels[at]
        period, piece = key = label.period, label.piece
        value = raw.values[at]
        if key not in figures:
            figures[key] = value
            source[key] = at
        elif options.duplicates is None:
            when = calendar.code(period)
            if piece:
                when = (
                    f"{when} H{piece}" if calendar.per_year == 1 else str(date.fromordinal(piece))
                )
            raise duplicate_question(raw, name, when, source[key], at, flow)
        elif options.duplicates == "sum":
            figures[key] += value
            added.append((key, at))
        elif options.duplicates == "last":
            figures[key] = value
            source[key] = at
    if max(figures)[0] - min(figures)[0] >= MOST_PERIODS:
        first, last = (raw.address(source[end(figures)]) for end in (min, max))
        raise FiscastError(
            say(
                "“{series}” spans over {limit} periods, from {first_cell} to {last_cell}. Check "
                "those dates.",
                series=name,
                limit=MOST_PERIODS,
                first_cell=first,
                last_cell=last,
            )
        )
    return figures, [*source.items(), *added]


def _year_is(series: Series, printed: dict[int, float]) -> str:
    """Whether the printed years are the "sum", "mean" or "last" of their parts; else nothing."""
    ways: dict[str, Nature] = {"sum": "flow", "mean": "rate", "last": "stock"}
    for way, nature in ways.items():
        own = replace(series, nature=nature).by_year().figures
        same = [math.isclose(own[y], v, rel_tol=_ROUNDING) for y, v in printed.items() if y in own]
        if 2 * sum(same) > len(same) and not (way == "last" and reset_month([series])):
            return way
    return ""


class Assembler:
    """Builds series from raw ones, and remembers what it had to set aside."""

    def __init__(self, options: Options, fiscal_start: int, starred: bool, file: str) -> None:
        self.file = file
        self.options = options
        self.fiscal_start = fiscal_start
        self.starred = starred
        self.estimates: set[str] = set()
        self.other_frequency: list[str] = []
        self.longer_by_year: Calendar | None = None  # of figures whose years go further back
        self._noted: dict[str, dict[str, None]] = {}  # what each template lists

    @property
    def notes(self) -> list[str]:
        return [say(text, items=list(items)) for text, items in self._noted.items()]

    @property
    def questions(self) -> list[Question]:
        if not (calendar := self.longer_by_year) or self.options.frequency:
            return []
        text = say(
            "The file has yearly figures too, and they cover more years. The {frequency} ones were "
            "read.",
            frequency=calendar.frequency,
        )
        answers = (
            Answer(capital(each.frequency), {"frequency": FREQUENCIES[each.per_year]})
            for each in (calendar, calendar.yearly)
        )
        return [Question(text, self.other_frequency[0], tuple(answers))]

    def _note(self, text: str, item: str) -> None:
        self._noted.setdefault(text, {})[item] = None

    def _filled(self, raw: RawSeries, series: Series, entries: list[int]) -> tuple[Series, Sources]:
        """The described series with its figures, which may come in days, weeks or half-years."""
        name, calendar, nature = series.name, series.calendar, series.nature
        addable = nature == "flow" and not self.options.cumulative
        cells, used = _figures(raw, name, entries, calendar, self.options, addable)
        figures = {period: value for (period, piece), value in cells.items() if not piece}
        if parts := {key: value for key, value in cells.items() if key[1]}:
            daily = calendar.per_year == 12
            if nature == "flow" and not raw.facts.get("nature"):
                nature = pieces.nature_of(name, parts, daily)
            whole, partial = pieces.combined(name, parts, nature, daily, self.options.cumulative)
            self._note(_COMBINED[daily, nature], in_quotes(name))
            for period in partial:
                if period not in figures:
                    self._note(_PARTIAL[daily], calendar.label(period))
            closing = nature == "stock" or (nature == "flow" and self.options.cumulative)
            last = dict(sorted(parts)) | dict.fromkeys(figures, 0)
            used = [
                ((period, piece), at)
                for (period, piece), at in used
                if (period in whole or not piece)
                and (piece == last[period] or not (closing or period in figures))
            ]
            figures = whole | figures  # a printed total prevails
        if not figures:
            return series, ()
        places = [raw.places[at] for _, at in used]
        sources = located(self.file, [key[0] for key, _ in used], places)
        filled = Series.of(name, calendar, figures)
        return replace(series, start=filled.start, values=filled.values, nature=nature), sources

    def _role(self, raw: RawSeries, said: str) -> tuple[ColumnStatus, bool]:
        """The role of a figure, and whether it is marked as an estimate."""
        role = role_in(said) if said else None
        role = role or ("estimate" if said == "*" and self.starred else None)
        role = role or raw.facts.get("role", "outturn")  # type: ignore[assignment]
        if raw.facts.get("role") in ("official", "derived"):
            return raw.facts["role"], False  # type: ignore[return-value]
        if role == "estimate" or (said and role == "outturn" and words.ESTIMATE.search(said)):
            return _ESTIMATES_AS[self.options.estimates or "outturn"], True
        return role or "outturn", False

    def assemble(self, raw: RawSeries, name: str, unit: str) -> list[FileSeries]:
        _spell_answers(raw)
        budget_role = _stated(raw, "budget_role", (*DRIVER_ROLES, *LINE_ROLES))
        groups: dict[tuple[ColumnStatus, str], list[int]] = {}
        roles = {
            said: self._role(raw, said)
            for said in {period_label.words for period_label in raw.period_labels}
        }
        for at, period_label in enumerate(raw.period_labels):
            if not math.isnan(raw.values[at]):
                role, estimated = roles[period_label.words]
                if estimated:
                    self.estimates.add(Calendar(period_label.per_year).code(period_label.period))
                own = role != "outturn" and role != raw.facts.get("role")
                label = (period_label.words.strip("*") or "estimate").capitalize() if own else ""
                groups.setdefault((role, label or raw.facts.get("label", "")), []).append(at)
        assembled = []
        for (role, label), entries in groups.items():
            kinds = Counter(raw.period_labels[at].per_year for at in entries)
            usual = max(kinds, key=lambda n: (kinds[n], n))
            per_year = next((n for n in kinds if n == self.options.per_year), usual)
            years = {
                raw.period_labels[at].period: raw.values[at]
                for at in entries
                if raw.period_labels[at].per_year == 1 < per_year
            }
            if len(kinds) > 1:
                self.other_frequency += [
                    raw.address(at) for at in entries if raw.period_labels[at].per_year != per_year
                ]
                entries = [at for at in entries if raw.period_labels[at].per_year == per_year]
            calendar = Calendar(per_year, self.fiscal_start)
            empty = Series(name, calendar, 0, np.empty(0))
            series = _described(raw, empty, self.options, unit, budget_role)
            series, sources = self._filled(raw, series, entries)
            if years and len(series) and role == "outturn":
                raw.facts["year"] = _year_is(series, years)
                if len(years) > len(series.by_year()) + 1:
                    self.longer_by_year = calendar
            if role != "derived" and len(series):
                item = FileSeries(
                    series,
                    role,
                    label,
                    made=raw.facts.get("made"),
                    forecaster=raw.facts.get("forecaster", ""),
                    bare="bare" in raw.facts,
                    budget_role=budget_role,
                    sources=sources,
                )
                assembled.append(item)
        return assembled
