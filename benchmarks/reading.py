"""Reading time and memory, beside pandas loading the same cells without understanding them.

    python -m benchmarks.reading [FILE [--sheet NAME]]

With a file, that file is timed in place of the made-up tables.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import FISCAST, measure


def made_up(cells: int) -> pd.DataFrame:
    periods = pd.period_range("2000-01", periods=250, freq="M").astype(str).rename("period")
    values = np.random.default_rng(0).uniform(1e3, 1e9, (250, cells // 250)).round(2)
    return pd.DataFrame(values, periods).add_prefix("Line ")


def at_scale() -> None:
    print("| File | Cells | MB | Seconds | Peak MB | Times pandas |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for kind, load in (
            ("csv", "read_csv(sys.argv[1])"),
            ("xlsx", "read_excel(sys.argv[1], engine='calamine')"),
        ):
            for cells in (20_000, 200_000, 2_000_000):
                path = Path(folder) / f"table.{kind}"
                table = made_up(cells)
                (table.to_csv if kind == "csv" else table.to_excel)(path)
                seconds, memory = measure(*FISCAST, "read", path)
                peer, _ = measure(sys.executable, "-c", f"import sys, pandas; pandas.{load}", path)
                size = path.stat().st_size / 2**20
                print(
                    f"| {kind} | {cells:,} | {size:.1f} | {seconds:.1f} | {memory:.0f} "
                    f"| {seconds / peer:.1f} |"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--sheet")
    args = parser.parse_args()
    if args.file is None:
        at_scale()
        return
    sheet = ["--sheet", args.sheet] if args.sheet else []
    seconds, _ = measure(*FISCAST, "read", args.file, *sheet)
    print(f"{args.file.name}: {seconds:.1f} s")


if __name__ == "__main__":
    main()
