"""The propagators that are below GAC: sound, monotone, and as strong as the manual says."""

import math
import os
import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import sacgui
from sacgui.engine.lowering.request import Request
from sacgui.engine.propagators import KINDS
from sacgui.model import globals as g
from sacgui.model.domains import Domain
from sacgui.model.network import Network, Variable
from tests.engine.lowering.sizes import HUGE
from tests.engine.networks import propagation, written

SEEDS = range(int(os.environ.get("SACGUI_SEEDS", 8)))
REQUEST = Request(limits=replace(HUGE, exact_sum_work=0))


class Draw(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.variables = []

    def variable(self, low, high):
        values = [a for a in range(low, high + 1) if a == low or self.random() < 0.9]
        self.variables.append(Variable(f"v{len(self.variables)}", Domain(values)))
        return self.variables[-1].name

    def size(self, low, high):
        """Mostly a constant."""
        value = self.randint(low, high)
        return self.variable(value - 1, value + 1) if self.random() < 0.15 else value

    def start(self, latest, slack):
        earliest = self.randint(-2, latest)
        return self.variable(earliest, earliest + self.randint(slack // 2, slack))


def tasks(r, count=4):
    origins = tuple((r.start(2, 9),) for _ in range(count))
    return g.NoOverlap(origins, tuple((r.size(0, 4),) for _ in origins), r.random() < 0.5)


def rectangles(r):
    origins = tuple((r.variable(0, r.randint(1, 3)), r.variable(-1, 0)) for _ in range(4))
    lengths = tuple((r.size(1, 2), r.size(1, 2)) for _ in origins)
    return g.NoOverlap(origins, lengths, r.random() < 0.5)


def resource(r):
    origins = tuple(r.start(0, 5) for _ in range(5))
    lengths, heights = (tuple(r.size(1, 3) for _ in origins) for _ in range(2))
    return g.Cumulative(origins, lengths, heights, g.Condition("le", r.size(3, 4)))


def packing(r):
    items = tuple(r.variable(1, 3) for _ in range(6))
    sizes, op = tuple(r.randint(0, 7) for _ in items), r.choice(["le", "le", "lt", "eq", "in"])
    mean = sum(sizes) // 3

    def condition():
        if op == "in":
            return g.Condition(op, range(mean - 2, mean + 2))
        return g.Condition(
            op, r.variable(mean - 1, mean + 1) if op == "eq" else r.size(mean, mean + 2)
        )

    return g.BinPacking(
        items,
        sizes,
        condition() if r.random() < 0.5 else (condition(), condition(), condition()),
        1,
    )


def tour(r):
    count = 7
    for i in range(count):
        near = [j + 1 for j in range(count) if r.random() < (0.7 if (i < 3) == (j < 3) else 0.25)]
        r.variables.append(Variable(f"v{i}", Domain({*near, (i + 1) % count + 1})))
    return g.Circuit(tuple(v.name for v in r.variables), start=1)


def equation(r):
    terms = (r.variable(-3, 2), r.variable(0, 3), r.variable(1, 4))
    r.variables.append(Variable("wide", Domain(range(-40, 100, r.choice([1, 1, 3])))))
    factors = tuple(r.choice([-1, 1]) * r.choice([6, 10, 15, 14, 70, 4]) for _ in terms)
    return g.Sum(
        (*terms, "wide"), (*factors, r.choice([1, -1, 3])), g.Condition("eq", r.randint(0, 30))
    )


def different_values(r):
    terms = tuple(r.variable(low := r.randint(0, 3), low + r.randint(1, 3)) for _ in range(5))
    condition = g.Condition(r.choice(["eq", "eq", "le", "ge"]), r.variable(1, 5))
    return g.NValues(terms, condition, (1,) * r.randint(0, 1))


FAMILIES = {
    different_values: "bounds on the number of values",
    tasks: "edge finding",
    rectangles: "time-tabling",
    resource: "overload checking",
    packing: "a bound on all the bins",
    tour: "reachability",
    equation: "divisibility",
}


def drawn(family, seed):
    r = Draw(seed)
    constraint = family(r)
    return r, Network(tuple(r.variables), (constraint,))


def solutions(network):
    """As rows of value numbers."""
    names = [v.name for v in network.variables]
    rows = [
        list(map(network.value_number, names, values))
        for values in product(*(v.domain for v in network.variables))
        if network.constraints[0].holds(dict(zip(names, values, strict=True)))
    ]
    return np.array(rows, dtype=int).reshape(-1, len(names))


def started(network):
    p = propagation(network, REQUEST)
    p.logging = False
    return p, p.establish()


def closure(p, gone):
    p.discard(gone)
    return set(p.values()) if p.propagate() else set()


@pytest.mark.parametrize("family", FAMILIES)
def test_sound_and_the_same_in_steps_as_at_once(family):
    """A rule that is not monotone removes a value on the way that it would not at the end."""
    used = set()
    for seed in SEEDS:
        r, network = drawn(family, seed)
        # Too many tuples leave the comparison of the two closures.
        small = np.prod([len(v.domain) for v in network.variables]) <= 6000
        rows = solutions(network) if small else np.zeros((0, 1), dtype=int)
        (p, consistent), (other, _) = started(network), started(network)
        used |= {KINDS[k].method for k in p.state.kind[p.state.binaries :]}
        assert set(rows.flat) <= set(p.values() if consistent else ())
        path, root = [(p.state.top, [])], other.state.top
        for _ in range(40 if consistent and (p.sizes > 1).any() else 0):
            del path[r.randint(1, len(path)) if r.random() < 0.15 else len(path) :]
            p.leave(path[-1][0])
            live = p.values_of(r.choice(np.flatnonzero(p.sizes > 1).tolist()))
            cut = r.randrange(1, len(live))
            step = r.choice([live[:cut], live[cut:], r.sample(live, cut)])
            gone, alive = path[-1][1] + step, closure(p, step)
            supported = set(rows[~np.isin(rows, gone).any(axis=1)].flat)
            assert supported <= alive, seed
            assert alive == closure(other, gone), seed
            other.leave(root)
            if len(alive) > len(network.variables):
                path.append((p.state.top, gone))
            elif small:
                assert alive == supported, seed
    assert FAMILIES[family] in used


def by_the_rules(starts, lengths):
    """The fixpoint of the rules in `edge_finding.py`, over every set, and of each pair."""
    starts, before = [set(each) for each in starts], None
    while before != starts:
        before = [set(each) for each in starts]
        for _ in range(2):
            for i, own in enumerate(starts):
                others = [j for j in range(len(starts)) if j != i]
                for group in (c for n in range(len(others)) for c in combinations(others, n + 1)):
                    if not all(starts):
                        return None
                    begin, work = min(min(starts[j]) for j in group), sum(lengths[j] for j in group)
                    end = max(max(starts[j]) + lengths[j] for j in group)
                    latest = max(max(starts[j]) for j in group)
                    edge = min(begin, min(own)) + work + lengths[i] > end
                    follows = edge or min(own) + lengths[i] > latest
                    not_last = begin + work > max(own)
                    own -= {a for a in own if follows and a < begin + work}
                    own -= {a for a in own if not_last and a + lengths[i] > latest}
                    if not group[1:]:
                        own -= set(range(latest - lengths[i] + 1, begin + work))
            starts = [{-a - n for a in each} for each, n in zip(starts, lengths, strict=True)]
    return list(map(sorted, starts))


def test_edge_finding_reaches_the_fixpoint_of_its_rules():
    for seed in range(5 * len(SEEDS)):
        r = Draw(seed)
        names, lengths = [r.start(6, 16) for _ in range(5)], [r.randint(2, 5) for _ in range(5)]
        # Tasks far away change nothing, but move the five across the end of a vector.
        far = [sign * (99 + n) for sign in (-1, 1) for n in range(r.choice([0, 5, 6]))]
        constraint = g.NoOverlap(tuple(zip(names + far)), tuple(zip(lengths + [1] * len(far))))
        network = Network(tuple(r.variables), (constraint,))
        p, consistent = started(network)
        found = [[network.value_at(a)[1] for a in p.values_of(x)] for x in range(5)]
        expected = by_the_rules([v.domain for v in r.variables], lengths)
        assert (found if consistent else None) == expected, seed


def after_ac(domains, constraint):
    result = sacgui.enforce(replace(written(domains), constraints=(constraint,)), "ac")
    assert not result.exact
    return result.domains if result.status == "consistent" else None


MANY = tuple(f"x{i}" for i in range(40))


@pytest.mark.parametrize("count", [4, 40])
@pytest.mark.parametrize("as_resource", [False, True])
def test_a_task_follows_those_that_fill_a_window(count, as_resource):
    names, lengths = MANY[:count], (300,) * count
    domains = dict.fromkeys(names, range(300 * (count - 2) + 100)) | {"x0": range(300 * count)}
    constraint = g.NoOverlap(tuple(zip(names)), tuple(zip(lengths)))
    if as_resource:
        constraint = g.Cumulative(names, lengths, (3,) * count, g.Condition("le", 5))
    assert after_ac(domains, constraint)["x0"][0] == 300 * (count - 1)


def test_a_capacity_must_hold_the_energy():
    constraint = g.Cumulative(MANY, (2,) * 40, (3,) * 40, g.Condition("le", "room"))
    assert after_ac(dict.fromkeys(MANY, "0..8") | {"room": "0..30"}, constraint)["room"][0] == 24


@pytest.mark.parametrize("seed", SEEDS)
def test_a_capacity_must_hold_the_densest_window(seed):
    r, names = random.Random(seed), MANY[:13]
    lengths, heights = (tuple(r.randint(2, 4) for _ in names) for _ in range(2))
    firsts = [r.randint(0, 5) for _ in names]
    ends = [a + 2 * n + r.randint(0, 2) for a, n in zip(firsts, lengths, strict=True)]
    each = list(zip(names, firsts, ends, lengths, heights, strict=True))
    densities = (
        math.ceil(sum(n * h for _, a, b, n, h in each if begin <= a and b <= end) / (end - begin))
        for begin, end in product(firsts, ends)
        if begin < end
    )
    domains = {x: range(a, b - n + 1) for x, a, b, n, _ in each} | {"room": "0..99"}
    constraint = g.Cumulative(names, lengths, heights, g.Condition("le", "room"))
    assert after_ac(domains, constraint)["room"][0] == max(*densities, *heights)


def test_a_length_stops_at_the_start_of_a_full_stretch():
    """The load changes at time 2, and leaves x no room from 1 to 4 all the same."""
    constraint = g.Cumulative(("x", 1, 2, "y"), ("n", 3, 1, 1), (2, 3, 1, 1), g.Condition("le", 4))
    domains = {"x": "0..2", "n": "0..999", "y": "10..999"}
    assert after_ac(domains, constraint)["n"] == [0, 1]


def test_rectangles_need_their_area_and_their_height():
    squares = g.NoOverlap(tuple(zip(MANY[:10], MANY[10:20], strict=True)), ((2, 2),) * 10)
    assert after_ac(dict.fromkeys(MANY, "0..4"), squares) is None
    domains = dict.fromkeys(MANY[:10], "0..30") | dict.fromkeys(MANY[10:20], "0..4")
    assert after_ac(domains | dict.fromkeys(MANY[:3], "0..0"), squares)["x3"][0] == 2


@pytest.mark.parametrize(
    ("sizes", "fits"),
    [
        ((4,) * 20, True),
        ((4,) * 21, False),
        ((7,) * 9 + (1,) * 31, True),
        ((6,) * 11 + (1,) * 22, False),
        ((3,) * 30 + (2,) * 6, False),
    ],
)
@pytest.mark.parametrize("one_for_all", [False, True])
def test_items_must_fit_by_number_and_by_size(sizes, fits, one_for_all):
    limit = g.Condition("le", 10)
    constraint = g.BinPacking(MANY[: len(sizes)], sizes, limit if one_for_all else (limit,) * 10)
    assert (after_ac(dict.fromkeys(MANY, "0..9"), constraint) is not None) == fits


@pytest.mark.parametrize("unit", [1, 50])
@pytest.mark.parametrize(("small", "fits"), [(10, True), (11, False)])
def test_space_that_no_items_add_up_to_is_lost(unit, small, fits):
    sizes = (6 * unit,) * 10 + (4 * unit,) * small
    constraint = g.BinPacking(MANY[: len(sizes)], sizes, g.Condition("le", 11 * unit))
    assert (after_ac(dict.fromkeys(MANY, "0..9"), constraint) is not None) == fits


def test_loads_add_up_to_the_sizes():
    constraint = g.BinPacking(MANY, (1,) * 40, tuple(g.Condition("eq", name) for name in "abc"))
    domains = dict.fromkeys(MANY, "0..2") | dict.fromkeys("abc", "0..14")
    assert after_ac(domains, constraint)["a"] == [12, 13, 14]


def test_a_circuit_stays_among_the_nodes_that_it_can_reach():
    domains = dict.fromkeys(MANY[:6], "0..5") | dict.fromkeys(MANY[6:12], "6..11") | {"x0": "1..5"}
    assert after_ac(domains, g.Circuit(MANY[:12]))["x7"] == [7]
    assert after_ac(domains | {"x6": "7..11"}, g.Circuit(MANY[:12])) is None


@pytest.mark.parametrize(
    ("domains", "count", "name", "left"),
    [
        ({"x0": "3..3", "x1": "5..5"}, "0..2", "x2", [3, 5]),
        ({"x0": "3..3", "x1": "5..7", "x2": "7..9"}, "0..2", "x3", [3, 7]),
        ({"x0": "0..30"}, "31..99", "x0", [30]),
        (dict.fromkeys(MANY[2:], "3..3"), "3..99", "n", [3]),
        (
            {"x0": "3..3"} | dict.fromkeys(MANY[2:], "3..3"),
            "2..2",
            "x1",
            [*range(3), *range(4, 30)],
        ),
    ],
)
def test_the_number_of_values_narrows_the_variables(domains, count, name, left):
    domains = dict.fromkeys(MANY, "0..29") | domains | {"n": count}
    constraint = g.NValues(MANY, g.Condition("eq", "n"))
    network = replace(written(domains), constraints=(constraint,))
    p, _ = started(network)
    assert [network.value_at(a)[1] for a in p.values_of([*domains].index(name))] == left


def test_even_terms_leave_an_odd_one():
    constraint = g.Sum(tuple("xyz"), (6, 10, 3), g.Condition("eq", 1_000_001))
    domains = after_ac(dict.fromkeys("xyz", range(100_000)), constraint)
    assert (domains["z"][:3], domains["y"][:3]) == ([1, 3, 5], [10_001, 10_004, 10_007])
