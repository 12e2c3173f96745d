"""Tag special events and steady states, and see what each does to the forecast."""

import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard.tagging import DraftTag, drafted
from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.phrases import say, tr, tr_as, tr_counted
from forecasting.core.series import Series
from forecasting.core.words import listed
from forecasting.views import event_views as views
from forecasting.views import plotly_charts
from pages.ui import event_sections, shell, suggestions, tag_form, widgets
from pages.ui.session import Session


def _with_draft(session: Session, event: Event) -> DraftTag:
    state = st.session_state
    chosen = state.get("tag-others", [])
    return drafted(session.project, event, state["tag-scope"], chosen, state["tag-editing"])


def _span_name(years: int) -> str:
    return (
        tr_counted("Last {count} year", "Last {count} years", years) if years else tr("All years")
    )


def _span(series: Series) -> int | None:
    """How many years the chart shows; None for all."""
    offered, usual = views.spans(series)
    if len(offered) == 1:
        return None
    spans = [span or 0 for span in offered]
    return st.selectbox(tr("Years shown"), spans, offered.index(usual), _span_name) or None


def _chart(line: SeriesStudy, without: SeriesStudy, what: views.Tags, first: int) -> None:
    chart = views.tagging_chart(line, without, what).since(first)
    figure = plotly_charts.figure(chart, 400)
    dragging = st.session_state.get("dragging")
    steady = {"selected": {"marker": {"size": 12}}, "unselected": {"marker": {"opacity": 1}}}
    figure.update_traces(**steady).update_layout(
        dragmode="select" if dragging else "pan", selectdirection="h"
    )
    st.plotly_chart(
        figure,
        key="tagging",
        config=plotly_charts.CONFIG,
        selection_mode="box" if dragging else "points",
        on_select=lambda: tag_form.pick_from_chart("tagging", line.series),
        alt=tr("The series, on which a click or a drag chooses the event's dates"),
    )
    st.toggle(tr("Drag over a span, instead of clicking a point"), key="dragging")


def _reach(draft: DraftTag) -> str:
    return tr_counted(
        "This tags {count} line: {names}.",
        "This tags {count} lines: {names}.",
        len(draft.names),
        names=listed(draft.names, 4),
    )


def _summary(draft: DraftTag, event: Event, series: Series) -> str:
    name = event.name(series.calendar)
    if st.session_state["tag-editing"]:
        return tr("Changed the tag “{event}” on {series}", event=name, series=series.name)
    if len(draft.names) == 1:
        return tr("Tagged “{event}” on {series}", event=name, series=series.name)
    return tr_counted(
        "Tagged “{event}” on {count} series",
        "Tagged “{event}” on {count} series",
        len(draft.names),
        event=name,
    )


def _heading(edited: Event | None, series: Series) -> None:
    if edited:
        said = tr(
            "You are editing “{event}”. Saving replaces it. To add another tag, cancel first.",
            event=edited.name(series.calendar),
        )
        st.info(widgets.plain(said), icon=":material/edit:")


def _tagging(session: Session, line: SeriesStudy, span: int | None) -> None:
    series = line.series
    first = series.end + 1 - span * series.calendar.per_year if span else series.start
    head = st.container()
    picture, form = st.columns([2, 1], gap="medium")
    shown = line
    without = line.untagged
    what: views.Tags = "the tags"
    tag_form.restore(series)
    edited = st.session_state["tag-editing"]
    with form, st.container(border=bool(edited)):
        with st.container():
            _heading(edited, series)
        tag_form.fields(series, [name for name in session.document.names if name != series.name])
        event = draft = None
        try:
            if event := tag_form.draft(series):
                draft = _with_draft(session, event)
                shown = draft.tagged
                without = draft.before
                what = "this tag"
                first = min(first, event.span(series.calendar)[0] - series.calendar.per_year)
                if len(draft.names) > 1:
                    widgets.note(_reach(draft))
                if draft.dropped:
                    lines = listed(draft.dropped, 4)
                    widgets.warning(tr("Saving takes this tag off {lines}.", lines=lines))
        except FiscastError as error:
            widgets.problem(error)
        with st.container(horizontal=True):
            save = tr("Save the changes") if edited else tr("Save the tag")
            if st.button(save, type="primary", disabled=not draft) and draft and event:
                session.save(draft.project, _summary(draft, event, series), tag_form.fill)
            leave = tr("Cancel editing") if edited else tr_as("button", "Clear")
            st.button(leave, on_click=tag_form.fill)
    with head, widgets.problems():
        invitation = tr(
            "Click the chart where something unusual happened, so that it is not carried forward."
        )
        is_tagged = bool(shown.spec.events)
        widgets.answer(views.comparison(shown, without, what) if is_tagged else invitation)
        with picture:
            _chart(shown, without, what, first)


def show(session: Session) -> None:
    st.title(tr("Events"), anchor=False)
    if not session.has_series(tr("Tagging events needs figures to work from.")):
        return
    left, right = st.columns([2, 1], gap="medium")
    with left:
        line = session.study(session.choose_from_the_tree())
    with right:
        span = _span(line.series)
    _tagging(session, line, span)
    sections = {
        say("Tags"): lambda: event_sections.tags(session, line),
        say("Suggestions"): lambda: suggestions.of_line(session, line),
        say("Whole project"): lambda: suggestions.of_project(session),
    }
    if line.is_sum:
        widgets.note(tr("A tag on a group or total is shared among the lines under it."))
    else:
        sections[say("Steady states")] = lambda: event_sections.states(session, line)
    sections |= {
        say("Baseline + events"): lambda: event_sections.build_up(line),
        say("Event library"): lambda: event_sections.event_library(session, line.series),
        say("Import and export"): lambda: event_sections.exchange(session),
    }
    widgets.show_section("events", sections)


shell.serve(show)
