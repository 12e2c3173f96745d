"""What yearly drivers add to monthly lines, and what the blend adds to an official forecast.

    python -m benchmarks.drivers [TABLE.csv:DRIVERS.csv...]

TABLE has the columns series, side, period and value, by month. DRIVERS has the same by calendar
year, with GDP or prices among them. The origins and the scores are those of `benchmarks.scorecard`.
The row with the drivers' true later values is no forecast: it shows what a perfect outlook gives.

The blend is scored on Philadelphia's year-ends, after months 3, 6 and 9 of ten fiscal years.
"""

import argparse
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import forecasting
from benchmarks.scorecard import COLUMNS, load, score, splits, to_long
from forecasting.core.official import latest_figures
from forecasting.engine.points import line_points
from forecasting.methods.auto.method import Auto
from forecasting.methods.blend import Blend
from forecasting.model.results import evaluate
from forecasting.project import edits
from forecasting.project.demos import demo_named
from forecasting.project.document import Document
from forecasting.project.tree import EXPENDITURE, REVENUE

NONE, KNOWN, TRUE = "none", "known at the origin", "true later values (hindsight)"
FORECASTERS = ["official", "model", "blend"]
_CITY_YEARS = 10  # as in `benchmarks.in_year`
_MONTHS_DONE = (3, 6, 9)  # when the city reports


def drivers_given(drivers: pd.DataFrame, origin: pd.Period) -> dict[str, pd.DataFrame | None]:
    """A year is known once it is over."""
    known = drivers[drivers["period"] < (origin + 1).year]
    return {NONE: None, KNOWN: known, TRUE: drivers}


def with_and_without(table: Path, drivers: Path) -> pd.DataFrame:
    wide, season = load(table)
    sides = pd.read_csv(table)[["series", "side"]].drop_duplicates()
    economy = pd.read_csv(drivers)
    parts = []
    for origin, (history, outturn) in enumerate(splits(wide, season)):
        naive = history.iloc[-season:].set_axis(outturn.index)
        truth = to_long(outturn, "actual").merge(to_long(naive, "naive"))
        rows = to_long(history, "value").merge(sides)
        for label, given in drivers_given(economy, history.index[-1]).items():
            made = forecasting.forecast(rows, season, drivers=given, series=list(history.columns))
            scored = truth.merge(made[["series", "period", *COLUMNS]], validate="1:1")
            if len(scored) < len(truth):
                raise SystemExit(f"{table.stem}: forecasts are missing with drivers “{label}”")
            parts.append(scored.assign(origin=origin, drivers=label))
    groups = pd.concat(parts, ignore_index=True).groupby("drivers", sort=False)
    return pd.DataFrame({label: score(cases) for label, cases in groups}).T


def blend_cases(project: Document) -> Iterator[dict[str, Any]]:
    """Each line's year-ends for which an official forecast had been published."""
    structure = project.structure
    calendar = structure.calendar
    last = calendar.yearly.last_complete(structure.last_month)
    project = edits.with_method(project, list(project.names), Blend())
    for side in (REVENUE, EXPENDITURE):
        for name, sign in structure.members[side].items():
            spec = evaluate(project).spec(name)
            for year in range(last - _CITY_YEARS + 1, last + 1):
                months = calendar.periods_of(year)
                outturn = spec.series.over(months).sum()
                for done in () if np.isnan(outturn) else _MONTHS_DONE:
                    then = spec.until(months[done - 1])
                    official = latest_figures(then.official, calendar.yearly)
                    if year in official:
                        yield {
                            "side": side,
                            "year": year,
                            "done": done,
                            "outturn": sign * outturn,
                            "official": sign * official[year],
                            "model": sign
                            * line_points(
                                replace(then, method=Auto()), False, calendar, months
                            ).sum(),
                            "blend": sign * line_points(then, False, calendar, months).sum(),
                        }


def blend_misses(cases: pd.DataFrame) -> pd.DataFrame:
    """In per cent of the outturns: line by line, and with each side's lines added up first."""
    sums = cases.groupby(["side", "year", "done"], as_index=False).sum()
    groups = {"Lines": cases, **dict(iter(sums.groupby("side")))}
    misses = {
        name: rows[FORECASTERS].sub(rows["outturn"], axis=0).abs().sum()
        / rows["outturn"].abs().sum()
        for name, rows in groups.items()
    }
    return 100 * pd.DataFrame(misses).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pairs", nargs="*", metavar="TABLE.csv:DRIVERS.csv")
    args = parser.parse_args()
    warnings.simplefilter("ignore", forecasting.FiscastWarning)
    for pair in args.pairs:
        table, _, drivers = pair.partition(".csv:")
        scores = with_and_without(Path(f"{table}.csv"), Path(drivers))
        print(scores.rename_axis(Path(table).name).round(3).to_string(), end="\n\n")
    cases = pd.DataFrame(blend_cases(demo_named("philadelphia_monthly").project()))
    print(f"Philadelphia, {len(cases)} year-ends of lines")
    print(blend_misses(cases).round(2).to_string())


if __name__ == "__main__":
    main()
