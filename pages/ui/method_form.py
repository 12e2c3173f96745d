"""Choosing a series' method and its settings."""

from contextlib import suppress
from typing import Any

import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.core.words import counted
from forecasting.engine.task import Task
from forecasting.methods.contract import Method
from forecasting.methods.judgement import Judgement
from forecasting.methods.macro import Macro
from forecasting.methods.registry import METHODS, make_method
from forecasting.project import edits
from forecasting.views.method_views import parameters_line
from pages.ui import forms, judgement, widgets
from pages.ui.desk import Desk


def _title(name: str) -> str:
    return METHODS[name].title


def choose_method(desk: Desk, name: str) -> None:
    current = desk.project.choice(name).method
    key, about = desk.key("method", name), METHODS[current].when
    chosen = st.selectbox("Method", METHODS, list(METHODS).index(current), _title, key, about)
    if chosen != current:
        project = edits.with_method(desk.project, [name], make_method(chosen))
        desk.save(project, f"Chose “{_title(chosen)}” for {name}")


def _setting(desk: Desk, name: str, method: Method, field: str) -> Any:
    declared, value, key = (
        type(method).model_fields[field],
        getattr(method, field),
        desk.key(name, field),
    )
    if field == "methods":
        members = [
            other
            for other in METHODS
            if other != method.name
            and not {"driver", "drivers", "model", "likely"} & set(METHODS[other].model_fields)
        ]
        return st.multiselect(str(declared.title), members, value, _title, key)
    return forms.setting_widget(
        method, field, key, [other for other in desk.project.names if other != name]
    )


def _for_many(desk: Desk, task: Task) -> None:
    project = desk.project
    with st.popover("Use this method for other series"):
        usable = [name for name in project.names if name not in task.method.driver_names]
        chosen = st.multiselect("Series to set", usable, placeholder="All series") or usable
        what = counted(len(chosen), "series", "series")
        if st.button(f"Set it for {what}", type="primary"):
            desk.save(
                edits.with_method(project, chosen, task.method),
                f"Chose “{task.method.title}” for {what}",
            )


def settings(desk: Desk, task: Task) -> None:
    name, method, given = task.series.name, task.method, {}
    widgets.note(method.when)
    if isinstance(method, Judgement):
        judgement.estimates(desk, task, method)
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
            desk.save(
                edits.with_method(desk.project, [name], changed), f"Changed the settings for {name}"
            )
    with suppress(FiscastError):
        widgets.note(parameters_line(task))
    _for_many(desk, task)
