"""A report as plain data, which each format lays out in its own way."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from numbers import Real
from typing import Any, NamedTuple

import pandas as pd

from forecasting.core.language import ENGLISH, Language, current
from forecasting.core.phrases import tr
from forecasting.core.words import number, shown
from forecasting.project.document import Document
from forecasting.views import words
from forecasting.views.chart import Chart
from forecasting.views.scales import Scale
from forecasting.views.year_tables import YearTable

_MOST_DECIMALS = 8
LONGEST_PROPERTY = 255  # characters that an Office file's title can hold
SHORT_TABLE = 12  # rows; a table with fewer is kept on one page


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    small: bool = False


class Bullet(NamedTuple):
    text: str


class Finding(NamedTuple):
    topic: str
    text: str


class RowSum(NamedTuple):
    """A row as the weighted sum of rows, or that sum in per cent of the row `over`.

    They are rows of the section's first table.
    """

    terms: tuple[tuple[int, float], ...]
    over: int | None = None


def with_unit(caption: str, unit: str) -> str:
    return f"{caption} ({unit})" if unit else caption


@dataclass(frozen=True)
class Table:
    caption: str
    frame: pd.DataFrame
    row_decimals: Sequence[int] = ()  # where rows, not columns, share a rounding
    bold_rows: Collection[int] = ()
    formulas: Mapping[int, RowSum] = field(default_factory=dict)  # by row

    @classmethod
    def in_scale(cls, caption: str, frame: pd.DataFrame, scale: Scale) -> "Table":
        amounts = {name: frame[name] / scale.divisor for name in words.amount_columns(frame)}
        return cls(with_unit(caption, scale.unit), frame.assign(**amounts))

    @classmethod
    def by_year(cls, caption: str, table: YearTable) -> "Table":
        """Of a table without ranges, so that its rows are the frame's."""
        bold = [at for at, row in enumerate(table.rows) if row.look in ("total", "heading")]
        frame = table.frame().drop(columns=tr("Note"), errors="ignore")
        return cls(caption, frame, [row.decimals for row in table.rows], bold)

    @property
    def headings(self) -> list[str]:
        return list(map(shown, self.frame.columns))

    @property
    def numeric(self) -> list[bool]:
        return [kind.kind in "if" for kind in self.frame.dtypes]

    @cached_property
    def decimals(self) -> list[int]:
        """The screen's rounding of each column."""
        places = words.column_decimals(self.frame)
        return [min(places.get(column, 0), _MOST_DECIMALS) for column in self.frame.columns]

    def decimals_in(self, row: int) -> list[int]:
        if self.row_decimals:
            return [self.row_decimals[row]] * len(self.frame.columns)
        return self.decimals

    def texts(self) -> list[list[str]]:
        kinds = self.numeric
        rows = []
        for at, row in enumerate(self.frame.itertuples(index=False)):
            is_heading = self.row_decimals and not any(map(pd.notna, compress(row, kinds)))
            rows.append(
                [
                    str(number(cell, places))
                    if numeric and not is_heading
                    else ("" if pd.isna(cell) else shown(cell))
                    for cell, numeric, places in zip(row, kinds, self.decimals_in(at), strict=True)
                ]
            )
        return rows


Block = Heading | Paragraph | Bullet | Finding | Table | Chart
Blocks = Iterator[Block]


def in_words(block: Block) -> Block:
    """With its text in the reader's language, so that no format has to translate it."""
    if isinstance(block, Chart):
        return replace(block, title=shown(block.title))
    if isinstance(block, Table):
        return replace(block, caption=shown(block.caption))
    return block._replace(text=shown(block.text))


class Section(NamedTuple):
    name: str
    title: str
    blocks: list[Block]
    is_appendix: bool = False


@dataclass
class Report:
    project: Document
    stamp: str  # the revision, the scenario and the date
    settings: dict[str, str]
    sections: list[Section]
    failed: dict[str, str] = field(default_factory=dict)
    language: Language = field(default_factory=current)

    @property
    def title(self) -> str:
        return self.project.cover.title or re.sub(r"\.(csv|tsv|xlsx?|ods)$", "", self.project.name)

    @property
    def byline(self) -> str:
        return " · ".join(filter(None, [self.project.cover.author, self.stamp]))

    @property
    def notice(self) -> str:
        if self.language == ENGLISH:
            return ""
        return tr("The wording is a machine translation, which no native speaker has reviewed.")


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", str(text))


def write_cell(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
    """A number as a number, and text as nothing but text."""
    if isinstance(value, Real):
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
    elif isinstance(value, str) and value:
        # XlsxWriter would take text that starts with <r> and ends with </r> for its own markup.
        text = printable(value)
        sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)
