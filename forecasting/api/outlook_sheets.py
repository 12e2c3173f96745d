"""An economic outlook in somebody's spreadsheet: its years, its rows, and what each seems to be."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr
from forecasting.core.units import SCALES, unit_of
from forecasting.project.indicators import KINDS, MEASURES, MONEY, RATES, Measure, growth_of
from forecasting.reading.grids.books import open_book
from forecasting.reading.grids.grid import Cell, text_of
from forecasting.reading.grids.upload import Upload
from forecasting.reading.hierarchy.budget_roles import driver_role_in
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import is_amount, is_missing, written
from forecasting.reading.tables.decimal_marks import decimal_mark
from forecasting.reading.tables.period_labels import readings
from forecasting.reading.vocabulary import any_of, fold

_GDP = any_of("[nr]?gdp|pib|gross domestic product|produit interieur brut|produc?to interno bruto")
_GROWTH = any_of("growth|change|croissance|crecimiento|crescimento|variation|variacion|variacao")
_REAL = any_of("real|reel|reelle|constante?s?|volume|rgdp")
_NOMINAL = any_of("nominale?")
_INFLATION = any_of("inflation|inflacion|inflacao")
_PRICES = any_of("deflator|deflateur|deflactor|cpi|ipc|hicp|consumer prices?|^prices")
_DEFLATOR = any_of("deflator|deflateur|deflactor")
_PER_CENT = re.compile(r"%|\b(?:per ?cent|percentage|pct)\b")
_RATIO = re.compile(
    r"(?:%|/|\bto|cent|centage|share|pct|ciento|cento) ?(?:of|du|del|do)?[ -]?(?:gdp|pib)\b"
    r"|capita|habitant|ppp"
)
_ABROAD = any_of("world|global|partners?|potential")
_FILLER = any_of("rate|annual|economic|yoy|taux|tasa|taxa|de|of|in|en")
_UNIT_PART = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|,([^,()]*)$")
_VALUE = any_of("^(?:value|valeur|valor|amount)$")
_LARGEST_FRACTION = 0.5  # rates that all stay below it are shares, as Excel stores percentages
_USUAL_SHARE = 0.1  # a rate that is usually below it would be next to nothing in per cent
_MOST_REAL_GROWTH = 0.2  # as a share; no economy keeps it up
_LONGEST_SYMBOL = 4
_LEAST_INDEX = 50  # a deflator that is usually below it is a rate
_NOMINAL_WITHIN = 0.5  # points between a growth rate and that of the levels beside it


def measure_in(label: str, is_rate: bool = False) -> Measure | None:
    """What a name stands for. `is_rate` says that its figures are percentages."""
    text = fold(label)
    if exact := next((each for each in MEASURES if fold(each) == text and each != "gdp"), None):
        return "inflation" if exact == "prices" and is_rate else exact
    if _RATIO.search(text) or _ABROAD.search(text) or " | " in text:
        return None
    is_rate = is_rate or bool(_GROWTH.search(text) or _PER_CENT.search(text))
    if _INFLATION.search(text):
        return "inflation"
    if _PRICES.search(text):
        return "inflation" if is_rate else "prices"
    rest = text
    for pattern in (_GROWTH, _REAL, _NOMINAL, _PER_CENT, _FILLER):
        rest = pattern.sub("", rest)
    if is_rate and (_GDP.search(text) or (_GROWTH.search(text) and not re.search(r"\w", rest))):
        return "real_growth" if _REAL.search(text) else "gdp_growth"
    role = driver_role_in(label) or driver_role_in(_UNIT_PART.sub("", label).strip())
    if role is None or _REAL.search(text) or (is_rate and role != "exchange-rate"):
        return None
    return KINDS[role].level


def are_shares(rates: Iterable[tuple[Measure, Mapping[int, float]]]) -> bool:
    """Whether a sheet writes 0.065 for 6.5%. One answer holds for all its rates with no sign."""
    rows = [(measure, list(map(abs, row.values()))) for measure, row in rates if row]
    sizes = [size for _, row in rows for size in row]
    if len(sizes) < 2 or max(sizes) >= 1:
        return False
    if any(measure == "real_growth" and median(row) >= _MOST_REAL_GROWTH for measure, row in rows):
        return False
    if len(set(sizes)) > 1 and all(size == round(size, 1) for size in sizes):
        return False  # nobody forecasts in steps of ten points
    return max(sizes) < _LARGEST_FRACTION or any(median(row) < _USUAL_SHARE for _, row in rows)


class SheetRow(NamedTuple):
    """One row or column of the sheet."""

    label: str
    cells: dict[int, Cell]
    decimal: str  # the sheet's mark, for figures such as 1,250; blank if it does not show

    @property
    def has_signs(self) -> bool:
        return any("%" in text_of(cell) for cell in self.cells.values())

    @property
    def scale(self) -> str:
        """The scale that the label names, such as “billion”."""
        power = unit_of(self.label.lstrip("%")).power
        return SCALES[power // 3] if power and not power % 3 and power < 3 * len(SCALES) else ""

    @property
    def money_unit(self) -> str:
        """Its scale, with the currency if that stands beside it, as in “(Ksh million)”."""
        for part in _UNIT_PART.findall(self.label):
            unit = unit_of("".join(part).strip())
            if unit.power and 0 < len(unit.currency) <= _LONGEST_SYMBOL:
                return f"{unit.currency} {self.scale}"
        return self.scale

    def figures(self, are_rates: bool = False) -> dict[int, float]:
        found = {}
        for year, cell in self.cells.items():
            if isinstance(cell, float):
                found[year] = float(cell)
                continue
            if (amount := written(text_of(cell))) is None:
                raise FiscastError(
                    say(
                        "{row}, {year}: “{text}” is not a number. Correct it.",
                        row=self.label,
                        year=str(year),
                        text=str(cell),
                    )
                )
            possible = [value for value in (amount.point, amount.comma) if value is not None]
            if are_rates:
                found[year] = min(possible, key=abs)
            else:
                found[year] = possible[-1] if self.decimal == "," else possible[0]
        return found

    def as_measure(self, measure: Measure, shares: bool = False) -> dict[int, float]:
        factor = 100 if shares and measure in RATES and not self.has_signs else 1
        return {year: factor * value for year, value in self.figures(measure in RATES).items()}


@dataclass(frozen=True)
class Sheet:
    rows: list[SheetRow]
    split_years: bool  # written as 2024/25, and so not calendar years

    def guesses(self) -> list[Measure | None]:
        """Guess each row's measure. Each goes to one row, and the deflator beats consumer prices."""
        guessed = [self._guess(row) for row in self.rows]
        for at, row in enumerate(self.rows):
            if guessed[at] == "gdp_growth" and "gdp" in guessed:
                growth = growth_of(_readable(self.rows[guessed.index("gdp")], "gdp"))
                own = _readable(row, "gdp_growth", self._has_shares(guessed))
                gaps = [abs(own[year] - growth[year]) for year in own.keys() & growth.keys()]
                if gaps and median(gaps) > _NOMINAL_WITHIN and not _NOMINAL.search(fold(row.label)):
                    guessed[at] = "real_growth"
        places = range(len(guessed))
        taken = set()
        for at in sorted(places, key=lambda at: not _DEFLATOR.search(fold(self.rows[at].label))):
            if guessed[at] in taken:
                guessed[at] = None
            taken.add(guessed[at])
        return guessed

    def _guess(self, row: SheetRow) -> Measure | None:
        measure = measure_in(row.label, row.has_signs)
        if measure == "prices" and _DEFLATOR.search(fold(row.label)):
            values = _readable(row, "prices").values()
            if values and max(values) < _LEAST_INDEX and "index" not in fold(row.label):
                return "inflation"
        return measure

    def _has_shares(self, measures: Sequence[Measure | None]) -> bool:
        """A rate that is not used still shows how the sheet writes them."""
        return are_shares(
            (measure, _readable(row, measure))
            for row, given in zip(self.rows, measures, strict=True)
            if (measure := given or self._guess(row)) and measure in RATES and not row.has_signs
        )

    def matched(
        self, measures: Sequence[Measure | None], guess_shares: bool = True
    ) -> dict[Measure, dict[int, float]]:
        """The figures of the rows that have a measure."""
        given: dict[Measure, dict[int, float]] = {}
        labels: dict[Measure, str] = {}
        shares = guess_shares and self._has_shares(measures)
        for row, measure in zip(self.rows, measures, strict=True):
            if measure is None:
                continue
            if measure in labels:
                raise FiscastError(
                    say(
                        "“{first}” and “{second}” are taken as the same thing. Keep one.",
                        first=labels[measure],
                        second=row.label,
                    )
                )
            labels[measure] = row.label
            given[measure] = row.as_measure(measure, shares)
        return given

    def units(self, measures: Sequence[Measure | None]) -> dict[Measure, str]:
        """The scales that the labels name."""
        return {
            measure: row.money_unit if measure in MONEY else f"{row.scale} persons"
            for row, measure in zip(self.rows, measures, strict=True)
            if measure and row.scale and measure in (*MONEY, "population")
        }


def _readable(row: SheetRow, measure: Measure, shares: bool = False) -> dict[int, float]:
    cells = {year: cell for year, cell in row.cells.items() if is_amount(cell)}
    return row._replace(cells=cells).as_measure(measure, shares)


def _years(cells: Sequence[Cell]) -> dict[int, int]:
    """The years by position, if the cells hold years that follow each other closely."""
    years = {}
    for at, cell in enumerate(cells):
        stamps = (stamp for stamp in readings(cell).values() if stamp.per_year == 1)
        if year := next((stamp.year for stamp in stamps), None):
            years[at] = year
    distinct = set(years.values())
    return years if distinct and max(distinct) - min(distinct) < 2 * len(distinct) else {}


def _sheet_of(across: list[list[Cell]]) -> Sheet:
    down = [list(column) for column in zip(*across, strict=True)]
    axes = [(lines, at, _years(line)) for lines in (across, down) for at, line in enumerate(lines)]
    axes = [axis for axis in axes if axis[2]]
    if not axes:
        return Sheet([], False)
    lines, axis, years = max(axes, key=lambda each: (len(each[2]), -each[1]))
    decimal = decimal_mark(across)
    first = min(years)
    heads = [" ".join(filter(None, map(text_of, line[:first][-2:]))) for line in lines]
    found: dict[str, dict[int, Cell]] = {}
    value = next((at for at, head in enumerate(heads) if _VALUE.search(fold(head))), None)
    is_long = value is not None and len(lines) > 2
    for place, year in years.items():
        for at, line in enumerate(lines):
            if at == axis or (is_long and at != value) or is_missing(line[place]):
                continue
            label = heads[at]
            if is_long:
                others = (n for n in range(len(lines)) if n not in (axis, value))
                name, *rest = (text_of(lines[n][place]) for n in others)
                unit = next((text for text in rest if "%" in text or unit_of(text).power), "")
                label = f"{name} ({unit})" if unit else name
            cells = found.setdefault(label or tr("Unnamed {number}", number=at), {})
            if year in cells:
                raise FiscastError(
                    say("“{row}” has two figures for {year}. Keep one.", row=label, year=str(year))
                )
            cells[year] = line[place]
    rows = [SheetRow(label, cells, decimal) for label, cells in found.items()]
    stamps = (stamp for place in years for stamp in readings(lines[axis][place]).values())
    return Sheet(
        [row for row in rows if any(map(is_amount, row.cells.values()))],
        any(stamp.split for stamp in stamps),
    )


def read_sheet(upload: Upload) -> Sheet:
    """Years may run down or across. Of a workbook, the sheet with the most known names is read."""
    book = open_book(upload, Options())
    sheets = [sheet for name in book.sheets if (sheet := _sheet_of(book.grid(name).rows)).rows]
    if not sheets:
        raise FiscastError(
            say(
                "No yearly figures were found in “{file}”. Include the years and the names, such as 2025 and Real growth.",
                file=upload.name,
            )
        )
    return max(sheets, key=lambda sheet: len(set(sheet.guesses()) - {None}))
