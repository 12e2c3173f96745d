"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FISCAST = [sys.executable, "-m", "forecasting"]


def measure(*command: object) -> tuple[float, float]:
    """Seconds and peak megabytes of a whole process and its workers."""
    import psutil

    began = time.perf_counter()
    peak = 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen(list(map(str, command)), env=os.environ, **quiet)
    while True:
        try:
            status = process.wait(0.05)
            break
        except psutil.TimeoutExpired:
            try:
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            except psutil.NoSuchProcess:
                continue
    if status:
        sys.exit(f"{command} ended with status {status}")
    return time.perf_counter() - began, peak / 2**20
