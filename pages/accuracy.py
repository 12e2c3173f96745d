"""Official forecasts against outturns, and against a model that knew no more than they did."""

import streamlit as st

from forecasting.api.dashboard.review import AccuracyReview, TrackRecord
from forecasting.core.phrases import say, say_as, tr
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


def _choose(session: Session, review: AccuracyReview) -> TrackRecord:
    first, second, third = st.columns([5, 3, 3])
    with first:
        name = session.choose_series(review.names)
    forecaster = second.selectbox(
        tr("Forecaster"),
        review.forecasters(name),
        format_func=views.forecaster_name,
    )
    horizons, usual = review.horizons(name, forecaster)
    ahead = third.selectbox(
        tr("Forecasts made"), horizons, horizons.index(usual), views.horizon_name
    )
    return review.record(name, forecaster, ahead)


def show(session: Session) -> None:
    st.title(tr("Accuracy"), anchor=False)
    if not session.has_series(tr("An accuracy review needs figures to work from.")):
        return
    sections = {}
    with widgets.progress(tr("Refitting the model at each past date")) as progress:
        review = AccuracyReview.of(session.project, not st.session_state.get("by-month"), progress)
    if not review.names:
        widgets.needs(
            tr("A review needs official forecasts of finished years."),
            "data",
            tr("Add official forecasts"),
        )
    else:
        record = _choose(session, review)
        series = record.series
        widgets.answer(views.headline(record.own, series, session.document))
        vintages = review.cases_of(series.name, record.forecaster)
        widgets.chart(
            views.vintages_chart(vintages, series, int(record.own["years_ahead"].iloc[0])), 320
        )
        widgets.note(views.rules_sentence(review.evaluation, session.document))
        widgets.note(review.hindsight_note(series.name))
        findings = accuracy_sections.Findings(session, record)
        sections = {
            say("Who won"): findings.who_won,
            say_as("of accuracy", "Measures"): findings.measures,
            say("Steady or changed"): findings.steady_or_changed,
            say("Across lines"): findings.across_lines,
            say("The total's miss"): findings.the_totals_miss,
            say("Economy"): findings.economy,
            say_as("of the budget", "Execution"): findings.execution,
            say("PEFA"): findings.pefa,
        }
    if any(not row.is_yearly for row in session.document.official):
        st.toggle(tr("Score monthly profiles month by month"), key="by-month")
    official.mismatched(session)
    sections |= {
        say("Simple methods"): lambda: accuracy_sections.lees_experiment(session.project),
        say("Rules"): lambda: _rules(session),
        say("Rounds"): lambda: rounds.manage(session, None, st.session_state.get("years", 2)),
    }
    widgets.show_section("accuracy", sections)


shell.serve(show)
