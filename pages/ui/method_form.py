"""Choosing a series' method and its settings."""

from contextlib import suppress
from typing import Any

import streamlit as st

from forecasting.analysis.following import following
from forecasting.analysis.series import SeriesStudy
from forecasting.api.dashboard.settings import combinable, methods_for, using
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import tr, tr_counted
from forecasting.core.words import shown
from forecasting.methods.contract import Method
from forecasting.methods.judgement import Judgement
from forecasting.methods.macro import Macro
from forecasting.methods.registry import METHODS, make_method
from forecasting.views.method_views import parameters_line
from pages.ui import forms, judgement, widgets
from pages.ui.session import Session


def _title(name: str) -> str:
    return shown(METHODS[name].title)


def choose_method(session: Session, name: str) -> None:
    current = session.document.choice(name).method
    key = session.key("method", name)
    about = shown(METHODS[current].when)
    offered = methods_for(session.project, name)
    chosen = st.selectbox(tr("Method"), offered, offered.index(current), _title, key, about)
    if chosen != current:
        project = session.project.set_method(chosen, series=name)
        if "price" in METHODS[chosen].model_fields:  # so the form stays once one factor is set
            st.session_state["section-forecast"] = "settings"
        session.save(
            project, tr("Chose “{method}” for {series}", method=_title(chosen), series=name)
        )


def economy_link(session: Session, line: SeriesStudy) -> None:
    """What the line follows, with the one click that changes it."""
    if (link := following(session.document, line.spec)) is None:
        return
    method = line.spec.method
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(widgets.plain(link.sentence), width="content")
        is_tied = method.follows_economy
        if link.can_switch and st.button(
            tr("Cut it loose") if is_tied else tr("Tie it to the economy")
        ):
            if is_tied:
                summary = tr("Cut {series} loose from the economy", series=line.name)
            else:
                summary = tr("Tied {series} to the economy", series=line.name)
            project = using(session.project, [line.name], method.but(economy=not is_tied))
            session.save(project, summary)
        if link.wants_outlook and st.button(tr("Give the outlook")):
            st.session_state["next-data-section"] = "economy"
            st.switch_page("pages/data.py")


def _factor(session: Session, name: str, method: Method, field: str, key: str) -> Any:
    """A price or a volume is one of the project's drivers or assumptions."""
    document = session.document
    value = getattr(method, field)
    drivers = [line.name for line in document.lines if line.side == "driver" and line.name != name]
    choices: dict[str | None, str] = {None: tr("None")}
    choices |= {each: tr("{name} (driver)", name=each) for each in filter(None, [*drivers, value])}
    choices |= {
        each.name: tr("{name} (assumption)", name=each.name) for each in document.assumptions
    }
    return forms.field_widget(type(method).model_fields[field], value, key, choices)


def _setting(session: Session, name: str, method: Method, field: str) -> Any:
    key = session.key(name, field)
    if field == "methods":
        title = shown(type(method).model_fields[field].title)
        return st.multiselect(
            title, combinable(method), getattr(method, field), _title, key, placeholder=tr("Choose")
        )
    if field in ("price", "volume"):
        return _factor(session, name, method, field, key)
    return forms.setting_widget(
        method, field, key, [other for other in session.document.names if other != name]
    )


def _for_many(session: Session, method: Method) -> None:
    with st.popover(tr("Use this method for other series")):
        usable = [name for name in session.document.names if name not in method.driver_names]
        chosen = (
            st.multiselect(
                tr("Series to set"), usable, format_func=shown, placeholder=tr("All series")
            )
            or usable
        )
        count = len(chosen)
        label = tr_counted("Set it for {count} series", "Set it for {count} series", count)
        if st.button(label, type="primary"):
            summary = tr_counted(
                "Chose “{method}” for {count} series",
                "Chose “{method}” for {count} series",
                count,
                method=method.title,
            )
            session.save(using(session.project, chosen, method), summary)


def settings(session: Session, line: SeriesStudy) -> None:
    name = line.name
    method = line.spec.method
    given = {}
    widgets.note(method.when)
    if isinstance(method, Judgement):
        judgement.estimates(session, line.series, method)
        return
    if isinstance(method, Macro):
        widgets.link("macro_model", tr("See the macro model"))
        return
    order = sorted(type(method).model_fields, key=lambda field: field in ("transform", "bands"))
    if "assumed" in order:  # the project fills it in
        order.remove("assumed")
        given["assumed"] = method.model_dump()["assumed"]
    for first in range(0, len(order), 4):
        for column, field in zip(
            st.columns(4, vertical_alignment="bottom"), order[first:], strict=False
        ):
            with column:
                given[field] = _setting(session, name, method, field)
    with widgets.problems():
        if (changed := make_method(method.name, given)) != method:
            session.save(
                using(session.project, [name], changed),
                tr("Changed the settings for {series}", series=name),
            )
    with suppress(FiscastError):
        widgets.note(parameters_line(line))
    _for_many(session, method)
