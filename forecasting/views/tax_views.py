"""All taxes against their bases, as one table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from forecasting.analysis.buoyancy import TaxRecord
from forecasting.analysis.diagnosis.relation import Interval
from forecasting.core.phrases import Phrase, say, template, tr, tr_as
from forecasting.core.words import NONE, number, shown
from forecasting.model.forecasts import SeriesForecast
from forecasting.views.scales import Scale

SHARES = say("Share of GDP over time")
KEY = say(
    "Each is the per cent by which the line moved with one per cent of its base, with its 95% range, "
    "in current prices and by whole fiscal years. Buoyancy includes measures and events; the "
    "elasticities leave out those that are tagged. "
    "The short run is the same year. A dash means too few years, or a year at or below nil."
)


def worded(interval: Interval | None) -> str:
    if not interval:
        return NONE
    estimate, low, high = (number(value, 2) for value in interval)
    return tr("{estimate} ({low} to {high})", estimate=estimate, low=low, high=high)


def sentence(records: Sequence[TaxRecord]) -> Phrase:
    faster = [each.name for each in records if each.buoyancy and each.buoyancy.low > 1]
    slower = [each.name for each in records if each.buoyancy and each.buoyancy.high < 1]
    text = {
        (True, True): template(
            "Clearly faster than their bases: {faster}. Clearly slower: {slower}."
        ),
        (True, False): template("Clearly faster than their bases: {faster}."),
        (False, True): template("Clearly slower than their bases: {slower}."),
        (False, False): template("No line has clearly grown faster or slower than its base."),
    }[bool(faster), bool(slower)]
    return say(text, faster=faster, slower=slower)


def gdp_notes(records: Sequence[TaxRecord]) -> list[str]:
    return list(dict.fromkeys(str(note) for each in records for note in each.gdp_notes))


def _share(per_cent: float) -> str:
    """A small tax needs a second decimal, or it would seem to be nil or not to have moved."""
    return number(per_cent, 2 if abs(per_cent) < 1 else 1)


def table(records: Sequence[TaxRecord]) -> pd.DataFrame:
    rows = []
    for each in records:
        row: dict[str, object] = {
            tr("Line"): shown(each.name),
            tr_as("of a tax", "Base"): shown(each.base),
        }
        row[tr("Buoyancy")] = worded(each.buoyancy)
        row[tr("Elasticity, long run")] = worded(each.elasticity)
        row[tr("Short run")] = worded(each.short_run)
        if shares := each.shares:
            known = shares.values[~np.isnan(shares.values)]
            first, last = map(shares.calendar.label, (shares.start, shares.end))
            row[tr("% of GDP")] = tr(
                "{first_share} in {first_year}, {last_share} in {last_year}",
                first_share=_share(known[0]),
                first_year=first,
                last_share=_share(known[-1]),
                last_year=last,
            )
            row[shown(SHARES)] = known.round(3).tolist()
        rows.append(row)
    return pd.DataFrame(rows)


def preview_changes(saved: SeriesForecast, tried: SeriesForecast) -> list[str]:
    """What another model would do to a line, in the first and the last year ahead."""
    scale = Scale.of_series(tried.series)
    before, after = saved.by_year, tried.by_year
    years = [year for year in after.ahead if year in before.ahead]
    return [
        tr(
            "In {year} it would go from {before} to {after} ({change}).",
            year=tried.series.calendar.yearly.label(year),
            before=scale.amount(before.at(year)),
            after=scale.amount(after.at(year)),
            change=scale.amount(after.at(year) - before.at(year), True),
        )
        for year in dict.fromkeys(years[:1] + years[-1:])
    ]
