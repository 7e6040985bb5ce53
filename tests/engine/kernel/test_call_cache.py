"""A cached call leaves what the propagator would have left."""

import random

import pytest

from sacgui.engine.kernel.allocation import enable_call_cache
from sacgui.engine.kernel.routines.call_cache import RECORD_WORDS
from sacgui.engine.lowering.request import Request
from tests.engine.lowering.sizes import NO_TABULATION
from tests.engine.networks import propagation, workshop, written
from tests.engine.propagators.test_contract import CASES, network_of


def outcome(p, values):
    """The domains once some values are gone, or None. Every call tries the records."""
    mark = p.state.top
    if p.state.caching:
        p.state.cache_credit[:] = 2**40
    p.discard(values)
    found = p.domains.tolist() if p.propagate() else None
    p.leave(mark)
    return found


def twins(network):
    plain, caching = (propagation(network, Request(limits=NO_TABULATION)) for _ in range(2))
    enable_call_cache(caching.state)
    plain.logging = caching.logging = False
    return (plain, caching) if plain.establish() & caching.establish() else None


def agree(network, rng, steps):
    """Returns how many words of records were added by the first pass, and by the second."""
    if not (both := twins(network)):
        return 0, 0
    plain, caching = both
    live = plain.values()
    cuts = [rng.sample(live, rng.choice([1, len(live) // 4, len(live) // 2])) for _ in range(steps)]
    added = []
    for _ in range(2):
        before = caching.state.recorded
        for cut in cuts:
            assert outcome(caching, cut) == outcome(plain, cut)
        added.append(caching.state.recorded - before)
    return added


@pytest.mark.parametrize("module", CASES)
def test_each_propagator(module):
    rng = random.Random(0)
    added = [agree(network_of(make(rng), rng), rng, 8) for make in CASES[module] * 2]
    first, second = map(sum, zip(*added, strict=True))
    assert 2 * second < first


def test_whole_networks():
    added = [agree(workshop(seed), random.Random(seed), 10) for seed in range(6)]
    assert sum(first for first, _ in added) > 0


def test_a_layout_that_is_shared_between_unlike_domains():
    domains = {"a": "0..9", "b": "0..9", "c": "0..9", "d": "3..12"}
    apart = "{0} + 5 <= {1} or {1} + 2 <= {0}"
    plain, caching = twins(written(domains, apart.format("a", "b"), apart.format("c", "d")))
    assert len(set(plain.state.data_at)) == 1
    for x in (0, 2):
        all_but_4 = [10 * x + a for a in range(10) if a != 4]
        assert outcome(caching, all_but_4) == outcome(plain, all_but_4)


def test_a_full_store_starts_again():
    network = written(dict.fromkeys("xyz", "0..19999"), "x + y = z")
    plain, caching = twins(network)
    used = []
    for a in [*range(1, 400), 1]:
        assert outcome(caching, [a, 20000]) == outcome(plain, [a, 20000])
        used.append(caching.state.recorded)
    assert used != sorted(used)
    assert max(used) < RECORD_WORDS
