"""The first screen."""

import streamlit as st

from forecasting.accuracy.vintages import outside_their_bands
from forecasting.output.words import counted
from pages.ui import projects, shell, widgets
from pages.ui.desk import Desk

PURPOSE = (
    "Fiscast forecasts revenue and spending from your own figures, with honest ranges, "
    "and shows how your past forecasts compare with a model's."
)


def show(desk: Desk) -> None:
    if desk.saved is None:
        st.title("Budget forecasts you can defend", anchor=False)
        widgets.answer(PURPOSE)
        projects.starters(desk)
        return
    project = desk.project
    st.title(widgets.plain(project.name), anchor=False)
    if desk.has_series("This project"):
        widgets.answer(
            f"This project has {counted(len(project.lines), 'series', 'series')}, "
            f"{counted(len(project.events), 'tagged event')} and "
            f"{counted(len(project.official), 'official forecast')}."
        )
        widgets.link("forecast", "See the forecasts")
        for breach in outside_their_bands(project):
            widgets.warning(
                f"{breach.forecast.series} fell outside the range of “{breach.forecast.forecaster}”."
            )
    with st.expander("Rename, export, copy or delete this project"):
        projects.manage(desk)
    with st.expander("Start another project"):
        projects.starters(desk)


shell.serve(show)
