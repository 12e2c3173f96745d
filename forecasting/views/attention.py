"""What needs attention in a project, and how far it has come through the PER annex's steps."""

from typing import NamedTuple

from forecasting.analysis.accuracy.matching import mismatches
from forecasting.analysis.monitor.year_so_far import month_of
from forecasting.analysis.rounds import outside_their_bands
from forecasting.core.errors import FiscastError
from forecasting.core.official import PUBLISHED, OfficialForecast
from forecasting.core.periods import Calendar
from forecasting.core.phrases import tr, tr_counted
from forecasting.core.words import listed, shown
from forecasting.project.document import Document
from forecasting.project.tree import BALANCE
from forecasting.views import findings, monitor_views
from forecasting.views.accuracy_views import forecaster_name
from forecasting.views.briefing import Briefing
from forecasting.views.data_views import summary
from forecasting.views.scales import Scale

_SHORT = 8  # years of history
_MOST_WARNINGS = 5
_WHERE_TO_MEND = {"jump": "forecast", "sign": "forecast"}


class Alert(NamedTuple):
    text: str
    page: str
    section: str = ""


class Milestone(NamedTuple):
    title: str
    done: bool
    state: str
    page: str


def _breaches(project: Document) -> list[Alert]:
    items = []
    for row, outturn in outside_their_bands(project):
        series = project.series(row.series)
        calendar, period = row.target(series.calendar.fiscal_start)
        scale = Scale.of_series(series)
        came, span = scale.amount(outturn), scale.span(row.low or 0, row.high or 0)
        said = tr(
            "{series} came to {amount} in {period}, outside the likely range of “{forecaster}” ({range}).",
            series=row.series,
            amount=came,
            period=calendar.label(period),
            forecaster=forecaster_name(row.forecaster),
            range=span,
        )
        items.append(Alert(said, "accuracy"))
    if len(items) <= 4:
        return items
    more = tr_counted(
        "{count} more outturn fell outside the likely range.",
        "{count} more outturns fell outside the likely range.",
        len(items) - 3,
    )
    return [*items[:3], Alert(more, "accuracy")]


def attention(briefing: Briefing) -> list[Alert]:
    project = briefing.project
    items = [
        Alert(str(warning), _WHERE_TO_MEND.get(warning.kind, "data"))
        for warning in briefing.warnings
    ]
    if len(items) > _MOST_WARNINGS:
        more = tr_counted(
            "{count} more figure should be checked.",
            "{count} more figures should be checked.",
            len(items) - _MOST_WARNINGS + 1,
        )
        items = [*items[: _MOST_WARNINGS - 1], Alert(more, "budget")]
    if briefing.totals:
        items += [
            Alert(str(rule), "budget", "rules")
            for rule in findings.rules(briefing.results, at_risk=True)
        ]
    items += _breaches(project)
    if not briefing.totals:
        said = tr("There are no totals yet. {reason}", reason=briefing.why_no_totals)
        items.append(Alert(said, "budget"))
    elif failed := briefing.results.failed:
        items.append(
            Alert(tr("No forecast could be made for {names}.", names=listed(failed, 3)), "budget")
        )
    if (
        briefing.in_year
        and briefing.in_year.monitor.is_mid_year
        and (late := monitor_views.warnings(*briefing.in_year))
    ):
        scales = monitor_views.row_scales(briefing.in_year.monitor, (p.name for p in late), late[0])
        sized = (
            f"{shown(p.name)} ({(own.again if at and own.unit == scales[0].unit else own.amount)(p.at_stake)})"
            for at, (p, own) in enumerate(zip(late, scales, strict=True))
        )
        said = tr("Likely to miss this year's budget: {lines}.", lines=listed(sized, 3))
        items.append(Alert(said, "in_year"))
    if gaps := [line.name for line in project.lines if None in line.values]:
        items.append(Alert(tr("Figures are missing in {lines}.", lines=listed(gaps, 3)), "data"))
    short = [
        name
        for name in briefing.main_lines
        if len(series := project.series(name)) < _SHORT * series.calendar.per_year
    ]
    if short:
        said = tr_counted(
            "Under {count} year of history, so expect wide ranges: {lines}.",
            "Under {count} years of history, so expect wide ranges: {lines}.",
            _SHORT,
            lines=listed(short, 3),
        )
        items.append(Alert(said, "forecast"))
    if unmatched := mismatches(project):
        said = tr_counted(
            "{count} set of official forecasts may not match the outturns.",
            "{count} sets of official forecasts may not match the outturns.",
            len(unmatched),
        )
        items.append(Alert(said, "accuracy"))
    return items


def _has_outturn(project: Document, row: OfficialForecast) -> bool:
    if not project.ledger.knows(row.series) and row.series != BALANCE:
        return False
    try:
        series = project.ledger.series(row.series)
    except FiscastError:
        return False  # the totals say why they cannot be made
    calendar, period = row.target(series.calendar.fiscal_start)
    return calendar.last_month(period) <= series.calendar.last_month(series.end)


def _has_this_years_budget(project: Document) -> bool:
    try:
        month = month_of(project, None)
    except FiscastError:
        return False
    start = project.fiscal_start
    year = Calendar(1, start).containing(month)
    return any(
        row.kind in PUBLISHED and row.year(start) == year and row.month_made(start) <= month
        for row in project.official
    )


def steps(project: Document) -> list[Milestone]:
    events = len(project.events)
    assumed = len(project.assumptions) + len(project.scenarios)
    plans = (
        tr_counted("{count} assumption", "{count} assumptions", len(project.assumptions)),
        tr_counted("{count} scenario", "{count} scenarios", len(project.scenarios)),
    )
    official = [row for row in project.official if _has_outturn(project, row)]
    frozen = [each.name for each in project.rounds]
    chosen = sum(choice.method != "auto" for choice in project.choices.values())
    methods = (
        tr_counted("{count} chosen by you", "{count} chosen by you", chosen),
        tr_counted("{count} automatic", "{count} automatic", len(project.lines) - chosen),
    )
    within = any(
        line.series.calendar.per_year > 1 for line in project.lines if line.side != "driver"
    )
    rows = [
        (
            tr("Choose the data"),
            bool(project.lines),
            summary([line.series for line in project.lines]) if project.lines else "",
            tr("Upload your figures."),
            "data",
        ),
        (
            tr("Examine the series"),
            events > 0,
            tr_counted("{count} event tagged.", "{count} events tagged.", events),
            tr("Tag special events and steady states."),
            "events",
        ),
        (
            tr("Adopt assumptions"),
            assumed > 0,
            f"{listed(plans)}.",
            tr("Record what the forecast rests on."),
            "budget",
        ),
        (
            tr("Choose methods"),
            chosen > 0,
            f"{methods[0]}, {methods[1]}.",
            tr("Every forecast is automatic until you choose a method."),
            "forecast",
        ),
        (
            tr("Evaluate the estimates"),
            bool(official),
            tr_counted(
                "{count} official forecast to set against the model.",
                "{count} official forecasts to set against the model.",
                len(official),
            ),
            tr("Add past official forecasts."),
            "accuracy",
        ),
        (
            tr("Monitor the outcome"),
            _has_this_years_budget(project),
            tr("The year so far is set against its budget."),
            tr("Add this year's budget.") if within else tr("Add monthly or quarterly figures."),
            "in_year",
        ),
        (
            tr("Update the forecasts"),
            bool(frozen),
            tr("Frozen: {rounds}. Upload new outturns to score them.", rounds=listed(frozen, 3)),
            tr("Freeze today's forecast, to score it as outturns arrive."),
            "budget",
        ),
    ]
    return [
        Milestone(name, done, said if done else todo, page) for name, done, said, todo, page in rows
    ]
