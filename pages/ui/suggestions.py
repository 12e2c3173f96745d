"""Suggested events, for one line or the whole project."""

import streamlit as st

from forecasting.analysis.diagnosis.offers import Offer
from forecasting.analysis.series import SeriesStudy, suggested
from forecasting.core.phrases import tr, tr_counted
from forecasting.core.words import joined, short_number, shown
from forecasting.views import suggestion_views as views
from pages.ui import amounts, widgets
from pages.ui.session import Session

_MOST_SHOWN = 20


def _threshold(session: Session) -> None:
    project = session.project
    about = tr(
        "Lee's rule: a figure that misses its forecast by this much breaks the steady state. Half as much is enough on a line that is otherwise smooth."
    )
    saved = round(session.document.threshold * 100, 6)
    key = session.key("threshold")
    chosen = amounts.setting(
        tr("Threshold, %"), amounts.PER_CENT, saved, (0.1, 1000), key=key, help=about
    )
    if chosen != saved:
        summary = tr("Set the threshold to {threshold}%", threshold=short_number(chosen))
        session.save(project.configure(threshold=chosen / 100), summary)


def _offer(session: Session, offer: Offer, key: str, named: bool) -> None:
    series = offer.series
    period = offer.event().period
    text, buttons = st.columns([3, 2], vertical_alignment="center")
    with text.container(gap=None):
        st.text(joined([series.name if named else "", views.reason(offer)], " · "))
        widgets.note(views.consequence(offer))
    row = buttons.container(horizontal=True, gap="xsmall")
    for kind, label in views.answers(offer).items():
        if row.button(shown(label), key=f"accept-{key}-{kind}"):
            with text, widgets.problems():
                summary = tr("Tagged “{name}”", name=offer.event(kind).name(series.calendar))
                session.save(session.project.accept_suggestions(series.name, period, kind), summary)
    if row.button(tr("Dismiss"), key=f"dismiss-{key}"):
        dismissed = session.project.dismiss_suggestions(series.name, period, offer.evidence.kind)
        session.save(dismissed, tr("Dismissed a suggestion"))


def of_line(session: Session, line: SeriesStudy) -> None:
    if line.series.calendar.per_year == 1:
        _threshold(session)
    with widgets.progress(tr("Looking for events")):
        offers = suggested(session.document, [line.name])
    if not offers:
        widgets.note(
            tr("Nothing stands out. Monthly and quarterly series need over three years of figures.")
        )
    for number, offer in enumerate(offers):
        _offer(session, offer, str(number), named=False)
    any_dismissed = any(event.series == line.name for event in session.document.dismissed)
    if any_dismissed and st.button(tr("Show dismissed suggestions again")):
        session.save(
            session.project.restore_suggestions(line.name), tr("Restored the dismissed suggestions")
        )


def of_project(session: Session) -> None:
    with widgets.progress(tr("Looking for events in every line")):
        offers = suggested(session.document, None)
    questions = sum(offer.evidence.is_question for offer in offers)
    sure = len(offers) - questions
    counts = [
        tr_counted("{count} suggestion", "{count} suggestions", sure),
        tr_counted("{count} question", "{count} questions", questions),
    ]
    with st.container(horizontal=True, vertical_alignment="center"):
        widgets.finding(tr("{counts}, the largest effect first.", counts=counts))
        label = tr_counted("Accept {count} suggestion", "Accept {count} suggestions", sure)
        if sure and st.button(label, help=tr("Questions stay open.")):
            summary = tr_counted(
                "Accepted {count} suggestion", "Accepted {count} suggestions", sure
            )
            with (
                widgets.problems(),
                widgets.progress(tr("Finding when each could have been known")),
            ):
                session.save(session.project.accept_suggestions(), summary)
    for number, offer in enumerate(offers[:_MOST_SHOWN]):
        _offer(session, offer, f"all-{number}", named=True)
    if len(offers) > _MOST_SHOWN:
        widgets.note(
            tr_counted(
                "{count} more has a smaller effect. Each line lists its own.",
                "{count} more have smaller effects. Each line lists its own.",
                len(offers) - _MOST_SHOWN,
            )
        )
