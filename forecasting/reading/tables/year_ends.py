"""Years given by their span or their closing date, whose end may have moved."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from forecasting.core.periods import MONTHLY, month_name
from forecasting.core.phrases import say, say_as
from forecasting.reading.tables.period_labels import PeriodLabel

_USUAL_SHARE = 0.6  # of the gaps between dates that are 12 months, in a table of years
_MOST_ODD_GAPS = 3  # with more, the dates are not years


class Span(NamedTuple):
    last: int  # a month, counted from year 0
    months: int

    @property
    def first(self) -> int:
        return self.last - self.months + 1

    def in_words(self) -> str:
        first, last = MONTHLY.label(self.first), MONTHLY.label(self.last)
        return say_as("span of months", "{first} to {last}", first=first, last=last)


class Years(NamedTuple):
    """What each period label becomes, None if it is left out; and the latest year's first month."""

    placed: dict[PeriodLabel, PeriodLabel | None]
    start: int
    notes: list[str]


def odd_lengths(spans: Iterable[tuple[str, int]]) -> str:
    """The note on spans that are no years, from the name of each and its count of months."""
    named = [
        say("{span} ({length})", span=span, length=MONTHLY.count(months)) for span, months in spans
    ]
    return say("Left out, as their length is not a year's: {spans}.", spans=named)


def written_spans(labels: set[PeriodLabel]) -> dict[PeriodLabel, Span]:
    return {s: Span(s.year * 12 + s.closes - 1, s.months) for s in labels if s.closes and s.year}


def accumulate(spans: set[Span]) -> bool:
    """Whether the spans grow from one first month, as in Jan-Mar, Jan-Jun and Jan-Dec."""
    firsts = {span.first for span in spans}
    return len({first % 12 for first in firsts}) == 1 and len(spans) >= 1.5 * len(firsts)


def dated_spans(labels: set[PeriodLabel], notes: list[str]) -> dict[PeriodLabel, Span]:
    """The years behind dates that are 12 months apart but for a change or two of the year end."""
    dates = {label for label in labels if label.per_year == 12}
    opening = all(label.day == 1 and label.part % 3 == 1 for label in dates)
    months = sorted({label.period for label in dates})
    gaps = [after - before for before, after in pairwise(months)]
    odd = sum(gap % 12 != 0 for gap in gaps)
    if not 0 < odd <= _MOST_ODD_GAPS or gaps.count(12) < _USUAL_SHARE * len(gaps):
        return {}
    lengths = dict(zip(months, [*gaps, 12] if opening else [12, *gaps], strict=True))
    spans = {}
    for month, gap in lengths.items():
        length = min(gap, 12)
        spans[month] = Span(month + length - 1 if opening else month, length)
        if 12 < gap < 24:
            unsure = say(
                "The figure dated {date} was read as a year's, but may cover {length}.",
                date=MONTHLY.label(month),
                length=MONTHLY.count(gap),
            )
            notes.append(unsure)
    return {label: spans[label.period] for label in dates}


def as_years(spans: dict[PeriodLabel, Span]) -> Years | None:
    """Keep the spans of 12 months, each as the year in which it ends."""
    whole = sorted({span for span in spans.values() if span.months == 12})
    if not whole:
        return None
    odd = sorted({span for span in spans.values() if span.months != 12})
    notes = [
        say(
            "The year end moved from {old_month} to {new_month} with the year that ends in "
            "{year}. Each year "
            "is named after the one in which it ends.",
            old_month=month_name(before.last % 12 + 1),
            new_month=month_name(after.last % 12 + 1),
            year=str(after.last // 12),
        )
        for before, after in pairwise(whole)
        if (after.last - before.last) % 12
    ]
    if odd:
        notes.append(odd_lengths((span.in_words(), span.months) for span in odd))
    placed = {
        label: PeriodLabel(span.last // 12, words=label.words) if span.months == 12 else None
        for label, span in spans.items()
    }
    return Years(placed, whole[-1].first % 12 + 1, notes)
