"""The part of a revenue miss that came from the economic outlook behind the forecast."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from forecasting.core.official import OfficialForecast
from forecasting.core.series import Series
from forecasting.core.units import unit_of

COLUMNS = ["year", "forecast", "outturn", "miss", "surprise", "economy", "rest"]


def _surprise(driver: Series, outlook: dict[int, float], made_in: int, year: int) -> float:
    """The driver's outturn over what was assumed, in `year`.

    Rates of growth are compounded from the year of the forecast. A level is measured from the last
    finished year, if the outlook states it, so that a later revision of that year is no surprise.
    """
    if unit_of(driver.unit).kind == "per cent":
        years = range(min(made_in, year), year + 1)
        ratios = ((100 + driver.at(y)) / (100 + outlook.get(y, np.nan)) for y in years)
        return float(np.prod(list(ratios)))
    assumed = outlook.get(year) or np.nan
    base = made_in - 1
    revision = driver.at(base) / outlook[base] if outlook.get(base) else 1
    return driver.at(year) / assumed / revision


def split_misses(
    cases: pd.DataFrame, driver: Series, rows: Iterable[OfficialForecast], elasticity: float
) -> pd.DataFrame:
    """Split each miss whose forecast has an outlook of the same date and forecaster.

    `economy` is what the forecast would have gained had it known the driver, and `surprise` is
    the driver's own miss, in per cent.
    """
    start = driver.calendar.fiscal_start
    outlooks: dict[tuple[str, int], dict[int, float]] = {}
    for row in (row for row in rows if row.series == driver.name and row.is_yearly):
        outlooks.setdefault((row.forecaster, row.month_made(start)), {})[int(row.period)] = (
            row.value
        )
    yearly = driver.by_year()
    found = []
    for case in cases[cases["period"].str.len() == 4].itertuples():
        outlook = outlooks.get((case.forecaster, case.made), {})
        ratio = _surprise(yearly, outlook, case.year - case.years_ahead, case.year)
        if ratio > 0:
            economy = (case.official - case.later) * (ratio**elasticity - 1)
            miss = case.outturn - case.official
            figures = case.official, case.outturn, miss, 100 * (ratio - 1), economy, miss - economy
            found.append((case.year, *figures))
    return pd.DataFrame(found, columns=COLUMNS).groupby("year", as_index=False).mean()
