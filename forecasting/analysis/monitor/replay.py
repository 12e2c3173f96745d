"""The monitor run through past years (Moulin's Figures 7 and 8)."""

from collections.abc import Iterable
from contextlib import suppress
from typing import get_args

import numpy as np
import pandas as pd

from forecasting.analysis.monitor.year_so_far import monitor, months_seen
from forecasting.core.errors import FiscastError
from forecasting.core.measures import percentages
from forecasting.core.series import Series
from forecasting.engine.batch import Progress
from forecasting.engine.year_end import Approach
from forecasting.project.document import Document
from forecasting.project.structure import structure_of
from forecasting.project.tree import BALANCE, REVENUE

COLUMNS = ["year", "done", "period", "approach", "forecast", "low", "high", "official"]


def outturns_of(project: Document, name: str) -> Series:
    """In the monitor, the balance is always revenue less expenditure."""
    ledger = project.ledger
    return ledger.balance if name == BALANCE and ledger.has_balance else ledger.series(name)


def complete_years(project: Document, name: str) -> list[int]:
    """Those with a year of figures before them."""
    return list(outturns_of(project, name).by_year().figures)[1:]


def replay(
    project: Document,
    name: str,
    years: Iterable[int],
    every: int = 1,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The year-end forecast of a line or total after `every` so many periods of each year."""
    calendar = months_seen(project)[0]
    whole = name == BALANCE and project.ledger.has_balance
    lines = list(structure_of(project).members[name] if whole else project.ledger.members(name))
    dates = [(year, done) for year in years for done in range(every, calendar.per_year, every)]
    rows = []
    for count, (year, done) in enumerate(dates, 1):
        period = calendar.periods_of(year)[done - 1]
        with suppress(FiscastError):
            then = monitor(project, calendar.last_month(period), lines)
            official = then.budgets().get(name, np.nan)
            for approach in get_args(Approach):
                if draws := then.results(approach)[0].get(name):
                    rows.append(
                        (
                            year,
                            done,
                            period,
                            approach,
                            draws.points[0],
                            *draws.outlook(0).band(80),
                            official,
                        )
                    )
        if progress:
            progress(count, len(dates))
    return pd.DataFrame(rows, columns=COLUMNS)


def past_errors(project: Document, name: str, replayed: pd.DataFrame) -> pd.DataFrame:
    """Mean absolute percentage errors by periods done and approach, on the dates that all approaches have.

    The balance's are a share of revenue.
    """
    wide = replayed.pivot_table("forecast", ["year", "done"], "approach").dropna()
    official = replayed.groupby(["year", "done"])["official"].first().reindex(wide.index)
    wide = wide.assign(official=official) if official.notna().any() else wide
    years = wide.index.get_level_values("year")
    outturn, base = (
        years.map(outturns_of(project, n).by_year().at).to_numpy(float)
        for n in (name, REVENUE if name == BALANCE else name)
    )
    errors = pd.DataFrame(
        np.abs(percentages(outturn[:, None] - wide.to_numpy(), base[:, None])),
        wide.index,
        wide.columns,
    )
    return errors.groupby("done").mean()
