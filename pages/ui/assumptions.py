"""The register of assumptions, and what depends on each."""

import streamlit as st

from forecasting.api.workings.settings import Assumption, typed_amount
from forecasting.core.words import exact
from forecasting.views.scenario_views import assumptions_table
from pages.ui import forms, widgets
from pages.ui.desk import Desk

_NEW = "A new assumption"
_EFFECTS = {
    "none": "Nothing; it is only recorded",
    "growth": "Their growth, % a year",
    "level": "Their level, by this % from a date",
    "setting": "A setting of their method",
}


def _values(desk: Desk) -> None:
    table = assumptions_table(desk.document)
    edited = widgets.editor(
        table, f"assumptions-{desk.id}", disabled=[c for c in table if c != "Value"]
    )
    for old, typed in zip(
        desk.document.assumptions, map(widgets.text_cell, edited["Value"]), strict=True
    ):
        if (value := typed_amount(typed, old.name, old.value)) != old.value:
            desk.save(
                desk.project.change_assumption(old.name, value=value),
                f"Set {old.name} to {exact(value)}",
            )


def _form(desk: Desk, old: Assumption | None) -> None:
    shown = old or Assumption(name="-", value=0)
    key = desk.key("assumption", old and old.name)
    a, b, c, d = st.columns(4)
    given = {
        "name": a.text_input(
            "Name", shown.name if old else "", key=f"{key}-name", placeholder="Wage growth"
        )
    }
    with b:
        category = forms.field_widget(
            Assumption.model_fields["category"], shown.category, f"{key}-category"
        )
    value = c.text_input("Value", exact(shown.value) if old else "", key=f"{key}-value")
    given["unit"] = d.text_input("Unit", shown.unit, key=f"{key}-unit", placeholder="% a year")
    a, b, c, d = st.columns(4)
    names = a.multiselect(
        "Series that depend on it", desk.document.names, shown.series, key=f"{key}-series"
    )
    effect = b.selectbox(
        "It sets",
        _EFFECTS,
        list(_EFFECTS).index(shown.effect),
        _EFFECTS.__getitem__,
        f"{key}-effect",
    )
    factor = c.text_input(
        "Times",
        exact(shown.factor),
        key=f"{key}-factor",
        help="Such as an elasticity: the effect is the value times this.",
    )
    if effect == "level" and names:
        series = desk.document.series(names[0])
        codes = {
            series.calendar.code(p): series.calendar.label(p)
            for p in range(series.end + 1, series.end + 1 + 21 * series.calendar.per_year)
        }
        given["period"] = d.selectbox(
            "From",
            codes,
            list(codes).index(shown.period) if shown.period in codes else 0,
            codes.__getitem__,
        )
    elif effect == "setting" and names:
        fields = {
            n: str(f.title)
            for n, f in type(desk.subject(names[0]).task.method).model_fields.items()
            if forms.is_number(f)
        }
        given["setting"] = (
            d.selectbox(
                "Setting",
                fields,
                list(fields).index(shown.setting) if shown.setting in fields else 0,
                fields.__getitem__,
            )
            or ""
        )
    given["source"] = st.text_input("Source", shown.source, key=f"{key}-source")
    with st.container(horizontal=True):
        if st.button("Save the assumption", type="primary"):
            numbers = {
                "value": typed_amount(value, "Value"),
                "factor": typed_amount(factor, "Times"),
            }
            new = Assumption.of(**given, **numbers, category=category, effect=effect, series=names)
            if old:
                project = desk.project.change_assumption(old.name, **new.model_dump())
            else:
                project = desk.project.add_assumption(**new.model_dump())
            desk.save(project, f"Saved {new.name}")
        if old and st.button("Delete it"):
            desk.save(desk.project.remove_assumption(old.name), f"Deleted {old.name}")


def manage(desk: Desk) -> None:
    known = {item.name: item for item in desk.document.assumptions}
    if known:
        with widgets.problems():
            _values(desk)
    with st.expander("Add or change an assumption", expanded=not known), widgets.problems():
        _form(
            desk,
            known.get(st.selectbox("Assumption", [_NEW, *known], width=320)) if known else None,
        )
