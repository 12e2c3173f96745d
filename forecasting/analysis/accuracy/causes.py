"""Why forecasts missed: a changed steady state, the economy, or particular lines."""

from dataclasses import dataclass

import pandas as pd

from forecasting.analysis.accuracy.scores import errors
from forecasting.core.comparison import FEWEST
from forecasting.core.events import HANDOVERS
from forecasting.core.series import Series
from forecasting.engine.event_search import by_threshold
from forecasting.engine.prepare import prepare
from forecasting.project.document import Document
from forecasting.project.structure import Structure

_ROUNDING = 1e-9  # errors that vary by less are all the same


def yearly_breaks(series: Series, project: Document) -> tuple[set[int], set[int]]:
    """Fiscal years that begin a steady state, and outliers: as tagged, and by Lee's threshold."""
    calendar = series.calendar
    breaks, outliers, settled = set[int](), set[int](), set[int]()
    for event in project.events_of(series.name):
        years = [calendar.fiscal_year(p) for p in event.span(calendar) if p is not None]
        breaks.update(map(calendar.fiscal_year, event.breaks(calendar)))
        if event.kind in ("one-off", "fading"):
            outliers.update(years)
        elif event.kind in ("rebasing", *HANDOVERS):
            breaks.update(years)
        elif event.kind == "steady-state":
            last = years[-1] if event.end else calendar.fiscal_year(series.end)
            settled.update(range(years[0], last + 1))
    totals = series.by_year().trimmed()
    found = by_threshold(prepare(totals, ()).history, project.threshold) if len(totals) else []
    for each in [each for each in found if each.period not in breaks | outliers | settled]:
        (breaks if each.kind == "step" else outliers).add(each.period)
    return breaks, outliers


def state_changed(cases: pd.DataFrame, series: dict[str, Series], project: Document) -> pd.Series:
    """For Lee's Table 5: whether each case's year broke from the pattern before it."""
    changed = {
        name: set.union(*yearly_breaks(series[name], project)) for name in cases["series"].unique()
    }
    pairs = zip(cases["series"], cases["year"], strict=True)
    return pd.Series([year in changed[name] for name, year in pairs], cases.index, bool)


@dataclass(frozen=True)
class ErrorRegression:
    """A regression of a line's errors on those of an economic forecast for the same year and horizon."""

    driver: str
    pairs: pd.DataFrame
    slope: float
    explained: float
    p_value: float


def economic_links(
    own: pd.DataFrame, cases: pd.DataFrame, drivers: list[str]
) -> list[ErrorRegression]:
    from scipy import stats

    def yearly(rows: pd.DataFrame) -> pd.Series:
        return errors(rows).groupby([rows["year"], rows["years_ahead"]]).mean()

    links = []
    for driver in drivers:
        both = {"driver": yearly(cases[cases["series"] == driver]), "line": yearly(own)}
        pairs = pd.DataFrame(both).dropna().groupby(level=0).mean()
        if len(pairs) >= FEWEST and pairs.std().min() > _ROUNDING:
            fit = stats.linregress(pairs["driver"], pairs["line"])
            links.append(
                ErrorRegression(
                    driver, pairs, float(fit.slope), float(fit.rvalue**2), float(fit.pvalue)
                )
            )
    return links


def contributions(
    total: pd.DataFrame, cases: pd.DataFrame, signs: dict[str, float]
) -> pd.DataFrame:
    """Each line's part in the total's miss, by year; a year's vintages are averaged."""
    keys = ["forecaster", "period", "made"]
    own = cases[cases["series"].isin(signs)].merge(total[keys], on=keys)
    parts = own.assign(miss=(own["outturn"] - own["official"]) * own["series"].map(signs))
    sums = parts.pivot_table("miss", "series", "year", "sum", fill_value=0.0)
    return sums / total.groupby("year").size()[sums.columns]


def parts_of(structure: Structure, total: str, cases: pd.DataFrame) -> dict[str, float]:
    """The highest nodes under a total that were forecast as such, each with its multiplier."""
    stated = set(cases["series"])
    parts = {}
    for child, weight in structure.ledger.children(total).items():
        if child in stated:
            parts[child] = weight
        elif child in structure.members:
            parts |= {n: weight * w for n, w in parts_of(structure, child, cases).items()}
    return parts
