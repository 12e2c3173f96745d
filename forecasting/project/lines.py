"""The stored parts of a budget's tree: lines, which have figures, and groups, which have none."""

from collections.abc import Container
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.phrases import say
from forecasting.core.roles import Role
from forecasting.core.series import Nature, Series, Side
from forecasting.core.validated import Name, Record
from forecasting.reading.figure_sources import Sources, overlaid

WITHOUT_SOURCES = {"lines": {"__all__": {"sources"}}}  # to exclude from a document's dump


class Line(Record):
    """A series as it is stored. The form of `start` gives its frequency.

    `parent` is where it stands in the tree. `within` is the total that includes it in its source.
    They differ once the user regroups lines, and a printed total is checked against the second.
    """

    name: Name
    former_names: tuple[str, ...] = ()  # by which a later file still finds it
    unit: str = ""
    side: Side | None = None
    nature: Nature = "flow"
    role: Role | None = None
    foreign: bool = False  # for interest: whether it is paid on the foreign debt
    parent: str | None = None
    within: str | None = None
    subtracted: bool = False
    counted: bool = True  # false for a memo item, or a line that the user keeps out of totals
    fiscal_start: int = Field(1, ge=1, le=12)
    start: str
    values: tuple[float | None, ...] = Field(min_length=1)
    sources: Sources = ()  # no part of equality: the same figures from another file are the same

    def _stated(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in Line.model_fields if name != "sources")

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Line) and self._stated() == other._stated())

    def __hash__(self) -> int:
        return hash(self._stated())

    @model_validator(mode="after")
    def _begins_and_ends_with_a_figure(self) -> Self:
        parse_code(self.start)
        if self.values[0] is None or self.values[-1] is None:
            raise FiscastError(say("“{name}” must begin and end with a figure.", name=self.name))
        return self

    @staticmethod
    def figures_of(series: Series) -> dict[str, Any]:
        """The `start` and `values` fields for a series."""
        series = series.trimmed()
        if not len(series):
            raise FiscastError(
                say("“{series}” would have no figures left. Remove it instead.", series=series.name)
            )
        values = tuple(np.where(np.isnan(series.values), np.array(None), series.values).tolist())
        return {"start": series.calendar.code(series.start), "values": values}

    @classmethod
    def holding(cls, series: Series, **fields: Any) -> "Line":
        return cls.of(
            **fields,
            name=series.name,
            unit=series.unit,
            side=series.side,
            nature=series.nature,
            fiscal_start=series.calendar.fiscal_start,
            **cls.figures_of(series),
        )

    def revised(
        self, figures: dict[int, float], periods: Container[int], sources: Sources
    ) -> "Line":
        """With these figures instead, of which those of `periods` come from `sources`."""
        series = Series.of(self.name, self.series.calendar, figures)
        return self.but(**self.figures_of(series), sources=overlaid(self.sources, sources, periods))

    @cached_property
    def series(self) -> Series:
        per_year, start = parse_code(self.start)
        calendar = Calendar(per_year, self.fiscal_start)
        values = np.array(self.values, dtype=float)
        return Series(self.name, calendar, start, values, self.unit, self.side, self.nature)

    @property
    def can_be_added(self) -> bool:
        return self.nature == "flow" and self.side != "driver"


class Group(Record):
    """A heading over lines or other groups."""

    name: Name
    former_names: tuple[str, ...] = ()
    side: Side | None = None
    parent: str | None = None
    counted: bool = True
