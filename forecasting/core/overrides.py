"""A figure that the user sets in place of the model's."""

from pydantic import Field

from forecasting.core.validated import Amount, Name, Record


class Override(Record):
    """The user's figure for one fiscal year. On a driver, this is how its path is given.

    With `growth`, the value is the change on the year before, in per cent. With `lasting`, later
    years move in proportion, and do not fall back to the model's.
    """

    series: str
    year: int = Field(ge=1600, le=2300)
    value: Amount
    reason: Name
    growth: bool = False
    lasting: bool = False
