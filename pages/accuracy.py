"""Official forecasts against outturns, and against a model that knew no more than they did."""

import streamlit as st

from forecasting.accuracy.cases import Contest, contest, usual_horizon
from forecasting.project.document import Review
from forecasting.views import accuracy_views as views
from pages.ui import accuracy_sections, forms, official, rounds, shell, widgets
from pages.ui.desk import Desk


def _rules(desk: Desk) -> None:
    rules, given = desk.project.review, {}
    labels = {
        "net": {
            "stated": "As stated with the forecasts",
            "all": "As stated, or from policy tags",
            "none": "Leave it in",
        },
        "balance_of": {"revenue": "Revenue"}
        | ({"gdp": "GDP"} if desk.project.driver("gdp") else {}),
    }
    columns = st.columns(3, vertical_alignment="bottom")
    for at, (name, field) in enumerate(Review.model_fields.items()):
        with columns[at % 3]:
            given[name] = forms.field_widget(
                field, getattr(rules, name), desk.key(name), labels.get(name)
            )
    if (changed := Review.of(**given)) != rules:
        desk.save(desk.project.but(review=changed), "Changed the rules of the accuracy review")


def _choose(desk: Desk, found: Contest) -> accuracy_sections.Findings:
    cases, (first, second, third) = found.cases, st.columns([5, 3, 3])
    with first:
        name = desk.choose_series(list(cases["series"].unique()))
    own = cases[cases["series"] == name]
    forecaster = second.selectbox(
        "Forecaster", own["forecaster"].unique(), format_func=lambda f: views.NAMES.get(f, f)
    )
    own = own[own["forecaster"] == forecaster]
    horizons = sorted(set(own["years_ahead"]))
    ahead = third.selectbox(
        "Forecasts made", horizons, horizons.index(usual_horizon(own)), views.horizon_name
    )
    chosen = cases[(cases["forecaster"] == forecaster) & (cases["years_ahead"] == ahead)]
    return accuracy_sections.Findings(desk.project, found, found.series[name], forecaster, chosen)


def show(desk: Desk) -> None:
    st.title("Accuracy", anchor=False)
    if not desk.has_series("An accuracy review"):
        return
    project, sections = desk.project, {}
    with widgets.progress("Refitting the model at each past date") as progress:
        found = contest(project, not st.session_state.get("by-month"), progress)
    if found.cases.empty:
        widgets.needs(
            "A review needs official forecasts of finished years.", "data", "Add official forecasts"
        )
    else:
        findings = _choose(desk, found)
        series, cases = findings.series, found.cases
        widgets.answer(views.headline(findings.own, series, project))
        widgets.chart(
            views.vintages_chart(
                cases[
                    (cases["series"] == series.name) & (cases["forecaster"] == findings.forecaster)
                ],
                series,
            ),
            320,
        )
        widgets.note(views.rules_sentence(found, project))
        sections = {
            "Who won": findings.who_won,
            "Measures": findings.measures,
            "Steady or changed": findings.steady_or_changed,
            "Across lines": findings.across_lines,
            "The total's miss": findings.the_totals_miss,
            "Economy": findings.economy,
            "PEFA": findings.pefa,
        }
    if any(len(row.period) > 4 for row in project.official):
        st.toggle("Score monthly profiles month by month", key="by-month")
    official.mismatched(desk)
    sections |= {
        "Simple methods": lambda: accuracy_sections.lees_experiment(project),
        "Rules": lambda: _rules(desk),
        "Rounds": lambda: rounds.manage(desk, None, st.session_state.get("years", 2)),
    }
    sections[widgets.sections("accuracy", list(sections))]()


shell.serve(show)
