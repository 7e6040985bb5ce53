import random

import pytest

from sacgui.engine.explain.minimiser import minimal_subset


@pytest.mark.parametrize("seed", range(20))
def test_it_equals_dropping_one_at_a_time_from_the_end(seed):
    rng = random.Random(seed)
    cores = [set(rng.sample(range(30), rng.randint(0 if seed < 2 else 1, 6))) for _ in range(4)]

    def suffices(chosen):
        return any(core <= set(chosen) for core in cores)

    kept = list(range(30))
    for item in reversed(range(30)):
        if suffices(rest := [other for other in kept if other != item]):
            kept = rest
    assert minimal_subset(range(30), suffices) == kept


def test_a_small_set_among_many_takes_few_trials():
    trials = []

    def suffices(chosen):
        trials.append(len(chosen))
        return {17, 6000} <= set(chosen)

    assert minimal_subset(range(10_000), suffices) == [17, 6000]
    assert len(trials) < 100
