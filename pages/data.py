"""Upload, describe, check and correct the figures."""

import streamlit as st

from forecasting.core.phrases import say, tr
from forecasting.views import data_views
from forecasting.views.downloads import figures_csv, file_name, in_other_years
from pages.ui import changes, corrections, economy, official, shell, tree_editor, upload, widgets
from pages.ui.session import Session

_SECTIONS = {
    "lines": say("Lines"),
    "update": say("Add or update"),
    "economy": say("Economy"),
    "checks": say("Checks"),
    "correct": say("Correct figures"),
    "official": say("Official forecasts"),
}


def show(session: Session) -> None:
    st.title(tr("Data"), anchor=False)
    if staged := st.session_state.get("staged"):
        upload.review(session, staged)
        return
    series = [line.series for line in session.document.lines]
    if not series:
        widgets.answer(
            tr(
                "Upload the spreadsheet you already have. You see what was understood before it is saved."
            )
        )
        upload.choose_file()
        return
    if section := st.session_state.pop("next-data-section", None):
        st.session_state["section-data"] = section
    opening = st.container()
    update = st.container()
    tab = widgets.sections("data", _SECTIONS)
    if tab == "economy":
        economy.show(session, opening)
        return
    with opening:
        widgets.answer(tr("This project holds {summary}", summary=data_views.summary(series)))
    if tab == "lines":
        tree_editor.verdicts(session.project)
        if change := tree_editor.edit(session.project, f"lines-{session.id}"):
            session.save(*change)
        document = session.document
        widgets.download(
            tr("Download the figures"),
            lambda: figures_csv(document),
            file_name(document.name, "csv"),
        )
        if others := in_other_years(document):
            widgets.note(
                tr(
                    "That file states one fiscal year. If you upload it again, correct the year's start for {series}.",
                    series=others,
                )
            )
        widgets.link("forecast", tr("See the forecasts"))
    elif tab == "update":
        widgets.note(
            tr(
                "New series and periods are added, revised figures are listed for approval, and tags stay."
            )
        )
        upload.choose_file()
    elif tab == "checks":
        flags = data_views.flags_table(series)
        if flags.empty:
            widgets.finding(
                tr("No gaps, part years, unit slips or year-to-date figures were found.")
            )
        else:
            widgets.table(flags)
    elif tab == "correct":
        corrections.show(session)
    else:
        official.manage(session)
    with update:  # last, as it takes longest
        changes.unasked(session)


shell.serve(show)
