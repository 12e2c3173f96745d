"""Official forecasts against outturns, and against a model that knew no more than they did."""

import streamlit as st

from forecasting.analysis.accuracy.cases import Evaluation, evaluation, usual_horizon
from forecasting.analysis.accuracy.track_record import TrackRecord, track_record
from forecasting.core.phrases import say, say_as, tr
from forecasting.model.checks import namesake_note
from forecasting.project.document import Review
from forecasting.project.indicators import has_gdp_level
from forecasting.views import accuracy_views as views
from pages.ui import accuracy_sections, forms, official, rounds, shell, widgets
from pages.ui.session import Session


def _rules(session: Session) -> None:
    rules = session.document.review
    given = {}
    labels = {
        "net": {
            "stated": tr("As stated with the forecasts"),
            "all": tr("As stated, or from policy tags"),
            "none": tr("Leave it in"),
        },
        "balance_of": {"revenue": tr("Revenue")}
        | ({"gdp": tr("GDP")} if has_gdp_level(session.document) else {}),
    }
    columns = st.columns(3, vertical_alignment="bottom")
    for at, (name, field) in enumerate(Review.model_fields.items()):
        with columns[at % 3]:
            given[name] = forms.field_widget(
                field, getattr(rules, name), session.key(name), labels.get(name)
            )
    if Review.of(**given) != rules:
        session.save(
            session.project.configure(rules=given), tr("Changed the rules of the accuracy review")
        )


def _chosen_record(session: Session, review: Evaluation) -> TrackRecord:
    """Ask for a series, a forecaster and a horizon, and show their headline and chart."""
    first, second, third = st.columns([5, 3, 3])
    with first:
        name = session.choose_series(list(review.cases["series"].unique()))
    cases = review.cases[review.cases["series"] == name]
    forecaster = second.selectbox(
        tr("Forecaster"), list(cases["forecaster"].unique()), format_func=views.forecaster_name
    )
    vintages = cases[cases["forecaster"] == forecaster]
    horizons = sorted(set(vintages["years_ahead"]))
    ahead = third.selectbox(
        tr("Forecasts made"), horizons, horizons.index(usual_horizon(vintages)), views.horizon_name
    )
    record = track_record(session.document, review, name, forecaster, ahead)
    widgets.answer(views.headline(record.own, record.series, session.document))
    widgets.note(namesake_note(session.document.ledger, name))
    widgets.chart(views.vintages_chart(vintages, record.series, ahead), 320)
    return record


def show(session: Session) -> None:
    st.title(tr("Accuracy"), anchor=False)
    if not session.has_series(tr("An accuracy review needs figures to work from.")):
        return
    sections = {}
    with widgets.progress(tr("Refitting the model at each past date")):
        review = evaluation(session.document, not st.session_state.get("by-month"))
    if review.cases.empty:
        widgets.needs(
            tr("A review needs official forecasts of finished years."),
            "data",
            tr("Add official forecasts"),
        )
    else:
        record = _chosen_record(session, review)
        widgets.note(views.rules_sentence(review, session.document))
        widgets.note(record.hindsight_note)
        sections = {
            say("Who won"): lambda: accuracy_sections.who_won(record),
            say_as("of accuracy", "Measures"): lambda: accuracy_sections.measures(record),
            say("Steady or changed"): lambda: accuracy_sections.steady_or_changed(record),
            say("Across lines"): lambda: accuracy_sections.across_lines(record),
            say("The total's miss"): lambda: accuracy_sections.the_totals_miss(record),
            say("Economy"): lambda: accuracy_sections.economy(record),
            say_as("of the budget", "Execution"): lambda: accuracy_sections.budget_execution(
                session
            ),
            say("PEFA"): lambda: accuracy_sections.pefa_scores(session),
        }
    if any(not row.is_yearly for row in session.document.official):
        st.toggle(tr("Score monthly profiles month by month"), key="by-month")
    official.mismatched(session)
    sections |= {
        say("Simple methods"): lambda: accuracy_sections.lees_experiment(session.document),
        say("Rules"): lambda: _rules(session),
        say("Rounds"): lambda: rounds.manage(session, None, st.session_state.get("years", 2)),
    }
    widgets.show_section("accuracy", sections)


shell.serve(show)
