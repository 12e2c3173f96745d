"""Send a result from one of the models to a scenario."""

from collections.abc import Collection, Iterable

from forecasting.core.errors import FiscastError
from forecasting.core.events import Event
from forecasting.core.forecast import Z_LIKELY
from forecasting.core.phrases import say
from forecasting.core.units import unit_of
from forecasting.microsim.setup import YearResult
from forecasting.project.document import Document
from forecasting.project.edits import with_named
from forecasting.project.plans import Scenario

_LABEL = "Simulated reform"


def with_measures(project: Document, name: str, measures: Iterable[Event]) -> Document:
    """Add measures to the named scenario, creating it if need be. Earlier ones with their label go."""
    added = tuple(measures)
    old = next((s for s in project.scenarios if s.name == name.strip()), None)
    labels = {(measure.series, measure.label) for measure in added}
    kept = tuple(m for m in (old.measures if old else ()) if (m.series, m.label) not in labels)
    new = (old or Scenario.of(name=name)).but(measures=kept + added)
    return with_named(project, "scenarios", old.name if old else None, new)


def yields_in(project: Document, name: str) -> list[Event]:
    """The measures that the named scenario has from simulated reforms."""
    scenarios = (s for s in project.scenarios if s.name == name.strip())
    return [m for s in scenarios for m in s.measures if m.label.startswith(_LABEL)]


def without_yields(project: Document, name: str, lines: Collection[str]) -> Document:
    gone = [measure for measure in yields_in(project, name) if measure.series in lines]
    if not gone:
        return project
    old = next(s for s in project.scenarios if s.name == name.strip())
    kept = tuple(measure for measure in old.measures if measure not in gone)
    return with_named(project, "scenarios", old.name, old.but(measures=kept))


def reform_measures(project: Document, line: str, results: Iterable[YearResult]) -> list[Event]:
    """Each year's yield, in the line's unit, spread over the year; its sampling error gives the range.

    A year that has begun gets only the part that falls in its remaining periods. The last
    year's yield holds from then on, as the law does.
    """
    series = project.series(line)
    measures = []
    calendar = series.calendar
    for result in results:
        periods = calendar.periods_of(result.year)
        share = calendar.per_year * unit_of(series.unit).scale
        if periods[-1] > series.end:
            amount, doubt = result.change / share, Z_LIKELY * result.change_error / share
            span = {
                "period": calendar.code(max(periods[0], series.end + 1)),
                "end": calendar.code(periods[-1]),
            }
            sizes = {"amount": amount, "low": amount - doubt, "high": amount + doubt}
            measures.append(
                Event.of(
                    series=line,
                    kind="one-off",
                    label=_LABEL,
                    policy=True,
                    **span,
                    **sizes,
                )
            )
    if not measures:
        raise FiscastError(
            say(
                "The simulated years are all in the past for “{line}”. Simulate more years ahead.",
                line=line,
            )
        )
    return [*measures[:-1], measures[-1].but(kind="step", end=None)]
