"""What one person has open: the project and the chosen series, kept in the page's address."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.engine.task import Task, task_for
from forecasting.project.document import Project
from forecasting.project.store import Saved, Store
from pages.ui import widgets

_NO_PROJECT = Project(name="My budget")


@dataclass
class Desk:
    store: Store
    saved: Saved | None

    @classmethod
    def resume(cls) -> "Desk":
        """Open the session's project, else the address's, else the one changed last."""
        store, state = Store(), st.session_state
        if "project" not in state:
            state["project"] = st.query_params.get("project") or next(iter(store.projects()), None)
            state["series"] = st.query_params.get("series")
        saved = None
        if state["project"]:
            try:
                saved = store.open(state["project"])
                st.query_params["project"] = state["project"]
                if state.get("revision") != saved.revision.number:  # an undo, or somebody else
                    changes = state.get("outside_changes", 0) + 1
                    state.update(revision=saved.revision.number, outside_changes=changes)
            except FiscastError as error:
                widgets.problem(error)
        if message := state.pop("message", None):
            st.toast(widgets.plain(message), icon=":material/check:")
        return cls(store, saved)

    @property
    def project(self) -> Project:
        return self.saved.project if self.saved else _NO_PROJECT

    @property
    def id(self) -> str:
        return self.saved.revision.project_id if self.saved else ""

    def key(self, *parts: object) -> str:
        """A key for a widget that shows something saved: it starts afresh with each revision."""
        return ":".join(map(str, (*parts, self.id, self.saved and self.saved.revision.number)))

    def switch(self, project_id: str | None, page: str | None = None, series: str = "") -> None:
        st.session_state.clear()
        st.session_state.update(project=project_id, series=series)
        st.query_params.clear()
        if page:
            st.switch_page(f"pages/{page}.py")
        st.rerun()

    def save(
        self, project: Project, summary: str, then: Callable[[], object] | None = None
    ) -> None:
        """Save a change and redraw. Nothing is shown as saved before the store has it."""
        if self.saved:
            self.saved = self.store.save(self.saved, project, summary)
        else:
            self.saved = self.store.create(project, summary)
        number = self.saved.revision.number
        st.session_state.update(project=self.id, revision=number, message=f"Saved. {summary}.")
        if then:
            then()
        st.rerun()

    def has_series(self, purpose: str) -> bool:
        if not self.project.lines:
            widgets.needs(f"{purpose} needs figures to work from.", "data", "Upload your data")
        return bool(self.project.lines)

    def choose_series(self, names: list[str] | None = None, label: str = "Series") -> str:
        """A chooser whose choice follows the user from page to page."""
        names, state, index = names or self.project.names, st.session_state, 0
        with suppress(ValueError):
            index = names.index(state.get("series") or "")

        def remember() -> None:
            state["series"] = state["series-box"]

        state["series-box"] = names[index]
        name = st.selectbox(label, names, key="series-box", on_change=remember)
        st.query_params["series"] = name
        return name

    def all_projects(self) -> list[Project]:
        return [self.store.open(project_id).project for project_id in self.store.projects()]

    def task(self, name: str) -> Task:
        return task_for(self.project, name)
