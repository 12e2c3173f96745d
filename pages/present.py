"""The slides one at a time, in type that can be read from the back of a room."""

from pathlib import Path

import streamlit as st

from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import shown
from forecasting.views.chart import Chart
from forecasting.views.slides import Slide, slides
from pages.ui import browser, choices, shell, widgets
from pages.ui.session import Session


def _step(by: int) -> None:
    st.session_state["slide"] += by


def _draw(slide: Slide) -> None:
    st.title(widgets.plain(slide.message), anchor=False)
    widgets.answer(slide.detail or slide.topic)
    widgets.warnings(filter(None, [slide.warning]))
    if isinstance(slide.shows, Chart):
        widgets.chart(slide.shows, type_size=22, stretch=True)
    else:
        widgets.year_table(slide.shows)


def show(session: Session) -> None:
    if not session.document.lines:
        st.title(tr_as("verb: show the slides", "Present"), anchor=False)
        session.has_series(tr("A presentation needs figures to work from."))
        return
    st.html(Path(__file__).parent / "ui" / "present.css")
    stage = st.container(
        key="stage", height=600, border=False
    )  # the style sheet fits it to the window
    state = st.session_state
    first, second, third, fourth = st.columns([3, 2, 4, 5], vertical_alignment="bottom")
    with first:
        choices.scenario(session)
    with stage, widgets.progress(tr("Preparing the slides")):
        briefing = choices.briefing(session)
        if briefing.totals:
            with second:
                briefing.year = choices.year(briefing.results)
        names = dict.fromkeys(briefing.main_lines + session.document.names)
        name = third.selectbox(tr("Show a line"), names, None, shown, placeholder=tr("Choose"))
        deck = slides(briefing, name)
    if not deck:
        briefing.study(briefing.lead).forecast(1)  # raises the reason, which the shell shows
    if state.setdefault("presented", name) != name:
        state.update(presented=name, slide=len(deck) - 1 if name else 0)
    at = state["slide"] = max(min(state.get("slide", 0), len(deck) - 1), 0)
    with fourth.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="right"
    ):
        st.button(
            tr_as("slide", "Back"), on_click=_step, args=[-1], disabled=at == 0, key="slide-back"
        )
        st.text(tr_as("slide 2 of 9", "{number} of {total}", number=at + 1, total=len(deck)))
        st.button(
            tr_as("slide", "Next"),
            on_click=_step,
            args=[1],
            disabled=at >= len(deck) - 1,
            key="slide-next",
        )
        widgets.link("overview", tr_as("button: exit", "Leave"), "close")
    with stage:
        _draw(deck[at])
    browser.turn_by_keys("slide-back", "slide-next")


shell.serve(show)
