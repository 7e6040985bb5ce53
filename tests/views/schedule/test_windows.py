"""Windows, compulsory parts and profiles, against every choice of the values that are left."""

from itertools import product

import numpy as np
import pytest

from sacgui.engine.runtime.trace import Cause
from sacgui.model.builder import NetworkBuilder
from sacgui.model.expressions import evaluate
from sacgui.model.schedule import schedule_of
from sacgui.model.source.rule_edits import add_rule
from sacgui.views.drawing.tally import Tally
from sacgui.views.schedule.windows import Timetable
from sacgui.workspace.display.frame import Frame


def network():
    builder = NetworkBuilder()
    builder.array("s", 3, range(5))
    builder.variable("d", [0, 2, 4])
    builder.variable("h", [-1, 0, 2])
    builder.variable("b", [0, 1])
    return add_rule(
        builder.build(),
        "cumulative([s[0], s[1] + 1, s[2], 3], [3, d, 4, 2], [h, 2, 3 * b, 1]) <= 4",
    )


def windows_of(n, causes):
    return Timetable(n, schedule_of(n)).windows(Tally(n, Frame(causes.astype(np.uint8))))


@pytest.mark.parametrize("seed", range(25))
def test_bounds_are_those_of_the_values_left(seed):
    n, random = network(), np.random.default_rng(seed)
    alive = random.random(n.value_count) < seed % 5 / 8
    alive[random.integers(n.offsets[:-1], n.offsets[1:])] = True
    w, (tasks, (resource,)) = windows_of(n, ~alive * Cause.AC), schedule_of(n)
    domains = [variable.domain for variable in n.restricted(alive).variables]
    choices = [dict(zip(n.index, values, strict=True)) for values in product(*domains)]
    begins, lengths = (
        np.array([[evaluate(task[part], at) for task in tasks] for at in choices])
        for part in (0, 1)
    )
    heights = np.zeros_like(begins)
    for task, height in resource.uses:
        heights[:, task] = [evaluate(height, at) for at in choices]
    ends = begins + lengths
    assert np.array_equal([w.earliest_start, w.latest_start], [begins.min(0), begins.max(0)])
    assert np.array_equal([w.earliest_end, w.latest_end], [ends.min(0), ends.max(0)])
    assert np.array_equal(w.absent, (heights == 0).all(0))
    least, most = w.least_use(0), w.most_use(0)
    for time in range(-1, 11):
        loads = (heights * ((begins <= time) & (time < ends))).sum(1)
        assert least.at(time) <= loads.min() and loads.max() <= most.at(time)
        if heights.min() >= 0:
            assert least.at(time) == loads.min()
        if len(choices) == 1:
            assert least.at(time) == most.at(time)


def test_a_task_with_no_start_left_uses_nothing():
    n = network()
    causes = np.zeros(n.value_count)
    causes[:5] = Cause.AC
    w = windows_of(n, causes)
    assert np.isnan(w.earliest_start).tolist() == [True, False, False, False]
    assert (w.most_use(0).at(0), w.span()) == (3, (0, 9))
