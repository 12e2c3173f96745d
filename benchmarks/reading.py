"""Reading time and memory, beside pandas loading the same cells without understanding them."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import FISCAST, SHARED, measure


def made_up(cells: int) -> pd.DataFrame:
    periods = pd.period_range("2000-01", periods=250, freq="M").astype(str).rename("period")
    values = np.random.default_rng(0).uniform(1e3, 1e9, (250, cells // 250)).round(2)
    return pd.DataFrame(values, periods).add_prefix("Line ")


def main() -> None:
    print("| File | Cells | MB | Seconds | Peak MB | Times pandas |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for kind, load in (
            ("csv", "read_csv(sys.argv[1])"),
            ("xlsx", "read_excel(sys.argv[1], engine='calamine')"),
        ):
            for cells in (20_000, 200_000, 2_000_000):
                path, table = Path(folder) / f"table.{kind}", made_up(cells)
                (table.to_csv if kind == "csv" else table.to_excel)(path)
                seconds, memory = measure(*FISCAST, "read", path)
                peer, _ = measure(sys.executable, "-c", f"import sys, pandas; pandas.{load}", path)
                size = path.stat().st_size / 2**20
                print(
                    f"| {kind} | {cells:,} | {size:.1f} | {seconds:.1f} | {memory:.0f} "
                    f"| {seconds / peer:.1f} |"
                )
    published = SHARED / "data" / "published"
    if published.exists():
        for name, about in json.loads(
            (published / "expected.json").read_text(encoding="utf-8")
        ).items():
            sheet = ["--sheet", about["sheet"]] if about["sheet"] else []
            print(f"{name}: {measure(*FISCAST, 'read', published / name, *sheet)[0]:.1f} s")


if __name__ == "__main__":
    main()
