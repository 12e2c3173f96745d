"""Bringing in events or official forecasts: from a file, pasted or typed, and seen before saving."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

import pandas as pd
import streamlit as st

from forecasting.api.base import changed
from forecasting.api.record_inputs import events_in, tagged, unknown_names
from forecasting.core.events import KINDS
from forecasting.core.phrases import say, say_as, tr
from forecasting.core.words import joined, number, percent_sign, shown
from forecasting.project.document import Document
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options
from forecasting.views.downloads import file_name
from forecasting.views.template import COLUMNS, TITLES, TemplateKind, template_file
from forecasting.views.words import without_flags
from pages.ui import forms, widgets
from pages.ui.session import Session

_TEMPLATES: dict[Literal["xlsx", "csv"], str] = {
    "xlsx": say("Template for Excel"),
    "csv": say("Template as CSV"),
}
_WAYS = (say("From a file"), say("Paste cells"), say("Type rows"))
_HEADINGS = {
    "series": say("Series"),
    "period": say("Period"),
    "value": say("Value"),
    "made": say_as("when a forecast was made", "Made"),
    "forecaster": say("Forecaster"),
    "kind": say("Kind"),
    "end": say_as("last period of an event", "End"),
    "amount": say("Amount"),
    "label": say("Label"),
    "policy": say("Policy measure"),
}
_KINDS: dict[object, str] = {kind: title for kind, (title, _) in KINDS.items()}
_MOST_MATCHED = 50
_NEEDED = 3  # first columns, without which a typed row is unfinished rather than wrong

# The project with a file's rows added, those rows for the user to check, and the reader's notes.
Addition: TypeAlias = tuple[Document, pd.DataFrame, list[str]]


class EnteredRecords(NamedTuple):
    subject: TemplateKind
    file_label: str
    about: str
    button: Callable[[int], str]  # from the number of rows
    summary: Callable[[int, str], str]  # from that and the file's name
    read: Callable[[Document, Upload, Options, Mapping[str, str]], Addition]


def _size(amount: float | None, percent: bool) -> str:
    if amount is None:
        return ""
    decimals = len(f"{amount:.8f}".rstrip("0").partition(".")[2])
    return number(amount, decimals) + (percent_sign() if percent else "")


def with_events_in(
    project: Document, upload: Upload, options: Options, matches: Mapping[str, str]
) -> Addition:
    read = events_in(project, upload, options, matches)
    rows = []
    for event in read.rows:
        kind, size = shown(_KINDS[event.kind]), _size(event.amount, event.percent)
        rows.append((shown(event.series), event.period, kind, event.end or "", size, event.label))
    columns = ("series", "period", "kind", "end", "amount", "label")
    table = pd.DataFrame(rows, columns=[shown(_HEADINGS[name]) for name in columns])
    return tagged(read.project, read.rows), table, read.notes


def _column_config(session: Session) -> dict[str, Any]:
    config: dict[str, Any] = {name: shown(heading) for name, heading in _HEADINGS.items()}
    choice = st.column_config.SelectboxColumn
    return config | {
        "series": choice(config["series"], options=list(session.document.names), format_func=shown),
        "kind": choice(
            config["kind"],
            options=list(map(str, _KINDS)),
            format_func=lambda kind: shown(_KINDS[kind]),
        ),
    }


def _typed(session: Session, records: EnteredRecords) -> Upload | None:
    edited: pd.DataFrame = st.data_editor(
        pd.DataFrame(columns=COLUMNS[records.subject], dtype=str),
        key=session.entry_key(records.subject, "typed"),
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        disabled=bool(st.session_state["read_only"]),
        column_config=_column_config(session),
    )
    filled = edited.fillna("") != ""
    needed = COLUMNS[records.subject][:_NEEDED]
    if (filled.any(axis=1) & ~filled[needed].all(axis=1)).any():
        widgets.note(
            tr("Fill in {columns} in every row.", columns=[_HEADINGS[name] for name in needed])
        )
        return None
    if not filled.any(axis=None):
        return None
    text = edited.to_csv(index=False, sep="\t")  # tabs, as a number may hold a comma
    return Upload(tr("Typed rows"), text.encode())


def _given(session: Session, records: EnteredRecords) -> Upload | None:
    with st.container(horizontal=True, vertical_alignment="center"):
        way = st.radio(
            tr("How to add them"),
            _WAYS,
            format_func=shown,
            horizontal=True,
            key=f"way-{records.subject}",
            label_visibility="collapsed",
        )
        for kind, label in _TEMPLATES.items():
            content = partial(template_file, session.document, records.subject, kind)
            name = file_name(f"{session.project.name} {shown(TITLES[records.subject])}", kind)
            widgets.download(label, content, name)
    columns = COLUMNS[records.subject]  # as a file must spell them
    how = tr(
        "Give the columns {needed}, and optionally {optional}.",
        needed=columns[:_NEEDED],
        optional=columns[_NEEDED:],
    )
    widgets.note(joined([how, records.about]))
    if way == _WAYS[0]:
        return widgets.uploader(shown(records.file_label), session.key(records.subject))
    if way == _WAYS[1]:
        label = tr("Cells copied from a spreadsheet, with their headings")
        pasted = st.text_area(label, key=session.entry_key(records.subject, "pasted"))
        return Upload(tr("Pasted cells"), pasted.encode()) if pasted.strip() else None
    return _typed(session, records)


def _options(session: Session, records: EnteredRecords) -> Options:
    given = {}
    columns = st.expander(tr("Reading options")).columns(4)
    fields = {name: field for name, field in Options.model_fields.items() if name != "line"}
    for at, (name, field) in enumerate(fields.items()):
        with columns[at % len(columns)]:
            key = session.key(records.subject, "option", name)
            given[name] = forms.field_widget(field, field.default, key)
    return Options.of(**given)


def line_for(session: Session, name: str, place: str, offered: str | None = None) -> str | None:
    """Ask which line, group or total is meant by a name that the project does not have."""
    names = list(session.document.calendars)
    return st.selectbox(
        widgets.plain(tr("The line for “{name}”", name=name)),
        names,
        names.index(offered) if offered in names else None,
        shown,
        session.key("line-for", place, name),
        placeholder=tr("Choose"),
        width=320,
    )


def _matches(
    session: Session, subject: TemplateKind, upload: Upload, options: Options
) -> dict[str, str]:
    names = unknown_names(session.document, upload, options, subject)[:_MOST_MATCHED]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        return {name: line for name in names if (line := line_for(session, name, subject))}


def enter(session: Session, records: EnteredRecords) -> None:
    with widgets.problems():
        upload = _given(session, records)
        if not upload:
            return
        options = _options(session, records)
        matches = _matches(session, records.subject, upload, options)
        added, table, notes = records.read(session.document, upload, options, matches)
        for note in notes:
            widgets.warning(without_flags(note))
        if st.button(records.button(len(table)), type="primary", disabled=table.empty):
            session.save(changed(session.project, added), records.summary(len(table), upload.name))
        widgets.table(table, height=220)
