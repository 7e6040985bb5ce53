"""The order of the levels, as the manual draws it."""

import random
import re
from itertools import combinations, pairwise, product
from pathlib import Path

import sacgui
from sacgui.engine.catalogue.levels import LEVELS, ORDER
from tests.engine.networks import binary, written


def tables(seed):
    """One constraint on a pair at most."""
    rng, builder = random.Random(seed), sacgui.NetworkBuilder()
    names, size = [f"x{i}" for i in range(rng.randint(5, 9))], rng.randint(3, 4)
    for name in names:
        builder.variable(name, range(size))
    density = rng.choice([0.4, 0.6, 0.9])
    for scope in combinations(names, 2):
        if rng.random() < density:
            pairs = rng.sample(list(product(range(size), repeat=2)), size + rng.randint(-1, 2))
            builder.table(scope, pairs, supports=False)
    return builder.build()


def far_apart():
    """Each value of y rules out t = 0, from too far away for any pair to be removed."""
    domains, constraints = {"y": "0..2", "t": "0..1"}, []
    for i in range(3):
        domains |= {f"u{i}": "0..2", f"p{i}": "0..1", f"q{i}": "0..1"}
        constraints += [f"y != {i} or p{i} = 0", f"p{i} = 1 or u{i} != 0"]
        constraints += [f"y != {i} or q{i} = 0", f"q{i} = 1 or u{i} != 1", f"t = 1 or u{i} != 2"]
    return written(domains, *constraints)


def beats(network, **options):
    """The pairs of levels in which the first removes a value that the second keeps."""
    alive = {k: sacgui.enforce(network, a, **options).trace.alive() for k, a in LEVELS.items()}
    return {(a, b) for a, b in product(LEVELS, repeat=2) if (alive[b] & ~alive[a]).any()}


def at_most():
    pairs = {(level, level) for level in LEVELS} | set(ORDER)
    for middle in LEVELS:
        pairs |= {(a, b) for a, m in pairs if m == middle for b in LEVELS if (m, b) in pairs}
    return pairs


def test_a_level_beats_another_exactly_where_no_arrows_lead_to_it():
    """The later seeds are witnesses."""
    seen = beats(far_apart()).union(
        *(beats(tables(seed)) for seed in (*range(6), 30, 60, 498, 595))
    )
    assert seen == set(product(LEVELS, repeat=2)) - at_most()


def test_merging_keeps_the_order_with_two_constraints_on_a_pair():
    for seed in range(4):
        assert not beats(binary(seed), merge=True) & at_most()


def test_no_level_is_listed_before_a_weaker_one():
    assert all(list(LEVELS).index(a) < list(LEVELS).index(b) for a, b in ORDER)


def test_the_manual_draws_the_order():
    page = (Path(__file__).parents[3] / "docs" / "algorithms.md").read_text("utf-8")
    graph = re.search(r"graph LR\n(.*?)```", page, re.DOTALL)[1]
    names = dict(re.findall(r"(\w+)\[(.*?)\]", graph))
    chains = [re.sub(r"\[.*?\]", "", line).strip().split(" --> ") for line in graph.splitlines()]
    drawn = {(names.get(a, a), names.get(b, b)) for chain in chains for a, b in pairwise(chain)}
    assert drawn == set(ORDER)
