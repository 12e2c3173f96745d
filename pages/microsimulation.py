"""What a change in the tax law would raise, and from whom, in five steps."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from forecasting.analysis.tax_reform import Simulation
from forecasting.api.base import changed
from forecasting.api.dashboard.settings import stated
from forecasting.api.project import Project
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr, tr_counted
from forecasting.core.units import unit_of
from forecasting.core.words import exact, joined, listed, number, shown
from forecasting.microsim.population import Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import FEWEST, Year
from forecasting.microsim.tax_law import Law
from forecasting.microsim.templates import TEMPLATES, rate_table
from forecasting.reading.meaning.microdata import read_records
from forecasting.views import microsim_views as views
from pages.ui import microsim_forms, shell, widgets
from pages.ui.session import Session

_PRIVACY = say(
    "Records are kept for this visit only. Just the law and the yearly totals are saved."
)
_PREVIEW = 4  # records: enough to tell what a column holds

_TEMPLATE_NOTES = {
    "income": say("An allowance, then rates that rise with income."),
    "company": say("One rate on profit, with losses carried forward."),
    "vat": say("A standard rate on each item that households buy."),
}
_STEPS = {
    "records": say("1. Records"),
    "baseline": say("2. Current law"),
    "reform": say("3. Reform"),
    "burden": say("4. Who pays"),
    "revenue": say("5. Yield and scenario"),
    "ageing": say("Later years and behaviour"),
}


def _open(step: str) -> None:
    st.query_params["section"] = step


def _next(label: str, step: str) -> None:
    st.button(label, type="primary", icon=":material/arrow_forward:", on_click=_open, args=(step,))


def _upload(label: str) -> None:
    state = st.session_state
    with widgets.problems():
        if upload := widgets.uploader(label, f"records-{state.get('uploads', 0)}"):
            with widgets.progress(tr("Reading the records")):
                records = Records(read_records(upload))
                state.update(records=records, uploads=state.get("uploads", 0) + 1)
            st.rerun()
    widgets.note(_PRIVACY)


def _show_example(is_on: bool) -> None:
    st.session_state["tax-example"] = is_on
    _open("burden" if is_on else "records")


def _without_records(session: Session, simulation: Simulation) -> None:
    setup = simulation.setup
    if setup.results:
        ahead = min(1, len(setup.results) - 1)
        widgets.answer(views.reform_sentence(setup, ahead, simulation.calendar))
        widgets.note(
            tr("As last worked out. Upload the records again to change the law or the reform.")
        )
        widgets.warnings(simulation.warnings)
    else:
        widgets.answer(
            tr("Upload tax records or a household survey to cost a change in the tax law.")
        )
    _upload(tr("A row of headings, then one row per taxpayer or household"))
    if setup.results:
        _send(session, simulation, setup)
    elif simulation.has_room_for_example:
        st.button(tr("See a made-up example"), on_click=_show_example, args=(True,))


def _preview(simulation: Simulation) -> None:
    table = simulation.table
    with st.container(gap="xxsmall"):
        widgets.note(views.preview_note(len(table), _PREVIEW))
        cells = table.head(_PREVIEW).map(lambda v: exact(v) if isinstance(v, float) else v)
        st.dataframe(cells.astype("string"), hide_index=True, placeholder="")


def _confirm(session: Session, simulation: Simulation) -> None:
    widgets.answer(
        tr("Check what the columns hold. The choices below are guesses from the headings.")
    )
    _preview(simulation)
    key = f"guessed-{st.session_state.get('uploads')}"
    setup = microsim_forms.mapping(session, simulation.guessed(), simulation.columns, key)
    with st.container(horizontal=True):
        if st.button(tr("Confirm the columns"), type="primary"):
            kept = changed(session.project, simulation.kept(setup))
            session.save(kept, tr("Described the tax records"), lambda: _open("baseline"))
        st.button(tr("Use another file"), on_click=st.session_state.pop, args=("records",))


def _headline(simulation: Simulation) -> tuple[Microsim, int]:
    """The setup with its results, and how many years ahead the year in view is."""
    if not simulation.setup.has_law:
        widgets.answer(
            tr("Describe the current law. Start from the template that is nearest to it.")
        )
        return simulation.setup.but(results=()), 0
    with widgets.progress(tr("Taxing every record")):
        setup, factor = simulation.taxed()
    calendar = simulation.calendar
    left, right = st.columns([5, 1])
    years = range(len(setup.results))
    ahead = right.selectbox(
        tr("Fiscal year"), years, min(1, years[-1]), lambda n: calendar.label(setup.year + n)
    )
    with left:
        widgets.answer(views.reform_sentence(setup, ahead, calendar))
        widgets.note(views.source_note(setup, ahead, len(simulation.table), factor))
    widgets.warnings(simulation.warnings)
    return setup, ahead


def _records(session: Session, simulation: Simulation) -> Microsim:
    _preview(simulation)
    edited = microsim_forms.mapping(session, simulation.setup, simulation.columns, "columns")
    if not simulation.setup.made_up:
        with st.expander(tr("Use another file")):
            _upload(tr("Other records, under the same law"))
    return edited


def _templates(session: Session, simulation: Simulation) -> None:
    for place, (kind, title) in zip(st.columns(len(TEMPLATES)), TEMPLATES.items(), strict=True):
        with place.container(border=True, height="stretch"), widgets.problems():
            chosen = st.button(shown(title), width="stretch")
            widgets.note(_TEMPLATE_NOTES[kind])
            if chosen:
                started = changed(session.project, simulation.kept(simulation.from_template(kind)))
                session.save(
                    started, tr("Started the law from the template “{template}”", template=title)
                )
    widgets.note(tr("A template's rates and amounts are made up. Replace them with your law's."))


def _rates(simulation: Simulation, with_reform: bool) -> None:
    setup = simulation.setup
    if setup.baseline.items or setup.reform.items:
        widgets.chart(views.item_chart(setup, with_reform), 300)
    if setup.incomes and (setup.baseline.brackets or not setup.baseline.items):
        with suppress(FiscastError):  # it is shown in place of the headline
            widgets.chart(views.rate_chart(rate_table(simulation.population), with_reform), 300)
            widgets.note(
                tr("For the commonest kind of taxpayer, without dependants or deductions.")
            )


def _baseline(session: Session, simulation: Simulation) -> Microsim:
    setup = simulation.setup
    if setup.baseline == Law():
        _templates(session, simulation)
        with st.expander(tr("Or write the law from nothing")):
            return setup.under_law(
                microsim_forms.law(session, setup, "baseline", simulation.columns)
            )
    left, right = st.columns([3, 2])
    with left:
        law = microsim_forms.law(session, setup, "baseline", simulation.columns)
    with right:
        _next(tr("Make the reform"), "reform")
        _rates(simulation, with_reform=False)
    with st.expander(tr("Start again from a template")):
        _templates(session, simulation)
    return setup.under_law(law)


def _reform(session: Session, simulation: Simulation) -> Microsim:
    setup = simulation.setup
    changes = views.reform_changes(setup.baseline, setup.reform)
    left, right = st.columns([3, 2])
    with left:
        widgets.note(
            joined(changes) or tr("This is a copy of the current law. Change what you like.")
        )
        law = microsim_forms.law(session, setup, "reform", simulation.columns)
    with right:
        if changes:
            with st.container(horizontal=True):
                _next(tr("See who pays"), "burden")
                if st.button(tr("Drop the changes")):
                    law = setup.baseline
        _rates(simulation, with_reform=bool(changes))
    return setup.but(reform=law)


def _by_group(table: pd.DataFrame, counted: str) -> None:
    """Show a distribution table, whose first two columns are the groups and their sizes."""
    first, _, *rest = table.columns
    readable = table.set_axis(list(map(shown, [first, counted, *rest])), axis="columns")
    groups, counts = readable.columns[:2]
    readable[groups] = [shown(group) for group in readable[groups]]
    readable[counts] = [number(count, 0) for count in readable[counts]]
    widgets.table(readable, column_config={counts: st.column_config.TextColumn(alignment="right")})


def _burden(simulation: Simulation, ahead: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        group = st.selectbox(
            tr("Group by"), simulation.columns, None, placeholder=tr("Decile"), width=260
        )
        _next(tr("See the yield by year"), "revenue")
    table = Year(simulation.population, ahead).distribution(group)
    if not table.empty:
        widgets.charts(views.distribution_charts(table), 300)
        with st.expander(tr("The figures by group")):
            _by_group(table, simulation.setup.counted)
        widgets.note(
            tr_counted(
                "Groups of under {count} record are not shown.",
                "Groups of under {count} records are not shown.",
                FEWEST,
            )
        )
    else:
        widgets.note(
            tr_counted(
                "Every group has under {count} record, so none is shown. Group by a column with fewer values, or upload more records.",
                "Every group has under {count} records, so none is shown. Group by a column with fewer values, or upload more records.",
                FEWEST,
            )
        )


def _with_unit(session: Session, line: str) -> Project | None:
    """The project once the line has a unit, which is asked for if need be."""
    document = session.document
    if document.series(line).unit:
        return session.project
    unit = st.text_input(
        tr("Unit of the budget's figures"),
        max_chars=40,
        placeholder=tr("Such as USD million"),
        width=300,
    ).strip()
    if not unit:
        widgets.note(
            tr("“{line}” has no unit. Give it, so that the yield is in the same scale.", line=line)
        )
        return None
    widgets.note(
        tr(
            "A figure of 1 in the budget is then {count} in the records. Every budget line without a unit gets this one.",
            count=number(unit_of(unit).scale, 0),
        )
    )
    blank = [each.name for each in document.lines if each.side != "driver" and not each.series.unit]
    return session.project.set_unit(blank, unit)


def _replaced_lines(simulation: Simulation, line: str, scenario: str) -> list[str]:
    """The other lines whose earlier yield gives way to this one."""
    if not (others := simulation.other_lines_with_yield(line, scenario)):
        return []
    widgets.warning(
        tr(
            "This scenario already has a simulated yield on {lines}. Sending takes it off, so that it is not counted twice.",
            lines=listed(others),
        )
    )
    return [] if st.checkbox(tr("Keep it: it is from another reform")) else others


def _send(session: Session, simulation: Simulation, setup: Microsim) -> None:
    table = views.revenue_table(setup.results, simulation.calendar)
    widgets.amounts(table, views.revenue_scale(setup.results))
    if not any(result.change for result in setup.results):
        widgets.note(tr("Once the reform changes revenue, its yield can be sent to a scenario."))
        return
    if not (lines := simulation.revenue_lines):
        widgets.needs(
            tr("A scenario needs the tax's revenue line."), "data", tr("Upload your data")
        )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        only = 0 if len(lines) == 1 else None
        line = st.selectbox(
            tr("The tax's line in the budget"),
            lines,
            only,
            shown,
            placeholder=tr("Choose"),
            width=300,
        )
        typed = st.text_input(
            tr("Scenario"), simulation.scenario_name(tr("Tax reform")), max_chars=80, width=260
        )
    name = simulation.scenario_name(typed)
    project, instead_of = None, []
    if line:
        project = _with_unit(session, line)
        instead_of = _replaced_lines(simulation, line, name)
    if project is not None:
        simulation = replace(simulation, project=stated(project))
        widgets.warnings(simulation.warnings_beside(setup, str(line)))
    clicked = st.button(
        tr("Send the yield to the scenario"), type="primary", disabled=project is None
    )
    if clicked and line and project is not None:
        with widgets.problems():
            sent = changed(project, simulation.sent_to_scenario(setup, line, name, instead_of))
            session.save(sent, tr("Sent the reform's yield to “{scenario}”", scenario=name))
    widgets.note(
        tr(
            "The records' amounts are taken as whole currency units, and converted to the line's unit. If you change the reform, send it again."
        )
    )
    widgets.note(
        tr(
            "After {year}, the yield stays at that year's amount. To let it grow, simulate more years ahead.",
            year=simulation.calendar.label(setup.results[-1].year),
        )
    )
    if any(scenario.name == name for scenario in session.document.scenarios):
        widgets.link(
            "budget", tr("See “{scenario}” in the budget", scenario=name), section="scenarios"
        )


def _steps(session: Session, simulation: Simulation) -> None:
    setup, ahead = simulation.setup.but(results=()), 0
    with st.container(), widgets.problems():
        setup, ahead = _headline(simulation)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        step = widgets.sections("microsim", _STEPS)
        if setup.made_up:
            st.button(tr("Leave the example"), on_click=_show_example, args=(False,))
    editors = {
        "records": _records,
        "baseline": _baseline,
        "reform": _reform,
        "ageing": microsim_forms.ageing,
    }
    if step in editors:
        edited = editors[step](session, simulation)
        if edited != simulation.setup:
            kept = changed(session.project, simulation.kept(edited))
            session.save(kept, tr("Changed the microsimulation"))
    elif not setup.results:
        _next(tr("Describe the current law"), "baseline")
    elif step == "burden":
        _burden(simulation, ahead)
    else:
        _send(session, simulation, setup)


def show(session: Session) -> None:
    state = st.session_state
    simulation = Simulation.of(
        session.document, state.get("records"), state.get("tax-example", False)
    )
    st.title(tr("Microsimulation"), anchor=False)
    with widgets.problems():
        if simulation.records is None:
            _without_records(session, simulation)
        elif simulation.is_described:
            _steps(session, simulation)
        else:
            _confirm(session, simulation)


shell.serve(show)
