"""The monitor run through past years (Moulin's Figures 7 and 8)."""

from collections.abc import Iterable
from contextlib import suppress
from typing import get_args

import numpy as np
import pandas as pd

from forecasting.analysis.monitor.year_so_far import Monitor, monitor, months_seen
from forecasting.core.errors import FiscastError
from forecasting.core.measures import percentages
from forecasting.engine.batch import counting
from forecasting.engine.spec import Approach
from forecasting.project.document import Document
from forecasting.project.tree import BALANCE, REVENUE

COLUMNS = ["year", "done", "period", "approach", "forecast", "low", "high", "official"]


def replay(project: Document, name: str, years: Iterable[int], every: int = 1) -> pd.DataFrame:
    """The year-end forecast of a line or total after `every` so many periods of each year."""
    calendar = months_seen(project)[0]
    dates = [(year, done) for year in years for done in range(every, calendar.per_year, every)]
    rows = []
    for year, done in counting(dates):
        period = calendar.periods_of(year)[done - 1]
        with suppress(FiscastError):
            then = monitor(project, calendar.last_month(period), name)
            official = then.budgets().get(name, np.nan)
            for approach in get_args(Approach):
                if figure := then.figures(approach)[0].get(name):
                    forecast = figure.at(year), *figure.range_at(year)
                    rows.append((year, done, period, approach, *forecast, official))
    return pd.DataFrame(rows, columns=COLUMNS)


def past_errors(today: Monitor, name: str, replayed: pd.DataFrame) -> pd.DataFrame:
    """Mean absolute percentage errors by periods done and approach, on the dates that all approaches have.

    The balance's are a share of revenue.
    """
    wide = replayed.pivot_table("forecast", ["year", "done"], "approach").dropna()
    official = replayed.groupby(["year", "done"])["official"].first().reindex(wide.index)
    wide = wide.assign(official=official) if official.notna().any() else wide
    years = wide.index.get_level_values("year")
    outturn, base = (
        years.map(today.outturns(n).by_year().at).to_numpy(float)
        for n in (name, REVENUE if name == BALANCE else name)
    )
    errors = pd.DataFrame(
        np.abs(percentages(outturn[:, None] - wide.to_numpy(), base[:, None])),
        wide.index,
        wide.columns,
    )
    return errors.groupby("done").mean()
