"""Settling ranges of values at once leaves what taking them one by one does."""

import math
import operator
import random

from sacgui.engine.lowering.lowerings import TABLE
from sacgui.engine.lowering.request import Request
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, call, variables_of
from sacgui.model.network import Network, Variable
from tests.engine.networks import propagation, written

ARITHMETIC = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "min": min, "max": max}

BY_INTERVALS = Request(lowerings=tuple(row for row in TABLE if row.name == "interval arithmetic"))


def number(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "z", rng.randint(-20, 20)])
    op = rng.choice([*ARITHMETIC, "mul", "dist", "if", "mod"])
    a, b = (number(rng, rng.randrange(depth)) for _ in range(2))
    if op == "if":
        return call(op, truth(rng, depth - 1), a, b)
    return call(op, a, rng.randint(2, 9) if op == "mod" else b)


def truth(rng, depth):
    if depth and rng.random() < 0.3:
        return call(rng.choice(["and", "or"]), truth(rng, depth - 1), truth(rng, depth - 1))
    return call(rng.choice(["lt", "le", "eq", "ne"]), number(rng, depth), number(rng, depth))


def interval(term, bounds):
    if not isinstance(term, Call):
        return bounds.get(term, (term, term))
    (a, b), (c, d), *rest = (interval(operand, bounds) for operand in term.args)
    op = {"and": "min", "or": "max"}.get(term.op, term.op)
    if op in ARITHMETIC:
        corners = [ARITHMETIC[op](u, v) for u in (a, b) for v in (c, d)]
    elif op == "if":
        corners = [*((c, d) if b else ()), *(() if a else rest[0])]
    elif op == "mod":
        corners = [int(math.fmod(a, c))] if a == b else [a, 0, b]
    else:
        gaps = [a - d, b - c, *([0] if a - d <= 0 <= b - c else [])]
        corners = [abs(gap) if op == "dist" else int(getattr(operator, op)(gap, 0)) for gap in gaps]
    return min(corners), max(corners)


def one_by_one(term, domains):
    while all(domains.values()):
        bounds = {x: (own[0], own[-1]) for x, own in domains.items()}
        kept = {
            x: [a for a in own if interval(term, bounds | {x: (a, a)})[1]]
            for x, own in domains.items()
        }
        if kept == domains:
            return domains
        domains = kept
    return None


def test_against_one_value_at_a_time():
    pruned = 0
    for rng in map(random.Random, range(300)):
        term = truth(rng, 2)
        if len(variables_of([term])) < 3:
            continue
        domains = {}
        for x in "xyz":
            low, size = rng.randint(-30, 10), rng.choice([1, 2, 5, 40])
            domains[x] = sorted(rng.sample(range(low, low + size + rng.choice([0, 9])), size))
        variables = tuple(Variable(x, Domain(own)) for x, own in domains.items())
        p = propagation(Network(variables, (Intension.of(term),)), BY_INTERVALS)
        expected, found = one_by_one(term, domains), None
        if p.establish():
            marks = iter(p.problem.alive(p.domains))
            found = {x: [a for a in own if next(marks)] for x, own in domains.items()}
        assert found == expected, term
        pruned += expected not in (None, domains)
    assert pruned > 15


def test_the_work_follows_the_ranges_and_not_the_values():
    p = propagation(
        written(dict.fromkeys("xyz", "0..99999"), "x + 70000 <= y * z and y <= z - x"), BY_INTERVALS
    )
    before = p.state.work
    assert p.establish()
    assert p.state.work - before < p.state.values // 3
