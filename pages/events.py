"""Tag special events."""

import streamlit as st

from forecasting.core.events import KINDS, Event
from forecasting.engine.prepare import prepare
from forecasting.output.forecast_views import history_chart
from forecasting.project import edits
from pages.ui import shell, widgets
from pages.ui.desk import Desk


def show(desk: Desk) -> None:
    st.title("Events", anchor=False)
    if not desk.has_series("Tagging events"):
        return
    task = desk.task(desk.choose_series())
    series, calendar = task.series, task.series.calendar
    widgets.answer(
        "Tag what the ordinary pattern does not explain, so that it is not carried forward."
    )
    widgets.chart(history_chart(series, task.events))
    with st.form("tag"), widgets.problems():
        period = st.selectbox("When", series.periods[::-1], format_func=calendar.label)
        kind = st.selectbox("What happened", KINDS, format_func=lambda kind: KINDS[kind][0])
        label = st.text_input("Label")
        if st.form_submit_button("Save the tag", type="primary"):
            event = Event.of(
                series=series.name, period=calendar.code(period), kind=kind, label=label
            )
            prepare(series, (*task.events, event))
            desk.save(edits.with_events(desk.project, [event]), f"Tagged {event.name(calendar)}")
    for number, event in enumerate(task.events):
        if st.button(widgets.plain(f"Remove {event.name(calendar)}"), key=f"remove-{number}"):
            desk.save(edits.with_events(desk.project, removed=[event]), "Removed a tag")


shell.serve(show)
