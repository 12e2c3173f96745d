"""Fiscal rules, the revenue that is safe to budget, and where the risk lies."""

from dataclasses import replace

import streamlit as st

from forecasting.analysis.rules import ROWS, rule_outlook, rules_of
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, template, tr, tr_as
from forecasting.core.words import joined, shown
from forecasting.model.results import Results
from forecasting.project.plans import Limits
from forecasting.views import debt_views, risk_views
from forecasting.views.words import labelled
from pages.ui import amounts, widgets
from pages.ui.amounts import Quantity
from pages.ui.session import Session

_LIMITS = ("deficit_target", "repayments", "confidence")
_OF_GDP = say("% of GDP")


def _add_rule(session: Session, results: Results) -> None:
    kinds = [kind for kind in debt_views.RULES if ROWS[kind][0] in results.rows]
    if not kinds:
        widgets.needs(tr("A fiscal rule needs spending lines."), "data", tr("Add the lines"))
        return
    first, second, third, fourth, fifth = st.columns([3, 3, 3, 3, 2])
    kind = first.selectbox(
        tr("A ceiling on"), kinds, format_func=lambda kind: shown(debt_views.RULES[kind])
    )
    in_money = Quantity.of_budget(results, abs(float(results.rows[ROWS[kind][0]].point[-1])))
    if "gdp" in results.rows:
        in_money = replace(in_money, share=template("{share} of GDP"))
    money = in_money.scale.unit or say("The unit of your figures")
    units = [_OF_GDP, money] if "gdp" in results.rows else [money]
    if kind == "spending-growth":
        units = [say("% a year")]
    unit = third.selectbox(tr_as("in a unit", "In"), units, format_func=shown)
    with second:
        typed = amounts.ask(tr("At most"), in_money if unit == money else amounts.PER_CENT)
    year = fourth.selectbox(
        tr_as("starting in a period", "From"),
        [None, *results.targets[1:]],
        format_func=lambda year: (
            results.calendar.label(year) if year else tr_as("a rule applies from…", "Now")
        ),
    )
    fifth.space("small")
    if fifth.button(tr("Add the rule")):
        of_gdp = unit != money or typed.is_share
        project = session.project.add_rule(kind, typed.required(), of_gdp=of_gdp, from_year=year)
        session.save(project, tr("Added a fiscal rule"))


def rules(session: Session, results: Results) -> None:
    outlooks = []
    for number, rule in enumerate(rules_of(results.document), 1):
        left, right = st.columns([8, 1], vertical_alignment="center")
        with left:
            try:
                outlooks.append(rule_outlook(results, rule))
                widgets.finding(debt_views.rule_sentence(results, outlooks[-1]))
            except FiscastError as error:
                name = debt_views.rule_name(results, rule)
                widgets.warning(labelled(name, error))
        if right.button(tr("Remove"), key=f"rule-{number}"):
            session.save(session.project.remove_rule(number), tr("Removed a fiscal rule"))
    if outlooks:
        widgets.year_table(debt_views.rules_table(results, outlooks))
        widgets.note(
            tr(
                "Fiscal space is what the rule leaves above the forecast. Below nil, it is what must be found."
            )
        )
    elif not rules_of(results.document):
        widgets.finding(
            tr("Add a rule to see its chance of being met, and the space that it leaves.")
        )
    with widgets.problems():
        _add_rule(session, results)


def _limits(session: Session, results: Results, year: int) -> None:
    limits = session.document.limits
    money = Quantity.of_budget(results, gdp_of=year)
    entries = {}
    for column, name in zip(st.columns(3), _LIMITS, strict=True):
        title = shown(Limits.model_fields[name].title)
        quantity = amounts.PER_CENT if name == "confidence" else money
        label = money.label(title) if quantity is money else title
        with column:
            key = session.key(name, quantity.scale.step)
            entries[name] = amounts.ask(label, quantity, getattr(limits, name), key=key)
    given = {
        name: Limits.model_fields[name].default if entry.value is None else entry.value
        for name, entry in entries.items()
    }
    if limits.but(**given) != limits:
        session.save(session.project.configure(limits=given), tr("Changed the fiscal limits"))


def risks(session: Session, results: Results, year: int) -> None:
    if "revenue" in results.rows:
        sentences, table = risk_views.room_view(results, year)
        widgets.finding(joined(sentences))
        with widgets.problems():
            _limits(session, results, year)
        widgets.year_table(table)
        widgets.link("budget", tr("The ceiling on the deficit is set under Rules"), section="rules")
    sentence, chart = risk_views.risk_view(results, year)
    widgets.finding(sentence)
    widgets.chart(chart, 340)
