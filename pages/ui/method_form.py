"""A method's settings form, made from the fields that the method declares."""

from typing import Any, Literal, get_args, get_origin

import streamlit as st
from pydantic.fields import FieldInfo

from forecasting.methods.contract import Method
from forecasting.methods.registry import METHODS, make_method
from forecasting.output.words import capital
from forecasting.project import edits
from pages.ui import widgets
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


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_as_text, value))
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _field(field: FieldInfo, value: Any, key: str) -> Any:
    title, about = str(field.title), field.description
    if field.annotation is bool:
        return st.checkbox(title, value, key=key, help=about)
    if get_origin(field.annotation) is Literal:
        options = get_args(field.annotation)
        shown = {option: capital(option.replace("-", " ")) for option in options}
        return st.selectbox(title, options, options.index(value), shown.__getitem__, key, about)
    typed = st.text_input(title, _as_text(value), key=key, help=about, placeholder="automatic")
    return typed.strip() or field.default


def settings(desk: Desk, name: str, method: Method) -> None:
    widgets.note(method.when)
    fields, given = type(method).model_fields, {}
    order = sorted(fields, key=lambda field: field in ("transform", "bands"))
    for first in range(0, len(order), 4):
        row = st.columns(4, vertical_alignment="bottom")
        for column, field in zip(row, order[first:], strict=False):
            with column:
                given[field] = _field(fields[field], getattr(method, field), desk.key(name, field))
    with widgets.problems():
        changed = make_method(method.name, given)
        if changed != method:
            project = edits.with_method(desk.project, [name], changed)
            desk.save(project, f"Changed the settings for {name}")
