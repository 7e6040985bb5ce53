"""A long propagation is logged as ranges, which must read like the rows that they stand for."""

import numpy as np
import pytest

import sacgui
from sacgui.engine.propagation import steps
from sacgui.engine.runtime.trace import Cause
from tests.engine.networks import written

NETWORK = written(
    dict.fromkeys("wxyz", "0..9999"),
    "x + 6000 <= y",
    "w % 129 > 65 and w % 7 > 0",
    "z > 63",
    "w + 4000 <= z or z + 4000 <= w",
    "w + 4000 <= y or y + 4000 <= w",
    "z + 4000 <= y or y + 4000 <= z",
)


@pytest.mark.parametrize("algorithm", ["ac", "sac"])
def test_ranges_stand_for_the_same_rows(algorithm, monkeypatch):
    ranged = sacgui.enforce(NETWORK, algorithm, threads=1)
    causes, by_ac = ranged.trace.causes(), ranged.trace.removed_by(Cause.AC)
    assert ranged.trace._unwritten
    monkeypatch.setattr(steps, "_LONG_TRAIL", 10**9)
    plain = sacgui.enforce(NETWORK, algorithm, threads=1)
    assert not plain.trace._unwritten
    assert np.array_equal(causes, plain.trace.causes())
    assert by_ac == ranged.removed_by_ac == plain.removed_by_ac
    for field in ("value", "cause", "by", "step"):
        assert np.array_equal(ranged.trace.log[field], plain.trace.log[field])


def test_a_log_can_be_cut_inside_a_range():
    trace = sacgui.enforce(NETWORK, "ac").trace
    trace.truncate(100)
    assert trace.removed == trace.removed_by(Cause.AC) == np.count_nonzero(trace.causes()) == 100
