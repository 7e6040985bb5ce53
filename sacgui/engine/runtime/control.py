"""Stops, pauses, steps and slows a run from another thread."""

import threading
import time
from enum import IntEnum

import numpy as np


class StepSize(IntEnum):
    """The size of a step: the events at which a run can pause, from the finest to the coarsest.

    A run that is stepped by one of them also pauses at the coarser ones.
    """

    REVISION = 0
    CHECK = 1
    REMOVAL = 2
    DECISION = 3


class StoppedError(Exception):
    """Unwinds an algorithm after Stop or a timeout. It never leaves the engine."""


class Control:
    """Stop, Pause and Step for one run. Every method may be called from any thread."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.int64)
        """Non-zero once stopped. The kernel polls it."""
        self.step_size: StepSize | None = None
        """The finest event that someone is watching; None at full speed."""
        self.waiting = False
        """Whether the run is standing still in a pause."""
        self._lock = threading.RLock()
        self._changed = threading.Condition(self._lock)
        self._paused = False
        self._step: StepSize | None = None
        self._pace: tuple[float, StepSize] | None = None
        self._waited = 0.0
        self._waiting_since: float | None = None

    @property
    def stopped(self) -> bool:
        return bool(self.flag[0])

    @property
    def grain(self) -> StepSize | None:
        """`step_size`, by the name that released programs use."""
        return self.step_size

    @property
    def paused(self) -> bool:
        return self._paused

    def stop(self) -> None:
        with self._changed:
            self.flag[0] = 1
            self._changed.notify_all()

    def pause(self) -> None:
        self._set(paused=True, step=None)

    def resume(self) -> None:
        self._set(paused=False, step=None)

    def step(self, grain: StepSize) -> None:
        """Run to the next event of the step size `grain`, then pause."""
        self._set(paused=False, step=grain)

    def set_pace(self, seconds: float, grain: StepSize = StepSize.CHECK) -> None:
        """Wait this long at each event of the step size `grain`; 0 is full speed."""
        self._pace = (seconds, grain) if seconds > 0 else None
        self._set(self._paused, self._step)

    def clock(self) -> float:
        """Seconds on a clock that stands still while the run waits."""
        with self._lock:  # Entering the condition would cost each node of a search more.
            return (self._waiting_since or time.perf_counter()) - self._waited

    def checkpoint(self, event: StepSize | None = None) -> None:
        """For the run's own thread: wait if asked to, and raise StoppedError once stopped."""
        if self._paused or self.step_size is not None:
            self._wait(event)
        if self.flag[0]:
            raise StoppedError

    def _set(self, paused: bool, step: StepSize | None) -> None:
        with self._changed:
            self._paused, self._step = paused, step
            self.waiting = self.waiting and paused
            sizes = [step, self._pace[1] if self._pace else None]
            self.step_size = min((size for size in sizes if size is not None), default=None)
            self._changed.notify_all()

    def _wait(self, event: StepSize | None) -> None:
        with self._changed:
            since = self._waiting_since = time.perf_counter()
            if event is not None and self._step is not None:
                if event >= self._step:
                    self._set(paused=True, step=None)
            elif event is not None and self._pace and event >= self._pace[1]:
                self._changed.wait(0 if self._paused or self.stopped else self._pace[0])
            while self._paused and not self.stopped:
                self.waiting = True
                self._changed.wait()
            self.waiting = False
            self._waited += time.perf_counter() - since
            self._waiting_since = None
