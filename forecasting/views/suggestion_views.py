"""Suggested events in words."""

import math

from forecasting.analysis.diagnosis.offers import Offer
from forecasting.core.events import KINDS, Kind
from forecasting.core.phrases import Phrase, say, say_counted, template, tr, tr_as
from forecasting.core.words import in_series, percent, shown
from forecasting.views.scales import Scale

_SEQUELS = {
    "one-off": template("One-off: {finding} Then the pattern resumed."),
    "fading": template("Fading: {finding} The gap then faded."),
    "step": template("Step: {finding} The line stayed there."),
}
_ANSWERS: dict[Kind, str] = {
    "one-off": say("It was a one-off"),
    "step": say("It will last"),
    "fading": say("It is fading"),
    "delay": say("It was a delay"),
    "calendar": say("Payment dates changed"),
}
_SMALLEST_EFFECT = 0.0005  # of a year of the line


def _reason(offer: Offer) -> Phrase:
    found, series = offer.evidence, offer.series
    label = series.calendar.label
    size = Scale.of_series(series).amount(abs(found.amount))
    evidence = say_counted(
        "{count} times the usual error", "{count} times the usual error", round(found.strength)
    )
    if series.calendar.per_year == 1:
        evidence = say("{share} of the outturn", share=percent(100 * found.strength, 0))
    when = {"period": label(found.period), "size": size, "evidence": evidence}
    if found.kind == "calendar":
        return say(
            "New payment calendar: since {period}, about {size} a year has come in other months than before.",
            **when,
        )
    if found.end is not None and found.is_question:
        return say(
            "About {size} was missing in {period} and extra in {end} ({evidence}). Was it a delay?",
            end=label(found.end),
            **when,
        )
    if found.end is not None:
        return say(
            "Delay: about {size} was missing in {period} and extra in {end} ({evidence}).",
            end=label(found.end),
            **when,
        )
    if found.amount > 0:
        finding = say("{period} was {size} above the pattern ({evidence}).", **when)
    else:
        finding = say("{period} was {size} below the pattern ({evidence}).", **when)
    if found.recent:
        return say(
            "{finding} It is too early for the figures to tell why. Do you know?", finding=finding
        )
    if found.ordinary:
        return say(
            "{finding} But this line may move as much by chance. Did something happen?",
            finding=finding,
        )
    return say(_SEQUELS[found.kind], finding=finding)


def reason(offer: Offer) -> str:
    return str(_reason(offer))


def _effects(offer: Offer) -> dict[Kind, str]:
    """Of each answer. The first amount names the unit."""
    series = offer.series
    smallest = _SMALLEST_EFFECT * series.typical * series.calendar.per_year
    asked = offer.effects if offer.evidence.is_question else [offer.evidence.kind]
    changes = {kind: offer.effects[kind] for kind in asked}
    felt = {kind: v for kind, v in changes.items() if math.isfinite(v) and abs(v) >= smallest}
    said = {
        kind: tr("no change") if math.isfinite(v) else tr("not known")
        for kind, v in changes.items()
    }
    return said | dict(zip(felt, Scale.of_series(series).amounts(felt.values(), True), strict=True))


def consequence(offer: Offer) -> str:
    """How sure it is, and what each answer does."""
    if offer.evidence.is_question:
        each = [
            f"{shown(KINDS[kind][0]).lower()}, {said}" for kind, said in _effects(offer).items()
        ]
        return tr("Effect on the next twelve months: {effects}.", effects=in_series(each))
    effect = _effects(offer)[offer.evidence.kind]
    if offer.certainty == "very sure":
        return tr("Very sure. Effect on the next twelve months: {effect}.", effect=effect)
    return tr("Fairly sure. Effect on the next twelve months: {effect}.", effect=effect)


def answers(offer: Offer) -> dict[Kind, str]:
    """The labels of its buttons."""
    if offer.evidence.is_question:
        return {kind: shown(_ANSWERS[kind]) for kind in offer.effects}
    return {offer.evidence.kind: tr_as("button", "Accept")}
