"""The scenario, the years ahead and the year in view. Each is chosen once and holds on every page."""

import streamlit as st

from forecasting.core.phrases import say, tr
from forecasting.core.words import shown
from forecasting.model.results import YEARS_AHEAD, Results
from forecasting.project.plans import BASELINE, SpendingFollows
from forecasting.views.briefing import Briefing, year_in_view
from pages.ui.session import Session

_MOST_YEARS = 20
_SPENDING_FOLLOWS: dict[SpendingFollows, str] = {
    "outlook": say("In the outlook only"),
    "always": say("Always"),
    "never": say("Never"),
}


def _scenario(session: Session) -> str | None:
    name = st.session_state.get("scenario")
    return name if any(each.name == name for each in session.document.scenarios) else None


def scenario(session: Session) -> str | None:
    """A scenario's name, or None for the baseline."""
    if name := st.session_state.pop("next-scenario", None):
        st.session_state["scenario"] = name
    st.session_state["scenario"] = _scenario(session) or BASELINE
    names = [BASELINE, *(each.name for each in session.document.scenarios)]
    st.selectbox(tr("Scenario"), names, format_func=shown, key="scenario", persist_state="session")
    return _scenario(session)


def years_ahead() -> int:
    return int(
        st.number_input(
            tr("Years ahead"), 1, _MOST_YEARS, YEARS_AHEAD, key="years", persist_state="session"
        )
    )


def _year(results: Results) -> int | None:
    year = st.session_state.get("year-in-view")
    return year if not results.no_budget and year in results.targets else None


def year(results: Results) -> int:
    st.session_state["year-in-view"] = year_in_view(results, _year(results))
    label = results.calendar.label
    return st.selectbox(
        tr("Fiscal year"),
        results.targets,
        format_func=label,
        key="year-in-view",
        persist_state="session",
    )


def briefing(session: Session) -> Briefing:
    """Under the choices as they stand."""
    years = st.session_state.get("years", YEARS_AHEAD)
    made = Briefing.of(session.document, years, _scenario(session))
    made.year = _year(made.results)
    return made


def spending_follows(session: Session) -> None:
    """The project's one setting, which is saved at once."""
    saved = session.document.spending_follows
    chosen = st.selectbox(
        tr("Spending follows growth"),
        _SPENDING_FOLLOWS,
        list(_SPENDING_FOLLOWS).index(saved),
        lambda key: shown(_SPENDING_FOLLOWS[key]),
        session.key("spending-follows"),
        tr(
            "Whether automatic forecasts of spending move with real growth. “In the outlook only” holds spending plans in money under shocks and scenarios. Spending always moves with prices."
        ),
        width=270,
    )
    if chosen != saved:
        session.save(
            session.project.configure(spending_follows=chosen),
            tr("Changed whether spending follows growth"),
        )
