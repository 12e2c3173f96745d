"""Fiscal rules, the revenue that is safe to budget, and where the risk lies."""

import streamlit as st

from forecasting.analysis.rules import ROWS, rule_outlook, rules_of
from forecasting.core.amounts import unit_name
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr, tr_as
from forecasting.core.words import exact, joined, shown
from forecasting.model.results import Results
from forecasting.project.plans import Limits
from forecasting.reading.tables.typed_amounts import typed_amount
from forecasting.views import debt_views, risk_views
from forecasting.views.framework_views import field_label
from forecasting.views.words import labelled
from pages.ui import widgets
from pages.ui.session import Session

_LIMITS = ("deficit_target", "repayments", "confidence")
_OF_GDP = say("% of GDP")


def _add_rule(session: Session, results: Results) -> None:
    kinds = [kind for kind in debt_views.RULES if ROWS[kind][0] in results.rows]
    if not kinds:
        widgets.needs(tr("A fiscal rule needs spending lines."), "data", tr("Add the lines"))
        return
    first, second, third, fourth, fifth = st.columns([3, 2, 3, 3, 2], vertical_alignment="bottom")
    kind = first.selectbox(
        tr("A ceiling on"), kinds, format_func=lambda kind: shown(debt_views.RULES[kind])
    )
    typed = second.text_input(tr("At most"))
    money = results.unit or say("The unit of your figures")
    units = [_OF_GDP, money] if "gdp" in results.rows else [money]
    if kind == "spending-growth":
        units = [say("% a year")]
    unit = third.selectbox(tr_as("in a unit", "In"), units, format_func=unit_name)
    year = fourth.selectbox(
        tr_as("starting in a period", "From"),
        [None, *results.targets[1:]],
        format_func=lambda year: (
            results.calendar.label(year) if year else tr_as("a rule applies from…", "Now")
        ),
    )
    if fifth.button(tr("Add the rule")):
        near = abs(results.rows[ROWS[kind][0]].point[-1]) if unit == money else 5
        limit = typed_amount(
            typed, tr("At most"), float(near), results.unit if unit == money else None
        )
        if limit is None:
            raise FiscastError(say("Give the rule's ceiling."))
        if "%" in typed and unit == money:
            raise FiscastError(
                say("That ceiling is a percentage, but its unit is money. Change one.")
            )
        project = session.project.add_rule(kind, limit, of_gdp=unit != money, from_year=year)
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


def _limits(session: Session, results: Results) -> None:
    limits = session.document.limits
    near = float(results.rows["revenue"].point[-1])
    given = {}
    for column, name in zip(st.columns(3, vertical_alignment="bottom"), _LIMITS, strict=True):
        field = Limits.model_fields[name]
        title = shown(field.title)
        is_money = name != "confidence"
        label = field_label(title, results.unit) if is_money else title
        typed = column.text_input(
            widgets.plain(label), exact(getattr(limits, name)), key=session.key(name)
        )
        value = typed_amount(
            typed, title, near if is_money else 0, results.unit if is_money else None
        )
        given[name] = field.default if value is None else value
    if limits.but(**given) != limits:
        session.save(session.project.configure(limits=given), tr("Changed the fiscal limits"))


def risks(session: Session, results: Results, year: int) -> None:
    if "revenue" in results.rows:
        sentences, table = risk_views.room_view(results, year)
        widgets.finding(joined(sentences))
        with widgets.problems():
            _limits(session, results)
        widgets.year_table(table)
        widgets.link("budget", tr("The ceiling on the deficit is set under Rules"), section="rules")
    sentence, chart = risk_views.risk_view(results, year)
    widgets.finding(sentence)
    widgets.chart(chart, 340)
