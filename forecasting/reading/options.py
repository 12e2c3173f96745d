"""Every guess of the reader, as something that the user can overrule."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.periods import FREQUENCIES
from forecasting.core.series import Side
from forecasting.core.validated import Record

ALL_SHEETS = "*"


class Options(Record):
    """`None` leaves a point to the reader. The form and the command's options come from here."""

    sheet: str | None = Field(None, title="Sheet", description="The sheet to read; * for all.")
    fiscal_start: int | None = Field(
        None,
        title="The fiscal year starts in",
        description="The fiscal year's first month, 1 to 12.",
    )
    cumulative: bool | None = Field(None, title="The figures are year-to-date")
    periods: Literal["down", "across"] | None = Field(None, title="The periods run")
    frequency: Literal["yearly", "quarterly", "monthly"] | None = Field(
        None, title="Frequency", description="Shorter periods are added up to it."
    )
    decimal: Literal["point", "comma"] | None = Field(None, title="Decimal mark")
    date_order: Literal["day-first", "month-first"] | None = Field(None, title="Order of dates")
    duplicates: Literal["first", "last", "sum"] | None = Field(
        None, title="Of two figures for one period, take"
    )
    estimates: Literal["outturn", "official", "drop"] | None = Field(
        None,
        title="Estimates count as",
        description="For periods marked as estimates or provisional.",
    )
    sums: Literal["notice", "ignore"] | None = Field(
        None, title="Rows that are sums", description="Noticed sums become parents."
    )
    side: Side | None = Field(None, title="Side", description="For series whose side is not given.")
    unit: str | None = Field(None, title="Unit", description="Such as “USD million”.")
    year: int | None = Field(
        None, ge=1600, le=2199, title="Year", description="For a table that has only months."
    )
    skip_rows: int | None = Field(None, ge=0, title="Rows to skip at the top")
    encoding: str | None = Field(None, title="Text encoding", description="Such as cp1252.")
    separator: str | None = Field(None, title="Separator", description="One character, or “tab”.")

    hidden: Literal["read", "skip"] | None = Field(
        None, title="Hidden rows, columns and sheets", description="Read or skip what Excel hides."
    )
    group_by: tuple[str, ...] = Field(
        (),
        title="Add up by",
        description="A column to add line items up by. Repeat it for a tree, outermost first.",
    )
    keep: tuple[str, ...] = Field(
        (),
        title="Keep only",
        description="COLUMN=VALUE: read only such rows, as in country=Kenya. It may be repeated.",
    )
    leave_out: tuple[str, ...] = Field(
        (), title="Leave out", description="COLUMN=VALUE: skip such rows. It may be repeated."
    )
    heading_rows: str | None = Field(
        None, title="Rows of headings", description="Their numbers, such as 4 or 3-5."
    )
    column: tuple[str, ...] = Field(
        (),
        title="What each column is",
        description="COLUMN=USE, by letter or heading. The uses: period, label, amount, kind, ignore.",
    )

    @field_validator("group_by", "keep", "leave_out", "column", mode="before")
    @classmethod
    def _listed(cls, given: object) -> object:
        """Scripts may give one text, a list, or a mapping of columns to one value or several."""
        if isinstance(given, Mapping):
            return [
                f"{column}={value}"
                for column, values in given.items()
                for value in (values if isinstance(values, list | tuple) else [values])
            ]
        return [given] if isinstance(given, str) else () if given is None else given

    @field_validator("keep", "leave_out", "column")
    @classmethod
    def _paired(cls, given: tuple[str, ...]) -> tuple[str, ...]:
        for item in given:
            if "=" not in item:
                raise FiscastError(f"Write “{item}” as a column, “=” and a value.")
        return given

    @model_validator(mode="after")
    def _starts_in_a_month(self) -> Self:
        if self.fiscal_start is not None and not 1 <= self.fiscal_start <= 12:
            raise FiscastError(
                f"The fiscal year must start in a month from 1 to 12, not {self.fiscal_start}."
            )
        return self

    @property
    def per_year(self) -> int | None:
        return next((n for n, name in FREQUENCIES.items() if name == self.frequency), None)


def by_column(pairs: Iterable[str]) -> dict[str, list[str]]:
    """The values of `COLUMN=VALUE` options, under their columns."""
    values: dict[str, list[str]] = {}
    for column, _, value in (pair.partition("=") for pair in pairs):
        values.setdefault(column.strip(), []).append(value.strip())
    return values


@dataclass(frozen=True)
class Choices:
    """What a file offers to pick from, before any filter: for `keep`, `leave_out` and `group_by`."""

    values: dict[str, tuple[str, ...]] = field(default_factory=dict)  # by column
    to_pick: tuple[str, ...] = ()  # columns such as country and indicator, to be narrowed first
    can_group: bool = False  # whether the rows are line items
    grouping: tuple[str, ...] = ()  # the suggested columns, outermost first
    advised_out: tuple[str, ...] = ()  # COLUMN=VALUE, such as transfers within government


class QuestionError(FiscastError):
    """The file can be read in more than one way; the option `field` settles it."""

    def __init__(self, message: str, field: str = "", choices: Choices | None = None) -> None:
        super().__init__(message)
        self.field = field
        self.choices = choices or Choices()
