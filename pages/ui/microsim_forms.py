"""The forms that describe tax records, their ageing, and a law."""

from typing import Any, get_args

import streamlit as st

from forecasting.api.workings.microsim import Income, Law, Microsim, Simulation, Target, Transition
from pages.ui import forms, widgets
from pages.ui.desk import Desk


def _fields(
    desk: Desk, setup: Microsim, names: tuple[str, ...], choices: dict[Any, str] | None = None
) -> dict[str, Any]:
    given = {}
    for column, name in zip(
        st.columns(max(len(names), 4), vertical_alignment="bottom"), names, strict=False
    ):
        with column:
            given[name] = forms.field_widget(
                Microsim.model_fields[name], getattr(setup, name), desk.key(name), choices, "None"
            )
    return given


def mapping(desk: Desk, setup: Microsim, columns: list[str]) -> Microsim:
    choices = {None: "None"} | {column: f"“{column}”" for column in columns}
    given = _fields(
        desk, setup, ("weight", "stratum", "filer", "status", "earlier_status"), choices
    )
    widgets.note("List each column of income (for a company tax, the profit), with its growth.")
    incomes = forms.records_table(Income, setup.incomes, f"incomes-{desk.id}", {"column": columns})
    return setup.but(
        **given, incomes=incomes, **_fields(desk, setup, ("year", "years", "collections"))
    )


def ageing(desk: Desk, simulation: Simulation) -> Microsim:
    population = simulation.population
    setup = population.setup
    statuses = population.records.groups(setup.status)[1][:30] if setup.status else []
    given = _fields(desk, setup, ("taxpayer_growth", "drawn_in", "elasticity"))
    left, right = st.columns(2)
    with left:
        widgets.note("Reweight to target counts")
        given["targets"] = forms.records_table(
            Target, setup.targets, f"targets-{desk.id}", {"status": statuses}
        )
    with right:
        widgets.note("Yearly moves between statuses")
        moves = dict.fromkeys(("origin", "destination"), statuses)
        given["transitions"] = forms.records_table(
            Transition, setup.transitions, f"moves-{desk.id}", moves
        )
        if st.button(
            "Estimate them from the panel", disabled=not (setup.status and setup.earlier_status)
        ):
            given["transitions"] = population.estimated_transitions()
    return setup.but(**given)


def law(desk: Desk, setup: Microsim, which: str, columns: list[str]) -> Microsim:
    old = getattr(setup, which)
    given: dict[str, Any] = {}
    places = [*st.columns(2), *(st.container() for _ in range(3))]
    for place, (name, field) in zip(places, Law.model_fields.items(), strict=False):
        with place:
            widgets.note(str(field.title))
            named = dict.fromkeys(("per", "column", "on"), columns)
            given[name] = forms.records_table(
                get_args(field.annotation)[0],
                getattr(old, name),
                f"{which}-{name}-{desk.id}",
                named,
            )
    with st.columns(3)[0]:
        given["indexation"] = forms.field_widget(
            Law.model_fields["indexation"], old.indexation, desk.key(which, "indexation")
        )
    new = Law.of(**given)
    if which == "reform" and st.button("Start again from the current law"):
        new = setup.baseline
    follows = which == "baseline" and setup.reform == old  # an untouched reform is no reform
    return setup.but(**{which: new} | ({"reform": new} if follows else {}))
