"""Derive the automatic method's fitted constants from past editions of budget projections.

    python -m benchmarks.fit_auto EDITIONS.csv

The table has the columns country, edition, series (Revenue, Expenditure, GDP, Prices), year, value
and outturn, as for `benchmarks.contest`. The constants are fitted on two thirds of the countries,
and the misses are reported on those and on the rest.
"""

import argparse
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from forecasting.core.arrays import Floats
from forecasting.core.periods import Calendar
from forecasting.core.series import Series
from forecasting.engine.points import fitting_history
from forecasting.methods.auto import following, inflation
from forecasting.methods.auto.constants import PERSISTENCE, Followed, Persistence, Pulls
from forecasting.model.results import evaluate
from forecasting.project.document import Document
from forecasting.project.lines import Line

YEARS = 3
SIDES = {"Revenue": "revenue", "Expenditure": "expenditure"}
SIGNS = Pulls(1, 1, -1, 1, 1)
GIVEN: dict[Followed, list[str]] = {"gdp": ["GDP"], "prices": ["Prices"], "budget": []}


class Edition(NamedTuple):
    fitted_on: bool
    past: pd.DataFrame  # the two sides up to the year before, and the economy throughout
    outturns: pd.DataFrame


def is_fitted_on(country: str) -> bool:
    return zlib.crc32(country.encode()) % 3 != 0


def editions(path: Path) -> Iterator[Edition]:
    for (country, year), rows in pd.read_csv(path).groupby(["country", "edition"]):
        past = rows.pivot(index="year", columns="series", values="value")
        past.loc[year:, list(SIDES)] = np.nan
        later = rows.pivot(index="year", columns="series", values="outturn")
        yield Edition(is_fitted_on(str(country)), past, later.reindex(range(year, year + YEARS)))


def fit_persistence(cases: list[Edition]) -> Persistence:
    """On the budget as a whole, whose outturns are known, and on GDP and prices within their past."""
    pairs = []
    for case in cases:
        whole = np.sqrt(case.past["Revenue"] * case.past["Expenditure"]).dropna().to_numpy()
        later = np.sqrt(case.outturns["Revenue"] * case.outturns["Expenditure"]).to_numpy()
        pairs += [(inflation.yearly_changes(whole), np.log(later / whole[-1]))] * 2
        for name in ("GDP", "Prices"):
            levels = case.past[name].loc[: case.outturns.index[0] - 1].dropna().to_numpy()
            if len(levels) > YEARS + 5:
                before = levels[:-YEARS]
                pairs.append(
                    (inflation.yearly_changes(before), np.log(levels[-YEARS:] / before[-1]))
                )

    def miss(values: Floats) -> float:
        rule = Persistence(*values)
        grown = [inflation.coming_growth(changes, YEARS, rule).cumsum() for changes, _ in pairs]
        return float(np.nanmean(np.abs(np.array([later for _, later in pairs]) - grown)))

    bounds = [(0.1, 2), (0, 1), (0, 0.9), (0.05, 0.5), (0.02, 0.08)]
    options = {"maxfev": 300}
    best = scipy.optimize.minimize(
        miss, PERSISTENCE, method="Nelder-Mead", bounds=bounds, options=options
    )
    return Persistence(*np.round(best.x, 3).tolist())


def pull_cases(case: Edition, followed: Followed) -> Iterator[tuple[Floats, Floats]]:
    """For each side: the pulls' terms, and what the economy's path alone leaves of the outturn."""
    lines = []
    for name in (*SIDES, *GIVEN[followed]):
        series = Series.of(name, Calendar(1), case.past[name].dropna().to_dict())
        lines.append(Line.holding(replace(series, side=SIDES.get(name, "driver"))))  # type: ignore[arg-type]
    project = Document.of(name="Edition", lines=lines)
    for name in SIDES:
        history = fitting_history(evaluate(project).spec(name), YEARS)
        if (economy := history.economy) and economy.covers(len(history)):
            link = following.link_of(history, economy)
            path = following.with_the_economy(link, history, economy, YEARS)
            terms = following.pull_terms(link, history, economy, YEARS)
            yield terms.T, np.log(case.outturns[name].to_numpy() / path)


def stacked(cases: list[Edition], followed: Followed) -> tuple[Floats, Floats]:
    terms, misses = zip(
        *(pair for case in cases for pair in pull_cases(case, followed)), strict=True
    )
    known = ~np.isnan(np.concatenate(misses))
    return np.vstack(terms)[known], np.concatenate(misses)[known]


def median_regression(terms: Floats, misses: Floats) -> Floats:
    """By reweighted least squares, with a light ridge against terms that barely vary."""
    weights = np.ones(len(misses))
    for _ in range(50):
        weighted = terms.T * weights
        slopes = np.linalg.solve(weighted @ terms + np.eye(terms.shape[1]), weighted @ misses)
        weights = 1 / np.maximum(np.abs(misses - terms @ slopes), 0.005)
    return np.asarray(slopes, float)


def fit_pulls(terms: Floats, misses: Floats) -> Floats:
    """A pull that comes out with the wrong sign is dropped: with only two lines, the terms overlap."""
    slopes = median_regression(terms, misses)
    while (wrong := slopes * np.array(SIGNS) < 0).any():
        terms = terms * ~wrong
        slopes = median_regression(terms, misses)
    return slopes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", type=Path)
    cases = list(editions(parser.parse_args().table))
    fitted_on = [case for case in cases if case.fitted_on]
    held_out = [case for case in cases if not case.fitted_on]
    print(fit_persistence(fitted_on), "(the budget's pulls below use the one in constants.py)")
    for followed in GIVEN:
        samples = {"fitted": stacked(fitted_on, followed), "held out": stacked(held_out, followed)}
        slopes = fit_pulls(*samples["fitted"])
        print(followed, Pulls(*np.round(slopes, 2).tolist()))
        for name, (terms, misses) in samples.items():
            before, after = (100 * np.abs(m).mean() for m in (misses, misses - terms @ slopes))
            print(
                f"  {name}: {len(misses)} cases miss by {after:.2f}%; without pulls, {before:.2f}%"
            )


if __name__ == "__main__":
    main()
