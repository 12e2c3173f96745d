"""Widgets made from the fields that a record declares."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeVar, get_args, get_origin

import pandas as pd
import streamlit as st
from pydantic.fields import FieldInfo

from forecasting.core.errors import FiscastError
from forecasting.core.language import current
from forecasting.core.phrases import say, tr
from forecasting.core.validated import Record
from forecasting.core.words import exact, shown
from forecasting.methods.contract import Method
from pages.ui import amounts, widgets
from pages.ui.amounts import Quantity

AUTOMATIC = say("Automatic")
R = TypeVar("R", bound=Record)


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        has_commas = current().marks[0] == "," and any(isinstance(v, float) for v in value)
        return ("; " if has_commas else ", ").join(map(_as_text, value))
    return exact(value) if isinstance(value, float) or value is None else str(value)


def is_number(field: FieldInfo) -> bool:
    return "float" in str(field.annotation) and "tuple" not in str(field.annotation)


def _takes(field: FieldInfo, before: Any) -> Quantity:
    """A field is in per cent if its title or its help says so."""
    near = before if isinstance(before, float) else 0
    if "%" in str(field.title):
        return Quantity("per cent", near=near)
    return Quantity("plain", near=near, per_cent_too="%" in str(field.description))


def _parsed(field: FieldInfo, text: str, before: Any) -> Any:
    """Typed text as the field's value: a number read as people write it, or text for the record to parse."""
    if is_number(field):
        value = _takes(field, before).entry(text, str(field.title)).value
        return field.default if value is None else value
    if "float" in str(field.annotation) and (";" in text or current().marks[0] == ","):
        quantity = _takes(field, before[0] if before else 0)
        figures = (quantity.entry(each, str(field.title)).value for each in re.split(";|, ", text))
        return tuple(figure for figure in figures if figure is not None) or field.default
    return text.strip() or field.default


def _choices(field: FieldInfo) -> dict[Any, str]:
    annotation = field.annotation
    optional = type(None) in get_args(annotation)
    kind = get_args(annotation)[0] if optional else annotation
    if kind is bool and optional:
        return {None: AUTOMATIC, True: tr("Yes"), False: tr("No")}
    if get_origin(kind) is not Literal:
        return {}
    extra: Any = field.json_schema_extra
    named = {option: extra["labels"][option] for option in get_args(kind)}
    return {None: AUTOMATIC} | named if optional else named


def field_widget(
    field: FieldInfo,
    value: Any,
    key: str,
    choices: Mapping[Any, str] | None = None,
    blank: str = AUTOMATIC,
) -> Any:
    """What the user entered. Text that cannot be read gets a message, and the value stays."""
    title = str(field.title)
    about = field.description and shown(field.description)
    if field.annotation is bool:
        return st.checkbox(title, value, key=key, help=about)
    if choices := choices or _choices(field):
        values = list(choices)
        labels = list(map(shown, choices.values()))
        label = st.selectbox(
            title, labels, values.index(value) if value in choices else 0, key=key, help=about
        )
        return values[labels.index(label)]
    options: dict[str, Any] = {"key": key, "help": about, "placeholder": shown(blank)}
    if is_number(field):
        typed = amounts.ask(title, _takes(field, value), value, **options).text
    else:
        typed = st.text_input(title, _as_text(value), **options)
    with widgets.problems():
        if typed != _as_text(value):
            return _parsed(field, typed, value)
    return value


def setting_widget(method: Method, name: str, key: str, series: list[str]) -> Any:
    """A method's setting; one that names a series offers the project's."""
    field = type(method).model_fields[name]
    value = getattr(method, name)
    if name == "drivers":
        return st.multiselect(
            str(field.title),
            series,
            [v for v in value if v in series],
            shown,
            key=key,
            placeholder=tr("Choose series"),
        )
    if name in ("driver", "deflator"):
        options = list(dict.fromkeys([*series, *filter(None, [value])]))
        return field_widget(
            field,
            value,
            key,
            {None: tr("None")} | {option: f"{shown(option)} " for option in options},
        )
    return field_widget(field, value, key)


def records_table(
    kind: type[R], items: Sequence[R], key: str, choices: Mapping[str, list[str]], **options: Any
) -> tuple[R, ...]:
    """Records as rows that can be added, changed and deleted. Until every row is complete, nothing changes."""
    fields = kind.model_fields
    config: dict[str, Any] = {}
    flags = [name for name, field in fields.items() if field.annotation is bool]
    for name, field in fields.items():
        if name in flags:
            config[name] = st.column_config.CheckboxColumn(str(field.title), default=False)
        elif name in choices:
            config[name] = st.column_config.SelectboxColumn(
                str(field.title), options=choices[name], format_func=shown
            )
        else:
            config[name] = st.column_config.TextColumn(str(field.title))
    cells = {
        n: pd.Series(
            [getattr(i, n) if n in flags else _as_text(getattr(i, n)) for i in items],
            dtype=bool if n in flags else str,
        )
        for n in fields
    }
    edited = widgets.editor(
        pd.DataFrame(cells), key, num_rows="dynamic", column_config=config, **options
    )
    records = []
    for number, row in enumerate(edited.to_dict("records")):
        texts = {name: widgets.text_cell(row[name]) for name in fields if name not in flags}
        if not any(texts.values()) or any(
            fields[name].is_required() and not text for name, text in texts.items()
        ):
            return tuple(items)
        try:
            given = {
                n: _parsed(fields[n], t, getattr(items[number], n) if number < len(items) else None)
                for n, t in texts.items()
            }
            records.append(kind.of(**given, **{name: row[name] is True for name in flags}))
        except FiscastError as error:
            raise FiscastError(say("Row {row}: {problem}", row=number + 1, problem=error)) from None
    return tuple(records)
