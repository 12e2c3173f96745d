"""Official forecasts against outturns and the model."""

import streamlit as st

from forecasting.accuracy.cases import contest
from forecasting.accuracy.scores import records, score
from forecasting.output.words import percent
from pages.ui import shell, widgets
from pages.ui.desk import Desk


def show(desk: Desk) -> None:
    st.title("Accuracy", anchor=False)
    with widgets.progress("Refitting the model at each past date") as progress:
        cases = contest(desk.project, progress).cases
    if cases.empty:
        widgets.needs("A review needs official forecasts of finished years.", "data", "Add them")
        return
    cases = cases[cases["series"] == desk.choose_series(list(cases["series"].unique()))]
    shared = cases.dropna(subset="model")
    official, model = (percent(score(shared, side)["mape"]) for side in ("official", "model"))
    widgets.answer(f"Official forecasts missed by {official} on average; the model by {model}.")
    names = {"forecaster": "Forecaster", "years_ahead": "Years ahead", "n": "Forecasts"}
    names |= {"mae": "Average miss", "mpe": "Average error, %", "mape": "Average miss, %"}
    widgets.table(records(cases)[list(names)].rename(columns=names))


shell.serve(show)
