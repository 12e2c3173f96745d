"""The workbook's tables of inputs and results. The inputs are in the layouts that the reader takes.

Headings and codes are in the report's language. Names and units stay as the project stores them.
"""

from collections.abc import Iterable, Iterator

import pandas as pd

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say, tr
from forecasting.core.validated import Record
from forecasting.core.words import shown
from forecasting.model.forecasts import SeriesForecast
from forecasting.project.document import Document
from forecasting.reading.own_files.lists import YEAR_ENDS, year_start_line
from forecasting.reporting.content import Table
from forecasting.views.briefing import Briefing
from forecasting.views.downloads import figures_list, fiscal_start, translated_list
from forecasting.views.tables import forecast_table, forecasts_table

MOST_ROWS = 1_048_000  # of an Excel sheet


def _records(records: Iterable[Record]) -> pd.DataFrame:
    frame = pd.DataFrame([record.model_dump() for record in records]).replace("", None)
    flags = frame.select_dtypes("bool").columns
    frame[flags] = frame[flags].map(lambda on: "yes" if on else "no")
    return translated_list(frame.dropna(axis=1, how="all").infer_objects())


def figures(project: Document) -> Table:
    rows = figures_list(project)
    if len(rows) > MOST_ROWS:
        raise FiscastError(
            say(
                "The project has {figures} figures, and a sheet holds {most}. "
                "Make a Word or HTML report instead.",
                figures=len(rows),
                most=MOST_ROWS,
            )
        )
    return Table(year_start_line(fiscal_start(project)), rows)


def inputs(project: Document) -> dict[str, Table]:
    """Beside the figures."""
    given = {say("Official forecasts"): project.official, say("Events"): project.events}
    return {name: Table("", _records(records)) for name, records in given.items() if records}


def results(briefing: Briefing) -> dict[str, Table]:
    project = briefing.project
    every = briefing.forecasts(
        [n for n in project.calendars if not project.ledger.is_parent(n)]
    ).values()
    done = [result for result in every if isinstance(result, SeriesForecast)]
    parents = briefing.results.parents if briefing.totals else []
    figures = [(briefing.results.figure(name), "sum") for name in parents]
    yearly = forecast_table([*figures, *((each.by_year, each.spec.method.name) for each in done)])
    tables = {say("Forecasts by year"): Table(shown(YEAR_ENDS), translated_list(yearly))}
    if any(result.series.calendar.per_year > 1 for result in done):
        tables[say("Forecasts by period")] = Table("", translated_list(forecasts_table(done)))
    return tables


def _stated(value: object) -> object:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    return "" if value is None else value


def _rules(record: Record) -> Iterator[tuple[str, object]]:
    for name, field in type(record).model_fields.items():
        value = getattr(record, name)
        extra = field.json_schema_extra
        labels = extra.get("labels") if isinstance(extra, dict) else None
        if isinstance(labels, dict) and value in labels:
            value = shown(labels[value])
        yield shown(field.title), _stated(value)


def settings(project: Document, general: dict[str, str]) -> list[Table]:
    stated = [*general.items(), *_rules(project.review), *_rules(project.limits)]
    methods = [
        (
            name,
            shown(choice.build().title),
            "; ".join(f"{key} = {value}" for key, value in choice.settings.items()),
            _stated(choice.current_only),
            _stated(project.line(name).counted),
        )
        for name, choice in zip(project.names, map(project.choice, project.names), strict=True)
    ]
    columns = [tr("Series"), tr("Method"), tr("Settings")]
    columns += [tr("Current steady state only"), tr("In totals")]
    return [
        Table(tr("This report"), pd.DataFrame(stated, columns=[tr("Setting"), tr("Value")])),
        Table(tr("Methods"), pd.DataFrame(methods, columns=columns)),
    ]
