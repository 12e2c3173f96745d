"""Make the engine's tasks from a project."""

from collections.abc import Iterable
from dataclasses import replace

from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.events import Event
from forecasting.engine.central import central
from forecasting.engine.task import Task
from forecasting.methods.macro import Macro
from forecasting.methods.registry import make_method
from forecasting.project.document import Document
from forecasting.project.plans import Scenario


def _assumed(task: Task, project: Document, scenario: Scenario | None) -> Task:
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
    task: Task, project: Document, scenario: Scenario | None, users: tuple[str, ...]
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
    project: Document, name: str, scenario: Scenario | None = None, users: tuple[str, ...] = ()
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


def checked(project: Document, added: Iterable[Event]) -> Document:
    """The project, unless the added tags would stop a series from being forecast."""
    for name in dict.fromkeys(event.series for event in added):
        task = task_for(project, name)
        try:
            if central(task, 1).prepared.history.known.sum() < min(2, len(task.series.figures)):
                raise UnsuitableError("They leave fewer than two ordinary figures.")
        except UnsuitableError as error:
            raise FiscastError(f"“{name}” could not be forecast with these tags. {error}") from None
    return project
