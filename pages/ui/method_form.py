"""Choosing a series' method and its settings."""

import streamlit as st

from forecasting.methods.contract import Method
from forecasting.methods.registry import METHODS, make_method
from forecasting.project import edits
from pages.ui import forms, widgets
from pages.ui.desk import Desk


def choose_method(desk: Desk, name: str) -> None:
    current = desk.project.choice(name).method
    chosen = st.selectbox(
        "Method",
        METHODS,
        list(METHODS).index(current),
        lambda method: METHODS[method].title,
        key=desk.key("method", name),
        help=METHODS[current].when,
    )
    if chosen != current:
        project = edits.with_method(desk.project, [name], make_method(chosen))
        desk.save(project, f"Chose “{METHODS[chosen].title}” for {name}")


def settings(desk: Desk, name: str, method: Method) -> None:
    widgets.note(method.when)
    fields, given = type(method).model_fields, {}
    order = sorted(fields, key=lambda field: field in ("transform", "bands"))
    for first in range(0, len(order), 4):
        row = st.columns(4, vertical_alignment="bottom")
        for column, field in zip(row, order[first:], strict=False):
            with column:
                given[field] = forms.field_widget(
                    fields[field], getattr(method, field), desk.key(name, field)
                )
    with widgets.problems():
        changed = make_method(method.name, given)
        if changed != method:
            project = edits.with_method(desk.project, [name], changed)
            desk.save(project, f"Changed the settings for {name}")
