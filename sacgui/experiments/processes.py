"""Runs tasks in child processes that can be held to a time and a memory limit.

Children are spawned, which works on every system and in a frozen bundle, and each serves one task
after another.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any, Literal, Self, TypeAlias, TypeVar, cast

import psutil

from sacgui.engine.kernel.library import warm_up
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.faults import trace_crashes_to_stderr
from sacgui.model.collector import collector_paused
from sacgui.model.errors import SacguiError, TooLargeError

T = TypeVar("T")

Failure: TypeAlias = Literal["timeout", "memory", "crashed", "error"]

Allow: TypeAlias = Callable[[float | None, Any], None]
"""A task calls this to get so many seconds from now on, and to hand over what it has so far."""

START_TRIES = 3
_POLL = 0.05
_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_spawning = threading.Lock()


class TaskError(Exception):
    """A task did not finish. `partial` is the last thing that it handed over."""

    def __init__(self, status: Failure, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.status = status
        self.partial = partial


class Pool:
    """Keeps one child for each thread that is calling at the same time."""

    def __init__(self, control: Control | None = None) -> None:
        self._control = control or Control()
        self._closed = False
        self._idle: list[_Child] = []
        self._lock = threading.Lock()

    def call(self, task: Callable[[Allow], T], memory: int | None = None) -> T:
        """The task's result. Raises TaskError, or StoppedError once stopped or closed."""
        self._check()
        child = self._take_child()
        try:
            return cast(T, child.call(task, memory, self._check))
        finally:
            with self._lock:
                if child.reusable(memory) and not self._closed:
                    self._idle.append(child)
                else:
                    child.kill()

    def close(self) -> None:
        """Ends the idle children. Calls under way end theirs, within a moment."""
        with self._lock:
            self._closed = True
            while self._idle:
                self._idle.pop().kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _take_child(self) -> "_Child":
        with self._lock:
            while self._idle:
                child = self._idle.pop()
                if child.reusable(None):
                    return child
                child.kill()
        return self._start_child()

    def _start_child(self) -> "_Child":
        """One that dies while starting is replaced. Several in a row show a lasting fault."""
        for _ in range(START_TRIES):
            try:
                return _Child(self._check)
            except (TaskError, OSError, psutil.Error) as error:
                cause = error
        raise SacguiError(f"a job's process could not start, in {START_TRIES} tries: {cause}")

    def _check(self) -> None:
        if self._closed or self._control.stopped:
            raise StoppedError


class _Child:
    def __init__(self, check: Callable[[], None]) -> None:
        """Returns once the process is ready for a task. `check` raises to give up waiting."""
        context = multiprocessing.get_context("spawn")
        self._pipe, childs_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(childs_end,), daemon=True)
        self._busy = True
        try:
            with _spawn_settings(), childs_end:
                self._process.start()
            self._monitor = psutil.Process(self._process.pid)
            self._await(None, check)
        except BaseException:
            self.kill()
            raise
        self._idle_memory = self._resident()

    def call(
        self, task: Callable[[Allow], Any], memory: int | None, check: Callable[[], None]
    ) -> Any:
        if memory is not None and self._idle_memory > memory:
            idle = self._idle_memory / 1e6
            needed = f"a job's process takes {idle:,.0f} MB before it does anything"
            raise TooLargeError(f"{needed}; raise the memory limit of {memory / 1e6:,.0f} MB")
        self._busy = True
        with suppress(OSError):  # A dead child shows when its answer is awaited.
            self._pipe.send(task)
        return self._await(memory, check)

    def reusable(self, memory: int | None) -> bool:
        """Whether it is idle, and holds too little from its tasks to fail the next one."""
        if self._busy or not self._process.is_alive():
            return False
        return (
            memory is None
            or self._resident() - self._idle_memory < (memory - self._idle_memory) / 4
        )

    def kill(self) -> None:
        if self._process.is_alive():
            with suppress(psutil.Error):
                for compiler in psutil.Process(self._process.pid).children():
                    compiler.kill()
            self._process.kill()
            self._process.join()
        self._pipe.close()

    def _await(self, memory: int | None, check: Callable[[], None]) -> Any:
        deadline = partial = None
        no_message: Any = (None, None, None)
        while True:
            check()
            try:
                kind, first, second = self._pipe.recv() if self._pipe.poll(_POLL) else no_message
            except (EOFError, OSError):
                self._process.join(1)
                raise TaskError("crashed", _exit_text(self._process.exitcode), partial) from None
            if kind == "allow":
                deadline, partial = first and time.monotonic() + first, second
            elif kind is not None:
                self._busy = False
                if kind == "failed":
                    raise TaskError(first, second, partial)
                return first
            if memory is not None and self._resident() > memory:
                raise TaskError("memory", f"ended past {memory / 1e6:,.0f} MB", partial)
            if deadline and time.monotonic() > deadline:
                raise TaskError("timeout", "ended after it overran its time limit", partial)

    def _resident(self) -> int:
        try:
            return int(self._monitor.memory_info().rss)
        except psutil.Error:
            return 0


def _exit_text(code: int | None) -> str:
    if code is not None and code < 0:
        return f"its process died of signal {-code} ({signal.strsignal(-code)})"
    return f"its process ended with status {code}"


@contextmanager
def _spawn_settings() -> Iterator[None]:
    """What a child must inherit: one thread for numpy, and no Ctrl-C, which the parent handles."""
    with _spawning:
        parent = multiprocessing.current_process()
        # Dask's workers are daemons, which may have no children lest they be orphaned.
        # Ours end themselves when their parent does.
        daemon, parent.daemon = parent.daemon, False
        added = [name for name in _ONE_THREAD if name not in os.environ]
        os.environ.update(dict.fromkeys(added, "1"))
        if sys.platform != "win32":
            resource_tracker.ensure_running()  # Starting it would unblock the signal.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            if sys.platform != "win32":
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            for name in added:
                del os.environ[name]
            parent.daemon = daemon


def _serve(pipe: Any) -> None:
    trace_crashes_to_stderr()
    sys.stdout = sys.stderr  # What a plugin prints must stay out of the parent's results.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def allow(seconds: float | None, partial: Any) -> None:
        pipe.send(("allow", seconds, partial))

    with suppress(EOFError, OSError):
        pipe.send(_attempt(warm_up))
        while True:
            with collector_paused():  # The first task imports most of the program.
                task = pipe.recv()
            pipe.send(_attempt(task, allow))
            del task


def _attempt(task: Callable[..., Any], *arguments: Any) -> tuple[str, Any, str | None]:
    try:
        return "done", task(*arguments), None
    except (TooLargeError, MemoryError) as error:
        return "failed", "memory", str(error) or "out of memory"
    except SacguiError as error:
        return "failed", "error", str(error)
    except Exception as error:
        return "failed", "crashed", f"{type(error).__name__}: {error}"


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
