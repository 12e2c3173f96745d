"""How much weight an official forecast has earned beside the model's."""

from collections.abc import Callable, Iterable

import numpy as np

from forecasting.core.official import PUBLISHED, OfficialForecast, yearly_from_profiles
from forecasting.core.series import Series

_YEARS = 12  # of the record
_DOUBT = 4  # years' worth of evidence that the two are equally good


def yearly_rows(rows: Iterable[OfficialForecast], fiscal_start: int) -> list[OfficialForecast]:
    """The published forecasts of whole years, the oldest first."""
    published = [row for row in rows if row.kind in PUBLISHED]
    yearly = yearly_from_profiles(published, fiscal_start) + [r for r in published if r.is_yearly]
    return sorted(yearly, key=lambda row: (row.day_made(fiscal_start), row.forecaster))


def official_weight(
    series: Series,
    rows: list[OfficialForecast],
    lead: int,
    model_then: Callable[[int, int], float],
) -> float:
    """The weight that would have done best `lead` months before each past year's end, shrunk
    toward a half.

    `model_then` gives the model's figure for a year as of a month.
    """
    calendar = series.calendar.yearly
    pairs = []
    for year, outturn in list(series.by_year().figures.items())[-_YEARS:]:
        month = calendar.last_month(year) - lead
        own = [row for row in rows if int(row.period) == year]
        known = [row for row in own if row.last_month_known(calendar.fiscal_start) <= month]
        if (known or own) and outturn:
            row = known[-1] if known else own[0]
            model = model_then(year, max(month, row.last_month_known(calendar.fiscal_start)))
            if not np.isnan(model):
                pairs.append(((row.value - model) / abs(outturn), (outturn - model) / abs(outturn)))
    gaps, errors = np.reshape(pairs, (-1, 2)).T
    if not gaps @ gaps > 1e-12:
        return 0.5
    reach = 3 * np.median(np.hypot(gaps, errors))  # so that no one year decides
    damped = gaps / np.maximum(np.hypot(gaps, errors) / max(reach, 1e-12), 1) ** 2
    best = float(np.clip(damped @ errors / (damped @ gaps), 0, 1))
    return (len(pairs) * best + _DOUBT * 0.5) / (len(pairs) + _DOUBT)
