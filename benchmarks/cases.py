"""Run the cases in a folder's cases.toml through `fiscast`, and name those that go wrong.

    python -m benchmarks.cases FOLDER... [--only NAME]

A case gives the command (`run`) and the right result in words (`right`). It holds if the
command exits 0 and meets all of these that it has:

  figures  [series, period, low, high] or [series, period, low, high, column]: some row of
           that series (or, failing that, of one whose name contains it) lies in the range.
  absent   [series, period]: no row whose name contains `series` has that period.
  says     a regular expression that standard error matches.

With `or_asks`, exit status 2 with a message that matches it holds too.
"""

import argparse
import io
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import pandas as pd


def fault(case: dict[str, Any], folder: Path) -> str | None:
    argv = [sys.executable, "-m", "forecasting", *shlex.split(case["run"])]
    done = subprocess.run(argv, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    if done.returncode == 2 and "or_asks" in case and re.search(case["or_asks"], done.stderr, re.I):
        return None
    if done.returncode:
        return f"exit {done.returncode}: {done.stderr.strip()[-110:]}"
    if not re.search(case.get("says", ""), done.stderr, re.I):
        return f"no note like /{case['says']}/"
    table = pd.read_csv(io.StringIO(done.stdout), dtype={"series": str, "period": str})

    def containing(name: str, period: str) -> pd.DataFrame:
        return table[table["series"].str.contains(name, regex=False) & (table["period"] == period)]

    for name, period, low, high, *column in case.get("figures", []):
        rows = containing(name, period)
        rows = rows[rows["series"] == name] if (table["series"] == name).any() else rows
        usual = "forecast" if "forecast" in table else "value"
        values = rows[column[0] if column else usual]
        if not values.between(low, high).any():
            return f"{name} {period} is {values.round(2).tolist()[:3]}, not {low} to {high}"
    for name, period in case.get("absent", []):
        if len(containing(name, period)):
            return f"{name} {period} should not be there"
    return None


def faults(folder: Path, only: str = "") -> dict[str, str | None]:
    cases = tomllib.loads((folder / "cases.toml").read_text(encoding="utf-8"))
    return {name: fault(case, folder) for name, case in cases.items() if only in name}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--only", default="")
    args = parser.parse_args()
    outcomes = {k: v for folder in args.folders for k, v in faults(folder, args.only).items()}
    wrong = {name: reason for name, reason in outcomes.items() if reason}
    for name, reason in wrong.items():
        print(f"{name}: {reason}")
    print(f"{len(outcomes) - len(wrong)} of {len(outcomes)} cases hold")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
