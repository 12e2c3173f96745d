"""Everything that one forecast depends on, and so the key under which it is cached."""

from dataclasses import dataclass, field, replace

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.methods.auto import Auto
from forecasting.methods.contract import Method
from forecasting.methods.registry import make_method
from forecasting.project.document import Project
from forecasting.project.plans import Override, Scenario


@dataclass(frozen=True)
class Task:
    """`measures` are a scenario's events; they come on top of everything else, overrides included."""

    series: Series
    method: Method = field(default_factory=Auto)
    events: tuple[Event, ...] = ()
    current_only: bool = False
    overrides: tuple[Override, ...] = ()
    measures: tuple[Event, ...] = ()

    def until(self, origin: int) -> "Task":
        """The task as it stood when `origin` was the latest period. Nothing later survives."""
        seen = (event.as_seen(self.series.calendar, origin) for event in self.events)
        events, series = tuple(filter(None, seen)), self.series.until(origin).trimmed()
        return replace(
            self,
            series=series,
            method=self.method.in_the_past(),
            events=events,
            overrides=(),
            measures=(),
        )

    def using(self, method: Method) -> "Task":
        return replace(self, method=method)


def _assumed(task: Task, project: Project, scenario: Scenario | None) -> Task:
    name = task.series.name
    for assumption in (item for item in project.assumptions if name in item.series):
        value = (scenario.assumptions if scenario else {}).get(assumption.name, assumption.value)
        value *= assumption.factor
        try:
            if assumption.effect == "growth":
                task = task.using(make_method("growth", {"rate": value}))
            elif (
                assumption.effect == "setting"
                and assumption.setting in type(task.method).model_fields
            ):
                task = task.using(task.method.but(**{assumption.setting: value}))
            elif assumption.effect == "level":
                step = Event.of(
                    series=name,
                    period=assumption.period,
                    kind="step",
                    amount=value,
                    percent=True,
                    label=assumption.name[:200],
                )
                if (
                    step.onset(task.series.calendar) > task.series.end
                ):  # afterwards it is in the figures
                    task = replace(task, events=(*task.events, step))
        except FiscastError as error:
            raise FiscastError(
                f"The assumption “{assumption.name}” does not fit “{name}”. {error}"
            ) from None
    return task


def task_for(project: Project, name: str, scenario: Scenario | None = None) -> Task:
    series, choice = project.line(name).series, project.choice(name)
    paths = (*project.overrides, *(scenario.paths if scenario else ()))
    overrides = {item.year: item for item in paths if item.series == name}
    measures = [item for item in (scenario.measures if scenario else ()) if item.series == name]
    task = Task(
        series,
        choice.build(),
        project.events_of(name),
        choice.current_only,
        tuple(
            item
            for year, item in sorted(overrides.items())
            if series.calendar.periods_of(year)[-1] > series.end
        ),
        tuple(item for item in measures if item.onset(series.calendar) > series.end),
    )
    return _assumed(task, project, scenario)
