"""What is particular to bounds SAC, NSAC, RPC, Max-RPC and sCDC."""

import pytest

import sacgui
from sacgui.engine.running.advice import bounds_sac_advice
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.trace import Cause, Trace
from tests.engine import naive
from tests.engine.networks import SEEDS, binary, mixed, stretched, written


class Watcher(Control):
    """Sees every revision, and never waits."""

    def __init__(self):
        super().__init__()
        self.step_size, self.checks = StepSize.REVISION, 0

    def checkpoint(self, event=None):
        self.checks += event == StepSize.CHECK


def machine(horizon, length):
    """Three tasks that cannot overlap, which AC alone does not hold against the end."""
    apart = [f"{x} + {length} <= {y} or {y} + {length} <= {x}" for x, y in ("ab", "ac", "bc")]
    ends = [f"{x} + {length} <= end" for x in "abc"]
    domains = dict.fromkeys(["a", "b", "c", "end", "slack"], f"0..{horizon}")
    return written(domains, *apart, *ends, f"end + slack = {horizon}")


@pytest.mark.parametrize("family", [binary, mixed])
def test_bounds_sac_against_its_definition(family):
    for seed in SEEDS[family]:
        network = family(seed)
        expected = naive.closure(naive.bounds_sac, network)
        assert sacgui.enforce(network, "bounds-sac").domains == expected, seed


@pytest.mark.parametrize("family", [binary, mixed])
def test_bounds_sac_on_sparse_domains_across_words(family):
    for seed in range(5):
        network = family(seed)
        wide, places = stretched(network, 130, seed)
        tables = [
            (scope, [tuple(places[x][a] for x, a in zip(scope, t, strict=True)) for t in tuples])
            for scope, tuples in naive.relations(network)
        ]
        expected = naive.bounds_sac(tables, {x: frozenset(places[x].values()) for x in places})
        assert sacgui.enforce(wide, "bounds-sac").domains == naive.as_json(wide, expected), seed


def test_bounds_sac_shaves_both_ends_by_ranges():
    small = machine(14, 4)
    assert sacgui.enforce(small, "bounds-sac").domains == naive.closure(naive.bounds_sac, small)
    result = sacgui.enforce(machine(9000, 2000), "bounds-sac")
    assert (result.domains["end"][0], result.domains["slack"][-1]) == (4000, 5000)
    assert result.singleton_checks < 200
    assert sacgui.enforce(machine(5999, 2000), "bounds-sac").status == "inconsistent"


@pytest.mark.parametrize("name", ["bounds-sac", "nsac", "rpc", "max-rpc", "scdc"])
def test_stepping_and_explanations(name):
    chains = 0
    for network in (machine(14, 4), binary(0), binary(2), binary(19)):
        result, watcher = sacgui.enforce(network, name), Watcher()
        assert sacgui.enforce(network, name, control=watcher).domains == result.domains
        assert watcher.checks
        log = result.trace.log
        for row in log[(log["cause"] == Cause.SINGLETON) | (log["cause"] == Cause.PATH)][:5]:
            reason = sacgui.explain(result, *network.value_at(int(row["value"])))
            assert reason.steps or row["cause"] == Cause.PATH
            chains += bool(reason.steps)
    assert chains


def test_nsac_reaches_as_far_as_its_radius_and_explains_within_it():
    """x = 0 fails round a ring of six, and also within a triangle once that is added."""
    domains = {"x": "0..2", **dict.fromkeys("abcde", "0..1")}
    ring = ["x != a", "a = b", "b = c", "c = d", "d != e", "e != x"]
    removed = [sacgui.enforce(written(domains, *ring), "nsac", radius=k).removed for k in (1, 2, 3)]
    assert removed == [0, 0, 2]
    result = sacgui.enforce(written(domains, *ring, "a + e <= 1 or a + e = 9"), "nsac")
    steps = sacgui.explain(result, "x", 0).steps
    assert {step.constraint for step in steps if step.kind == "loses"} == {0, 5, 6}


@pytest.mark.parametrize("family", [binary, mixed])
def test_scdc_exports_its_pairs_in_the_constraints_that_there_were(family):
    removed = 0
    for network in map(family, SEEDS[family][: 8 if family is binary else 14]):
        result = sacgui.enforce(network, "scdc")
        if result.domains:
            exported = sacgui.loads(sacgui.dumps(result.network))
            assert [set(c.scope) for c in exported.constraints] == [
                set(c.scope) for c in network.constraints
            ]
            tables = naive.relations(network)
            cut, domains = naive.dual_consistent(tables, naive.domains_of(network))
            expected = naive.allowed_pairs(cut, domains)
            assert naive.allowed_pairs(naive.relations(exported), domains) == expected
            before = sum(map(len, naive.allowed_pairs(tables, domains).values()))
            assert 2 * result.details["removed_pairs"] == before - sum(map(len, expected.values()))
            removed += result.details["removed_pairs"]
    assert removed


@pytest.mark.parametrize(
    ("algorithm", "size", "seconds", "progress", "advised"),
    [
        ("sac", 100, 4, 0.1, True),
        ("sac1", 100, 7, 0.99, True),
        ("sac", 100, 4, 0.9, False),
        ("sac", 100, 1, 0.0, False),
        ("sac", 5, 60, 0.1, False),
        ("bounds-sac", 100, 60, 0.1, False),
        ("mac", 100, 60, 0.1, False),
    ],
)
def test_when_bounds_sac_is_suggested(algorithm, size, seconds, progress, advised):
    network = written(dict.fromkeys("xy", f"1..{size}"))
    trace = Trace(network.value_count)
    trace.phases, trace.progress = {"Prepare": 99.0, "Singleton checks": seconds}, progress
    trace.counters.singleton_checks = 1
    assert bool(bounds_sac_advice(algorithm, network, trace)) == advised
