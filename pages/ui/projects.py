"""Opening, creating and managing projects."""

from collections import Counter
from contextlib import suppress

import streamlit as st

from forecasting import Project
from forecasting.api.dashboard.uploads import demo_copy, imported
from forecasting.api.dashboard.workspace import exported
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import template, tr, tr_counted
from forecasting.core.words import shown
from forecasting.project.demos import DEMOS, Demo
from forecasting.storage.access import Person
from forecasting.storage.store import DELETED_KEPT
from forecasting.views.downloads import file_name
from pages.ui import gate, widgets
from pages.ui.session import Session

_NAME_THAT_FITS = 26  # characters in the sidebar's list; a longer name is written out under it


def _distinct_names(projects: dict[str, str]) -> dict[str, str]:
    """Streamlit tells options apart by their labels, so equal names are numbered."""
    seen = Counter[str]()
    names = {}
    for project_id, name in sorted(projects.items(), key=lambda item: item[::-1]):
        seen[name] += 1
        names[project_id] = name if seen[name] == 1 else f"{name} [{seen[name]}]"
    return names


def _chooser(session: Session) -> None:
    own = {session.id: session.project.name} if session.saved else {}
    if names := _distinct_names(own | session.store.projects()):
        index = list(names).index(session.id) if session.id in names else None
        chosen = st.selectbox(
            tr("Project"),
            names,
            index,
            names.__getitem__,
            key=session.key("project"),
            placeholder=tr("Choose a project"),
        )
        if chosen and len(names[chosen]) > _NAME_THAT_FITS:
            widgets.note(names[chosen])
        if chosen and chosen != session.id:
            session.switch(chosen)


def sidebar(session: Session, person: Person) -> None:
    with st.sidebar:
        with suppress(FiscastError):  # the page itself says what is wrong with the store
            _chooser(session)
        with st.container(horizontal=True, vertical_alignment="center"), widgets.problems():
            if session.saved and not session.store.read_only:
                last = session.saved
                about = widgets.plain(
                    tr(
                        "Last change: {summary} ({author})",
                        summary=last.summary,
                        author=last.author,
                    )
                )
                if st.button(
                    tr("Undo"), icon=":material/undo:", help=about, disabled=not last.undo_to
                ):
                    session.undo()
            if session.saved:
                status = (
                    template("Read-only, revision {number}")
                    if session.store.read_only
                    else template("Saved, revision {number}")
                )
                st.caption(tr(status, number=session.revision))
        gate.sign_out_button(person)


def _create(
    session: Session,
    project: Project,
    summary: str,
    page: str,
    series: str = "",
    private: bool = False,
) -> None:
    session.project = session.store.add(project, summary, private)
    session.switch(session.id, page, series)


def _open_demo(session: Session, demo: Demo, page: str) -> None:
    project = demo_copy(demo)
    _create(session, project, tr("Opened the demo"), page, demo.first_series, private=True)


def _left_in_other_browsers(session: Session) -> None:
    """Without passcodes, offer other browsers' private copies, so that lost cookies lose no work."""
    if not widgets.guarded() and (others := session.store.projects(of_others=True)):
        with st.expander(tr("Demos opened in other browsers")):
            names = _distinct_names(others)
            chosen = st.selectbox(tr("Demo"), names, format_func=names.__getitem__)
            if st.button(tr("Open it")):
                session.switch(chosen, "overview")


def demo_offer(session: Session, file: str, page: str) -> None:
    demo = next(demo for demo in DEMOS if demo.file == file)
    if st.button(tr("Try it on the demo “{demo}”", demo=demo.name)):
        _open_demo(session, demo, page)


def starters(session: Session) -> None:
    """Start from one's own data, a demo or an exported file."""
    if session.store.read_only:
        widgets.note(
            tr("Choose a project in the sidebar. If there is none, ask an editor to share one.")
        )
        return
    own, demos = st.columns([2, 3], gap="large")
    with own.container(border=True):
        st.subheader(tr("Your own figures"), anchor=False)
        st.write(
            tr("Bring the spreadsheet you already have, with yearly, quarterly or monthly figures.")
        )
        name = st.text_input(tr("Name of the project"), tr("My budget"), max_chars=200)
        if st.button(tr("Upload your data"), type="primary", icon=":material/upload:"):
            with widgets.problems():
                _create(
                    session, Project(name or tr("My budget")), tr("Created the project"), "data"
                )
    with own.expander(tr("Import a project file")), widgets.problems():
        if upload := widgets.uploader(tr("A file exported from Fiscast"), "import", type="json"):
            _create(session, imported(upload), tr("Imported {file}", file=upload.name), "overview")
    with own, suppress(FiscastError):
        _left_in_other_browsers(session)
    with demos.container(border=True):
        st.subheader(tr("Or try a demo"), anchor=False)
        for demo in DEMOS:
            button, about = st.columns([6, 5], vertical_alignment="center")
            about.caption(shown(demo.about))
            if button.button(shown(demo.name), width="stretch"):
                _open_demo(session, demo, "forecast")
        st.caption(tr("You get a private copy, so nobody else's experiments change it."))


def _confirm_deletion(session: Session) -> None:
    said = tr_counted(
        "“{name}” and its history can be recovered from the Overview for {count} day.",
        "“{name}” and its history can be recovered from the Overview for {count} days.",
        DELETED_KEPT.days,
        name=session.project.name,
    )
    widgets.finding(said)
    with st.container(horizontal=True):
        confirmed = st.button(tr("Delete the project"), type="primary")
        if st.button(tr("Keep it")):
            st.rerun()
    if confirmed:
        with widgets.problems():
            session.store.delete(session.id)
            session.switch(None)


def manage(session: Session) -> None:
    project = session.project
    name = st.text_input(
        tr("Project name"),
        project.name,
        max_chars=200,
        key=session.key("name"),
        disabled=session.store.read_only,
    )
    with widgets.problems():
        if name.strip() not in ("", project.name):
            session.save(
                project.configure(name=name),
                tr("Renamed the project to {name}", name=name.strip()),
            )
    with st.container(horizontal=True), widgets.problems():
        name = file_name(project.name, "json")
        widgets.download(tr("Export"), lambda: exported(project), name)
        if session.store.read_only:
            return
        private = session.store.is_private(session.id)
        if private and st.button(tr("Share with the team"), icon=":material/group:"):
            session.store.share(session.id)
            st.rerun()
        if st.button(tr("Make a copy"), icon=":material/content_copy:"):
            _create(
                session,
                project,
                tr("Copied from {project}", project=project.name),
                "overview",
                private=private,
            )
        if st.button(tr("Delete"), icon=":material/delete:"):
            st.dialog(tr("Delete this project?"))(_confirm_deletion)(session)
