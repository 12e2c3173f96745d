"""Run one job over many series: remembered, on all cores when that pays, and never all-or-nothing."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache

from forecasting.core.errors import FiscastError

T = TypeVar("T")
Progress = Callable[[int, int], None]
Job = tuple[Hashable, ...]

_WORTH_WORKERS = 8.0  # seconds of work left; starting the workers takes a few
_results: LRUCache[Hashable, Any] = LRUCache(
    8192, lambda result: 1 + getattr(result, "nbytes", 0) // 2**16
)
_lock = threading.Lock()
_turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()


def _attempt(function: Callable[..., T], job: Job) -> T | FiscastError:
    try:
        return function(*job)
    except FiscastError as error:
        return error.with_traceback(None)


def _remember(function: Callable[..., object], job: Job, result: object) -> None:
    with _lock, suppress(ValueError):  # one that is larger than the whole cache is not kept
        _results[function, job] = result


def _attempt_once(function: Callable[..., T], job: Job) -> T | FiscastError:
    """When several people ask for one job at the same time, the others wait for the first."""
    with _lock:
        turn = _turns.setdefault((function, job), threading.Lock())
    with turn:
        with _lock:
            if (function, job) in _results:
                return _results[function, job]
        result = _attempt(function, job)
        _remember(function, job, result)
    return result


def _run(function: Callable[..., T], jobs: list[Job]) -> Iterator[T | FiscastError]:
    times: list[float] = []
    for done, job in enumerate(jobs):
        # The median ignores the first jobs, which also load the compiled loops.
        if 5 <= done <= 200 and sorted(times)[done // 2] * (len(jobs) - done) > _WORTH_WORKERS:
            from joblib import Parallel, delayed

            calls = (delayed(_attempt)(function, rest) for rest in jobs[done:])
            yield from Parallel(n_jobs=-1, return_as="generator")(calls)
            return
        began = time.thread_time()  # not the clock, which other people's work would inflate
        result = _attempt_once(function, job)
        times.append(time.thread_time() - began)
        yield result


def each(
    function: Callable[..., T], jobs: Sequence[Job], progress: Progress | None = None
) -> list[T | FiscastError]:
    """`function(*job)` for each job, with the error in place of any that cannot be done."""
    with _lock:
        known = {job: _results[function, job] for job in jobs if (function, job) in _results}
    wanted = list(dict.fromkeys(job for job in jobs if job not in known))
    for done, (job, result) in enumerate(zip(wanted, _run(function, wanted), strict=True), 1):
        known[job] = result
        _remember(function, job, result)
        if progress:
            progress(done, len(wanted))
    return [known[job] for job in jobs]


def one(function: Callable[..., T], *job: Hashable) -> T:
    """A single remembered job, raising its error."""
    (result,) = each(function, [job])
    if isinstance(result, FiscastError):
        raise type(result)(*result.args)
    return result
