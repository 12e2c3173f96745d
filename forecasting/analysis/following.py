"""What an automatic forecast follows, and how far."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, say_as, template
from forecasting.core.units import unit_of
from forecasting.core.words import joined, percent
from forecasting.engine.points import point_forecast
from forecasting.engine.spec import LineSpec
from forecasting.methods.auto.method import FIRST_YEAR, RESPONSE, Auto
from forecasting.methods.blend import Blend
from forecasting.methods.sum import SumOfLines
from forecasting.model.results import evaluate
from forecasting.project.document import Document
from forecasting.project.indicators import line_of

_NO_RESPONSE = 0.05
_FOLLOWS = {
    "gdp": template("It follows GDP: when GDP rises by 1%, it rises by {percent}."),
    "prices": template("It follows prices: when they rise by 1%, it rises by {percent}."),
    "budget": (
        template(
            "It follows the budget as a whole, rising by {percent} when that rises by 1%. Given an "
            "up-to-date outlook for GDP, it would follow that."
        )
    ),
}
_LINES_FOLLOW = {
    "gdp": template(
        "Lines that follow GDP: {count} of {total}. When GDP rises by 1%, they rise by {percent}."
    ),
    "prices": template(
        "Lines that follow prices: {count} of {total}. When prices rise by 1%, they rise by {percent}."
    ),
    "budget": template(
        "Lines that follow the budget as a whole, for want of recent GDP or prices: {count} of {total}."
    ),
}


class Response(NamedTuple):
    followed: str
    response: float
    further: float = 0.0  # in the first year


class Following(NamedTuple):
    sentence: Phrase
    can_switch: bool = False  # whether cutting it loose, or tying it again, changes the forecast
    wants_outlook: bool = False


def link_of(spec: LineSpec) -> Response | None:
    if spec.economic_drivers and spec.method.follows_economy:
        with suppress(FiscastError):
            result = point_forecast(replace(spec, approach="cumulation"), 1)
            if result.history.economy and RESPONSE in result.fit.parameters:
                parameters = result.fit.parameters
                further = parameters.get(FIRST_YEAR, 0.0)
                return Response(result.history.economy.followed, parameters[RESPONSE], further)
    return None


def following(project: Document, spec: LineSpec) -> Following | None:
    """None for a sum, for a method that the user chose, and for the economy itself."""
    link = _unblended(project, spec)
    if link and isinstance(spec.method, Blend) and spec.official:
        blended = say("That is then blended with the official forecast.")
        return link._replace(sentence=joined([link.sentence, blended]))
    return link


def _unblended(project: Document, spec: LineSpec) -> Following | None:
    method, series = spec.method, spec.series
    if not isinstance(method, Auto) or isinstance(method, SumOfLines) or spec.is_economy:
        return None
    if series.nature == "flow" and evaluate(project).debt_behind(series.name):
        return Following(say("It follows the debt and its interest rate."), True)
    if link := link_of(spec):
        sentence = say(_FOLLOWS[link.followed], percent=percent(link.response))
        if link.further >= _NO_RESPONSE:
            first = percent(link.response + link.further)
            sentence = joined(
                [
                    sentence,
                    say(
                        "In the coming year it responds more strongly, by {percent} for each 1%.",
                        percent=first,
                    ),
                ]
            )
        if link.response < _NO_RESPONSE:
            sentence = say("It keeps to its own pace, as its record shows no link to the economy.")
        return Following(sentence, True, link.followed == "budget")
    if method.transform != "none":
        return Following(say("It is forecast from its own past, as its settings transform it."))
    if not method.economy and link_of(replace(spec, method=method.but(economy=True))):
        return Following(
            say("It is cut loose from the economy, and forecast from its own past."), True
        )
    is_economy = series.side == "driver" and project.line(series.name).role
    if is_economy or series.nature != "flow" or unit_of(series.unit).kind != "money":
        return Following(
            say("It is forecast from its own past: only flows of money follow the economy.")
        )
    if (line := line_of(project, "gdp") or line_of(project, "prices")) is None:
        sentence = say("It is forecast from its own past; given GDP or prices, it can follow them.")
        return Following(sentence, wants_outlook=True)
    economy = spec.economic_drivers
    history = point_forecast(replace(spec, method=Auto()), 1).history
    if (
        economy
        and economy.followed != "budget"
        and history.economy
        and history.economy.covers(len(history))
    ):
        return Following(
            say("It is forecast from its own past, which is too irregular to follow the economy.")
        )
    text = template(
        "It is forecast from its own past; it can follow “{name}” once that covers {year} and the years ahead."
    )
    year = series.calendar.yearly.label(series.calendar.fiscal_year(series.end))
    return Following(say(text, name=line.name, year=year), wants_outlook=True)


def summary(specs: Iterable[LineSpec]) -> str:
    """One note for all the lines; blank if none follows anything."""
    lines = [
        spec
        for spec in specs
        if not isinstance(spec.method, SumOfLines) and spec.series.side != "driver"
    ]
    responses = defaultdict(list)
    for link in filter(None, map(link_of, lines)):
        responses[link.followed].append(link.response)
    said = []
    for followed, own in responses.items():
        low, high = percent(min(own)), percent(max(own))
        span = low if low == high else say_as("range", "{low} to {high}", low=low, high=high)
        said.append(say(_LINES_FOLLOW[followed], count=len(own), total=len(lines), percent=span))
    return joined(said)
