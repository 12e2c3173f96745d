"""Will the year miss its budget?"""

import pandas as pd
import streamlit as st

from forecasting.analysis.monitor.replay import past_errors, replay
from forecasting.analysis.monitor.year_so_far import Monitor, Position, monitor, months_seen
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr, tr_as, tr_counted
from forecasting.core.words import percent, shown
from forecasting.model.checks import namesake_note
from forecasting.views import monitor_views as views
from forecasting.views.downloads import with_units
from forecasting.views.scales import Scale
from pages.ui import shell, widgets
from pages.ui.session import Session

_SECTIONS = {
    "warnings": say("Warnings"),
    "lines": say("All lines"),
    "replay": say("Replay a year"),
    "errors": say("Past errors"),
    "models": say("Models"),
}


def _lines_table(
    so_far: Monitor, positions: dict[str, Position], name: str, table: pd.DataFrame
) -> None:
    """In the scale of the sentence about `name`."""
    if len(table):
        by_label = {shown(each): each for each in positions}
        names = [by_label.get(label, label) for label in table.iloc[:, 0]]
        lead = positions.get(name) or positions[names[0]]
        widgets.amounts(table, views.row_scales(so_far, names, lead))


def _warnings(so_far: Monitor, positions: dict[str, Position], name: str) -> None:
    if not so_far.budgets():
        widgets.needs(
            tr("Warnings need this year's budget, made by this date."),
            "data",
            tr("Add official forecasts"),
        )
    elif (table := views.warnings_table(so_far, positions)).empty:
        widgets.finding(tr("No line is more likely than not to miss its budget."))
    else:
        _lines_table(so_far, positions, name, table)


def _replay(session: Session, so_far: Monitor, name: str, errors: bool) -> None:
    calendar = months_seen(session.document)[0]
    years = list(so_far.outturns(name).by_year().figures)[1:]  # those with a year before them
    if not years:
        widgets.note(tr("This needs two complete fiscal years."))
    elif errors:
        is_parent = session.document.ledger.is_parent(name)
        every_period = not is_parent or st.toggle(tr("Every month, which takes longer"))
        with widgets.progress(tr("Replaying past years")):
            step = 1 if every_period else calendar.per_year // 4
            misses = past_errors(so_far, name, replay(session.document, name, years[-8:], step))
        widgets.table(views.errors_table(misses, calendar))
        widgets.note(
            tr_counted(
                "The average miss of the year-end over the last {count} year; the balance's as a share of revenue.",
                "The average miss of the year-end over the last {count} years; the balance's as a share of revenue.",
                len(years[-8:]),
            )
        )
    else:
        year = st.selectbox(
            tr("Fiscal year"), years[::-1], format_func=calendar.yearly.label, width=200
        )
        with widgets.progress(tr("Replaying the year")):
            replayed = replay(session.document, name, [year])
        outturns = so_far.outturns(name)
        title = tr("{name}: the year-end forecast through the year", name=name)
        outturn = outturns.by_year().at(year)
        widgets.chart(views.replay_chart(replayed, calendar, outturn, title, outturns.unit))


def _models(so_far: Monitor, name: str) -> None:
    if name not in so_far.specs:
        name = st.selectbox(tr("Line"), so_far.specs, format_func=shown, width=320)
    blend = so_far.yearly_model(name)
    if isinstance(blend, str):
        widgets.note(blend)
    else:
        widgets.finding(
            tr(
                "The recommended blend gives the yearly model a weight of {percent}.",
                percent=percent(100 * blend.weight, 0),
            )
        )
        widgets.amounts(views.models_table(blend), Scale.of_series(so_far.outturns(name)))
        widgets.note(views.outliers_note(blend, so_far.outturns(name).calendar))


def show(session: Session) -> None:
    st.title(tr("In-year"), anchor=False)
    if not session.has_series(tr("The in-year monitor needs figures to work from.")):
        return
    try:
        calendar, periods = months_seen(session.document)
    except FiscastError as error:
        widgets.needs(str(error), "data", tr_as("monthly or quarterly figures", "Upload them"))
        return
    first, second, third, fourth = st.columns([5, 3, 4, 4])
    as_of = second.selectbox(
        tr("As of"),
        periods[::-1],
        format_func=calendar.label,
        key=f"as-of-{session.id}",
        persist_state="session",
    )
    approach = third.selectbox(
        tr("Approach"),
        views.APPROACHES,
        format_func=lambda name: shown(views.APPROACHES[name]),
        help=shown(views.APPROACH_HELP),
    )
    with widgets.progress(tr("Forecasting the year-end")):
        so_far = monitor(session.document, calendar.last_month(as_of))
        yardsticks = {True: views.budget_name(so_far), False: tr("The latest official forecast")}
        original = fourth.selectbox(
            tr_as("compared with", "Against"),
            yardsticks,
            format_func=yardsticks.__getitem__,
            key="against",
        )
        positions, failed = so_far.positions(approach, original)  # type: ignore[arg-type]
    with first:
        name = session.choose_series(so_far.names)
    unit = so_far.outturns(name).unit
    if name in failed:
        widgets.problem(tr("{name}: {reason}", name=name, reason=failed[name]))
    else:
        widgets.answer(views.headline(so_far, positions[name], calendar, unit))
        widgets.warnings(so_far.warnings(name))
        widgets.note(views.budget_note(positions[name]))
        widgets.note(views.late_budget_note(so_far) if original else "")
        widgets.note(namesake_note(session.document.ledger, name))
        widgets.figures_row(views.figures_of(positions[name], unit))
        widgets.chart(views.progress_chart(so_far, positions[name], original, unit), 300)
    section = widgets.sections("in-year", _SECTIONS)
    if section == "warnings":
        _warnings(so_far, positions, name)
    elif section == "lines":
        table = views.positions_table(positions[each] for each in so_far.names if each in positions)
        _lines_table(so_far, positions, name, table)
        widgets.download_table(
            tr("Download"),
            lambda: with_units(table, session.document),
            tr_as("file name", "{project} in-year", project=session.document.name),
        )
        for each, reason in failed.items():
            widgets.note(tr("{name}: {reason}", name=each, reason=reason))
    elif section == "models":
        _models(so_far, name)
    else:
        _replay(session, so_far, name, section == "errors")
        widgets.note(session.study(name).hindsight_note)


shell.serve(show)
