"""A participant's side of a workshop contest. The join code opens this and nothing else."""

from functools import partial

import streamlit as st

from forecasting.api.dashboard.contest import admitted, paper_for
from forecasting.core.phrases import tr, tr_as
from forecasting.storage.contests import Contests
from pages.ui import contest, gate, shell, widgets


def _code(browser: str) -> str | None:
    """The code stays in the address, so that a refresh comes back to the same contest."""
    state = st.session_state
    if "joined" in state:
        st.query_params["code"] = state["joined"]
        return str(state["joined"])
    with st.form("join", border=False), widgets.problems():
        typed = st.text_input(tr("Join code"), max_chars=20, autocomplete="off")
        guess = typed if st.form_submit_button(tr_as("button", "Join"), type="primary") else ""
        if guess := guess or st.query_params.pop("code", ""):
            state["joined"] = admitted(guess, browser, gate.client())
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
    paper = paper_for(code, browser)
    if paper is None:
        _leave()
        widgets.answer(tr("This contest has ended."))
        st.button(tr_as("contest", "Join another"))
    elif paper.results:
        contest.reveal(*paper.results)
        st.button(tr_as("contest", "Join another"), type="tertiary", on_click=_leave)
    else:
        save = partial(Contests().enter, code, browser)
        contest.entry_form(paper.questions, paper.own, code, save)
        if paper.own:
            contest.echo(paper.questions, paper.own)
            widgets.note(tr("You can change your entry until the reveal, which will appear here."))
        _await_reveal(code)


def _leave() -> None:
    del st.session_state["joined"]
    st.query_params.clear()


shell.serve_guest(show)
