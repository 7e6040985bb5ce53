import threading

import pytest
from PySide6.QtCore import QObject

from sacgui.model.errors import InputError
from sacgui.workspace.worker import Worker


@pytest.fixture
def worker(qapp):
    owner = QObject()
    worker = Worker(owner)
    yield worker
    worker.shutdown()


def until_stopped(control):
    while not control.stopped:
        threading.Event().wait(0.001)
    return "partial"


def test_jobs_run_in_order_off_the_gui_thread(worker, qtbot):
    done = []
    for number in range(3):
        worker.start(lambda _, n=number: (n, threading.get_ident()), done.append)
    qtbot.waitUntil(lambda: not worker.busy, timeout=120_000)
    assert [number for number, _ in done] == [0, 1, 2]
    assert threading.get_ident() not in {thread for _, thread in done}


def test_stop_delivers_and_cancel_drops(worker, qtbot):
    done = []
    worker.start(until_stopped, lambda _: done.append("cancelled"))
    worker.cancel()
    worker.start(until_stopped, done.append)
    worker.stop()
    qtbot.waitUntil(lambda: not worker.busy, timeout=120_000)
    assert done == ["partial"]


@pytest.mark.parametrize(("error", "text"), [(InputError("bad"), "bad"), (MemoryError(), "memory")])
def test_a_failure_is_signalled(worker, qtbot, error, text):
    def fail(_):
        raise error

    with qtbot.waitSignal(worker.failed, timeout=120_000) as failure:
        worker.start(fail, pytest.fail)
    assert text in str(failure.args[0])
