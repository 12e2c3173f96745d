"""Why the forecast is not what it was at a frozen round, or at an earlier revision."""

import streamlit as st

from forecasting.api.revisions import changes_since, latest_update
from forecasting.core.phrases import tr, tr_as
from forecasting.core.words import joined, shortened, shown
from forecasting.model.results import Results
from forecasting.views import change_views as views
from forecasting.views.tree_views import outline
from pages.ui import rounds, widgets
from pages.ui.session import Session


def unasked(session: Session) -> None:
    """After an update, and until the next edit."""
    with st.spinner(tr("Comparing with the forecast before…")):
        update = latest_update(session.project)
    if update:
        with st.container(border=True, gap="xsmall"):
            widgets.finding(joined(update.sentences))
            widgets.link(
                "budget", tr("See what changed"), section="changes", since=str(update.since)
            )


def _earlier(session: Session) -> dict[str | int, str]:
    """Rounds by name and revisions by number, the latest of each first."""
    found: dict[str | int, str] = {
        each.name: tr("Round “{name}”", name=each.name)
        for each in reversed(session.document.rounds)
    }
    for each in session.store.history(session.id):
        if each.number < session.revision:
            summary = shortened(each.summary, 60)
            found[each.number] = tr(
                "Revision {number}: {summary}", number=str(each.number), summary=summary
            )
    return found


def _compare(
    session: Session, results: Results, years: int, in_view: int, earlier: dict[str | int, str]
) -> None:
    first, second, third = st.columns([5, 4, 2])
    asked = st.query_params.pop("since", "")
    key = f"since-{session.id}-{len(session.document.rounds)}"
    if asked.isdecimal() and int(asked) in earlier:
        st.session_state[key] = int(asked)
    since = first.selectbox(
        tr_as("compared with", "Against"), earlier, format_func=earlier.__getitem__, key=key
    )
    with st.spinner(tr("Working out each cause…")):
        result = changes_since(session.project, since, years, results.scenario)
    tree = outline(session.document)
    names = list(dict.fromkeys([views.lead(result), *(name for name, _ in tree), *result.old]))
    offered = [name for name in names if name in result.old]
    name = second.selectbox(tr("Line or total"), offered, format_func=shown)
    index = result.years.index(in_view) if in_view in result.years else 0
    year = third.selectbox(tr("Fiscal year"), result.years, index, result.calendar.label)
    widgets.finding(joined(views.sentences(result, name, year, since)))
    left, right = st.columns(2)
    with left:
        widgets.chart(views.chart(result, name, year), 320)
    with right:
        widgets.year_table(views.table_by_year(result, name))
        widgets.note(views.CAUSES_KEY)
    with st.expander(tr("Every line, by cause")):
        placed = dict(tree)
        every = [*tree, *((each, 0) for each in result.old if each not in placed)]
        table = views.table_by_line(result, every, name, year)
        widgets.year_table(table)
        with st.container(horizontal=True):
            widgets.take_away(
                table, tr_as("file name", "{project} changes", project=session.project.name)
            )


def show(session: Session, results: Results, years: int, year: int) -> None:
    """`results` are those that are saved: a shock that is only being tried has changed nothing."""
    if earlier := _earlier(session):
        with widgets.problems():
            _compare(session, results, years, year, earlier)
    else:
        widgets.finding(
            tr("There is nothing earlier to compare with yet. Freeze a round to start.")
        )
    rounds.freeze(session, results.scenario.name if results.scenario else None, years)
