"""Official forecasts that do not fit the outturns: by name, by period or by unit."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from forecasting.core.errors import nearest
from forecasting.core.official import OfficialForecast
from forecasting.core.phrases import Phrase, say, say_counted, template
from forecasting.core.series import Series
from forecasting.core.words import joined, number
from forecasting.project import edits
from forecasting.project.document import Document
from forecasting.project.tree import RESERVED


class Mismatch(NamedTuple):
    """A fault in a series' forecasts. Its remedy, if any, is another name or a factor."""

    series: str
    message: str
    rename: str | None = None
    factor: float | None = None
    has_no_line: bool = False


def _too_early(name: str, first: str, last: str) -> Phrase:
    if first == last:
        sentence = template("Forecasts of “{name}” for {first} lie before its first outturn.")
    else:
        sentence = template(
            "Forecasts of “{name}” for {first} to {last} lie before its first outturn."
        )
    return say(sentence, name=name, first=first, last=last)


def _out_of_scale(name: str, power: float) -> Phrase:
    if power > 0:
        sentence = template(
            "Forecasts of “{name}” are about {factor} times smaller than its outturns. Check the "
            "unit."
        )
    else:
        sentence = template(
            "Forecasts of “{name}” are about {factor} times larger than its outturns. Check the "
            "unit."
        )
    return say(sentence, name=name, factor=number(10 ** abs(power), 0))


def _of_series(series: Series, rows: list[OfficialForecast]) -> list[Mismatch]:
    start = series.calendar.fiscal_start
    ratios = []
    early = []
    faults = []
    outturns = {n: series.coarsened(n) for n in (1, 4, 12) if n <= series.calendar.per_year}
    for row in rows:
        calendar, period = row.target(start)
        own = outturns.get(calendar.per_year)
        if own and period < own.start:
            early.append(row.period)
        elif own and row.value and abs(own.at(period)) > 0:
            ratios.append(abs(own.at(period) / row.value))
    if early:
        faults.append(Mismatch(series.name, _too_early(series.name, min(early), max(early))))
    power = float(np.median(np.log10(ratios))) if ratios else 0
    if abs(power) > 0.8:
        message = _out_of_scale(series.name, power)
        faults.append(
            Mismatch(
                series.name, message, factor=10.0 ** round(power) if abs(power) > 1.5 else None
            )
        )
    return faults


def mismatches(project: Document) -> list[Mismatch]:
    grouped = defaultdict(list)
    names = project.names
    faults = []
    for row in project.official:
        grouped[row.series].append(row)
    for name, rows in grouped.items():
        if name in project.calendars:
            faults += _of_series(project.series(name), rows)
        elif name not in RESERVED:
            close = nearest(
                name, [other for other in names if other not in grouped] or names
            ) or nearest(name, names)
            fault = say(
                "The forecasts of “{name}” ({number}) match no series.", name=name, number=len(rows)
            )
            offer = say("Did you mean “{name}”?", name=close) if close else ""
            faults.append(Mismatch(name, joined([fault, offer]), close, has_no_line=True))
    return faults


def replaced_by(project: Document, mismatch: Mismatch) -> Phrase | None:
    """A warning, if the other name has forecasts for the same periods, dates and forecasters."""
    if not mismatch.rename:
        return None
    saved = {row.key for row in project.official}
    own = (row for row in project.official if row.series == mismatch.series)
    if not (count := sum(row.but(series=mismatch.rename).key in saved for row in own)):
        return None
    return say_counted(
        "This would replace {count} saved forecast of “{name}”.",
        "This would replace {count} saved forecasts of “{name}”.",
        count,
        name=mismatch.rename,
    )


def mended(project: Document, mismatch: Mismatch) -> Document:
    def mend(row: OfficialForecast) -> OfficialForecast:
        scaled = row.amounts_times(mismatch.factor or 1)
        return row.but(series=mismatch.rename or row.series, **scaled)

    if not mismatch.rename:
        rows = (mend(row) if row.series == mismatch.series else row for row in project.official)
        return project.but(official=tuple(rows))
    others = tuple(row for row in project.official if row.series != mismatch.series)
    own = (mend(row) for row in project.official if row.series == mismatch.series)
    return edits.with_official(project.but(official=others), own)
