"""A tag that is being drafted, and past events to size it by."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from forecasting.analysis.diagnosis.precedents import Basis, Precedent, precedents, size_from
from forecasting.analysis.series import SeriesStudy
from forecasting.api.base import changed, document_in
from forecasting.api.project import Project
from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.project import edits

BASES: tuple[Basis, ...] = get_args(Basis)
Scope = Literal["line", "group", "all", "chosen"]


class DraftTag(NamedTuple):
    project: Project  # with the tag
    names: list[str]  # of the series that get it
    dropped: list[str]  # the series that had the edited tag, and lose it
    tagged: SeriesStudy
    before: SeriesStudy


def _apart_from_its_line(event: Event) -> dict[str, object]:
    own = {"series"} if event.percent else {"series", "amount", "low", "high"}
    return event.model_dump(exclude=own)


def on_every_line(project: Project, event: Event) -> list[Event]:
    """The same event wherever it is tagged. A fixed amount belongs to one line, so it may differ."""
    alike = _apart_from_its_line(event)
    return [each for each in document_in(project).events if _apart_from_its_line(each) == alike]


def without(project: Project, events: list[Event]) -> Project:
    return changed(project, edits.with_events(document_in(project), removed=events))


def _in_scope(project: Project, event: Event, scope: Scope, chosen: list[str]) -> list[str]:
    if scope in ("line", "chosen"):
        return chosen if scope == "chosen" else []
    document = document_in(project)
    names = edits.covering(document, event)
    if scope == "all":
        return names
    tree = document.tree
    if above := tree.ancestors(event.series):
        return [name for name in names if above[0] in tree.ancestors(name)]
    return [name for name in names if tree.side(name) == tree.side(event.series)]


def drafted(
    project: Project, event: Event, scope: Scope, chosen: list[str], replaced: Event | None
) -> DraftTag:
    """The event on its series and on the others in its scope, in place of the one being edited."""
    old = {each.series: each for each in on_every_line(project, replaced)} if replaced else {}
    if replaced in document_in(project).events:
        old[replaced.series] = replaced
    project = without(project, list(old.values()))
    names = list(dict.fromkeys([event.series, *_in_scope(project, event, scope, chosen)]))
    sized = {
        name: old[name]
        for name in names[1:]
        if name in old and old[name].amount is not None and old[name].kind == event.kind
        if not (old[name].percent or event.percent)
    }
    fields = event.model_dump(exclude={"series"})
    tagged = project.add_event([name for name in names if name not in sized], **fields)
    for name, own in sized.items():
        tagged = tagged.add_event(
            name, **fields | own.model_dump(include={"amount", "low", "high"})
        )
    return DraftTag(
        tagged,
        names,
        [name for name in old if name not in names],
        *(SeriesStudy.of(document_in(each), event.series) for each in (tagged, project)),
    )


@dataclass(frozen=True)
class EventLibrary:
    """The past events of many projects, with their measured impacts."""

    precedents: list[Precedent]

    @classmethod
    def of(cls, projects: Iterable[Project]) -> "EventLibrary":
        return cls(precedents(map(document_in, projects)))

    def size_like(
        self, places: list[int], basis: Basis, target: Series, units: float | None
    ) -> tuple[float, float, float]:
        """The low, likely and high size of an event like those at these places."""
        return size_from([self.precedents[at] for at in places], basis, target, units)
