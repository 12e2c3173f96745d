"""What each column of a line-item file is: period, code, label or amount."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.phrases import say
from forecasting.reading import vocabulary as words
from forecasting.reading.grids.grid import column_letters
from forecasting.reading.line_items import wording
from forecasting.reading.line_items.source import ItemFile
from forecasting.reading.options import Options, by_column
from forecasting.reading.tables.amounts import is_amount, is_missing
from forecasting.reading.tables.period_labels import PeriodLabel, readings, year_in

_USES = ("period", "label", "amount", "kind", "ignore")
_MOSTLY = 0.9  # of a column's cells; the rest may be footers, totals or slips
_YEARS = range(1950, 2100)  # a number outside them is a code
_RENAMED = 1.5  # labels for each code, or codes for each label, on average
_CODE_LENGTHS = 2  # codes have few lengths; amounts have many
_LOOKED_AT = 40  # distinct values that show whether a column holds periods or numbers


class AmountColumn(NamedTuple):
    column: str
    stage: wording.Stage | None
    period: str = ""  # the year or month in its heading, where periods run across


@dataclass
class ItemColumns:
    periods: list[str] = field(default_factory=list)  # one, or a year and its part
    amounts: list[AmountColumn] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    codes: dict[str, str | None] = field(default_factory=dict)  # each with its label column
    kind: str | None = None  # the column whose values are stages
    units: list[str] = field(default_factory=list)

    @property
    def describing(self) -> list[str]:
        return [*self.labels, *self.codes]

    def code_of(self, label: str) -> str | None:
        return next((code for code, named in self.codes.items() if named == label), None)


def find_column(name: str, headings: list[str]) -> str:
    """A column by its heading, in any capitals, or by its letter."""
    known = {column_letters(at).lower(): heading for at, heading in enumerate(headings)}
    known |= {words.fold(heading): heading for heading in headings}
    if name in headings:
        return name
    if words.fold(name) not in known:
        raise unknown("There is no column “{name}”.", name, headings)
    return known[words.fold(name)]


def label_of(text: str) -> PeriodLabel | None:
    label = next((s for key, s in readings(text).items() if key != "serial"), None)
    return label if label and label.year in _YEARS else None


def _mostly(checks: Iterable[object]) -> bool:
    results = list(map(bool, checks))
    return bool(results) and sum(results) >= min(_MOSTLY * len(results), max(len(results) - 1, 2))


def _periods(distinct: dict[str, list[str]]) -> list[str]:
    def dated(name: str) -> bool:
        return _mostly(map(label_of, distinct[name]))

    def headed(pattern: re.Pattern[str]) -> list[str]:
        return [name for name in distinct if pattern.search(words.fold(name))]

    if year := next(filter(dated, headed(wording.YEAR)), None):
        parts = [n for n in headed(wording.PART_OF_YEAR) if n != year and 0 < len(distinct[n]) < 15]
        if whole := next(filter(dated, headed(wording.PART_OF_YEAR)), None):
            return [whole]
        return [year, *parts[:1]]
    rest = [name for name in distinct if not wording.CODE.search(words.fold(name))]
    return list(filter(dated, [*headed(words.PERIOD), *rest]))[:1]


def _names(codes: list[str], labels: list[str]) -> bool:
    """Whether codes and labels go together, and do so in more than one row each."""
    pairs = [pair for pair in zip(codes, labels, strict=True) if all(pair)]
    kinds = len(set(pairs))
    one_to_one = kinds <= _RENAMED * min(len(dict(pairs)), len({label for _, label in pairs}))
    return one_to_one and kinds <= _MOSTLY * len(pairs) and bool(pairs)


def _period_in(heading: str) -> str:
    if (label := label_of(heading)) and (label.per_year > 1 or not label.words):
        return heading
    if year_in(heading) and (year := re.search(r"\d{4}(?:[-/]\d{2,4})?", heading)):
        return year[0]
    return next((w for w in words.fold(heading).split() if words.month_number(w)), "")


def _stated(options: Options, headings: list[str]) -> dict[str, str]:
    uses = {find_column(n, headings): u[-1].lower() for n, u in by_column(options.column).items()}
    for name, use in uses.items():
        if use not in _USES:
            raise FiscastError(
                say(
                    "“{column}” cannot be “{use}”. The uses are {uses}.",
                    column=name,
                    use=use,
                    uses=", ".join(_USES),
                )
            )
    return uses


def classify(source: ItemFile, options: Options) -> ItemColumns:
    uses = _stated(options, source.headings)
    sample = {name: cells for name, cells in source.sample.items() if uses.get(name) != "ignore"}
    distinct = {
        name: [cell for cell in dict.fromkeys(cells) if not is_missing(cell)][:_LOOKED_AT]
        for name, cells in sample.items()
    }
    periods = [name for name, use in uses.items() if use == "period"]
    found = ItemColumns(periods or _periods({n: v for n, v in distinct.items() if n not in uses}))
    rest = [name for name in sample if name not in found.periods]
    numeric = {n for n in rest if _mostly(map(is_amount, distinct[n])) or not distinct[n]}
    coded = {n for n in rest if _mostly(map(words.CODE_VALUE.fullmatch, distinct[n]))}
    texts = [name for name in rest if name not in numeric | coded]
    unnamed = []
    for name in rest:
        folded, stage, values = words.fold(name), wording.stage_in(name), distinct[name]
        amount = AmountColumn(name, stage, _period_in(name))
        at = source.headings.index(name)
        beside = [*source.headings[at + 1 : at + 2], *source.headings[max(at - 1, 0) : at]]
        label = next((n for n in beside if n in texts and _names(sample[name], sample[n])), None)
        padded = any(re.match(r"0\d", value) for value in values)
        called_code = padded or bool(wording.CODE.search(folded))
        called_amount = stage or amount.period or wording.AMOUNT.search(folded)
        stages = set(map(wording.stage_in, values)) if name in texts else set()
        if uses.get(name) == "amount":
            found.amounts.append(amount._replace(stage=None if stage == "other" else stage))
        elif uses.get(name) == "kind" or (name not in uses and _are_stages(values, stages)):
            found.kind = name
        elif words.column_meaning(name) == "unit" and any(map(words.unit_in, values)):
            found.units.append(name)
        elif name in texts:
            found.labels.append(name)
        elif (
            name in numeric
            and name not in uses
            and called_amount
            and not called_code
            and not (label and stage and not wording.AMOUNT.search(folded) and _short_codes(values))
        ):
            found.amounts.append(amount)
        elif not values:
            found.labels.append(name)
        elif name in uses or called_code or label or name not in numeric:
            found.codes[name] = None if label in found.codes.values() else label
        else:
            unnamed.append(amount)
    if "amount" in uses.values():
        found.amounts = [amount for amount in found.amounts if amount.column in uses]
    if found.amounts:
        for amount in unnamed:
            if len(set(map(len, distinct[amount.column]))) > _CODE_LENGTHS:
                found.amounts.append(amount._replace(stage="other"))
            else:
                found.codes[amount.column] = None
    found.amounts = found.amounts or unnamed
    return found


def _short_codes(values: list[str]) -> bool:
    """As under "Budget chapter": whole numbers of one length, too small to be a budget."""
    return len(set(map(len, values))) == 1 and all(v.isdecimal() and len(v) < 3 for v in values)


def _are_stages(values: list[str], stages: set[wording.Stage | None]) -> bool:
    short = all(len(value.split()) <= 3 for value in values)
    return short and None not in stages and bool(stages - {"other"}) and len(values) <= 8
