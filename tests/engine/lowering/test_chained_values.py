"""nValues along a chain removes what the expression of its count does, and is exact as often."""

import os
import random
from dataclasses import replace
from itertools import pairwise

from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.request import Request
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.chain_any import CHAIN_ANY
from sacgui.model import globals as g
from sacgui.model.expressions import call
from tests.engine.networks import propagation, written


def chain(rng):
    domains = {f"x{i}": rng.sample(range(8), rng.randint(4, 6)) for i in range(7)}
    if rng.random() < 0.3:
        domains[f"x{rng.randrange(7)}"] = range(70)
    op, links = rng.choice(["add", "dist", "sub"]), pairwise(domains)
    terms = [call("mod", call("abs", call(op, *rng.sample(link, 2))), 9) for link in links]
    condition = rng.choice([g.Condition("eq", "n"), g.Condition("le", 2), g.Condition("eq", 5)])
    count = g.NValues(tuple(terms), condition, (1,) * rng.randint(0, 1))
    return replace(written(domains | {"n": range(7)}), constraints=(count,))


def test_against_the_expression():
    chained = 0
    for seed in range(int(os.environ.get("SACGUI_SEEDS", 4))):
        network = chain(rng := random.Random(seed))
        limits = Limits(
            tabulated_cells=0, fallback_cells=0, diagram_work=2**15 * (1 + 3 * (seed % 3 == 2))
        )
        both = limits, replace(limits, chain_row_words=0)
        p, reference = runs = [propagation(network, Request(limits=own)) for own in both]
        assert p.run.inexact == reference.run.inexact
        chained += KINDS.index(CHAIN_ANY) in p.state.kind[p.state.binaries :]
        assert p.establish() and reference.establish()
        marks = [each.state.top for each in runs]
        for _ in range(20):
            consistent = True
            while consistent and (p.sizes > 1).any():
                assert p.values() == reference.values()
                own = p.values_of(rng.choice([x for x, size in enumerate(p.sizes) if size > 1]))
                gone = rng.sample(own, rng.randint(1, len(own) - 1))
                for each in runs:
                    each.discard(gone)
                consistent = p.propagate()
                assert reference.propagate() == consistent
            for each, mark in zip(runs, marks, strict=True):
                each.leave(mark)
    assert chained
