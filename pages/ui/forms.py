"""Widgets made from the fields that a record declares."""

from collections.abc import Mapping
from typing import Any, Literal, get_args, get_origin

import streamlit as st
from pydantic.fields import FieldInfo

from forecasting.output.words import capital, exact

AUTOMATIC = "Automatic"


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_as_text, value))
    return exact(value) if isinstance(value, float) or value is None else str(value)


def _choices(annotation: Any) -> dict[Any, str]:
    optional = type(None) in get_args(annotation)
    kind = get_args(annotation)[0] if optional else annotation
    if kind is bool and optional:
        return {None: AUTOMATIC, True: "Yes", False: "No"}
    if get_origin(kind) is not Literal:
        return {}
    named = {option: capital(option.replace("-", " ")) for option in get_args(kind)}
    return {None: AUTOMATIC} | named if optional else named


def field_widget(
    field: FieldInfo, value: Any, key: str, choices: Mapping[Any, str] | None = None
) -> Any:
    """What the user entered, as text where the record will parse it."""
    title, about = str(field.title), field.description
    if field.annotation is bool:
        return st.checkbox(title, value, key=key, help=about)
    if choices := choices or _choices(field.annotation):
        values, labels = list(choices), list(choices.values())
        label = st.selectbox(
            title, labels, values.index(value) if value in choices else 0, key=key, help=about
        )
        return values[labels.index(label)]
    typed = st.text_input(title, _as_text(value), key=key, help=about, placeholder=AUTOMATIC)
    return typed.strip() or field.default
