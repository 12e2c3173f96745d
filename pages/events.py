"""Tag special events and steady states, and see what each does to the forecast."""

from dataclasses import replace

import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.words import counted
from forecasting.engine.forecast import horizon_past_events
from forecasting.engine.task import Task
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tasks import checked, task_for
from forecasting.views import event_views as views
from forecasting.views import plotly_charts
from pages.ui import event_sections, shell, tag_form, widgets
from pages.ui.desk import Desk


def _with_draft(desk: Desk, event: Event) -> tuple[Document, int]:
    state, project = st.session_state, desk.project
    others = edits.covering(project, event) if state["tag-all"] else state["tag-others"]
    copies = edits.copies_of(project, event, others)
    replaced = [state["tag-editing"]] if state["tag-editing"] else []
    return checked(edits.with_events(project, copies, replaced), copies), len(copies)


def _chart(task: Task, without: Task, what: str) -> None:
    chart = views.tagging_chart(task, without, horizon_past_events(task), what)
    figure = plotly_charts.figure(chart, 400)
    dragging = st.session_state.get("dragging")
    steady = {"selected": {"marker": {"size": 12}}, "unselected": {"marker": {"opacity": 1}}}
    figure.update_traces(**steady).update_layout(
        dragmode="select" if dragging else "pan", selectdirection="h"
    )
    st.plotly_chart(
        figure,
        key="tagging",
        config=plotly_charts.CONFIG,
        selection_mode="box" if dragging else "points",
        on_select=lambda: tag_form.pick_from_chart("tagging", task.series),
        alt="The series, on which a click or a drag chooses the event's dates",
    )
    st.toggle("Drag over a span, instead of clicking a point", key="dragging")


def _tagging(desk: Desk, task: Task) -> None:
    series, head = task.series, st.container()
    picture, form = st.columns([2, 1], gap="medium")
    shown = task
    without = task.with_each_line(lambda line: replace(line, events=(), current_only=False))
    what = "the tags"
    with form:
        tag_form.restore(series)
        tag_form.fields(series, [name for name in desk.project.names if name != series.name])
        event = project = None
        try:
            if event := tag_form.draft(series):
                project, count = _with_draft(desk, event)
                editing = filter(None, [st.session_state["tag-editing"]])
                shown = task_for(project, series.name)
                without = task_for(edits.with_events(desk.project, removed=editing), series.name)
                what = "this tag"
        except FiscastError as error:
            widgets.problem(error)
        with st.container(horizontal=True):
            if (
                st.button("Save the tag", type="primary", disabled=not project)
                and project
                and event
            ):
                where = series.name if count == 1 else counted(count, "series", "series")
                desk.save(
                    project, f"Tagged “{event.name(series.calendar)}” on {where}", tag_form.fill
                )
            st.button("Clear", on_click=tag_form.fill)
    with head, widgets.problems():
        invitation = (
            "Click the chart where something unusual happened, so that it is not carried forward."
        )
        widgets.answer(views.comparison(shown, without, what) if shown.events else invitation)
        with picture:
            _chart(shown, without, what)


def show(desk: Desk) -> None:
    st.title("Events", anchor=False)
    if not desk.has_series("Tagging events"):
        return
    with st.columns([2, 1], gap="medium")[0]:
        task = desk.task(desk.choose_subject())
    _tagging(desk, task)
    sections = {
        "Tags": lambda: event_sections.tags(desk, task),
        "Suggestions": lambda: event_sections.suggestions(desk, task),
        "Steady states": lambda: event_sections.states(desk, task),
        "Baseline + events": lambda: event_sections.build_up(task, horizon_past_events(task)),
        "Event library": lambda: event_sections.event_library(desk, task),
        "Import and export": lambda: event_sections.exchange(desk),
    }
    if task.parts:
        widgets.note("A tag on a group or total is shared among the lines under it.")
        del sections["Steady states"]
    sections[widgets.sections("events", list(sections))]()


shell.serve(show)
