"""Changes to a project. Each returns a new, validated project or raises and changes nothing."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event, check_events
from forecasting.core.official import OfficialForecast
from forecasting.core.overrides import Override
from forecasting.core.series import Side
from forecasting.methods.contract import Method
from forecasting.project.document import Document, Line
from forecasting.project.plans import BASELINE, Assumption, Scenario


def describe_lines(project: Document, changes: dict[str, dict[str, Any]]) -> Document:
    """Change fields such as the side or the unit, by series."""
    lines = (
        line.but(**changes[line.name]) if line.name in changes else line for line in project.lines
    )
    return project.but(lines=tuple(lines))


def without_series(project: Document, names: Iterable[str]) -> Document:
    gone = set(names)

    def kept(items: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(item for item in items if item.series not in gone)

    def unlinked(assumption: Assumption) -> Assumption:
        rest = tuple(name for name in assumption.series if name not in gone)
        return assumption.but(series=rest, effect=assumption.effect if rest else "none")

    return project.but(
        lines=tuple(line for line in project.lines if line.name not in gone),
        choices={name: choice for name, choice in project.choices.items() if name not in gone},
        assumptions=tuple(map(unlinked, project.assumptions)),
        scenarios=tuple(
            s.but(measures=kept(s.measures), paths=kept(s.paths)) for s in project.scenarios
        ),
        **{
            field: kept(getattr(project, field))
            for field in ("events", "official", "overrides", "dismissed")
        },
        **{field: None for field in ("gdp", "prices") if getattr(project, field) in gone},
    )


def with_events(
    project: Document, added: Iterable[Event] = (), removed: Iterable[Event] = ()
) -> Document:
    gone = set(removed)
    kept = [event for event in project.events if event not in gone]
    return project.but(events=tuple(dict.fromkeys([*kept, *added])))


def covering(project: Document, event: Event) -> list[str]:
    """The series, drivers apart, on which the event makes sense as it is dated."""
    names = []
    for line in project.lines:
        with suppress(FiscastError):
            check_events(line.series, (*project.events_of(line.name), event.but(series=line.name)))
            names += [line.name] if line.side != "driver" else []
    return names


def copies_of(project: Document, event: Event, others: Iterable[str]) -> list[Event]:
    """One event on several series. A fixed amount belongs to one line, so the others' are estimated."""
    shared = event
    if not event.percent:
        shared = event.but(amount=None, low=None, high=None)
    return [
        event,
        *(shared.but(series=project.line(name).name) for name in others if name != event.series),
    ]


def with_method(project: Document, names: Iterable[str], method: Method) -> Document:
    chosen = {name: project.choice(name).using(method) for name in names}
    return project.but(choices=project.choices | chosen)


def with_choice(project: Document, name: str, **changes: Any) -> Document:
    return project.but(choices=project.choices | {name: project.choice(name).but(**changes)})


def with_official(project: Document, rows: Iterable[OfficialForecast]) -> Document:
    """Add official forecasts, replacing any for the same series, period, date and forecaster."""
    return project.but(
        official=tuple({row.key: row for row in (*project.official, *rows)}.values())
    )


def with_overrides(project: Document, name: str, overrides: Iterable[Override]) -> Document:
    """Replace all the overrides of one series."""
    series, added = project.line(name).series, tuple(overrides)
    for override in added if series.never_negative and series.nature == "flow" else ():
        if override.value < (
            to_date := np.nansum(series.over(series.calendar.periods_of(override.year)))
        ):
            year = series.calendar.yearly.label(override.year)
            raise FiscastError(
                f"“{name}” already stands at {to_date:,.6g} in {year}, so the year cannot come to less."
            )
    return project.but(
        overrides=(*(item for item in project.overrides if item.series != name), *added)
    )


def with_named(
    project: Document, field: str, old_name: str | None, new: Scenario | Assumption | None
) -> Document:
    """Add, replace or (with None) remove one of the `scenarios` or `assumptions`."""
    if isinstance(new, Scenario) and new.name == BASELINE:
        raise FiscastError("The baseline keeps that name. Choose another.")
    items = [new if item.name == old_name else item for item in getattr(project, field)]
    changes: dict[str, Any] = {field: tuple(filter(None, [*items, *[new] * (old_name is None)]))}
    if field == "assumptions" and old_name:  # scenarios follow a renamed assumption
        changes["scenarios"] = tuple(
            s.but(
                assumptions={
                    new.name if k == old_name and new else k: v
                    for k, v in s.assumptions.items()
                    if new or k != old_name
                }
            )
            for s in project.scenarios
        )
    return project.but(**changes)


def with_new_line(project: Document, name: str, like: Line, side: Side) -> Document:
    """A line with no history: nil up to the last figure of `like`, and forecast by judgement."""
    series = replace(
        like.series, name=name.strip(), side=side, start=like.series.end, values=np.zeros(1)
    )
    project = project.but(lines=(*project.lines, Line.holding(series)))
    return with_choice(project, series.name, method="judgement")
