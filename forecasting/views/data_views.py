"""Uploaded figures as sentences and tables."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import get_args

import numpy as np
import pandas as pd

from forecasting.core.amounts import unit_name
from forecasting.core.periods import Calendar, month_name
from forecasting.core.phrases import (
    Phrase,
    say,
    say_as,
    say_counted,
    template,
    tr,
    tr_as,
    tr_counted,
)
from forecasting.core.series import Series
from forecasting.core.words import moment, shown
from forecasting.engine.quality import Fault, flags
from forecasting.storage.store import Revision

_FAULTS: dict[Fault, str] = {
    "Year-to-date": say("Year-to-date"),
    "Unit slip": say("Unit slip"),
    "Gap": say_as("missing figures", "Gap"),
    "Part year": say("Part year"),
}


def _year_start(series: Sequence[Series]) -> Phrase:
    """Say when the fiscal year starts, and whether other series, such as GDP, differ."""
    ordered = sorted(series, key=lambda item: item.side == "driver")
    starts = [month_name(item.calendar.fiscal_start) for item in ordered]
    if others := [month for month in starts if month != starts[0]]:
        return say_counted(
            "The fiscal year starts in {month}; one series has a year from {others}.",
            "The fiscal year starts in {month}; {count} series have years from {others}.",
            len(others),
            month=starts[0],
            others=list(dict.fromkeys(others)),
        )
    return say("The fiscal year starts in {month}.", month=starts[0])


def _how_many(per_year: int, count: int) -> str:
    return Calendar(per_year).pick(
        tr_counted("{count} yearly series", "{count} yearly series", count),
        tr_counted("{count} quarterly series", "{count} quarterly series", count),
        tr_counted("{count} monthly series", "{count} monthly series", count),
    )


def summary(series: Sequence[Series]) -> str:
    """`25 monthly series from Jul 2006 to Dec 2021, in USD million. The fiscal year starts in July.`"""
    if not series:
        return tr("no outturns.")
    first = min(series, key=lambda item: item.calendar.first_month(item.start))
    last = max(series, key=lambda item: item.calendar.last_month(item.end))
    counts = Counter(item.calendar.per_year for item in series)
    stated = Counter(item.unit for item in series)
    usual, uses = stated.most_common(1)[0]
    if "" in stated:  # a few lines' unit is not the file's
        text = template("{series_count} from {first} to {last}.")
    elif len(stated) == 1:
        text = template("{series_count} from {first} to {last}, in {units}.")
    elif 2 * uses > len(series):
        text = template("{series_count} from {first} to {last}, mostly in {units}.")
    else:
        text = template("{series_count} from {first} to {last}, in different units.")
    said = tr(
        text,
        series_count=[_how_many(*each) for each in counts.items()],
        first=first.calendar.label(first.start),
        last=last.calendar.label(last.end),
        units=unit_name(usual),
    )
    return f"{said} {_year_start(series)}"


def sparkline(series: Series) -> list[float]:
    return series.values[~np.isnan(series.values)][-60:].tolist()


def _which(names: list[str]) -> str:
    if len(names) == 1:
        return shown(names[0])
    return tr_counted("{count} series", "{count} series", len(names))


def flags_table(series: Sequence[Series]) -> pd.DataFrame:
    """Flags, the most serious first. One that many series share is listed once."""
    shared: dict[tuple[Fault, str], list[str]] = {}
    for item in series:
        for flag in flags(item):
            shared.setdefault((flag.kind, flag.message), []).append(flag.series)
    order = get_args(Fault)
    rows = [
        (shown(_FAULTS[kind]), _which(names), shown(message))
        for (kind, message), names in sorted(
            shared.items(), key=lambda item: order.index(item[0][0])
        )
    ]
    return pd.DataFrame(rows, columns=[tr_as("noun", "Check"), tr("Series"), tr("What was found")])


def _when(saved: datetime) -> str:
    return f"{moment(saved)} {saved:%Z}"


def history_table(revisions: Sequence[Revision]) -> pd.DataFrame:
    rows = [
        (each.number, _when(each.saved.astimezone()), each.author, each.summary)
        for each in revisions
    ]
    return pd.DataFrame(rows, columns=[tr("Revision"), tr("When"), tr("Who"), tr("What changed")])
