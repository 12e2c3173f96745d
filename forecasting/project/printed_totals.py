"""A tree set against the totals that its source prints."""

from dataclasses import dataclass

import numpy as np

from forecasting.core.amounts import amount
from forecasting.core.arrays import Flags, Floats
from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, say_counted, template
from forecasting.core.series import Series
from forecasting.project.ledger import Ledger

_EXPLAINED = 0.7  # of a difference, for a row to be named as its likely cause
_MOST_SUSPECTS = 500  # lines outside a total that are tried as its missing row
_SERIOUS = 0.01  # of the printed total
_RECENT_YEARS = 3


@dataclass(frozen=True)
class Comparison:
    """By fiscal year: a printed total, and the sum of its lines over the same periods."""

    total: str
    printed: Series
    summed: Floats
    agrees: Flags
    suspect: Phrase | None

    @property
    def compared(self) -> Flags:
        return ~np.isnan(self.printed.values)

    @property
    def holds(self) -> bool:
        return bool(self.agrees[self.compared].all())

    @property
    def is_exceeded(self) -> bool:
        """Whether the lines have lately come to clearly more than their total."""
        printed = self.printed.values[-_RECENT_YEARS:]
        excess = (self.summed[-_RECENT_YEARS:] - printed) * np.sign(printed)
        return bool((excess > _SERIOUS * np.abs(printed))[~self.agrees[-_RECENT_YEARS:]].any())

    @property
    def verdict(self) -> Phrase:
        return say_counted(
            "Your lines add up to the printed “{total}” in {agreeing} of {count} year.",
            "Your lines add up to the printed “{total}” in {agreeing} of {count} years.",
            int(self.compared.sum()),
            total=self.total,
            agreeing=int(self.agrees[self.compared].sum()),
        )

    @property
    def latest_gap(self) -> Phrase | None:
        if self.holds:
            return None
        at = int(np.flatnonzero(self.compared & ~self.agrees)[-1])
        unit = self.printed.unit
        return say(
            "In {year} they come to {summed} against {printed}; the difference of {gap} is kept "
            "as a remainder.",
            year=self.printed.calendar.label(self.printed.start + at),
            summed=amount(float(self.summed[at]), unit),
            printed=amount(float(self.printed.values[at]), unit),
            gap=amount(float(self.printed.values[at] - self.summed[at]), unit),
        )

    @property
    def phrases(self) -> list[Phrase]:
        return [self.verdict, *filter(None, [self.latest_gap, self.suspect])]


def _outsiders(ledger: Ledger, total: str, printed: Series) -> dict[str, Floats]:
    inside = {total, *ledger.tree.printed[total], *ledger.ancestors(total)}
    names = [
        name
        for name, line in ledger.tree.lines.items()
        if name not in inside and line.can_be_added and line.series.calendar == printed.calendar
    ]
    return {
        name: np.nan_to_num(ledger.recorded(name).over(printed.periods))
        for name in names[:_MOST_SUSPECTS]
    }


def _slip(parts: dict[str, Floats], gaps: Floats, season: int) -> tuple[str, int] | None:
    """The line that departs from its neighbours by as much as the largest gap."""
    at = int(np.abs(gaps).argmax())
    sides = [place for place in (at - season, at + season) if 0 <= place < len(gaps)]
    sides = [place for place in sides if not gaps[place]]
    if not sides or not parts:
        return None
    left = {name: abs(part[sides].mean() - part[at] - gaps[at]) for name, part in parts.items()}
    name = min(left, key=left.__getitem__)
    return (name, at) if left[name] < (1 - _EXPLAINED) * abs(gaps[at]) else None


def _suspect(ledger: Ledger, total: str, printed: Series, gaps: Floats) -> Phrase | None:
    parts = ledger.source_parts(total, printed.calendar, printed.periods)
    guesses = [
        *((-part, template("The likely row is “{name}”: it seems not to be part of this total."), name)
          for name, part in parts.items()),
        *((-2 * part, template("The likely row is “{name}”: its sign seems to be the wrong way round."), name)
          for name, part in parts.items()),
        *((values, template("The likely row is “{name}”: it seems to belong under this total."), name)
          for name, values in _outsiders(ledger, total, printed).items()),
    ]  # fmt: skip
    known = ~np.isnan(printed.values)
    left = [np.abs(gaps - guess)[known].sum() for guess, _, _ in guesses]
    if left and min(left) < (1 - _EXPLAINED) * np.abs(gaps).sum():
        _, sentence, name = guesses[int(np.argmin(left))]
        return say(sentence, name=name)
    if slip := _slip(parts, gaps, printed.calendar.per_year):
        period = printed.calendar.label(printed.start + slip[1])
        sentence = template("The likely row is “{name}”: check its figure for {period}.")
        if not parts[slip[0]][slip[1]]:
            sentence = template("The likely row is “{name}”: it has no figure for {period}.")
        return say(sentence, name=slip[0], period=period)
    return None


def compare(ledger: Ledger, total: str) -> Comparison:
    printed = ledger.printed_figures(total)
    calendar = printed.calendar
    difference = np.nan_to_num(ledger.difference(total).values)
    gaps = np.where(np.abs(difference) <= ledger.allowance(total), 0, difference)
    years = range(calendar.fiscal_year(printed.start), calendar.fiscal_year(printed.end) + 1)
    places = [calendar.fiscal_year(period) - years.start for period in printed.periods]

    def yearly(values: Floats) -> Floats:
        return np.bincount(places, np.nan_to_num(values), len(years)).astype(float)

    seen = yearly(1.0 * ~np.isnan(printed.values)) > 0
    totals = np.where(seen, yearly(printed.values), np.nan)
    return Comparison(
        total,
        Series(total, calendar.yearly, years.start, totals, printed.unit),
        totals - yearly(difference),
        np.abs(yearly(difference)) <= yearly(ledger.allowance(total)),
        _suspect(ledger, total, printed, gaps) if gaps.any() else None,
    )


def comparisons(ledger: Ledger) -> list[Comparison]:
    """Of every printed total whose lines can be added, the highest in the tree first."""
    compared = []
    for total in sorted(ledger.tree.printed, key=lambda name: len(ledger.ancestors(name))):
        if not ledger.tree.printed[total] and total not in ledger.tree.children:
            continue  # a side that is given only as its total
        try:
            if np.isfinite(ledger.printed_figures(total).values).any():
                compared.append(compare(ledger, total))
        except FiscastError:
            continue  # the totals say why they cannot be made
    return compared


def departures(ledger: Ledger, total: str) -> list[Phrase]:
    """Why a printed total, or the side that it heads, is not what its source prints."""
    tree = ledger.tree
    if tree.side(total) is None:
        return []
    inside = [line for line in tree.lines.values() if total in tree.printed_above(line.name)]
    gone = {line.name for line in inside if total not in ledger.ancestors(line.name)}
    gone = {name for name in gone if gone.isdisjoint(tree.printed_above(name))}
    financing = sorted(n for n in gone if tree.side(n) == "financing" != tree.side(total))
    root = [total, *ledger.ancestors(total)][-1]
    is_highest = not any(name in tree.printed for name in ledger.ancestors(total))
    counted = ledger.lines_under(root if is_highest else total)
    extra = {n for n in counted if n != total and total not in tree.printed_above(n)}
    extra = {name for name in extra if extra.isdisjoint(tree.printed_above(name))}
    groups = {
        template(
            "The source's “{total}” includes {names}, which is counted as financing here."
        ): financing,
        template(
            "The source's “{total}” includes {names}, which you have moved or kept out."
        ): sorted(gone - set(financing)),
        template("{root} also counts {names}, which the source prints outside “{total}”."): sorted(
            extra
        ),
    }
    return [
        say(sentence, total=total, root=root if is_highest else total, names=names)
        for sentence, names in groups.items()
        if names
    ]
