"""What lies under the Events page's chart."""

import streamlit as st

from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard.tagging import BASES, EventLibrary, on_every_line, without
from forecasting.core.phrases import say, say_as, tr, tr_as, tr_counted
from forecasting.core.series import Series
from forecasting.core.words import exact, joined, listed, percent, shown
from forecasting.views import event_views as views
from forecasting.views.downloads import with_units
from forecasting.views.scales import Scale
from pages.ui import amounts, record_entry, tag_form, widgets
from pages.ui.record_entry import with_events_in
from pages.ui.session import Session

_EVENTS = record_entry.EnteredRecords(
    "events",
    say("A table of events"),
    say("Write an amount like 120 or -10%."),
    lambda count: tr_counted("Add {count} tag", "Add {count} tags", count),
    lambda count, file: tr_counted(
        "Added {count} tag from {file}", "Added {count} tags from {file}", count, file=file
    ),
    with_events_in,
)
_BASES = {
    "percent": say_as("size an event by", "Percent"),
    "per unit": say_as("size an event by", "Per unit"),
    "amount": say("Amount"),
}


def tags(session: Session, line: SeriesStudy) -> None:
    spec = line.spec
    calendar = spec.series.calendar
    if not spec.events:
        widgets.note(tr("This series has no tags yet."))
    for number, event in enumerate(sorted(spec.events, key=lambda event: event.onset(calendar))):
        text, buttons = st.columns([4, 1.3], vertical_alignment="center")
        with text:
            st.text(shown(views.describe(event, spec)))
            source = event.source and tr("Source: {source}", source=event.source)
            widgets.note(joined([event.note, source]))
        event = event.stated
        if event.series != line.name:
            with text:
                widgets.note(tr("Change it on “{series}”.", series=event.series))
            continue
        if event not in session.document.events:
            with text:
                widgets.note(tr("This is its share of a tag on a group or total. Change it there."))
            continue
        everywhere = on_every_line(session.project, event)
        others = [each.series for each in everywhere if each.series != event.series]
        removals = {"remove": (tr("Remove"), [event])}
        if others:
            label = tr_counted(
                "Remove from {count} line", "Remove from {count} lines", len(others) + 1
            )
            removals = {"everywhere": (label, everywhere), "here": (tr("Only here"), [event])}
            with text:
                widgets.note(tr("Also on {lines}.", lines=listed(others, 4)))
        with buttons.container(horizontal=True):
            editing = (event, spec.series, others)
            st.button(tr("Edit"), key=f"edit-{number}", on_click=tag_form.edit, args=editing)
            for where, (label, events) in removals.items():
                if st.button(label, key=f"{where}-{number}"):
                    with text, widgets.problems():
                        project = without(session.project, events)
                        session.save(project, tr("Removed “{name}”", name=event.name(calendar)))


def states(session: Session, line: SeriesStudy) -> None:
    spec = line.spec
    name = line.name
    widgets.note(
        tr(
            "Steps and changes of slope divide the series. You can also tag a steady state or a transition."
        )
    )
    widgets.amounts(views.states_table(spec), Scale.of_series(spec.series))
    if warning := line.short_state_warning():
        widgets.warning(warning)
    only = st.toggle(
        tr("Fit on the current steady state only"), spec.current_only, key=session.key("only", name)
    )
    if only != spec.current_only:
        project = session.project.set_fitting(name, current_only=only)
        if only:
            summary = tr("{series} is fitted on its current steady state", series=name)
        else:
            summary = tr("{series} is fitted on all its figures", series=name)
        session.save(project, summary)


def build_up(line: SeriesStudy) -> None:
    forecast = line.forecast_over(line.events_horizon)
    table = views.build_up(forecast)
    if len(table.columns) < 2 or not any(line.events for line in forecast.spec.lines):
        widgets.note(
            tr(
                "No event reaches into the forecast years. Tag a future date to add a known event or measure."
            )
        )
        return
    widgets.amounts(table, Scale.of_series(line.series))
    year = st.selectbox(tr("Fiscal year"), table.columns[1:], len(table.columns) - 2, width=200)
    widgets.chart(views.build_up_chart(forecast, year), 320)


def event_library(session: Session, series: Series) -> None:
    with widgets.progress(tr("Measuring past events")):
        library = EventLibrary.of(session.store.every_project())
    if not library.precedents:
        widgets.note(
            tr(
                "Past events that you tag, in any project, are listed here with their measured impact."
            )
        )
        return
    widgets.table(views.library_table(library.precedents))
    names = [
        f"{at}. {shown(each.event.name(each.series.calendar))} ({shown(each.series.name)})"
        for at, each in enumerate(library.precedents, 1)
    ]
    left, middle, right = st.columns([3, 1, 1])
    places = left.multiselect(
        tr("Size a coming event from similar ones"),
        range(len(names)),
        format_func=names.__getitem__,
        placeholder=tr("Choose"),
    )
    basis = middle.selectbox(
        tr_as("size an event by", "By"), BASES, format_func=lambda basis: shown(_BASES[basis])
    )
    with right:
        typed = amounts.ask(
            tr("Units of the coming event"), amounts.PLAIN, disabled=basis != "per unit"
        )
    if not places:
        return
    similar = [library.precedents[at] for at in places]
    units = typed.value
    sizes = library.size_like(places, basis, series, units)
    low, likely, high = (
        [percent(size, signed=True) for size in sizes]
        if basis == "percent"
        else Scale.of_series(series).amounts(sizes, signed=True)
    )
    widgets.finding(
        tr_counted(
            "{count} similar event: from {low} to {high}, with a median of {median}.",
            "{count} similar events: from {low} to {high}, with a median of {median}.",
            len(similar),
            low=low,
            high=high,
            median=likely,
        )
    )
    rounded = [float(f"{size:.4g}") for size in sizes]
    money = amounts.Quantity.of_series(series)
    texts = (f"{exact(size)}%" if basis == "percent" else money.text(size) for size in rounded)
    form = dict(zip(("low", "amount", "high"), texts, strict=True))
    form |= {
        "kind": similar[0].event.kind,
        "units": exact(units),
        "unit_name": similar[0].event.unit_name,
    }
    st.button(
        tr("Put this in the form above"),
        on_click=tag_form.fill,
        kwargs=form | {"period": series.end + 1},
    )


def exchange(session: Session) -> None:
    events = session.document.events
    record_entry.enter(session, _EVENTS)
    if events:
        widgets.download_table(
            tr("Export all tags"),
            lambda: with_units(views.events_table(events), session.document),
            tr_as("file name", "{project} events", project=session.project.name),
        )
