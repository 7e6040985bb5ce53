"""`bisac` gives the same closure when its checks are shared among threads."""

import pytest

import sacgui
from sacgui.engine.consistency import parallel_checks


@pytest.mark.parametrize(("tightness", "seed"), [(0.62, 1), (0.64, 0)])
def test_shared_checks_give_the_closure_of_one_thread(tightness, seed, monkeypatch):
    parameters = {"variables": 40, "values": 20, "density": 0.15, "tightness": tightness}
    network, slices = sacgui.generate("random", parameters, seed=seed), []
    one_slice = parallel_checks.ParallelChecks._one_slice
    monkeypatch.setattr(
        parallel_checks.ParallelChecks, "_one_slice", lambda *a: slices.append(1) or one_slice(*a)
    )
    alone = sacgui.enforce(network, "bisac", threads=1)
    assert not slices and sacgui.enforce(network).removed < alone.removed < network.value_count
    shared, again = (sacgui.enforce(network, "bisac", threads=3) for _ in range(2))
    assert slices and shared.domains == alone.domains
    assert shared.counters == again.counters
