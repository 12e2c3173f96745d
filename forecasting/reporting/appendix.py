"""The report's appendices: each main line, the statistics, and the method."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import pandas as pd

from forecasting.analysis.following import following
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import FigureWarning, say, tr, tr_as, tr_counted
from forecasting.core.words import joined, shown
from forecasting.engine.backtest import hindsight_note
from forecasting.model.explain import explain
from forecasting.model.forecasts import SeriesForecast
from forecasting.project.document import Document
from forecasting.reporting.content import Blocks, Bullet, Heading, Paragraph, Table
from forecasting.views import (
    accuracy_views,
    data_views,
    event_views,
    explanation_views,
    forecast_views,
    method_views,
    scenario_views,
    tree_views,
)
from forecasting.views.briefing import Briefing
from forecasting.views.scales import Scale
from forecasting.views.words import without_flags

_MOST_FLAGS = 15
_MEASURES_KEY = say(
    "An error is outturn minus forecast. MPE is its average in per cent, and MAPE ignores its "
    "sign. Theil's U2 is under 1 when the forecast beats “same as last year”. Percentages leave "
    "out outturns of zero."
)


def _checks(warnings: Iterable[FigureWarning]) -> list[str]:
    return [tr("Check: {warning}", warning=warning) for warning in dict.fromkeys(warnings)]


def _line(briefing: Briefing, name: str, result: SeriesForecast) -> Blocks:
    project = briefing.project
    study = briefing.study(name)
    spec = study.spec
    series = result.series
    view = briefing.line_view(name)
    yield from (Paragraph(view.sentence), view.chart)
    yield from map(Bullet, _checks(result.warnings))
    table = forecast_views.readable_table(result, project.official_of(name), by_year=True)
    yield Table.in_scale(tr("{series} by fiscal year", series=name), table, Scale.of_series(series))
    if bridges := [explain(briefing.results, name, year) for year in result.by_year.ahead]:
        scale = Scale.of_series(series)
        yield Paragraph(explanation_views.sentence(bridges[0], scale))
        caption = tr("{series}: from one year to the next", series=name)
        yield Table.by_year(caption, explanation_views.bridge(bridges, scale))
    record = ""
    if not briefing.results.debt_behind(name):  # else its range is the debt's, not the method's
        with suppress(FiscastError):
            record = method_views.band_record(study.backtest(), 80)
    link = following(project, spec)
    said = [tr("Method: {method}.", method=spec.method.title), link and link.sentence]
    yield Paragraph(joined([*said, *result.notes, record]))
    yield from (Bullet(event_views.describe(event, spec)) for event in spec.events)
    for item in (item for item in project.overrides if item.series == name):
        figure = scenario_views.figure_words(item, series)
        yield Bullet(joined([tr("Set by judgement: {figure}.", figure=figure), item.reason]))


def lines(briefing: Briefing) -> Blocks:
    for name, result in briefing.forecasts(briefing.main_lines).items():
        if isinstance(result, FiscastError):
            yield from (
                Heading(name),
                Paragraph(joined([tr("No forecast could be made."), without_flags(result)])),
            )
        elif result.by_period.point.any() or result.series.typical:
            yield Heading(name)
            yield from _line(briefing, name, result)


def statistics(briefing: Briefing) -> Blocks:
    if not (names := briefing.reviewed):
        return
    review = briefing.review
    yield Paragraph(accuracy_views.rules_sentence(review, briefing.project))
    if not briefing.project.review.hindsight and (
        note := hindsight_note(map(briefing.results.spec, names))
    ):
        yield Paragraph(note)
    for name in names:
        cases = briefing.cases_of(name)
        yield from (
            Heading(name),
            Paragraph(accuracy_views.bias_sentence(cases, review.series[name])),
        )
        table = accuracy_views.contenders_table(cases)
        yield Table.in_scale(
            tr("Forecasts of {series} against the model", series=name),
            table,
            Scale.of_series(review.series[name]),
        )
    usual = pd.concat(map(briefing.cases_of, dict.fromkeys([*names, *briefing.main_lines])))
    measures = accuracy_views.measures_table(usual)
    floats = measures.select_dtypes("float").columns
    left_out = [name for name in floats if not name.endswith((", %", "U2"))]
    yield Heading(tr_as("of accuracy", "Measures"))
    yield Table(tr("Accuracy of the totals and the main lines"), measures.drop(columns=left_out))
    yield Paragraph(_MEASURES_KEY, True)


def _approach(project: Document) -> Blocks:
    summary = data_views.summary([line.series for line in project.lines])
    source = project.source and tr("Source: {source}.", source=project.source.rstrip("."))
    yield Paragraph(joined([tr("The data: {summary}", summary=summary), source]))
    tagged = tr_counted(
        "The figures are as uploaded, with {count} event tagged.",
        "The figures are as uploaded, with {count} events tagged.",
        len(project.events),
    )
    ranges = tr(
        "Past events are taken out before a method is fitted, and those that last are put back into "
        "the forecast. The outturn is expected inside the likely range 8 times in 10, and inside "
        "the wide range 19 times in 20. The ranges draw on the errors that each method made from "
        "earlier dates. Those of fiscal years and totals come from simulated paths that let "
        "lines move together. No range allows for a shock unlike any in the record."
    )
    yield Paragraph(joined([tagged, ranges]))
    leaves = (name for name in project.names if not project.ledger.is_parent(name))
    used = Counter((m.title, m.when) for m in (project.choice(name).build() for name in leaves))
    rows = [(shown(title), count, shown(when)) for (title, when), count in used.most_common()]
    columns = [tr("Method"), tr_as("how many", "Series"), tr("What it is for")]
    yield Table(tr("Methods"), pd.DataFrame(rows, columns=columns))


def method(briefing: Briefing) -> Blocks:
    project = briefing.project
    yield from _approach(project)
    if briefing.totals:
        said = [joined(phrases[:2]) for _, phrases in tree_views.verdicts(project)]
        said += [*briefing.results.notes, *_checks(briefing.warnings)]
        if said:
            yield Heading(tr("How the totals were made"))
            yield from map(Bullet, said)
    if count := len(flags := data_views.flags_table([line.series for line in project.lines])):
        caption = (
            tr("Checks on the data, the first {listed} of {total}", listed=_MOST_FLAGS, total=count)
            if count > _MOST_FLAGS
            else tr("Checks on the data")
        )
        yield Table(caption, flags.iloc[:_MOST_FLAGS, 1:])
