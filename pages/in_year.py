"""Will the year miss its budget?"""

import pandas as pd
import streamlit as st

from forecasting.api.dashboard.in_year import YearSoFar, periods_seen
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr, tr_as, tr_counted
from forecasting.core.words import percent, shown
from forecasting.views import monitor_views as views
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


def _lines_table(so_far: YearSoFar, name: str, table: pd.DataFrame) -> None:
    """In the scale of the sentence about `name`."""
    if len(table):
        by_label = {shown(each): each for each in so_far.positions}
        names = [by_label.get(label, label) for label in table.iloc[:, 0]]
        lead = so_far.positions.get(name) or so_far.positions[names[0]]
        widgets.amounts(table, views.row_scales(so_far.monitor, names, lead))


def _warnings(so_far: YearSoFar, name: str) -> None:
    if not so_far.monitor.budgets():
        widgets.needs(
            tr("Warnings need this year's budget, made by this date."),
            "data",
            tr("Add official forecasts"),
        )
    elif (table := views.warnings_table(so_far.monitor, so_far.positions)).empty:
        widgets.finding(tr("No line is more likely than not to miss its budget."))
    else:
        _lines_table(so_far, name, table)


def _replay(session: Session, so_far: YearSoFar, name: str, errors: bool) -> None:
    calendar = so_far.calendar
    years = so_far.complete_years(name)
    if not years:
        widgets.note(tr("This needs two complete fiscal years."))
    elif errors:
        is_parent = session.document.ledger.is_parent(name)
        every_period = not is_parent or st.toggle(tr("Every month, which takes longer"))
        with widgets.progress(tr("Replaying past years")) as progress:
            misses = so_far.past_errors(name, years[-8:], every_period, progress)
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
        with widgets.progress(tr("Replaying the year")) as progress:
            replayed = so_far.replayed(name, year, progress)
        outturns = so_far.outturns(name)
        title = tr("{name}: the year-end forecast through the year", name=name)
        outturn = outturns.by_year().at(year)
        widgets.chart(views.replay_chart(replayed, calendar, outturn, title, outturns.unit))


def _models(so_far: YearSoFar, name: str) -> None:
    if name not in so_far.monitor.lines:
        name = st.selectbox(tr("Line"), so_far.monitor.lines, format_func=shown, width=320)
    blend = so_far.blend(name)
    if isinstance(blend, str):
        widgets.note(blend or tr("Nothing is left for a model to forecast."))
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
        calendar, periods = periods_seen(session.project)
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
    yardsticks = {True: tr("The approved budget"), False: tr("The latest official forecast")}
    original = fourth.selectbox(
        tr_as("compared with", "Against"), yardsticks, format_func=yardsticks.__getitem__
    )
    with widgets.progress(tr("Forecasting the year-end")) as progress:
        so_far = YearSoFar.of(session.project, as_of, approach, original, progress)  # type: ignore[arg-type]
    positions = so_far.positions
    failed = so_far.failed
    with first:
        name = session.choose_series(so_far.names)
    unit = so_far.outturns(name).unit
    if name in failed:
        widgets.problem(tr("{name}: {reason}", name=name, reason=failed[name]))
    else:
        widgets.answer(views.headline(so_far.monitor, positions[name], calendar, unit))
        widgets.warnings(positions[name].warnings)
        widgets.note(views.budget_note(positions[name]))
        widgets.figures_row(views.figures_of(positions[name], unit))
        widgets.chart(views.progress_chart(so_far.monitor, positions[name], original, unit), 300)
    section = widgets.sections("in-year", _SECTIONS)
    if section == "warnings":
        _warnings(so_far, name)
    elif section == "lines":
        table = views.positions_table(positions[each] for each in so_far.names if each in positions)
        _lines_table(so_far, name, table)
        widgets.download_table(
            tr("Download"),
            lambda: table,
            tr_as("file name", "{project} in-year", project=session.document.name),
        )
        for each, reason in failed.items():
            widgets.note(tr("{name}: {reason}", name=each, reason=reason))
    elif section == "models":
        _models(so_far, name)
    else:
        _replay(session, so_far, name, section == "errors")
        widgets.note(session.subject(name).hindsight_note)


shell.serve(show)
