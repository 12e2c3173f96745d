"""Pick a macro model's template, and match its variables to series."""

import streamlit as st

from forecasting.api.dashboard.macro import with_draft
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import shown
from forecasting.macro.templates import SLOTS, TEMPLATES
from forecasting.model.macro_matching import MacroDraft, candidates
from pages.ui import widgets
from pages.ui.session import Session

_ACROSS = 4


def _matches(session: Session, start: MacroDraft) -> dict[str, str]:
    names = candidates(session.document)
    matches = {}
    for at, slot in enumerate(TEMPLATES[start.template].slots):
        if at % _ACROSS == 0:
            columns = st.columns(_ACROSS)
        name = columns[at % _ACROSS].selectbox(
            shown(SLOTS[slot].words),
            ["", *names],
            names.index(start.matches[slot]) + 1 if slot in start.matches else 0,
            lambda name: shown(name) or tr("No series"),
            session.key("match", start.template, slot),
        )
        if name:
            matches[slot] = name
    return matches


def choose(session: Session) -> None:
    """Nothing is saved before the button, so that a look at a template costs nothing."""
    in_use = MacroDraft.in_use(session.document)
    is_own = not in_use and bool(session.document.macro.equations)
    template = st.selectbox(
        tr_as("of a macro model", "Template"),
        list(TEMPLATES),
        None if is_own else list(TEMPLATES).index(in_use.template if in_use else "small"),
        lambda name: shown(TEMPLATES[name].title),
        session.key("template"),
        placeholder=tr("Choose one in place of your own equations"),
        width=480,
    )
    if template is None:
        return
    widgets.note(TEMPLATES[template].about)
    start = in_use if in_use and in_use.template == template else None
    draft = MacroDraft(
        template, _matches(session, start or MacroDraft.guessed(session.document, template))
    )
    for sentence in draft.dropped:
        widgets.note(sentence)
    if not draft.equations:
        widgets.finding(tr("No equation has all its series yet. Match more of them."))
    elif draft != in_use and st.button(tr("Use this model"), type="primary"):
        with widgets.problems():
            session.save(
                with_draft(session.project, draft), tr("Chose the macro model and its series")
            )
