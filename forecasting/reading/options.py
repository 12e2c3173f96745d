"""Every guess of the reader, as something that the user can overrule."""

from typing import Literal, Self

from pydantic import Field, model_validator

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


class QuestionError(FiscastError):
    """The file can be read in more than one way; the option `field` settles it."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
