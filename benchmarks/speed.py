"""Speed beside statsforecast, and at scale: python -m benchmarks.speed [PYTHON WITH STATSFORECAST]"""

import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import FISCAST, ROOT, measure
from forecasting.methods.sarima import Orders, fit_sarima

CITY = ROOT / "data" / "philadelphia_monthly.csv"
PEER_FIT = """
import sys, timeit, numpy
from statsforecast.models import ARIMA
values = numpy.array(sys.argv[1:], float)
fit = lambda: ARIMA((0, 1, 1), 12, (0, 1, 1)).fit(values)
print(min(timeit.repeat(fit, number=10, repeat=5)) / 10)
"""


def beside_peer(python: str) -> None:
    measure(*FISCAST, "forecast", CITY, "--horizon", 12)  # fills the cache of compiled loops
    ours = measure(*FISCAST, "forecast", CITY, "--horizon", 12)[0]
    theirs = measure(python, "-m", "benchmarks.peer_statsforecast", "mean", CITY, "--horizon", 12)[
        0
    ]
    print(
        f"Philadelphia, whole process: {ours:.1f} s against {theirs:.1f} s, {theirs / ours:.0f} times faster"
    )
    values = (
        pd.read_csv(CITY).query("series == 'Wage, Earnings, Net Profits'")["value"].to_numpy()[:156]
    )
    airline = Orders(0, 1, 1, 0, 1, 1, 12)
    ours = min(timeit.repeat(lambda: fit_sarima(values, airline), number=10, repeat=5)) / 10
    theirs = float(subprocess.check_output([python, "-c", PEER_FIT, *map(str, values)]))
    print(
        f"One airline fit: {ours * 1000:.2f} ms against {theirs * 1000:.1f} ms, {theirs / ours:.0f} times faster"
    )


def made_up(count: int, season: int) -> pd.DataFrame:
    random = np.random.default_rng(count)
    length = 180 if season == 12 else 15
    growth = random.normal(0.04 / season, 0.06 / season**0.5, (length, count)).cumsum(axis=0)
    pattern = np.resize(random.normal(0, 0.2, (season, count)), (length, count)) + random.normal(
        0, 0.03, growth.shape
    )
    periods = pd.period_range("2005", periods=length, freq="M" if season == 12 else "Y").astype(str)
    wide = pd.DataFrame(
        (1000 * np.exp(growth + pattern)).round(1), periods.rename("period")
    ).add_prefix("Line ")
    return wide.reset_index().melt("period", var_name="series")


def at_scale() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for count, season in ((125, 12), (500, 12), (6250, 1), (25000, 1)):
            made_up(count, season).to_csv(path := Path(folder) / "table.csv", index=False)
            seconds, memory = measure(*FISCAST, "forecast", path, "--horizon", max(season, 3))
            print(
                f"{count:,} {'monthly' if season > 1 else 'yearly'} series: {seconds:.0f} s, {memory:.0f} MB"
            )


if __name__ == "__main__":
    if sys.argv[1:]:
        beside_peer(sys.argv[1])
    at_scale()
