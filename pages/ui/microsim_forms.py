"""The forms that describe tax records, their ageing, and a law."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal, get_args, get_origin

import streamlit as st
from pydantic.fields import FieldInfo

from forecasting.analysis.tax_reform import Simulation
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr
from forecasting.core.validated import Record
from forecasting.core.worded import Worded
from forecasting.core.words import exact, number, shown
from forecasting.microsim.population import MOST_STATUSES
from forecasting.microsim.setup import RARE_ROLES, Income, Microsim
from forecasting.microsim.tax_law import COLUMN_FIELDS, Law
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.views.words import labelled, quoted
from pages.ui import forms, widgets
from pages.ui.session import Session

_ACROSS = 3  # fields side by side
# The columns of a table that most laws need. The others show when in use, or on request.
_USUAL = {
    "brackets": ("lower", "rate"),
    "allowances": ("amount", "per"),
    "deductions": ("column", "share", "cap", "kind"),
    "credits": ("amount", "per", "refundable"),
    "contributions": ("on", "rate", "ceiling"),
    "special_taxes": ("kind", "on", "rate", "flat"),
    "quotients": ("parts", "per"),
    "items": ("column", "rate", "exempt", "informal"),
}


def _fields(
    session: Session,
    record: Record,
    names: Sequence[str],
    key: str,
    choices: Mapping[str, dict[Any, str]] | None = None,
) -> dict[str, Any]:
    given = {}
    for start in range(0, len(names), _ACROSS):
        places = st.columns(_ACROSS, vertical_alignment="bottom")
        for place, name in zip(places, names[start:], strict=False):
            with place:
                given[name] = forms.field_widget(
                    type(record).model_fields[name],
                    getattr(record, name),
                    session.key(key, name),
                    (choices or {}).get(name),
                    tr("None"),
                )
    return given


def _option(value: str, label: str) -> Worded:
    """An option that compares equal to the stored value, but is shown as its label."""
    return Worded(value, partial(shown, label), partial(_option, value, label))


def _options(field: FieldInfo) -> list[str]:
    extra: Any = field.json_schema_extra
    return [_option(value, extra["labels"][value]) for value in get_args(field.annotation)]


def _rows(
    session: Session, record: Record, name: str, key: str, choices: Mapping[str, list[str]]
) -> tuple[Record, ...]:
    """The table of one field that holds records."""
    field = type(record).model_fields[name]
    kind = get_args(field.annotation)[0]
    worded = {
        inner: _options(each)
        for inner, each in kind.model_fields.items()
        if get_origin(each.annotation) is Literal
    }
    explained = [
        labelled(f.title, f.description) for f in kind.model_fields.values() if f.description
    ]
    rows = getattr(record, name)
    key = f"{key}-{name}-{session.id}"
    visible = [
        inner
        for inner, each in kind.model_fields.items()
        if inner in _USUAL.get(name, kind.model_fields)
        or any(getattr(row, inner) != each.default for row in rows)
    ]
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            about = "\n\n".join(map(widgets.plain, explained))
            st.markdown(f"**{widgets.plain(field.title)}**", help=about or None, width="content")
            if name in _USUAL and st.toggle(tr("Every column"), key=f"{key}-all"):
                visible = list(kind.model_fields)
        return forms.records_table(kind, rows, key, {**choices, **worded}, column_order=visible)


def _with_parts(
    session: Session,
    record: Record,
    names: Sequence[str],
    in_view: set[str],
    key: str,
    label: str,
    choices: Mapping[str, list[str]],
) -> dict[str, Any]:
    """Fields that are in use or `in_view`, and then any other that the user asks for."""
    fields = type(record).model_fields
    memory = f"{key}-asked-{session.id}"
    asked = st.session_state.setdefault(memory, set())
    asked |= {name for name in names if getattr(record, name) != fields[name].default}
    visible = [name for name in names if name in in_view | asked]
    tables = [name for name in visible if isinstance(getattr(record, name), tuple)]
    given = _fields(session, record, [name for name in visible if name not in tables], key)
    for name in tables:
        with widgets.problems():
            given[name] = _rows(session, record, name, key, choices)
    others = {name: shown(fields[name].title) for name in names if name not in visible}
    if others and (
        added := st.selectbox(
            label,
            others,
            None,
            others.__getitem__,
            f"{memory}-{len(others)}",
            placeholder=tr("Choose"),
            width=420,
        )
    ):
        asked.add(added)
        st.rerun()
    return given


def _collections(session: Session, setup: Microsim, key: str) -> float | None:
    """In the records' own unit, whatever the scale of the budget."""
    title = str(Microsim.model_fields["collections"].title)
    value = setup.collections
    typed = st.text_input(
        title,
        exact(value),
        key=session.key(key, "collections"),
        help=tr("As in the records, such as 2600000000 or 2.6 bn. Results are scaled to match."),
        placeholder=tr("None"),
    )
    with widgets.problems():
        if "%" in typed:
            raise FiscastError(say("Collections are an amount. Type them without a per cent sign."))
        if typed != exact(value):
            value = typed_amount(typed, title, value or 0, unit="")
    if value:
        widgets.note(tr("Read as {amount} whole currency units.", amount=number(value, 0)))
    return value


def mapping(session: Session, setup: Microsim, columns: list[str], key: str) -> Microsim:
    """The form that says what each column holds. Rare roles are folded away."""
    options = {None: tr("None")} | {column: quoted(column) for column in columns}
    choices = dict.fromkeys(["weight", *RARE_ROLES], options)
    before = {income.column: income for income in setup.incomes}
    incomes = st.multiselect(
        tr("Columns that add up to income"),
        columns,
        [column for column in before if column in columns],
        key=session.key(key, "incomes"),
        placeholder=tr("Choose"),
        help=tr(
            "For a company tax, the profit. For VAT on a household survey, this may stay empty."
        ),
    )
    found = [name for name in RARE_ROLES if getattr(setup, name)]
    given = _fields(session, setup, ["weight", "year", *found], key, choices)
    with st.expander(tr("Other columns, and actual collections"), key=f"{key}-others"):
        others = [name for name in RARE_ROLES if name not in found]
        given |= _fields(session, setup, [*others, "rank_by"], key, choices)
        given["collections"] = _collections(session, setup, key)
    return setup.but(**given, incomes=[before.get(c) or Income(column=c) for c in incomes])


def ageing(session: Session, simulation: Simulation) -> Microsim:
    population = simulation.population
    setup = population.setup
    statuses = population.records.groups(setup.status)[1][:MOST_STATUSES] if setup.status else []
    choices = dict.fromkeys(("status", "origin", "destination"), statuses)
    choices["column"] = simulation.columns
    names = [
        *("years", "taxpayer_growth", "elasticity", "drawn_in", "fixed_budgets"),
        *("incomes", "growths", "targets", "transitions"),
    ]
    in_view = {"years", "taxpayer_growth"}
    given = _with_parts(session, setup, names, in_view, "ageing", tr("Add an assumption"), choices)
    if (
        setup.status
        and setup.earlier_status
        and st.button(tr("Estimate the moves between statuses from the records"))
    ):
        given["transitions"] = population.estimated_transitions()
    return setup.but(**given)


def law(session: Session, setup: Microsim, which: str, columns: list[str]) -> Law:
    """`which` is `baseline` or `reform`. A reform shows every part that the current law uses."""
    old: Law = getattr(setup, which)
    in_view = {name for name, part in setup.baseline if part != Law.model_fields[name].default}
    in_view.add("vat" if old.items else "brackets")
    choices = dict.fromkeys(COLUMN_FIELDS, columns)
    names = list(Law.model_fields)
    return old.but(
        **_with_parts(session, old, names, in_view, which, tr("Add a part to the law"), choices)
    )
