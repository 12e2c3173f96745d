"""Changes to a project. Each returns a new, validated project or raises and changes nothing."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from forecasting.core.errors import FiscastError
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.official import ForecastKind, OfficialForecast
from forecasting.core.overrides import Override
from forecasting.core.phrases import say
from forecasting.core.series import Side
from forecasting.methods.contract import Method
from forecasting.project.document import Document
from forecasting.project.lines import Line
from forecasting.project.plans import BASELINE, Assumption, Scenario
from forecasting.project.wording import in_full
from forecasting.reading.figure_sources import TYPED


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
            if line.side != "driver" and not project.ledger.is_parent(line.name):
                names.append(line.name)
    return names


def copies_of(project: Document, event: Event, others: Iterable[str]) -> list[Event]:
    """One event on several series. A fixed amount belongs to one line, so the others' are estimated."""
    shared = event
    if not event.percent:
        shared = event.but(amount=None, low=None, high=None)
    return [
        event,
        *(shared.but(series=project.series(name).name) for name in others if name != event.series),
    ]


def with_method(project: Document, names: Iterable[str], method: Method) -> Document:
    chosen = {name: project.choice(name).using(method) for name in names}
    return project.but(choices=project.choices | chosen)


def with_choice(project: Document, name: str, **changes: Any) -> Document:
    return project.but(choices=project.choices | {name: project.choice(name).but(**changes)})


def with_official(project: Document, rows: Iterable[OfficialForecast]) -> Document:
    """Add official forecasts, replacing any for the same series, period, date and forecaster.

    One that is replaced keeps its kind, unless the new one states another.
    """
    known = {row.key: row for row in project.official}
    names = project.current_names
    for row in rows:
        row = row.model_copy(update={"series": names.get(row.series, row.series)})
        if row.kind is None and row.key in known:
            row = row.model_copy(update={"kind": known[row.key].kind})
        known[row.key] = row
    return project.but(official=tuple(known.values()))


def with_kind(project: Document, rows: Iterable[OfficialForecast], kind: ForecastKind) -> Document:
    """Say what these forecasts are. A series has one approved budget a year, so an earlier
    choice becomes a projection or a revision."""
    start = project.fiscal_start
    chosen = {row.key: row for row in rows}
    approved = {(row.series, row.year(start)): row for row in chosen.values() if kind == "budget"}

    def restated(row: OfficialForecast) -> OfficialForecast:
        if row.key in chosen:
            return row.but(kind=kind)
        budget = approved.get((row.series, row.year(start)))
        if budget is None or row.kind != "budget":
            return row
        later = row.day_made(start) > budget.day_made(start)
        return row.but(kind="revision" if later else "projection")

    if kind == "round":
        raise FiscastError(say("A round is made by freezing a forecast. Choose another kind."))
    return project.but(official=tuple(map(restated, project.official)))


def with_overrides(project: Document, name: str, overrides: Iterable[Override]) -> Document:
    """Replace all the overrides of one series."""
    series = project.series(name)
    added = tuple(overrides)
    for override in added if series.never_negative and series.nature == "flow" else ():
        if not override.growth and override.value < (
            to_date := np.nansum(series.over(series.calendar.periods_of(override.year)))
        ):
            year = series.calendar.yearly.label(override.year)
            raise FiscastError(
                say(
                    "“{name}” already stands at {amount} in {year}, so the year cannot come to "
                    "less.",
                    name=name,
                    amount=in_full(to_date, 6),
                    year=year,
                )
            )
    return project.but(
        overrides=(*(item for item in project.overrides if item.series != name), *added)
    )


def with_named(
    project: Document, field: str, old_name: str | None, new: Scenario | Assumption | None
) -> Document:
    """Add, replace or (with None) remove one of the `scenarios` or `assumptions`."""
    if isinstance(new, Scenario) and new.name == BASELINE:
        raise FiscastError(say("The baseline keeps that name. Choose another."))
    items = [new if item.name == old_name else item for item in getattr(project, field)]
    if old_name is None:
        items.append(new)
    changes: dict[str, Any] = {field: tuple(filter(None, items))}
    if field == "assumptions" and old_name:  # scenarios follow a renamed assumption
        changes["choices"] = {
            name: choice.but(
                settings={
                    k: new.name if k in ("price", "volume") and v == old_name else v
                    for k, v in choice.settings.items()
                }
            )
            if new
            else choice
            for name, choice in project.choices.items()
        }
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
    line = Line.holding(series, sources=TYPED.over(series.periods))
    project = project.but(lines=(*project.lines, line))
    return with_choice(project, series.name, method="judgement")
