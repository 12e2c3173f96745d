"""A report as plain data, which each format lays out in its own way."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import pandas as pd

from forecasting.core.words import number
from forecasting.project.document import Document
from forecasting.views import words
from forecasting.views.chart import Chart

_MOST_DECIMALS = 8
SHORT_TABLE = 12  # rows; a table with fewer is kept on one page


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    small: bool = False


class Bullet(NamedTuple):
    text: str


@dataclass(frozen=True)
class Table:
    caption: str
    frame: pd.DataFrame
    row_decimals: Sequence[int] = ()  # where rows, not columns, share a rounding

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
                    number(cell, places)
                    if numeric and not is_heading
                    else ("" if pd.isna(cell) else str(cell))
                    for cell, numeric, places in zip(row, kinds, self.decimals_in(at), strict=True)
                ]
            )
        return rows


Block = Heading | Paragraph | Bullet | Table | Chart


class Section(NamedTuple):
    title: str
    blocks: list[Block]


@dataclass
class Report:
    project: Document
    stamp: str  # the revision, the scenario and the date
    settings: dict[str, str]
    sections: list[Section]
    failed: dict[str, str] = field(default_factory=dict)


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)
