"""Stopping, pausing and stepping a run from another thread."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import sacgui
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.trace import Trace
from tests.engine.networks import written

TRIANGLE = written({"x": "1..3", "y": "1..3", "z": "2..3"}, "x < y", "x < z", "y != z")


class StopAt(Control):
    """Stops at the nth checkpoint."""

    def __init__(self, count):
        super().__init__()
        self.left = count

    def checkpoint(self, event=None):
        self.left -= 1
        if self.left == 0:
            self.stop()
        super().checkpoint(event)


@contextmanager
def stepped(network, algorithm):
    """Gives the trace, a function that makes one step, and the future result."""
    control, trace = Control(), Trace(network.value_count)
    control.pause()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(enforce, network, algorithm, control=control, trace=trace)

        def step(step_size):
            control.step(step_size)
            while not (control.waiting or future.done()):
                time.sleep(0.0005)
            return not future.done()

        try:
            yield trace, step, future
        finally:
            control.stop()


@pytest.mark.parametrize("algorithm", sacgui.ALGORITHMS)
def test_a_stop_at_any_point_keeps_only_sound_removals(algorithm):
    network = sacgui.generate("queens", {"size": 4})
    counter = StopAt(0)
    whole = enforce(network, algorithm, control=counter)
    for count in range(1, -counter.left, 1 + -counter.left // 40):
        result = enforce(network, algorithm, control=StopAt(count))
        assert result.status == "stopped"
        assert (
            result.trace.log["value"].tolist()
            == whole.trace.log["value"][: result.removed].tolist()
        )
        assert sum(map(len, result.domains.values())) == network.value_count - result.removed


def test_a_timeout_stops_a_search_that_would_take_years():
    pigeons = written(
        {f"x{i}": "1..19" for i in range(20)},
        *(f"x{i} != x{j}" for i in range(20) for j in range(i)),
    )
    assert sacgui.solve(pigeons, timeout=0.05).status == "stopped"


@pytest.mark.parametrize("algorithm", ["sac", "sac1", "sac3-sds", "bisac"])
def test_each_step_by_removal_removes_one_value(algorithm):
    network = sacgui.generate("queens", {"size": 4})
    with stepped(network, algorithm) as (trace, step, future):
        counts = []
        while step(StepSize.REMOVAL):
            counts.append(trace.removed)
    assert counts == list(range(1, len(counts) + 1)) != []
    assert future.result().domains == sacgui.enforce(network, algorithm).domains


@pytest.mark.parametrize("algorithm", ["sac", "sac1"])
def test_a_step_by_check_shows_the_subproblem(algorithm):
    with stepped(TRIANGLE, algorithm) as (trace, step, _):
        while trace.counters.singleton_checks == 0:
            assert step(StepSize.CHECK)
        assert (trace.focus.value, trace.focus.wiped) == (0, -1)
        assert trace.focus.alive.tolist() == [1, 0, 0, 0, 1, 1, 1, 1]
        step(StepSize.CHECK)
        assert trace.focus.value == 1
        assert trace.focus.wiped in (1, 2)


def test_steps_by_revision_go_through_the_arcs():
    with stepped(TRIANGLE, "ac3") as (trace, step, future):
        arcs = []
        while step(StepSize.REVISION):
            arcs.append((trace.focus.constraint, trace.focus.variable))
    assert arcs[:6] == [(0, 0), (0, 1), (1, 0), (1, 2), (2, 1), (2, 2)]
    assert len(arcs) == future.result().counters.revisions


def test_a_step_size_still_goes_by_the_released_name_grain():
    control = Control()
    control.set_pace(seconds=0.5, grain=StepSize.REMOVAL)
    assert control.grain is StepSize.REMOVAL
    control.step(grain=StepSize.CHECK)
    assert control.grain is StepSize.CHECK
