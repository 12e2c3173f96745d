"""Shocks that apply at once, and are saved only if they are kept as a scenario."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from forecasting.analysis.scenarios import effective_shocks, stored, unmoved, with_shocks
from forecasting.api.base import changed
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.words import capital, joined, shown
from forecasting.model.results import Results
from forecasting.project import edits
from forecasting.project.plans import SHOCKS, Scenario
from forecasting.views.comparison_views import effect_sentences
from pages.ui import amounts, choices, widgets
from pages.ui.session import Session

_IN_PER_CENT = ("depreciation", "liability")
_SIZES = (-99, 1000)


def choose(session: Session, saved: Results) -> tuple[Results, DeltaGenerator]:
    """The results with the shocks that are being tried, and the place for the button that keeps them.

    The controls start from the scenario's own shocks, and afresh if those change.
    """
    name, own = (saved.scenario.name, saved.scenario.shocks) if saved.scenario else (None, {})
    key = f"shock:{name}:{own}"
    with st.spinner(tr("Forecasting every line…")):
        possible = effective_shocks(saved)
    offered = [kind for kind in SHOCKS if kind in possible or kind in own]
    if not offered:
        widgets.note(
            tr("No shock is offered, as no line follows the economy and there is no debt to move.")
        )
        return saved, st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(tr("What if"), width="content")
        picked = st.pills(
            tr("Shocks"),
            offered,
            selection_mode="multi",
            default=list(own),
            format_func=lambda kind: shown(SHOCKS[kind].title),
            key=key,
            label_visibility="collapsed",
        )
    sizes: dict[str, float] = dict.fromkeys(own, 0.0)
    if not picked and not own:
        return saved, st.container()
    row = st.container(horizontal=True, key="shock-sizes")
    for kind in (kind for kind in offered if kind in picked):
        size = float(own.get(kind, SHOCKS[kind].size))
        quantity = amounts.PER_CENT if kind in _IN_PER_CENT else amounts.POINTS
        with row:
            label = capital(SHOCKS[kind].unit)
            sizes[kind] = amounts.setting(label, quantity, size, _SIZES, 300, key=f"{key}:{kind}")
    if "growth" in picked:
        with row:
            choices.spending_follows(session)
    return saved.under(with_shocks(session.document, name, sizes)), row


def _keep(session: Session, results: Results) -> None:
    """In place of the scenario that the shocks came from, or under a new name."""
    saved = stored(results).scenario
    old = saved.name if saved else None
    with (
        st.popover(tr("Keep as a scenario")),
        st.form("keep-shocks", border=False),
        widgets.problems(),
    ):
        name = st.text_input(
            tr("Name of the scenario"),
            old or "",
            max_chars=100,
            placeholder=tr("Recession"),
        ).strip()
        if st.form_submit_button(tr_as("a scenario", "Keep it"), type="primary"):
            if not name:
                raise FiscastError(say("Give the scenario a name."))
            kept = (results.scenario or Scenario(name=name)).but(name=name)
            document = edits.with_named(
                session.document, "scenarios", old if name == old else None, kept
            )
            session.save(
                changed(session.project, document),
                tr("Kept the shocks as “{name}”", name=name),
                lambda: st.session_state.update({"next-scenario": name}),
            )


def effects(session: Session, results: Results, keeping: DeltaGenerator) -> None:
    if stored(results) is not results:
        with keeping:
            _keep(session, results)
    if results.scenario and results.totals:
        widgets.finding(joined(effect_sentences(results.baseline, results)))
        if said := joined(unmoved(results)):
            widgets.note(joined([tr("Some lines did not move."), said]))
