"""A tag that is being drafted, and past events to size it by. Not promised."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, get_args

from forecasting.api.base import document_in
from forecasting.api.project import Project
from forecasting.api.workings.lines import Subject
from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.diagnosis.precedents import Basis, Precedent, precedents, size_from
from forecasting.project import edits

BASES: tuple[Basis, ...] = get_args(Basis)


class Draft(NamedTuple):
    project: Project  # with the tag
    names: list[str]  # of the series that get it
    tagged: Subject
    before: Subject


def drafted(
    project: Project, event: Event, others: list[str] | None, replaced: Event | None
) -> Draft:
    """The event on its series and on `others`; None is all that cover its dates."""
    document = document_in(project)
    if others is None:
        others = edits.covering(document, event)
    if replaced and replaced in document.events:
        project = project.remove_events(**replaced.model_dump())
    names = list(dict.fromkeys([event.series, *others]))
    tagged = project.add_event(names, **event.model_dump(exclude={"series"}))
    return Draft(tagged, names, Subject.of(tagged, event.series), Subject.of(project, event.series))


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
