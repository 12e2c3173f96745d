"""The register of assumptions, and what depends on each."""

import streamlit as st

from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.words import exact, shown
from forecasting.project.plans import Assumption
from forecasting.views.scenario_views import assumptions_table
from pages.ui import amounts, forms, widgets
from pages.ui.amounts import Quantity
from pages.ui.session import Session

_EFFECTS = {
    "none": say("Nothing; it is only recorded"),
    "growth": say("Their growth, % a year"),
    "level": say("Their level, by this % from a date"),
    "setting": say("A setting of their method"),
}


def _takes(item: Assumption) -> Quantity:
    """Its unit is in the user's own words, so no word for a scale can be turned into it."""
    return Quantity("plain", near=item.value, per_cent_too=True)


def _values(session: Session) -> None:
    table = assumptions_table(session.document)
    values = tr("Value")
    edited = widgets.editor(
        table, f"assumptions-{session.id}", disabled=[c for c in table if c != values]
    )
    for old, typed in zip(
        session.document.assumptions, map(widgets.text_cell, edited[values]), strict=True
    ):
        if (value := amounts.cell(typed, old.name, _takes(old), old.value).value) != old.value:
            session.save(
                session.project.change_assumption(old.name, value=value),
                tr("Set {name} to {value}", name=old.name, value=exact(value)),
            )


def _form(session: Session, old: Assumption | None) -> None:
    item = old or Assumption(name="-", value=0)
    key = session.entry_key("assumptions", old and old.name)
    a, b, c, d = st.columns(4)
    given = {
        "name": a.text_input(
            tr("Name"), item.name if old else "", key=f"{key}-name", placeholder=tr("Wage growth")
        )
    }
    with b:
        category = forms.field_widget(
            Assumption.model_fields["category"], item.category, f"{key}-category"
        )
    with c:
        value = amounts.ask(
            tr("Value"), _takes(item), old.value if old else None, key=f"{key}-value"
        )
    given["unit"] = d.text_input(
        tr("Unit"), item.unit, key=f"{key}-unit", placeholder=tr("% a year")
    )
    a, b, c, d = st.columns(4)
    names = a.multiselect(
        tr("Series that depend on it"),
        session.document.names,
        item.series,
        shown,
        f"{key}-series",
        placeholder=tr("Choose"),
    )
    effect = b.selectbox(
        tr_as("an assumption", "It sets"),
        _EFFECTS,
        list(_EFFECTS).index(item.effect),
        lambda effect: shown(_EFFECTS[effect]),
        f"{key}-effect",
    )
    with c:
        factor = amounts.ask(
            tr_as("multiplied by", "Times"),
            amounts.PLAIN,
            item.factor,
            key=f"{key}-factor",
            help=tr("Such as an elasticity: the effect is the value times this."),
        )
    if effect == "level" and names:
        series = session.document.series(names[0])
        codes = {
            series.calendar.code(p): series.calendar.label(p)
            for p in range(series.end + 1, series.end + 1 + 21 * series.calendar.per_year)
        }
        given["period"] = d.selectbox(
            tr_as("period", "From"),
            codes,
            list(codes).index(item.period) if item.period in codes else 0,
            codes.__getitem__,
        )
    elif effect == "setting" and names:
        fields = {
            n: shown(f.title)
            for n, f in type(session.study(names[0]).spec.method).model_fields.items()
            if forms.is_number(f)
        }
        given["setting"] = (
            d.selectbox(
                tr("Setting"),
                fields,
                list(fields).index(item.setting) if item.setting in fields else 0,
                fields.__getitem__,
            )
            or ""
        )
    given["source"] = st.text_input(tr("Source"), item.source, key=f"{key}-source")
    with st.container(horizontal=True):
        if st.button(tr("Save the assumption"), type="primary"):
            numbers = {"value": value.required(), "factor": factor.required()}
            new = Assumption.of(**given, **numbers, category=category, effect=effect, series=names)
            if old:
                project = session.project.change_assumption(old.name, **new.model_dump())
            else:
                project = session.project.add_assumption(**new.model_dump())
            session.save(project, tr("Saved {name}", name=new.name))
        if old and st.button(tr_as("an assumption", "Delete it")):
            session.save(
                session.project.remove_assumption(old.name), tr("Deleted {name}", name=old.name)
            )


def _choose(names: list[str]) -> str:
    """An assumption's name, or a blank for a new one."""
    new = tr("A new assumption")
    return st.selectbox(
        tr("Assumption"), ["", *names], format_func=lambda name: name or new, width=320
    )


def manage(session: Session) -> None:
    known = {item.name: item for item in session.document.assumptions}
    if known:
        with widgets.problems():
            _values(session)
    with st.expander(tr("Add or change an assumption"), expanded=not known), widgets.problems():
        _form(session, known.get(_choose(list(known))) if known else None)
