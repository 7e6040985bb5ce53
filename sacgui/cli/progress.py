"""Runs a job beside the main thread, which stays free for Ctrl-C and a progress bar."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from threading import Event, Thread, current_thread, main_thread
from typing import Any, Generic, TypeVar

from sacgui.cli.main import interrupted
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from sacgui.model.errors import InputError

T = TypeVar("T")

_REFRESH_SECONDS = 0.2


class _Job(Thread, Generic[T]):
    result: T

    def __init__(self, work: Callable[[], T]) -> None:
        super().__init__(name="sacgui-job")
        self._work = work
        self.error: BaseException | None = None
        self.done = Event()

    def run(self) -> None:
        try:
            self.result = self._work()
        except BaseException as error:
            self.error = error
        self.done.set()


def supervise(
    job: Callable[[], T], control: Control, trace: Trace | None = None, path: str | None = None
) -> T:
    """The job's result. `path` is named in its errors.

    Ctrl-C stops the job through `control`. If it then returns what it has so far, the command goes
    on with that, as after a timeout, and `main` gives the exit status. A second Ctrl-C gives it up.
    What a plugin prints goes to standard error, apart from the results.
    """
    if interrupted.is_set() and control.stopped:
        raise KeyboardInterrupt
    thread = _Job(job)
    with redirect_stdout(sys.stderr), _stopped_by_ctrl_c(control):
        try:
            thread.start()
            _watch(thread.done, trace)
        except BaseException:
            control.stop()
            raise
        finally:
            if thread.is_alive():
                thread.join()
    error = thread.error
    if error is None:
        return thread.result
    if interrupted.is_set():
        raise KeyboardInterrupt
    if isinstance(error, InputError):
        raise InputError(error.cause, error.line, error.path or (path if error.line else None))
    raise error


@contextmanager
def _stopped_by_ctrl_c(control: Control) -> Iterator[None]:
    """A handler is safer than KeyboardInterrupt, which could strike while a lock is held."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()
        control.stop()

    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or interrupted.is_set() or current_thread() is not main_thread():
        yield
        return
    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _watch(done: Event, trace: Trace | None) -> None:
    """Waits in short spells, since on Windows Ctrl-C does not end a wait."""
    bar: Any = None
    try:
        while not done.wait(_REFRESH_SECONDS):
            if trace is not None and sys.stderr.isatty():
                bar = _new_bar() if bar is None else bar
                bar.n, bar.desc = trace.progress, trace.activity
                bar.set_postfix_str(_counts(trace))
    finally:
        if bar is not None:
            bar.close()


def _new_bar() -> Any:
    from tqdm import tqdm

    return tqdm(total=1, leave=False, bar_format="{desc} |{bar}| {elapsed}{postfix}")


def _counts(trace: Trace) -> str:
    counts = {
        "removed": trace.removed,
        "checks": trace.counters.singleton_checks,
        "nodes": trace.counters.nodes,
        "solutions": trace.counters.solutions,
    }
    return ", ".join(f"{number:,} {noun}" for noun, number in counts.items() if number)
