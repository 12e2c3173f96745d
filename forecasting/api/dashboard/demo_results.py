"""The demos' results, worked out ahead by a second process and kept for later starts.

They are kept as `engine.batch` remembers them, under all that each depends on, so an edited demo
never gets a stale one. The folder's name changes with the code, the data and the libraries. Only the
second process writes there, and it sees no user's project.
"""

import hashlib
import logging
import os
import pickle
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from forecasting.analysis.accuracy.cases import evaluation
from forecasting.analysis.series import SeriesStudy
from forecasting.core.errors import FiscastError
from forecasting.engine import batch
from forecasting.engine.workers import ONE_THREAD
from forecasting.model.results import YEARS_AHEAD, evaluate
from forecasting.project.demos import DEMOS, Demo, app_folder
from forecasting.views.briefing import Briefing

_PACKAGE = Path(__file__).resolve().parents[2]
_LIBRARIES = ("numba", "numpy", "pandas", "pydantic", "scipy", "statsmodels")
_PREFIX = "demos-"
_FINISHED = "finished"
_LOW_PRIORITY = 10
_log = logging.getLogger("fiscast")


def _fingerprint() -> str:
    digest = hashlib.sha256(
        repr((sys.version, platform.machine(), *map(version, _LIBRARIES))).encode()
    )
    data = app_folder() / "data"
    for file in sorted((*_PACKAGE.rglob("*.py"), *data.glob("*.csv"), *data.glob("*.json"))):
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:32]


def cache_folder() -> Path | None:
    """Loading a pickle can run code, so a folder that others may write to is not used."""
    given = os.environ.get("FISCAST_CACHE")
    if given == "off":
        return None
    root = Path(given or user_cache_path("Fiscast", appauthor=False)).resolve()
    folder = root / f"{_PREFIX}{_fingerprint()}"
    for each in (root, folder):
        each.mkdir(0o700, parents=True, exist_ok=True)
        status = each.stat()
        if sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022):
            _log.warning("The demos' results are not kept, as others can write to %s", each)
            return None
    return folder


def _line(demo: Demo, name: str) -> None:
    line = SeriesStudy.of(demo.project(), name)
    forecast = line.forecast(YEARS_AHEAD)
    forecast.by_period.band()
    forecast.by_year.band()
    line.backtest()


def _main_pages(demo: Demo) -> list[Callable[[], object]]:
    """What they ask for at their default settings."""
    document = demo.project()
    return [
        lambda: Briefing.of(document).warnings,
        lambda: Briefing.of(document).in_year,
        lambda: evaluate(document).figure(evaluate(document).structure.totals[-1]).band(),
        lambda: evaluation(document),
        lambda: _line(demo, demo.first_series),
    ]


def _steps(demos: Sequence[Demo]) -> Iterator[Callable[[], object]]:
    """The lines that a report shows come last, as they take longest."""
    for demo in demos:
        yield from _main_pages(demo)
    for demo in demos:
        yield from (partial(_line, demo, name) for name in Briefing.of(demo.project()).main_lines)


def work_out(folder: Path, demos: Sequence[Demo] = DEMOS) -> Iterator[None]:
    """Goes on from where an earlier start ended, and pauses after each file that it writes."""
    take_in(folder, set())
    for number, step in enumerate(_steps(demos)):
        if (file := folder / f"{number:03}.results").exists():
            continue
        before = batch.remembered()
        with suppress(FiscastError):
            step()
        # Only a function with its job means the same in another process.
        results = batch.remembered().items()
        new = [(key, it) for key, it in results if isinstance(key, tuple) and key not in before]
        body = pickle.dumps(new, pickle.HIGHEST_PROTOCOL)
        draft = folder / f"{os.getpid()}.part"
        draft.write_bytes(hashlib.sha256(body).digest() + body)
        draft.replace(file)
        yield
    (folder / _FINISHED).touch()


def take_in(folder: Path, taken: set[Path]) -> None:
    """Remember the files that are not in `taken`. A damaged one is removed, to be made again."""
    size = hashlib.sha256().digest_size
    for file in sorted(set(folder.glob("*.results")) - taken):
        content = file.read_bytes()
        if hashlib.sha256(content[size:]).digest() != content[:size]:
            (folder / _FINISHED).unlink(missing_ok=True)
            file.unlink(missing_ok=True)
            continue
        taken.add(file)
        for key, result in pickle.loads(content[size:]):
            batch.remember(key, result)


def _follow_second_process(folder: Path, taken: set[Path]) -> None:
    for old in set(folder.parent.glob(_PREFIX + "[0-9a-f]" * 32)) - {folder}:
        shutil.rmtree(old, ignore_errors=True)
    search = os.pathsep.join(filter(None, (str(_PACKAGE.parent), os.environ.get("PYTHONPATH"))))
    with subprocess.Popen(
        [sys.executable, "-P", "-c", f"import {__name__} as demos; demos.main()", str(folder)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | ONE_THREAD | {"PYTHONPATH": search},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    ) as process:
        for _ in process.stdout or ():
            take_in(folder, taken)


def load_results() -> None:
    """Without the kept results the pages work them out as usual, so a failure is only logged."""
    try:
        if folder := cache_folder():
            taken: set[Path] = set()
            take_in(folder, taken)
            if not (folder / _FINISHED).exists():
                _follow_second_process(folder, taken)
    except OSError as error:
        _log.warning("The demos' results are not kept: %s", error)


def main() -> None:
    if sys.platform != "win32":
        os.nice(_LOW_PRIORITY)
    for _ in work_out(Path(sys.argv[1])):
        os.write(sys.stdout.fileno(), b"\n")  # fails once the server has gone, which ends this too
