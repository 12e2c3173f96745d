"""Run one job over many series: remembered, on all cores when that pays, and never all-or-nothing."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache

from forecasting.core.errors import FiscastError
from forecasting.core.language import ENGLISH, speaking
from forecasting.engine.workers import on_all_cores

T = TypeVar("T")
Progress = Callable[[int, int], None]
Job = tuple[Hashable, ...]

_WORTH_WORKERS = 8.0  # seconds of work left; starting the workers takes a few
_results: LRUCache[Hashable, Any] = LRUCache(
    8192, lambda result: 1 + getattr(result, "nbytes", 0) // 2**16
)
_lock = threading.Lock()
_turns: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()


_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def showing_progress(progress: Progress | None) -> Iterator[None]:
    """Tell `progress` how far each batch inside has come."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


def counting(items: Sequence[T]) -> Iterator[T]:
    """The items, with progress shown by their number and not by the batches inside each."""
    progress = _progress.get()
    for done, item in enumerate(items, 1):
        with showing_progress(None):
            yield item
        if progress:
            progress(done, len(items))


def attempt(function: Callable[..., T], job: Job) -> T | FiscastError:
    try:
        with showing_progress(None):
            return function(*job)
    except FiscastError as error:
        return error.with_traceback(None)


def remember(key: Hashable, result: object) -> None:
    with _lock, suppress(ValueError):  # one that is larger than the whole cache is not kept
        _results[key] = result


def remembered() -> dict[Hashable, object]:
    with _lock:
        return dict(_results)


def once(key: Hashable, work: Callable[[], T]) -> T:
    """Remembered under `key`. When several people ask at once, the others wait for the first."""
    with _lock:
        turn = _turns.setdefault(key, threading.Lock())
    with turn:
        with _lock:
            if key in _results:
                known: T = _results[key]
                return known
        with speaking(ENGLISH):  # so that nothing remembered depends on who asked first
            result = work()
        remember(key, result)
    return result


def _run(function: Callable[..., T], jobs: list[Job]) -> Iterator[T | FiscastError]:
    times: list[float] = []
    for done, job in enumerate(jobs):
        # The median ignores the first jobs, which also load the compiled loops.
        if 5 <= done <= 200 and sorted(times)[done // 2] * (len(jobs) - done) > _WORTH_WORKERS:
            yield from on_all_cores(attempt, ((function, rest) for rest in jobs[done:]))
            return
        began = time.thread_time()  # not the clock, which other people's work would inflate
        result = once((function, job), partial(attempt, function, job))
        times.append(time.thread_time() - began)
        yield result


def each(function: Callable[..., T], jobs: Sequence[Job]) -> list[T | FiscastError]:
    """`function(*job)` for each job, with the error in place of any that cannot be done."""
    progress = _progress.get()
    known = {}
    with _lock:
        for job in jobs:
            with suppress(KeyError):  # one look-up, as comparing two specifications is slow
                known[job] = _results[function, job]
    wanted = list(dict.fromkeys(job for job in jobs if job not in known))
    for done, (job, result) in enumerate(zip(wanted, _run(function, wanted), strict=True), 1):
        known[job] = result
        remember((function, job), result)
        if progress and len(wanted) > 1:
            progress(done, len(wanted))
    return [known[job] for job in jobs]


def one(function: Callable[..., T], *job: Hashable) -> T:
    """A single remembered job, raising its error."""
    (result,) = each(function, [job])
    if isinstance(result, FiscastError):
        raise type(result)(*result.args)
    return result
