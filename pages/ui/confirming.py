"""A change that waits for the user's word, in front of the page."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import streamlit as st

from forecasting.core.phrases import tr
from pages.ui import widgets

if TYPE_CHECKING:
    from pages.ui.session import Session


@dataclass(frozen=True)
class Waiting:
    summary: str
    consequences: list[str]
    carry_out: Callable[["Session"], None]


def ask(waiting: Waiting) -> None:
    """A table that was edited asks again on every run, until the user has answered."""
    if "waiting" not in st.session_state:
        st.session_state["waiting"] = waiting
        st.rerun()


def show(session: "Session") -> None:
    state = st.session_state
    if (waiting := state.get("waiting")) is None:
        return

    @st.dialog(tr("Check before you go on"), dismissible=False)
    def dialog() -> None:
        widgets.note(waiting.summary)
        for sentence in waiting.consequences:
            widgets.finding(sentence)
        with st.container(horizontal=True), widgets.problems():
            if st.button(tr("Leave it as it was")):
                del state["waiting"]
                state["discarded"] = state.get("discarded", 0) + 1
                st.rerun()
            if st.button(tr("Go ahead"), type="primary"):
                waiting.carry_out(session)

    dialog()
