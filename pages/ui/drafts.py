"""Text that is typed but not yet saved. It outlives other saves, other pages and newer revisions."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from forecasting.api.dashboard.settings import stated
from forecasting.core.phrases import tr
from forecasting.project.document import Document
from pages.ui import widgets
from pages.ui.session import Session


class _Draft(NamedTuple):
    began_with: str
    text: str


def _settle(session: Session, key: str, draft: _Draft, theirs: str) -> None:
    """Both texts are shown, and neither is lost until the user chooses."""
    drafts = st.session_state["drafts"]
    widgets.warning(tr("A colleague saved another text here while you were writing:"))
    st.text(theirs or "–")
    with st.container(horizontal=True):
        if st.button(tr("Go on with mine"), key=f"{key}:mine"):
            drafts[key] = draft._replace(began_with=theirs)
            session.show(session.newest)
        if st.button(tr("Take theirs"), key=f"{key}:theirs"):
            del drafts[key]
            session.show(session.newest)


def text(
    session: Session,
    name: str,
    label: str,
    saved_in: Callable[[Document], str],
    widget: Callable[..., str | None] = st.text_input,
    **options: Any,
) -> str:
    """A field for a text of the project, which `saved_in` looks up. It must not stand in a form."""
    state, key = st.session_state, f"draft:{session.id}:{name}"
    drafts: dict[str, _Draft] = state.setdefault("drafts", {})
    saved = saved_in(session.document)

    def remember() -> None:
        drafts[key] = _Draft(drafts[key].began_with if key in drafts else saved, state[key])

    if key in drafts and drafts[key].text.strip() == saved.strip():
        del drafts[key]
    draft = drafts.get(key)
    state[key] = draft.text if draft else saved
    typed = widget(label, key=key, on_change=remember, **options) or ""
    if draft and (theirs := saved_in(stated(session.newest))) not in draft:
        _settle(session, key, draft, theirs)
    elif draft:
        widgets.note(tr("Not saved yet."))
    return typed
