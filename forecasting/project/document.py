"""A project: everything the user has stated, as one validated document. Results are never kept."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from forecasting.core.errors import FiscastError, unknown
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.official import OfficialForecast, with_kinds
from forecasting.core.overrides import Override
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, say_as, template
from forecasting.core.roles import DriverRole, LineRole, Role
from forecasting.core.series import Series
from forecasting.core.validated import Name, Record, labelled
from forecasting.macro.solution import MacroModel
from forecasting.methods.contract import Method
from forecasting.methods.registry import make_method
from forecasting.methods.rules import THRESHOLD
from forecasting.microsim.setup import Microsim
from forecasting.project.blanks import zeros_not_in_yet
from forecasting.project.ledger import Ledger
from forecasting.project.lines import Group, Line
from forecasting.project.plans import (
    Assumption,
    DebtAssumption,
    Limits,
    Rule,
    Scenario,
    SpendingFollows,
)
from forecasting.project.report_text import Cover, SectionText
from forecasting.project.rounds import Round
from forecasting.project.sources import KnownSource
from forecasting.project.splits import splits_and_mergers
from forecasting.project.structure import Structure, structure_from
from forecasting.project.tree import BALANCE, RESERVED, ROOTS, Tree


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
        title=say("Publication lag, months"),
        description=say("How late figures reached the forecaster."),
    )
    net: Literal["stated", "all", "none"] = Field(
        "stated",
        title=say("Take out later policy"),
        json_schema_extra=labelled(
            {
                "stated": say_as("later policy", "Stated"),
                "all": say_as("later policy", "All"),
                "none": say_as("later policy", "None"),
            }
        ),
        description=say(
            "stated: the column later_measures; all: policy events too; none: neither."
        ),
    )
    percent_of: Literal["outturn", "forecast"] = Field(
        "outturn",
        title=say("Percentages are of the"),
        json_schema_extra=labelled({"outturn": say("Outturn"), "forecast": say("Forecast")}),
        description=say("What errors are a percentage of."),
    )
    balance_of: Literal["revenue", "gdp"] = Field(
        "revenue",
        title=say("A balance's errors are a share of"),
        json_schema_extra=labelled({"revenue": say("Revenue"), "gdp": say("GDP")}),
        description=say("What a balance's errors are a percentage of."),
    )
    hindsight: bool = Field(False, title=say("Let the model use tags with hindsight"))


_NAMED_ROLES: dict[str, DriverRole] = {"gdp": "gdp", "prices": "prices"}


class Document(Record):
    name: Name
    source: str = ""
    lines: tuple[Line, ...] = ()
    groups: tuple[Group, ...] = ()
    events: tuple[Event, ...] = ()
    choices: dict[str, Choice] = Field(default_factory=dict)
    official: tuple[OfficialForecast, ...] = ()
    rounds: tuple[Round, ...] = ()
    review: Review = Review()
    pefa_left_out: tuple[str, ...] | None = None  # None leaves it to the lines' roles
    limits: Limits = Limits()
    overrides: tuple[Override, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    debt: tuple[DebtAssumption, ...] = ()
    rules: tuple[Rule, ...] = ()
    spending_follows: SpendingFollows = "outlook"
    macro: MacroModel = MacroModel()
    microsim: Microsim | None = None
    dismissed: tuple[Event, ...] = ()  # suggestions that the user does not want to see again
    threshold: float = Field(THRESHOLD, gt=0, le=10)  # of Lee's rule, for suggestions
    cover: Cover = Cover()
    sections: dict[str, SectionText] = Field(default_factory=dict)  # of the report, by name
    sources: tuple[KnownSource, ...] = ()  # how files were read, the latest last

    @field_validator("official")
    @classmethod
    def _says_what_each_is(
        cls, rows: tuple[OfficialForecast, ...], known: ValidationInfo
    ) -> tuple[OfficialForecast, ...]:
        lines = known.data.get("lines", ())
        if any(row.unit for row in rows):
            ledger = Ledger(Tree(lines, known.data.get("groups", ())))
            rows = tuple(
                row.in_unit(ledger.unit(row.series))
                if row.unit and ledger.knows(row.series)
                else row
                for row in rows
            )
        starts = {line.name: line.fiscal_start for line in lines}
        usual = _usual_start(lines)
        return with_kinds(rows, lambda name: starts.get(name, usual))

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for items, sentence in (
            (self.lines, template("Two series are named “{name}”. Rename one.")),
            (self.groups, template("Two groups are named “{name}”. Rename one.")),
            (self.rounds, template("Two rounds are named “{name}”. Rename one.")),
            (self.assumptions, template("Two assumptions are named “{name}”. Rename one.")),
            (self.scenarios, template("Two scenarios are named “{name}”. Rename one.")),
        ):
            for name, count in Counter(item.name for item in items).items():
                if count > 1:
                    raise FiscastError(say(sentence, name=name))
        tree = self.tree
        assumed = (name for assumption in self.assumptions for name in assumption.series)
        paths = (*self.overrides, *(path for scenario in self.scenarios for path in scenario.paths))
        measures = [measure for scenario in self.scenarios for measure in scenario.measures]
        named = [path.series for path in paths] + [measure.series for measure in measures]
        for name in (*self.choices, *assumed, *named, *self._events):
            if not self.can_refer_to(name):
                raise unknown("There is no series “{name}”.", name, tree.nodes)
        tagged = [*((m.series, [m]) for m in measures), *self._events.items()]
        for name, events in tagged:
            if name in tree.lines and not self.ledger.is_parent(name):
                check_events(tree.lines[name].series, tuple(events))
        if any(event.other for event in self.events):
            list(splits_and_mergers(self.ledger, self.events))
        return self

    @model_validator(mode="after")
    def _dates_its_opening_debt(self) -> Self:
        """A debt given without a year is that of the last complete one, and stays in that year."""
        limits = self.limits
        if limits.opening_debt is not None and limits.opening_debt_year is None and self.lines:
            vars(self)["limits"] = limits.but(opening_debt_year=self.last_complete_year)
        return self

    @cached_property
    def tree(self) -> Tree:
        return Tree(self.lines, self.groups)

    @cached_property
    def ledger(self) -> Ledger:
        """Closing zeros are real if a tag on the line says what happened then."""
        ends = zeros_not_in_yet(line.series for line in self.lines)
        for event in self.events:
            if event.series in ends:
                series = self.tree.lines[event.series].series
                with suppress(FiscastError):  # validation names a tag that does not fit
                    if ends[event.series] < event.onset(series.calendar) <= series.end:
                        del ends[event.series]
        new = {
            event.other or event.series
            for event in self.events
            if event.other or event.kind == "begins"
        }
        return Ledger(self.tree, real_ends=ends, known_new=new)

    @cached_property
    def derived(self) -> dict[object, Any]:
        """What other modules have worked out from this document, which never changes."""
        return {}

    def can_refer_to(self, name: str) -> bool:
        """Whether an event, choice or plan may be saved under this name."""
        is_root = name in RESERVED and name != BALANCE
        return name in self.tree.nodes or is_root or name in self.ledger.totals_of_remainders

    @cached_property
    def _events(self) -> dict[str, list[Event]]:
        grouped = defaultdict(list)
        for event in self.events:
            grouped[event.series].append(event)
        return dict(grouped)

    @property
    def names(self) -> list[str]:
        """Of the series that have figures of their own."""
        return list(self.tree.lines)

    @property
    def typed_names(self) -> set[str]:
        """Of the lines and groups that the user named. A side's total is Fiscast's."""
        return self.tree.nodes.keys() - ROOTS.values()

    @cached_property
    def calendars(self) -> dict[str, Calendar]:
        """Of all that can be forecast: lines, then remainders, groups and totals."""
        ledger = self.ledger
        calendars = {line.name: line.series.calendar for line in self.lines}
        for parent in (*self.tree.children, *self.tree.printed, BALANCE):
            with suppress(FiscastError):  # lines that cannot be added
                if ledger.is_parent(parent) and ledger.members(parent):
                    names = (*ledger.children(parent), parent)
                    calendars |= {name: ledger.calendar(name) for name in names}
        return calendars

    @cached_property
    def fiscal_start(self) -> int:
        return _usual_start(self.lines)

    @cached_property
    def last_month(self) -> int:
        """The month of the budget's latest outturn."""
        lines = [line for line in self.lines if line.side != "driver"] or self.lines
        series = (self.ledger.recorded(line.name) for line in lines)
        return max(each.calendar.last_month(each.end) for each in series)

    @property
    def first_forecast_year(self) -> int:
        """The first fiscal year of which nothing is in yet. Shocks begin in it."""
        return Calendar(1, self.fiscal_start).containing(self.last_month) + 1

    @cached_property
    def last_complete_year(self) -> int:
        """The last fiscal year that every running line of revenue and spending has completed."""
        try:
            return self.structure.first_open_year - 1
        except FiscastError:
            return self.first_forecast_year - 1

    @cached_property
    def structure(self) -> Structure:
        return structure_from(self.ledger)

    @cached_property
    def current_names(self) -> dict[str, str]:
        """What each line or group that has been renamed is called now."""
        nodes = self.tree.nodes
        return {
            old: name
            for name, node in nodes.items()
            for old in node.former_names
            if old not in nodes
        }

    def line(self, name: str) -> Line:
        if name not in self.tree.lines:
            raise unknown("There is no series “{name}”.", name, self.tree.lines)
        return self.tree.lines[name]

    def series(self, name: str) -> Series:
        """The outturns of a line, remainder, group or total."""
        return self.ledger.series(name)

    def with_role(self, role: Role) -> list[str]:
        """The lines that have the role. A driver named GDP or Prices needs no marking."""
        marked = [line.name for line in self.lines if line.role == role]
        return marked or [
            line.name
            for line in self.lines
            if line.side == "driver"
            and line.role is None
            and _NAMED_ROLES.get(line.name.casefold()) == role
        ]

    def leaves_with_role(self, role: LineRole, root: str) -> dict[str, float]:
        """The leaves at or under lines that have the role, with their multipliers into `root`."""
        ledger = self.ledger
        marked = set(self.with_role(role))
        members = ledger.members(root) if marked and ledger.is_parent(root) else {}
        return {
            name: weight
            for name, weight in members.items()
            if not marked.isdisjoint([name, *ledger.ancestors(name)])
        }

    def driver(self, role: DriverRole) -> str | None:
        """The series that stands for GDP, prices and so on."""
        return next(iter(self.with_role(role)), None)

    def choice(self, name: str) -> Choice:
        return self.choices.get(name, _AUTOMATIC)

    def scenario(self, name: str | None) -> Scenario | None:
        """The named scenario; no name means the baseline."""
        known = {scenario.name: scenario for scenario in self.scenarios}
        if name and name not in known:
            raise unknown("There is no scenario “{name}”.", name, known)
        return known.get(name or "")

    def events_of(self, name: str) -> tuple[Event, ...]:
        return tuple(self._events.get(name, ()))

    def official_of(self, name: str) -> list[OfficialForecast]:
        return [row for row in self.official if row.series == name]

    @property
    def outside_forecasts(self) -> list[OfficialForecast]:
        """All that can be scored: the official forecasts and our own frozen rounds."""
        return [*self.official, *(row for frozen in self.rounds for row in frozen.figures)]


def _usual_start(lines: Iterable[Line]) -> int:
    """The month in which the budget's fiscal year starts."""
    starts = Counter(line.fiscal_start for line in lines if line.side != "driver")
    return starts.most_common(1)[0][0] if starts else 1
