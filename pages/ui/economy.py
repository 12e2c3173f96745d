"""The economy's past and outlook: typed, pasted or uploaded."""

from hashlib import sha256

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from forecasting.analysis.changes import moved_spending
from forecasting.api.base import changed
from forecasting.api.outlook_sheets import Sheet, read_sheet
from forecasting.core.amounts import unit_name
from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import Phrase, say, say_as, tr, tr_as
from forecasting.core.words import shown
from forecasting.project.document import Document
from forecasting.project.indicators import MONEY, Measure, usual_calendar
from forecasting.project.outlook import with_outlook
from forecasting.reading.grids.upload import Upload
from forecasting.views import economy_views as views
from forecasting.views.economy_table import EconomyTable, money_units
from forecasting.views.words import without_flags
from pages.ui import choices, widgets
from pages.ui.session import Session

_WAYS = {
    "type": say_as("verb", "Type"),
    "paste": say_as("verb", "Paste"),
    "upload": say_as("verb", "Upload"),
}
_MOST_ROWS = 24  # that are offered for matching, beside those that were recognised


def _year_start(session: Session, usual: int, key: str) -> int:
    fiscal = session.document.fiscal_start
    starts = list(dict.fromkeys([usual, usual_calendar(session.document).fiscal_start, fiscal, 1]))
    if len(starts) == 1:
        return usual

    def title(month: int) -> str:
        if month == 1:
            return tr("Calendar years")
        if month == fiscal:
            return tr("Fiscal years, from {month}", month=month_name(month))
        return tr("Years from {month}", month=month_name(month))

    return st.selectbox(tr("The years are"), starts, format_func=title, key=key, width=230)


def _unit(label: str, units: list[str], key: str) -> str:
    titles = {"": tr("The budget's unit"), "LCU": tr("Whole units")}
    return st.selectbox(
        label, units, 0, lambda unit: titles.get(unit) or shown(unit_name(unit)), key, width=230
    )


def _save(session: Session, edited: Document, notes: list[Phrase]) -> None:
    if edited == session.document:
        widgets.warnings(notes or [say("Nothing was saved, as no figure has changed.")])
        return
    with widgets.progress(tr("Forecasting every line")):
        notes = [*notes, *map(without_flags, moved_spending(session.document, edited))]
    session.save(
        changed(session.project, edited),
        tr("Changed the economy's figures"),
        lambda: st.session_state.update({"economy-notes": notes}),
    )


def _type(session: Session, table: EconomyTable) -> None:
    frame = table.frame
    columns = {label: st.column_config.TextColumn(alignment="right") for label in frame.columns[1:]}
    first = frame.columns[0]
    columns[first] = st.column_config.TextColumn(tr_as("of the economy", "Measure"), pinned=True)
    key = session.key("economy", table.year_start)
    with st.form(f"{key}:form", border=False):
        edited = st.data_editor(
            frame,
            key=key,
            hide_index=True,
            placeholder="",
            disabled=st.session_state["read_only"] or [first],
            column_config=columns,
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            is_sent = st.form_submit_button(tr("Save the outlook"), type="primary")
            widgets.note(
                tr(
                    "For each year give real growth with inflation, nominal growth or the level; the rest is worked out. Clear a cell to leave that year to our forecast."
                )
            )
    if is_sent:
        _save(session, *table.edited(edited.map(widgets.text_cell)))
    if names := table.in_other_years:
        widgets.note(
            tr(
                "The years of {names} start in another month, so each year here takes its months' share of two of them.",
                names=names,
            )
        )


def _matches(sheet: Sheet, key: str) -> list[Measure | None]:
    """What each row is taken as, which the user can correct."""
    measures = sheet.guesses()
    options: list[Measure | None] = [None, *views.TITLES]
    offered = [at for at, measure in enumerate(measures) if measure or at < _MOST_ROWS]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for at in offered:
            chosen = st.selectbox(
                widgets.plain(sheet.rows[at].label),
                range(len(options)),
                options.index(measures[at]),
                [tr("Not used"), *map(shown, views.TITLES.values())].__getitem__,
                f"{key}:{at}",
                width=230,
            )
            measures[at] = options[chosen]
    return measures


def _review(session: Session, upload: Upload) -> None:
    sheet = read_sheet(upload)
    key = f"outlook:{sha256(upload.content).hexdigest()}"
    widgets.finding(tr("Check what each row was taken as."))
    measures = _matches(sheet, key)
    given = sheet.matched(measures)
    units = sheet.units(measures)
    with st.container(horizontal=True):
        usual = usual_calendar(session.document).fiscal_start
        if sheet.split_years and usual == 1:
            usual = session.document.fiscal_start
        year_start = _year_start(session, usual, f"{key}:years:{usual}")
        if amounts := [measure for measure in MONEY if measure in given]:
            named = [units[measure] for measure in amounts if measure in units]
            offered = list(dict.fromkeys([*named[:1], *money_units(session.document)]))
            unit = _unit(tr("GDP and debt are in"), offered, f"{key}:unit")
            chosen = dict.fromkeys(amounts, unit)
            units = chosen | units if unit == offered[0] else units | chosen
    if not given:
        widgets.warning(tr("No row was recognised. Say above what each one is."))
        return
    read_in = {measure: views.unit_for(session.document, measure) for measure in given} | units
    widgets.table(views.figures_table(given, read_in, Calendar(1, year_start)))
    if st.button(tr("Use these figures"), type="primary"):
        _save(session, *with_outlook(session.document, given, units, year_start, upload.name))


def show(session: Session, opening: DeltaGenerator) -> None:
    """`opening` is the place of the page's first sentence."""
    top = st.container()
    usual = usual_calendar(session.document).fiscal_start
    units = money_units(session.document)
    table = EconomyTable(session.document, usual, units[0])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        way = widgets.sections("economy", _WAYS)
        if way == "type":
            year_start = _year_start(session, usual, f"economy-years-{session.id}-{usual}")
            unit = units[0]
            if table.new_units:
                label = tr("GDP and debt are in") if "gdp" in table.new_units else tr("Debt is in")
                unit = _unit(label, units, f"economy-unit-{session.id}-{unit}")
            table = EconomyTable(session.document, year_start, unit)
    about = (table.figures, table.calendar, table.last_past)
    with opening:
        widgets.answer(views.headline(*about))
    with top:
        widgets.warnings([*st.session_state.pop("economy-notes", ()), *table.warnings])
        if chart := views.outlook_chart(*about):
            widgets.chart(chart, 240)
        if "gdp" in table.figures and "gdp" in table.new_units:
            widgets.note(tr("For shares of GDP, give its level for one year."))
    with widgets.problems():
        if way == "type":
            _type(session, table)
        elif way == "paste":
            about_it = tr(
                "Copy the cells with their years and names. The years may run down or across."
            )
            text = st.text_area(
                tr("Cells from a spreadsheet"), key=session.key("pasted"), placeholder=about_it
            )
            st.button(tr("Read the cells"))  # leaving the field is what sends its text
            if text.strip():
                _review(session, Upload(tr("the pasted cells"), text.encode()))
        elif upload := widgets.uploader(tr("A file with the outlook"), session.key("outlook-file")):
            _review(session, upload)
    if "gdp" in table.figures:
        choices.spending_follows(session)
    if table.figures:
        with st.expander(tr("All the figures in use")):
            widgets.table(
                views.in_use_table(session.document, table.figures, table.calendar, table.years)
            )
            widgets.note(tr("An asterisk marks a figure of ours."))
