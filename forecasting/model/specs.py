"""Make the engine's specifications from a project."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Literal

from forecasting.core.errors import FiscastError, UnsuitableError
from forecasting.core.event_checks import check_events
from forecasting.core.events import Event
from forecasting.core.phrases import say
from forecasting.core.roles import Role
from forecasting.core.units import unit_of
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.model.debt_terms import financing_of, follows_debt
from forecasting.model.planner import planner_for
from forecasting.project.document import Document
from forecasting.project.plans import Scenario

_STOCKS: dict[Role | None, Literal["debt", "foreign"]] = {"debt": "debt", "foreign-debt": "foreign"}


def _with_financing(project: Document, scenario: Scenario | None, spec: LineSpec) -> LineSpec:
    """Interest follows the debt, and the debt the balance, unless the user chose their methods."""
    series = spec.series
    nodes = map(project.tree.lines.get, (series.name, *project.ledger.ancestors(series.name)))
    roles = [node.role for node in nodes if node]
    stock = _STOCKS.get(roles[0]) if roles else None
    if not (stock or "interest" in roles) or not follows_debt(project, series.name):
        return spec
    try:
        financing = financing_of(project, scenario)
    except FiscastError:
        return spec  # the framework says what is wrong with the debt
    if financing is None:
        return spec
    if stock:
        is_money = (
            unit_of(series.unit).kind == "money"
            and series.calendar.fiscal_start == project.fiscal_start
        )
        fits = is_money and series.by_year().at(financing.terms.last_year) > 0
    else:
        fits = any(
            e.follows_debt and e.part.spec.series.name == series.name for e in financing.interest
        )
    return replace(spec, financing=financing, stock=stock) if fits else spec


def spec_for(project: Document, name: str, scenario: Scenario | None = None) -> LineSpec:
    """The specification of a line, or of a group or total as the sum of its lines."""
    spec = planner_for(project, scenario).spec(name)
    return spec.with_each_line(partial(_with_financing, project, scenario))


def checked(project: Document, added: Iterable[Event]) -> Document:
    """The project, unless the added tags would stop a series from being forecast."""
    for name in dict.fromkeys(n for event in added for n in (event.series, event.other) if n):
        whole = spec_for(project, name)
        if whole.parts:
            check_events(whole.series, whole.events)
        for spec in [part.spec for part in whole.parts if not part.ended] or [whole]:
            try:
                ordinary = point_forecast(spec, 1).prepared.history.known.sum()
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
