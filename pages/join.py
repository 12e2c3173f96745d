"""A participant's side of a workshop contest. The join code opens this and nothing else."""

from functools import partial

import streamlit as st

from forecasting.api.dashboard.server import code_guard
from forecasting.core.phrases import tr, tr_as
from forecasting.storage.contests import Contests
from pages.ui import contest, gate, shell, widgets


def _exists(code: str) -> bool:
    return Contests().with_code(code) is not None


def _code(browser: str) -> str | None:
    """Ask for the join code. It is kept in the address, so that a refresh keeps the contest."""
    state = st.session_state
    if "joined" in state:
        st.query_params["code"] = state["joined"]
        return str(state["joined"])
    with st.form("join", border=False), widgets.problems():
        typed = st.text_input(tr("Join code"), max_chars=20, autocomplete="off")
        guess = typed if st.form_submit_button(tr_as("button", "Join"), type="primary") else ""
        if guess := guess or st.query_params.pop("code", ""):
            state["joined"] = code_guard.admit(guess, browser, gate.client(), _exists)
            st.rerun()
    return None


@st.fragment(run_every=contest.REFRESH)
def _await_reveal(code: str) -> None:
    with widgets.problems():
        if not Contests().is_open(code):
            st.rerun()


def show(browser: str) -> None:
    st.title(tr("Forecasting contest"), anchor=False)
    code = _code(browser)
    if code is None:
        return
    store = Contests()
    running = store.with_code(code)
    if running is None:
        _leave()
        widgets.answer(tr("This contest has ended."))
        st.button(tr_as("contest", "Join another"))
    elif running.revealed:
        contest.reveal(running.contest, store.entries(code))
        st.button(tr_as("contest", "Join another"), type="tertiary", on_click=_leave)
    else:
        questions = running.contest.questions  # the solutions stay hidden until the reveal
        own = next(iter(store.entries(code, browser)), None)
        refused = contest.entry_form(questions, own, code, partial(store.enter, code, browser))
        if own and refused:
            widgets.note(tr("This change was not saved. Your earlier entry still stands."))
        elif own:
            contest.echo(questions, own)
            widgets.note(tr("You can change your entry until the reveal, which will appear here."))
        _await_reveal(code)


def _leave() -> None:
    del st.session_state["joined"]
    st.query_params.clear()


shell.serve_guest(show)
