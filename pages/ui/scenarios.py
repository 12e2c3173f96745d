"""Making scenarios, and setting them beside the baseline."""

from typing import Literal

import streamlit as st

from forecasting.api.workings.lines import subject_names
from forecasting.api.workings.outlook import FiscalOutlook, View
from forecasting.api.workings.settings import (
    BASELINE,
    Scenario,
    first_path_year,
    typed_amount,
    typed_figure,
)
from forecasting.core.errors import FiscastError
from forecasting.core.events import KINDS
from forecasting.core.phrases import say
from forecasting.core.series import Series
from forecasting.views import comparison_views, scenario_views
from forecasting.views.framework_views import TITLES, VIEWS, field_label
from pages.ui import widgets
from pages.ui.desk import Desk

_WIDTHS = (4, 3, 3, 3)
_SHAPES: tuple[Literal["step", "one-off", "fading", "slope"], ...] = (
    "step",
    "one-off",
    "fading",
    "slope",
)
_MEANINGS = {
    "step": "The amount is in {unit} a {period}, and is added in every full {period} from then on.",
    "one-off": "The amount is in {unit} a {period}, and is added only in the period chosen.",
    "fading": "The amount is in {unit} in the first {period}, and each {period} after has 30% less.",
    "slope": "The amount is in {unit}: each {period} adds that much more than the one before.",
}


def choose(desk: Desk) -> str | None:
    """A scenario's name, or None for the baseline."""
    names = [BASELINE, *(scenario.name for scenario in desk.document.scenarios)]
    if st.session_state.get("scenario") not in names:
        st.session_state["scenario"] = BASELINE
    name = st.selectbox("Scenario", names, key="scenario", persist_state="session")
    return None if name == BASELINE else name


def _required(text: str, near: float = 0) -> float:
    value = typed_amount(text, "Amount", near)
    if value is None:
        raise FiscastError("Give an amount.")
    return value


def _vary_assumption(desk: Desk, scenario: str) -> None:
    first, second, _, _ = st.columns(_WIDTHS)
    name = first.selectbox("Assumption", [item.name for item in desk.document.assumptions])
    typed = second.text_input("Value")
    if st.button("Add the change"):
        project = desk.project.vary_assumption(scenario, name, _required(typed))
        desk.save(project, f"Changed {name} in “{scenario}”")


def _set_path(desk: Desk, scenario: str) -> None:
    first, second, third, _ = st.columns(_WIDTHS)
    series = desk.document.series(first.selectbox("Line", subject_names(desk.project)))
    calendar = series.calendar
    year = first_path_year(desk.document, series.name)
    year = second.selectbox(
        "From fiscal year", range(year, year + 21), format_func=calendar.yearly.label
    )
    typed = third.text_input(
        "Figures",
        placeholder=f"{series.unit or 'Amounts'}, or growth such as 2%; 3%",
        help="One for each year from then on, such as 510; 525; 540, or growth such as -2%; 3%.",
    )
    if st.button("Add the change"):
        project = desk.project
        for each, text in enumerate(typed.split(";"), year):
            value, growth = typed_figure(text, "Amount", series, series.typical * calendar.per_year)
            if value is None:
                raise FiscastError("Give an amount.")
            project = project.set_path(scenario, series.name, {each: value}, growth=growth)
        desk.save(project, f"Set a path for {series.name} in “{scenario}”")


def _starts(series: Series) -> dict[str, str]:
    """Whole fiscal years, then months or quarters: each label by its code."""
    calendar = series.calendar
    first = calendar.fiscal_year(series.end) + 1
    starts = {str(year): calendar.yearly.label(year) for year in range(first, first + 10)}
    periods = range(series.end + 1, series.end + 1 + 21 * calendar.per_year)
    return starts | {calendar.code(period): calendar.label(period) for period in periods}


def _add_measure(desk: Desk, scenario: str) -> None:
    first, second, third, fourth = st.columns(_WIDTHS)
    names = [name for name in subject_names(desk.project) if desk.document.can_refer_to(name)]
    series = desk.document.series(first.selectbox("Line", names))
    calendar = series.calendar
    starts = _starts(series)
    start = second.selectbox(
        "From", starts, format_func=starts.__getitem__, help="A fiscal year, or a part of one."
    )
    shape = third.selectbox("Shape", _SHAPES, format_func=lambda kind: KINDS[kind][0])
    per: Literal["year", "period"] = "year"
    if calendar.per_year > 1 and series.nature == "flow":
        nouns: dict[Literal["year", "period"], str] = {"year": "year", "period": calendar.noun}
        per = fourth.selectbox("Amount is per", nouns, format_func=nouns.__getitem__)
    first, second, _ = st.columns((4, 6, 3))
    noun = "year" if per == "year" else calendar.noun
    title = "Amount, {unit} a {period}" if series.unit else "Amount a {period}"
    typed = first.text_input(
        widgets.plain(say(title, unit=series.unit, period=noun))
        if series.nature == "flow"
        else widgets.plain(field_label("Amount", series.unit)),
        placeholder="80000, or a share such as -5%",
        key="measure-amount",
    )
    label = second.text_input("Label", max_chars=200)
    unit = series.unit or "the unit of your figures"
    template = _MEANINGS[shape] if series.nature == "flow" else "The amount is in {unit}."
    widgets.note(str(say(template, unit=unit, period=noun)))
    if st.button("Add the change"):
        percent = "%" in typed
        usual = series.typical * (calendar.per_year if per == "year" else 1)
        size = _required(typed, 0 if percent else usual)
        project = desk.project.add_measure(
            scenario, series.name, start, size, kind=shape, per=per, percent=percent, label=label
        )
        name = label or f"{KINDS[shape][0]}, {starts[start]}"
        desk.save(project, f"Added “{name}” to “{scenario}”")


def _add_change(desk: Desk, scenario: str) -> None:
    forms = {"A measure": _add_measure, "A path for a driver or line": _set_path}
    if desk.document.assumptions:
        forms["Another value for an assumption"] = _vary_assumption
    forms[st.radio("Add a change", forms, horizontal=True)](desk, scenario)


def _edit(desk: Desk, scenario: Scenario) -> None:
    with st.container(border=True), widgets.problems():
        st.subheader(widgets.plain(scenario.name), anchor=False)
        for number, (text, _) in enumerate(scenario_views.changes(desk.document, scenario), 1):
            left, right = st.columns([5, 1], vertical_alignment="center")
            left.text(text)
            if right.button("Remove", key=f"change-{number}"):
                project = desk.project.remove_change(scenario.name, number)
                desk.save(project, f"Removed a change from “{scenario.name}”")
        _add_change(desk, scenario.name)
    if st.button("Delete this scenario"):
        desk.save(desk.project.remove_scenario(scenario.name), f"Deleted “{scenario.name}”")


def _compare(outlook: FiscalOutlook, view: View) -> None:
    with widgets.progress("Forecasting every line") as progress:
        every = outlook.under_each_scenario(progress)
    base = every[BASELINE]
    if not (keys := comparison_views.shared_keys(every)):
        return
    for name, each in list(every.items())[1:]:
        if name != outlook.title:  # the top of the page speaks of that one
            said = " ".join(map(str, comparison_views.effect_sentences(base, each)))
            widgets.finding(f"{name}: {said}")
    table = comparison_views.side_by_side(every, view)
    widgets.year_table(table)
    with st.container(horizontal=True):
        widgets.take_away(table, f"{outlook.project.name} scenarios")
    left, right = st.columns(2)
    with left:
        key = st.selectbox("Chart", keys, len(keys) - 1, TITLES.__getitem__)
        widgets.chart(comparison_views.paths_chart(every, view, key), 340)
    with right:
        other = outlook.title if outlook.scenario else list(every)[1]
        years = base.budget.targets
        year = st.selectbox(
            widgets.plain(say("The lines that differ under “{name}”, in", name=other)),
            years,
            years.index(outlook.whole_years[0]),
            base.calendar.label,
        )
        if chart := comparison_views.lines_chart(base, every[other], year):
            widgets.chart(chart, 340)
        else:
            widgets.note("No line differs from the baseline in that year.")


def _reckoner(outlook: FiscalOutlook, view: View) -> None:
    with st.spinner("Trying each shock…"):
        effects = outlook.ready_reckoner(view)
    if effects:
        st.subheader("Ready reckoner", anchor=False)
        years = outlook.whole_years
        widgets.year_table(comparison_views.reckoner_table(outlook.framework, effects, years, view))
        if view == "gdp":
            widgets.note(
                "These are changes in the shares of GDP, so they include GDP's own change."
            )


def manage(desk: Desk, outlook: FiscalOutlook) -> None:
    chosen = desk.document.scenario(outlook.name)
    views = [view for view in outlook.framework.views if view in ("money", "gdp")]
    left, right = st.columns([3, 1], vertical_alignment="bottom")
    view = right.selectbox("Show in", views, format_func=VIEWS.__getitem__, key="scenarios-view")
    with (
        left,
        st.form("new-scenario", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
        widgets.problems(),
    ):
        name = st.text_input(
            "Name of a new scenario", max_chars=100, placeholder="Tax reform", width=320
        ).strip()
        if st.form_submit_button("Create") and name:
            desk.save(
                desk.project.add_scenario(name),
                f"Created “{name}”",
                lambda: st.session_state.update({"next-scenario": name}),
            )
    if chosen:
        _edit(desk, chosen)
    if desk.document.scenarios or outlook.is_unsaved:
        with widgets.problems():
            _compare(outlook, view)
    else:
        widgets.note(
            "A scenario is a named set of changes over the baseline, which it never alters."
        )
    _reckoner(outlook, view)
