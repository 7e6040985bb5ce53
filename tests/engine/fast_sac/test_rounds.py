"""Each fast path of `sac` gives the plain closure."""

import importlib
import os
import random
import time
from functools import cache
from itertools import combinations, permutations
from pathlib import Path
from typing import NamedTuple

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.fast_sac import rounds
from sacgui.engine.fast_sac.prover import Prover
from sacgui.engine.fast_sac.schedule import SCHEDULE, Schedule
from sacgui.engine.kernel.routines.proofs import STRATEGIES
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.request import Request
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control, StepSize, StoppedError
from sacgui.engine.runtime.trace import Cause, Trace
from tests.engine import naive
from tests.engine.networks import binary, mixed, propagation, stretched, workshop, written

SHORT = Schedule(
    slice=200_000, trial=300, tabulation=0, thread_work=-1, thread_start=0, least_lag=8000
)
"""Pieces of work so short that even a small network's is shared, and resumed."""

PATHS = {
    "branches": SHORT._replace(lanes="never"),
    "lanes": SHORT._replace(lanes="always", upkeep=0),
    "growing stores": SHORT._replace(store_bytes=(0, 500, 5000), retrial=1, upkeep=0),
    "no stores or messages": SHORT._replace(store_bytes=(0,), most_store_bytes=0, messages=0),
}


class Found(NamedTuple):
    domains: dict | None
    run: Run
    provers: list


def enforce(network, threads, schedule=SHORT, bounds_only=False, control=None):
    run = Run(network, Options(threads=threads), control or Control(), Trace(network.value_count))
    p = Propagation(run, fast_sac=True)
    if not p.establish():
        return Found(None, run, [])
    sac = rounds.FastSac(p, bounds_only=bounds_only, schedule=schedule)
    if not sac.close():
        return Found(None, run, sac.provers)
    alive = iter(run.trace.alive().tolist())
    domains = {v.name: [a for a in v.domain if next(alive)] for v in network.variables}
    return Found(domains, run, sac.provers)


@pytest.fixture(params=[("branches", 1), ("lanes", 1), *((path, 3) for path in PATHS)], ids=str)
def closure(request):
    """Forces a path. The test fails unless all the threads ran, and lanes did as they were told."""
    (path, count), provers = request.param, []

    def forced(network, bounds_only=False):
        found = enforce(network, count, PATHS[path], bounds_only)
        provers.extend(found.provers)
        return found.domains

    yield forced
    assert {t.team.number for t in provers if t.branches.checks} == set(range(count))
    if path in ("lanes", "branches"):
        assert any(t.rounds.batches for t in provers) == (path == "lanes")


@cache
def by_definition(level, family, seed):
    return family(seed), naive.closure(level, family(seed))


@cache
def by_sac1(make, *arguments):
    return (network := make(*arguments)), sacgui.enforce(network, "sac1")


def generated(family, parameters):
    return sacgui.generate(family, dict(parameters))


@pytest.mark.parametrize("family", [binary, mixed])
def test_against_the_definition(family, closure, some):
    for seed in range(16):
        network, expected = by_definition(naive.sac, family, seed)
        assert closure(network) == expected
    for seed in some(4, range(16)):
        expected = by_definition(naive.sac, family, seed)[1]
        size = [63, 64, 65, 128, 129, 511, 512, 513][seed % 8]
        wide, places = widened(family, size, seed)
        expected = expected and {x: sorted(places[x][a] for a in expected[x]) for x in expected}
        assert closure(wide) == expected


@cache
def widened(family, size, seed):
    return stretched(family(seed), size, seed)


LARGER = [
    ("random", (("variables", 30), ("values", 20), ("density", 0.2), ("tightness", 0.64))),
    ("golomb", (("marks", 7), ("length", 28))),
    ("queen-attacking", (("size", 6),)),
]


@pytest.mark.parametrize("recipe", LARGER, ids=lambda recipe: recipe[0])
def test_more_values_than_lanes(recipe, closure):
    network, expected = by_sac1(generated, *recipe)
    assert network.value_count > 512
    assert expected.removed_by_ac < expected.removed < network.value_count
    assert closure(network) == expected.domains


def test_a_stored_batch_is_repaired_instead_of_being_checked_again():
    network, expected = by_sac1(generated, *LARGER[0])
    stored, anew = (enforce(network, 1, PATHS["lanes"]._replace(upkeep=n)) for n in (0, 10**9))
    assert stored.domains == anew.domains == expected.domains
    assert stored.provers[0].lanes.resumed >= 0 == anew.provers[0].lanes.stored
    assert stored.run.counters.singleton_checks < anew.run.counters.singleton_checks


def test_a_lane_proves_the_values_that_it_fixes():
    names = [f"{x}{i}" for i in range(20) for x in "xy"]
    network = written(dict.fromkeys(names, "0..39"), *(f"x{i} + y{i} = 39" for i in range(20)))
    found = enforce(network, 1, PATHS["lanes"])
    assert found.run.trace.removed == 0
    assert found.run.counters.singleton_checks < 0.7 * network.value_count


@pytest.mark.parametrize("place", ["first", "last"])
def test_only_proofs_from_before_the_last_removal_are_made_again(place):
    """Only z = 1 and z = 2 fail, and no witness is stored."""
    groups = [{"z": "1..3", "x": "1..2", "y": "1..2"}, {f"v{i}": "0..9" for i in range(60)}]
    domains = groups[place == "last"] | groups[place == "first"]
    texts = "x != y", "x != z", "y != z", *(f"v{i} != v{i + 1}" for i in range(59))
    schedule = PATHS["no stores or messages"]._replace(lanes="never", strategies=1)
    found = enforce(written(domains, *texts), 1, schedule)
    assert found.domains["z"] == [3]
    assert found.run.counters.singleton_checks // 600 == (1 if place == "first" else 2)


@cache
def convex_or_banded(size, seed):
    forms = ["{x} != {y}", "{x} + {k} <= {y}", "abs({x} - {y}) > {k}", "abs({x} - {y}) = {k}"]
    forms += ["{x} = {y} + {k} or {x} = {y} - 1", "({x} + {y}) % 5 != 0", "abs({x} - {y}) <= {k}"]
    rng = random.Random(seed)
    domains = {x: rng.sample(range(size + 2), size) for x in "abcdef"}
    texts = [
        rng.choice(forms).format(x=x, y=y, k=rng.randint(1, size // 2))
        for x, y in rng.sample(list(combinations("abcdef", 2)), 9)
    ]
    network = written(domains, *texts)
    return network, sacgui.enforce(network, "sac1", ac="ac3rm")


@pytest.mark.parametrize("size", [9, 63, 64, 65, 130])
def test_convex_and_banded_constraints(size, closure, some):
    cases = [convex_or_banded(size, seed) for seed in range(8)]
    pruned = [case for case in cases if case[1].removed > case[1].removed_by_ac]
    for network, expected in [pruned[0], *some(3, cases)]:
        assert closure(network) == expected.domains


@pytest.mark.parametrize("family", [binary, mixed])
def test_bounds_against_the_definition(family, closure):
    for seed in range(8):
        network, expected = by_definition(naive.bounds_sac, family, seed)
        assert closure(network, bounds_only=True) == expected, seed


@pytest.mark.parametrize("count", [1, 2])
def test_bounds_move_by_ranges_from_both_ends(count):
    """Three tasks that fill most of the time. Values that fail stay until they are bounds."""
    apart = [f"{a} + 4000 <= {b} or {b} + 4000 <= {a}" for a, b in ("xy", "xz", "yz")]
    network = written({"x": "1..9998", "y": "0..9999", "z": "0..9999"}, *apart)
    narrow = written({"x": "2500..7500", "y": "0..9999", "z": "0..9999"}, *apart)
    assert enforce(network, count, bounds_only=True).run.trace.removed == 0
    found = enforce(narrow, count, bounds_only=True)
    assert found.domains["x"] == list(range(4000, 6000))
    assert found.run.counters.singleton_checks < 300


@pytest.mark.parametrize("path", ["branches", "lanes"])
@pytest.mark.parametrize("recipe", LARGER[:2], ids=lambda recipe: recipe[0])
def test_a_run_repeats_exactly_whichever_thread_is_late(recipe, path, monkeypatch):
    network, allocate, runs = by_sac1(generated, *recipe)[0], Prover.allocate, []
    for late in range(4):

        def delayed(prover, late=late):
            time.sleep(0.005 * (prover.team.number == late))
            allocate(prover)

        monkeypatch.setattr(Prover, "allocate", delayed)
        run = enforce(network, 3, PATHS[path]).run
        runs.append((run.counters, run.trace.log["value"].tolist(), run.spent.tolist()))
    assert runs[1:] == runs[:-1]


@pytest.mark.parametrize("path", ["branches", "lanes"])
def test_each_logged_value_fails_its_check_at_that_point_of_the_log(path):
    """A thread's refutation may rest on another's, which must then come first."""
    network = by_sac1(generated, *LARGER[1])[0]
    log, p = enforce(network, 3, PATHS[path]).run.trace.log, propagation(network)
    refuted = log["value"][log["cause"] == Cause.SINGLETON].tolist()
    assert p.establish() and len(refuted) > 10
    for value in refuted:
        assert not (p.alive(value) and p.check(value))
        assert p.remove([value])


def test_threads_may_start_in_a_later_round(monkeypatch):
    def advance(prover, original=Prover.advance):
        if prover.team.size == 1:
            prover.rounds.thread_work = -1 if prover.rounds.round else 2**60
        return original(prover)

    monkeypatch.setattr(Prover, "advance", advance)
    network, expected = by_sac1(generated, *LARGER[1])
    found = enforce(network, 2, PATHS["no stores or messages"]._replace(lanes="never"))
    assert found.domains == expected.domains
    assert found.provers[1].branches.checks


def test_an_error_on_another_thread_is_raised_by_the_run(monkeypatch):
    def allocate(prover, original=Prover.allocate):
        if prover.team.number:
            raise MemoryError
        original(prover)

    monkeypatch.setattr(Prover, "allocate", allocate)
    with pytest.raises(MemoryError):
        enforce(by_sac1(generated, *LARGER[0])[0], 2)


OFTEN = PATHS["branches"]._replace(slice=30_000)


class Scripted(Control):
    """Calls a function with the number of each checkpoint."""

    def __init__(self, script):
        super().__init__()
        self.script, self.count = script, 0

    def checkpoint(self, event=None):
        self.count += 1
        self.script(self, self.count)
        if self.stopped:
            raise StoppedError


@pytest.mark.parametrize("period", [5, 8, 13])
def test_watching_may_start_and_end_at_any_point(period):
    def script(control, count):
        control.step_size = StepSize.CHECK if count % period > period - 4 else None

    network, expected = by_sac1(generated, *LARGER[0])
    control = Scripted(script)
    assert enforce(network, 2, OFTEN, control=control).domains == expected.domains
    assert control.count > 2 * period


def test_stop_ends_every_thread():
    network = by_sac1(generated, *LARGER[0])[0]
    counted = Scripted(lambda *_: None)
    enforce(network, 3, OFTEN, control=counted)
    stopping = Scripted(lambda control, count: count == counted.count // 2 and control.stop())
    with pytest.raises(StoppedError):
        enforce(network, 3, OFTEN, control=stopping)


@pytest.mark.parametrize("strategies", range(1, STRATEGIES + 1))
@pytest.mark.parametrize("count", [1, 2])
def test_each_strategy_of_growing_a_branch(strategies, count):
    schedule, pruned = SHORT._replace(strategies=strategies, trial=3000, lanes="never"), 0
    for seed in range(int(os.environ.get("SACGUI_SEEDS", 12))):
        network, expected = by_sac1(workshop, seed)
        assert enforce(network, count, schedule).domains == expected.domains, seed
        pruned += expected.removed_by_ac < expected.removed < network.value_count
    assert pruned


def test_ranges_are_refuted_and_proved_at_once():
    domains = dict.fromkeys("xyz", "0..9999")
    apart = [f"{a} + 4000 <= {b} or {b} + 4000 <= {a}" for a, b in ("xy", "xz", "yz")]
    result = sacgui.enforce(written(domains, *apart), threads=1)
    assert result.domains["x"] == [*range(2000), *range(4000, 6000), *range(8000, 10000)]
    assert result.singleton_checks < result.removed / 10


@pytest.mark.long_run
@pytest.mark.parametrize("variables", [2040, 4000])
def test_ranges_and_lanes_are_given_up_where_they_do_not_pay(variables, monkeypatch, tmp_path):
    """Ranges are slow to fail on the first network. The first trial misleads on the second."""
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "benchmarks")
    path = tmp_path / "links.xml"
    path.write_text(importlib.import_module("scaling").radio_links(variables))
    network = sacgui.load(path)
    chosen, plain = (
        enforce(network, 2, schedule)
        for schedule in (SCHEDULE, Schedule(lanes="never", ranges=False))
    )
    assert chosen.domains == plain.domains
    assert 0 < chosen.run.spent.sum() < 1.5 * plain.run.spent.sum()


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
def test_nested_ranges_refute_single_values_and_whole_words(count):
    """The values of x that fail are every seventh, and one block."""
    texts = "y = x + 3", "z = x + 5", "y % 7 != 0 or z % 7 != 2", "y < 900 or z > 1300"
    network = written(dict.fromkeys("xyz", "0..2999"), *texts, "x + y + z >= 0")
    found = enforce(network, count, Schedule(strategies=1, thread_work=0))
    passing = [a for a in range(2995) if (a + 3) % 7 and not 897 <= a <= 1295]
    assert found.domains["x"] == passing
    assert Cause.SINGLETON in found.run.trace.log["cause"]
    assert found.run.counters.branches < 200


def test_lanes_tabulate_disjunctions_for_themselves():
    texts = [f"{x} + 1 < {y} or {z} + 2 < {x}" for x, y, z in permutations("abcd", 3)][::3]
    network = written(dict.fromkeys("abcd", "0..6"), *texts, "a != b", "b + c = d + 4")
    found, expected = enforce(network, 3, PATHS["lanes"]), sacgui.enforce(network, "sac1")
    assert found.run.lowerings[0] == "disjunction, GAC"
    assert found.domains == expected.domains
    assert expected.removed > expected.removed_by_ac
    assert all(prover.rounds.batches for prover in found.provers)
