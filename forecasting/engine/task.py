"""Everything that one forecast depends on, and so the key under which it is cached."""

from dataclasses import dataclass, field, replace

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.series import Series
from forecasting.methods.auto import Auto
from forecasting.methods.contract import Method
from forecasting.methods.macro import Macro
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
    drivers: tuple["Task", ...] = ()
    companions: tuple[Series, ...] = ()
    true_drivers: bool = False
    unassumed: Method | None = None  # the method before today's assumptions changed it

    def until(self, origin: int) -> "Task":
        """The task as it stood when `origin` was the latest period. Nothing later survives."""
        seen = (event.as_seen(self.series.calendar, origin) for event in self.events)
        events, series = tuple(filter(None, seen)), self.series.until(origin).trimmed()
        month = self.series.calendar.last_month(origin)
        lasts = (
            d.series.end if self.true_drivers else d.series.calendar.last_complete(month)
            for d in self.drivers
        )
        return replace(
            self,
            drivers=tuple(
                driver.until(last) for driver, last in zip(self.drivers, lasts, strict=True)
            ),
            companions=tuple(s.until(s.calendar.last_complete(month)) for s in self.companions),
            series=series,
            method=(self.unassumed or self.method).in_the_past(),
            unassumed=None,
            events=events,
            overrides=(),
            measures=(),
        )

    def using(self, method: Method) -> "Task":
        return replace(self, method=method, unassumed=None)


def _assumed(task: Task, project: Project, scenario: Scenario | None) -> Task:
    name, chosen = task.series.name, task.method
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
    if type(chosen) is not type(task.method) and (chosen.driver_names or isinstance(chosen, Macro)):
        chosen = make_method("growth")  # the task no longer carries the drivers that it would need
    return task if task.method == chosen else replace(task, unassumed=chosen)


def _with_drivers(
    task: Task, project: Project, scenario: Scenario | None, users: tuple[str, ...]
) -> Task:
    """A driver that the project lacks is left out here, and named when the method is run."""
    name, known = task.series.name, project.calendars
    if isinstance(task.method, Macro):
        task = task.using(task.method.but(model=project.macro, variable=name))
    if name in users:
        raise FiscastError(
            f"A series cannot drive itself: {' → '.join((*users, name))}. Choose another driver."
        )
    return replace(
        task,
        drivers=tuple(
            task_for(project, d, scenario, (*users, name))
            for d in task.method.driver_names
            if d in known
        ),
        companions=tuple(
            project.line(other).series for other in task.method.companion_names if other in known
        ),
        true_drivers=project.choice(name).true_drivers,
    )


def task_for(
    project: Project, name: str, scenario: Scenario | None = None, users: tuple[str, ...] = ()
) -> Task:
    """`users` are the series for which this one is wanted as a driver."""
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
    return _with_drivers(_assumed(task, project, scenario), project, scenario, users)
