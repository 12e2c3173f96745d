"""The headline charts one at a time, in type that can be read from the back of a room."""

from pathlib import Path

import streamlit as st

from forecasting.api.workings import budget
from pages.ui import scenarios, shell, widgets
from pages.ui.desk import Desk


def _step(by: int) -> None:
    st.session_state["slide"] += by


def show(desk: Desk) -> None:
    if not desk.document.lines:
        st.title("Present", anchor=False)
        desk.has_series("A presentation")
        return
    st.html(Path(__file__).parent / "ui" / "present.css")
    stage = st.container()
    state = st.session_state
    first, second, third = st.columns([3, 4, 5], vertical_alignment="bottom")
    with first:
        scenario = scenarios.choose(desk)
    with stage, widgets.progress("Preparing the charts") as progress:
        briefing = budget.briefing(desk.project, state.get("years", 2), scenario, progress)
        with second:
            name = desk.choose_series([*dict.fromkeys(briefing.main_lines + desk.document.names)])
        slides = list(briefing.slides(name))
    if state.setdefault("presented", name) != name:
        state.update(presented=name, slide=len(briefing.totals_views()))
    at = state["slide"] = max(min(state.get("slide", 0), len(slides) - 1), 0)
    with third.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="right"
    ):
        st.button("Back", on_click=_step, args=[-1], disabled=at == 0, shortcut="Left")
        st.text(f"{min(at + 1, len(slides))} of {len(slides)}")
        last = at >= len(slides) - 1
        st.button("Next", on_click=_step, args=[1], disabled=last, shortcut="Right")
        widgets.link("overview", "Leave", "close")
    with stage:
        st.title(widgets.plain(slides[at].title if slides else name), anchor=False)
        if slides:
            widgets.answer(slides[at].sentence)
            widgets.doubts(slides[at].doubts)
            widgets.chart(slides[at].chart, 430, type_size=20)
        else:
            briefing.forecast(name)  # raises the reason, which the shell shows


shell.serve(show)
