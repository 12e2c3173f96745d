"""One of our own forecasts, frozen."""

from typing import Any

from pydantic import Field

from forecasting.core.official import OfficialForecast
from forecasting.core.validated import Name, Record


class Round(Record):
    """Each of its `figures` is dated by the last outturn that went into it.

    `frozen` is the day on which the round was made and `revision` the project's revision then,
    where they are known. No `scenario` means the baseline. `basis` has the fields of the project
    that it was made from, so that a later forecast can be told apart from it by cause.
    """

    name: Name
    frozen: str | None = Field(None, pattern=r"^\d{4}-\d\d-\d\d$")
    revision: int | None = None
    scenario: str | None = None
    figures: tuple[OfficialForecast, ...] = ()
    basis: dict[str, Any] | None = None
