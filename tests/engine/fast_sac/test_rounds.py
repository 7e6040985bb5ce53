"""Each fast path of `sac` gives the plain closure."""

import importlib
import os
import random
from functools import partial
from itertools import combinations, permutations
from pathlib import Path

import pytest

import sacgui
from sacgui.engine.fast_sac import by_branches, rounds
from sacgui.engine.kernel.routines.proofs import STRATEGIES
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.request import Request
from tests.engine import naive
from tests.engine.networks import binary, mixed, propagation, stretched, workshop, written

PATHS = {
    "branches": lambda patch: patch.setattr(rounds.LaneProver, "applies", lambda _: False),
    "lanes": lambda patch: patch.setattr(rounds.Rounds, "_lanes_are_cheaper", lambda *_: True),
    "no store": lambda patch: patch.setattr(rounds, "MAX_STORE_BYTES", 0),
}


@pytest.fixture(params=[(p, t) for p in PATHS for t in (1, 3)], ids=str)
def threads(request, monkeypatch):
    """Forces a path, in slices so short that the work is shared and resumed.

    The test fails if lanes were forced and no batch ran, or if they were ruled out and one did.
    """
    path, count = request.param
    PATHS[path](monkeypatch)
    monkeypatch.setattr(rounds, "SLICE", 3000)
    monkeypatch.setattr(rounds, "TRIAL", 300)
    monkeypatch.setattr(rounds, "TABULATION", -1)
    monkeypatch.setattr(rounds, "MIN_WORK_PER_THREAD", 1)
    batches, new_batch = [], rounds.LaneProver._new_batch
    monkeypatch.setattr(
        rounds.LaneProver, "_new_batch", lambda *given: batches.append(1) or new_batch(*given)
    )
    yield count
    if path in ("lanes", "branches"):
        assert bool(batches) == (path == "lanes")


@pytest.mark.parametrize("family", [binary, mixed])
def test_against_the_definition(family, threads):
    for seed in range(16):
        network = family(seed)
        expected = naive.closure(naive.sac, network)
        assert sacgui.enforce(network, threads=threads).domains == expected
        size = [63, 64, 65, 128, 129, 511, 512, 513][seed % 8]
        wide, places = stretched(network, size, seed)
        expected = expected and {x: sorted(places[x][a] for a in expected[x]) for x in expected}
        assert sacgui.enforce(wide, threads=threads).domains == expected


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("random", {"variables": 30, "values": 20, "density": 0.2, "tightness": 0.64}),
        ("golomb", {"marks": 7, "length": 28}),
        ("queen-attacking", {"size": 6}),
    ],
)
def test_more_values_than_lanes(family, parameters, threads, monkeypatch):
    monkeypatch.setattr(rounds, "SLICE", 100_000)
    network = sacgui.generate(family, parameters)
    expected = sacgui.enforce(network, "sac1")
    assert network.value_count > 512
    assert expected.removed_by_ac < expected.removed < network.value_count
    assert sacgui.enforce(network, threads=threads).domains == expected.domains


@pytest.mark.parametrize("size", [9, 63, 64, 65, 130])
def test_convex_and_banded_constraints(size, threads):
    forms = ["{x} != {y}", "{x} + {k} <= {y}", "abs({x} - {y}) > {k}", "abs({x} - {y}) = {k}"]
    forms += ["{x} = {y} + {k} or {x} = {y} - 1", "({x} + {y}) % 5 != 0", "abs({x} - {y}) <= {k}"]
    pruned = 0
    for rng in map(random.Random, range(8)):
        domains = {x: rng.sample(range(size + 2), size) for x in "abcdef"}
        texts = [
            rng.choice(forms).format(x=x, y=y, k=rng.randint(1, size // 2))
            for x, y in rng.sample(list(combinations("abcdef", 2)), 9)
        ]
        network = written(domains, *texts)
        expected = sacgui.enforce(network, "sac1", ac="ac3rm")
        assert sacgui.enforce(network, threads=threads).domains == expected.domains, texts
        pruned += expected.removed > expected.removed_by_ac
    assert pruned


@pytest.mark.parametrize("family", [binary, mixed])
def test_bounds_against_the_definition(family, threads):
    for seed in range(8):
        expected = naive.closure(naive.bounds_sac, network := family(seed))
        assert sacgui.enforce(network, "bounds-sac", threads=threads).domains == expected, seed


@pytest.mark.parametrize("count", [1, 2])
def test_bounds_move_by_ranges_from_both_ends(count, monkeypatch):
    """Three tasks that fill most of the time. Values that fail stay until they are bounds."""
    monkeypatch.setattr(rounds, "MIN_WORK_PER_THREAD", 1)
    apart = [f"{a} + 4000 <= {b} or {b} + 4000 <= {a}" for a, b in ("xy", "xz", "yz")]
    network = written({"x": "1..9998", "y": "0..9999", "z": "0..9999"}, *apart)
    narrow = written({"x": "2500..7500", "y": "0..9999", "z": "0..9999"}, *apart)
    assert sacgui.enforce(network, "bounds-sac", threads=count).removed == 0
    result = sacgui.enforce(narrow, "bounds-sac", threads=count)
    assert result.domains["x"] == list(range(4000, 6000))
    assert result.singleton_checks < 300


def test_a_run_repeats_exactly():
    runs = [
        sacgui.enforce(sacgui.generate("queen-attacking", {"size": 7}), threads=2) for _ in range(3)
    ]
    assert runs[0].counters == runs[1].counters == runs[2].counters
    assert len({run.trace.log["value"].tobytes() for run in runs}) == 1


@pytest.mark.parametrize("strategies", range(1, STRATEGIES + 1))
@pytest.mark.parametrize("count", [1, 2])
def test_each_strategy_of_growing_a_branch(strategies, count, monkeypatch):
    monkeypatch.setattr(by_branches, "STRATEGIES", strategies)
    monkeypatch.setattr(rounds, "TRIAL", 3000)
    monkeypatch.setattr(rounds, "MIN_WORK_PER_THREAD", 1)
    pruned = 0
    for seed in range(int(os.environ.get("SACGUI_SEEDS", 12))):
        network = workshop(seed)
        expected, found = sacgui.enforce(network, "sac1"), sacgui.enforce(network, threads=count)
        assert found.domains == expected.domains, seed
        pruned += expected.removed_by_ac < expected.removed < network.value_count
    assert pruned


def test_ranges_are_refuted_and_proved_at_once():
    domains = dict.fromkeys("xyz", "0..9999")
    apart = [f"{a} + 4000 <= {b} or {b} + 4000 <= {a}" for a, b in ("xy", "xz", "yz")]
    result = sacgui.enforce(written(domains, *apart), threads=1)
    assert result.domains["x"] == [*range(2000), *range(4000, 6000), *range(8000, 10000)]
    assert result.singleton_checks < result.removed / 10


@pytest.mark.parametrize("variables", [2040, 4000])
def test_ranges_and_lanes_are_given_up_where_they_do_not_pay(variables, monkeypatch, tmp_path):
    """Ranges are slow to fail on the first network. The first trial misleads on the second."""
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    path = tmp_path / "links.xml"
    path.write_text(importlib.import_module("scaling").radio_links(variables))
    network, made = sacgui.load(path), []
    build = by_branches.Prover.__init__

    def note(self, *arguments):
        build(self, *arguments)
        made.append(self.state)

    def work():
        made.clear()
        removed = sacgui.enforce(network, threads=2).removed
        return removed, sum(state.work for state in made)

    monkeypatch.setattr(by_branches.Prover, "__init__", note)
    removed, chosen = work()
    PATHS["branches"](monkeypatch)
    without_ranges = partial(by_branches.Branches, range_credit=-(10**9))
    monkeypatch.setattr(by_branches, "Branches", without_ranges)
    expected, plain = work()
    assert removed == expected
    assert 0 < chosen < 1.5 * plain


@pytest.mark.parametrize("family", [binary, mixed])
def test_with_no_room_for_bundles_the_closure_is_the_same(family):
    for network in map(family, range(12)):
        p = propagation(network, Request(tables=True, limits=Limits(bundle_bytes=0)))
        consistent, expected = p.establish() and rounds.close(p), sacgui.enforce(network)
        assert consistent == (expected.domains is not None)
        if consistent:
            assert not (p.state.bundled and len(p.state.bundle_rows))
            assert p.run.trace.alive().tolist() == expected.trace.alive().tolist()


@pytest.mark.parametrize("count", [1, 2])
def test_nested_ranges_refute_single_values_and_whole_words(count, monkeypatch):
    """The values of x that fail are every seventh, and one block."""
    monkeypatch.setattr(by_branches, "GREEDY_DEFER_SLOW", 1)  # The number of strategies here.
    monkeypatch.setattr(rounds, "MIN_WORK_PER_THREAD", 1)
    texts = "y = x + 3", "z = x + 5", "y % 7 != 0 or z % 7 != 2", "y < 900 or z > 1300"
    network = written(dict.fromkeys("xyz", "0..2999"), *texts, "x + y + z >= 0")
    result = sacgui.enforce(network, threads=count)
    passing = [a for a in range(2995) if (a + 3) % 7 and not 897 <= a <= 1295]
    assert result.domains["x"] == passing
    assert result.removed_by_ac < result.removed
    assert result.counters.branches < 200


def test_lanes_tabulate_disjunctions_for_themselves(threads):
    texts = [f"{x} + 1 < {y} or {z} + 2 < {x}" for x, y, z in permutations("abcd", 3)][::3]
    network = written(dict.fromkeys("abcd", "0..6"), *texts, "a != b", "b + c = d + 4")
    result, expected = sacgui.enforce(network, threads=threads), sacgui.enforce(network, "sac1")
    assert result.lowerings[0] == "disjunction, GAC"
    assert result.domains == expected.domains
    assert result.removed > result.removed_by_ac
