"""The framework's table, and the roles that it rests on."""

import streamlit as st

from forecasting import Project
from forecasting.core.phrases import tr, tr_as
from forecasting.core.roles import DRIVER_ROLES, LINE_ROLES, LineRole
from forecasting.core.words import shown
from forecasting.model.checks import namesake_note
from forecasting.model.framework import wanted
from forecasting.model.results import Results
from forecasting.views import framework_views as views
from pages.ui import judgement, tree_editor, widgets
from pages.ui.session import Session


def _depth(results: Results) -> int:
    deepest, usual = views.depths(results)
    if not deepest:
        return 0
    names = {depth: tr("Lines to level {depth}", depth=depth) for depth in range(deepest)}
    names |= {0: tr("Totals only"), deepest: tr("Every line")}
    return st.selectbox(
        tr("Detail"), names, usual, names.__getitem__, label_visibility="collapsed", width=180
    )


def _with_role(session: Session, role: LineRole) -> Project:
    document = session.document
    side = "revenue" if role == "grants" else "expenditure"
    had = document.with_role(role)
    names = [line.name for line in document.lines if line.side == side or line.name in had]
    chosen = st.multiselect(
        shown(tree_editor.ROLES[role]),
        names,
        had,
        shown,
        key=session.key("role", role),
        placeholder=tr("No line"),
    )
    project = session.project
    for name in set(had) ^ set(chosen):
        project = project.set_role(name, role if name in chosen else None)
    return project


def _with_foreign(session: Session) -> Project:
    interest = session.document.with_role("interest")
    had = [name for name in interest if session.document.line(name).foreign]
    chosen = st.multiselect(
        tr("Interest on foreign debt"),
        interest,
        had,
        shown,
        key=session.key("foreign"),
        placeholder=tr("No line"),
        disabled=not interest,
        help=tr("With the foreign debt, this gives each kind of debt its own rate."),
    )
    project = session.project
    for name in set(had) ^ set(chosen):
        project = project.set_role(name, "interest", foreign=name in chosen)
    return project


def _roles(session: Session) -> None:
    st.subheader(tr("Roles"), anchor=False)
    widgets.note(tr("They were guessed from the lines' names. Correct any that are wrong."))
    places = [place for _ in range(3) for place in st.columns(2)]
    roles: list[LineRole | None] = [LINE_ROLES[0], None, *LINE_ROLES[1:]]
    for place, role in zip(places, roles, strict=True):
        with place, widgets.problems():
            project = _with_role(session, role) if role else _with_foreign(session)
            if project != session.project:
                session.save(project, tr("Corrected the roles"))
    drivers = [
        tr("{role} (“{series}”)", role=tree_editor.ROLES[role], series=name)
        for role in DRIVER_ROLES
        if (name := session.document.driver(role))
    ]
    if drivers:
        said = tr(
            "The economy's roles are changed on the Data page: {roles}.", roles=", ".join(drivers)
        )
        widgets.link("data", said, section="lines")


def show(session: Session, results: Results) -> None:
    if (asked := st.query_params.pop("view", None)) in results.views:
        st.session_state["framework-view"] = asked
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.selectbox(
            tr("Show in"),
            results.views,
            format_func=lambda view: shown(views.VIEWS[view]),
            key="framework-view",
            label_visibility="collapsed",
            width=180,
            persist_state="session",
        )
        depth = _depth(results)
        about = tr("The outturn is expected inside the range 8 times in 10.")
        ranges = st.toggle(tr("Likely ranges"), help=about, width="stretch")
        table = views.table(results, view, depth, ranges)
        widgets.take_away(
            table, tr_as("file name", "{project} framework", project=session.project.name)
        )
    widgets.year_table(table)
    widgets.note(namesake_note(results.ledger))
    if "estimate" in table.statuses or any(map(table.estimates, table.rows)):
        widgets.note(
            tr(
                "Figures in italics are estimates: the year is not over, or its GDP, prices or debt are not in yet."
            )
        )
    for phrase in wanted(results)[:1]:
        widgets.link("data", phrase, "add_circle", section=views.where_to_add(results))
    widgets.charts(views.totals_charts(results, view), 300)
    with st.expander(tr("How the totals were made")):
        tree_editor.verdicts(session.project)
        for note in results.notes:
            widgets.note(note)
        widgets.note(
            tr("Each line is forecast, and every group and total is the sum of its lines.")
        )
    _roles(session)
    with widgets.problems():
        judgement.new_line(session)
