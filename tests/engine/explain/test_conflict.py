import random
from dataclasses import replace
from itertools import combinations, product

import pytest

import sacgui
from sacgui.engine.explain import conflict
from tests.engine.networks import written


def overconstrained(seed):
    rng, names = random.Random(seed), "abcde"
    pairs = rng.choices(list(combinations(names, 2)), k=rng.randint(5, 14))
    relations = (f"{x} {rng.choice(['!=', '!=', '!=', '<', '>=', '+ 1 !='])} {y}" for x, y in pairs)
    return written(dict.fromkeys(names, range(3)), *relations)


def solvable(network, indexes):
    every = (dict(zip(network.index, t, strict=True)) for t in product(range(3), repeat=5))
    return any(all(network.constraints[i].holds(a) for i in indexes) for a in every)


@pytest.mark.parametrize("solver", ["mac", "fc", "sat"])
def test_against_brute_force(solver):
    statuses = set()
    for network in map(overconstrained, range(14)):
        found = sacgui.conflict(network, solver)
        statuses.add(found.status)
        assert (found.status == "satisfiable") == solvable(network, range(len(network.constraints)))
        if found.status == "conflict":
            assert found.minimal and not solvable(network, found.constraints)
            assert all(solvable(network, set(found.constraints) - {c}) for c in found.constraints)
    assert statuses == {"satisfiable", "conflict"}


@pytest.mark.parametrize("algorithm", ["ac", "sac", "strong-pc"])
def test_it_is_minimal_for_a_filtering_algorithm(algorithm):
    def fails(network, indexes):
        part = replace(network, constraints=tuple(network.constraints[i] for i in indexes))
        return sacgui.enforce(part, algorithm).status == "inconsistent"

    statuses = set()
    for network in map(overconstrained, range(10)):
        found = sacgui.conflict(network, algorithm)
        statuses.add(found.status)
        assert found.minimal == fails(network, range(len(network.constraints)))
        assert found.minimal == fails(network, found.constraints)
        assert not any(fails(network, set(found.constraints) - {c}) for c in found.constraints)
    assert statuses == {"consistent", "conflict"}


def fewest(network, wanted):
    """The size of the smallest set that is wanted, by brute force."""
    every = [dict(zip(network.index, t, strict=True)) for t in product(range(3), repeat=5)]
    indexes = range(len(network.constraints))
    broken = {frozenset(i for i in indexes if not network.constraints[i].holds(a)) for a in every}
    sets = (set(chosen) for size in indexes for chosen in combinations(indexes, size + 1))
    return len(next(chosen for chosen in sets if wanted(chosen, broken)))


def test_the_smallest_conflict_and_repair_against_brute_force():
    smaller = set()
    for network in map(overconstrained, [*range(10), 24, 38]):
        first, everything = conflict.conflict(network), set(range(len(network.constraints)))
        smallest, repair = (conflict.conflict(network, goal=g) for g in ("smallest", "repair"))
        if first.status == "satisfiable":
            assert (smallest.status, repair.status, repair.smallest) == (*[first.status] * 2, False)
            continue
        assert (smallest.status, repair.status) == ("conflict", "repair")
        assert smallest.to_json()["smallest"] and repair.to_json()["smallest"]
        assert not solvable(network, smallest.constraints)
        assert solvable(network, everything - set(repair.constraints))
        assert sacgui.solve(repair.network).status == "satisfiable"
        assert len(smallest.constraints) == fewest(
            network, lambda s, all_: all(s & b for b in all_)
        )
        assert len(repair.constraints) == fewest(network, lambda s, all_: any(s >= b for b in all_))
        smaller.add(len(smallest.constraints) < len(first.constraints))
    assert smaller == {False, True}


@pytest.mark.parametrize("goal", ["smallest", "repair"])
def test_a_stop_at_any_trial_claims_only_what_is_proved(goal, monkeypatch):
    network = written(dict.fromkeys("abcde", "0..2"), "a < b", "b < c", "c < d", "d < e", "e < d")
    whole, clash, everything = (
        conflict.conflict(network, goal=goal),
        conflict._Shrinker._clash,
        range(5),
    )
    for last in range(whole.trials):
        control = sacgui.Control()

        def stopping(self, indexes, last=last, control=control):
            if self.trials == last:
                control.stop()
            return clash(self, indexes)

        monkeypatch.setattr(conflict._Shrinker, "_clash", stopping)
        found = conflict.conflict(network, control=control, goal=goal)
        assert (found.status, found.smallest, found.proved) == ("stopped", False, last > 0)
        assert found.least <= len(whole.constraints) and "topped" in found.sentence()
        if found.proved and goal == "repair":
            assert solvable(network, set(everything) - set(found.constraints))
        elif found.proved:
            assert not solvable(network, found.constraints)


def test_stop_keeps_the_smallest_set_so_far(monkeypatch):
    network = written({"x": "0..2", "y": "0..2"}, "x < y", "y < x", *["x != y"] * 20)
    control, clash = sacgui.Control(), conflict._Shrinker._clash

    def stopping(self, indexes):
        if self.trials == 2:
            control.stop()
        return clash(self, indexes)

    monkeypatch.setattr(conflict._Shrinker, "_clash", stopping)
    found = sacgui.conflict(network, control=control)
    assert (found.status, found.minimal) == ("stopped", False)
    assert {0, 1} < set(found.constraints) < set(range(22))
    assert "not minimal" in found.sentence()


def test_degenerate_networks():
    empty = sacgui.conflict(written({"x": [], "y": [1]}, "y > 0"))
    assert (empty.status, empty.constraints) == ("conflict", [])
    assert sacgui.conflict(written({"x": [1]}, "x > 0", "1 > 2")).constraints == [1]
    assert sacgui.conflict(written({})).status == "satisfiable"


def test_a_saved_conflict_names_the_members_of_a_rule():
    builder = sacgui.NetworkBuilder()
    builder.array("x", 3, "0..1")
    builder.require("x[i] != x[j] for i in 0..2, j in i+1..2", name="pair {i} and {j}")
    found = sacgui.conflict(builder.build())
    assert [c.note for c in found.network.constraints][:2] == ["pair 0 and 1", "pair 0 and 2"]
    assert found.lines()[:2] == ["pair i and j:", "  0: x[0] != x[1] (pair 0 and 1)"]
