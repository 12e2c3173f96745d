"""Year-end forecasts after months 3, 6 and 9, against Philadelphia's own and against a simple rule."""

import time
import warnings

import numpy as np
import pandas as pd

from benchmarks.common import SHARED
from forecasting.api.inputs import load
from forecasting.budget.structure import structure_of
from forecasting.budget.totals import budget_by_year
from forecasting.core.events import Event
from forecasting.monitor.year_so_far import monitor
from forecasting.project.demos import DEMOS
from forecasting.project.document import Document
from forecasting.project.plans import Scenario
from forecasting.project.tree import BALANCE, REVENUE
from forecasting.reading.options import Options

STARTS = {"philadelphia": 7, "philippines": 1, "kenya": 7, "ireland": 1}


def cases(project: Document, count: int) -> pd.DataFrame:
    structure, rows = structure_of(project), []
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
            figures, official = then.results("recommended")[0], then.budgets()
            for total in structure.totals:
                outturn, outlook = actual(total, months), figures[total].outlook(0)
                simple = actual(total, months[:done]) + actual(
                    total, range(months[done] - 12, months[0])
                )
                city, base = (
                    official.get(total, np.nan),
                    actual(REVENUE, months) if total == BALANCE else outturn,
                )
                guesses = {
                    "model": outlook.point,
                    "official": city,
                    "average": (outlook.point + city) / 2,
                    "simple": simple,
                }
                held = {
                    f"in{level}": np.diff(np.sign(np.array(outlook.band(level)) - outturn))[0] > 0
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
    month = structure_of(project).last_month
    monitor(project, month - 41)  # loads the compiled loops
    began = time.perf_counter()
    monitor(project, month).positions("recommended", True)
    print(f"A new as-of month, 25 lines: {time.perf_counter() - began:.2f} s")
    budget_by_year(project, 3)
    shock = Event(series="BIRT", period="2022-04", kind="step", amount=-10, percent=True)
    began = time.perf_counter()
    budget_by_year(project, 3, Scenario(name="Shock", measures=(shock,)))
    print(f"A scenario change: {time.perf_counter() - began:.2f} s")


def main() -> None:
    warnings.simplefilter("ignore")
    city = DEMOS[0].project()
    response_times(city)
    print(cases(city, 10).groupby("total").mean().round(2))
    files = {name: SHARED / "data" / "series" / f"{name}_monthly.csv" for name in STARTS}
    if all(file.exists() for file in files.values()):
        pooled = pd.concat(
            {
                n: cases(load(f, Options(fiscal_start=STARTS[n])).project, 8)
                for n, f in files.items()
            }
        )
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
