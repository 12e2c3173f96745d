"""Why a forecast is not what it was.

The old project becomes the new one in five steps, one for each cause, and is forecast after each.
So the causes add up exactly. Where two interact, the later one takes the joint part.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from forecasting.analysis.scenarios import line_differences
from forecasting.core.amounts import amount, unit_name
from forecasting.core.arrays import Floats
from forecasting.core.errors import FiscastError
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.periods import Calendar
from forecasting.core.phrases import Phrase, say
from forecasting.core.units import comparable, conversion
from forecasting.model.figure import Figure
from forecasting.model.results import evaluate
from forecasting.project import tree_edits
from forecasting.project.document import Choice, Document
from forecasting.project.ledger import Ledger
from forecasting.project.lines import Line
from forecasting.project.plans import Assumption, Scenario
from forecasting.project.rounds import Round
from forecasting.project.tree import EXPENDITURE, Tree

Cause = Literal["outturns", "economy", "policy", "method", "judgement"]
CAUSES: tuple[Cause, ...] = get_args(Cause)
DEBT = say("Debt")  # where no series of the project stands for it


@dataclass(frozen=True)
class Changes:
    """By series. `causes` has a row for each of `CAUSES` and a column for each year."""

    calendar: Calendar
    years: range
    old: dict[str, Floats]
    causes: dict[str, Floats]
    units: dict[str, str]

    def new(self, name: str) -> Floats:
        return self.old[name] + self.causes[name].sum(axis=0)


def _under_new_names(old: Document, new: Document) -> Document:
    """The old project with the names that its lines have now."""
    for name in list(old.tree.nodes):
        now = new.current_names.get(name)
        if now and not old.can_refer_to(now):
            old = tree_edits.renamed(old, name, now)
    return old


class _Steps:
    """The project part of the way from `old` to `new`."""

    def __init__(
        self, old: Document, new: Document, scenarios: tuple[Scenario | None, Scenario | None]
    ) -> None:
        self.old = old
        self.new = new
        self.scenarios = [scenario or Scenario(name="Baseline") for scenario in scenarios]
        self.drivers = {line.name for p in (old, new) for line in p.lines if line.side == "driver"}
        self.common_past = min(old.last_month, new.last_month)

    def _of_event(self, event: Event) -> Cause:
        if event.series in self.drivers:
            return "economy"
        calendar = self.new.calendars.get(event.series) or self.old.calendars.get(event.series)
        if event.policy:
            return "policy"
        if calendar is None or calendar.last_month(event.onset(calendar)) <= self.common_past:
            return "method"
        return "outturns" if event.amount is None else "policy"  # unsized, it explains new figures

    def _of_choice(self, name: str) -> Cause:
        if name in self.drivers:
            return "economy"
        chosen: list[Choice] = [project.choice(name) for project in (self.old, self.new)]
        return "judgement" if any(each.method == "judgement" for each in chosen) else "method"

    def _of_assumption(self, name: str) -> Cause:
        known: dict[str, Assumption] = {
            a.name: a for p in (self.old, self.new) for a in p.assumptions
        }
        return (
            "economy"
            if name in known and known[name].category in ("economic", "population")
            else "policy"
        )

    def _of_override(self, override: Any) -> Cause:
        return "economy" if override.series in self.drivers else "judgement"

    def after(self, done: tuple[Cause, ...]) -> tuple[Document, Scenario]:
        old, new = self.old, self.new

        def mixed(
            before: Iterable[Any], after: Iterable[Any], cause: Callable[[Any], Cause]
        ) -> list[Any]:
            return [i for i in before if cause(i) not in done] + [
                i for i in after if cause(i) in done
            ]

        def side(cause: Cause) -> Document:
            return new if cause in done else old

        def of_line(line: Line) -> Cause:
            is_debt = line.role in ("debt", "foreign-debt")
            return "economy" if line.side == "driver" and not is_debt else "outturns"

        lines = {line.name: line for line in mixed(old.lines, new.lines, of_line)}
        if "method" not in done:  # an old method may need a driver that has since gone
            lines = {
                line.name: line.but(role=None) for line in old.lines if line.side == "driver"
            } | lines
        ledger = Ledger(Tree(lines.values(), new.groups))

        def fits(item: Any) -> bool:
            if (
                isinstance(item, Event)
                and item.series in lines
                and not ledger.is_parent(item.series)
            ):
                with suppress(FiscastError):
                    check_events(lines[item.series].series, (item,))
                    return True
                return False
            return bool(ledger.knows(item.series))

        before, after = self.scenarios
        assumptions = [
            a.but(series=kept, effect=a.effect if kept else "none")
            for a in mixed(old.assumptions, new.assumptions, lambda a: self._of_assumption(a.name))
            for kept in [tuple(filter(ledger.knows, a.series))]
        ]
        choices = mixed(
            old.choices.items(), new.choices.items(), lambda pair: self._of_choice(pair[0])
        )
        values = mixed(
            before.assumptions.items(),
            after.assumptions.items(),
            lambda pair: self._of_assumption(pair[0]),
        )
        economy = after if "economy" in done else before
        scenario = economy.but(
            measures=list(
                filter(
                    fits,
                    mixed(
                        before.measures,
                        after.measures,
                        lambda m: "economy" if m.series in self.drivers else "policy",
                    ),
                )
            ),
            paths=list(filter(fits, mixed(before.paths, after.paths, self._of_override))),
            assumptions=dict(values),
        )
        project = Document.of(
            name=new.name,
            lines=list(lines.values()),
            groups=new.groups,
            events=list(filter(fits, mixed(old.events, new.events, self._of_event))),
            choices={name: choice for name, choice in choices if ledger.knows(name)},
            overrides=list(filter(fits, mixed(old.overrides, new.overrides, self._of_override))),
            assumptions=assumptions,
            official=side("judgement").official,
            macro=side("method").macro,
            debt=side("economy").debt,
            limits=side("outturns").limits,
            spending_follows=side("method").spending_follows,
        )
        return project, scenario


def _figures(
    project: Document, scenario: Scenario | None, years: range
) -> dict[str, Figure | None]:
    """Every series and the debt, by name. One that cannot be forecast is None."""
    results = evaluate(project, scenario).through(
        Calendar(1, project.fiscal_start).last_month(years[-1])
    )
    figures: dict[str, Figure | None] = dict.fromkeys(project.calendars)
    for name in figures:
        with suppress(FiscastError):
            if project.ledger.ancestors(name):
                results.family(name).errors  # noqa: B018  (forecasts its lines in one batch)
            results.figure(name).over(years)
            figures[name] = results.figure(name)
    if results.debt and not results.debt_behind(results.debt.stock.name):
        figures[DEBT] = results.debt.stock
    return figures


def _in_unit(figure: Figure, years: range, unit: str) -> Floats:
    if not comparable(figure.unit, unit):
        raise FiscastError(
            say(
                "“{name}” was in {old_unit} and is now in {unit}, so the two cannot be compared.",
                name=figure.name,
                old_unit=unit_name(figure.unit),
                unit=unit_name(unit),
            )
        )
    return figure.over(years) * conversion(figure.unit, unit)


def changes(
    old: Document,
    new: Document,
    years: int = 3,
    old_scenario: Scenario | None = None,
    new_scenario: Scenario | None = None,
) -> Changes:
    """From the first year that the old project had to forecast, to `years` after the new one's outturns.

    A line that only one of them has is nil in the other.
    """
    if not (old.lines and new.lines):
        raise FiscastError(say("Both the old and the new project need figures."))
    if old.fiscal_start != new.fiscal_start:
        raise FiscastError(
            say(
                "The two projects have different fiscal years. Give both the same start "
                "(--fiscal-year-start)."
            )
        )
    if old_scenario:  # so that its measures follow renamed lines
        old = old.but(scenarios=(old_scenario,))
    old = _under_new_names(old, new)
    old_scenario = old_scenario and old.scenarios[0]
    calendar = Calendar(1, new.fiscal_start)
    first = min(calendar.containing(project.last_month + 1) for project in (old, new))
    span = range(first, max(old.first_forecast_year, new.first_forecast_year) + years)
    steps = _Steps(old, new, (old_scenario, new_scenario))
    stages: list[tuple[Document, Scenario | None] | None] = [(old, old_scenario)]
    for count in range(1, len(CAUSES)):
        try:
            stages.append(steps.after(CAUSES[:count]))
        except FiscastError:  # old and new tags that clash: their effect falls to the next step
            stages.append(None)
    stages.append((new, new_scenario))
    levels = [stage and _figures(*stage, span) for stage in stages]
    units = {name: f.unit for level in levels for name, f in (level or {}).items() if f}
    before, causes = {}, {}
    for name in dict.fromkeys([*(levels[-1] or ()), *(levels[0] or ())]):
        path = [
            np.full(len(span), np.nan if level is None or name in level else 0.0)
            for level in levels
        ]
        for at, level in enumerate(levels):
            if level and (figure := level.get(name)):
                path[at] = _in_unit(figure, span, units[name])
        if not (np.isnan(path[0]).any() or np.isnan(path[-1]).any()):
            for at in range(1, len(path)):
                path[at] = np.where(np.isnan(path[at]), path[at - 1], path[at])
            before[name] = path[0]
            causes[name] = np.diff(path, axis=0)
    return Changes(calendar, span, before, causes, units)


def basis_of(project: Document, frozen: Round) -> Document:
    """The project as it was when the round was frozen. For a round that did not keep it, today's
    without the later figures and the events announced since."""
    if frozen.basis is not None:
        return Document.of(**frozen.basis)
    made = max(row.month_made(project.fiscal_start) for row in frozen.figures)
    lines = []
    for line in project.lines:
        series = line.series.until(line.series.calendar.last_complete(made)).trimmed()
        keep = line.side == "driver" or not len(series)
        lines.append(line if keep else line.but(**Line.figures_of(series)))
    ends = {line.name: line.series for line in lines}

    def was_known(event: Event) -> bool:
        if event.series not in ends:
            return True
        series = ends[event.series]
        if event.known and event.announced(series.calendar) > made:
            return False
        return event.amount is not None or event.onset(series.calendar) <= series.end

    events = list(filter(was_known, project.events))
    return project.but(lines=lines, events=events)


def since_round(
    project: Document, frozen: Round, years: int = 3, scenario: Scenario | None = None
) -> Changes:
    """Against the round's own figures. What today's methods make differently of its inputs counts as method."""
    basis = basis_of(project, frozen)
    was = next((each for each in basis.scenarios if each.name == frozen.scenario), None)
    result = changes(basis, project, years, was, scenario)
    stated = {(row.series, int(row.period)): row.value for row in frozen.figures if row.is_yearly}
    last = max((year for _, year in stated), default=result.years[-1])
    kept = slice(max(min(last + 1, result.years.stop) - result.years.start, 0))
    span = result.years[kept]
    old = {name: values[kept].copy() for name, values in result.old.items()}
    causes = {name: values[:, kept].copy() for name, values in result.causes.items()}
    ledger = project.ledger
    gaps: dict[str, Floats] = {}
    for name in old:
        figures = np.array([stated.get((name, year), np.nan) for year in span])
        same_unit = name not in basis.calendars or basis.ledger.unit(name) == result.units[name]
        gaps[name] = (figures - old[name]) if same_unit else np.full(len(span), np.nan)
    for name in old:
        gap = gaps[name]
        if ledger.is_parent(name):  # a total that the round did not keep moves with its lines
            lines = sum(
                w * np.nan_to_num(gaps.get(leaf, 0.0)) for leaf, w in ledger.members(name).items()
            )
            gap = np.where(np.isnan(gap), lines, gap)
        old[name] += np.nan_to_num(gap)
        causes[name][CAUSES.index("method")] -= np.nan_to_num(gap)
    return Changes(result.calendar, span, old, causes, result.units)


def lines_with_new_figures(old: Document, new: Document) -> list[str]:
    """The budget's lines that both have, and that have more figures now."""
    before = old.tree.lines
    return [
        line.name
        for line in new.lines
        if line.side != "driver"
        and line.name in before
        and line.series.figures.keys() - before[line.name].series.figures.keys()
    ]


def moved_spending(old: Document, new: Document) -> list[Phrase]:
    """What a change of the economic outlook does to spending other than interest, in the last year
    that it moves."""
    if not old.lines:
        return []
    with suppress(FiscastError):  # there is no spending to move
        before, after = evaluate(old), evaluate(new)
        interest = new.leaves_with_role("interest", EXPENDITURE)

        def moved(year: int) -> float:
            moves = line_differences(before, after, EXPENDITURE, year)
            return sum(move for name, move in moves.items() if name not in interest)

        years = after.targets[::-1] if EXPENDITURE in after.totals else ()
        if year := next(filter(moved, years), None):
            said = say(
                "This outlook moves spending other than interest by {amount} in {year}, as spending "
                "follows the outlook. The setting “Spending follows growth” decides that "
                "(Python: `spending_follows` of `configure`).",
                amount=amount(moved(year), after.unit, signed=True),
                year=after.calendar.label(year),
            )
            return [said]
    return []
