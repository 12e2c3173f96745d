"""Upload figures and official forecasts."""

import pandas as pd
import streamlit as st

from forecasting.core.periods import MONTH_NAMES
from forecasting.output.words import counted
from forecasting.project import edits
from forecasting.reading.figures import Options, read_figures
from forecasting.reading.records import read_official
from pages.ui import shell, widgets
from pages.ui.desk import Desk


def show(desk: Desk) -> None:
    st.title("Data", anchor=False)
    project = desk.project
    widgets.answer(f"This project has {counted(len(project.lines), 'series', 'series')}.")
    month = st.selectbox("The fiscal year starts in", MONTH_NAMES)
    options = Options(fiscal_start=MONTH_NAMES.index(month) + 1)
    with widgets.problems():
        if upload := widgets.uploader("Your figures", desk.key("figures")):
            series = read_figures(upload, options).series
            if st.button(f"Add {len(series)} series", type="primary"):
                desk.save(edits.with_series(project, series), f"Added {upload.name}")
        if upload := widgets.uploader("Official forecasts", desk.key("official")):
            rows = read_official(upload, options)
            desk.save(edits.with_official(project, rows), f"Added {upload.name}")
    if project.lines:
        spans = [line.series.span for line in project.lines]
        widgets.table(pd.DataFrame({"Series": project.names, "Span": spans}))


shell.serve(show)
