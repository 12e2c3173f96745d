"""Shocks that apply at once, and are saved only if they are kept as a scenario."""

from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from forecasting.api.dashboard.outlook import FiscalOutlook, kept_as, shocks_on_offer
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import capital, joined, shown
from forecasting.project.plans import SHOCKS
from forecasting.views.comparison_views import effect_sentences
from pages.ui import widgets
from pages.ui.session import Session


class Trial(NamedTuple):
    sizes: dict[str, float]
    spending_follows: bool | None = None
    place: DeltaGenerator | None = None  # of the button that keeps it


def choose(session: Session, name: str | None) -> Trial:
    """The controls start from the scenario's own shocks, and afresh if those change."""
    stored = session.document.scenario(name)
    own = stored.shocks if stored else {}
    follows = bool(stored and stored.spending_follows)
    key = f"shock:{name}:{own}:{follows}"
    with st.spinner(tr("Forecasting every line…")):
        possible = shocks_on_offer(session.project)
    offered = [kind for kind in SHOCKS if kind in possible or kind in own]
    if not offered:
        widgets.note(
            tr("No shock is offered, as no line follows the economy and there is no debt to move.")
        )
        return Trial({})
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
        return Trial(sizes)
    row = st.container(horizontal=True, vertical_alignment="bottom")
    for kind in (kind for kind in offered if kind in picked):
        size = float(own.get(kind, SHOCKS[kind].size))
        sizes[kind] = row.number_input(
            capital(SHOCKS[kind].unit),
            min(size, -99.0),
            max(size, 1000.0),
            size,
            1.0,
            "%g",
            key=f"{key}:{kind}",
            width=240,
        )
    if "growth" in picked:
        about = tr("Otherwise spending plans hold in money when real growth changes.")
        follows = row.toggle(
            tr("Spending follows growth"), follows, key=f"{key}:follows", help=about
        )
    return Trial(sizes, follows, row)


def _keep(session: Session, outlook: FiscalOutlook) -> None:
    with (
        st.popover(tr("Keep as a scenario")),
        st.form("keep-shocks", border=False),
        widgets.problems(),
    ):
        name = st.text_input(
            tr("Name of the scenario"),
            outlook.name or "",
            max_chars=100,
            placeholder=tr("Recession"),
        ).strip()
        if st.form_submit_button(tr_as("a scenario", "Keep it"), type="primary"):
            session.save(
                kept_as(session.project, outlook, name),
                tr("Kept the shocks as “{name}”", name=name),
                lambda: st.session_state.update({"next-scenario": name}),
            )


def effects(session: Session, outlook: FiscalOutlook, trial: Trial) -> None:
    if trial.place and outlook.is_unsaved:
        with trial.place:
            _keep(session, outlook)
    if outlook.scenario and outlook.framework.budget.totals:
        widgets.finding(joined(effect_sentences(outlook.baseline, outlook.framework)))
        if unmoved := joined(outlook.unmoved):
            widgets.note(joined([tr("Some lines did not move."), unmoved]))
