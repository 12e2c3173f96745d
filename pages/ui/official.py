"""Adding and removing official forecasts."""

import pandas as pd
import streamlit as st

from forecasting.accuracy.matching import mended, mismatches
from forecasting.core.periods import MONTHLY
from forecasting.project import edits
from forecasting.reading.meaning.record_files import read_official
from forecasting.reading.options import Options
from forecasting.views.words import counted, without_flags
from pages.ui import widgets
from pages.ui.desk import Desk


def _listing(desk: Desk) -> pd.DataFrame:
    starts = {line.name: line.fiscal_start for line in desk.project.lines}
    rows = []
    for row in desk.project.official:
        calendar, period = row.target(start := starts.get(row.series, 1))
        made = MONTHLY.label(row.month_made(start)) if row.made else "Before the year"
        rows.append((row.series, calendar.label(period), row.value, made, row.forecaster))
    return pd.DataFrame(rows, columns=["Series", "For", "Forecast", "Made", "Forecaster"])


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
    widgets.table(_listing(desk), height=280)
    with st.popover("Remove forecasts"):
        forecaster = st.selectbox(
            "Those of", dict.fromkeys(row.forecaster for row in project.official)
        )
        if st.button("Remove them"):
            kept = tuple(row for row in project.official if row.forecaster != forecaster)
            desk.save(project.but(official=kept), f"Removed the forecasts of {forecaster}")
