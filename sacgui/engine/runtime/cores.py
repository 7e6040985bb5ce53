"""Spreads work over the processor's cores."""

import _thread
import contextlib
import os
import threading
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Self, TypeVar

T = TypeVar("T")

_MOST_BY_DEFAULT = 8


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    """What the option of that name comes to."""
    return threads or min(core_count(), _MOST_BY_DEFAULT)


class Background:
    """A job on a thread of its own. Unlike a `Thread`, it does not wait for that to start."""

    def __init__(self, job: Callable[[], object]) -> None:
        self._error: BaseException | None = None
        self._running = threading.Lock()
        self._running.acquire()
        _thread.start_new_thread(self._run, (job,))

    def join(self) -> None:
        """Wait for the job, and raise what it raised."""
        with self._running:
            if self._error:
                raise self._error

    def _run(self, job: Callable[[], object]) -> None:
        try:
            job()
        except BaseException as error:
            self._error = error
        finally:
            self._running.release()


class Workers:
    """The calling thread and a pool of others, for jobs that release the GIL.

    A scheduler may keep threads that wake each other on one core, so where the system allows it,
    each is held to cores of its own until the `with` block ends.
    """

    def __init__(self, threads: int | None) -> None:
        from concurrent.futures import ThreadPoolExecutor

        self._cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
        self.size = thread_count(threads)
        self._pools = [ThreadPoolExecutor(1, "sacgui-worker") for _ in range(1, self.size)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        for pool in self._pools:
            pool.shutdown()
        self._set_affinity(0, 1)

    def run(self, jobs: Sequence[Callable[[], T]]) -> list[T]:
        """Run up to `size` jobs at once."""

        def do(index: int) -> T:
            self._set_affinity(index, len(jobs))
            return jobs[index]()

        others = [pool.submit(do, i) for i, pool in enumerate(self._pools[: len(jobs) - 1], 1)]
        return [do(0), *(future.result() for future in others)]

    def _set_affinity(self, index: int, count: int) -> None:
        if self.size > 1 and self._cores:
            with contextlib.suppress(OSError):
                os.sched_setaffinity(0, self._cores[index::count] or self._cores)
