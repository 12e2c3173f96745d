"""Bringing in a file: what was understood, beside the sheet itself, before anything is saved."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.core.periods import MONTH_NAMES
from forecasting.core.words import counted, listed
from forecasting.project import updates
from forecasting.project.document import Document
from forecasting.reading.grids.books import open_book
from forecasting.reading.grids.upload import Upload
from forecasting.reading.meaning.series_files import Reading, read_figures
from forecasting.reading.options import ALL_SHEETS, Options, QuestionError
from forecasting.storage.exchange import is_project
from forecasting.views import data_views
from forecasting.views.template import template_workbook
from forecasting.views.words import without_flags
from pages.ui import forms, tree_editor, widgets
from pages.ui.desk import Desk


@dataclass
class Staged:
    """An upload under review. It lives in the session, so it survives a change of page."""

    upload: Upload
    options: Options = field(default_factory=Options)
    asked: list[str] = field(default_factory=list)
    draft: Document | None = None  # the file as a project, with the user's changes to its tree
    result: Reading | FiscastError | None = None

    @property
    def undecided(self) -> bool:
        """Running totals taken for flows make a year several times too large, so the user must say."""
        read = self.result
        return (
            isinstance(read, Reading) and read.looks_cumulative and self.options.cumulative is None
        )

    def read(self) -> Reading | FiscastError:
        if self.result is None:
            try:
                with widgets.progress("Reading the file"):
                    self.result = read_figures(self.upload, self.options)
                    self.draft = updates.document_of(self.upload.name, self.result)
            except FiscastError as error:
                self.result = error
        return self.result


def _stage(upload: Upload | None) -> None:
    st.session_state["staged"] = Staged(upload) if upload else None
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1


def choose_file() -> None:
    number = st.session_state.get("uploads", 0)
    with widgets.problems():
        label = "A spreadsheet as you have it: xlsx, xls, ods, CSV, text or Stata"
        upload = widgets.uploader(label, f"file-{number}")
        with st.container(horizontal=True):
            with st.popover("Paste cells instead"), st.form("paste", border=False):
                pasted = st.text_area(
                    "Cells copied from a spreadsheet, with their headings", height=180
                )
                if st.form_submit_button("Read the cells"):
                    upload = Upload("Pasted cells", pasted.encode())
            widgets.download("Template workbook", template_workbook, "fiscast-template.xlsx")
        if upload and is_project(upload):
            raise FiscastError(
                f"“{upload.name}” looks like a project file. Import it on the Overview."
            )
        if upload:
            _stage(upload)
            st.rerun()


def _choices(name: str, staged: Staged) -> dict[Any, str] | None:
    if name == "fiscal_start":
        return {None: forms.AUTOMATIC} | dict(enumerate(MONTH_NAMES, 1))
    if name == "cumulative":
        return {None: "Not stated", True: "Yes", False: "No"}
    if name != "sheet":
        return None
    try:
        result = staged.result
        sheets = (
            result.sheets
            if isinstance(result, Reading)
            else open_book(staged.upload, Options()).sheets
        )
    except FiscastError:
        sheets = ()
    return {None: forms.AUTOMATIC, ALL_SHEETS: "All sheets"} | {s: f"“{s}”" for s in sheets if s}


def _options(staged: Staged, reading: Reading | None) -> None:
    """The points that matter for this file are in view; the rest are folded away."""
    first = ["fiscal_start", "unit", *staged.asked]
    if reading:
        wanted = {"sheet": len(reading.sheets) > 1, "cumulative": reading.looks_cumulative}
        first += [
            name for name, on in (wanted | {"estimates": bool(reading.estimates)}).items() if on
        ]
    first = list(dict.fromkeys(first))
    given = {}
    rest = [name for name in Options.model_fields if name not in first]
    for names, place in ((first, st.container()), (rest, st.expander("Overrule other guesses"))):
        columns = place.columns(4, vertical_alignment="top")
        for at, name in enumerate(names):
            with columns[at % 4]:
                key = f"option-{name}-{st.session_state['uploads']}"
                value = getattr(staged.options, name)
                described = Options.model_fields[name]
                given[name] = forms.field_widget(described, value, key, _choices(name, staged))
    with widgets.problems():
        if (options := Options.of(**given)) != staged.options:
            staged.options = options
            staged.result = staged.draft = None
            st.rerun()


def _declined(desk: Desk, revised: list[updates.Revised]) -> list[updates.Revised]:
    widgets.warning(
        f"The file revises {counted(len(revised), 'figure')}. Untick any that you do not accept."
    )
    calendars = desk.project.calendars
    table = pd.DataFrame(
        [(name, calendars[name].label(period), old, new) for name, period, old, new in revised],
        columns=["Series", "Period", "In the project", "In the file"],
    )
    table.insert(0, "Accept", st.checkbox("Accept all revisions", True))
    edited = widgets.editor(table, "revisions", disabled=list(table.columns[1:]))
    return [
        revision for revision, accept in zip(revised, edited["Accept"], strict=True) if not accept
    ]


def _offer_to_save(desk: Desk, staged: Staged, draft: Document, actions: Any) -> None:
    changes = updates.compare(desk.project, draft)
    if changes.other_units:
        raise FiscastError(
            f"The file's unit cannot be turned into the project's for {listed(changes.other_units)}. "
            "Correct the unit above, or rename or remove those lines."
        )
    declined = _declined(desk, changes.revised) if changes.revised else []
    counts = {
        counted(len(changes.new_series), "series", "series"): len(changes.new_series),
        counted(changes.new_figures, "new figure"): changes.new_figures,
        counted(len(changes.revised) - len(declined), "revision"): len(changes.revised)
        - len(declined),
        "official forecasts": len(draft.official),
    }
    what = listed(text for text, count in counts.items() if count)
    if actions.button(
        f"Add {what}" if what else "Nothing new to add",
        type="primary",
        disabled=not what or staged.undecided,
    ):
        project = updates.updated(desk.project, draft, declined)
        desk.save(project, f"Added {what} from {staged.upload.name}", then=lambda: _stage(None))


def review(desk: Desk, staged: Staged) -> None:
    result = staged.read()
    if isinstance(result, QuestionError) and result.field not in staged.asked:
        staged.asked.append(result.field)
    if isinstance(result, FiscastError):
        (widgets.warning if isinstance(result, QuestionError) else widgets.problem)(
            without_flags(result)
        )
    else:
        widgets.answer(f"“{staged.upload.name}” holds {data_views.summary(result.series)}")
    actions = st.container(horizontal=True)
    if staged.undecided:
        widgets.warning(
            "These look like year-to-date figures. Before adding them, choose “Yes” below to turn "
            "them into each period's own amount, or “No” to keep them as they are."
        )
    for doubt in result.doubts if isinstance(result, Reading) else ():
        widgets.warning(doubt)
    _options(staged, result if isinstance(result, Reading) else None)
    if isinstance(result, Reading) and staged.draft:
        if staged.draft.lines:
            tree_editor.verdicts(staged.draft)
            if change := tree_editor.edit(staged.draft, f"draft-{st.session_state['uploads']}"):
                staged.draft = change.project
                st.rerun()
        with st.expander("The sheet as it is"):
            way = "across" if result.across else "down"
            widgets.note(
                f"{result.grid.name or staged.upload.name}, with the periods running {way}"
            )
            st.dataframe(data_views.raw_table(result.grid), height=300)
        with widgets.problems():
            _offer_to_save(desk, staged, staged.draft, actions)
        if result.notes:
            st.subheader("What was guessed or skipped", anchor=False)
            st.markdown("\n".join(f"- {widgets.plain(without_flags(n))}" for n in result.notes))
        if not (flags := data_views.flags_table(result.series)).empty:
            st.subheader("Worth a look", anchor=False)
            widgets.table(flags)
    if actions.button("Cancel"):
        _stage(None)
        st.rerun()
