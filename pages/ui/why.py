"""“Why this number?”: the steps from last year's figure to this year's."""

from collections.abc import Mapping

import streamlit as st

from forecasting.analysis.following import following
from forecasting.core.periods import Calendar
from forecasting.core.phrases import tr
from forecasting.core.units import comparable, conversion, unit_of
from forecasting.core.words import joined, shown
from forecasting.model.explain import Explanation, explain
from forecasting.model.results import Results
from forecasting.views import explanation_views as views
from forecasting.views import framework_views
from forecasting.views.scales import Scale
from pages.ui import widgets


def _open(key: str, name: str) -> None:
    st.session_state[key] = name


def _draw(results: Results, explanation: Explanation, scale: Scale) -> None:
    widgets.finding(views.sentence(explanation, scale))
    left, right = st.columns([3, 2])
    with left:
        widgets.chart(views.chart(explanation, scale), 320)
    with right:
        widgets.year_table(views.table(explanation, scale))
        name = explanation.figure.name
        if any(step.key == "economy" and step.amount for step in explanation.steps):
            link = results.ledger.knows(name) and following(results.document, results.spec(name))
            widgets.note(
                joined([views.economy_sentence(results, explanation.year), link and link.sentence])
            )
        for source in explanation.sources:
            widgets.note(source)


def show(
    results: Results, names: Mapping[str, str], years: range, year: int, key: str, as_counted: bool
) -> None:
    """`names` has the title of each figure on offer. With `as_counted`, they are shown as the
    budget's table has them."""
    state = st.session_state
    if state.get(key) not in names:
        state[key] = next(iter(names))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            tr("Figure"), names, format_func=lambda each: shown(names[each]), key=key, width=380
        )
        label = Calendar(1, results.document.fiscal_start).label
        if name in results.document.calendars:
            label = results.document.calendars[name].yearly.label
        year = st.selectbox(
            tr("In"), years, years.index(year), label, key=f"{key}:{year}:{years}", width=160
        )
        by_cause = results.ledger.is_parent(name) and st.toggle(tr("By cause, not by line"))
    explanation = explain(results, name, year, by_cause)
    scale = Scale.of_series(results.ledger.series(name)) if results.ledger.knows(name) else None
    if as_counted and (weight := results.structure.weights.get(name)):
        explanation = explanation.times(weight, results.unit)
    if scale is None or (
        as_counted
        and comparable(explanation.unit, results.unit)
        and unit_of(explanation.unit).kind == "money"
    ):
        explanation = explanation.times(conversion(explanation.unit, results.unit), results.unit)
        scale = framework_views.scale_of(results)
    _draw(results, explanation, scale)
    if opening := [step for step in views.largest(explanation) if step.opens in names]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(tr("Open"), width="content")
            for step in opening:
                st.button(
                    widgets.plain(step.title),
                    f"{key}:open:{step.key}",
                    on_click=_open,
                    args=(key, step.opens),
                )
