"""The workbook's tables of inputs and results. The inputs are in the layouts that the reader takes."""

from collections.abc import Iterable

import pandas as pd

from forecasting.budget.terms import Shown
from forecasting.core.errors import FiscastError
from forecasting.core.forecast import Forecast
from forecasting.core.periods import MONTH_NAMES
from forecasting.core.validated import Record
from forecasting.core.words import listed
from forecasting.project.document import Document
from forecasting.reporting.content import Table
from forecasting.views.briefing import Briefing
from forecasting.views.tables import forecast_table, totals_table

MOST_ROWS = 1_048_000  # of an Excel sheet


def _records(records: Iterable[Record]) -> pd.DataFrame:
    frame = pd.DataFrame([record.model_dump() for record in records]).replace("", None)
    flags = frame.select_dtypes("bool").columns
    frame[flags] = frame[flags].map(lambda on: "yes" if on else "no")
    return frame.dropna(axis=1, how="all").infer_objects()


def figures(project: Document) -> Table:
    rows = []
    for line in project.lines:
        described = (line.side, line.unit, line.nature, line.parent, line.role)
        flags = ("yes" if line.counted else "no", "yes" if line.subtracted else None)
        code = line.series.calendar.code
        figures = line.series.figures.items()
        rows += [(line.name, code(period), value, *described, *flags) for period, value in figures]
    if len(rows) > MOST_ROWS:
        raise FiscastError(
            f"The project has {len(rows):,} figures, and a sheet holds {MOST_ROWS:,}. "
            "Make a Word or HTML report instead."
        )
    columns = ["series", "period", "value", "side", "unit", "flow_stock_rate"]
    columns += ["parent", "role", "counted", "subtracted"]
    frame = pd.DataFrame(rows, columns=columns).replace("", None).dropna(axis=1, how="all")
    starts = {MONTH_NAMES[line.fiscal_start - 1] for line in project.lines}
    return Table(f"The fiscal year starts in {listed(starts)}" if len(starts) == 1 else "", frame)


def inputs(project: Document) -> dict[str, Table]:
    """Beside the figures."""
    given = {"Official forecasts": project.official, "Events": project.events}
    return {name: Table("", _records(records)) for name, records in given.items() if records}


def results(briefing: Briefing) -> dict[str, Table]:
    project = briefing.project
    every = briefing.forecasts(
        [n for n in project.calendars if not project.ledger.is_parent(n)]
    ).values()
    done = [result for result in every if isinstance(result, Forecast)]
    yearly = forecast_table(done, by_year=True)
    if isinstance(briefing.budget, Shown):
        yearly = pd.concat([totals_table(briefing.budget.budget), yearly])
    about = "A fiscal year is written as the calendar year in which it ends"
    tables = {"Forecasts by year": Table(about, yearly)}
    if any(result.series.calendar.per_year > 1 for result in done):
        tables["Forecasts by period"] = Table("", forecast_table(done))
    return tables


def settings(project: Document, general: dict[str, str]) -> list[Table]:
    rules = {
        str(field.title): getattr(record, name)
        for record in (project.review, project.limits)
        for name, field in type(record).model_fields.items()
    }
    words = {None: "", True: "yes", False: "no"}
    stated = [
        (name, words[value] if value is None or isinstance(value, bool) else value)
        for name, value in (general | rules).items()
    ]
    methods = [
        (
            name,
            choice.build().title,
            "; ".join(f"{key} = {value}" for key, value in choice.settings.items()),
            words[choice.current_only],
            words[project.line(name).counted],
        )
        for name, choice in zip(project.names, map(project.choice, project.names), strict=True)
    ]
    columns = ["Series", "Method", "Settings", "Current steady state only", "In totals"]
    return [
        Table("This report", pd.DataFrame(stated, columns=["Setting", "Value"])),
        Table("Methods", pd.DataFrame(methods, columns=columns)),
    ]
