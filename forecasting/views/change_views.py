"""Why a forecast is not what it was, as a sentence, a waterfall and tables."""

from collections.abc import Sequence

import numpy as np

from forecasting.analysis.changes import CAUSES, Cause, Changes
from forecasting.core.phrases import Phrase, say, say_as, template, tr, tr_as
from forecasting.core.words import shown
from forecasting.project.tree import BALANCE, EXPENDITURE, REVENUE
from forecasting.views.chart import Chart, waterfall
from forecasting.views.scales import Scale
from forecasting.views.words import labelled, quoted
from forecasting.views.year_tables import YearRow, YearTable

CAUSE_TITLES: dict[Cause, str] = {
    "outturns": say("Outturns"),
    "economy": say("Economy"),
    "policy": say_as("cause of a change", "Policy"),
    "method": say("Method"),
    "judgement": say("Judgement"),
}
CAUSES_KEY = say(
    "Outturns are new and revised figures. The economy is its drivers, shocks and the debt's "
    "terms. Policy is measures. Method is the choice of methods and the tags on past events. "
    "Judgement is overrides. They are applied in that order, and add up exactly."
)
_LARGEST: dict[Cause, str] = {
    "outturns": template("The largest cause is new outturns, at {amount}."),
    "economy": template("The largest cause is the economy, at {amount}."),
    "policy": template("The largest cause is policy, at {amount}."),
    "method": template("The largest cause is the method, at {amount}."),
    "judgement": template("The largest cause is judgement, at {amount}."),
}
_SINCE = {  # by whether it is the balance, and whether it rose
    (True, True): template("Since {since}, the balance for {year} has improved by {change}, from {old} to {new}."),
    (True, False): template("Since {since}, the balance for {year} has worsened by {change}, from {old} to {new}."),
    (False, True): template("Since {since}, “{name}” for {year} has risen by {change}, from {old} to {new}."),
    (False, False): template("Since {since}, “{name}” for {year} has fallen by {change}, from {old} to {new}."),
}  # fmt: skip
_SINCE_REVISION = {
    (True, True): template("Since revision {number}, the balance for {year} has improved by {change}, from {old} to {new}."),
    (True, False): template("Since revision {number}, the balance for {year} has worsened by {change}, from {old} to {new}."),
    (False, True): template("Since revision {number}, “{name}” for {year} has risen by {change}, from {old} to {new}."),
    (False, False): template("Since revision {number}, “{name}” for {year} has fallen by {change}, from {old} to {new}."),
}  # fmt: skip
_UPDATED = {
    (True, True): template("With the new figures, the balance forecast for {year} improves by {change}, from {old} to {new}."),
    (True, False): template("With the new figures, the balance forecast for {year} worsens by {change}, from {old} to {new}."),
    (False, True): template("With the new figures, the forecast of “{name}” for {year} rises by {change}, from {old} to {new}."),
    (False, False): template("With the new figures, the forecast of “{name}” for {year} falls by {change}, from {old} to {new}."),
}  # fmt: skip
_NOISE = 1e-9  # as a share of the budget


def scale_for(changes: Changes, name: str) -> Scale:
    """The budget's own, for all that is in its unit."""
    unit = changes.units[name]
    sides = [n for n in (REVENUE, EXPENDITURE) if n in changes.old and changes.units[n] == unit]
    return Scale.of(unit, max(abs(changes.new(each)[0]) for each in sides or [name]))


def lead(changes: Changes, otherwise: str = "") -> str:
    """The series to speak of first."""
    names = (BALANCE, REVENUE, EXPENDITURE, otherwise, *changes.old)
    return next(name for name in names if name in changes.old)


def _is_nil(changes: Changes, name: str, value: float) -> bool:
    return abs(value) <= _NOISE * max(scale_for(changes, name).divisor, *abs(changes.old[name]))


def _wording(since: str | int | None) -> tuple[dict[tuple[bool, bool], str], str]:
    """The sentences for a change, and the one for none."""
    if since is None:
        same = template("The new figures leave the forecast of “{name}” for {year} at {new}.")
        return _UPDATED, same
    if isinstance(since, str):
        return _SINCE, template("Since {since}, “{name}” for {year} has stayed at {new}.")
    same = template("Since revision {number}, “{name}” for {year} has stayed at {new}.")
    return _SINCE_REVISION, same


def sentences(
    changes: Changes, name: str, year: int, since: str | int | None = None
) -> list[Phrase]:
    """Since a round by its name or a revision by its number, or else of the update just made."""
    at = changes.years.index(year)
    scale = scale_for(changes, name)
    causes = changes.causes[name][:, at]
    old, new = changes.old[name][at], changes.new(name)[at]
    values = {"name": name, "year": changes.calendar.label(year), "new": scale.amount(new)}
    values |= {"since": quoted(since), "number": str(since)}
    changed, text = _wording(since)
    if not _is_nil(changes, name, new - old):
        values["change"], values["old"], values["new"] = scale.amounts([abs(new - old), old, new])
        text = changed[name == BALANCE, bool(new > old)]
    said = [say(text, **values)]
    largest = int(np.abs(causes).argmax())
    moved = sum(not _is_nil(changes, name, value) for value in causes)
    if moved > (0 if since else 1):
        said.append(
            say(_LARGEST[CAUSES[largest]], amount=scale.again(causes[largest], signed=True))
        )
    return said


def chart(changes: Changes, name: str, year: int) -> Chart:
    scale = scale_for(changes, name)
    causes = changes.causes[name][:, changes.years.index(year)]
    steps = [
        (
            shown(CAUSE_TITLES[cause]),
            0.0 if _is_nil(changes, name, value) else value / scale.divisor,
        )
        for cause, value in zip(CAUSES, causes, strict=True)
    ]
    title = f"{shown(name)}, {changes.calendar.label(year)}"
    return waterfall(title, scale.unit, steps, tr("Total"), opening=False)


def table_by_year(changes: Changes, name: str) -> YearTable:
    scale = scale_for(changes, name)
    causes = changes.causes[name]
    largest = np.abs(causes).max()
    places = scale.decimals if _is_nil(changes, name, largest) else scale.places(largest)
    rows = [
        YearRow(
            tr_as("an earlier forecast", "Then"), changes.old[name] / scale.divisor, places, "total"
        ),
        *(
            YearRow(CAUSE_TITLES[cause], values / scale.divisor, places, depth=1)
            for cause, values in zip(CAUSES, causes, strict=True)
        ),
        YearRow(tr("Now"), changes.new(name) / scale.divisor, places, "total"),
    ]
    return YearTable(scale.caption, list(map(changes.calendar.label, changes.years)), rows=rows)


def table_by_line(
    changes: Changes, outline: Sequence[tuple[str, int]], name: str, year: int
) -> YearTable:
    """One year, for all of the tree that is in the unit of `name`."""
    scale = scale_for(changes, name)
    at = changes.years.index(year)
    rows = [
        YearRow(
            each,
            np.array([changes.old[each][at], *changes.causes[each][:, at], changes.new(each)[at]])
            / scale.divisor,
            scale.decimals + 1,
            "line" if depth else "total",
            depth,
        )
        for each, depth in outline
        if each in changes.old and changes.units[each] == changes.units[name]
    ]
    corner = shown(labelled(changes.calendar.label(year), scale.caption))
    return YearTable(
        corner,
        [tr_as("an earlier forecast", "Then"), *map(shown, CAUSE_TITLES.values()), tr("Now")],
        rows=rows,
    )
