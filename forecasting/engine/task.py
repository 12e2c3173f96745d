"""Everything that one forecast depends on, and so the key under which it is cached."""

from dataclasses import dataclass, field, replace

from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.methods.auto import Auto
from forecasting.methods.contract import Method
from forecasting.project.document import Project


@dataclass(frozen=True)
class Task:
    series: Series
    method: Method = field(default_factory=Auto)
    events: tuple[Event, ...] = ()
    current_only: bool = False

    def until(self, origin: int) -> "Task":
        """The task as it stood when `origin` was the latest period. Nothing later survives."""
        seen = (event.as_seen(self.series.calendar, origin) for event in self.events)
        events = tuple(event for event in seen if event)
        return replace(self, series=self.series.until(origin).trimmed(), events=events)

    def using(self, method: Method) -> "Task":
        return replace(self, method=method)


def task_for(project: Project, name: str) -> Task:
    choice = project.choice(name)
    return Task(
        project.line(name).series, choice.build(), project.events_of(name), choice.current_only
    )
