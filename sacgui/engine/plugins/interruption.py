"""Runs a user's function on a thread of its own, so that Stop works whatever the function does.

A function that calls a step sees the Stop there. One that does not is sent an exception. If even
that does not end it, because it catches everything or is blocked in C, it is left behind.
"""

import contextvars
import ctypes
import threading
import time
from collections.abc import Callable
from typing import Any

from sacgui.engine.plugins.steps import Steps
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import StoppedError

_POLL_SECONDS = 0.02

SECONDS_TO_REACH_A_STEP = 0.1
"""How long after a Stop the function is interrupted."""

SECONDS_TO_END = 1.0
"""How long it then has for its `finally` blocks."""


class Interrupted(BaseException):
    """Like KeyboardInterrupt, it is not caught by `except Exception`."""


class _Call(threading.Thread):
    def __init__(self, function: Callable[[Steps], Any], steps: Steps) -> None:
        super().__init__(name="sacgui-plugin", daemon=True)
        self._function, self._steps = function, steps
        self._variables = contextvars.copy_context()
        self._in_function = self._cancelled = False
        self.answer: Any = None
        self.error: BaseException | None = None
        self.ended = threading.Event()

    def run(self) -> None:
        # At most one exception is sent, and only while `_in_function`. So it arrives in this `try`.
        try:
            with self._steps._lock:
                self._in_function = not self._cancelled
            try:
                if self._in_function:
                    self.answer = self._variables.run(self._function, self._steps)
            except BaseException as error:
                self.error = error
            with self._steps._lock:
                self._in_function = False
            time.sleep(0)  # An exception that was sent at the last moment arrives here.
        except Interrupted:
            pass
        self.ended.set()

    def interrupt(self) -> None:
        """The steps' lock keeps the exception out of a step, which may hold the control's lock."""
        with self._steps._lock:
            self._cancelled = True
            if self._in_function and self.ident is not None:
                thread, exception = ctypes.c_ulong(self.ident), ctypes.py_object(Interrupted)
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, exception)


def call_stoppably(function: Callable[[Steps], Any], steps: Steps, run: Run) -> Any:
    """What the function returns or raises; or StoppedError, soon after a Stop."""
    call = _Call(function, steps)
    try:
        call.start()
        while not (call.ended.wait(_POLL_SECONDS) or run.control.stopped):
            pass
    except KeyboardInterrupt:
        run.control.stop()
        raise
    finally:
        if call.ident is not None:
            _end(call, run)
    if run.control.stopped:
        raise StoppedError
    if call.error is not None:
        raise call.error
    return call.answer


def _end(call: _Call, run: Run) -> None:
    if not call.ended.wait(SECONDS_TO_REACH_A_STEP):
        call.interrupt()
    if call.ended.wait(SECONDS_TO_END):
        call.join()
    else:
        run.notices.append(
            "Your algorithm did not end when it was stopped: it catches every exception, or waits "
            "in a call that Python cannot interrupt. It may go on running until sacgui is closed, "
            "but it can no longer change this result."
        )
