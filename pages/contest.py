"""The facilitator's side of a workshop contest. Until the reveal it is safe on a projector."""

import html
from urllib.parse import urljoin, urlsplit

import streamlit as st

from forecasting.analysis.accuracy import workshop
from forecasting.api.base import changed
from forecasting.core.contest import Entry
from forecasting.core.phrases import template, tr, tr_as, tr_counted
from forecasting.core.words import shown
from forecasting.storage.access import is_local
from forecasting.storage.contests import FACILITATOR, Contests, Running
from forecasting.views.contest_views import slips
from forecasting.views.tree_views import forecastable
from pages.ui import contest, shell, widgets
from pages.ui.session import Session

_MOST_HIDDEN = 5  # years


def _set_up(session: Session, store: Contests) -> None:
    widgets.answer(
        tr("Hide the last years of a few lines, and let the room forecast against the model.")
    )
    offered = forecastable(session.document)
    first = [name for name in offered if not session.document.ledger.is_parent(name)][:1]
    with st.form("contest", border=False, width=640), widgets.problems():
        names = st.multiselect(tr("Lines"), offered, first, shown, placeholder=tr("Choose"))
        years = st.number_input(tr("Last fiscal years to hide"), 0, _MOST_HIDDEN, 1)
        ask_open_year = st.checkbox(
            tr("Also ask for the next open year"),
            help=tr(
                "It has no outturn to score, but the entries can be kept as a judgement forecast."
            ),
        )
        if st.form_submit_button(tr("Start the contest"), type="primary"):
            with widgets.progress(tr("Forecasting without the hidden years")):
                prepared = workshop.hiding(session.document, names, years, ask_open_year)
                store.start(session.id, prepared)
            st.rerun()


def _invitation(code: str) -> None:
    address = urljoin(st.context.url or "", "join")
    sentence = html.escape(tr(template("Go to {address} and type the code {code}")))
    marked = sentence.replace("{code}", f'<b class="code">{code}</b>')
    marked = marked.replace("{address}", f"<b>{html.escape(address)}</b><br>")
    st.html(f'<div class="invitation">{marked}</div>')
    if is_local(urlsplit(address).hostname):
        widgets.note(
            tr(
                "That address works on this machine only. For phones, serve other machines as the manual's “Teams and hosting” says, and open this page by the server's network address."
            )
        )


@st.fragment(run_every=contest.REFRESH)
def _who_has_entered(store: Contests, code: str) -> None:
    with widgets.problems():
        if not store.is_open(code):
            st.rerun()
        names = [entry.name for entry in store.entries(code)]
        if not names:
            widgets.answer(tr("Nobody has entered yet."))
            return
        count, everybody = len(names), ", ".join(names)
        widgets.answer(
            tr_counted("{count} entry: {names}", "{count} entries: {names}", count, names=everybody)
        )
        with st.container(horizontal=True):
            if st.button(tr("Close entries and reveal"), type="primary"):
                store.reveal(code)
                st.rerun()
            with st.popover(tr("Remove an entry")):
                name = st.selectbox(
                    tr_as("entry to remove", "Whose"),
                    names,
                    index=None,
                    key="withdrawn",
                    placeholder=tr("Choose"),
                )
                if st.button(tr("Remove"), disabled=name is None) and name:
                    store.withdraw(code, name)
                    st.rerun()


def _type_in(store: Contests, running: Running) -> None:
    state = st.session_state
    questions = running.contest.questions

    def save(entry: Entry) -> None:
        store.enter(running.code, FACILITATOR, entry)
        state.update(typed_in=entry, typed_count=state.get("typed_count", 0) + 1)

    with st.expander(tr("Type in an entry")):
        widgets.note(
            tr("The room can see what you type. The same name again corrects a typed entry.")
        )
        contest.entry_form(questions, None, f"{running.code}:{state.get('typed_count', 0)}", save)
        if entry := state.pop("typed_in", None):
            contest.echo(questions, entry)


def _keep(session: Session, running: Running, entries: list[Entry]) -> None:
    played = running.contest
    judgement = len(played.hidden) < len(played.questions) and st.checkbox(
        tr("Forecast these lines by the room's judgement of the open year"), True
    )
    if played.hidden:
        widgets.note(
            tr("Entries for past years are kept beside the official forecasts, under Accuracy.")
        )
    if judgement:
        widgets.note(
            tr("Judgement replaces each line's method, and its figure carries on in later years.")
        )
    if judgement and played.hidden:
        widgets.warning(tr("The room judged the open year without seeing the hidden years."))
    names = [entry.name for entry in entries]
    left_out = st.multiselect(
        tr("Entries to leave out"), names, placeholder=tr("Choose"), width=640
    )
    entries = [entry for entry in entries if entry.name not in left_out]
    widgets.warnings(slips(played.questions, entries))
    kept = workshop.kept(session.document, played, entries, judgement)
    if kept == session.document:
        has_any = entries and (played.hidden or judgement)
        widgets.finding(
            tr("The project holds these entries.") if has_any else tr("Nothing is chosen to keep.")
        )
    elif st.button(tr("Keep the entries"), type="primary"):
        session.save(changed(session.project, kept), tr("Kept the contest's entries"))


def _end(store: Contests, code: str) -> None:
    with st.popover(tr("End the contest")):
        widgets.finding(
            tr("The code will stop working, and entries that were not kept will be lost.")
        )
        if st.button(tr("End it for good")):
            store.end(code)
            st.rerun()


def show(session: Session) -> None:
    st.title(tr("Contest"), anchor=False)
    if not session.has_series(tr("A contest needs figures to work from.")):
        return
    store = Contests(read_only=session.store.read_only, signed_in=session.store.signed_in)
    running = store.of_project(session.id)
    if running and running.revealed:
        entries = store.entries(running.code)
        contest.reveal(running.contest, entries)
        if not store.read_only:
            with widgets.problems():
                _keep(session, running, entries)
    elif store.read_only:
        widgets.answer(tr("An editor runs the contest. Its results appear here after the reveal."))
    elif running:
        _invitation(running.code)
        _who_has_entered(store, running.code)
        _type_in(store, running)
    else:
        _set_up(session, store)
    if running and not store.read_only:
        _end(store, running.code)


shell.serve(show)
