"""The form that describes an event. The chart and the event library fill it in too."""

from typing import Any

import streamlit as st

from forecasting.core.events import DECAY, HANDOVERS, KINDS, OPEN_ENDED, UNSIZED, Event
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.series import Series
from forecasting.core.words import exact, shown
from pages.ui import amounts, widgets
from pages.ui.amounts import Quantity

_TITLES = {
    "amount": say("Amount"),
    "low": say("Low"),
    "high": say("High"),
    "decay": say("Share left each period"),
    "units": say("Size in other terms"),
}
_AMOUNTS = tuple(_TITLES)
_BLANK: dict[str, Any] = {
    **dict.fromkeys(("period", "end", "known", "editing", "sized_as", "other")),
    **dict.fromkeys((*_AMOUNTS, "label", "note", "source", "unit_name"), ""),
    **{"kind": "one-off", "policy": False, "others": [], "scope": "line"},
}
_YEARS_AHEAD = 20
_SIZED_AS = {"proportion": say("Proportion"), "amount": say("Amount")}
_SCOPES = {
    "line": say("This line"),
    "group": say("Its group"),
    "all": say("All lines"),
    "chosen": say("Choose"),
}


def fill(**fields: Any) -> None:
    """Have the form show these values on the next run; the rest are cleared."""
    st.session_state["tag-next"] = _BLANK | fields


def edit(event: Event, series: Series, others: list[str]) -> None:
    """`others` are the lines that have the same event."""
    quantity = Quantity.of_series(series)
    fields = {
        name: getattr(event, name)
        for name in ("kind", "label", "note", "source", "unit_name", "policy", "sized_as", "other")
    }
    fields |= {
        name: f"{exact(v)}%" if event.percent else quantity.text(v)
        for name in _AMOUNTS[:3]
        if (v := getattr(event, name)) is not None
    }
    fields |= {"decay": exact(event.decay), "units": exact(event.units), "editing": event}
    fields |= {"scope": "chosen" if others else "line", "others": others}
    fields["known"] = series.calendar.locate(event.known) if event.known else None
    fill(**fields, **dict(zip(("period", "end"), event.span(series.calendar), strict=True)))


def pick_from_chart(key: str, series: Series) -> None:
    """A click names one period and a drag a span, whichever trace was hit."""
    selection = st.session_state[key]["selection"]
    periods = sorted({round(point["x"]) for point in selection["points"]})
    if periods and periods[0] >= series.start:
        st.session_state["tag-period"] = periods[0]
        st.session_state["tag-end"] = periods[-1] if len(periods) > 1 else None


def restore(series: Series) -> None:
    """Apply what `fill` asked for; another series starts with an empty form."""
    state = st.session_state
    if "tag-next" not in state and (
        state.get("tag-series") != series.name or "tag-kind" not in state
    ):
        fill()
    state["tag-series"] = series.name
    state.update({f"tag-{name}": value for name, value in state.pop("tag-next", {}).items()})


def _period_box(
    label: str, name: str, series: Series, placeholder: str, about: str | None = None
) -> None:
    future = range(series.end + 1, series.end + _YEARS_AHEAD * series.calendar.per_year + 1)
    chosen = st.session_state.get(f"tag-{name}")
    options = dict.fromkeys([*reversed(series.periods), *future, *filter(None, [chosen])])
    st.selectbox(
        label, options, None, series.calendar.label, f"tag-{name}", about, placeholder=placeholder
    )


def _unit_note(series: Series) -> str:
    period = series.calendar.noun
    if unit := Quantity.of_series(series).scale.unit:
        return tr("In {unit} per {period}.", unit=unit, period=period)
    return tr("In the line’s unit per {period}.", period=period)


def _takes(name: str, series: Series) -> Quantity:
    """Low and High are of the Amount's kind: all are money, or all are percentages."""
    if name not in _AMOUNTS[:3]:
        return amounts.PLAIN
    if _is_percent():
        return amounts.PER_CENT
    return (
        amounts.PLAIN if st.session_state["tag-kind"] == "rebasing" else Quantity.of_series(series)
    )


def _is_percent() -> bool:
    return amounts.PLAIN.entry(st.session_state.get("tag-amount", ""), "").has_per_cent_sign


def _amount_box(name: str, series: Series, **options: Any) -> None:
    amounts.ask(_TITLES[name], _takes(name, series), key=f"tag-{name}", **options)


def fields(series: Series, others: list[str]) -> None:
    kind = st.selectbox(
        tr("What happened"), KINDS, format_func=lambda k: shown(KINDS[k][0]), key="tag-kind"
    )
    widgets.note(KINDS[kind][1])
    left, right = st.columns(2)
    with left:
        _period_box(
            tr_as("a period is chosen", "Due in") if kind == "delay" else tr("When"),
            "period",
            series,
            tr("Choose"),
        )
        st.text_input(tr("Label"), key="tag-label", max_chars=200)
    with right:
        if kind in HANDOVERS:
            st.selectbox(
                tr("Other line"), others, None, shown, key="tag-other", placeholder=tr("Choose")
            )
        elif kind not in OPEN_ENDED:
            _period_box(
                tr_as("a period is chosen", "Arrives in") if kind == "delay" else tr("Until"),
                "end",
                series,
                tr("Optional"),
            )
        about = tr(
            "Per {period}, or a share such as 5%. Leave a past event's blank to have it estimated.",
            period=series.calendar.noun,
        )
        if kind == "rebasing":
            about = tr("The old units in a new one, such as 1000, or the change, such as 25%.")
        _amount_box(
            "amount",
            series,
            help=about,
            placeholder=tr_as("an amount left blank", "Estimate it"),
            disabled=kind in UNSIZED,
        )
        if kind not in (*UNSIZED, "rebasing"):
            widgets.note(_unit_note(series))
    st.checkbox(tr("This is a policy measure"), key="tag-policy")
    scope = st.radio(
        tr_as("verb: which lines to tag", "Tag"),
        _SCOPES,
        format_func=lambda scope: shown(_SCOPES[scope]),
        key="tag-scope",
        horizontal=True,
    )
    if scope == "chosen":
        st.multiselect(
            tr("Also tag these series"),
            others,
            format_func=shown,
            key="tag-others",
            placeholder=tr("Choose"),
        )
    # A closed popover would miss the clearing of the form, and hand its old values to the next tag.
    with st.expander(tr("Range and notes")):
        left, right = st.columns(2)
        with left:
            _amount_box("low", series, help=tr("With High, the likely range of a future amount."))
        with right:
            _amount_box("high", series)
        left.text_input(tr("Note"), key="tag-note")
        right.text_input(tr("Source"), key="tag-source")
        with left:
            _amount_box("units", series, placeholder="1200")
        right.text_input(
            tr_as("a unit, such as jobs lost", "Counted in"),
            key="tag-unit_name",
            placeholder=tr("jobs lost"),
        )
        with left:
            _amount_box("decay", series, placeholder=exact(DECAY), disabled=kind != "fading")
        st.selectbox(
            tr("Estimate a step as"),
            _SIZED_AS,
            None,
            lambda size: shown(_SIZED_AS[size]),
            "tag-sized_as",
            placeholder=tr("Let the figures decide"),
            disabled=kind != "step",
        )
        with right:
            _period_box(
                tr_as("a period is chosen", "Announced in"),
                "known",
                series,
                tr("Optional"),
                tr("A past forecast may use it from then on."),
            )


def draft(series: Series) -> Event | None:
    """The event in the form, once it has a date."""
    given: dict[str, Any] = {
        name: st.session_state.get(f"tag-{name}")
        for name in _BLANK
        if name not in ("editing", "others", "scope")
    }
    if given["kind"] in OPEN_ENDED:
        given["end"] = None
    if given["kind"] not in HANDOVERS:
        given["other"] = None
    if given["period"] is None or (given["kind"] in HANDOVERS and not given["other"]):
        return None
    given["percent"] = _is_percent()
    for name in _AMOUNTS:
        given[name] = _takes(name, series).entry(given[name], _TITLES[name]).value
    for name in ("period", "end", "known"):
        given[name] = given[name] and series.calendar.code(given[name])
    if given["kind"] in UNSIZED:
        given |= {"amount": None, "low": None, "high": None, "percent": False}
    return Event.of(
        series=series.name, **{name: value for name, value in given.items() if value is not None}
    )
