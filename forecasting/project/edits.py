"""Changes to a project. Each returns a new, validated project or raises and changes nothing."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event, check_events
from forecasting.core.official import OfficialForecast
from forecasting.methods.contract import Method
from forecasting.project.document import Project


def describe_lines(project: Project, changes: dict[str, dict[str, Any]]) -> Project:
    """Change fields such as the side or the unit, by series."""
    lines = (
        line.but(**changes[line.name]) if line.name in changes else line for line in project.lines
    )
    return project.but(lines=tuple(lines))


def without_series(project: Project, names: Iterable[str]) -> Project:
    gone = set(names)
    return project.but(
        lines=tuple(line for line in project.lines if line.name not in gone),
        events=tuple(event for event in project.events if event.series not in gone),
        choices={name: choice for name, choice in project.choices.items() if name not in gone},
        official=tuple(row for row in project.official if row.series not in gone),
    )


def with_events(
    project: Project, added: Iterable[Event] = (), removed: Iterable[Event] = ()
) -> Project:
    gone = set(removed)
    kept = [event for event in project.events if event not in gone]
    return project.but(events=tuple(dict.fromkeys([*kept, *added])))


def covering(project: Project, event: Event) -> list[str]:
    """The series, drivers apart, on which the event makes sense as it is dated."""
    names = []
    for line in project.lines:
        with suppress(FiscastError):
            check_events(line.series, (*project.events_of(line.name), event.but(series=line.name)))
            names += [line.name] if line.side != "driver" else []
    return names


def copies_of(project: Project, event: Event, others: Iterable[str]) -> list[Event]:
    """One event on several series. A fixed amount belongs to one line, so the others' are estimated."""
    shared = event
    if not event.percent:
        shared = event.but(amount=None, low=None, high=None)
    return [
        event,
        *(shared.but(series=project.line(name).name) for name in others if name != event.series),
    ]


def with_method(project: Project, names: Iterable[str], method: Method) -> Project:
    chosen = {name: project.choice(name).using(method) for name in names}
    return project.but(choices=project.choices | chosen)


def with_choice(project: Project, name: str, **changes: Any) -> Project:
    return project.but(choices=project.choices | {name: project.choice(name).but(**changes)})


def with_official(project: Project, rows: Iterable[OfficialForecast]) -> Project:
    """Add official forecasts, replacing any for the same series, period, date and forecaster."""
    return project.but(
        official=tuple({row.key: row for row in (*project.official, *rows)}.values())
    )
