"""What changed since a round, a stored revision or another project."""

from contextlib import suppress
from typing import NamedTuple

from forecasting.analysis.changes import Changes, changes, lines_with_new_figures, since_round
from forecasting.analysis.rounds import round_named
from forecasting.api.base import Base, document_in, origin_of
from forecasting.api.dashboard.workspace import Workspace
from forecasting.core.errors import FiscastError
from forecasting.core.language import current
from forecasting.core.phrases import Phrase, say
from forecasting.model.results import check_years
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.views import change_views


def _at_revision(project: Base, number: int) -> Document:
    origin = origin_of(project)
    if origin.saved is None:
        raise FiscastError(
            say("This project has no earlier revisions. Save it to the store first.")
        )
    return Workspace(Base, origin.folder).open(origin.saved.revision.project_id, number).project


def changes_since(
    project: Base, since: str | int | Base, years: int, scenario: Scenario | None = None
) -> Changes:
    """Since a round, a revision or another project. One that lacks the scenario is at its baseline."""
    check_years(years)
    document = document_in(project)
    if isinstance(since, str):
        result = since_round(document, round_named(document, since), years, scenario)
    else:
        old = document_in(since) if isinstance(since, Base) else _at_revision(project, since)
        was = next((s for s in old.scenarios if scenario and s.name == scenario.name), None)
        result = changes(old, document, years, was, scenario)
    if not (result.old and result.years):
        raise FiscastError(say("The two forecasts have no series and year in common."))
    return result


class Update(NamedTuple):
    since: int  # the revision before it
    sentences: list[Phrase]


def latest_update(project: Base) -> Update | None:
    """What the newest revision did to the forecast, if it added figures to the budget's lines."""
    saved = origin_of(project).saved
    if saved is None or saved.revision.number == 1:
        return None
    document = document_in(project)
    key = Update, saved.revision, current()
    if key not in document.derived:
        update = None
        since = saved.revision.number - 1
        with suppress(FiscastError):  # it was not asked for, so it raises no complaint
            if names := lines_with_new_figures(_at_revision(project, since), document):
                result = changes_since(project, since, 1)
                year = result.calendar.containing(document.last_month + 1)
                name = change_views.lead(result, names[0])
                update = Update(since, change_views.sentences(result, name, year))
        document.derived[key] = update
    found: Update | None = document.derived[key]
    return found
