"""Adding and removing official forecasts."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import pandas as pd
import streamlit as st

from forecasting.analysis.accuracy import matching
from forecasting.api.base import changed
from forecasting.api.record_inputs import official_in
from forecasting.core.official import FORECAST_KINDS, ForecastKind, OfficialForecast
from forecasting.core.periods import Calendar
from forecasting.core.phrases import say, tr, tr_as, tr_counted
from forecasting.core.words import short_number, shown
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.reading.grids.upload import Upload
from forecasting.reading.options import Options
from forecasting.views.accuracy_views import forecaster_name
from pages.ui import record_entry, widgets
from pages.ui.session import Session


def _listing(forecasts: Iterable[OfficialForecast], start: int, undated: str) -> pd.DataFrame:
    rows = []
    for row in forecasts:
        calendar, period = row.target(start)
        kind = shown(FORECAST_KINDS[row.kind or "projection"])
        made = row.made or undated
        who = forecaster_name(row.forecaster)
        rows.append((shown(row.series), calendar.label(period), row.value, kind, made, who))
    headings = [
        tr("Series"),
        tr_as("the period forecast", "For"),
        tr("Forecast"),
        tr("Kind"),
        tr_as("when a forecast was made", "Made"),
        tr("Forecaster"),
    ]
    return pd.DataFrame(rows, columns=headings)


def _with_official_in(
    project: Document, upload: Upload, options: Options, matches: Mapping[str, str]
) -> record_entry.Addition:
    read = official_in(project, upload, options, matches)
    table = _listing(read.rows, project.fiscal_start, "").drop(columns=tr("Kind"))
    return edits.with_official(read.project, read.rows), table, read.notes


_FORECASTS = record_entry.EnteredRecords(
    "official",
    say("A file of official forecasts"),
    say(
        "Write the date of a forecast like 2024-10. A table with a column for each year, or with Budget and Actual columns, works too."
    ),
    lambda count: tr_counted(
        "Add {count} official forecast", "Add {count} official forecasts", count
    ),
    lambda count, file: tr_counted(
        "Added {count} official forecast from {file}",
        "Added {count} official forecasts from {file}",
        count,
        file=file,
    ),
    _with_official_in,
)


class _OfficialSet(NamedTuple):
    """The forecasts that one forecaster made on one date for one fiscal year."""

    year: int
    made: str | None
    forecaster: str
    kind: ForecastKind


def _described(forecasts: _OfficialSet) -> tuple[str, str, str]:
    return (
        forecasts.made or tr("Before the year"),
        forecaster_name(forecasts.forecaster),
        FORECAST_KINDS[forecasts.kind],
    )


def _kinds(session: Session) -> None:
    """One row for each set of forecasts, with what it is taken to be."""
    start = session.document.fiscal_start
    counts = Counter(
        _OfficialSet(row.year(start), row.made, row.forecaster, row.kind or "projection")
        for row in session.document.official
    )
    label = Calendar(1, start).label
    sets = sorted(counts, key=lambda each: (each.year, *_described(each)), reverse=True)
    table = pd.DataFrame(
        [(label(each.year), *_described(each), counts[each]) for each in sets],
        columns=["year", "made", "forecaster", "kind", "figures"],
    )
    choices = {text: kind for kind, text in FORECAST_KINDS.items() if kind != "round"}
    widgets.note(
        tr(
            "The Kind of each set of forecasts was guessed from its date; correct it where it is wrong. PEFA scores and the in-year warnings go by the approved budget."
        )
    )
    edited = widgets.editor(
        table,
        f"kinds-{session.id}",
        knock_on=True,
        column_config={
            "year": tr("Fiscal year"),
            "made": tr_as("when a forecast was made", "Made"),
            "forecaster": tr("Forecaster"),
            "kind": st.column_config.SelectboxColumn(
                tr("Kind"), options=list(choices), format_func=shown, required=True
            ),
            "figures": tr("Figures"),
        },
        disabled=["year", "made", "forecaster", "figures"],
        height=280,
    )
    for each, chosen in zip(sets, edited["kind"], strict=True):
        if chosen in choices and choices[chosen] != each.kind:
            project = session.project.set_official_kind(
                choices[chosen],
                year=each.year,
                made=each.made,
                forecaster=each.forecaster,
                was=each.kind,
            )
            kind = FORECAST_KINDS[choices[chosen]]
            session.save(
                project,
                tr("Marked forecasts for {year} as: {kind}", year=label(each.year), kind=kind),
            )


def _multiply(factor: float) -> str:
    return tr(
        "Multiply by {factor}", factor=int(factor) if factor % 1 == 0 else short_number(factor)
    )


def mismatched(session: Session) -> None:
    mismatches = matching.mismatches(session.document)
    if not mismatches:
        return
    with st.expander(
        tr_counted(
            "{count} thing to check in the official forecasts",
            "{count} things to check in the official forecasts",
            len(mismatches),
        ),
        any(m.has_no_line or m.factor for m in mismatches),
    ):
        for number, found in enumerate(mismatches[:50]):
            text, button = st.columns([4, 1], vertical_alignment="center")
            text.text(shown(found.message))
            item = found
            if found.has_no_line:
                with text:
                    line = record_entry.line_for(session, found.series, "saved", found.rename)
                    item = found._replace(rename=line)
                    if warning := matching.replaced_by(session.document, item):
                        widgets.warning(warning)
            label = tr("Use that name") if item.rename else _multiply(item.factor or 1)
            if (item.rename or item.factor) and button.button(label, key=f"mend-{number}"):
                with text, widgets.problems():
                    session.save(
                        changed(session.project, matching.mended(session.document, item)),
                        tr("Matched the forecasts of {series}", series=item.series),
                    )


def manage(session: Session) -> None:
    record_entry.enter(session, _FORECASTS)
    if not session.document.official:
        return
    mismatched(session)
    _kinds(session)
    with st.expander(tr("Every figure")):
        rows, start = session.document.official, session.document.fiscal_start
        widgets.table(_listing(rows, start, tr("Before the year")), height=280)
    with st.popover(tr("Remove forecasts")):
        forecaster = st.selectbox(
            tr_as("the forecasts of a forecaster", "Those of"),
            dict.fromkeys(row.forecaster for row in session.document.official),
            format_func=forecaster_name,
        )
        if st.button(tr("Remove them")):
            session.save(
                session.project.remove_official(forecaster),
                tr("Removed the forecasts of {forecaster}", forecaster=forecaster_name(forecaster)),
            )
