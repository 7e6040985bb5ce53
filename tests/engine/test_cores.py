import os
import threading

import pytest

from sacgui.engine.runtime.cores import Workers


def test_jobs_run_at_once_and_answer_in_order():
    barrier = threading.Barrier(3, timeout=30)
    with Workers(3) as workers:
        assert workers.run([lambda n=n: (barrier.wait(), n)[1] for n in range(3)]) == [0, 1, 2]


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="threads cannot be held to cores")
def test_threads_share_out_the_cores_and_give_them_back():
    cores = os.sched_getaffinity(0)
    with Workers(2) as workers:
        first, second = workers.run([lambda: os.sched_getaffinity(0)] * 2)
    assert first | second == cores == os.sched_getaffinity(0)
    assert len(cores) == 1 or not first & second
