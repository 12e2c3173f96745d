"""What one person has open: the project and the chosen series, kept in the page's address."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from forecasting import Project
from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard.settings import stated
from forecasting.api.dashboard.workspace import Workspace, last_saved
from forecasting.core.errors import FiscastError
from forecasting.core.language import current
from forecasting.core.phrases import say, tr
from forecasting.core.words import joined, shown
from forecasting.project import consequences
from forecasting.project.document import Document
from forecasting.storage.access import Person
from forecasting.storage.database import DamagedError
from forecasting.storage.store import READ_ONLY, Revision
from forecasting.views.tree_views import forecastable
from pages.ui import confirming, gate, widgets

_SERIES = say("Series")


def _note_revision(number: int) -> None:
    """Tell editable tables that the project moved on without them."""
    state = st.session_state
    if state.get("revision") != number:
        state.update(revision=number, outside_changes=state.get("outside_changes", 0) + 1)


@contextmanager
def _noting_damage() -> Iterator[None]:
    """The Overview then offers the remedy at its top."""
    try:
        yield
    except DamagedError:
        st.session_state["damaged"] = True
        raise


def _opened(store: Workspace[Project], project_id: str, same_page: bool) -> Project:
    """The newest revision, but an editor stays on the one shown until the page changes.

    Redrawing from somebody else's revision would drop what was just entered on this one.
    """
    head = store.load(project_id)
    seen = st.session_state.get("revision")
    if widgets.guarded() and project_id in store.projects(of_others=True):
        st.session_state["project"] = None
        raise FiscastError(tr("That link is to somebody's private copy. Ask them to share it."))
    newest = last_saved(head)
    assert newest is not None
    if seen not in (None, newest.number) and same_page and not store.read_only:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            said = tr(
                "{author} saved a newer revision: {summary}.",
                author=newest.author or tr("Somebody"),
                summary=newest.summary,
            )
            st.markdown(f":orange[:material/sync:] {widgets.plain(said)}", width="stretch")
            if not st.button(tr("Show the newest")):
                return store.load(project_id, seen)
            _note_revision(newest.number)
            st.rerun()
    _note_revision(newest.number)
    return head


@dataclass
class Session:
    store: Workspace[Project]
    project: Project

    @classmethod
    def resume(cls, person: Person, owner: str, page: str) -> "Session":
        """Open the session's project, else the address's, else the one changed last."""
        store = Workspace(
            Project, None, person.name, owner, person.role == "viewer", gate.sign_in_check()
        )
        store.keep_house_later()
        state = st.session_state
        project = Project(tr("My budget"))
        state["damaged"] = False
        same_page = state.get("page") == page
        state.update(page=page, read_only=store.read_only)
        with st.container(key="notices"), widgets.problems(), _noting_damage():
            if "project" not in state:
                state["series"] = st.query_params.get("series")
                asked = st.query_params.get("project")
                state["project"] = asked or next(iter(store.projects()), None)
            if state["project"]:
                project = _opened(store, state["project"], same_page)
                st.query_params["project"] = state["project"]
            store.check_list()
        state["just_refused"] = state.pop("refused", False)
        if state["just_refused"]:
            st.toast(f"{READ_ONLY}.", icon=":material/lock:")
        if message := state.pop("message", None):
            st.toast(widgets.plain(message), icon=":material/check:")
        return cls(store, project)

    @property
    def saved(self) -> Revision | None:
        return last_saved(self.project)

    @property
    def revision(self) -> int:
        return self.saved.number if self.saved else 0

    @property
    def id(self) -> str:
        return self.saved.project_id if self.saved else ""

    @property
    def document(self) -> Document:
        """What the project holds, for forms and views to read. Changes go through `project`."""
        return stated(self.project)

    def key(self, *parts: object) -> str:
        """A key for a widget that shows something saved: it starts afresh with each revision and language."""
        refusals = st.session_state.get("refusals", 0)
        return ":".join(map(str, (*parts, self.id, self.revision, refusals, current().name)))

    def entry_key(self, part: str, *more: object) -> str:
        """For what is typed toward one `part` of the document. Only a save of that part clears it."""
        seen, key = st.session_state.setdefault("entries", {}), (self.id, part)
        number, before = seen.get(key, (0, None))
        now = getattr(self.document, part)
        seen[key] = number + (now is not before and now != before), now
        return ":".join(map(str, (*more, *key, seen[key][0])))

    def go_back(self, number: int) -> None:
        """Restore a revision, and redraw."""
        self.show(self.store.go_back(self.project, number))

    def show(self, project: Project, message: str = "") -> None:
        """Redraw on another revision."""
        self.project = project
        _note_revision(self.revision)
        st.session_state.pop("waiting", None)
        st.session_state["message"] = message
        st.rerun()

    @cached_property
    def newest(self) -> Project:
        return self.store.load(self.id) if self.saved else self.project

    def undo(self) -> None:
        """Take back this person's last change. A colleague's is asked about first."""
        if (change := self.store.change_to_undo(self.id)) is None:
            raise FiscastError(tr("There is nothing to undo."))
        said = tr("Took back: {summary}", summary=change.summary)

        def take_back(session: Session) -> None:
            session.show(session.store.take_back(session.project, change), said)

        if change.author == self.store.author:
            take_back(self)
        whose = tr(
            "The last change is not yours: {author} made it. Undo would take it back.",
            author=change.author or tr("Somebody"),
        )
        confirming.ask(confirming.Waiting(change.summary, [whose], take_back))

    def switch(self, project_id: str | None, page: str | None = None, series: str = "") -> None:
        kept = {key: st.session_state[key] for key in gate.KEPT if key in st.session_state}
        st.session_state.clear()
        st.session_state.update(kept, project=project_id, series=series)
        st.query_params.clear()
        if page:
            st.switch_page(f"pages/{page}.py")
        st.rerun()

    def save(
        self, project: Project, summary: str, then: Callable[[], object] | None = None
    ) -> None:
        """Save a change and redraw. One that moves a past total or replaces forecasts is shown first."""
        before, after = self.document, stated(project)
        moved = consequences.moved_totals(before, after)
        surprises = consequences.replaced_forecasts(before, after)
        if not consequences.brings_figures(before, after):
            surprises += moved

        def keep(session: Session) -> None:
            session._keep(project, summary, moved, then)

        if surprises and not self.store.read_only:
            confirming.ask(confirming.Waiting(summary, list(surprises), keep))
        else:
            keep(self)

    def _keep(
        self,
        project: Project,
        summary: str,
        moved: Sequence[str],
        then: Callable[[], object] | None,
    ) -> None:
        """Nothing is shown as saved before the store has it."""
        state = st.session_state
        expected = self.revision + 1
        if self.store.read_only and not state["just_refused"]:  # put the widgets back, once
            state.update(refused=True, refusals=state.get("refusals", 0) + 1)
            st.rerun()
        self.project = self.store.keep(project, summary)
        said = tr("Saved. {summary}.", summary=summary)
        if self.revision > expected:
            _note_revision(self.revision)
            said = tr("Saved, together with a colleague’s changes. {summary}.", summary=summary)
        state.update(project=self.id, revision=self.revision, message=joined([said, *moved]))
        state.pop("waiting", None)
        if then:
            then()
        st.rerun()

    def has_series(self, otherwise: str) -> bool:
        if not self.document.lines:
            widgets.needs(otherwise, "data", tr("Upload your data"))
        return bool(self.document.lines)

    def choose_series(
        self, names: list[str] | None = None, label: str = _SERIES, of_the_tree: bool = False
    ) -> str:
        """A chooser whose choice follows the user from page to page."""
        names = names or self.document.names
        state = st.session_state
        leaves = (at for at, name in enumerate(names) if not self.document.ledger.is_parent(name))
        index = next(leaves, 0) if of_the_tree else 0
        with suppress(ValueError):
            index = names.index(state.get("series") or "")

        def remember() -> None:
            state["series"] = state["series-box"]

        state["series-box"] = names[index]
        name = st.selectbox(
            shown(label), names, format_func=shown, key="series-box", on_change=remember
        )
        st.query_params["series"] = name
        return name

    def choose_from_the_tree(self) -> str:
        """A line, group or total; at first, a line."""
        return self.choose_series(forecastable(self.document), of_the_tree=True)

    def study(self, name: str, scenario: str | None = None) -> SeriesStudy:
        return SeriesStudy.of(self.document, name, self.document.scenario(scenario))
