"""Getting back deleted projects, and restoring a damaged store from its backups."""

from contextlib import suppress
from datetime import datetime

import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import tr, tr_counted
from forecasting.core.words import moment
from forecasting.storage.store import DELETED_KEPT
from pages.ui import widgets
from pages.ui.session import Session


def _when(time: datetime) -> str:
    return moment(time.astimezone())


def _restore_button(session: Session, urgent: bool) -> None:
    label = tr("Restore from the backups")
    if st.button(label, type="primary" if urgent else "secondary", key=f"restore-{urgent}"):
        with widgets.problems():
            st.session_state["losses"] = session.store.restore_backups()
            if (
                not session.saved
                and st.session_state.get("project") not in session.store.projects()
            ):
                st.session_state.pop("project", None)
                st.query_params.clear()
            st.rerun()


def notices(session: Session) -> None:
    """Show any damage to the store with its remedy, or the outcome of a restore."""
    losses = st.session_state.pop("losses", None)
    if losses is not None:
        st.success(tr("The store was restored."), icon=":material/check:")
        for loss in losses:
            widgets.warning(loss)
    seen = st.session_state["damaged"]
    found = any(each.damaged for each in session.store.backups()[:1])
    if found and not seen:
        widgets.warning(tr("The last backup found damage in the store. An editor can restore it."))
    if (seen or found) and not session.store.read_only:
        _restore_button(session, urgent=True)


def _deleted(session: Session) -> None:
    found = session.store.deleted() + (
        [] if widgets.guarded() else session.store.deleted(of_others=True)
    )
    widgets.note(
        tr_counted(
            "A deleted project is kept for {count} day.",
            "A deleted project is kept for {count} days.",
            DELETED_KEPT.days,
        )
    )
    for each in found:
        with st.container(horizontal=True, vertical_alignment="center"), widgets.problems():
            about = tr(
                "“{name}” was deleted on {deleted}, and is kept until {until}.",
                name=each.name,
                deleted=_when(each.deleted),
                until=_when(each.kept_until),
            )
            st.markdown(widgets.plain(about), width="stretch")
            if st.button(tr("Recover"), key=f"recover-{each.project_id}"):
                session.store.bring_back(each.project_id)
                session.switch(each.project_id)
            with st.popover(tr("Delete for good")):
                said = tr("It will be erased from the backups too. This cannot be undone.")
                widgets.finding(said)
                if st.button(tr("Erase it"), key=f"erase-{each.project_id}"):
                    session.store.delete_for_good(each.project_id)
                    st.rerun()


def show(session: Session) -> None:
    if session.store.read_only:
        return
    with st.expander(tr("Deleted projects and backups")):
        with suppress(FiscastError):  # the top of the page says what is wrong with the store
            _deleted(session)
        sound = [each for each in session.store.backups() if not each.damaged]
        if not sound:
            widgets.note(tr("No backup has been made yet."))
        else:
            said = tr(
                "The newest backup was made on {made}. Restoring fills in whatever is damaged or "
                "missing, and keeps later work.",
                made=_when(sound[0].made),
            )
            widgets.note(said)
        _restore_button(session, urgent=False)
