"""Choosing a series' method and its settings."""

from contextlib import suppress
from typing import Any

import streamlit as st

from forecasting.api.workings.lines import Subject
from forecasting.api.workings.settings import (
    METHODS,
    Judgement,
    Macro,
    Method,
    combinable,
    make_method,
    using,
)
from forecasting.core.errors import FiscastError
from forecasting.core.words import counted
from forecasting.views.method_views import parameters_line
from pages.ui import forms, judgement, widgets
from pages.ui.desk import Desk


def _title(name: str) -> str:
    return METHODS[name].title


def choose_method(desk: Desk, name: str) -> None:
    current = desk.document.choice(name).method
    key = desk.key("method", name)
    about = METHODS[current].when
    chosen = st.selectbox("Method", METHODS, list(METHODS).index(current), _title, key, about)
    if chosen != current:
        project = desk.project.set_method(chosen, series=name)
        desk.save(project, f"Chose “{_title(chosen)}” for {name}")


def _setting(desk: Desk, name: str, method: Method, field: str) -> Any:
    key = desk.key(name, field)
    if field == "methods":
        title = str(type(method).model_fields[field].title)
        return st.multiselect(title, combinable(method), getattr(method, field), _title, key)
    return forms.setting_widget(
        method, field, key, [other for other in desk.document.names if other != name]
    )


def _for_many(desk: Desk, method: Method) -> None:
    with st.popover("Use this method for other series"):
        usable = [name for name in desk.document.names if name not in method.driver_names]
        chosen = st.multiselect("Series to set", usable, placeholder="All series") or usable
        what = counted(len(chosen), "series", "series")
        if st.button(f"Set it for {what}", type="primary"):
            desk.save(
                using(desk.project, chosen, method),
                f"Chose “{method.title}” for {what}",
            )


def settings(desk: Desk, line: Subject) -> None:
    name = line.name
    method = line.task.method
    given = {}
    widgets.note(method.when)
    if isinstance(method, Judgement):
        judgement.estimates(desk, line.series, method)
        return
    if isinstance(method, Macro):
        widgets.link("macro_model", "See the macro model")
        return
    order = sorted(type(method).model_fields, key=lambda field: field in ("transform", "bands"))
    for first in range(0, len(order), 4):
        for column, field in zip(
            st.columns(4, vertical_alignment="bottom"), order[first:], strict=False
        ):
            with column:
                given[field] = _setting(desk, name, method, field)
    with widgets.problems():
        if (changed := make_method(method.name, given)) != method:
            desk.save(using(desk.project, [name], changed), f"Changed the settings for {name}")
    with suppress(FiscastError):
        widgets.note(parameters_line(line.task))
    _for_many(desk, method)
