"""A reading plan: every guess of the reader, as something that can be stated instead."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.periods import FREQUENCIES
from forecasting.core.phrases import say, say_as
from forecasting.core.series import Side
from forecasting.core.validated import Record, labelled
from forecasting.core.words import capital
from forecasting.reading.line_plans import LinePlan
from forecasting.reading.messages import SIDE_NAMES

ALL_SHEETS = "*"
# What a form shows for the values of each option.
_PERIODS = {
    "down": say_as("The periods run…", "Down"),
    "across": say_as("The periods run…", "Across"),
}
_FREQUENCY = {
    "yearly": say_as("frequency", "Yearly"),
    "quarterly": say_as("frequency", "Quarterly"),
    "monthly": say_as("frequency", "Monthly"),
}
_DECIMAL = {
    "point": say_as("decimal mark", "Point"),
    "comma": say_as("decimal mark", "Comma"),
}
_DATE_ORDER = {
    "day-first": say_as("order of dates", "Day first"),
    "month-first": say_as("order of dates", "Month first"),
}
_DUPLICATES = {
    "first": say_as("Of two figures, take…", "First"),
    "last": say_as("Of two figures, take…", "Last"),
    "sum": say_as("Of two figures, take…", "Sum"),
}
_ESTIMATES = {
    "outturn": say_as("Estimates count as…", "Outturn"),
    "official": say_as("Estimates count as…", "Official"),
    "drop": say_as("Estimates count as…", "Drop"),
}
_SUMS = {
    "notice": say_as("what to do with rows that are sums", "Notice"),
    "ignore": say_as("what to do with rows that are sums", "Ignore"),
}
_HIDDEN = {
    "read": say_as("what to do with hidden rows", "Read"),
    "skip": say_as("what to do with hidden rows", "Skip"),
}
_SIDE = {side: capital(SIDE_NAMES[side]) for side in get_args(Side)}


class Options(Record):
    """`None` leaves a point to the reader. The form and the command's options come from here."""

    sheet: str | None = Field(
        None,
        title=say_as("of a workbook", "Sheet"),
        description=say("The sheet to read; * for all."),
    )
    page: int | None = Field(
        None, ge=1, title=say_as("of a PDF", "Page"), description=say("Of a PDF, counted from 1.")
    )
    range: str | None = Field(
        None, title=say("Cells to read"), description=say("A block of cells, such as A5:K40.")
    )
    fiscal_start: int | None = Field(
        None,
        title=say("The fiscal year starts in"),
        description=say("The fiscal year's first month, 1 to 12."),
    )
    cumulative: bool | None = Field(None, title=say("The figures are year-to-date"))
    periods: Literal["down", "across"] | None = Field(
        None, title=say("The periods run"), json_schema_extra=labelled(_PERIODS)
    )
    frequency: Literal["yearly", "quarterly", "monthly"] | None = Field(
        None,
        title=say("Frequency"),
        description=say("Shorter periods are added up to it."),
        json_schema_extra=labelled(_FREQUENCY),
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, title=say("Decimal mark"), json_schema_extra=labelled(_DECIMAL)
    )
    date_order: Literal["day-first", "month-first"] | None = Field(
        None, title=say("Order of dates"), json_schema_extra=labelled(_DATE_ORDER)
    )
    duplicates: Literal["first", "last", "sum"] | None = Field(
        None,
        title=say("Of two figures for one period, take"),
        json_schema_extra=labelled(_DUPLICATES),
    )
    estimates: Literal["outturn", "official", "drop"] | None = Field(
        None,
        title=say("Estimates count as"),
        description=say("For periods marked as estimates or provisional."),
        json_schema_extra=labelled(_ESTIMATES),
    )
    sums: Literal["notice", "ignore"] | None = Field(
        None,
        title=say("Rows that are sums"),
        description=say("Noticed sums become parents."),
        json_schema_extra=labelled(_SUMS),
    )
    side: Side | None = Field(
        None,
        title=say_as("of the budget", "Side"),
        description=say("For series whose side is not given."),
        json_schema_extra=labelled(_SIDE),
    )
    unit: str | None = Field(None, title=say("Unit"), description=say("Such as “USD million”."))
    year: int | None = Field(
        None,
        ge=1600,
        le=2199,
        title=say("Year"),
        description=say("For a table of one year, or with only months."),
    )
    skip_rows: int | None = Field(None, ge=0, title=say("Rows to skip at the top"))
    encoding: str | None = Field(
        None, title=say("Text encoding"), description=say("Such as cp1252.")
    )
    separator: str | None = Field(
        None, title=say("Separator"), description=say("One character, or “tab”.")
    )

    hidden: Literal["read", "skip"] | None = Field(
        None,
        title=say("Hidden rows, columns and sheets"),
        description=say("Read or skip what Excel hides."),
        json_schema_extra=labelled(_HIDDEN),
    )
    group_by: tuple[str, ...] = Field(
        (),
        title=say("Add up by"),
        description=say("A column to add line items up by. Repeat it for a tree, outermost first."),
    )
    keep: tuple[str, ...] = Field(
        (),
        title=say("Keep only"),
        description=say(
            "COLUMN=VALUE: read only such rows, as in country=Kenya. It may be repeated."
        ),
    )
    leave_out: tuple[str, ...] = Field(
        (),
        title=say_as("rows to…", "Leave out"),
        description=say("COLUMN=VALUE: skip such rows. It may be repeated."),
    )
    heading_rows: str | None = Field(
        None, title=say("Rows of headings"), description=say("Their numbers, such as 4 or 3-5.")
    )
    column: tuple[str, ...] = Field(
        (),
        title=say("What each column is"),
        description=say(
            "COLUMN=USE, by letter or heading. The uses: {uses}.",
            uses="period, label, amount, kind, ignore",
        ),
    )

    line: tuple[LinePlan, ...] = Field(
        (),
        title=say("What each line is"),
        description=say(
            "NAME=USE, such as {uses}. It may be repeated.",
            uses="revenue, expenditure, financing, memo, interest, gdp, stock, under:PARENT",
        ),
    )

    @field_validator("line", mode="before")
    @classmethod
    def _parsed(cls, given: object) -> object:
        listed = cls._listed(given)
        if not isinstance(listed, list | tuple):
            return listed
        return [LinePlan.parsed(each) if isinstance(each, str) else each for each in listed]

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
                raise FiscastError(say("Write “{text}” as a column, “=” and a value.", text=item))
        return given

    @model_validator(mode="after")
    def _starts_in_a_month(self) -> Self:
        if self.fiscal_start is not None and not 1 <= self.fiscal_start <= 12:
            raise FiscastError(
                say(
                    "The fiscal year must start in a month from 1 to 12, not {month}.",
                    month=str(self.fiscal_start),
                )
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
