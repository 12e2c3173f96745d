"""Correcting single figures."""

import pandas as pd
import streamlit as st

from forecasting.api.workings.settings import typed_amount
from forecasting.core.words import exact, listed
from forecasting.views.forecast_views import history_chart
from pages.ui import widgets
from pages.ui.desk import Desk


def show(desk: Desk) -> None:
    left, right = st.columns([2, 3])
    with left:
        series = desk.document.line(desk.choose_series()).series
        periods = range(series.end + 1, series.start - 1, -1)
        shown = [exact(series.at(period)) for period in periods]
        frame = pd.DataFrame({"Period": map(series.calendar.label, periods), "Figure": shown})
        edited = widgets.editor(
            frame, f"figures-{desk.id}-{series.name}", disabled=["Period"], height=320
        )
    with right:
        widgets.chart(history_chart(series), 340)
        widgets.note(
            "Type over a figure, or clear it to mark it missing. Each change can be undone."
        )
    with widgets.problems():
        corrections = {}
        for period, old, typed in zip(
            periods, shown, map(widgets.text_cell, edited["Figure"]), strict=True
        ):
            if typed != old:
                value = typed_amount(typed, series.calendar.label(period), series.typical)
                if exact(value) != old:
                    corrections[period] = value
        if corrections:
            said = (
                f"{series.calendar.label(p)} to {exact(v) or 'missing'}"
                for p, v in corrections.items()
            )
            figures = {series.calendar.code(p): value for p, value in corrections.items()}
            desk.save(
                desk.project.correct(series.name, figures),
                f"Set {series.name}, {listed(said, 2)}",
            )
