"""Correcting single figures."""

import pandas as pd
import streamlit as st

from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import listed
from forecasting.views.forecast_views import history_chart
from pages.ui import amounts, widgets
from pages.ui.amounts import Quantity
from pages.ui.session import Session


def _change(period: str, figure: str) -> str:
    if figure:
        return tr("{period} set to {figure}", period=period, figure=figure)
    return tr("{period} marked as missing", period=period)


def show(session: Session) -> None:
    left, right = st.columns([2, 3])
    with left:
        series = session.document.line(session.choose_series()).series
        periods = range(series.end + 1, series.start - 1, -1)
        quantity = Quantity.of_series(series)
        texts = [quantity.text(series.at(period)) for period in periods]
        frame = pd.DataFrame({"Period": map(series.calendar.label, periods), "Figure": texts})
        headings = {"Period": tr("Period"), "Figure": quantity.label(tr_as("a number", "Figure"))}
        edited = widgets.editor(
            frame,
            f"figures-{session.id}-{series.name}",
            disabled=["Period"],
            column_config=headings,
            height=320,
        )
    with right:
        widgets.chart(history_chart(series), 340)
        widgets.note(
            tr("Type over a figure, or clear it to mark it missing. Each change can be undone.")
        )
    with widgets.problems():
        corrections = {}
        for period, old, typed in zip(
            periods, texts, map(widgets.text_cell, edited["Figure"]), strict=True
        ):
            if typed != old:
                value = amounts.cell(typed, series.calendar.label(period), quantity).value
                if quantity.text(value) != old:
                    corrections[period] = value
        if corrections:
            said = [
                _change(series.calendar.label(p), "" if v is None else quantity.in_words(v))
                for p, v in corrections.items()
            ]
            figures = {series.calendar.code(p): value for p, value in corrections.items()}
            session.save(
                session.project.correct(series.name, figures),
                tr("Corrected {series}: {changes}", series=series.name, changes=listed(said, 2)),
            )
