"""What a change in the tax law would raise, and from whom."""

from functools import cache

import streamlit as st

from forecasting.budget.reforms import reform_measures, with_measures
from forecasting.core.periods import Calendar
from forecasting.core.words import amount, counted
from forecasting.microsim.made_up import made_up_records, made_up_setup
from forecasting.microsim.population import Population, Records
from forecasting.microsim.setup import Microsim
from forecasting.microsim.simulation import FEWEST, Year, revenues
from forecasting.reading.meaning.microdata import read_records
from forecasting.views import model_views as views
from pages.ui import microsim_forms, shell, widgets
from pages.ui.desk import Desk

_PRIVACY = (
    "Records stay in memory for this visit only. Just the law and the yearly totals are saved."
)


@cache
def _made_up() -> Records:
    return Records(made_up_records())


def _save(desk: Desk, setup: Microsim, records: Records | None, summary: str) -> None:
    results = revenues(Population(records, setup))[0] if records and setup.incomes else ()
    desk.save(desk.project.but(microsim=setup.but(results=results)), summary)


def _upload(desk: Desk, setup: Microsim) -> None:
    widgets.note(_PRIVACY)
    if upload := widgets.uploader(
        "Tax records, one row per taxpayer",
        desk.key("records", id(st.session_state.get("records"))),
    ):
        st.session_state["records"] = records = Records(read_records(upload))
        used = {
            setup.weight,
            setup.stratum,
            setup.filer,
            setup.status,
            setup.earlier_status,
            *(i.column for i in setup.incomes),
        } - {None}
        if setup.made_up or not used <= set(records.table.columns):
            laws = {} if setup.made_up else {"baseline": setup.baseline, "reform": setup.reform}
            setup = Microsim.of(year=setup.year, **laws)
        _save(desk, setup, records, "Read the tax records")
    if not setup.made_up and st.button("Go back to the made-up population"):
        st.session_state.pop("records", None)
        desk.save(desk.project.but(microsim=None), "Went back to the made-up population")


def _results(population: Population, calendar: Calendar) -> Microsim:
    setup = population.setup
    results, factor = revenues(population)
    head, (left, right, _) = st.container(), st.columns(3)
    ahead = left.selectbox(
        "Fiscal year",
        range(len(results)),
        min(1, len(results) - 1),
        lambda n: calendar.label(setup.year + n),
    )
    group = right.selectbox(
        "Winners and losers by", population.records.table.columns, None, placeholder="Income decile"
    )
    with head:
        widgets.answer(views.reform_sentence(results[ahead], calendar))
        count = counted(len(population.records.table), "record")
        source = (
            f"This population of {count} is made up, and so is its law."
            if setup.made_up
            else f"From {count}."
        )
        widgets.note(
            source
            + f" Revenue is scaled by {factor:.3f} to match collections of {amount(setup.collections or 0)}."
            * (factor != 1)
        )
    with widgets.problems():
        table = Year(population, ahead).distribution(group)
        widgets.charts(views.distribution_charts(table), 300)
        with st.expander("The figures by group"):
            widgets.table(table)
            widgets.note(f"Groups of under {FEWEST} records are not shown.")
    return setup.but(results=results)


def _send(desk: Desk, setup: Microsim, calendar: Calendar) -> None:
    widgets.table(views.revenue_table(setup.results, calendar))
    lines = [line.name for line in desk.project.lines if line.side == "revenue"]
    if not lines or not setup.results:
        widgets.note("Once the project has a revenue line, the yield can be sent to a scenario.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        line = st.selectbox("The tax's line in the budget", lines, width=300)
        name = st.text_input("Scenario", "Tax reform", max_chars=100, width=220)
        if st.button("Send the yield to the scenario", type="primary"):
            project = with_measures(
                desk.project.but(microsim=setup),
                name,
                reform_measures(desk.project, line, setup.results),
            )
            desk.save(project, f"Sent the reform's yield to “{name}”")
    widgets.note(
        "The records' amounts are taken as whole currency units, and converted to the line's unit."
    )


def show(desk: Desk) -> None:
    st.title("Microsimulation", anchor=False)
    last = next((line.series for line in desk.project.lines), None)
    calendar = last.calendar.yearly if last else Calendar(1)
    year = min(max(last.calendar.fiscal_year(last.end + 1) - 1, 1900), 2200) if last else 2024
    setup = desk.project.microsim or made_up_setup(year)
    records = _made_up() if setup.made_up else st.session_state.get("records")
    if records is None:
        widgets.answer(
            views.reform_sentence(setup.results[-1], calendar)
            if setup.results
            else "Upload the tax records again to carry on."
        )
        with widgets.problems():
            _upload(desk, setup)
        _send(desk, setup, calendar)
        return
    population, columns = Population(records, setup), list(records.table.columns)
    with widgets.problems(), widgets.progress("Taxing every record"):
        if setup.incomes:
            setup = _results(population, calendar)
        else:
            widgets.answer(
                "Under Records, say which columns hold income and weights. Then describe the current law."
            )
    section = widgets.sections(
        "microsim", ["Revenue", "The reform", "The current law", "Ageing and behaviour", "Records"]
    )
    changed = setup
    if section == "Revenue":
        _send(desk, setup, calendar)
    elif section == "Records":
        with widgets.problems():
            _upload(desk, setup)
        changed = microsim_forms.mapping(desk, setup, columns)
    elif section == "Ageing and behaviour":
        changed = microsim_forms.ageing(desk, population)
    else:
        changed = microsim_forms.law(
            desk, setup, "reform" if section == "The reform" else "baseline", columns
        )
    if changed.but(results=()) != setup.but(results=()):
        _save(desk, changed, records, "Changed the microsimulation")


shell.serve(show)
