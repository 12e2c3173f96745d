"""What lies under the Events page's chart."""

import streamlit as st

from forecasting.core.events import Event
from forecasting.core.words import amount, counted, exact, percent
from forecasting.diagnosis import precedents
from forecasting.diagnosis.suggestions import suggestions as suggested
from forecasting.engine.batch import one
from forecasting.engine.forecast import forecast
from forecasting.engine.steady_states import shortness, steady_states
from forecasting.engine.task import Task
from forecasting.project import edits
from forecasting.project.tasks import checked
from forecasting.reading.meaning.record_files import read_events
from forecasting.reading.options import Options
from forecasting.reading.tables.amounts import typed_amount
from forecasting.views import event_views as views
from forecasting.views.words import without_flags
from pages.ui import tag_form, widgets
from pages.ui.desk import Desk


def _add(desk: Desk, events: list[Event], summary: str) -> None:
    with widgets.problems():
        desk.save(checked(edits.with_events(desk.project, events), events), summary)


def tags(desk: Desk, task: Task) -> None:
    calendar = task.series.calendar
    if not task.events:
        widgets.note("This series has no tags yet.")
    for number, event in enumerate(sorted(task.events, key=lambda event: event.onset(calendar))):
        text, buttons = st.columns([4, 1.3], vertical_alignment="center")
        with text:
            st.text(views.describe(event, task))
            widgets.note(
                " ".join(filter(None, [event.note, event.source and f"Source: {event.source}"]))
            )
        with buttons.container(horizontal=True):
            st.button(
                "Edit", key=f"edit-{number}", on_click=tag_form.edit, args=(event, task.series)
            )
            if st.button("Remove", key=f"remove-{number}"):
                desk.save(
                    edits.with_events(desk.project, removed=[event]),
                    f"Removed “{event.name(calendar)}”",
                )


def suggestions(desk: Desk, task: Task) -> None:
    project, series = desk.project, task.series
    if series.calendar.per_year == 1:
        about = (
            "Lee's rule: a figure that misses its forecast by this much breaks the steady state. "
            "Half as much is enough on a line that is otherwise smooth."
        )
        shown = round(project.threshold * 100, 6)
        chosen = st.number_input(
            "Threshold, %", 0.1, 1000.0, shown, 1.0, "%.1f", desk.key("threshold"), about, width=200
        )
        if chosen != shown:
            desk.save(project.but(threshold=chosen / 100), f"Set the threshold to {chosen:g}%")
    with widgets.progress("Looking for events"):
        found = one(suggested, series, task.events, project.threshold)
    pairs = [(item, item.event(series.name, series.calendar)) for item in found]
    pairs = [(item, event) for item, event in pairs if event not in project.dismissed]
    if not pairs:
        widgets.note(
            "Nothing stands out. Monthly and quarterly series need over three years of figures."
        )
    for number, (item, event) in enumerate(pairs):
        text, buttons = st.columns([4, 1.3], vertical_alignment="center")
        text.text(views.reason(item, series))
        row = buttons.container(horizontal=True)
        if row.button("Accept", key=f"accept-{number}"):
            _add(desk, [event], f"Tagged “{event.name(series.calendar)}”")
        if row.button("Dismiss", key=f"dismiss-{number}"):
            desk.save(project.but(dismissed=(*project.dismissed, event)), "Dismissed a suggestion")
    kept = tuple(event for event in project.dismissed if event.series != series.name)
    if len(kept) < len(project.dismissed) and st.button("Show dismissed suggestions again"):
        desk.save(project.but(dismissed=kept), "Restored the dismissed suggestions")


def states(desk: Desk, task: Task) -> None:
    name = task.series.name
    widgets.note(
        "Steps and changes of slope divide the series. You can also tag a steady state or a transition."
    )
    widgets.table(views.states_table(task))
    if warning := shortness(task, steady_states(task)[-1]):
        widgets.warning(warning)
    only = st.toggle(
        "Fit on the current steady state only", task.current_only, key=desk.key("only", name)
    )
    if only != task.current_only:
        project = checked(edits.with_choice(desk.project, name, current_only=only), task.events)
        desk.save(
            project,
            f"{name} is fitted on {'its current steady state' if only else 'all its figures'}",
        )


def build_up(task: Task, horizon: int) -> None:
    found = one(forecast, task, horizon)
    table = views.build_up(found)
    if not found.effects or len(table.columns) < 2:
        widgets.note(
            "No event reaches into the forecast years. Tag a future date to add a known event or measure."
        )
        return
    widgets.table(table)
    year = st.selectbox("Fiscal year", table.columns[1:], len(table.columns) - 2, width=200)
    widgets.chart(views.build_up_chart(found, year), 320)


def event_library(desk: Desk, task: Task) -> None:
    with widgets.progress("Measuring past events"):
        found = precedents.precedents(desk.all_projects())
    if not found:
        widgets.note(
            "Past events that you tag, in any project, are listed here with their measured impact."
        )
        return
    table = views.library_table(found)
    widgets.table(table)
    names = [f"{n + 1}. {row.Event} ({row.Series})" for n, row in enumerate(table.itertuples())]
    left, middle, right = st.columns([3, 1, 1])
    chosen = left.multiselect("Size a coming event from similar ones", names)
    basis = middle.selectbox("By", ("percent", "per unit", "amount"), format_func=str.capitalize)
    typed = right.text_input("Units of the coming event", disabled=basis != "per unit")
    if not chosen:
        return
    similar, units = [found[names.index(name)] for name in chosen], typed_amount(typed, "Units")
    sizes = precedents.size_from(similar, basis, task.series, units)  # type: ignore[arg-type]
    low, likely, high = (
        percent(s, signed=True) if basis == "percent" else amount(s, task.series.unit, True)
        for s in sizes
    )
    widgets.finding(
        f"{counted(len(similar), 'similar event')}: from {low} to {high}, with a median of {likely}."
    )
    texts = (exact(float(f"{size:.4g}")) + "%" * (basis == "percent") for size in sizes)
    form = dict(zip(("low", "amount", "high"), texts, strict=True))
    form |= {
        "kind": similar[0].event.kind,
        "units": exact(units),
        "unit_name": similar[0].event.unit_name,
    }
    st.button(
        "Put this in the form above",
        on_click=tag_form.fill,
        kwargs=form | {"period": task.series.end + 1},
    )


def exchange(desk: Desk) -> None:
    project = desk.project
    about = "The columns series, period and kind, and optionally end, amount, label and policy."
    if upload := widgets.uploader("A table of events", desk.key("events"), help=about):
        notes: list[str] = []
        events = list(read_events(upload, Options(), project.calendars, notes))
        said = [f"Imported {counted(len(events), 'tag')} from {upload.name}", *notes]
        _add(desk, events, ". ".join(without_flags(part).rstrip(".") for part in said))
    if project.events:
        widgets.download_table(
            "Export all tags", lambda: views.events_table(project.events), f"{project.name} events"
        )
