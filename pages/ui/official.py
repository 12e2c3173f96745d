"""Adding and removing official forecasts."""

import pandas as pd
import streamlit as st

from forecasting.accuracy.matching import mended, mismatches
from forecasting.core.official import FORECAST_KINDS, OfficialForecast
from forecasting.core.periods import Calendar
from forecasting.core.words import counted
from forecasting.project import edits
from forecasting.reading.meaning.record_files import read_official
from forecasting.reading.options import Options
from forecasting.views.words import without_flags
from pages.ui import widgets
from pages.ui.desk import Desk


def _listing(desk: Desk) -> pd.DataFrame:
    start = desk.project.fiscal_start
    rows = []
    for row in desk.project.official:
        calendar, period = row.target(start)
        kind = FORECAST_KINDS[row.kind or "projection"]
        made = row.made or "Before the year"
        rows.append((row.series, calendar.label(period), row.value, kind, made, row.forecaster))
    return pd.DataFrame(rows, columns=["Series", "For", "Forecast", "Kind", "Made", "Forecaster"])


def _kinds(desk: Desk) -> None:
    """One row for each set of forecasts, with what it is taken to be."""
    project = desk.project
    start = project.fiscal_start
    sets: dict[tuple[int, str, str, str], list[OfficialForecast]] = {}
    for row in project.official:
        kind = FORECAST_KINDS[row.kind or "projection"]
        key = row.year(start), row.made or "Before the year", row.forecaster, kind
        sets.setdefault(key, []).append(row)
    keys = sorted(sets, reverse=True)
    label = Calendar(1, start).label
    table = pd.DataFrame(
        [(label(key[0]), *key[1:], len(sets[key])) for key in keys],
        columns=["Fiscal year", "Made", "Forecaster", "Kind", "Figures"],
    )
    choices = {text: kind for kind, text in FORECAST_KINDS.items() if kind != "round"}
    widgets.note(
        "What each set of forecasts is was guessed from its date; correct the Kind where it is "
        "wrong. PEFA scores and the in-year warnings go by the approved budget."
    )
    edited = widgets.editor(
        table,
        f"kinds-{desk.id}",
        column_config={
            "Kind": st.column_config.SelectboxColumn(options=list(choices), required=True)
        },
        disabled=["Fiscal year", "Made", "Forecaster", "Figures"],
        height=280,
    )
    for key, chosen in zip(keys, edited["Kind"], strict=True):
        if chosen != key[3]:
            changed = edits.with_kind(project, sets[key], choices[chosen])
            desk.save(changed, f"Marked forecasts for {label(key[0])} as: {chosen}")


def mismatched(desk: Desk) -> None:
    found = mismatches(desk.project)
    if not found:
        return
    with st.expander(
        f"{counted(len(found), 'thing')} to check in the official forecasts",
        any(m.rename or m.factor for m in found),
    ):
        for number, item in enumerate(found[:50]):
            text, button = st.columns([4, 1], vertical_alignment="center")
            text.text(item.message)
            label = "Use that name" if item.rename else f"Multiply by {item.factor or 1:,g}"
            if (item.rename or item.factor) and button.button(label, key=f"mend-{number}"):
                desk.save(mended(desk.project, item), f"Matched the forecasts of {item.series}")


def manage(desk: Desk) -> None:
    project = desk.project
    about = (
        "The columns series, period and value, and optionally made, forecaster and later_measures; "
        "or a table with Budget and Actual columns; or one row per forecast date."
    )
    with widgets.problems():
        if upload := widgets.uploader(
            "A file of official forecasts", desk.key("official"), help=about
        ):
            notes: list[str] = []
            rows = read_official(upload, Options(), project.calendars, notes)
            for note in notes:
                widgets.note(without_flags(note))
            what = counted(len(rows), "official forecast")
            if st.button(f"Add {what}", type="primary"):
                desk.save(edits.with_official(project, rows), f"Added {what} from {upload.name}")
    if not project.official:
        return
    mismatched(desk)
    _kinds(desk)
    with st.expander("Every figure"):
        widgets.table(_listing(desk), height=280)
    with st.popover("Remove forecasts"):
        forecaster = st.selectbox(
            "Those of", dict.fromkeys(row.forecaster for row in project.official)
        )
        if st.button("Remove them"):
            kept = tuple(row for row in project.official if row.forecaster != forecaster)
            desk.save(project.but(official=kept), f"Removed the forecasts of {forecaster}")
