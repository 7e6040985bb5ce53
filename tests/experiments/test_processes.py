import os
import threading
from contextlib import suppress

import psutil
import pytest

from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.experiments import processes
from sacgui.experiments.processes import Pool, TaskError
from sacgui.model.errors import SacguiError, TooLargeError
from tests.experiments import tasks


@pytest.fixture(scope="module")
def pool():
    with Pool() as pool:
        yield pool


def test_one_child_serves_task_after_task_and_ends_with_its_pool():
    with Pool() as pool:
        (pid,) = {pool.call(tasks.pid) for _ in range(5)}
    assert pid != os.getpid()
    assert not psutil.pid_exists(pid)


@pytest.mark.parametrize(
    ("task", "status", "message", "survives"),
    [
        (tasks.refuse, "error", "no good", True),
        (tasks.slip, "crashed", "ZeroDivisionError", True),
        (tasks.die, "crashed", "status 7", False),
        (tasks.hang, "timeout", "time limit", False),
        (tasks.hoard, "memory", "300 MB", False),
    ],
)
def test_a_failure_is_named_and_the_pool_goes_on(pool, task, status, message, survives):
    before = pool.call(tasks.pid)
    with pytest.raises(TaskError, match=message) as raised:
        pool.call(task, 300_000_000)
    assert raised.value.status == status
    assert raised.value.partial == ("so far" if task is tasks.hang else None)
    assert psutil.pid_exists(before) == survives


def test_a_limit_that_no_process_could_meet_is_refused(pool):
    with pytest.raises(TooLargeError, match="raise the memory limit of 1 MB"):
        pool.call(tasks.pid, 1_000_000)


def test_stop_ends_a_task_under_way():
    control = Control()
    with Pool(control) as pool:
        pid = pool.call(tasks.pid)
        threading.Timer(0.05, control.stop).start()
        with pytest.raises(StoppedError):
            pool.call(tasks.hoard)
        assert not psutil.pid_exists(pid)


@pytest.mark.parametrize("deaths", [1, processes.START_TRIES])
def test_a_child_that_dies_while_starting_is_replaced(monkeypatch, deaths):
    real, doomed = processes._Child._await, list(range(deaths))

    def kill_first(child, memory, check):
        if doomed:
            doomed.pop()
            child._process.kill()
            child._process.join()
            with suppress(EOFError, OSError):
                child._pipe.recv()  # It may have said already that it was ready.
        return real(child, memory, check)

    monkeypatch.setattr(processes._Child, "_await", kill_first)
    with processes.Pool() as pool:
        if deaths < processes.START_TRIES:
            assert pool.call(tasks.pid) > 0
        else:
            with pytest.raises(SacguiError, match="could not start, in 3 tries"):
                pool.call(tasks.pid)
