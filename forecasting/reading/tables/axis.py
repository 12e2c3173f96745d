"""Find the column of periods, and read it by one convention throughout."""

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import Cell, text_of
from forecasting.reading.meaning.roles import role_words
from forecasting.reading.options import Options, QuestionError
from forecasting.reading.tables import numerals
from forecasting.reading.tables.amounts import is_amount
from forecasting.reading.tables.day_columns import dated_by
from forecasting.reading.tables.period_labels import PeriodLabel, Readings, readings
from forecasting.reading.tables.period_words import names_change, time_heading
from forecasting.reading.tables.view import OrientedGrid

Column = Sequence[Cell]
_TIME_WORDS = (words.YEAR, words.MONTH, words.QUARTER, words.PERIOD)
_YEAR_AMONG_WORDS = re.compile(
    r"(?i)(\D*?)((?:fy ?)?(?:19|20)\d\d(?:[-/–]\d\d(?:\d\d)?)?|fy ?\d\d(?:[-/–]\d\d)?)(\D*)"
)
_SEMESTERS = {"S1": 1, "S2": 2}  # which are codes of sectors under any other heading


@dataclass
class Axis:
    """The period labels of the data rows, which may lack a year, and the columns that they came from."""

    columns: list[int]
    period_labels: dict[int, PeriodLabel]
    named: bool
    regularity: float
    warning: Cell | None = None  # a date whose day and month cannot be told apart
    rests: dict[int, str] = field(default_factory=dict)  # what else a period's heading says


def names_time(heading: str) -> bool:
    rest = folded = time_heading(words.unmarked(heading))
    if folded in ("half", "week", "day"):
        return True
    for pattern in (*_TIME_WORDS, words.FISCAL):
        rest = pattern.sub("", rest)
    return (
        rest != folded
        and not words.column_meaning(heading)
        and len(rest.strip(" /-()")) <= (0 if "data" in folded else 11)
    )


def regularity(labels: set[PeriodLabel]) -> float:
    """The share of gaps between the periods that are a single month, quarter or year."""
    finest = max(label.per_year for label in labels)
    periods = sorted({label.period for label in labels if label.per_year == finest})
    gaps = Counter(after - before for before, after in pairwise(periods))
    steps = (1, 3, 12) if finest == 12 else (1,)
    crowding = len(periods) / len({s[:4] for s in labels if s.per_year == finest})
    return crowding * (max(gaps[step] for step in steps) / gaps.total() if gaps else 0.5)


def _choose(
    cells: dict[Cell, Readings], options: Options
) -> tuple[dict[Cell, PeriodLabel], Cell | None]:
    """Of two rival conventions, take the one that reads more cells, then the more regular one."""
    chosen = {"", "serial"}
    warning = None
    for rivals in (("day-first", "month-first"), ("month", "fiscal")):
        merits = {}
        for name in rivals:
            read = {ways[name] for ways in cells.values() if name in ways}
            alike = (
                {s for ways in cells.values() if (s := ways.get("")) and s.day} if read else set()
            )
            merits[name] = (len(read), regularity(read | alike) if read else 0)
        best = max(rivals, key=merits.__getitem__)
        if "fiscal" in rivals and options.frequency and min(merits.values())[0] == merits[best][0]:
            best = "fiscal" if options.frequency == "yearly" else "month"
        if "day-first" in rivals:
            both = {c: f for c, f in cells.items() if set(rivals) <= set(f)}
            differing = [c for c, f in both.items() if f[rivals[0]][:3] != f[rivals[1]][:3]]
            if options.date_order:
                best = options.date_order
            elif differing and merits[rivals[0]] == merits[rivals[1]]:
                firsts = [n for n in rivals if all(f[n].day == 1 for f in both.values())]
                best, warning = (
                    (firsts[0], None) if firsts and len(both) > 2 else (best, differing[0])
                )
        chosen.add(best)
    labels = {c: label for c, ways in cells.items() for key, label in ways.items() if key in chosen}
    return labels, warning


def read_column(column: Column, options: Options) -> tuple[dict[int, PeriodLabel], Cell | None]:
    if any(map(numerals.is_dated_month, set(column))):
        column = list(map(numerals.as_months, column))
    cells = {cell: ways for cell in dict.fromkeys(column) if (ways := readings(cell))}
    labels, warning = _choose(cells, options) if cells else ({}, None)
    return {row: labels[cell] for row, cell in enumerate(column) if cell in labels}, warning


def date_question(cell: Cell) -> QuestionError:
    return QuestionError(
        say(
            "The date “{date}” is ambiguous: does the day or the month come first? Say which "
            "(--date-order day-first or --date-order month-first).",
            date=text_of(cell),
        ),
        "date_order",
    )


def _heading(column: Column, first: int) -> str:
    above = [text_of(cell) for cell in column[max(first - 8, 0) : first] if cell != ""]
    return next((text for text in reversed(above) if names_time(text)), above[-1] if above else "")


def _without_rests(view: OrientedGrid, at: int) -> tuple[Column, dict[int, str]]:
    """Headings such as "FY21 Actual Expense" as their period and kind, and their other words."""
    column = view.period_cells(at)
    below = range(at + 1, min(at + 12, len(view.columns)))
    if not view.across:
        return column, {}
    spelt, rests = list(column), {}
    for row, cell in enumerate(column):
        match = isinstance(cell, str) and not readings(cell) and _YEAR_AMONG_WORDS.fullmatch(cell)
        if not match or not any(is_amount(view.columns[line][row]) for line in below):
            continue
        said = f"{match[1]} {match[3]}".replace("_", " ")
        timed = any(readings(word) for word in re.findall(r"\w+", said))
        if not (timed or names_change(words.fold(said)) or words.DERIVED.search(words.fold(said))):
            kind = role_words(said)
            spelt[row] = f"{match[2]} {kind}".strip()
            rest = (
                word for word in said.split() if words.fold(word).strip("().,") not in kind.split()
            )
            rests[row] = " ".join(rest).strip(" -:,*")
    named = [row for row, cell in enumerate(spelt) if readings(cell)]
    others = sum(cell != "" for cell in column[min(named, default=0) :]) - len(named)
    under = any(
        sum(bool(readings(view.columns[line][row])) for row in rests) == len(rests)
        for line in below[:2]
    )
    if len({spelt[row] for row in named}) < 2 or others > len(named) or under:
        return column, {}  # titles, or the names of series
    if rests and named[0] and view.holds_figures(below[0], [named[0] - 1]):
        last = max(row for row, cell in enumerate(column) if cell != "")
        if not any(view.text(line, last) for line in below):
            return column, {}  # the headings have slipped one column off their figures
    return spelt, rests


def _candidate(view: OrientedGrid, at: int, options: Options) -> Axis | None:
    column, rests = _without_rests(view, at)
    sample = [cell for cell in column[:400] if cell != ""][:60]
    of_months = any(words.MONTH.fullmatch(time_heading(text_of(cell))) for cell in sample[:4])
    if of_months or (view.across and numerals.count_months(sample)):
        column, sample = (list(map(numerals.as_months, cells)) for cells in (column, sample))
    elif (numerals.counted_to(sample) or 0) > 4:
        return None  # chapters, or months of which only the first four would be read
    if sum(bool(readings(cell)) for cell in sample) <= 0.1 * len(sample):
        return None
    labels, warning = read_column(column, options)
    if not labels:
        return None
    rows = list(labels)
    if len(rows) > 2 and rows[1] - rows[0] > 1 and labels[rows[0]].per_year == 12:
        lone = labels[rows[0]]  # a date in the title, above the headings
        if any(names_time(text_of(cell)) for cell in column[rows[0] + 1 : rows[1]]) or (
            lone.day and not labels[rows[1]].day
        ):
            del labels[rows.pop(0)]
    heading = _heading(column, rows[0])
    meaning = words.column_meaning(heading)
    named = names_time(heading)
    if meaning and (
        len(rows) == 1 if view.across else meaning in ("value", "made", "later_measures")
    ):
        return None
    if (
        named
        and words.QUARTER.search(words.fold(heading))
        and all(s.per_year == 12 and s.part < 5 and not s.day for s in labels.values())
    ):
        labels = {row: label._replace(per_year=4) for row, label in labels.items()}
    if "年度" in heading:
        labels = {row: label._replace(opening=True) for row, label in labels.items()}
    filled = sum(cell != "" for cell in column[rows[0] : rows[-1] + 1])
    regular = regularity(set(labels.values()))
    if len(rows) < 0.3 * filled or (not named and len(rows) > 1 and len(set(labels.values())) == 1):
        return None
    if not named and 2 * sum(is_amount(column[row]) for row in rows[:50]) >= len(rows[:50]):
        figures = sum(is_amount(cell) for cell in column[:2000])
        if regular < 0.5 or min(len(rows), 2000) < 0.7 * figures:
            return None
    return Axis([at], labels, named, regular, warning, rests)


def _halves(column: Column, filled: dict[int, Cell], options: Options) -> dict[int, PeriodLabel]:
    """Under a heading for half-years, `2`, `II` and `Second` are each the second half."""
    spelt = [
        f"{text_of(cell)} half" if row in filled and readings(f"{text_of(cell)} half") else cell
        for row, cell in enumerate(column)
    ]
    labels = read_column(spelt, options)[0]
    numbered = {row: _SEMESTERS.get(text_of(cell).upper()) for row, cell in filled.items()}
    labels |= {row: PeriodLabel(None, 2, half) for row, half in numbered.items() if half}
    return {row: labels[row] for row in filled if row in labels and labels[row].per_year > 1}


def _parts(column: Column, first: int, options: Options) -> dict[int, PeriodLabel]:
    """The months or quarters of a column that holds them without their year."""
    filled = {row: cell for row, cell in enumerate(column) if row >= first and cell != ""}
    heading = time_heading(_heading(column, first))
    if heading == "half":
        return _halves(column, filled, options)
    cells = list(filled.values())
    if words.MONTH.fullmatch(heading) or numerals.count_months(cells):
        column = list(map(numerals.as_months, column))
        filled = {row: column[row] for row in filled}
    elif numerals.counted_to(cells) not in (None, 4) and not words.QUARTER.search(heading):
        return {}  # chapters, or thirds of a year
    numbers = {text_of(cell).lstrip("0") for cell in set(filled.values()) if is_amount(cell)}
    timely = names_time(heading) and heading not in ("half", "week", "day")
    per_year = 4 if words.QUARTER.search(heading) else 12
    counting = {str(number) for number in range(1, per_year + 1)}
    if numbers and (
        (timely and len(numbers - counting) <= 1) or (not heading and numbers == counting)
    ):
        texts = {row: text_of(cell).lstrip("0") for row, cell in filled.items()}
        ordinal = bool(words.FISCAL.search(heading))
        return {
            row: PeriodLabel(None, per_year, int(t), ordinal=ordinal)
            for row, t in texts.items()
            if t in counting
        }
    if not any(map(readings, list(filled.values())[:20])) or words.column_meaning(heading):
        return {}
    labels = {
        r: s for r, s in read_column(column, options)[0].items() if s.per_year > 1 and r >= first
    }
    if not timely and len(labels) < len(filled) and all(map(is_amount, filled.values())):
        return {}  # amounts, of which some happen to be day numbers
    return labels if len(labels) >= 0.5 * len(filled) else {}


def _carry_years(labels: dict[int, PeriodLabel]) -> dict[int, PeriodLabel]:
    """Give months their year from the last one written above them."""
    carried = {}
    last = None
    for row, label in labels.items():
        if label.year is None and last and last.year:
            turned = last.per_year > 1 and not last.fiscal and label.part == 1 < last.part
            label = label._replace(
                year=last.year + turned, fiscal=last.fiscal, split=last.split, opening=last.opening
            )
            last = label if last.per_year > 1 else last
        elif label.year:
            last = label
        carried[row] = label
    return carried


def _carry_periods(
    period_labels: dict[int, PeriodLabel], own: Column, beside: Column
) -> dict[int, PeriodLabel]:
    """A period written once for several labelled rows, as over "Budget" and "Actual", covers them all."""
    if (
        sum(
            isinstance(beside[row], str) and not is_amount(beside[row])
            for row in list(period_labels)[:3]
        )
        < 2
    ):
        return period_labels
    carried = {}
    labels = Counter(beside)
    for row in range(min(period_labels), len(own)):
        if row in period_labels:
            carried[row] = period_labels[row]
        elif row - 1 in carried and own[row] == "" != beside[row] and labels[beside[row]] > 1:
            carried[row] = carried[row - 1]
    return carried


def _uncentred(
    years: dict[int, PeriodLabel], parts: dict[int, PeriodLabel]
) -> dict[int, PeriodLabel]:
    """Move a year that is typed over the middle of its months to the first of them."""
    rows = list(parts)
    starts = [row for row in rows if parts[row].part == parts[rows[0]].part]
    places = [bisect(starts, row) - 1 for row in years]
    centred = rows[0] < min(years) and places == list(range(len(starts)))
    return dict(zip(starts, years.values(), strict=True)) if centred else years


def _joined(
    years: Axis, parts: dict[int, PeriodLabel], at: int, column: Column, heading: str
) -> Axis:
    labels = {}
    year = None
    years.period_labels = _uncentred(years.period_labels, parts)
    own = words.fold(_heading(column, min(parts)))
    counted = words.FISCAL.search(heading) and not words.MONTH.search(own) and "calendar" not in own
    totals = {r + 1 for r in parts if words.TOTAL.search(words.fold(str(column[r + 1 : r + 2])))}
    for row in sorted(years.period_labels.keys() | parts.keys() | totals):
        year = years.period_labels.get(row, year)
        part = parts.get(row)
        if part and part.year is None and year:
            said = f"{year.words} {part.words}".strip()
            ordinal = part.ordinal or bool(
                counted and (part.per_year in (2, 4) or is_amount(column[row]))
            )
            labels[row] = year._replace(
                per_year=part.per_year,
                part=part.part,
                words=said,
                ordinal=ordinal,
                months=part.months,
                closes=part.closes,
            )
        elif part and part.year:
            labels[row] = part
        elif year and (column[row] == "" or words.TOTAL.search(words.fold(text_of(column[row])))):
            labels[row] = year
    if len(years.period_labels) == 1 and min(labels, default=0) < min(parts) - 1:
        del labels[min(labels)]  # the year stands in a title
    return Axis([*years.columns, at], labels, years.named, years.regularity)


def _lead(view: OrientedGrid, at: int, first: int) -> int:
    """Where the months begin: across a sheet, their year may be typed further along."""
    while view.across and first and all(map(readings, view.columns[at][first - 1 : first + 1])):
        first -= 1
    return first


def _only_amounts(axis: Axis, column: Column) -> bool:
    """Among five-digit amounts, a few happen to be a spreadsheet's number for a month's end."""
    if axis.named:
        return False
    cells = [column[row] for row in axis.period_labels]
    days = sum("serial" in readings(cell) for cell in cells)
    if not days or not all(map(is_amount, cells)):
        return False
    return 2 * days <= sum(map(is_amount, column))


def _refines(part_columns: dict[int, dict[int, PeriodLabel]], at: int) -> bool:
    """Whether another column gives the very dates that lie in this one's months or quarters."""
    own = part_columns[at]
    return any(
        all(
            (date := other.get(row)) is not None
            and date.year is not None
            and (date.part - 1) * part.per_year // date.per_year + 1 == part.part
            for row, part in own.items()
        )
        for other in part_columns.values()
    )


def axis_at(view: OrientedGrid, at: int, options: Options, fewest: int = 2) -> Axis | None:
    """The axis that starts from this column, joined to its columns of shorter periods."""
    axis = _axis_of_months(view, at, options, fewest)
    if axis is None or view.across:
        return axis
    for other in range(max(at - 3, 0), min(at + 4, len(view.columns))):
        if other not in axis.columns and (dates := dated_by(view, other, axis.period_labels)):
            return Axis(sorted([*axis.columns, other]), dates, True, axis.regularity)
    return axis


def _axis_of_months(view: OrientedGrid, at: int, options: Options, fewest: int) -> Axis | None:
    columns = view.columns
    nearby = [c for c in (at + 1, at + 2, at + 3, at - 1, at - 2, at - 3) if 0 <= c < len(columns)]
    nearby = [c for c in (*nearby, *view.used_as("period")) if c != at and view.may_hold_periods(c)]
    axis = _candidate(view, at, options)
    if axis is None or _only_amounts(axis, view.columns[at]):
        return None
    if all(label.per_year == 1 for label in axis.period_labels.values()):
        first = min(axis.period_labels)
        part_columns = {
            c: parts
            for c in nearby
            if (parts := _parts(columns[c], _lead(view, c, first), options))
        }
        # Months that need this year win over dates that have their own, such as a fund's start.
        yearless = {
            c: parts
            for c, parts in part_columns.items()
            if not any(label.year for label in parts.values())
        }
        if part_columns:
            finest = max(
                part_columns,
                key=lambda c: (
                    c in yearless and not _refines(part_columns, c),
                    len(part_columns[c]),
                    next(iter(part_columns[c].values())).per_year,
                    c not in yearless,
                ),
            )
            joined = _joined(
                axis,
                part_columns[finest],
                finest,
                columns[finest],
                words.fold(_heading(columns[at], first)),
            )
            joined.columns = sorted({*joined.columns, *part_columns})
            if len(axis.period_labels) < 3:  # too few to show their spacing
                joined.regularity = max(joined.regularity, 0.9)
            return joined if joined.period_labels else None
    elif all(label.year is None for label in axis.period_labels.values()):
        for other in nearby:
            years = axis_at(view, other, options) if _holds_years(columns[other]) else None
            if years and at in years.columns:
                return years
    axis.period_labels = _carry_years(axis.period_labels)
    if at + 1 < len(columns):
        axis.period_labels = _carry_periods(axis.period_labels, columns[at], columns[at + 1])
    return axis if axis.named or len(axis.period_labels) >= fewest else None


def _holds_years(column: Column) -> bool:
    labels = [label for cell in column[:100] for label in readings(cell).values()]
    return any(label.per_year == 1 for label in labels) and all(label.year for label in labels)


def fiscal_start_of(labels: list[PeriodLabel]) -> int | None:
    """The month with which every year begins, where months run on past December under one year."""
    months: dict[int | None, dict[int, None]] = defaultdict(dict)
    for label in labels:
        if label.per_year == 12 and not (label.day or label.ordinal):
            months[label.year][label.part] = None
    starts = []
    wrapped = False
    for _, seen in sorted(months.items(), key=lambda item: item[0] or 0):
        order = list(seen)
        if len(order) > 1 and (order[0] - order[1]) % 12 == 1:
            order.reverse()
        if any((after - before) % 12 not in (1, 3) for before, after in pairwise(order)):
            return None
        quarter_ends = len(order) > 1 and (order[1] - order[0]) % 12 == 3 and order[0] % 3 == 0
        starts.append(order[0] - 2 * quarter_ends)
        wrapped |= order != sorted(order)
    fiscal = any(label.fiscal for label in labels if label.per_year > 1)
    usual = set(starts[1:] if fiscal and len(starts) > 1 else starts)
    return usual.pop() if len(usual) == 1 and (wrapped or (fiscal and 1 not in usual)) else None
