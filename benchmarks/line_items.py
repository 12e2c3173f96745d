"""Time and memory for a made-up file of line items, beside pandas loading it and adding it up.

python -m benchmarks.line_items [--rows N]
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.common import FISCAST, measure

_BATCH = 100_000
_CLASSIFICATIONS = {
    "admin1": 4,
    "admin2": 40,
    "admin3": 900,
    "admin4": 9000,
    "func1": 10,
    "func2": 70,
    "econ1": 8,
    "econ2": 200,
    "program": 600,
    "fund": 6,
}
_PEER = (
    "import sys, pandas; pandas.read_csv(sys.argv[1])"
    ".groupby(['year', 'func1 label', 'econ1 label'])[['approved', 'revised', 'executed']].sum()"
)


def made_up(rows: int, seed: int) -> pa.Table:
    """25 columns: a year, ten codes with their labels, a region and three amounts."""
    random = np.random.default_rng(seed)
    columns = {"year": pa.array(random.integers(2010, 2025, rows))}
    for name, count in _CLASSIFICATIONS.items():
        picks = random.integers(0, count, rows)
        columns[f"{name} code"] = pa.array(picks + 10_000)
        columns[f"{name} label"] = pa.array([f"Made-up {name} {n}" for n in range(count)]).take(
            picks
        )
    columns["region"] = pa.array(["North", "South"]).take(random.integers(0, 2, rows))
    for name in ("approved", "revised", "executed"):
        columns[name] = pa.array(random.uniform(1e2, 1e6, rows).round(2))
    return pa.table(columns)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=3_000_000)
    rows = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spending.csv"
        with csv.CSVWriter(str(path), made_up(1, 0).schema) as writer:
            for first in range(0, rows, _BATCH):
                writer.write_table(made_up(min(_BATCH, rows - first), first))
        print(f"{rows:,} rows, {path.stat().st_size / 2**20:.0f} MB")
        grouping = ("--group-by", "func1 label", "--group-by", "econ1 label")
        seconds, memory = measure(*FISCAST, "read", path, *grouping)
        print(f"Fiscast: {seconds:.1f} s, {memory:.0f} MB", flush=True)
        peer_seconds, peer_memory = measure(sys.executable, "-c", _PEER, path)
        print(
            f"Times pandas: {seconds / peer_seconds:.1f} in time, {memory / peer_memory:.1f} in memory"
        )


if __name__ == "__main__":
    main()
