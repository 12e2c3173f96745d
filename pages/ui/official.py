"""Adding and removing official forecasts."""

import pandas as pd
import streamlit as st

from forecasting.api.workings import review
from forecasting.api.workings.records import with_official_in
from forecasting.core.official import FORECAST_KINDS
from forecasting.core.periods import Calendar
from forecasting.core.words import counted
from pages.ui import record_entry, widgets
from pages.ui.desk import Desk

_FORECASTS = record_entry.Records(
    "official",
    "official forecast",
    "A file of official forecasts",
    "Give the columns series, period and value, and optionally made (such as 2024-10) and "
    "forecaster. A table with a column for each year, or with Budget and Actual columns, works too.",
    with_official_in,
)


def _listing(desk: Desk) -> pd.DataFrame:
    start = desk.document.fiscal_start
    rows = []
    for row in desk.document.official:
        calendar, period = row.target(start)
        kind = FORECAST_KINDS[row.kind or "projection"]
        made = row.made or "Before the year"
        rows.append((row.series, calendar.label(period), row.value, kind, made, row.forecaster))
    return pd.DataFrame(rows, columns=["Series", "For", "Forecast", "Kind", "Made", "Forecaster"])


def _described(forecasts: review.OfficialSet) -> tuple[str, str, str]:
    return forecasts.made or "Before the year", forecasts.forecaster, FORECAST_KINDS[forecasts.kind]


def _kinds(desk: Desk) -> None:
    """One row for each set of forecasts, with what it is taken to be."""
    counts = review.official_sets(desk.project)
    label = Calendar(1, desk.document.fiscal_start).label
    sets = sorted(counts, key=lambda each: (each.year, *_described(each)), reverse=True)
    table = pd.DataFrame(
        [(label(each.year), *_described(each), counts[each]) for each in sets],
        columns=["Fiscal year", "Made", "Forecaster", "Kind", "Figures"],
    )
    choices = {text: kind for kind, text in FORECAST_KINDS.items() if kind != "round"}
    widgets.note(
        "The Kind of each set of forecasts was guessed from its date; correct it where it is "
        "wrong. PEFA scores and the in-year warnings go by the approved budget."
    )
    edited = widgets.editor(
        table,
        f"kinds-{desk.id}",
        knock_on=True,
        column_config={
            "Kind": st.column_config.SelectboxColumn(options=list(choices), required=True)
        },
        disabled=["Fiscal year", "Made", "Forecaster", "Figures"],
        height=280,
    )
    for each, chosen in zip(sets, edited["Kind"], strict=True):
        if chosen in choices and choices[chosen] != each.kind:
            project = desk.project.set_official_kind(
                choices[chosen],
                year=each.year,
                made=each.made,
                forecaster=each.forecaster,
                was=each.kind,
            )
            desk.save(project, f"Marked forecasts for {label(each.year)} as: {chosen}")


def mismatched(desk: Desk) -> None:
    mismatches = review.mismatches(desk.project)
    if not mismatches:
        return
    with st.expander(
        f"{counted(len(mismatches), 'thing')} to check in the official forecasts",
        any(m.rename or m.factor for m in mismatches),
    ):
        for number, item in enumerate(mismatches[:50]):
            text, button = st.columns([4, 1], vertical_alignment="center")
            text.text(item.message)
            label = "Use that name" if item.rename else f"Multiply by {item.factor or 1:,g}"
            if (item.rename or item.factor) and button.button(label, key=f"mend-{number}"):
                desk.save(
                    review.mended(desk.project, item), f"Matched the forecasts of {item.series}"
                )


def manage(desk: Desk) -> None:
    record_entry.enter(desk, _FORECASTS)
    if not desk.document.official:
        return
    mismatched(desk)
    _kinds(desk)
    with st.expander("Every figure"):
        widgets.table(_listing(desk), height=280)
    with st.popover("Remove forecasts"):
        forecaster = st.selectbox(
            "Those of", dict.fromkeys(row.forecaster for row in desk.document.official)
        )
        if st.button("Remove them"):
            desk.save(
                desk.project.remove_official(forecaster), f"Removed the forecasts of {forecaster}"
            )
