"""The pool of processes is shared, so what one caller does must not reach another."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from forecasting.engine import batch
from tests.helpers import ROOT


class LeftError(BaseException):
    """As Streamlit raises when its user goes to another page."""


def slow_square(number):
    time.sleep(0.03)
    return 1 // (number != -20) * number**2


@pytest.mark.parametrize(("first", "error"), [(1000, LeftError), (-30, ZeroDivisionError)])
def test_a_caller_who_leaves_or_fails_does_not_stop_another(monkeypatch, first, error):
    monkeypatch.setattr(batch, "_WORTH_WORKERS", 0)
    on_workers = threading.Event()
    numbers = range(first + 100, first + 160)

    def stay(done, total):
        if done > 6:
            on_workers.set()

    def leave(done, total):
        if done > 12:
            raise LeftError

    def squares(numbers, progress):
        with batch.showing_progress(progress):
            return batch.each(slow_square, [(n,) for n in numbers])

    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(squares, numbers, stay)
        assert on_workers.wait(120)
        with pytest.raises(error):
            squares(range(first, first + 40), leave)
        assert other.result(120) == [n * n for n in numbers]


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from forecasting.engine.workers import on_all_cores\n"
        "print(list(on_all_cores(pow, [(2, 3), (3, 2)])))\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    said = subprocess.check_output([sys.executable, script], env=environment, timeout=120)
    assert said.split() == [b"[8,", b"9]"]
