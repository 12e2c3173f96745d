"""Making scenarios, and setting them beside the baseline."""

from typing import Literal

import streamlit as st

from forecasting.analysis.scenarios import ready_reckoner, stored, title_of, under_each_scenario
from forecasting.core.events import KINDS
from forecasting.core.phrases import say, template, tr, tr_as
from forecasting.core.series import Series
from forecasting.core.words import joined, shown
from forecasting.model.framework import View
from forecasting.model.results import Results
from forecasting.project.indicators import first_path_year
from forecasting.project.plans import BASELINE, Scenario
from forecasting.views import comparison_views, scenario_views
from forecasting.views.framework_views import TITLES, VIEWS
from forecasting.views.tree_views import forecastable
from forecasting.views.words import labelled
from pages.ui import amounts, widgets
from pages.ui.amounts import Quantity
from pages.ui.session import Session

_WIDTHS = (4, 3, 3, 3)
_SHAPES: tuple[Literal["step", "one-off", "fading", "slope"], ...] = (
    "step",
    "one-off",
    "fading",
    "slope",
)
_MEANINGS = {
    "step": template("That much per {period} is added from then on."),
    "one-off": template("That much per {period} is added only in the period chosen."),
    "fading": template(
        "That much per {period} is added at first, and it fades by 30% per {period}."
    ),
    "slope": template("What is added grows by that much per {period}."),
}


def _vary_assumption(session: Session, scenario: str) -> None:
    first, second, _, _ = st.columns(_WIDTHS)
    name = first.selectbox(tr("Assumption"), [item.name for item in session.document.assumptions])
    with second:
        typed = amounts.ask(tr("Value"), Quantity("plain", per_cent_too=True))
    if st.button(tr("Add the change")):
        project = session.project.vary_assumption(scenario, name, typed.required())
        session.save(
            project, tr("Changed {assumption} in “{scenario}”", assumption=name, scenario=scenario)
        )


def _set_path(session: Session, scenario: str) -> None:
    first, second, third, _ = st.columns(_WIDTHS)
    series = session.document.series(
        first.selectbox(tr("Line"), forecastable(session.document), format_func=shown)
    )
    calendar = series.calendar
    year = first_path_year(session.document, series.name)
    year = second.selectbox(
        tr("From fiscal year"), range(year, year + 21), format_func=calendar.yearly.label
    )
    quantity = Quantity.of_series(series, series.typical * calendar.per_year, amounts.GROWTH)
    with third:
        typed = amounts.ask_several(
            tr("Figures"),
            quantity,
            placeholder=tr(
                "{unit}, or growth such as 2%; 3%", unit=quantity.scale.unit or tr("Amounts")
            ),
            help=tr(
                "One for each year from then on, such as 510; 525; 540, or growth such as -2%; 3%."
            ),
        )
    if st.button(tr("Add the change")):
        project = session.project
        for each, entry in enumerate(typed, year):
            path = {each: entry.required()}
            project = project.set_path(scenario, series.name, path, growth=entry.is_share)
        session.save(
            project,
            tr("Set a path for {series} in “{scenario}”", series=series.name, scenario=scenario),
        )


def _starts(series: Series) -> dict[str, str]:
    """Whole fiscal years, then months or quarters: each label by its code."""
    calendar = series.calendar
    first = calendar.fiscal_year(series.end) + 1
    starts = {str(year): calendar.yearly.label(year) for year in range(first, first + 10)}
    periods = range(series.end + 1, series.end + 1 + 21 * calendar.per_year)
    return starts | {calendar.code(period): calendar.label(period) for period in periods}


def _amount_label(series: Series, period: str) -> str:
    quantity = Quantity.of_series(series)
    if series.nature != "flow":
        return quantity.label(tr("Amount"))
    if unit := quantity.scale.unit:
        return tr("Amount, {unit} per {period}", unit=unit, period=period)
    return tr("Amount per {period}", period=period)


def _amount_meaning(series: Series, shape: str, period: str) -> str:
    if unit := Quantity.of_series(series).scale.unit:
        unit = tr("The amount is in {unit}.", unit=unit)
    else:
        unit = tr("The amount is in the unit of your figures.")
    return joined([unit, tr(_MEANINGS[shape], period=period)]) if series.nature == "flow" else unit


def _add_measure(session: Session, scenario: str) -> None:
    first, second, third, fourth = st.columns(_WIDTHS)
    names = [name for name in forecastable(session.document) if session.document.can_refer_to(name)]
    series = session.document.series(first.selectbox(tr("Line"), names, format_func=shown))
    calendar = series.calendar
    starts = _starts(series)
    start = second.selectbox(
        tr_as("starting in a period", "From"),
        starts,
        format_func=starts.__getitem__,
        help=tr("A fiscal year, or a part of one."),
    )
    shape = third.selectbox(
        tr_as("of a measure over time", "Shape"),
        _SHAPES,
        format_func=lambda kind: shown(KINDS[kind][0]),
    )
    per: Literal["year", "period"] = "year"
    nouns: dict[Literal["year", "period"], str] = {
        "year": calendar.yearly.noun,
        "period": calendar.noun,
    }
    if calendar.per_year > 1 and series.nature == "flow":
        per = fourth.selectbox(
            tr("Amount is per"), nouns, format_func=lambda per: shown(nouns[per])
        )
    first, second, _ = st.columns((4, 6, 3))
    usual = series.typical * (calendar.per_year if per == "year" else 1)
    with first:
        typed = amounts.ask(
            _amount_label(series, nouns[per]),
            Quantity.of_series(series, usual, amounts.OF_LINE),
            placeholder=tr("An amount, or a share such as -5%"),
            key="measure-amount",
        )
    label = second.text_input(tr("Label"), max_chars=200)
    widgets.note(_amount_meaning(series, shape, nouns[per]))
    if st.button(tr("Add the change")):
        size, percent = typed.required(), typed.has_per_cent_sign
        project = session.project.add_measure(
            scenario, series.name, start, size, kind=shape, per=per, percent=percent, label=label
        )
        name = label or f"{KINDS[shape][0]}, {starts[start]}"
        session.save(project, tr("Added “{name}” to “{scenario}”", name=name, scenario=scenario))


def _add_change(session: Session, scenario: str) -> None:
    forms = {say("A measure"): _add_measure, say("A path for a driver or line"): _set_path}
    if session.document.assumptions:
        forms[say("Another value for an assumption")] = _vary_assumption
    forms[st.radio(tr("Add a change"), forms, format_func=shown, horizontal=True)](
        session, scenario
    )


def _edit(session: Session, scenario: Scenario) -> None:
    with st.container(border=True), widgets.problems():
        st.subheader(widgets.plain(scenario.name), anchor=False)
        for number, (text, _) in enumerate(scenario_views.changes(session.document, scenario), 1):
            left, right = st.columns([5, 1], vertical_alignment="center")
            left.text(shown(text))
            if right.button(tr("Remove"), key=f"change-{number}"):
                project = session.project.remove_change(scenario.name, number)
                session.save(
                    project, tr("Removed a change from “{scenario}”", scenario=scenario.name)
                )
        _add_change(session, scenario.name)
    if st.button(tr("Delete this scenario")):
        session.save(
            session.project.remove_scenario(scenario.name),
            tr("Deleted “{name}”", name=scenario.name),
        )


def _compare(results: Results, view: View, year: int) -> None:
    with widgets.progress(tr("Forecasting every line")):
        every = under_each_scenario(results)
    base = every[BASELINE]
    if not (keys := comparison_views.shared_keys(every)):
        return
    for name, each in list(every.items())[1:]:
        if name != title_of(results):  # the top of the page speaks of that one
            said = joined(comparison_views.effect_sentences(base, each))
            widgets.finding(labelled(name, said))
    table = comparison_views.side_by_side(every, view)
    widgets.year_table(table)
    with st.container(horizontal=True):
        widgets.take_away(
            table, tr_as("file name", "{project} scenarios", project=results.document.name)
        )
    left, right = st.columns(2)
    with left:
        key = st.selectbox(tr("Chart"), keys, len(keys) - 1, lambda key: shown(TITLES[key]))
        widgets.chart(comparison_views.paths_chart(every, view, key), 340)
    with right:
        other = title_of(results) if results.scenario else list(every)[1]
        years = base.targets
        year = st.selectbox(
            widgets.plain(
                tr_as(
                    "a year is chosen below",
                    "The lines that differ under “{scenario}”, in",
                    scenario=other,
                )
            ),
            years,
            years.index(year),
            base.calendar.label,
        )
        if chart := comparison_views.lines_chart(base, every[other], year):
            widgets.chart(chart, 340)
        else:
            widgets.note(tr("No line differs from the baseline in that year."))


def _reckoner(results: Results, view: View) -> None:
    with st.spinner(tr("Trying each shock…")):
        effects = ready_reckoner(results, view)
    if effects:
        st.subheader(tr("Ready reckoner"), anchor=False)
        widgets.year_table(comparison_views.reckoner_table(results, effects, view))
        if view == "gdp":
            widgets.note(
                tr("These are changes in the shares of GDP, so they include GDP's own change.")
            )


def manage(session: Session, results: Results, year: int) -> None:
    chosen = stored(results).scenario
    views = [view for view in results.views if view in ("money", "gdp")]
    left, right = st.columns([3, 1], vertical_alignment="bottom")
    view = right.selectbox(
        tr("Show in"), views, format_func=lambda view: shown(VIEWS[view]), key="scenarios-view"
    )
    with (
        left,
        st.form("new-scenario", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
        widgets.problems(),
    ):
        name = st.text_input(
            tr("Name of a new scenario"), max_chars=100, placeholder=tr("Tax reform"), width=320
        ).strip()
        if st.form_submit_button(tr("Create")) and name:
            session.save(
                session.project.add_scenario(name),
                tr("Created “{name}”", name=name),
                lambda: st.session_state.update({"next-scenario": name}),
            )
    if chosen:
        _edit(session, chosen)
    if session.document.scenarios or stored(results) is not results:
        with widgets.problems():
            _compare(results, view, year)
    else:
        widgets.note(
            tr("A scenario is a named set of changes over the baseline, which it never alters.")
        )
    _reckoner(results, view)
