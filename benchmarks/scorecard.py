"""Score a forecasting command on real series, out of sample.

    python -m benchmarks.scorecard [--command CMD] [--against CSV] [--save CSV] TABLE.csv...

Each TABLE is long (series,period,value) with yearly or monthly periods. For each
origin the command is run as `CMD HISTORY.csv --horizon H` on the rows up to that
origin and must print series,period,forecast,lo80,hi80,lo95,hi95 as CSV.

Columns of the result, one row per table:
  error     MAE over the naive forecast's MAE (same period last year), as a geometric
            mean over series. Below 1 beats naive.
  total     the same for the sum over the horizon (12 months, or 3 years).
  interval  weighted interval score (point, 80%, 95%) over the naive MAE, same mean.
  in80/in95 share of outturns inside each band.
  cases     forecasts scored; a forecast that is missing or not finite is an error.
"""

import argparse
import io
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import FISCAST

COLUMNS = ["forecast", "lo80", "hi80", "lo95", "hi95"]
# season length -> (horizon, shortest history, periods between origins, origins)
DESIGN = {1: (3, 6, 2, 6), 12: (12, 48, 12, 6)}
_LARGEST_RATIO = 20  # so that no one series decides a mean
_WEIGHTS = 2.5  # in the weighted interval score: a half for the point and one for each band


def load(path: Path) -> tuple[pd.DataFrame, int]:
    """Return the table with one column per series and no skipped period, and its season."""
    rows = pd.read_csv(path, dtype={"series": str, "period": str})
    season = 12 if "-" in rows["period"].iloc[0] else 1
    freq = "M" if season == 12 else "Y"
    wide = rows.pivot(index="period", columns="series", values="value").astype(float)
    wide.index = pd.PeriodIndex(wide.index, freq=freq)
    return wide.reindex(pd.period_range(wide.index.min(), wide.index.max(), freq=freq)), season


def splits(wide: pd.DataFrame, season: int) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Yield (history, outturn) per origin, keeping series complete and alive around it."""
    horizon, shortest, step, origins = DESIGN[season]
    for k in range(origins):
        cut = len(wide) - horizon - k * step
        if cut < shortest:
            return
        complete = wide.iloc[cut - shortest : cut + horizon].notna().all()
        alive = wide.iloc[cut - season : cut].abs().sum() > 0
        kept = wide.loc[:, complete & alive]
        if not kept.empty:
            history = kept.iloc[:cut]
            after_last_gap = history.notna().iloc[::-1].cummin().iloc[::-1].astype(bool)
            yield history.where(after_last_gap), kept.iloc[cut : cut + horizon]


def to_long(wide: pd.DataFrame, name: str) -> pd.DataFrame:
    labelled = wide.set_axis(wide.index.astype(str)).rename_axis("period").reset_index()
    return labelled.melt("period", var_name="series", value_name=name).dropna()


def run(command: str, history: pd.DataFrame, horizon: int) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "history.csv"
        to_long(history, "value")[["series", "period", "value"]].to_csv(path, index=False)
        argv = [*shlex.split(command), str(path), "--horizon", str(horizon)]
        done = subprocess.run(argv, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"the command failed: {done.stderr.strip()[-300:]}")
    return pd.read_csv(io.StringIO(done.stdout), dtype={"series": str, "period": str})


def cases(command: str, path: Path) -> pd.DataFrame:
    wide, season = load(path)
    parts = []
    for origin, (history, outturn) in enumerate(splits(wide, season)):
        naive = outturn.copy()
        naive[:] = np.tile(history.iloc[-season:].to_numpy(), (len(outturn) // season, 1))
        truth = to_long(outturn, "actual").merge(to_long(naive, "naive"))
        printed = run(command, history, len(outturn))[["series", "period", *COLUMNS]]
        parts.append(truth.merge(printed, how="left", validate="1:1").assign(origin=origin))
    scored = pd.concat(parts, ignore_index=True)
    broken = scored[~np.isfinite(scored[COLUMNS].astype(float)).all(axis=1)]
    if len(broken):
        sys.exit(f"{path.stem}: {len(broken)} forecasts missing, first {broken['series'].iloc[0]}")
    return scored


def ratio(loss: pd.Series, baseline: pd.Series, series: pd.Series) -> float:
    """Geometric mean of per-series ratios, each held within 1/20 to 20."""
    top, bottom = loss.groupby(series).mean(), baseline.groupby(series).mean()
    return float(
        np.exp(np.log((top / bottom)[bottom > 0].clip(1 / _LARGEST_RATIO, _LARGEST_RATIO)).mean())
    )


def score(scored: pd.DataFrame) -> dict[str, float]:
    actual = scored["actual"]
    series = scored["series"]
    miss = (actual - scored["forecast"]).abs()
    naive_miss = (actual - scored["naive"]).abs()
    sums = scored.groupby(["series", "origin"], as_index=False)[
        ["actual", "forecast", "naive"]
    ].sum()
    interval = miss / 2
    inside = {}
    for level in (80, 95):
        low = scored[f"lo{level}"]
        high = scored[f"hi{level}"]
        alpha = 1 - level / 100
        outside = (low - actual).clip(lower=0) + (actual - high).clip(lower=0)
        interval = interval + alpha / 2 * (high - low) + outside
        inside[f"in{level}"] = float((outside == 0).mean())
    return {
        "error": ratio(miss, naive_miss, series),
        "total": ratio(
            (sums["actual"] - sums["forecast"]).abs(),
            (sums["actual"] - sums["naive"]).abs(),
            sums["series"],
        ),
        "interval": ratio(interval / _WEIGHTS, naive_miss, series),
        **inside,
        "cases": len(scored),
    }


def overall(scores: pd.DataFrame) -> pd.Series:
    """Every table counts once: geometric mean of the ratios, plain mean of the coverage."""
    ratios = np.exp(np.log(scores[["error", "total", "interval"]]).mean())
    return pd.concat([ratios, scores[["in80", "in95"]].mean()])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="+", type=Path)
    parser.add_argument("--command", default=shlex.join([*FISCAST, "forecast"]))
    parser.add_argument("--against", type=Path, help="peers' scores, with a `peer` column")
    parser.add_argument("--save", type=Path)
    args = parser.parse_args()

    start = time.perf_counter()
    rows = {path.stem: score(cases(args.command, path)) for path in args.tables}
    scores = pd.DataFrame.from_dict(rows, orient="index").rename_axis("table")
    print(scores.round(3).to_string(), f"\n{time.perf_counter() - start:.0f} s\n")
    if args.save:
        scores.round(4).to_csv(args.save)
    summary = {"this command": overall(scores)}
    if args.against:
        for peer, theirs in pd.read_csv(args.against, index_col="table").groupby("peer"):
            summary[str(peer)] = overall(theirs.loc[scores.index])
    print(pd.DataFrame(summary).T.round(3).to_string())


if __name__ == "__main__":
    main()
