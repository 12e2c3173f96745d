"""Refuse tags that would stop a series from being forecast."""

from collections.abc import Iterable
from dataclasses import replace

from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.phrases import say
from forecasting.engine.points import point_forecast
from forecasting.model.planner import planner_for
from forecasting.project.document import Document


def checked(project: Document, added: Iterable[Event]) -> Document:
    """The project, unless the added tags would stop a series from being forecast."""
    for name in dict.fromkeys(n for event in added for n in (event.series, event.other) if n):
        ledger = project.ledger
        whole = planner_for(project, None).spec(name)
        if ledger.is_parent(name):
            check_events(whole.series, project.events_of(name))
        for spec in [s for s in whole.lines if not ledger.has_ended(s.series.name)] or [whole]:
            try:
                ordinary = point_forecast(
                    replace(spec, approach="cumulation"), 1
                ).prepared.history.known.sum()
                if ordinary < min(2, len(spec.series.figures)):
                    raise UnsuitableError(say("They leave fewer than two ordinary figures."))
            except UnsuitableError as error:
                raise FiscastError(
                    say(
                        "“{series}” could not be forecast with these tags. {reason}",
                        series=spec.series.name,
                        reason=error,
                    )
                ) from None
    return project
