"""A project: everything the user has stated, as one validated document. Results are never kept."""

from collections import Counter, defaultdict
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.events import Event, check_events
from forecasting.core.official import OfficialForecast
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar, parse_code
from forecasting.core.series import Nature, Series, Side
from forecasting.core.validated import Name, Record
from forecasting.macro.solution import MacroModel
from forecasting.methods.contract import Method
from forecasting.methods.registry import make_method
from forecasting.methods.rules import THRESHOLD
from forecasting.microsim.setup import Microsim
from forecasting.project.plans import Assumption, Limits, Scenario


class Line(Record):
    """A series as it is stored. The form of `start` gives its frequency."""

    name: Name
    unit: str = ""
    side: Side | None = None
    nature: Nature = "flow"
    group: str = ""
    counted: bool = True  # false for a sum of other lines, or a part of one
    fiscal_start: int = Field(1, ge=1, le=12)
    start: str
    values: tuple[float | None, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _begins_and_ends_with_a_figure(self) -> Self:
        parse_code(self.start)
        if self.values[0] is None or self.values[-1] is None:
            raise FiscastError(f"“{self.name}” must begin and end with a figure.")
        return self

    @staticmethod
    def figures_of(series: Series) -> dict[str, Any]:
        """The `start` and `values` fields for a series."""
        series = series.trimmed()
        if not len(series):
            raise FiscastError(f"“{series.name}” would have no figures left. Remove it instead.")
        values = tuple(None if value != value else value for value in series.values.tolist())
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

    @cached_property
    def series(self) -> Series:
        per_year, start = parse_code(self.start)
        calendar, values = Calendar(per_year, self.fiscal_start), np.array(self.values, dtype=float)
        return Series(self.name, calendar, start, values, self.unit, self.side, self.nature)


class Choice(Record):
    """How one series is forecast."""

    method: str = "auto"
    settings: dict[str, Any] = Field(default_factory=dict)
    current_only: bool = False  # fit on the current steady state alone
    true_drivers: bool = False  # backtests are given the drivers' later outturns

    @model_validator(mode="after")
    def _names_a_method(self) -> Self:
        self.build()
        return self

    def build(self) -> Method:
        return make_method(self.method, self.settings)

    def using(self, method: Method) -> "Choice":
        settings = method.model_dump(mode="json", exclude_defaults=True)
        return self.but(method=method.name, settings=settings)


_AUTOMATIC = Choice()


class Review(Record):
    """The rules of the accuracy review."""

    lag: int = Field(
        0,
        ge=0,
        le=60,
        title="Publication lag, months",
        description="How late figures reached the forecaster.",
    )
    net: Literal["stated", "all", "none"] = Field(
        "stated",
        title="Take out later policy",
        description="stated: the column later_measures; all: policy events too; none: neither.",
    )
    percent_of: Literal["outturn", "forecast"] = Field(
        "outturn", title="Percentages are of the", description="What errors are a percentage of."
    )
    balance_of: Literal["revenue", "gdp"] = Field(
        "revenue",
        title="A balance's errors are a share of",
        description="What a balance's errors are a percentage of.",
    )
    hindsight: bool = Field(False, title="Let the model use tags with hindsight")


class Document(Record):
    name: Name
    source: str = ""
    lines: tuple[Line, ...] = ()
    events: tuple[Event, ...] = ()
    choices: dict[str, Choice] = Field(default_factory=dict)
    official: tuple[OfficialForecast, ...] = ()
    review: Review = Review()
    gdp: str | None = None  # the series that shares of GDP are taken of
    prices: str | None = None  # the index that constant prices are worked out with
    limits: Limits = Limits()
    overrides: tuple[Override, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    macro: MacroModel = MacroModel()
    microsim: Microsim | None = None
    dismissed: tuple[Event, ...] = ()  # suggestions that the user does not want to see again
    threshold: float = Field(THRESHOLD, gt=0, le=10)  # of Lee's rule, for suggestions

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for kind, items in (
            ("series", self.lines),
            ("assumptions", self.assumptions),
            ("scenarios", self.scenarios),
        ):
            for name, count in Counter(item.name for item in items).items():
                if count > 1:
                    raise FiscastError(f"Two {kind} are named “{name}”. Rename one.")
        assumed = (name for assumption in self.assumptions for name in assumption.series)
        paths = (*self.overrides, *(path for scenario in self.scenarios for path in scenario.paths))
        for name in (*self.choices, *assumed, *(path.series for path in paths)):
            self.line(name)
        for measure in (measure for scenario in self.scenarios for measure in scenario.measures):
            check_events(self.line(measure.series).series, (measure,))
        for name, events in self._events.items():
            check_events(self.line(name).series, tuple(events))
        return self

    @cached_property
    def _lines(self) -> dict[str, Line]:
        return {line.name: line for line in self.lines}

    @cached_property
    def _events(self) -> dict[str, list[Event]]:
        grouped = defaultdict(list)
        for event in self.events:
            grouped[event.series].append(event)
        return dict(grouped)

    @property
    def names(self) -> list[str]:
        return list(self._lines)

    @cached_property
    def calendars(self) -> dict[str, Calendar]:
        return {line.name: line.series.calendar for line in self.lines}

    def line(self, name: str) -> Line:
        if name not in self._lines:
            raise unknown("series", name, self._lines)
        return self._lines[name]

    def choice(self, name: str) -> Choice:
        return self.choices.get(name, _AUTOMATIC)

    def scenario(self, name: str | None) -> Scenario | None:
        """The named scenario; no name means the baseline."""
        known = {scenario.name: scenario for scenario in self.scenarios}
        if name and name not in known:
            raise unknown("scenario", name, known)
        return known.get(name or "")

    def events_of(self, name: str) -> tuple[Event, ...]:
        return tuple(self._events.get(name, ()))

    def official_of(self, name: str) -> list[OfficialForecast]:
        return [row for row in self.official if row.series == name]
