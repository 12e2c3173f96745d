"""Bringing in a file: the sheet as it was read, and what is unsure, before anything is saved."""

from typing import Any

import pandas as pd
import streamlit as st
from pydantic.fields import FieldInfo

from forecasting import Project
from forecasting.api.dashboard.settings import stated
from forecasting.api.dashboard.uploads import Staged
from forecasting.api.later_files import changes_of_shape, warning_about
from forecasting.core.periods import month_name
from forecasting.core.phrases import tr, tr_as, tr_counted
from forecasting.core.words import capital, exact, shown
from forecasting.project.updates import Revised
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import ALL_SHEETS, Options
from forecasting.views import data_views
from forecasting.views.downloads import file_name
from forecasting.views.template import template_workbook
from forecasting.views.words import quoted, without_flags
from pages.ui import forms, tree_editor, upload_picks, upload_questions, upload_sheet, widgets
from pages.ui.session import Session

_NOT_IN_FORMS = (*upload_picks.OPTIONS, "column", "line")


def _stage(upload: Upload | None) -> None:
    """The upload lives in the session, so it survives a change of page."""
    st.session_state["staged"] = Staged(upload) if upload else None
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1


def choose_file() -> None:
    number = st.session_state.get("uploads", 0)
    with widgets.problems():
        label = tr(
            "A file as you have it: xlsx, xls, ods, CSV, PDF, text, Stata, a saved web page or a zip"
        )
        upload = widgets.uploader(label, f"file-{number}")
        with st.container(horizontal=True):
            with st.popover(tr("Paste cells instead")), st.form("paste", border=False):
                pasted = st.text_area(
                    tr("Cells copied from a spreadsheet, with their headings"), height=180
                )
                if st.form_submit_button(tr("Read the cells")):
                    upload = Upload(tr("Pasted cells"), pasted.encode())
            name = file_name(tr_as("file name", "fiscast template"), "xlsx")
            widgets.download(tr("Template workbook"), template_workbook, name)
        if upload:
            _stage(upload)
            st.rerun()


def _choices(name: str, staged: Staged) -> dict[Any, str] | None:
    if name == "fiscal_start":
        return {None: forms.AUTOMATIC} | {
            month: capital(month_name(month)) for month in range(1, 13)
        }
    if name == "cumulative":
        return {None: tr("Not stated"), True: tr("Yes"), False: tr("No")}
    if name != "sheet":
        return None
    every = tr("All tables") if staged.is_pdf else tr("All sheets")
    return {None: forms.AUTOMATIC, ALL_SHEETS: every} | {s: quoted(s) for s in staged.sheets if s}


def _field(name: str, staged: Staged) -> FieldInfo:
    if name == "sheet" and staged.is_pdf:
        return FieldInfo(title=tr_as("of a PDF", "Table"))
    return Options.model_fields[name]


def _options(staged: Staged, above: Any, in_view: Any, folded: Any) -> None:
    """The points that matter for this file are in view; the rest are folded away."""
    number = st.session_state["uploads"]
    with above:
        given = upload_picks.picked(staged, f"pick-{number}")
    plain = [n for n in Options.model_fields if n not in _NOT_IN_FORMS and n != "page"]
    main = [name for name in staged.main_options if name not in _NOT_IN_FORMS]
    which = [name for name in main if name in ("page", "sheet", "cumulative", *staged.asked)]
    first = [name for name in main if name not in which]
    rest = [name for name in plain if name not in main]
    for names, place in ((which, above), (first, in_view), (rest, folded)):
        columns = place.columns(4, vertical_alignment="top") if names else []
        for at, name in enumerate(names):
            with columns[at % 4]:
                key = f"option-{name}-{number}-{staged.version}"
                value = getattr(staged.options, name)
                described = _field(name, staged)
                given[name] = forms.field_widget(described, value, key, _choices(name, staged))
    if staged.is_edited:
        in_view.caption(
            tr("Changing these reads the file afresh, without your changes to the tree.")
        )
    with in_view, widgets.problems():
        if (options := staged.options.but(**given)) != staged.options:
            staged.start_again(options)
            st.rerun()


def _declined(session: Session, revised: list[Revised], plausible: bool) -> list[Revised]:
    widgets.warning(
        tr_counted(
            "The file revises {count} figure. Untick any that you do not accept.",
            "The file revises {count} figures. Untick any that you do not accept.",
            len(revised),
        )
    )
    calendars = session.document.calendars
    headings = {
        "series": tr("Series"),
        "period": tr("Period"),
        "old": tr("In the project"),
        "new": tr("In the file"),
    }
    table = pd.DataFrame(
        [
            (shown(name), calendars[name].label(period), exact(old), exact(new))
            for name, period, old, new in revised
        ],
        columns=list(headings),
    )
    table.insert(0, "accept", st.checkbox(tr("Accept all revisions"), plausible))
    figures = {
        name: st.column_config.TextColumn(headings[name], alignment="right")
        for name in ("old", "new")
    }
    edited = widgets.editor(
        table,
        "revisions",
        column_config={"accept": tr("Accept"), **headings, **figures},
        disabled=list(headings),
    )
    return [
        revision for revision, accept in zip(revised, edited["accept"], strict=True) if not accept
    ]


def _offer_to_save(
    session: Session, staged: Staged, agrees: bool, actions: Any, warnings: Any
) -> None:
    official = len(stated(staged.draft).official) if staged.draft else 0
    changes = staged.changes_to(session.project)
    warning = warning_about(changes)
    with warnings:
        for each in filter(None, [warning, *changes_of_shape(changes)]):
            widgets.warning(each)
    declined = _declined(session, changes.revised, not warning) if changes.revised else []
    series, figures = len(changes.new_series), changes.new_figures
    revisions = len(changes.revised) - len(declined)
    counts = {
        tr_counted("{count} series", "{count} series", series): series,
        tr_as("Add…", "the file's tree"): changes.brings_its_tree,
        tr_counted("{count} new figure", "{count} new figures", figures): figures,
        tr_counted("{count} revision", "{count} revisions", revisions): revisions,
        tr_as("Add…", "official forecasts"): official,
    }
    what = [text for text, count in counts.items() if count]
    if actions.button(
        tr("Add {additions}", additions=what) if what else tr("Nothing new to add"),
        type="primary" if agrees else "secondary",
        disabled=not what or staged.undecided,
    ):
        project = staged.added_to(session.project, declined)
        summary = tr("Added {additions} from {file}", additions=what, file=staged.upload.name)
        session.save(project, summary, then=lambda: _stage(None))


def _tree(staged: Staged, draft: Project) -> None:
    if not stated(draft).lines:
        return
    st.subheader(tr("The lines as they will be added"), anchor=False)
    if change := tree_editor.edit(draft, f"draft-{st.session_state['uploads']}"):
        staged.draft = change.project
        staged.is_edited = True
        st.rerun()


def _warnings(staged: Staged) -> None:
    if staged.recalled:
        widgets.note(staged.recalled)
    if staged.undecided:
        widgets.warning(
            tr(
                "These look like year-to-date figures. Before adding them, choose “Yes” below to turn them into each period's own amount, or “No” to keep them as they are."
            )
        )


def review(session: Session, staged: Staged) -> None:
    # What comes and goes has a container of its own: a fold closes when its place on the page shifts.
    with st.container():
        if not staged.is_read:
            with widgets.progress(tr("Reading the file")):
                staged.read(session.project)
        reading = None if staged.unpicked else staged.reading
        file = staged.upload.name
        if staged.unpicked:
            columns = [quoted(column) for column in staged.unpicked]
            widgets.answer(
                tr("Pick what you need from “{file}”, under {columns}.", file=file, columns=columns)
            )
        elif reading:
            contents = data_views.summary(reading.series)
            widgets.answer(tr("“{file}” holds: {contents}", file=file, contents=contents))
        elif staged.has_question:
            widgets.warning(without_flags(staged.error))
        else:
            widgets.problem(staged.error)
    actions = st.container(horizontal=True, vertical_alignment="center")
    warnings = st.container()
    with warnings:
        _warnings(staged)
    key = f"{st.session_state['uploads']}-{staged.version}"
    above = st.container()
    with st.container():
        agrees = upload_sheet.show(staged, key)
    with st.container():
        upload_questions.show(staged, key)
    main_options = st.container()
    tree = st.container()
    _options(staged, above, main_options, st.expander(tr("Overrule other guesses")))
    if reading and staged.draft:
        with tree:
            _tree(staged, staged.draft)
        with widgets.problems():
            _offer_to_save(session, staged, agrees, actions, warnings)
        asked = {question.sentence for question in reading.questions}
        if notes := [note for note in reading.notes if note not in asked]:
            st.subheader(tr("What was guessed or skipped"), anchor=False)
            st.markdown("\n".join(f"- {widgets.plain(without_flags(n))}" for n in notes))
        if not (flags := data_views.flags_table(reading.series)).empty:
            st.subheader(tr("Worth a look"), anchor=False)
            widgets.table(flags)
    if actions.button(tr("Cancel")):
        _stage(None)
        st.rerun()
    if not agrees:
        actions.caption(tr("The totals differ from those that the file prints. Check them first."))
    elif count := len(staged.questions):
        actions.caption(
            tr_counted(
                "{count} point to check is under the sheet.",
                "{count} points to check are under the sheet.",
                count,
            )
        )
