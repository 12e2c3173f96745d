"""The debt's path, what would change it, and the terms on which it is carried forward."""

import math

import pandas as pd
import streamlit as st

from forecasting.analysis.rules import rules_of
from forecasting.analysis.sustainability import Sustainability
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.words import joined, shown
from forecasting.model.results import Results
from forecasting.project.plans import DebtAssumption
from forecasting.views import debt_views as views
from forecasting.views.framework_views import scale_of
from pages.ui import amounts, widgets
from pages.ui.amounts import Quantity
from pages.ui.session import Session

_OF_FOREIGN_DEBT = ("foreign_rate", "depreciation")
_HEADINGS = {
    "domestic_rate": say("Domestic rate, %"),
    "foreign_rate": say("Foreign rate, %"),
    "depreciation": say("Depreciation, %"),
    "foreign_share": say("Foreign share, %"),
}


def _opening_debt(session: Session, results: Results) -> None:
    """For a project that has no series of the debt."""
    limits, last = session.document.limits, results.targets.start - 1
    stated, dated = limits.opening_debt, limits.opening_debt_year or last
    years = range(max(last, dated), min(results.years.start, dated) - 1, -1)
    row = st.container(horizontal=True)
    year = row.selectbox(
        tr("Debt at the end of"),
        years,
        years.index(dated),
        results.calendar.label,
        session.key("debt-year"),
        width=180,
    )
    money = Quantity.of_budget(results, gdp_of=year)
    title = money.label(tr("Debt at the end of {year}", year=results.calendar.label(year)))
    with row:
        key = session.key("debt", money.scale.step)
        typed = amounts.ask(title, money, stated, key=key, width=380)
    with widgets.problems():
        value = typed.value
        if value != stated or (stated is not None and year != dated):
            given = {"opening_debt": value, "opening_debt_year": None if value is None else year}
            session.save(session.project.configure(limits=given), tr("Set the debt"))


def _terms(session: Session, results: Results) -> None:
    st.subheader(tr("Rates and other flows"), anchor=False)
    widgets.note(
        tr(
            "A blank rate stays at the last one set, or else at last year's interest over its opening debt. A blank depreciation follows the exchange rate, if there is one. Other flows, such as a bank rescue, add to the debt outside the balance."
        )
    )
    stated = {each.year: each for each in session.document.debt}
    first = results.targets.start
    years = range(first, max([results.years[-1], *stated]) + 1)
    records = [stated.get(year, DebtAssumption(year=year)) for year in years]
    money = Quantity.of_budget(results)
    headings = {
        name: shown(heading)
        for name, heading in _HEADINGS.items()
        if name not in _OF_FOREIGN_DEBT
        or "foreign-debt" in results.rows
        or any(getattr(each, name) is not None for each in records)
    } | {"other_flows": money.label(tr("Other flows"))}
    takes = dict.fromkeys(headings, amounts.PER_CENT) | {"other_flows": money}
    cells = {name: [takes[name].text(getattr(each, name)) for each in records] for name in headings}
    frame = pd.DataFrame({"year": list(map(results.calendar.label, years)), **cells})
    config = {
        name: st.column_config.TextColumn(heading, alignment="right")
        for name, heading in headings.items()
    }
    config["year"] = st.column_config.TextColumn(tr("Fiscal year"), disabled=True)
    edited = widgets.editor(frame, f"debt-terms-{session.id}", column_config=config)
    project = session.project
    usual = money.near / 100
    for name, heading in headings.items():
        for record, typed in zip(records, edited[name], strict=True):
            year, before, quantity = record.year, getattr(record, name), takes[name]
            if quantity is money:
                quantity = Quantity.of_budget(results, usual, gdp_of=year)
            place = f"{heading}, {results.calendar.label(year)}"
            if (value := amounts.cell(typed, place, quantity, before).value) != before:
                project = project.set_debt_assumptions(year, **{name: value})
    if project != session.project:
        session.save(project, tr("Changed the debt's terms"))


def _level(name: str, title: str, debt: Sustainability, usual: float) -> float:
    """A level of debt that is only tried, typed in the scale of the chart."""
    scale = scale_of(debt.results, debt.view)
    results = debt.results
    quantity = Quantity.of(results.row("debt", debt.view).unit, usual, scale)
    key = f"debt-{name}-{debt.view}-{scale.divisor}-{results.unit}-{usual}"
    return amounts.setting(quantity.label(title), quantity, usual, key=key)


def _usual_levels(results: Results, debt: Sustainability) -> tuple[float, float]:
    """A rule's ceiling as both; else round figures above and below the debt's last outturn."""
    for rule in rules_of(results.document):
        if rule.kind == "debt" and rule.of_gdp == (debt.view == "gdp"):
            return rule.limit, rule.limit
    now = debt.row.at(results.targets.start - 1)
    if not now > 0:
        return 0.0, 0.0
    step = 5.0 if debt.view == "gdp" else 10.0 ** (math.floor(math.log10(now)) - 1)
    return step * math.ceil(1.1 * now / step), step * math.floor(0.95 * now / step)


def _analysis(results: Results, debt: Sustainability) -> None:
    usual_ceiling, usual_target = _usual_levels(results, debt)
    left, right = st.columns([11, 9])
    with right:
        widgets.finding(joined([views.range_sentence(debt), views.stabilising_sentence(debt)]))
        ceiling = _level("ceiling", tr("Ceiling"), debt, usual_ceiling)
        widgets.finding(views.ceiling_sentence(debt, ceiling))
        first, second = st.columns(2)
        with first:
            target = _level("target", tr("Target"), debt, usual_target)
        years = results.whole_years
        year = second.selectbox(
            tr_as("no later than the year", "By"),
            years,
            len(years) - 1,
            results.calendar.label,
        )
        widgets.finding(views.effort_sentence(debt, target, year))
    with left:
        widgets.chart(views.fan_chart(debt, ceiling), 440)
    st.subheader(tr("Why the debt changes"), anchor=False)
    widgets.chart(views.split_chart(debt), 320)
    table = views.debt_table(debt, ceiling)
    widgets.year_table(table)
    with st.container(horizontal=True):
        widgets.take_away(
            table, tr_as("file name", "{project} debt", project=results.document.name)
        )


def show(session: Session, results: Results) -> None:
    if "balance" not in results.rows:
        widgets.needs(
            tr("The debt's path needs both revenue and spending."), "data", tr("Add the lines")
        )
        return
    if results.debt:
        if "interest" not in results.rows:
            widgets.warning(
                tr(
                    "No line has the role Interest, so new debt costs nothing here. Give the role under Table."
                )
            )
        _analysis(results, Sustainability.of(results))
    else:
        widgets.finding(tr("The debt's path and its fan chart need the debt at the last year-end."))
    for note in results.debt_notes:
        widgets.note(note)
    if session.document.driver("debt") is None:
        _opening_debt(session, results)
    if not results.debt or session.document.driver("debt") is None:
        widgets.link("data", tr("Give the debt by year, with its foreign part"), section="economy")
    if results.debt:
        _terms(session, results)
