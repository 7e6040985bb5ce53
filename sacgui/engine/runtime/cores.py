"""Spreads work over the processor's cores."""

import _thread
import ctypes
import os
import sys
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import Any, Self, TypeVar

T = TypeVar("T")

_MOST_BY_DEFAULT = 8

_LIBC = ctypes.pythonapi
"""On Linux, this finds the C library's functions too."""


def core_count() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    """What the option of that name comes to."""
    return threads or min(core_count(), _MOST_BY_DEFAULT)


class _Worker:
    """A thread that does one job at a time. Unlike with a `Thread`, starting it is no wait."""

    def __init__(self) -> None:
        self._job: Callable[[], object] | None = None
        self._answer: object = None
        self._error: BaseException | None = None
        self._called, self._busy = _thread.allocate_lock(), _thread.allocate_lock()
        self._called.acquire()
        self.ident = _thread.start_new_thread(self._serve, ())

    def give(self, job: Callable[[], object] | None) -> None:
        """Once the last job is done, start another. None ends the thread."""
        self._busy.acquire()
        self._job, self._error = job, None
        self._called.release()

    def answer(self) -> Any:
        """Wait for the job, and return or raise what it did."""
        with self._busy:
            if self._error:
                raise self._error
            return self._answer

    def _serve(self) -> None:
        while self._called.acquire() and self._job:
            try:
                self._answer = self._job()
            except BaseException as error:
                self._error = error
            self._busy.release()


class Workers:
    """The calling thread and some others, for jobs that release the GIL.

    A scheduler may keep threads that wake each other on one core, so where the system allows it,
    each is held to cores of its own from the first job until the `with` block ends.
    """

    def __init__(self, threads: int | None) -> None:
        self.size = thread_count(threads)
        self.share_cores = self.size > core_count()
        self._others: list[_Worker] = []
        self._started = 0
        self._cores: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        for other in self._others:
            other.give(None)
        if self._cores:
            _hold(_thread.get_ident(), self._cores)

    def start(self, jobs: Sequence[Callable[[], object]]) -> None:
        """Give fewer than `size` jobs to the other threads."""
        if jobs and not self._others:
            self._others = [_Worker() for _ in range(1, self.size)]
            self._share_out_cores()
        for other, job in zip(self._others, jobs, strict=False):
            other.give(job)
        self._started = len(jobs)

    def join(self) -> list[Any]:
        """Wait for the jobs that were started last, and return their answers."""
        return [other.answer() for other in self._others[: self._started]]

    def run(self, jobs: Sequence[Callable[[], T]]) -> list[T]:
        """Run up to `size` jobs at once."""
        self.start(jobs[1:])
        return [jobs[0](), *self.join()]

    def _share_out_cores(self) -> None:
        if sys.platform == "linux" and not self.share_cores:
            self._cores = sorted(os.sched_getaffinity(0))
            shares = [self._cores[i :: self.size] for i in range(self.size)]
            # The calling thread stays where it is, with its caches.
            present = _LIBC.sched_getcpu()
            shares.sort(key=lambda share: present not in share)
            idents = [_thread.get_ident(), *(other.ident for other in self._others)]
            for ident, share in zip(idents, shares, strict=True):
                _hold(ident, share)


def _hold(ident: int, cores: list[int]) -> None:
    """Hold a thread to some cores, even before it has run. If the system refuses, it stays free."""
    size = 8 * (max(cores) // 64 + 1)
    mask = sum(1 << core for core in cores).to_bytes(size, sys.byteorder)
    _LIBC.pthread_setaffinity_np(ctypes.c_ulong(ident), ctypes.c_size_t(size), mask)
