"""Every algorithm leaves the closure of its level."""

from functools import cache, partial
from itertools import pairwise

import pytest

import sacgui
from sacgui.engine.catalogue.options import AC_CHOICES, HEURISTICS
from tests.engine import naive
from tests.engine.networks import SEEDS, binary, mixed, stretched, written

LEVELS = {"AC": naive.ac, "SAC": naive.sac, "1-AC": naive.one_ac, "BiSAC": naive.bisac}
RUNS = [(a.name, {}, LEVELS[a.level]) for a in sacgui.ALGORITHMS.values() if a.level in LEVELS]
RUNS += [
    (a.name, {"ac": ac}, LEVELS[a.level])
    for a in sacgui.ALGORITHMS.values()
    for ac in a.ac_choices[1:]
]
ORDERED = ("sac1", "sac-sds", "sac3", "sac3-sds")
RUNS += [(name, {"heuristic": h}, naive.sac) for name in ORDERED for h in HEURISTICS]
RUNS += [("edc", {"expand": True}, naive.sac), ("ecc", {"expand": True}, naive.one_ac)]
RUNS += [("dc", {"expand": True}, naive.ac), ("cc", {"expand": True}, naive.ac)]
RUNS += [("scdc", {}, naive.scdc), ("nsac", {}, naive.nsac)]
RUNS += [("nsac", {"radius": 2}, partial(naive.nsac, radius=2))]
ON_BINARY = [("strong-pc", {}, naive.strong_pc), ("pic", {}, naive.pic)]
ON_BINARY += [("rpc", {}, naive.rpc), ("max-rpc", {}, naive.max_rpc)]


@cache
def case(family, seed, level):
    network = family(seed)
    return network, naive.closure(level, network)


@pytest.fixture
def seeds(name, options, level, some):
    """The later seeds tell the levels beyond SAC apart, so their algorithms get them all."""
    count = 6 if options or name == "bisac1" else 10 if level in (naive.ac, naive.sac) else 99
    return lambda family: (
        SEEDS[family] if (name, options) == ("sac", {}) else some(count, SEEDS[family])
    )


def identify(value):
    return "-".join(map(str, value.values())) if isinstance(value, dict) else None


@pytest.mark.parametrize(("name", "options", "level"), RUNS + ON_BINARY, ids=identify)
def test_binary_networks(name, options, level, seeds):
    for seed in seeds(binary):
        network, expected = case(binary, seed, level)
        assert sacgui.enforce(network, name, **options).domains == expected, seed


@pytest.mark.parametrize(("name", "options", "level"), RUNS, ids=identify)
def test_networks_of_any_arity(name, options, level, seeds):
    for seed in seeds(mixed):
        network, expected = case(mixed, seed, level)
        result = sacgui.enforce(network, name, **options)
        assert (result.domains, result.exact) == (expected, True), seed
        assert result.solution is None or network.is_solution(result.solution)


@pytest.mark.parametrize("family", [binary, mixed])
def test_the_levels_are_ordered_and_lose_no_solution(family):
    order = [*LEVELS.values(), *[naive.strong_pc] * (family is binary)]
    strict = set()
    for seed in SEEDS[family]:
        closures = [case(family, seed, level)[1] or {} for level in order]
        kept = [{(x, a) for x in closure for a in closure[x]} for closure in closures]
        used = {pair for solution in naive.solutions(family(seed)) for pair in solution.items()}
        assert all(weaker >= stronger for weaker, stronger in pairwise([*kept, used]))
        strict |= {i for i, (weaker, stronger) in enumerate(pairwise(kept)) if weaker != stronger}
    assert strict == set(range(len(order) - 1)), "each level must beat the one before"


@pytest.mark.parametrize("size", [63, 64, 65, 129, 513])
@pytest.mark.parametrize("family", [binary, mixed])
def test_domains_across_word_and_vector_boundaries(family, size, some):
    runs = [run for run in RUNS + ON_BINARY * (family is binary) if run[0] != "bisac1"]
    for name, options, level in runs:
        if size < 200 or not (options or name == "sac-opt"):
            for seed in some(1 if options else 2, range(3)):
                wide, places = stretched(family(seed), size, seed)
                expected = case(family, seed, level)[1]
                expected = expected and {
                    x: sorted(places[x][a] for a in expected[x]) for x in expected
                }
                assert sacgui.enforce(wide, name, **options).domains == expected, (name, options)


@pytest.mark.parametrize("name", sacgui.ALGORITHMS)
def test_degenerate_networks(name):
    assert sacgui.enforce(written({}), name).domains == {}
    assert sacgui.enforce(written({"x": [1], "y": "2..3"}), name).domains == {"x": [1], "y": [2, 3]}
    for network in (written({"x": [], "y": [1, 2]}, "x < y"), written({"x": [1, 2]}, "1 > 2")):
        result = sacgui.enforce(network, name)
        assert (result.status, result.removed) == ("inconsistent", network.value_count)


def test_inconsistency_counts_every_value():
    by_ac = sacgui.enforce(written({"x": "1..3", "y": "1..3"}, "x < y", "y < x"))
    assert (by_ac.removed_by_ac, by_ac.removed, by_ac.domains) == (6, 6, None)
    by_sac = sacgui.enforce(written({"x": "1..3", "y": "1..3"}, "x = y", "x != y"))
    assert (by_sac.removed_by_ac, by_sac.removed, by_sac.domains) == (0, 6, None)


@pytest.mark.parametrize("name", ["strong-pc", "pic", "rpc", "max-rpc"])
def test_path_consistencies_refuse_wider_constraints(name):
    with pytest.raises(sacgui.InputError, match=r"binary networks, but x \+ y = z has 3"):
        sacgui.enforce(written(dict.fromkeys("xyz", "0..2"), "x + y = z"), name)


def test_strong_pc_exports_exactly_the_path_consistent_pairs():
    removed = 0
    for seed in SEEDS[binary]:
        network = binary(seed)
        result = sacgui.enforce(network, "strong-pc")
        if result.domains:
            exported = sacgui.loads(sacgui.dumps(result.network))
            domains, tables = naive.domains_of(exported), naive.relations(network)
            expected = naive.path_consistent_pairs(tables, domains)
            assert naive.allowed_pairs(naive.relations(exported), domains) == expected
            before = sum(map(len, naive.allowed_pairs(tables, domains).values()))
            assert 2 * result.details["removed_pairs"] == before - sum(map(len, expected.values()))
            removed += result.details["removed_pairs"]
    assert removed


@pytest.mark.parametrize("ac", AC_CHOICES[1:])
def test_checks_are_counted_as_published(ac):
    """x < y on 1..3, counted by hand. The arc of x is revised first."""
    result = sacgui.enforce(written({"x": "1..3", "y": "1..3"}, "x < y"), ac)
    expected = {"ac3": 8 + 4, "ac3rm": 8 + 2, "ac2001": 8 + 4, "ac4": 9 + 6, "ac6": 8 + 4}
    assert result.counters.constraint_checks == expected[ac]


@pytest.mark.long_run
def test_the_counters_differ_as_the_papers_say():
    network = sacgui.generate("queen-attacking", {"size": 6})
    chain = written({f"x{i}": "0..19" for i in range(12)}, *(f"x{i} < x{i + 1}" for i in range(11)))
    checks = {ac: sacgui.enforce(chain, ac).counters.constraint_checks for ac in AC_CHOICES[1:]}
    assert checks["ac2001"] == checks["ac6"] < checks["ac3rm"] < checks["ac3"]
    singles = {a: sacgui.enforce(network, a).singleton_checks for a in ("sac1", "sac2", "sac3-sds")}
    assert singles["sac3-sds"] < singles["sac1"] > singles["sac2"]
    work = [
        sacgui.enforce(network, a, ac="ac2001").counters for a in ("sac-opt", "sac-sds", "sac2")
    ]
    assert work[0].constraint_checks < work[1].constraint_checks < work[2].constraint_checks
