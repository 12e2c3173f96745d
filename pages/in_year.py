"""Will the year miss its budget?"""

import streamlit as st

from forecasting.core.errors import FiscastError
from forecasting.core.periods import Calendar
from forecasting.monitor import replay
from forecasting.monitor.year_end import YearEnd
from forecasting.monitor.year_so_far import Monitor, Position, monitor, months_seen
from forecasting.views import monitor_views as views
from pages.ui import shell, widgets
from pages.ui.desk import Desk


def _warnings(found: Monitor, positions: dict[str, Position]) -> None:
    if not found.budgets():
        widgets.needs(
            "Warnings need this year's budget, made by this date.", "data", "Add official forecasts"
        )
    elif (table := views.warnings_table(found, positions)).empty:
        widgets.finding("No line is more likely than not to miss its budget.")
    else:
        widgets.table(table)


def _replay(desk: Desk, name: str, calendar: Calendar, unit: str, errors: bool) -> None:
    project, years = desk.project, replay.complete_years(desk.project, name)
    if not years:
        widgets.note("This needs two complete fiscal years.")
    elif errors:
        every = (
            1
            if not project.ledger.is_parent(name) or st.toggle("Every month, which takes longer")
            else calendar.per_year // 4
        )
        with widgets.progress("Replaying past years") as progress:
            found = replay.past_errors(
                project, name, replay.replay(project, name, years[-8:], every, progress)
            )
        widgets.table(views.errors_table(found, calendar))
        widgets.note(
            f"The average miss of the year-end over the last {len(years[-8:])} years; the balance's as a share of revenue."
        )
    else:
        year = st.selectbox(
            "Fiscal year", years[::-1], format_func=calendar.yearly.label, width=200
        )
        with widgets.progress("Replaying the year") as progress:
            found = replay.replay(project, name, [year], 1, progress)
        outturn = replay.outturns_of(project, name).by_year().at(year)
        widgets.chart(
            views.replay_chart(
                found, calendar, outturn, f"{name}: the year-end forecast through the year", unit
            )
        )


def _models(found: Monitor, name: str) -> None:
    if name not in found.lines:
        name = st.selectbox("Line", found.lines, width=320)
    line = found.lines[name]
    if isinstance(line, YearEnd) and line.models:
        widgets.finding(
            f"The recommended blend gives the yearly model a weight of {line.weight:.0%}."
        )
        widgets.table(views.models_table(line))
    else:
        widgets.note(
            (line.reason if isinstance(line, YearEnd) else str(line))
            or "Nothing is left for a model to forecast."
        )


def show(desk: Desk) -> None:
    st.title("In-year", anchor=False)
    if not desk.has_series("The in-year monitor"):
        return
    try:
        calendar, periods = months_seen(desk.project)
    except FiscastError as error:
        widgets.needs(str(error), "data", "Upload them")
        return
    first, second, third, fourth = st.columns([5, 3, 4, 4])
    as_of = second.selectbox(
        "As of",
        periods[::-1],
        format_func=calendar.label,
        key=f"as-of-{desk.id}",
        persist_state="session",
    )
    approach = third.selectbox(
        "Approach",
        views.APPROACHES,
        format_func=views.APPROACHES.__getitem__,
        help=views.APPROACH_HELP,
    )
    yardsticks = {True: "The approved budget", False: "The latest official forecast"}
    original = fourth.selectbox("Against", yardsticks, format_func=yardsticks.__getitem__)
    with widgets.progress("Forecasting the year-end") as progress:
        found = monitor(desk.project, calendar.last_month(as_of), progress=progress)
        positions, failed = found.positions(approach, original)  # type: ignore[arg-type]
    structure = found.structure
    totals = list(dict.fromkeys([*structure.totals, *structure.members])) if structure else []
    totals = [name for name in totals if name not in found.tasks]
    with first:
        name = desk.choose_series([*totals, *found.tasks])
    unit = replay.outturns_of(desk.project, name).unit
    if name in failed:
        widgets.problem(f"{name}: {failed[name]}")
    else:
        widgets.answer(views.headline(found, positions[name], calendar, unit))
        widgets.doubts(positions[name].doubts)
        widgets.figures_row(views.figures_of(positions[name], unit))
        widgets.chart(views.progress_chart(found, positions[name], original, unit), 300)
    section = widgets.sections(
        "in-year", ["Warnings", "All lines", "Replay a year", "Past errors", "Models"]
    )
    if section == "Warnings":
        _warnings(found, positions)
    elif section == "All lines":
        table = views.positions_table(
            positions[each] for each in (*totals, *found.tasks) if each in positions
        )
        widgets.table(table)
        widgets.download_table("Download", lambda: table, f"{desk.project.name} in-year")
        for each, reason in failed.items():
            widgets.note(f"{each}: {reason}")
    elif section == "Models":
        _models(found, name)
    else:
        _replay(desk, name, calendar, unit, section == "Past errors")


shell.serve(show)
