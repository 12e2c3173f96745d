"""Year-end forecasts after months 3, 6 and 9, against Philadelphia's own and against a simple rule.

    python -m benchmarks.in_year [TABLE.csv:FISCAL_YEAR_START...]

Any monthly tables that are given are scored together, over their last eight fiscal years.
"""

import argparse
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.analysis.monitor.year_so_far import monitor
from forecasting.api.inputs import load
from forecasting.core.events import Event
from forecasting.model.results import evaluate
from forecasting.project.demos import demo_named
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tree import BALANCE, REVENUE
from forecasting.reading.options import Options

CITY_YEARS = 10
POOLED_YEARS = 8


def cases(project: Document, count: int) -> pd.DataFrame:
    structure = project.structure
    rows = []
    last = structure.calendar.yearly.last_complete(structure.last_month)

    def actual(total: str, months: range) -> float:
        """What was recorded; a month that a small line skips adds nothing."""
        signs = structure.members[total].items()
        return float(
            sum(sign * np.nansum(structure.outturn(name).over(months)) for name, sign in signs)
        )

    for year in range(last - count + 1, last + 1):
        months = structure.calendar.periods_of(year)
        for done in (3, 6, 9):
            then = monitor(project, months[done - 1])
            figures = then.figures("recommended")[0]
            official = then.budgets()
            for total in structure.totals:
                outturn = actual(total, months)
                point = figures[total].at(year)
                simple = actual(total, months[:done]) + actual(
                    total, range(months[done] - 12, months[0])
                )
                city = official.get(total, np.nan)
                base = actual(REVENUE, months) if total == BALANCE else outturn
                guesses = {
                    "model": point,
                    "official": city,
                    "average": (point + city) / 2,
                    "simple": simple,
                }
                held = {
                    f"in{level}": np.diff(
                        np.sign(np.array(figures[total].range_at(year, level)) - outturn)
                    )[0]
                    > 0
                    for level in (80, 95)
                }
                rows.append(
                    {
                        "total": total,
                        **{k: 100 * abs(outturn - v) / base for k, v in guesses.items()},
                        **held,
                    }
                )
    return pd.DataFrame(rows)


def response_times(project: Document) -> None:
    month = project.structure.last_month
    monitor(project, month - 41)  # loads the compiled loops
    began = time.perf_counter()
    monitor(project, month).positions("recommended", True)
    print(f"A new as-of month, 25 lines: {time.perf_counter() - began:.2f} s")
    evaluate(project).figure(BALANCE).band()
    shock = Event(series="BIRT", period="2022-04", kind="step", amount=-10, percent=True)
    began = time.perf_counter()
    evaluate(project, Scenario(name="Shock", measures=(shock,))).figure(BALANCE).band()
    print(f"A scenario change: {time.perf_counter() - began:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="*", metavar="TABLE.csv:FISCAL_YEAR_START")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    city = demo_named("philadelphia_monthly").project()
    response_times(city)
    print(cases(city, CITY_YEARS).groupby("total").mean().round(2))
    scored = {}
    for table in args.tables:
        path, _, start = table.rpartition(":")
        project = load(Path(path), Options(fiscal_start=int(start))).project
        scored[path] = cases(project, POOLED_YEARS)
    if scored:
        pooled = pd.concat(scored)
        revenue = pooled[pooled["total"] == REVENUE]
        print(
            f"Pooled error of total revenue over the simple rule's: {revenue['model'].mean() / revenue['simple'].mean():.2f}"
        )
        print(
            pooled.groupby("total")[["in80", "in95"]].mean().round(3),
            pooled[["in80", "in95"]].mean().round(3),
            sep="\n",
        )
        print(pooled.groupby(level=0)[["in80", "in95"]].mean().round(3))


if __name__ == "__main__":
    main()
